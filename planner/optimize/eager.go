package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/joinorder"
	"github.com/simdsrv/simdsrv/planner/optimize/property"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

const (
	// eagerGain is by how many times grouping early must cut the rows that the join makes.
	eagerGain = 4
	// eagerRows is the size of a join below which it is not worth it.
	eagerRows = 4096
)

// aggregateEarly groups one side of a join before the join, where the Aggregate above takes its arguments from
// that side alone and far fewer rows then need joining (Yan and Larson, "Eager Aggregation and Lazy Aggregation").
func (o *optimizer) aggregateEarly(root plan.Node) plan.Node {
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		aggregate, ok := n.(*plan.Aggregate)
		if !ok {
			return n
		}
		join, ok := aggregate.Input.(*plan.Join)
		if !ok || join.Kind != plan.Inner && join.Kind != plan.Left || o.est.Rows(join) < eagerRows || plan.IsVolatile(join.Condition) {
			return n
		}
		for _, side := range []plan.Node{join.Right, join.Left} {
			if early := o.groupSide(aggregate, join, side); early != nil {
				return early
			}
		}
		return n
	})
}

// groupSide returns n with one side of its join grouped first, or nil if that is not possible or does not pay.
func (o *optimizer) groupSide(n *plan.Aggregate, join *plan.Join, side plan.Node) plan.Node {
	cols := o.Outputs(side)
	padded := join.Kind == plan.Left && side == join.Right
	if !scalar.All(n.Calls, func(call plan.AggregateCall) bool { return groupable(call, cols, padded) }) {
		return nil
	}
	early, ok := o.earlyGrouping(n, join, side)
	if !ok || eagerGain*o.est.Groups(side, early.Keys) > min(o.est.Rows(side), o.est.Rows(join)) {
		return nil
	}
	grouped := scalar.Bindings{}
	for _, key := range early.Keys {
		grouped[key.Expr.(*plan.Column)] = key.Column
	}
	late := plan.MapExprs(&plan.Aggregate{Keys: n.Keys}, grouped.Apply).(*plan.Aggregate)
	var results, single []plan.Assignment
	for _, call := range n.Calls {
		partial := call
		partial.Column = o.Query.NewColumn(call.Column.Name, call.Column.T)
		var part plan.Expr = partial.Column
		if padded && len(call.Args) == 0 { // A row without a match counts too.
			part = &plan.Coalesce{Args: []plan.Expr{part, rewrite.Int(types.Int8, 1)}, T: call.Column.T}
		}
		final, result, ok := o.Combine(call, part)
		if !ok {
			return nil
		}
		early.Calls, late.Calls = append(early.Calls, partial), append(late.Calls, final)
		results = append(results, plan.Assignment{Column: call.Column, Expr: result})
		single = append(single, plan.Assignment{Column: call.Column, Expr: o.OrEmpty(call, part)})
	}
	joined := plan.MapInputs(plan.MapExprs(join, grouped.Apply), func(input plan.Node) plan.Node {
		if input == side {
			return early
		}
		return input
	})
	late.Input = joinorder.BuildSmaller(o.est, joined.(*plan.Join))
	if len(late.Keys) > 0 && property.Unique(o.Context, late.Input, keyColumns(late.Keys)) {
		return &plan.Project{Input: late.Input, Exprs: slices.Concat(late.Keys, single)}
	}
	return rewrite.Extend(late, results...)
}

// groupable reports whether a call can be computed from the given columns, even for rows that the join drops.
// If the join pads them with NULLs, the call must skip such rows, or count all rows.
func groupable(call plan.AggregateCall, cols plan.ColumnSet, padded bool) bool {
	ours := func(e plan.Expr) bool { return cols.Covers(e) && scalar.Harmless(e) }
	if !scalar.All(call.Args, ours) || !ours(call.Filter) {
		return false
	}
	if !padded || len(call.Args) == 0 && call.Filter == nil {
		return true
	}
	return len(call.Args) > 0 && scalar.Strict(call.Args[0], cols)
}

// earlyGrouping groups side by all its columns that the join and the keys of n use.
func (o *optimizer) earlyGrouping(n *plan.Aggregate, join *plan.Join, side plan.Node) (*plan.Aggregate, bool) {
	var used plan.ColumnSet
	plan.EachExpr(join, used.AddUsed)
	for _, key := range n.Keys {
		used.AddUsed(key.Expr)
	}
	early := &plan.Aggregate{Input: side}
	for _, col := range side.Columns() {
		if !used.Has(col) {
			continue
		}
		if !scalar.EqualMeansSame(col.T) || !col.T.Comparable() {
			return nil, false
		}
		early.Keys = append(early.Keys, o.Assign(col.Name, col))
	}
	volatile := slices.ContainsFunc(n.Keys, func(key plan.Assignment) bool { return plan.IsVolatile(key.Expr) })
	return early, len(early.Keys) > 0 && !volatile
}
