// Package conditional has the functions that the binder lowers GREATEST, LEAST, NULLIF, BETWEEN, ANY, ALL and
// the ordering of rows to, and those that count NULLs. They work on any type, and evaluate each argument once.
// It knows nothing of plans.
package conditional

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Functions returns the family. The binder sets the result type of each call that it lowers.
func Functions() []*functions.Function {
	define := func(name string, eval func(*functions.Call) error) *functions.Function {
		return &functions.Function{
			Name: name, Args: functions.Args(types.Any), Variadic: true, Result: types.Of(types.Any),
			AcceptsNull: true, Infallible: true, Eval: eval,
		}
	}
	return []*functions.Function{
		define("$greatest", extreme(+1)),
		define("$least", extreme(-1)),
		define("$nullif", byRow(nullIf)),
		define("$between", byRow(between)),
		define("$order", byRow(order)),
		counter("num_nulls", true),
		counter("num_nonnulls", false),
	}
}

// counter counts the arguments that are NULL, or those that are not.
func counter(name string, nulls bool) *functions.Function {
	return &functions.Function{
		Name: name, Args: functions.Args(types.Any), Variadic: true, Result: types.Of(types.Int4), AcceptsNull: true, Infallible: true,
		Eval: byRow(func(_ []types.Type, args []types.Value) (count types.Value) {
			for _, arg := range args {
				if arg.Null == nulls {
					count.Int++
				}
			}
			return count
		}),
	}
}

// byRow evaluates a function of one row's arguments and their types.
func byRow(f func(ts []types.Type, args []types.Value) types.Value) func(*functions.Call) error {
	return func(c *functions.Call) error {
		args := functions.StateOf[[]types.Value](c)
		return varlen.EachValue(c, func(row int) (types.Value, error) {
			*args = (*args)[:0]
			for i := range c.Args {
				*args = append(*args, varlen.Arg(c, i, row))
			}
			return f(c.Types, *args), nil
		})
	}
}

// extreme picks the first argument that none goes beyond in the direction of sign. It ignores NULLs.
func extreme(sign int) func(*functions.Call) error {
	general := byRow(func(ts []types.Type, args []types.Value) types.Value {
		best := args[0]
		for _, v := range args[1:] {
			if !v.Null && (best.Null || types.Compare(ts[0], v, best)*sign > 0) {
				best = v
			}
		}
		return best
	})
	return func(c *functions.Call) error {
		for _, arg := range c.Args {
			if arg.Nulls != nil || c.Result.Rep() != types.RepInt {
				return general(c)
			}
		}
		extremeInts(c, sign)
		return nil
	}
}

func extremeInts(c *functions.Call, sign int) {
	out := c.Out.ResetInts(c.N)
	copy(out, vector.Values[int64](c.Args[0]))
	for _, arg := range c.Args[1:] {
		values := vector.Values[int64](arg)
		if sign > 0 {
			for i, v := range values {
				out[i] = max(out[i], v)
			}
		} else {
			for i, v := range values {
				out[i] = min(out[i], v)
			}
		}
	}
}

func nullIf(ts []types.Type, args []types.Value) types.Value {
	if !args[0].Null && !args[1].Null && types.Compare(ts[0], args[0], args[1]) == 0 {
		return types.Null()
	}
	return args[0]
}

// between takes a value, its two bounds, and whether the test is SYMMETRIC.
func between(ts []types.Type, args []types.Value) types.Value {
	t, x, low, high, symmetric := ts[0], args[0], args[1], args[2], args[3].Int != 0
	if x.Null || symmetric && (low.Null || high.Null) {
		return types.Null()
	}
	if symmetric && types.Compare(t, low, high) > 0 {
		low, high = high, low
	}
	switch {
	case !low.Null && types.Compare(t, x, low) < 0, !high.Null && types.Compare(t, x, high) > 0:
		return types.BoolValue(false)
	case low.Null || high.Null:
		return types.Null()
	}
	return types.BoolValue(true)
}

// order compares two rows, given as pairs of fields. It is NULL if a NULL comes before the first difference.
func order(ts []types.Type, args []types.Value) types.Value {
	for i := 0; i < len(args); i += 2 {
		if args[i].Null || args[i+1].Null {
			return types.Null()
		}
		if c := types.Compare(ts[i], args[i], args[i+1]); c != 0 {
			return types.Value{Int: int64(c)}
		}
	}
	return types.Value{}
}
