package number

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func integerKinds() []types.Kind { return []types.Kind{types.Int2, types.Int4, types.Int8} }

func integerFunctions() (fns []*functions.Function) {
	for _, a := range integerKinds() {
		for _, b := range integerKinds() {
			wider := max(a, b)
			fns = append(fns,
				scalar.Define("+", addInts, wider, a, b),
				scalar.Define("-", subtractInts, wider, a, b),
				scalar.Define("*", multiplyInts, wider, a, b),
				scalar.Define("/", divideInts, wider, a, b))
		}
		fns = append(fns,
			scalar.Define("%", remainderInts, a, a, a),
			scalar.Define("mod", remainderInts, a, a, a),
			scalar.Infallible(scalar.Define("+", scalar.Identity, a, a)),
			scalar.Define("-", negateInts, a, a),
			scalar.Define("@", absInts, a, a),
			scalar.Define("abs", absInts, a, a))
		if a != types.Int2 {
			fns = append(fns,
				scalar.Define("gcd", func(c *functions.Call) error { return checkedInts(c, gcd) }, a, a, a),
				scalar.Define("lcm", func(c *functions.Call) error { return checkedInts(c, lcm) }, a, a, a))
		}
	}
	return fns
}

func resultRange(c *functions.Call) scalar.Range { return scalar.RangeOf(c.Result.Kind) }

// checkedInts is the slow path, for bounds that cannot rule out an overflow. A unary f gets its argument twice.
func checkedInts(c *functions.Call, f func(a, b int64) (int64, bool)) error {
	a, b := vector.Values[int64](c.Args[0]), vector.Values[int64](c.Args[len(c.Args)-1])
	limit, out := resultRange(c), c.Out.ResetInts(c.N)
	for i := range out {
		x, ok := f(a[i], b[i])
		if !ok || !limit.Has(x) {
			if !c.Nulls.Has(i) {
				return types.ErrIntRange(c.Result.Kind)
			}
			x = 0
		}
		out[i] = x
	}
	limit.Bound(c.Out)
	return nil
}

func addInts(c *functions.Call) error {
	if scalar.Linear(c, c.Args[0], 1, c.Args[1], 1, resultRange(c)) {
		return nil
	}
	return checkedInts(c, types.AddInt)
}

func subtractInts(c *functions.Call) error {
	if scalar.Linear(c, c.Args[0], 1, c.Args[1], -1, resultRange(c)) {
		return nil
	}
	return checkedInts(c, types.SubInt)
}

func multiplyInts(c *functions.Call) error {
	if scalar.Product(c, c.Args[0], c.Args[1], resultRange(c)) {
		return nil
	}
	return checkedInts(c, types.MulInt)
}

func negateInts(c *functions.Call) error {
	if scalar.Affine(c, c.Args[0], -1, 0, resultRange(c)) {
		return nil
	}
	return checkedInts(c, func(a, _ int64) (int64, bool) { return types.SubInt(0, a) })
}

// absLanes sets c.Out to the absolute values of the first argument, if the bounds rule out an overflow.
func absLanes(c *functions.Call) bool {
	limit := resultRange(c).Max
	r, ok := scalar.Within(c, c.Args[0], scalar.Range{Min: -limit, Max: limit})
	if ok {
		out := c.Out.ResetInts(c.N)
		for i, x := range vector.Values[int64](c.Args[0]) {
			out[i] = max(x, -x)
		}
		c.Out.Min, c.Out.Max, c.Out.Scale = 0, max(r.Max, -r.Min), c.Args[0].Scale
	}
	return ok
}

func absInts(c *functions.Call) error {
	if absLanes(c) {
		return nil
	}
	return checkedInts(c, func(a, _ int64) (int64, bool) { return max(a, -a), a != math.MinInt64 })
}

// plainDivisor returns a constant divisor that is at least 2.
func plainDivisor(v *vector.Vector) (int64, bool) {
	if !v.Const {
		return 0, false
	}
	return v.Ints[0], v.Ints[0] >= 2
}

func divideInts(c *functions.Call) error {
	if d, ok := plainDivisor(c.Args[1]); ok {
		scalar.Quotient(c, c.Args[0], d, scalar.TowardZero)
		return nil
	}
	a, b, out := vector.Values[int64](c.Args[0]), vector.Values[int64](c.Args[1]), c.Out.ResetInts(c.N)
	least := resultRange(c).Min
	for i := range out {
		switch {
		case b[i] != 0 && (b[i] != -1 || a[i] != least):
			out[i] = a[i] / b[i]
		case c.Nulls.Has(i):
			out[i] = 0
		case b[i] == 0:
			return types.ErrDivisionByZero()
		default:
			return types.ErrIntRange(c.Result.Kind)
		}
	}
	boundByMagnitude(c.Out, c.Args[0].Magnitude())
	return nil
}

func boundByMagnitude(v *vector.Vector, magnitude uint64) {
	if magnitude <= math.MaxInt64 {
		v.Min, v.Max = -int64(magnitude), int64(magnitude)
	}
}

func remainderInts(c *functions.Call) error {
	a := vector.Values[int64](c.Args[0])
	if d, ok := plainDivisor(c.Args[1]); ok {
		scalar.Quotient(c, c.Args[0], d, scalar.TowardZero)
		out := c.Out.Ints
		c.Env.Kernels.Affine(out, out, -d, 0)
		c.Env.Kernels.AddInts(out, out, a)
	} else {
		b, out := vector.Values[int64](c.Args[1]), c.Out.ResetInts(c.N)
		for i := range out {
			if out[i] = 0; b[i] != 0 {
				out[i] = a[i] % b[i]
			} else if !c.Nulls.Has(i) {
				return types.ErrDivisionByZero()
			}
		}
	}
	below := int64(max(c.Args[1].Magnitude(), 1) - 1)
	c.Out.Min, c.Out.Max = max(min(c.Args[0].Min, 0), -below), min(max(c.Args[0].Max, 0), below)
	return nil
}

func gcd(a, b int64) (int64, bool) {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a), a != math.MinInt64
}

func lcm(a, b int64) (int64, bool) {
	if a == 0 || b == 0 {
		return 0, true
	}
	divisor, _ := gcd(a, b) // if it overflows, so does the product
	product, ok := types.MulInt(a/divisor, b)
	return max(product, -product), ok && product != math.MinInt64
}
