package parquet

import (
	"encoding/binary"
	"slices"

	"github.com/parquet-go/bitpack"
	"github.com/parquet-go/parquet-go/format"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// buffer is the unread part of a page. Unpacking reads past its end, so padding bytes of capacity follow that.
type buffer []byte

const padding = bitpack.PaddingInt64

func (b *buffer) take(n int) []byte {
	if n < 0 || n > len(*b) {
		panic(damaged("a page ends before its values do"))
	}
	taken := (*b)[:n]
	*b = (*b)[n:]
	return taken
}

// value takes size bytes, or if that is 0, as many as the next four say.
func (b *buffer) value(size int) []byte {
	if size == 0 {
		size = int(binary.LittleEndian.Uint32(b.take(4)))
	}
	return b.take(size)
}

func (b *buffer) uvarint() uint64 {
	x, n := binary.Uvarint(*b)
	if n <= 0 {
		panic(damaged("a page has a broken number"))
	}
	*b = (*b)[n:]
	return x
}

func (b *buffer) varint() int64 {
	x := b.uvarint()
	return int64(x>>1) ^ -int64(x&1)
}

// unpack takes the bytes of len(out) values of so many bits.
func unpack[T int32 | int64](data *buffer, out []T, bits int) {
	if packed := data.take((len(out)*bits + 7) / 8); bits == 0 {
		clear(out)
	} else if len(out) > 0 {
		bitpack.Unpack(out, packed, uint(bits))
	}
}

// runs decodes the hybrid of repeated and bit-packed runs that holds levels and codes.
type runs struct {
	data buffer
	bits int
	// repeats and packed are what is left of the current run. Packed values come by eights, of which spare holds
	// those that were not asked for yet.
	repeats, packed int
	value           int32
	eight           [8]int32
	spare           []int32
}

func (r *runs) reset(data []byte, bits int) {
	if bits > 32 {
		panic(damaged("a page has codes of %d bits", bits))
	}
	*r = runs{data: data, bits: bits}
}

func (r *runs) read(out []int32) {
	for len(out) > 0 {
		n := 0
		switch {
		case len(r.spare) > 0:
			n = copy(out, r.spare)
			r.spare = r.spare[n:]
		case r.repeats > 0:
			n = min(r.repeats, len(out))
			vector.Fill(out[:n], r.value)
			r.repeats -= n
		case r.packed >= 8 && len(out) >= 8:
			n = min(r.packed, len(out)) &^ 7
			unpack(&r.data, out[:n], r.bits)
			r.packed -= n
		case r.packed > 0:
			r.spare = r.eight[:min(r.packed, 8)]
			unpack(&r.data, r.spare, r.bits)
			r.packed -= len(r.spare)
		default:
			r.nextRun()
		}
		out = out[n:]
	}
}

func (r *runs) nextRun() {
	header := r.data.uvarint()
	count := int(min(header>>1, 1<<31))
	if header&1 == 0 {
		var value [4]byte
		copy(value[:], r.data.take((r.bits+7)/8))
		r.repeats, r.value = count, int32(binary.LittleEndian.Uint32(value[:]))
	} else if r.packed = 8 * count; r.bits > 0 {
		r.packed = min(r.packed, 8*len(r.data)/r.bits) // some writers cut the last eight short
	}
}

// deltas decodes DELTA_BINARY_PACKED, which holds at most limit values. The caller frees them.
func deltas(data *buffer, limit int, account *vector.Account) []int64 {
	block, miniblocks, count, value := data.uvarint(), data.uvarint(), data.uvarint(), data.varint()
	if block == 0 || block > maxPageBytes || miniblocks == 0 || miniblocks > block || block%(8*miniblocks) != 0 || count > uint64(min(limit, maxPageBytes/8)) {
		panic(damaged("a page of deltas has a broken header"))
	}
	all, size := vector.Alloc[int64](account, int(count)), int(block/miniblocks)
	for rest := all[copy(all, []int64{value}):]; len(rest) > 0; {
		least := data.varint()
		for _, bits := range data.take(int(miniblocks)) {
			out := rest[:min(size, len(rest))]
			if len(out) == 0 {
				break
			}
			if bits > 64 {
				panic(damaged("a page has deltas of %d bits", bits))
			}
			packed := buffer(data.take(min(size*int(bits)/8, len(*data))))
			unpack(&packed, out, int(bits))
			for i := range out {
				value += least + out[i]
				out[i] = value
			}
			rest = rest[len(out):]
		}
	}
	return all
}

// toPlain returns the values of a page, at most limit, in the plain encoding. So only that needs a loop for each type.
func (c *column) toPlain(data buffer, encoding format.Encoding, limit int) buffer {
	physical, size := c.field.leafElement().Type.V, c.width
	switch binary := physical == format.ByteArray || physical == format.FixedLenByteArray; {
	case physical == format.Boolean && (encoding == format.Plain || encoding == format.RLE):
		return c.spellBooleans(data, encoding, limit)
	case encoding == format.Plain:
		return data
	case encoding == format.DeltaBinaryPacked && (physical == format.Int32 || physical == format.Int64):
		return c.spellIntegers(data, limit)
	case binary && (encoding == format.DeltaLengthByteArray || encoding == format.DeltaByteArray):
		return c.spellStrings(data, encoding == format.DeltaByteArray, limit)
	case encoding == format.ByteStreamSplit && size > 0:
		n, out := len(data)/size, c.allocate(&c.spelled, len(data))
		for stream := range min(size, len(data)) {
			for i, b := range data.take(n) {
				out[i*size+stream] = b
			}
		}
		return out[:n*size]
	default:
		panic(sqlerr.Unsupported("the Parquet encoding %s of %s values", encoding, physical))
	}
}

// spellBooleans gives each a byte.
func (c *column) spellBooleans(data buffer, encoding format.Encoding, limit int) buffer {
	if encoding == format.Plain {
		out := c.allocate(&c.spelled, min(limit, 8*len(data)))
		for i := range out {
			out[i] = data[i>>3] >> (i & 7) & 1
		}
		return out
	}
	var r runs
	var value [1]int32
	r.reset(data.value(0), 1)
	out := c.allocate(&c.spelled, limit)[:0]
	for len(out) < limit && len(r.data)+r.repeats+len(r.spare) > 0 {
		r.read(value[:])
		out = append(out, byte(value[0]))
	}
	return out
}

func (c *column) spellIntegers(data buffer, limit int) buffer {
	values := deltas(&data, limit, c.account)
	defer vector.Free(c.account, values)
	out := c.allocate(&c.spelled, len(values)*c.width)
	for i, x := range values {
		binary.LittleEndian.PutUint64(out[i*c.width:][:8], uint64(x)) // what a narrow one does not need is overwritten, or padding
	}
	return out
}

// spellStrings decodes lengths and then bytes. With shared, each string first takes some of the one before.
func (c *column) spellStrings(data buffer, shared bool, limit int) buffer {
	var prefixes []int64
	if shared {
		prefixes = deltas(&data, limit, c.account)
		defer vector.Free(c.account, prefixes)
	}
	lengths := deltas(&data, limit, c.account)
	defer vector.Free(c.account, lengths)
	if shared && len(prefixes) != len(lengths) {
		panic(damaged("a page has %d prefixes for %d strings", len(prefixes), len(lengths)))
	}
	total := 4*len(lengths) + len(data)
	for _, n := range prefixes {
		total += int(uint32(n))
	}
	previous := c.last // some writers let a page's first string share with the page before
	out := c.allocate(&c.spelled, total)[:0]
	for i, n := range lengths {
		var prefix []byte
		if shared {
			prefix = previous.take(int(uint32(prefixes[i])))
		}
		suffix := data.take(int(uint32(n)))
		size := len(prefix) + len(suffix)
		if c.width == 0 {
			out = binary.LittleEndian.AppendUint32(out, uint32(size))
		} else if size != c.width {
			panic(damaged("a value has %d bytes instead of %d", size, c.width))
		}
		out = append(append(out, prefix...), suffix...)
		previous = out[len(out)-size:]
	}
	c.last = slices.Clone(previous)
	return out
}
