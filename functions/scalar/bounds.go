package scalar

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Range is an inclusive range of integers.
type Range struct{ Min, Max int64 }

// RangeOf returns the range of a kind that is held as an integer. A numeric's coefficient may be any int64.
func RangeOf(k types.Kind) Range {
	lo, hi := types.Bounds(k)
	return Range{lo, hi}
}

// Has reports whether x is in r.
func (r Range) Has(x int64) bool { return r.Min <= x && x <= r.Max }

// Covers reports whether all of s is in r.
func (r Range) Covers(s Range) bool { return r.Min <= s.Min && s.Max <= r.Max }

// Union returns the least range that covers r and s.
func (r Range) Union(s Range) Range { return Range{min(r.Min, s.Min), max(r.Max, s.Max)} }

// Bound makes r the bounds of v.
func (r Range) Bound(v *vector.Vector) { v.Min, v.Max = r.Min, r.Max }

func (r Range) plus(s Range) (Range, bool) {
	lo, loFits := types.AddInt(r.Min, s.Min)
	hi, hiFits := types.AddInt(r.Max, s.Max)
	return Range{lo, hi}, loFits && hiFits
}

func (r Range) times(m int64) (Range, bool) {
	x, xFits := types.MulInt(r.Min, m)
	y, yFits := types.MulInt(r.Max, m)
	return Range{min(x, y), max(x, y)}, xFits && yFits
}

// Declared returns the bounds that an integer vector carries.
func Declared(v *vector.Vector) Range { return Range{v.Min, v.Max} }

// Measured returns the least and the greatest lane of an integer vector.
func Measured(c *functions.Call, v *vector.Vector) Range {
	if len(v.Ints) == 0 {
		return Range{}
	}
	lo, hi := c.Env.Kernels.MinMax(v.Ints)
	return Range{lo, hi}
}

// Within returns bounds of v and whether limit covers them. It reads the lanes only if the declared bounds fail.
func Within(c *functions.Call, v *vector.Vector, limit Range) (Range, bool) {
	if r := Declared(v); limit.Covers(r) {
		return r, true
	}
	r := Measured(c, v)
	return r, limit.Covers(r)
}

// derive returns the bounds that f gives for those of a and b, if limit covers them.
func derive(c *functions.Call, a, b *vector.Vector, limit Range, f func(a, b Range) (Range, bool)) (Range, bool) {
	if r, ok := f(Declared(a), Declared(b)); ok && limit.Covers(r) {
		return r, true
	}
	r, ok := f(Measured(c, a), Measured(c, b))
	return r, ok && limit.Covers(r)
}

// Affine sets c.Out to a × mul + add, if the bounds prove that every lane stays within limit.
// Like Linear and Product, it then needs no check for each row and can ignore NULLs.
func Affine(c *functions.Call, a *vector.Vector, mul, add int64, limit Range) bool {
	r, ok := derive(c, a, a, limit, func(a, _ Range) (Range, bool) {
		scaled, fits := a.times(mul)
		sum, ok := scaled.plus(Range{add, add})
		return sum, fits && ok
	})
	if ok {
		c.Env.Kernels.Affine(c.Out.ResetInts(c.N), vector.Values[int64](a), mul, add)
		r.Bound(c.Out)
	}
	return ok
}

// Linear is Affine for a × aMul + b × bMul.
func Linear(c *functions.Call, a *vector.Vector, aMul int64, b *vector.Vector, bMul int64, limit Range) bool {
	if a.Const {
		a, aMul, b, bMul = b, bMul, a, aMul
	}
	if b.Const {
		add, ok := types.MulInt(b.Ints[0], bMul)
		return ok && Affine(c, a, aMul, add, limit)
	}
	r, ok := derive(c, a, b, limit, func(a, b Range) (Range, bool) {
		x, xFits := a.times(aMul)
		y, yFits := b.times(bMul)
		sum, ok := x.plus(y)
		return sum, xFits && yFits && ok
	})
	if !ok {
		return false
	}
	switch k, out := c.Env.Kernels, c.Out.ResetInts(c.N); {
	case aMul == 1 && bMul == 1:
		k.AddInts(out, a.Ints, b.Ints)
	case aMul == 1 && bMul == -1:
		k.SubInts(out, a.Ints, b.Ints)
	default:
		k.Affine(out, a.Ints, aMul, 0)
		k.MulAdd(out, b.Ints, bMul)
	}
	r.Bound(c.Out)
	return true
}

// Product is Affine for a × b.
func Product(c *functions.Call, a, b *vector.Vector, limit Range) bool {
	if a.Const {
		a, b = b, a
	}
	if b.Const {
		return Affine(c, a, b.Ints[0], 0, limit)
	}
	r, ok := derive(c, a, b, limit, func(a, b Range) (Range, bool) {
		x, xFits := a.times(b.Min)
		y, yFits := a.times(b.Max)
		return x.Union(y), xFits && yFits
	})
	if !ok {
		return false
	}
	narrow := Range{math.MinInt32, math.MaxInt32}
	if out := c.Out.ResetInts(c.N); narrow.Covers(Declared(a)) && narrow.Covers(Declared(b)) {
		c.Env.Kernels.MulNarrow(out, a.Ints, b.Ints)
	} else {
		c.Env.Kernels.MulInts(out, a.Ints, b.Ints)
	}
	r.Bound(c.Out)
	return true
}

// Tight wraps an Eval so that its integer result carries exact bounds, by which grouping can index directly.
func Tight(eval Eval) Eval {
	return func(c *functions.Call) error {
		err := eval(c)
		if err == nil && c.Out.Rep == types.RepInt {
			Measured(c, c.Out).Bound(c.Out)
		}
		return err
	}
}
