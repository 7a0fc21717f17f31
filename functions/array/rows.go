package array

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

func rowFunctions() []*functions.Function {
	t := signatures()
	count := func(args []types.Value) float64 { return float64(types.ArrayLen(args[0].Str)) }
	return []*functions.Function{
		{Name: "unnest", Args: []types.Type{t.array}, Result: t.element, Expand: unnest, EstimateRows: count},
		{
			Name: "generate_subscripts", Args: []types.Type{t.array, t.integer, t.boolean}, Defaults: []types.Value{types.BoolValue(false)},
			Result: t.integer, Expand: subscripts, EstimateRows: count,
		},
	}
}

func unnest(c *functions.Call, row int) (functions.Generator, error) {
	elem, rest := c.Types[0].Elem(), varlen.Arg(c, 0, row).Str
	return varlen.Column(elem, func() (v types.Value, ok bool) {
		if ok = rest != ""; ok {
			v, rest = types.NextElement(elem, rest)
		}
		return v, ok
	}), nil
}

func subscripts(c *functions.Call, row int) (functions.Generator, error) {
	var length int64
	if varlen.Arg(c, 1, row).Int == 1 {
		length = int64(types.ArrayLen(varlen.Arg(c, 0, row).Str))
	}
	lower := c.Types[0].LowerBound()
	if reverse := varlen.Arg(c, 2, row).Int != 0; reverse {
		return scalar.Progression(lower+length-1, lower, -1)
	}
	return scalar.Progression(lower, lower+length-1, 1)
}
