package number

import (
	"math"
	"math/rand/v2"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/number/precise"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const radiansPerDegree = math.Pi / 180

func floatFunctions() (fns []*functions.Function) {
	const f8 = types.Float8
	for name, f := range map[string]func(float64) float64{
		"round": math.RoundToEven, "trunc": math.Trunc, "floor": math.Floor, "ceil": math.Ceil, "ceiling": math.Ceil,
		"sign": floatSign, "cbrt": math.Cbrt, "||/": math.Cbrt, "atan": precise.Atan,
		"sinh": math.Sinh, "tanh": math.Tanh, "cosh": math.Cosh, "asinh": math.Asinh,
	} {
		fns = append(fns, scalar.Infallible(scalar.Define(name, scalar.Total(f), f8, f8)))
	}
	for name, f := range map[string]func(float64) (float64, error){
		"sqrt": floatSqrt, "|/": floatSqrt, "exp": floatExp,
		"ln": logarithm(precise.Log), "log": logarithm(precise.Log10), "log10": logarithm(precise.Log10),
		"sin": partial(precise.Sin), "cos": partial(precise.Cos), "tan": partial(precise.Tan),
		"cot":  partial(func(x float64) float64 { return 1 / precise.Tan(x) }),
		"asin": partial(precise.Asin), "acos": partial(precise.Acos), "acosh": partial(math.Acosh), "atanh": partial(math.Atanh),
		"degrees": func(x float64) (float64, error) { return checkQuotient(x/radiansPerDegree, x, radiansPerDegree) },
		"radians": func(x float64) (float64, error) { return checkProduct(x*radiansPerDegree, x, radiansPerDegree) },
	} {
		fns = append(fns, scalar.Define(name, scalar.Unary(f), f8, f8))
	}
	for _, name := range []string{"^", "pow", "power"} {
		fns = append(fns, scalar.Define(name, scalar.Binary(floatPower), f8, f8, f8))
	}
	atan2 := scalar.Binary(func(y, x float64) (float64, error) { return precise.Atan2(y, x), nil })
	random := nullary("random", rand.Float64)
	random.Volatility = functions.Volatile
	return append(fns, scalar.Infallible(scalar.Define("atan2", atan2, f8, f8, f8)),
		nullary("pi", func() float64 { return math.Pi }), random)
}

func nullary(name string, f func() float64) *functions.Function {
	return scalar.Infallible(scalar.Define(name, func(c *functions.Call) error {
		return functions.Each(c, func(int) (float64, error) { return f(), nil })
	}, types.Float8))
}

func floatSign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return 0
	}
	return math.Copysign(1, x)
}

// partial refuses the arguments at which f is not defined.
func partial(f func(float64) float64) func(float64) (float64, error) {
	return func(x float64) (float64, error) {
		y := f(x)
		if math.IsNaN(y) && !math.IsNaN(x) {
			return 0, sqlerr.New(sqlerr.NumericValueOutOfRange, "input is out of range")
		}
		return y, nil
	}
}

func errNegativeRoot() error {
	return sqlerr.New(sqlerr.InvalidArgumentForPower, "cannot take square root of a negative number")
}

func floatSqrt(x float64) (float64, error) {
	if x < 0 {
		return 0, errNegativeRoot()
	}
	return math.Sqrt(x), nil
}

func floatExp(x float64) (float64, error) {
	return scalar.CheckFloat(precise.Exp(x), scalar.Infinite(x), scalar.Infinite(x))
}

// checkLogarithm refuses an argument that is not positive.
func checkLogarithm(negative, zero bool) error {
	switch {
	case negative:
		return sqlerr.New(sqlerr.InvalidArgumentForLogarithm, "cannot take logarithm of a negative number")
	case zero:
		return sqlerr.New(sqlerr.InvalidArgumentForLogarithm, "cannot take logarithm of zero")
	}
	return nil
}

func logarithm(f func(float64) float64) func(float64) (float64, error) {
	return func(x float64) (float64, error) { return f(x), checkLogarithm(x < 0, x == 0) }
}

// checkPower refuses the powers that have no real value.
func checkPower(zeroToNegative, negativeToFraction bool) error {
	switch {
	case zeroToNegative:
		return sqlerr.New(sqlerr.InvalidArgumentForPower, "zero raised to a negative power is undefined")
	case negativeToFraction:
		return sqlerr.New(sqlerr.InvalidArgumentForPower, "a negative number raised to a non-integer power yields a complex result")
	}
	return nil
}

func floatPower(x, y float64) (float64, error) {
	if err := checkPower(x == 0 && y < 0, x < 0 && y > math.Floor(y)); err != nil {
		return 0, err
	}
	extreme := scalar.Infinite(x) || scalar.Infinite(y)
	return scalar.CheckFloat(precise.Pow(x, y), extreme, extreme || x == 0)
}
