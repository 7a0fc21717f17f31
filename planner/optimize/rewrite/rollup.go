package rewrite

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// IgnoresDuplicates reports whether an aggregate's result is one of its arguments, whatever their repeats.
func IgnoresDuplicates(f *functions.Function) bool {
	switch f.Name {
	case "min", "max", "bool_and", "bool_or", "every", "any_value":
		return true
	default:
		return false
	}
}

// Rollup is a list of aggregates computed in two steps: over parts of each group, and then over the parts' results.
type Rollup struct {
	Partial, Final []plan.AggregateCall
	// Results defines the original calls' columns from those of Final.
	Results []plan.Assignment
}

// Rollup splits calls in two steps, if all their functions allow that.
func (c *Context) Rollup(calls []plan.AggregateCall) (Rollup, bool) {
	var r Rollup
	possible := true
	split := func(call plan.AggregateCall) plan.Expr {
		partial := call
		partial.Column = c.Query.NewColumn(call.Column.Name, call.Column.T)
		final, result, ok := c.Combine(call, partial.Column)
		r.Partial, r.Final, possible = append(r.Partial, partial), append(r.Final, final), possible && ok
		return result
	}
	for _, call := range calls {
		r.Results = append(r.Results, plan.Assignment{Column: call.Column, Expr: c.Decompose(call, split)})
	}
	return r, possible
}

// Decompose returns the result of a call in terms of what compute returns for its parts. An exact average is a
// sum divided by a count; any other call is its own only part.
func (c *Context) Decompose(call plan.AggregateCall, compute func(plan.AggregateCall) plan.Expr) plan.Expr {
	if call.Func.Name != "avg" || !call.Column.T.Is(types.Numeric) || call.Distinct || len(call.OrderBy) > 0 || IsVolatile(call) {
		return compute(call)
	}
	sum, count := c.MustAggregate("sum", call.Args...), c.MustAggregate("count", call.Args...)
	sum.Filter, count.Filter = call.Filter, call.Filter
	return c.Operator("/", c.Cast(compute(sum), call.Column.T), c.Cast(compute(count), call.Column.T))
}

// IsVolatile reports whether the arguments or the filter of a call are volatile.
func IsVolatile(call plan.AggregateCall) bool {
	return slices.ContainsFunc(call.Args, plan.IsVolatile) || plan.IsVolatile(call.Filter)
}

// Combine returns the aggregate that combines partial results of call, and call's result in terms of it.
// A partial result that is NULL stands for no rows.
func (c *Context) Combine(call plan.AggregateCall, partial plan.Expr) (plan.AggregateCall, plan.Expr, bool) {
	if call.Distinct || len(call.OrderBy) > 0 {
		return plan.AggregateCall{}, nil, false
	}
	if IgnoresDuplicates(call.Func) {
		column := c.Query.NewColumn(call.Column.Name, call.Column.T)
		return plan.AggregateCall{Column: column, Func: call.Func, Args: []plan.Expr{partial}}, column, true
	}
	if call.Func.Name != "sum" && call.Func.Name != "count" {
		return plan.AggregateCall{}, nil, false
	}
	final, ok := c.Aggregate("sum", partial)
	if !ok {
		return final, nil, false
	}
	return final, c.OrEmpty(call, c.Cast(final.Column, call.Column.T)), true
}

// OrEmpty returns e, a result of call, or where that is NULL the result of call over no rows.
func (c *Context) OrEmpty(call plan.AggregateCall, e plan.Expr) plan.Expr {
	t := call.Column.T
	state := call.Func.Aggregate(&functions.Site{Env: c.Env, Types: TypesOf(call.Args), Result: t})
	state.Grow(1)
	var out vector.Vector
	if err := state.Result(&out, 0, 1); err != nil {
		panic(sqlerr.From(err))
	}
	empty := out.Value(t, 0)
	if empty.Null {
		return e
	}
	return &plan.Coalesce{Args: []plan.Expr{e, &plan.Const{Value: empty, T: t}}, T: t}
}

// OrderSensitive reports whether the result of an aggregate depends on the order of its input.
func OrderSensitive(n *plan.Aggregate) bool {
	for _, call := range n.Calls {
		if call.Func.OrderSensitive || call.Func.OrderedSet {
			return true
		}
	}
	return false
}
