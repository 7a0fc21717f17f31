package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/property"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// shareAggregates computes each aggregate once. Beside other aggregates, an exact average is a sum divided by a
// count, and the count of what is never NULL is the count of rows.
func (o *optimizer) shareAggregates(root plan.Node) plan.Node {
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		original, ok := n.(*plan.Aggregate)
		if !ok || len(original.Calls) == 0 || len(original.Calls) == 1 && original.Calls[0].Func.Name != "count" {
			return n
		}
		aggregate := &plan.Aggregate{Input: original.Input, Keys: original.Keys}
		var results []plan.Assignment
		for _, call := range original.Calls {
			result := o.Decompose(call, func(part plan.AggregateCall) plan.Expr { return o.addCall(aggregate, part) })
			if result != plan.Expr(call.Column) {
				results = append(results, plan.Assignment{Column: call.Column, Expr: result})
			}
		}
		return rewrite.Extend(aggregate, results...)
	})
}

// addCall adds a call to n unless n has its like, and returns the column of the result.
func (o *optimizer) addCall(n *plan.Aggregate, call plan.AggregateCall) *plan.Column {
	if call.Func.Name == "count" && len(call.Args) == 1 {
		if col, ok := call.Args[0].(*plan.Column); ok && property.NotNull(o.Context, n.Input, col) {
			call.Func, call.Args = o.Function("count"), nil
		}
	}
	for _, other := range n.Calls {
		if other.Func == call.Func && slices.EqualFunc(other.Args, call.Args, plan.Equal) && plan.Equal(other.Filter, call.Filter) && !rewrite.IsVolatile(call) {
			return other.Column
		}
	}
	n.Calls = append(n.Calls, call)
	return call.Column
}
