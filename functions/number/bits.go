package number

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func bitFunctions() (fns []*functions.Function) {
	for _, k := range integerKinds() {
		// As in C, a shift works on at least 32 bits, and takes its count modulo that width.
		width := 8 * int64(types.Of(k).Size())
		unused, countMask := 64-width, max(width, 32)-1
		fns = append(fns,
			bitwise("&", k, k, func(a, b int64) int64 { return a & b }),
			bitwise("|", k, k, func(a, b int64) int64 { return a | b }),
			bitwise("#", k, k, func(a, b int64) int64 { return a ^ b }),
			bitwise("<<", k, types.Int4, func(a, n int64) int64 { return a << (n & countMask) << unused >> unused }),
			bitwise(">>", k, types.Int4, func(a, n int64) int64 { return a >> (n & countMask) }),
			scalar.Infallible(scalar.Define("~", scalar.Total(func(a int64) int64 { return ^a }), k, k)))
	}
	return fns
}

func bitwise(name string, left, right types.Kind, f func(a, b int64) int64) *functions.Function {
	return scalar.Infallible(scalar.Define(name, scalar.Tight(func(c *functions.Call) error {
		a, b, out := vector.Values[int64](c.Args[0]), vector.Values[int64](c.Args[1]), c.Out.ResetInts(c.N)
		for i := range out {
			out[i] = f(a[i], b[i])
		}
		return nil
	}), left, left, right))
}
