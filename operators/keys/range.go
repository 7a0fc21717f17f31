package keys

import (
	"math"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Range is the integers from Lo to Hi.
type Range struct{ Lo, Hi int64 }

// Everything returns the range of all integers.
func Everything() Range { return Range{math.MinInt64, math.MaxInt64} }

// Nothing returns an empty range. Its union with another range is that range.
func Nothing() Range { return Range{math.MaxInt64, math.MinInt64} }

// Empty reports whether the range holds no integer.
func (r Range) Empty() bool { return r.Lo > r.Hi }

// Intersect returns what both ranges hold.
func (r Range) Intersect(o Range) Range { return Range{max(r.Lo, o.Lo), min(r.Hi, o.Hi)} }

// Union returns the least range that holds both.
func (r Range) Union(o Range) Range { return Range{min(r.Lo, o.Lo), max(r.Hi, o.Hi)} }

// Covers reports whether r holds all of o.
func (r Range) Covers(o Range) bool { return r.Lo <= o.Lo && o.Hi <= r.Hi }

// Span returns Hi - Lo, which cannot overflow, of a range that is not empty.
func (r Range) Span() uint64 { return uint64(r.Hi) - uint64(r.Lo) }

// RangeOf returns the integers x for which "x op d" holds, when x has the given number of decimal places.
// The operator is not Ne.
func RangeOf(op kernels.Op, d types.Decimal, scale int) Range {
	if coef, s, ok := d.Scaled(); ok && s == scale {
		return around(op, coef, coef)
	}
	lowest, highest := types.NewDecimal(math.MinInt64, scale), types.NewDecimal(math.MaxInt64, scale)
	if below, above := d.Cmp(lowest) < 0, d.Cmp(highest) > 0; below || above {
		if holds(op, highest.Cmp(d)) {
			return Everything()
		}
		return Nothing()
	}
	truncated := d.Trunc(scale)
	coef, _, _ := truncated.Round(scale).Scaled()
	switch truncated.Cmp(d) {
	case -1:
		return around(op, coef, coef+1)
	case 1:
		return around(op, coef-1, coef)
	default:
		return around(op, coef, coef)
	}
}

// around returns the integers x for which "x op c" holds, given the floor and the ceiling of c.
func around(op kernels.Op, floor, ceiling int64) Range {
	switch {
	case op == kernels.Eq:
		return Range{ceiling, floor}
	case op == kernels.Le:
		return Range{math.MinInt64, floor}
	case op == kernels.Ge:
		return Range{ceiling, math.MaxInt64}
	case op == kernels.Lt && ceiling > math.MinInt64:
		return Range{math.MinInt64, ceiling - 1}
	case op == kernels.Gt && floor < math.MaxInt64:
		return Range{floor + 1, math.MaxInt64}
	default:
		return Nothing()
	}
}
