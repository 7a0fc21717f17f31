package segment

import (
	"math"
	"slices"
	"unsafe"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// offset is a width in which a column stores integers.
type offset interface{ uint8 | uint16 | uint32 }

// newColumn returns a column without values, with a copy of nulls.
func newColumn(rep types.Rep, nulls vector.Bitmap) *Column {
	c := &Column{Rep: rep, NullCount: count(nulls), bytes: int64(unsafe.Sizeof(Column{}))}
	if c.NullCount > 0 {
		c.Nulls = slices.Clone(nulls)
		c.bytes += bytesOf(c.Nulls)
	}
	return c
}

func bytesOf[S ~[]T, T any](s S) int64 { return int64(len(s)) * int64(unsafe.Sizeof(s[0])) }

// encodeNumbers stores a flat vector of anything but strings. It overwrites the lanes of NULLs.
func encodeNumbers(k *kernels.Set, staged *vector.Vector) *Column {
	var v vector.Vector
	v.Share(staged)
	v.Narrow()
	c := newColumn(v.Rep, v.Nulls)
	switch v.Rep {
	case types.RepFloat:
		fillNulls(v.Floats, c.Nulls, 0)
		c.setFloats(slices.Clone(v.Floats))
	case types.RepDecimal:
		fillNulls(v.Decs, c.Nulls, types.Decimal{})
		c.setDecimals(slices.Clone(v.Decs))
	default:
		c.Scale = v.Scale
		c.setInts(k, v.Ints)
	}
	return c
}

func (c *Column) setFloats(values []float64) {
	c.Rep, c.Floats = types.RepFloat, values
	c.lowest, c.highest = extremes(values, c.Nulls, types.CompareFloats)
	c.bytes += bytesOf(values)
}

func (c *Column) setDecimals(values []types.Decimal) {
	c.Rep, c.Decs = types.RepDecimal, values
	c.lowest, c.highest = extremes(values, c.Nulls, types.Decimal.Cmp)
	c.bytes += bytesOf(values)
	for _, d := range values {
		c.bytes += d.HeapBytes()
	}
}

// extremes returns the rows of the least and the greatest value.
func extremes[T any](values []T, nulls vector.Bitmap, compare func(a, b T) int) (lowest, highest int) {
	for row, x := range values {
		switch {
		case nulls.Has(row):
		case nulls.Has(lowest):
			lowest, highest = row, row
		case compare(x, values[lowest]) < 0:
			lowest = row
		case compare(x, values[highest]) > 0:
			highest = row
		}
	}
	return lowest, highest
}

func (c *Column) setInts(k *kernels.Set, values []int64) {
	fillNulls(values, c.Nulls, firstValue(values, c.Nulls))
	c.Min, c.Max = k.MinMax(values)
	fillNulls(values, c.Nulls, c.Min)
	if c.Nulls == nil {
		c.Sorted, c.Strict = order(values)
	}
	c.Base = c.Min
	switch span := uint64(c.Max - c.Min); {
	case span <= math.MaxUint8:
		c.U8 = subtract[uint8](values, c.Base)
	case span <= math.MaxUint16:
		c.U16 = subtract[uint16](values, c.Base)
	case span <= math.MaxUint32:
		c.U32 = subtract[uint32](values, c.Base)
	default:
		c.Ints, c.Base = slices.Clone(values), 0
	}
	c.bytes += c.intBytes()
}

func (c *Column) intBytes() int64 {
	if c.Packed != nil {
		return int64(c.Packed.Bytes())
	}
	return bytesOf(c.U8) + bytesOf(c.U16) + bytesOf(c.U32) + bytesOf(c.Ints)
}

// firstValue returns the first value that is not NULL, or zero.
func firstValue(values []int64, nulls vector.Bitmap) int64 {
	for i, x := range values {
		if !nulls.Has(i) {
			return x
		}
	}
	return 0
}

func fillNulls[T any](values []T, nulls vector.Bitmap, x T) {
	for row := range nulls.All() {
		values[row] = x
	}
}

// order reports whether values never decrease, and whether they always increase.
func order[T offset | int64](values []T) (sorted, strict bool) {
	strict = true
	for i := 1; i < len(values); i++ {
		if values[i] < values[i-1] {
			return false, false
		}
		strict = strict && values[i] != values[i-1]
	}
	return true, strict
}

func subtract[T offset](values []int64, base int64) []T {
	out := make([]T, len(values))
	for i, x := range values {
		out[i] = T(x - base)
	}
	return out
}

// markOffsets sets the flag of each offset from Base that a row has. The column is not packed.
func (c *Column) markOffsets(flags []bool) {
	mark(flags, c.U8)
	mark(flags, c.U16)
	mark(flags, c.U32)
}

func mark[T offset](flags []bool, offsets []T) {
	for _, x := range offsets {
		flags[x] = true
	}
}
