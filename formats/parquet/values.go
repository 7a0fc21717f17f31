package parquet

import (
	"encoding/binary"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// values decodes one column into vectors of its representation.
type values interface {
	// reset starts on a vector of n rows.
	reset(v *vector.Vector, n int)
	// setDictionary takes n values in the plain encoding.
	setDictionary(data *buffer, n int, account *vector.Account)
	// plain and coded fill rows of the vector, from a given one on.
	plain(data *buffer, at, n int)
	coded(codes []int32, at int)
	// spread moves the n values from a row on to the rows whose level is present, and makes the others NULL.
	spread(levels []int32, present int32, at, n int)
	free(account *vector.Account)
}

// typed implements values.
type typed[T vector.Scalar] struct {
	decode     func(data *buffer, out []T)
	scale      int
	dictionary []T
	v          *vector.Vector
	out        []T
}

func (t *typed[T]) reset(v *vector.Vector, n int) {
	t.v, t.out = v, vector.Reset[T](v, n)
	v.Scale = t.scale
}

func (t *typed[T]) setDictionary(data *buffer, n int, account *vector.Account) {
	t.free(account)
	t.dictionary = vector.Alloc[T](account, n)
	t.decode(data, t.dictionary)
}

func (t *typed[T]) free(account *vector.Account) {
	vector.Free(account, t.dictionary)
	t.dictionary = nil
}

func (t *typed[T]) plain(data *buffer, at, n int) { t.decode(data, t.out[at:at+n]) }

func (t *typed[T]) coded(codes []int32, at int) {
	out, dictionary := t.out[at:at+len(codes)], t.dictionary
	for i, code := range codes {
		if uint(code) >= uint(len(dictionary)) {
			panic(damaged("a code is not in its dictionary"))
		}
		out[i] = dictionary[code]
	}
}

func (t *typed[T]) spread(levels []int32, present int32, at, n int) {
	var zero T
	out, nulls := t.out[at:], t.v.WritableNulls()
	for row := len(levels) - 1; row >= n; row-- {
		if levels[row] == present {
			n--
			out[row] = out[n]
		} else {
			out[row] = zero
			nulls.Set(at + row)
		}
	}
}

// each decodes one value at a time from its bytes, whose size is 0 if a length precedes them.
func each[T vector.Scalar](size, scale int, convert func([]byte) T) func() values {
	return func() values {
		return &typed[T]{scale: scale, decode: func(data *buffer, out []T) {
			for i := range out {
				out[i] = convert(data.value(size))
			}
		}}
	}
}

// ints decodes integers of 4 or 8 bytes, and lets adjust, which may be nil, change or check them.
func ints(size, scale int, adjust func([]int64)) func() values {
	return func() values {
		return &typed[int64]{scale: scale, decode: func(data *buffer, out []int64) {
			if b := data.take(size * len(out)); size == 4 {
				for i := range out {
					out[i] = int64(int32(binary.LittleEndian.Uint32(b[4*i:])))
				}
			} else {
				for i := range out {
					out[i] = int64(binary.LittleEndian.Uint64(b[8*i:]))
				}
			}
			if adjust != nil {
				adjust(out)
			}
		}}
	}
}

func texts(size int) func() values {
	return each(size, 0, func(b []byte) string {
		s := view(b)
		if !isPlainASCII(b) {
			if err := types.CheckText(s); err != nil {
				panic(sqlerr.From(err))
			}
		}
		return s
	})
}

// isPlainASCII is a short cut for text of at least a word, none of whose bytes is 0 or above 127.
func isPlainASCII(b []byte) bool {
	const ones = 0x0101010101010101
	if len(b) < 8 {
		return false
	}
	last := binary.LittleEndian.Uint64(b[len(b)-8:])
	flags := last | (last - ones)
	for ; len(b) > 8; b = b[8:] {
		word := binary.LittleEndian.Uint64(b)
		flags |= word | (word - ones)
	}
	return flags&(0x80*ones) == 0
}
