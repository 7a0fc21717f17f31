package number

import (
	"math/big"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

type decimal = types.Decimal

func numericFunctions() []*functions.Function {
	const num, int4 = types.Numeric, types.Int4
	unary := func(name string, eval scalar.Eval) *functions.Function {
		return scalar.Infallible(scalar.Define(name, eval, num, num))
	}
	binary := func(name string, eval scalar.Eval) *functions.Function {
		return scalar.Define(name, eval, num, num, num)
	}
	abs, ceil := orElse(absLanes, scalar.Total(decimal.Abs)), toInteger(scalar.Up, decimal.Ceil)
	return []*functions.Function{
		binary("+", orElse(sumScaled(1), scalar.Binary(decimal.Add))),
		binary("-", orElse(sumScaled(-1), scalar.Binary(decimal.Sub))),
		binary("*", orElse(productScaled, scalar.Binary(decimal.Mul))),
		binary("/", scalar.Binary(decimal.Div)),
		binary("%", scalar.Binary(decimal.Mod)),
		binary("mod", scalar.Binary(decimal.Mod)),
		binary("div", scalar.Binary(decimal.DivTrunc)),
		binary("gcd", slow2(numericGCD)),
		binary("lcm", slow2(numericLCM)),
		unary("+", scalar.Identity),
		unary("-", orElse(negateScaled, scalar.Total(decimal.Neg))),
		unary("@", abs), unary("abs", abs), unary("ceil", ceil), unary("ceiling", ceil),
		unary("floor", toInteger(scalar.Down, decimal.Floor)),
		unary("round", toInteger(scalar.HalfAway, func(d decimal) decimal { return d.Round(0) })),
		unary("trunc", toInteger(scalar.TowardZero, func(d decimal) decimal { return d.Trunc(0) })),
		unary("sign", scalar.Total(numericSign)),
		unary("trim_scale", scalar.Total(decimal.Reduce)),
		scalar.Define("round", toScale(scalar.HalfAway, decimal.Round), num, num, int4),
		scalar.Define("trunc", toScale(scalar.TowardZero, decimal.Trunc), num, num, int4),
		scalar.Define("scale", scaleOf(func(d decimal) decimal { return d }), int4, num),
		scalar.Define("min_scale", scaleOf(decimal.Reduce), int4, num),
		scalar.Define("factorial", slow1(factorial), num, types.Int8),
	}
}

// orElse tries a path for scaled integers, and falls back on Decimals.
func orElse(scaled func(*functions.Call) bool, general scalar.Eval) scalar.Eval {
	return func(c *functions.Call) error {
		if c.Args[0].Rep == types.RepInt && c.Args[len(c.Args)-1].Rep == types.RepInt && scaled(c) {
			return nil
		}
		return general(c)
	}
}

func sumScaled(sign int64) func(*functions.Call) bool {
	return func(c *functions.Call) bool {
		a, b := c.Args[0], c.Args[1]
		scale := max(a.Scale, b.Scale)
		ok := scale-min(a.Scale, b.Scale) <= scalar.MaxShift &&
			scalar.Linear(c, a, types.Pow10(scale-a.Scale), b, sign*types.Pow10(scale-b.Scale), resultRange(c))
		c.Out.Scale = scale
		return ok
	}
}

func productScaled(c *functions.Call) bool {
	scale := c.Args[0].Scale + c.Args[1].Scale
	ok := scale <= types.MaxNumericScale && scalar.Product(c, c.Args[0], c.Args[1], resultRange(c))
	c.Out.Scale = scale
	return ok
}

func negateScaled(c *functions.Call) bool {
	ok := scalar.Affine(c, c.Args[0], -1, 0, resultRange(c))
	c.Out.Scale = c.Args[0].Scale
	return ok
}

func toInteger(rounding scalar.Rounding, f func(decimal) decimal) scalar.Eval {
	return orElse(func(c *functions.Call) bool { return scalar.Rescale(c, c.Args[0], 0, rounding) }, scalar.Total(f))
}

func toScale(rounding scalar.Rounding, f func(decimal, int) decimal) scalar.Eval {
	return orElse(func(c *functions.Call) bool {
		return c.Args[1].Const && scalar.Rescale(c, c.Args[0], int(c.Args[1].Ints[0]), rounding)
	}, scalar.Binary(func(d decimal, scale int64) (decimal, error) {
		return f(d, int(scale)).Add(decimal{}) // the sum checks whether a carry passed the limit
	}))
}

func numericSign(d decimal) decimal {
	if d.IsNaN() {
		return d
	}
	return types.NewDecimal(int64(d.Sign()), 0)
}

// scaleOf gives the scale of f's result, which is NULL for NaN and the infinities.
func scaleOf(f func(decimal) decimal) scalar.Eval {
	return func(c *functions.Call) error {
		values := vector.Values[decimal](c.Args[0])
		return functions.Each(c, func(i int) (int64, error) {
			if !values[i].Finite() {
				c.Out.SetNull(i)
			}
			return int64(f(values[i]).Scale()), nil
		})
	}
}

func numericGCD(a, b decimal) (decimal, error) {
	if !a.Finite() || !b.Finite() {
		return types.DecimalNaN(), nil
	}
	scale := max(a.Scale(), b.Scale())
	return types.NewDecimalBig(new(big.Int).GCD(nil, nil, a.Round(scale).Coefficient(), b.Round(scale).Coefficient()), scale)
}

func numericLCM(a, b decimal) (decimal, error) {
	divisor, err := numericGCD(a, b)
	if err != nil || divisor.IsNaN() || divisor.IsZero() {
		return divisor, err
	}
	if a, err = a.DivTrunc(divisor); err != nil {
		return a, err
	}
	product, err := a.Mul(b)
	return product.Abs().Round(divisor.Scale()), err
}

func factorial(n int64) (decimal, error) {
	const largest = 32177 // whose factorial numeric still holds
	switch {
	case n < 0:
		return decimal{}, sqlerr.New(sqlerr.NumericValueOutOfRange, "factorial of a negative number is undefined")
	case n > largest:
		return decimal{}, types.ErrNumericOverflow()
	}
	return types.NewDecimalBig(new(big.Int).MulRange(1, n), 0)
}
