package cast

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
)

// fit applies the modifier of the call's result type to values of its base type t.
func fit(t types.Type, explicit bool) scalar.Eval {
	switch {
	case t.Is(types.Numeric):
		return fitNumeric
	case t.Is(types.Char) || t.Is(types.Varchar):
		return fitString(explicit)
	}
	return eachValue(func(c *functions.Call, v types.Value) (types.Value, error) { return types.Fit(c.Result, v, explicit) })
}

func fitNumeric(c *functions.Call) error {
	precision, scale, _ := c.Result.NumericScale()
	limit := scalar.RangeOf(types.Numeric)
	if precision <= scalar.MaxShift {
		limit = scalar.Range{Min: 1 - types.Pow10(precision), Max: types.Pow10(precision) - 1}
	}
	return rescaled(scale, limit, scalar.Unary(func(d types.Decimal) (types.Decimal, error) { return d.Fit(c.Result) }))(c)
}

// rescaled rounds scaled integers to a scale, and falls back on general unless all are then within limit.
func rescaled(scale int, limit scalar.Range, general scalar.Eval) scalar.Eval {
	return func(c *functions.Call) error {
		if scalar.Rescale(c, c.Args[0], scale, scalar.HalfAway) {
			if r, ok := scalar.Within(c, c.Out, limit); ok {
				r.Bound(c.Out)
				return nil
			}
		}
		return general(c)
	}
}

func fitString(explicit bool) scalar.Eval {
	return functions.Map1(func(c *functions.Call, s string) (string, error) {
		s, padding, err := types.FitString(c.Result, s, explicit)
		if padding == 0 {
			return s, err
		}
		buf := functions.StateOf[[]byte](c)
		*buf = append((*buf)[:0], s...)
		for range padding {
			*buf = append(*buf, ' ')
		}
		return c.Out.Intern(*buf), nil
	})
}
