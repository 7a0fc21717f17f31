package conditional

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Quantify returns the function of a value and an array that is "value op ANY (array)" or, with all set,
// "value op ALL (array)". op is a predicate that is NULL if either operand is.
func Quantify(op *functions.Function, all bool) *functions.Function {
	name := op.Name + " ANY"
	if all {
		name = op.Name + " ALL"
	}
	return &functions.Function{
		Name: name, Args: []types.Type{op.Args[0], types.ArrayOf(op.Args[1])}, Result: op.Result,
		Volatility: op.Volatility, AcceptsNull: true, Infallible: op.Infallible,
		Eval: func(c *functions.Call) error {
			q := functions.StateOf[quantifier](c)
			if q.op == nil {
				q.op, q.all = op, all
				q.call = functions.Call{
					Site: functions.Site{Env: c.Env, Types: []types.Type{c.Types[0], c.Types[1].Elem()}, Result: c.Result},
					Args: []*vector.Vector{{}, {}}, N: 1, Out: &vector.Vector{},
				}
			}
			return varlen.EachValue(c, func(row int) (types.Value, error) {
				return q.decide(varlen.Arg(c, 0, row), varlen.Arg(c, 1, row))
			})
		},
	}
}

// quantifier applies an operator to one pair of values at a time.
type quantifier struct {
	op   *functions.Function
	all  bool
	call functions.Call
}

func (q *quantifier) decide(value, array types.Value) (types.Value, error) {
	if array.Null {
		return array, nil
	}
	c, result := &q.call, types.BoolValue(q.all)
	for element := range types.Elements(c.Types[1], array.Str) {
		if value.Null || element.Null {
			result = types.Null()
			continue
		}
		for i, v := range [...]types.Value{value, element} {
			c.Args[i].ResetFor(c.Types[i], 1)
			c.Args[i].Set(0, v)
		}
		if err := q.op.Eval(c); err != nil {
			return result, err
		}
		switch v := c.Out.Value(c.Result, 0); {
		case v.Null:
			result = v
		case (v.Int != 0) != q.all:
			return v, nil
		}
	}
	return result, c.Env.Err()
}
