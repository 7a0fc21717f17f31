package exec

import (
	"slices"

	"github.com/simdsrv/simdsrv/operators/group"
	"github.com/simdsrv/simdsrv/planner/plan"
)

func (x *executor) openAggregate(n *plan.Aggregate, hints []hint) (*stream, error) {
	var byCalls, byKeys plan.ColumnSet
	for _, call := range n.Calls {
		byCalls = using(using(byCalls, call.Args...), call.Filter)
	}
	for _, key := range n.Keys {
		byKeys.AddUsed(key.Expr)
	}
	s, err := x.open(n.Input, byKeys.Union(byCalls), through(n.Keys, hints))
	if err != nil {
		return nil, err
	}
	stats, inputs := x.Profile.of(n), slices.Clone(n.Keys)
	for _, c := range among(n.Input.Columns(), byCalls) {
		inputs = append(inputs, plan.Assignment{Column: c, Expr: c})
	}
	x.project(s, inputs, stats)

	c := x.compilerOf(s)
	calls := mapSlice(n.Calls, func(call plan.AggregateCall) group.Call {
		return group.Call{Func: call.Func, Result: call.Column.T, Args: c.compileAll(call.Args), Filter: c.compile(call.Filter)}
	})
	sink := group.New(x.runOf(n), len(s.cols), typesOf(s.cols[:len(n.Keys)]), calls)
	if sink.NeedsOrder() {
		s = x.serial(s)
	} else {
		allowIdleLanes(n, s)
	}
	if err := x.drain(s, sink, stats); err != nil {
		return nil, err
	}
	x.describe(n, sink)
	return newStream(n.Columns(), sink.Groups(), stats), nil
}
