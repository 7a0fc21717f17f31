package number

import (
	"math"
	"math/big"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// significantDigits is how many digits an inexact result has at least.
	significantDigits = 16
	// expLimit is the argument from which PostgreSQL's exponential overflows.
	expLimit = 6000
	// log10E has the digits with which PostgreSQL estimates the size of an exponential.
	log10E = 0.434294481903252
)

func transcendentalFunctions() []*functions.Function {
	const num = types.Numeric
	log10 := slow1(func(x decimal) (decimal, error) { return numericLog(types.NewDecimal(10, 0), x) })
	return []*functions.Function{
		scalar.Define("sqrt", slow1(numericSqrt), num, num),
		scalar.Define("exp", slow1(numericExp), num, num),
		scalar.Define("ln", slow1(numericLn), num, num),
		scalar.Define("log", log10, num, num),
		scalar.Define("log10", log10, num, num),
		scalar.Define("log", slow2(numericLog), num, num, num),
		scalar.Define("^", slow2(numericPower), num, num, num),
		scalar.Define("pow", slow2(numericPower), num, num, num),
		scalar.Define("power", slow2(numericPower), num, num, num),
	}
}

// slow1 is scalar.Unary for a function so costly that it looks for a cancellation at each row.
func slow1[A vector.Scalar](f func(A) (decimal, error)) scalar.Eval {
	return functions.Map1(func(c *functions.Call, a A) (decimal, error) {
		if err := c.Env.Err(); err != nil {
			return decimal{}, err
		}
		return f(a)
	})
}

// slow2 is slow1 for two arguments.
func slow2(f func(a, b decimal) (decimal, error)) scalar.Eval {
	return functions.Map2(func(c *functions.Call, a, b decimal) (decimal, error) {
		if err := c.Env.Err(); err != nil {
			return decimal{}, err
		}
		return f(a, b)
	})
}

func one() decimal { return types.NewDecimal(1, 0) }

// resultScale returns the scale of an inexact result of about 10^weight: never less than an argument's.
func resultScale(weight int, args ...decimal) int {
	scale := max(significantDigits-weight, 0)
	for _, arg := range args {
		scale = max(scale, arg.Scale())
	}
	return min(scale, types.MaxNumericPrecision)
}

func numericSqrt(x decimal) (decimal, error) {
	if x.Sign() < 0 {
		return x, errNegativeRoot()
	}
	weight, _ := x.LeadingGroup()
	return x.Sqrt(resultScale(2*weight+1, x)), nil
}

func numericExp(x decimal) (decimal, error) {
	switch estimate := x.Float64(); {
	case x.IsInf() && x.Sign() < 0:
		return decimal{}, nil
	case !x.Finite():
		return x, nil
	case estimate >= expLimit:
		return x, types.ErrNumericOverflow()
	case estimate <= -expLimit:
		return types.NewDecimal(0, types.MaxNumericPrecision), nil
	default:
		weight := int(estimate * log10E)
		scale := resultScale(weight, x)
		return fromFloat(bigExp(toFloat(x, bitsFor(weight+scale))), scale)
	}
}

// roughLn returns ln |x| with the precision of a float, for a finite x of any size but zero.
func roughLn(x decimal) float64 {
	mantissa := new(big.Float)
	exponent := toFloat(x.Abs(), 64).MantExp(mantissa)
	f, _ := mantissa.Float64()
	return math.Log(f) + float64(exponent)*math.Ln2
}

// lnWeight estimates the power of ten of ln x.
func lnWeight(x decimal) int {
	if x.Cmp(types.NewDecimal(9, 1)) < 0 || x.Cmp(types.NewDecimal(11, 1)) > 0 {
		return int(math.Log10(math.Abs(roughLn(x))))
	}
	if excess, _ := x.Sub(one()); !excess.IsZero() { // near 1, so it cannot overflow
		return excess.Exponent() - 1
	}
	return 0
}

// lnOf returns ln x with a number of significant digits.
func lnOf(x decimal, digits int) *big.Float {
	return bigLn(toFloat(x, bitsFor(digits-min(lnWeight(x), 0))))
}

func numericLn(x decimal) (decimal, error) {
	if err := checkLogarithm(x.Sign() < 0, x.IsZero()); err != nil || !x.Finite() {
		return x, err
	}
	weight := lnWeight(x)
	scale := resultScale(weight, x)
	return fromFloat(lnOf(x, weight+scale), scale)
}

