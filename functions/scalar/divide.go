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
// reciprocal (Lemire et al., "Faster remainder by direct computation", 2019).
func Quotient(c *functions.Call, a *vector.Vector, divisor int64, rounding Rounding) {
	d := uint64(divisor)
	positive, negative := rounding.biases(d)
	divide := func(x int64) int64 {
		if x < 0 {
			return -int64((-uint64(x) + negative) / d)
		}
		return int64((uint64(x) + positive) / d)
	}
	exactBelow := int64(math.MaxUint64/d) - divisor
	r, small := Within(c, a, Range{-exactBelow, exactBelow})
	in, out := vector.Values[int64](a), c.Out.ResetInts(c.N)
	if small {
		reciprocal := math.MaxUint64/d + 1
		for i, x := range in {
			sign := x >> 63
			q, _ := bits.Mul64(reciprocal, uint64(x^sign-sign)+positive+(negative-positive)&uint64(sign))
			out[i] = int64(q) ^ sign - sign
		}
	} else {
		for i, x := range in {
			out[i] = divide(x)
		}
	}
	Range{divide(r.Min), divide(r.Max)}.Bound(c.Out)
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
