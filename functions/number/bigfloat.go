package number

import (
	"math"
	"math/big"

	"github.com/simdsrv/simdsrv/sql/types"
)

// bitsFor returns a binary precision that leaves a wide margin beyond a number of decimal digits.
func bitsFor(digits int) uint { return uint(max(digits, 0))*10/3 + 72 }

func toFloat(d decimal, precision uint) *big.Float {
	f := new(big.Float).SetPrec(precision).SetInt(d.Coefficient())
	return f.Quo(f, new(big.Float).SetInt(types.BigPow10(d.Scale())))
}

// fromFloat rounds half away from zero. It overwrites f.
func fromFloat(f *big.Float, scale int) (decimal, error) {
	f.Mul(f, new(big.Float).SetInt(types.BigPow10(scale)))
	coef, _ := f.Add(f, big.NewFloat(0.5*float64(f.Sign()))).Int(nil)
	return types.NewDecimalBig(coef, scale)
}

// bigExp returns eˣ at x's precision. It halves x until the Taylor series, in fixed point, is short,
// and squares the sum as often.
func bigExp(x *big.Float) *big.Float {
	halvings := max(x.MantExp(nil)+int(math.Sqrt(float64(x.Prec()))), 0)
	point := x.Prec() + uint(halvings)
	reduced, _ := new(big.Float).SetMantExp(x, int(x.Prec())).Int(nil)
	sum := new(big.Int).Lsh(big.NewInt(1), point)
	var product, divisor big.Int
	for term, n := new(big.Int).Set(reduced), int64(2); term.Sign() != 0; n++ {
		sum.Add(sum, term)
		term.Quo(product.Rsh(product.Mul(term, reduced), point), divisor.SetInt64(n))
	}
	result, square := new(big.Float).SetPrec(point).SetInt(sum), new(big.Float)
	result.SetMantExp(result, -int(point))
	for range halvings {
		result, square = square.Mul(result, result), result
	}
	return result
}

// bigLn returns ln x, with an absolute error at x's precision. Each step of Halley's method triples the correct bits.
func bigLn(x *big.Float) *big.Float {
	mantissa := new(big.Float)
	exponent := x.MantExp(mantissa)
	f, _ := mantissa.Float64()
	y := big.NewFloat(math.Log(2*f) + float64(exponent-1)*math.Ln2)
	for correct := uint(30); correct < x.Prec(); correct *= 3 {
		power := bigExp(y.SetPrec(min(3*correct, x.Prec()) + 24))
		step := new(big.Float).Sub(x, power)
		step.Quo(step, power.Add(power, x))
		y.Add(y, step.SetMantExp(step, 1))
	}
	return y
}

// bigPower returns xⁿ at x's precision. It overwrites x.
func bigPower(x *big.Float, n int64) *big.Float {
	power := big.NewFloat(1).SetPrec(x.Prec())
	for ; n > 0; n >>= 1 {
		if n&1 != 0 {
			power.Mul(power, x)
		}
		x.Mul(x, x)
	}
	return power
}