func numericLog(base, x decimal) (decimal, error) {
	if base.IsNaN() || x.IsNaN() {
		return types.DecimalNaN(), nil
	}
	switch err := checkLogarithm(base.Sign() < 0 || x.Sign() < 0, base.IsZero() || x.IsZero()); {
	case err != nil:
		return x, err
	case base.IsInf() || x.IsInf():
		return x.Div(base) // the logarithms have the same limit
	case base.Cmp(one()) == 0:
		return x, types.ErrDivisionByZero()
	}
	weight := lnWeight(x) - lnWeight(base)
	scale := resultScale(weight, base, x)
	quotient := lnOf(x, weight+scale)
	return fromFloat(quotient.Quo(quotient, lnOf(base, weight+scale)), scale)
}

func numericPower(x, y decimal) (decimal, error) {
	whole := y.Trunc(0).Cmp(y) == 0
	if err := checkPower(x.IsZero() && y.Sign() < 0, x.Sign() < 0 && !whole); err != nil {
		return x, err
	}
	if !x.Finite() || !y.Finite() {
		return limitOfPower(x, y), nil
	}
	power, err := positivePower(x.Abs(), y, whole)
	if x.Sign() < 0 && odd(y) {
		power = power.Neg()
	}
	return power, err
}

func odd(whole decimal) bool { return whole.Finite() && whole.Trunc(0).Coefficient().Bit(0) == 1 }

// limitOfPower is xʸ where either is NaN or infinite.
func limitOfPower(x, y decimal) decimal {
	size := x.Abs().Cmp(one())
	switch {
	case y.IsZero() || x.Cmp(one()) == 0:
		return one()
	case x.IsNaN() || y.IsNaN():
		return types.DecimalNaN()
	case size == 0:
		return one()
	case size != y.Sign():
		return decimal{}
	case odd(y):
		return x
	}
	return types.DecimalInf(1)
}

func positivePower(x, y decimal, whole bool) (decimal, error) {
	if n, _, ok := y.Trunc(0).Scaled(); whole && ok && n == int64(int32(n)) {
		return integerPower(x, n)
	}
	if x.IsZero() {
		return types.NewDecimal(0, significantDigits), nil
	}
	estimate := roughExponent(x, y)
	switch {
	case estimate >= expLimit:
		return x, types.ErrNumericOverflow()
	case estimate <= -expLimit:
		return types.NewDecimal(0, types.MaxNumericPrecision), nil
	}
	weight := int(estimate * log10E)
	scale := resultScale(weight, x, y)
	ln := lnOf(x, weight+scale)
	return fromFloat(bigExp(ln.Mul(ln, toFloat(y, ln.Prec())).SetPrec(bitsFor(weight+scale))), scale)
}

// roughExponent returns y × ln x with eight digits. Its rounding decides the scale of a power near a power of ten.
func roughExponent(x, y decimal) float64 {
	const digits = 8
	scale := min(max(digits-lnWeight(x), 0), types.MaxNumericScale)
	ln, _ := fromFloat(lnOf(x, digits), scale) // a logarithm is small
	product, err := ln.Mul(y)
	if err != nil {
		return math.Inf(ln.Sign() * y.Sign())
	}
	return product.Round(scale).Float64()
}

func integerPower(x decimal, n int64) (decimal, error) {
	const exactBits = 1 << 14
	scale, count := resultScale(0, x), max(n, -n)
	if coef := x.Coefficient(); x.IsZero() || count*int64(coef.BitLen()+4*x.Scale()) <= exactBits {
		// Only an exact power is sure to round the right way when it lies halfway.
		power, err := types.NewDecimalBig(coef.Exp(coef, big.NewInt(count), nil), int(min(count, exactBits))*x.Scale()*x.Sign())
		if err != nil || n >= 0 {
			return power.Round(scale), err
		}
		return one().DivAt(power, scale)
	}
	weight := float64(n) * roughLn(x) * math.Log10E
	switch {
	case weight > types.MaxNumericDigits+1:
		return x, types.ErrNumericOverflow()
	case weight < float64(-scale-2):
		return types.NewDecimal(0, scale), nil
	}
	power := bigPower(toFloat(x, bitsFor(int(weight)+scale)+32), count)
	if n < 0 {
		power.Quo(big.NewFloat(1), power)
	}
	return fromFloat(power, scale)
}
