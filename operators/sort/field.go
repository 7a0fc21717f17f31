package sort

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// fieldKind is the form of a part of the normalized key.
type fieldKind uint8

const (
	nullFlag fieldKind = iota // one bit
	number                    // the distance from the column's least value, in as few bits as hold it
	text                      // bytes, of any length
)

// field is a part of the normalized key: rows are in order when their fields are, compared without sign.
// The NULLs of a column have a flag before its value, and all the same value.
type field struct {
	kind fieldKind
	// bits is the width of a field that is not text.
	bits int
	// invert is all ones if the field counts downward.
	invert uint64
	// partitions says that a difference in the field starts a partition.
	partitions bool

	nulls vector.Bitmap
	ints  []int64
	least int64
	strs  []string
}

// normalizer turns keys into fields.
type normalizer struct {
	team
	fields []field

	// What it has allocated for columns that do not compare as they are held.
	ints      [][]int64
	strs      [][]string
	textBytes atomic.Int64
}

func (z *normalizer) free() {
	for _, s := range z.ints {
		vector.Free(z.run.Memory, s)
	}
	for _, s := range z.strs {
		vector.Free(z.run.Memory, s)
	}
	z.run.Memory.Release(z.textBytes.Load())
}

func onesIf(b bool) uint64 {
	if b {
		return math.MaxUint64
	}
	return 0
}

// add appends the fields of a key. A column of one value has none.
func (z *normalizer) add(v *vector.Vector, key Key, partitions bool) (err error) {
	if v.Nulls != nil {
		flag := field{kind: nullFlag, bits: 1, invert: onesIf(key.NullsFirst), partitions: partitions, nulls: v.Nulls}
		z.fields = append(z.fields, flag)
	}
	f := field{kind: text, invert: onesIf(key.Descending), partitions: partitions, nulls: v.Nulls}
	switch {
	case v.Rep == types.RepInt || v.Dict != nil:
		err = z.measure(&f, v.Ints)
	case v.Rep == types.RepFloat:
		err = z.floatKeys(&f, v.Floats)
	case key.Type.Bytewise():
		f.strs = v.Strs
	default:
		err = z.byteKeys(&f, v, key.Type)
	}
	if f.kind == text || f.bits > 0 {
		z.fields = append(z.fields, f)
	}
	return err
}

// measure makes f a number. A vector's own bounds may be loose, and every bit saved is sorting saved.
func (z *normalizer) measure(f *field, ints []int64) error {
	all := span{0, len(ints)}
	extremes := make([]int64, 2*all.chunks())
	err := z.eachChunk(all, func(chunk int, s span) {
		extremes[2*chunk], extremes[2*chunk+1] = z.run.Kernels.MinMax(ints[s.from:s.to])
	})
	least, greatest := z.run.Kernels.MinMax(extremes)
	f.kind, f.ints, f.least, f.bits = number, ints, least, bits.Len64(uint64(greatest-least))
	return err
}

func (z *normalizer) floatKeys(f *field, floats []float64) error {
	ints := vector.Alloc[int64](z.run.Memory, len(floats))
	z.ints = append(z.ints, ints)
	err := z.eachChunk(span{0, len(ints)}, func(_ int, s span) {
		for i := s.from; i < s.to; i++ {
			ints[i] = types.FloatKey(floats[i])
		}
	})
	if err != nil {
		return err
	}
	return z.measure(f, ints)
}

func (z *normalizer) byteKeys(f *field, v *vector.Vector, t types.Type) error {
	strs := vector.Alloc[string](z.run.Memory, v.N)
	z.strs, f.strs = append(z.strs, strs), strs
	return z.eachChunk(span{0, v.N}, func(_ int, s span) {
		var (
			arena vector.Vector
			key   []byte
			owed  int64
		)
		for i := s.from; i < s.to; i++ {
			switch {
			case v.IsNull(i):
			case t.Is(types.Char):
				strs[i] = types.TrimPadding(v.Strs[i])
			default:
				key = types.AppendKey(key[:0], t, v.Value(t, i))
				strs[i] = arena.Intern(key)
				owed += int64(len(key))
			}
			if owed > chunkRows || i == s.to-1 {
				z.run.Memory.Charge(owed)
				z.textBytes.Add(owed)
				owed = 0
			}
		}
	})
}
