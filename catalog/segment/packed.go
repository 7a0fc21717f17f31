package segment

import (
	"math/bits"
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
)

// PackCodes returns the segment with the codes of its dictionaries in as few bits as they need (VIP, section 3.2).
func (s *Segment) PackCodes() *Segment {
	columns := slices.Clone(s.Columns)
	for i, c := range columns {
		if c.Dict != nil {
			columns[i] = c.packed()
		}
	}
	return s.WithColumns(columns)
}

// packed returns a column of codes bit-packed, unless that saves nothing or they pass 16 bits.
func (c *Column) packed() *Column {
	width := max(bits.Len64(uint64(c.Max-c.Base)), 1)
	if c.Packed != nil || c.U32 != nil || width%8 == 0 {
		return c
	}
	var codes kernels.Packed
	if c.U8 != nil {
		codes = kernels.Pack(c.U8, width)
	} else {
		codes = kernels.Pack(c.U16, width)
	}
	out := *c
	out.U8, out.U16, out.Packed = nil, nil, &codes
	out.bytes += out.intBytes() - c.intBytes()
	return &out
}

// unpacked returns the column with whole bytes for its codes, which is how they are counted and recoded.
func (c *Column) unpacked() *Column {
	if c.Packed == nil {
		return c
	}
	out := *c
	if out.Packed = nil; c.Packed.Width() < 8 {
		out.U8 = unpack[uint8](c.Packed)
	} else {
		out.U16 = unpack[uint16](c.Packed)
	}
	out.bytes += out.intBytes() - c.intBytes()
	return &out
}

func unpack[T offset](codes *kernels.Packed) []T {
	out := make([]T, codes.Len())
	for i := range out {
		out[i] = T(codes.At(i))
	}
	return out
}

// Narrow returns the offsets from Base, if the column has any, whatever their width.
func (c *Column) Narrow() (kernels.Packed, bool) {
	switch {
	case c.U8 != nil:
		return kernels.AsPacked(c.U8), true
	case c.U16 != nil:
		return kernels.AsPacked(c.U16), true
	case c.U32 != nil:
		return kernels.AsPacked(c.U32), true
	case c.Packed != nil:
		return *c.Packed, true
	default:
		return kernels.Packed{}, false
	}
}
