package parquet

import (
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// column reads the chunks of one field, a page at a time.
type column struct {
	field   *Field
	width   int
	values  values
	codecs  *codecs
	account *vector.Account

	source io.ReaderAt
	codec  format.CompressionCodec
	// offset and end bound the pages to come, and unpaged counts their values.
	offset, end, unpaged int64
	// The buffers hold a page as it is stored, decompressed and in the plain encoding, and the dictionary's page.
	stored, expanded, spelled, entries []byte

	// last is the last string of a page of DELTA_BYTE_ARRAY.
	last buffer

	// left counts the page's unread values, NULLs included.
	left                            int
	repetitions, definitions, codes runs
	isCoded                         bool
	plain                           buffer
	levels, starts, scratch         [vector.BatchRows]int32

	// The elements of lists are read ahead. Those from next to count have not been used.
	elements    vector.Vector
	next, count int
	array       []byte
}

func (c *column) open(source io.ReaderAt, chunk *format.ColumnMetaData) {
	if chunk.Type != c.field.leafElement().Type.V {
		panic(damaged("a column's type differs from the schema"))
	}
	c.source, c.codec, c.offset, c.unpaged = source, chunk.Codec, chunkStart(chunk), chunk.NumValues
	c.end, c.left, c.next, c.count = c.offset+chunk.TotalCompressedSize, 0, 0, 0
	c.values.free(c.account)
}

// exhausted reports whether all values of the chunk have been used.
func (c *column) exhausted() bool { return c.unpaged == 0 && c.left == 0 && c.next == c.count }

// read makes v the next n rows.
func (c *column) read(v *vector.Vector, n int) {
	if c.field.Type.Array {
		c.readLists(v, n)
		return
	}
	c.values.reset(v, n)
	for at := 0; at < n; {
		at += c.readValues(at, n-at)
	}
	v.Narrow()
}

// readValues fills up to n rows from one page, and returns how many.
func (c *column) readValues(at, n int) int {
	c.nextPage()
	n = min(n, c.left)
	c.left -= n
	levels, present, count := c.levels[:n], c.field.present, n
	if present > 0 {
		c.definitions.read(levels)
		var highest uint32
		for _, level := range levels {
			if highest = max(highest, uint32(level)); level != present {
				count--
			}
		}
		if highest > uint32(present) {
			panic(damaged("a value has the definition level %d", highest))
		}
	}
	if c.isCoded {
		c.codes.read(c.scratch[:count])
		c.values.coded(c.scratch[:count], at)
	} else {
		c.values.plain(&c.plain, at, count)
	}
	if count < n {
		c.values.spread(levels, present, at, count)
	}
	return n
}

// hasElement reports whether the chunk has another entry of a list, and reads ahead for it.
func (c *column) hasElement() bool {
	if c.next == c.count && !c.exhausted() {
		c.values.reset(&c.elements, vector.BatchRows)
		c.next, c.count = 0, c.readValues(0, vector.BatchRows)
		c.repetitions.read(c.starts[:c.count])
	}
	return c.next < c.count
}

func (c *column) readLists(v *vector.Vector, n int) {
	const framing = 64 // bounds what an element takes beside its own bytes
	elem, listed := c.field.Type.Elem(), c.field.listed
	out, held := v.ResetStrings(n), int64(0)
	defer func() { c.account.Release(held) }()
	for row := range out {
		if !c.hasElement() || c.starts[c.next] != 0 {
			panic(damaged("a column has fewer lists than rows"))
		}
		if c.levels[c.next] < listed-1 {
			v.SetNull(row)
		}
		c.array = c.array[:0]
		for first := true; first || c.hasElement() && c.starts[c.next] != 0; c.next++ {
			if first = false; c.levels[c.next] < listed {
				continue
			}
			value := c.elements.Value(elem, c.next)
			size := len(c.array) + len(value.Str) + int(value.Dec.HeapBytes()) + framing
			if size > types.MaxValueSize {
				panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "a list exceeds %d bytes", types.MaxValueSize))
			}
			c.array = types.AppendElement(vector.Grow(c.account, c.array, size)[:len(c.array)], elem, value)
		}
		c.account.Charge(int64(len(c.array)))
		out[row], held = v.Intern(c.array), held+int64(len(c.array))
	}
}
