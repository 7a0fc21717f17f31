package scan

import (
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Pair compares the filter's column with the batch's column Other. Both hold integers or numerics.
type Pair struct {
	Op    kernels.Op
	Other int
}

func (Pair) excludes(*segment.Column) bool { return false }

func (p Pair) apply(r *reader, s *step, _ int) (bool, error) {
	a, b := r.stored(s), r.columnsOf(r.segment).at(p.Other)
	if !hasOffsets(a) || !hasOffsets(b) || a.Scale != b.Scale {
		return false, nil
	}
	keepEqual := func() {
		r.keepAbove(a, b, -1)
		r.keepAbove(b, a, -1)
	}
	switch p.Op {
	case kernels.Eq:
		keepEqual()
	case kernels.Ne:
		r.complement(keepEqual)
	case kernels.Gt:
		r.keepAbove(a, b, 0)
	case kernels.Ge:
		r.keepAbove(a, b, -1)
	case kernels.Lt:
		r.keepAbove(b, a, 0)
	case kernels.Le:
		r.keepAbove(b, a, -1)
	}
	r.live.AndNot(r.window(a.Nulls))
	r.live.AndNot(r.window(b.Nulls))
	return true, nil
}

func hasOffsets(c *segment.Column) bool { return c.Rep == types.RepInt && c.Ints == nil }

// keepAbove keeps the rows in which a - b exceeds a margin of 0 or -1.
func (r *reader) keepAbove(a, b *segment.Column, margin int64) {
	// Where the bounds overlap, the bases are close enough to subtract.
	switch to := r.from + r.morsel.rows; {
	case a.Min > b.Max:
	case a.Max < b.Min:
		clear(r.live)
	case a.U8 != nil:
		keepExceeding(r, a.U8[r.from:to], b, margin+b.Base-a.Base)
	case a.U16 != nil:
		keepExceeding(r, a.U16[r.from:to], b, margin+b.Base-a.Base)
	default:
		keepExceeding(r, a.U32[r.from:to], b, margin+b.Base-a.Base)
	}
}

func keepExceeding[T uint8 | uint16 | uint32](r *reader, a []T, b *segment.Column, margin int64) {
	switch k := r.w.Kernels; {
	case b.U8 != nil:
		kernels.Exceeds(k, r.live, a, b.U8[r.from:], margin)
	case b.U16 != nil:
		kernels.Exceeds(k, r.live, a, b.U16[r.from:], margin)
	default:
		kernels.Exceeds(k, r.live, a, b.U32[r.from:], margin)
	}
}
