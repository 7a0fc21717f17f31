package number

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func floatOperators() (fns []*functions.Function) {
	kinds := []types.Kind{types.Float4, types.Float8}
	for _, a := range kinds {
		for _, b := range kinds {
			wider := max(a, b)
			fns = append(fns,
				scalar.Define("+", floatOperator((*kernels.Set).AddFloats, checkSum), wider, a, b),
				scalar.Define("-", floatOperator((*kernels.Set).SubFloats, checkSum), wider, a, b),
				scalar.Define("*", floatOperator((*kernels.Set).MulFloats, checkProduct), wider, a, b),
				scalar.Define("/", floatOperator((*kernels.Set).DivFloats, checkQuotient), wider, a, b))
		}
		fns = append(fns,
			scalar.Infallible(scalar.Define("+", scalar.Identity, a, a)),
			scalar.Infallible(scalar.Define("-", scalar.Total(func(x float64) float64 { return -x }), a, a)),
			scalar.Infallible(scalar.Define("@", scalar.Total(math.Abs), a, a)),
			scalar.Infallible(scalar.Define("abs", scalar.Total(math.Abs), a, a)))
	}
	return fns
}

// floatOperator runs a kernel, and checks the rows one by one only if it saw a suspect result.
// A real is computed as a double and then rounded, which for these four operations gives the same value.
func floatOperator(kernel func(k *kernels.Set, dst, a, b []float64) bool, check func(result, a, b float64) (float64, error)) scalar.Eval {
	return func(c *functions.Call) error {
		a, b, out := vector.Values[float64](c.Args[0]), vector.Values[float64](c.Args[1]), c.Out.ResetFloats(c.N)
		single := c.Result.Kind == types.Float4
		if !kernel(c.Env.Kernels, out, a, b) && !single {
			return nil
		}
		for i, x := range out {
			if single {
				x = float64(float32(x))
				out[i] = x
			}
			if (x == 0 || x-x != 0) && !c.Nulls.Has(i) {
				if _, err := check(x, a[i], b[i]); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

func checkSum(result, a, b float64) (float64, error) {
	return scalar.CheckFloat(result, scalar.Infinite(a) || scalar.Infinite(b), true)
}

func checkProduct(result, a, b float64) (float64, error) {
	return scalar.CheckFloat(result, scalar.Infinite(a) || scalar.Infinite(b), a == 0 || b == 0)
}

func checkQuotient(result, a, b float64) (float64, error) {
	if b == 0 && !math.IsNaN(a) {
		return 0, types.ErrDivisionByZero()
	}
	return scalar.CheckFloat(result, scalar.Infinite(a), a == 0 || scalar.Infinite(b))
}
