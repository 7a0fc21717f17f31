package mysql

import (
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// divisionDigits is how many more decimals a quotient shows than its dividend.
	divisionDigits = 4
	// wordDigits is the unit in which MySQL computes decimals.
	wordDigits = 9
	maxScale   = 30
	// maxPlaces is beyond the digits of any double.
	maxPlaces = 400
)

type decimal = types.Decimal

// exactly defines a function of two numbers, bigints or numerics, that is NULL if the second is zero.
func exactly[R vector.Scalar](name string, result types.Kind, f func(a, b decimal) (R, error)) []*functions.Function {
	return []*functions.Function{
		define(name, byNonzero[int64, decimal](f), result, bigint, numeric),
		define(name, byNonzero[decimal, int64](f), result, numeric, bigint),
		define(name, byNonzero[decimal, decimal](f), result, numeric, numeric),
	}
}

func byNonzero[A, B int64 | decimal, R vector.Scalar](f func(a, b decimal) (R, error)) scalar.Eval {
	return partial2(func(a A, b B) (r R, ok bool, err error) {
		if ok = !toDecimal(b).IsZero(); ok {
			r, err = f(toDecimal(a), toDecimal(b))
		}
		return r, ok, err
	})
}

// divide returns a quotient as MySQL shows it.
func divide(a, b decimal) (decimal, error) {
	return a.DivAt(b, min(a.Scale()+divisionDigits, maxScale))
}

// quotient returns a quotient as MySQL computes with it: cut off after a whole number of words.
func quotient(a, b decimal) (decimal, error) {
	words := func(digits int) int { return (digits + wordDigits - 1) / wordDigits * wordDigits }
	scale := max(words(a.Scale())+words(b.Scale()), words(a.Scale()+b.Scale()+divisionDigits))
	q, err := a.DivAt(b, scale+wordDigits)
	return q.Trunc(scale), err
}

func divideDoubles(a, b float64) (float64, bool, error) {
	if q := a / b; b == 0 || !math.IsInf(q, 0) || math.IsInf(a, 0) {
		return q, b != 0, nil
	}
	return 0, false, sqlerr.New(sqlerr.NumericValueOutOfRange, "value out of range: overflow")
}

func arithmetic() []*functions.Function {
	return slices.Concat(
		exactly("divide", numeric, divide), exactly("quotient", numeric, quotient), exactly("mod", numeric, decimal.Mod),
		exactly("div", bigint, func(a, b decimal) (int64, error) {
			q, err := a.DivTrunc(b)
			if err != nil {
				return 0, err
			}
			return decimalToInteger(q)
		}),
		[]*functions.Function{
			define("divide", byNonzero[int64, int64](divide), numeric, bigint, bigint),
			define("quotient", byNonzero[int64, int64](quotient), numeric, bigint, bigint),
			define("divide", partial2(divideDoubles), double, double, double),
			define("quotient", partial2(divideDoubles), double, double, double),
			define("div", partial2(divIntegers), bigint, bigint, bigint),
			define("div", partial2(divDoubles), bigint, double, double),
			define("mod", partial2(modIntegers), bigint, bigint, bigint),
			define("mod", partial2(func(a, b float64) (float64, bool, error) { return math.Mod(a, b), b != 0, nil }), double, double, double),
			define("round_like", roundLike, types.AnyElement, types.AnyElement, types.AnyElement),
			define("bitwise", total3(bitwise), numeric, bigint, text, bigint),
		},
	)
}

func divIntegers(a, b int64) (int64, bool, error) {
	switch {
	case b == 0:
		return 0, false, nil
	case a == math.MinInt64 && b == -1:
		return 0, false, types.ErrIntRange(bigint)
	}
	return a / b, true, nil
}

func divDoubles(a, b float64) (int64, bool, error) {
	if b == 0 {
		return 0, false, nil
	}
	n, err := doubleToInteger(math.Trunc(a / b))
	return n, true, err
}

func modIntegers(a, b int64) (int64, bool, error) {
	if b == 0 {
		return 0, false, nil
	}
	return a % b, true, nil
}

// roundLike gives its first argument, if that is a numeric, the scale of its second.
func roundLike(c *functions.Call) error {
	return varlen.EachValue(c, func(row int) (types.Value, error) {
		v := varlen.Arg(c, 0, row)
		if c.Result.Is(numeric) {
			v.Dec = v.Dec.Round(min(varlen.Arg(c, 1, row).Dec.Scale(), maxScale))
		}
		return v, nil
	})
}

// bitwise applies an operator to unsigned integers of 64 bits.
func bitwise(left int64, operator string, right int64) decimal {
	a, b := uint64(left), uint64(right)
	switch operator {
	case "&":
		a &= b
	case "|":
		a |= b
	case "^":
		a ^= b
	case "<<":
		a <<= b
	case ">>":
		a >>= b
	default:
		panic(sqlerr.New(sqlerr.InvalidParameterValue, `"%s" is not a bitwise operator`, operator))
	}
	return types.NewDecimal128(0, a, 0)
}

func mathematics() []*functions.Function {
	within := func(name string, f func(float64) float64) *functions.Function {
		return scalar.Infallible(define(name, partial1(func(x float64) (float64, bool) {
			y := f(x)
			return y, !math.IsNaN(y) && !math.IsInf(y, 0)
		}), double, double))
	}
	fns := []*functions.Function{
		within("sqrt", math.Sqrt), within("ln", math.Log), within("log", math.Log), within("log2", math.Log2), within("log10", log10),
		within("asin", math.Asin), within("acos", math.Acos),
		define("log", partial2(func(base, x float64) (float64, bool, error) {
			return math.Log(x) / math.Log(base), base > 0 && base != 1 && x > 0, nil
		}), double, double, double),
		define("floor", scalar.Identity, bigint, bigint), define("ceil", scalar.Identity, bigint, bigint),
		define("floor", scalar.Total(decimal.Floor), numeric, numeric), define("ceil", scalar.Total(decimal.Ceil), numeric, numeric),
		define("floor", scalar.Total(math.Floor), double, double), define("ceil", scalar.Total(math.Ceil), double, double),
	}
	return slices.Concat(fns, rounding("round", decimal.Round, math.RoundToEven), rounding("truncate", decimal.Trunc, math.Trunc))
}

// log10 is exact at the powers of ten.
func log10(x float64) float64 {
	y := math.Log10(x)
	if whole := math.Round(y); math.Abs(whole) < maxPlaces && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

func rounding(name string, exact func(decimal, int) decimal, whole func(float64) float64) []*functions.Function {
	cut := func(d decimal, places int64) decimal { return exact(d, int(max(-maxPlaces, min(places, maxScale)))) }
	cutDouble := func(x float64, places int64) float64 {
		places = max(-maxPlaces, min(places, maxPlaces))
		factor := math.Pow10(int(max(places, -places)))
		switch {
		case places < 0 && math.IsInf(factor, 0):
			return 0
		case places < 0:
			return whole(x/factor) * factor
		case math.IsInf(factor, 0) || math.IsInf(x*factor, 0):
			return x
		}
		return whole(x*factor) / factor
	}
	cutInteger := func(n, places int64) (int64, error) { return decimalToInteger(cut(toDecimal(n), min(places, 0))) }
	return []*functions.Function{
		orElse(0, define(name, scalar.Binary(cutInteger), bigint, bigint, bigint)),
		orElse(0, define(name, total2(cut), numeric, numeric, bigint)),
		orElse(0, define(name, total2(cutDouble), double, double, bigint)),
	}
}
