package segment

import (
	"math"
	"slices"
	"unsafe"

	"github.com/simdsrv/simdsrv/sql/types"
)

// Stored is what has to be kept of a column in order to have it back without encoding it again. Of the Column, that
// is the exported fields but Rep, NullCount and Packed: codes take whole bytes here.
type Stored struct {
	Column
	PackedCodes bool
	// Sketch is nil in a short column.
	Sketch []byte
}

// Stored returns the column's stored form, which shares its memory.
func (c *Column) Stored() Stored {
	s := Stored{Column: *c.unpacked(), PackedCodes: c.Packed != nil}
	if c.derived.sketch != nil {
		s.Sketch = c.derived.sketch[:]
	}
	return s
}

// Valid reports whether a column of at least one row can be read without leaving its dictionary or its slab.
func (s *Stored) Valid() bool {
	var highest int64
	switch {
	case s.U8 != nil:
		highest = int64(slices.Max(s.U8))
	case s.U16 != nil:
		highest = int64(slices.Max(s.U16))
	case s.U32 != nil && s.Dict != nil:
		highest = int64(slices.Max(s.U32))
	default:
		return s.Dict == nil && !s.PackedCodes &&
			(s.Offsets == nil || slices.IsSorted(s.Offsets) && int(s.Offsets[len(s.Offsets)-1]) == len(s.Slab))
	}
	if span := uint64(s.Max - s.Base); span < uint64(highest) || s.U32 == nil && span > math.MaxUint16 {
		return false
	}
	return s.Dict == nil || 0 <= s.Base && s.Base <= s.Min && s.Min <= s.Max && s.Max < int64(len(s.Dict.Values))
}

// Restore is the inverse of Column.Stored. The column takes over the memory.
func (s *Stored) Restore() *Column {
	c := new(s.Column)
	c.NullCount, c.derived = count(c.Nulls), &derived{}
	c.bytes = int64(unsafe.Sizeof(*c)) + bytesOf(c.Nulls) + c.intBytes() + int64(len(c.Slab)) + bytesOf(c.Offsets)
	switch {
	case c.Dict != nil:
		c.Rep, c.dictBytes = types.RepString, c.Dict.Bytes()
	case c.Offsets != nil:
		c.Rep = types.RepString
	case c.Floats != nil:
		c.setFloats(c.Floats)
	case c.Decs != nil:
		c.setDecimals(c.Decs)
	default:
		c.Rep = types.RepInt
	}
	if s.Sketch != nil {
		c.derived.sketch = (*sketch)(s.Sketch)
		c.bytes += sketchRegisters
	}
	if s.PackedCodes {
		return c.packed()
	}
	return c
}

// Bytes returns the memory that the column takes, without its dictionary.
func (c *Column) Bytes() int64 { return c.bytes }
