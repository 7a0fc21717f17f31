package segment

import (
	"sync"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Column is one column of a segment. Exactly one of U8, U16, U32, Packed, Ints, Floats, Decs and Offsets is
// not nil.
type Column struct {
	// Rep is as in a vector: a numeric is RepInt, with a Scale, if all its values share a scale and fit.
	Rep   types.Rep
	Scale int

	// U8, U16 and U32 hold integers, or codes into Dict, as offsets from Base.
	U8  []uint8
	U16 []uint16
	U32 []uint32
	// Packed holds codes as offsets from Base, in fewer bits than U8 or U16 would take.
	Packed *kernels.Packed
	// Ints holds integers as they are; Base is then zero.
	Ints   []int64
	Floats []float64
	Decs   []types.Decimal
	// The string of row i is Slab[Offsets[i]:Offsets[i+1]]. That of a NULL is empty.
	Slab    string
	Offsets []uint32
	// Dict may have entries that the column does not use.
	Dict *vector.Dictionary

	Base int64
	// Min and Max are the tight bounds of the integers or codes that are not NULL, deleted rows included.
	// The lanes of NULLs hold Min. If all rows are NULL, both are zero.
	Min, Max int64

	// Nulls is nil if NullCount is zero.
	Nulls     vector.Bitmap
	NullCount int
	// Sorted says that the integers or codes never decrease and that none is NULL. Strict adds that none repeats.
	Sorted, Strict bool

	// lowest and highest are the rows of the extremes of Floats or Decs.
	lowest, highest int
	// bytes leaves out the dictionary, which takes dictBytes.
	bytes, dictBytes int64
	derived          *derived
}

// derived is what follows from a column's values alone, so it outlasts a change of dictionary.
type derived struct {
	// sketch is nil in a short column, whose values are sketched when needed.
	sketch *sketch

	mu sync.Mutex
	// lookups serve the keys that start with the column.
	lookups []*lookup
}

// Read implements vector.Source.
func (c *Column) Read(dst *vector.Vector, rows *vector.Rows) {
	switch {
	case c.Offsets != nil:
		c.readSlab(dst.ResetStrings(rows.N), rows)
		dst.Resident = true
	case c.Ints != nil || c.Floats != nil || c.Decs != nil:
		flat := vector.Vector{Rep: c.Rep, Ints: c.Ints, Floats: c.Floats, Decs: c.Decs}
		flat.Read(dst, rows)
	default:
		c.readNarrow(dst.ResetInts(rows.N), rows)
		dst.Rep, dst.Dict, dst.Resident = c.Rep, c.Dict, c.Dict != nil
	}
	dst.Scale, dst.Min, dst.Max = c.Scale, c.Min, c.Max
	dst.ReadNulls(c.Nulls, rows)
}

func (c *Column) readNarrow(out []int64, rows *vector.Rows) {
	k := rows.K
	if from, idle, ok := rows.RangeExcept(); ok {
		switch to := from + rows.N; {
		case c.U8 != nil:
			k.Widen8(out, c.U8[from:to], c.Base)
		case c.U16 != nil:
			k.Widen16(out, c.U16[from:to], c.Base)
		case c.U32 != nil:
			k.Widen32(out, c.U32[from:to], c.Base)
		default:
			k.WidenPacked(out, c.Packed.Slice(from, to), c.Base)
		}
		vector.RepeatAt(out, idle)
		return
	}
	if c.Packed != nil {
		k.GatherPacked(out, *c.Packed, rows.List(), c.Base)
		return
	}
	if from, span, mask, ok := rows.Mask(); ok {
		switch out, to := out[:cap(out)], from+span; {
		case c.U8 != nil:
			k.WidenSelected8(out, c.U8[from:to], mask, c.Base)
		case c.U16 != nil:
			k.WidenSelected16(out, c.U16[from:to], mask, c.Base)
		default:
			k.WidenSelected32(out, c.U32[from:to], mask, c.Base)
		}
		return
	}
	switch list := rows.List(); {
	case c.U8 != nil:
		k.Gather8(out, c.U8, list, c.Base)
	case c.U16 != nil:
		k.Gather16(out, c.U16, list, c.Base)
	default:
		k.Gather32(out, c.U32, list, c.Base)
	}
}

func (c *Column) readSlab(out []string, rows *vector.Rows) {
	slab, offsets := c.Slab, c.Offsets
	if from, ok := rows.Range(); ok {
		start := offsets[from]
		for i, end := range offsets[from+1:][:len(out)] {
			out[i], start = slab[start:end], end
		}
		return
	}
	for i, row := range rows.List() {
		out[i] = slab[offsets[row]:offsets[row+1]]
	}
}

// IntAt returns the integer or code of one row.
func (c *Column) IntAt(row int) int64 {
	switch {
	case c.U8 != nil:
		return c.Base + int64(c.U8[row])
	case c.U16 != nil:
		return c.Base + int64(c.U16[row])
	case c.U32 != nil:
		return c.Base + int64(c.U32[row])
	case c.Packed != nil:
		return c.Base + int64(c.Packed.At(row))
	default:
		return c.Ints[row]
	}
}

// Value returns one row, given the column's type. It is for single values; loops use Read.
func (c *Column) Value(t types.Type, row int) types.Value {
	switch {
	case c.Nulls.Has(row):
		return types.Null()
	case c.Offsets != nil:
		return types.Value{Str: c.text(row)}
	case c.Floats != nil:
		return types.Value{Float: c.Floats[row]}
	case c.Decs != nil:
		return types.Value{Dec: c.Decs[row]}
	default:
		return c.decode(t, c.IntAt(row))
	}
}

// decode returns the value that an integer or a code stands for.
func (c *Column) decode(t types.Type, x int64) types.Value {
	switch {
	case c.Dict != nil:
		return types.Value{Str: c.Dict.Values[x]}
	case t.Rep() == types.RepDecimal:
		return types.Value{Dec: types.NewDecimal(x, c.Scale)}
	default:
		return types.Value{Int: x}
	}
}

// text returns the string of a row.
func (c *Column) text(row int) string {
	if c.Dict != nil {
		return c.Dict.Values[c.IntAt(row)]
	}
	return c.Slab[c.Offsets[row]:c.Offsets[row+1]]
}
