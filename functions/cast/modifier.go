package cast

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// fit applies the modifier of the call's result type to values of its base type t.
func fit(t types.Type, explicit bool) scalar.Eval {
	switch {
	case t.Is(types.Numeric):
		return fitNumeric
	case t.Is(types.Varchar):
		return cutString(explicit)
	case t.Is(types.Char):
		return padString(explicit)
	case t.Array:
		return eachElement(fit(t.Elem(), explicit))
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

func cutString(explicit bool) scalar.Eval {
	return functions.Map1(func(c *functions.Call, s string) (string, error) {
		s, _, err := types.FitString(c.Result, s, explicit)
		return s, err
	})
}

func padString(explicit bool) scalar.Eval {
	return func(c *functions.Call) error {
		values := vector.Values[string](c.Args[0])
		return varlen.Each(c, func(w *varlen.Writer, row int) error {
			s, padding, err := types.FitString(c.Result, values[row], explicit)
			w.Add(s)
			w.AddRepeated(" ", int64(padding))
			return err
		})
	}
}
