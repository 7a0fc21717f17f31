package scalar

import (
	"math"
	"math/bits"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// MaxShift is the largest n for which an int64 holds 10ⁿ.
const MaxShift = 18

// Rounding says which way a quotient goes.
type Rounding uint8

// The roundings.
const (
	TowardZero Rounding = iota
	HalfAway
	Down
	Up
)

// biases returns what is added to the magnitude of a positive and of a negative dividend before truncating.
func (r Rounding) biases(divisor uint64) (positive, negative uint64) {
	switch r {
	case HalfAway:
		return divisor / 2, divisor / 2
	case Down:
		return 0, divisor - 1
	case Up:
		return divisor - 1, 0
	default:
		return 0, 0
	}
}

// Quotient sets c.Out to a ÷ divisor, which is at least 2. Where the bounds allow, it multiplies by the
// reciprocal (Granlund and Montgomery, "Division by invariant integers using multiplication", 1994).
func Quotient(c *functions.Call, a *vector.Vector, divisor int64, rounding Rounding) {
	d := uint64(divisor)
	positive, negative := rounding.biases(d)
	divide := func(x int64) int64 {
		if x < 0 {
			return -int64((-uint64(x) + negative) / d)
		}
		return int64((uint64(x) + positive) / d)
	}
	r, small := Within(c, a, Range{divisor - math.MaxInt64, math.MaxInt64 - divisor})
	// Times that come in order mostly fall into the same day or hour as their batch.
	if in := a.Ints; divisor > 1<<20 && len(in) > 0 && divide(in[0]) == divide(in[len(in)-1]) {
		r = Measured(c, a)
	}
	bounds := Range{divide(r.Min), divide(r.Max)}
	in, out := vector.Values[int64](a), c.Out.ResetInts(c.N)
	shift := uint(bits.Len64(d-1)-1) & 63
	reciprocal, _ := bits.Div64(1<<shift, d-1, d)
	switch {
	case bounds.Min == bounds.Max:
		vector.Fill(out, bounds.Min)
	case small && r.Min >= 0:
		for i, x := range in {
			q, _ := bits.Mul64(reciprocal, uint64(x)+positive)
			out[i] = int64(q >> shift)
		}
	case small:
		for i, x := range in {
			sign := x >> 63
			q, _ := bits.Mul64(reciprocal, uint64(x^sign-sign)+positive+(negative-positive)&uint64(sign))
			out[i] = int64(q>>shift) ^ sign - sign
		}
	default:
		for i, x := range in {
			out[i] = divide(x)
		}
	}
	bounds.Bound(c.Out)
}

// Rescale sets c.Out to the numeric a at another scale, if both can be scaled integers.
func Rescale(c *functions.Call, a *vector.Vector, scale int, rounding Rounding) bool {
	switch shift := scale - a.Scale; {
	case a.Rep != types.RepInt || scale < 0 || scale > types.MaxNumericScale || max(shift, -shift) > MaxShift:
		return false
	case shift == 0:
		c.Out.Share(a)
	case shift < 0:
		Quotient(c, a, types.Pow10(-shift), rounding)
	case !Affine(c, a, types.Pow10(shift), 0, RangeOf(types.Numeric)):
		return false
	}
	c.Out.Scale = scale
	return true
}
