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
	// eagerGain is by how many times grouping early must cut the rows, if they are then grouped again.
	// Each text that the later grouping hashes and compares lowers it by textDiscount, down to leastEagerGain.
	eagerGain      = 4
	textDiscount   = 0.5
	leastEagerGain = 1.25
	// eagerWaste is how many rows may be grouped early for each that the join would have made, if they are not.
	eagerWaste = 1.5
	// eagerRows is the size of a join below which it is not worth it.
	eagerRows = 4096
)

// aggregateEarly groups one side of a join before the join, where the Aggregate above takes its arguments from
// that side alone and fewer rows then need joining (Yan and Larson, "Eager Aggregation and Lazy Aggregation").
func (o *optimizer) aggregateEarly(root plan.Node) plan.Node {
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		if aggregate, ok := n.(*plan.Aggregate); ok {
			return o.groupBelowJoin(aggregate)
		}
		return n
	})
}

func (o *optimizer) groupBelowJoin(n *plan.Aggregate) plan.Node {
	join, ok := n.Input.(*plan.Join)
	if !ok || join.Kind != plan.Inner && join.Kind != plan.Left || o.est.Rows(join) < eagerRows || plan.IsVolatile(join.Condition) ||
		slices.ContainsFunc(n.Keys, func(key plan.Assignment) bool { return plan.IsVolatile(key.Expr) }) {
		return n
	}
	for _, side := range []plan.Node{join.Right, join.Left} {
		e := &earlyGrouping{optimizer: o, join: join, side: side}
		if !e.split(n) {
			continue
		}
		joined := e.joinWith(e.early)
		once := len(e.late.Keys) > 0 && property.Unique(o.Context, joined, keyColumns(e.late.Keys))
		if !e.pays(once) {
			continue
		}
		if e.late.Input = e.joinWith(o.groupBelowJoin(e.early)); once {
			return &plan.Project{Input: e.late.Input, Exprs: slices.Concat(e.late.Keys, e.single)}
		}
		return rewrite.Extend(e.late, e.results...)
	}
	return n
}

// earlyGrouping is an Aggregate split in two around a join.
type earlyGrouping struct {
	*optimizer
	join *plan.Join
	side plan.Node

	early, late *plan.Aggregate
	// grouped gives, for the columns of side, the keys of early.
	grouped scalar.Bindings
	// results computes the original calls from late's; single computes them from early's, for groups of one row.
	results, single []plan.Assignment
}

// padded reports whether the join makes rows in which the side's columns are all NULL.
func (e *earlyGrouping) padded() bool { return e.join.Kind == plan.Left && e.side == e.join.Right }

// split reports whether n can be split. The keys that it carries with any_value may come from the other side.
func (e *earlyGrouping) split(n *plan.Aggregate) bool {
	if !e.groupByUsed(n) {
		return false
	}
	e.late = plan.MapExprs(&plan.Aggregate{Keys: n.Keys}, e.grouped.Apply).(*plan.Aggregate)
	for _, call := range n.Calls {
		if rewrite.IgnoresDuplicates(call.Func) && call.Filter == nil && !e.Outputs(e.side).UsedBy(call.Args[0]) && !rewrite.IsVolatile(call) {
			e.late.Calls, e.single = append(e.late.Calls, call), append(e.single, plan.Assignment{Column: call.Column, Expr: call.Args[0]})
		} else if !e.groupable(call) || !e.splitCall(call) {
			return false
		}
	}
	return true
}

// groupByUsed groups the side by all its columns that the join and the keys of n use.
func (e *earlyGrouping) groupByUsed(n *plan.Aggregate) bool {
	var used plan.ColumnSet
	plan.EachExpr(e.join, used.AddUsed)
	for _, key := range n.Keys {
		used.AddUsed(key.Expr)
	}
	e.early, e.grouped = &plan.Aggregate{Input: e.side}, scalar.Bindings{}
	for _, col := range e.side.Columns() {
		if !used.Has(col) {
			continue
		}
		if !scalar.EqualMeansSame(col.T) || !col.T.Comparable() {
			return false
		}
		key := e.Assign(col.Name, col)
		e.early.Keys, e.grouped[col] = append(e.early.Keys, key), key.Column
	}
	return len(e.early.Keys) > 0
}

// groupable reports whether a call can be computed from the side alone, even for rows that the join drops.
// If the join pads it with NULLs, the call must skip such rows, or count all rows.
func (e *earlyGrouping) groupable(call plan.AggregateCall) bool {
	cols := e.Outputs(e.side)
	ours := func(x plan.Expr) bool { return cols.Covers(x) && scalar.Harmless(x) }
	if !scalar.All(call.Args, ours) || !ours(call.Filter) {
		return false
	}
	if !e.padded() || len(call.Args) == 0 && call.Filter == nil {
		return true
	}
	return len(call.Args) > 0 && scalar.Strict(call.Args[0], cols)
}

func (e *earlyGrouping) splitCall(call plan.AggregateCall) bool {
	partial := call
	partial.Column = e.Query.NewColumn(call.Column.Name, call.Column.T)
	var part plan.Expr = e.addCall(e.early, partial)
	if e.padded() && len(call.Args) == 0 { // A row without a match counts too.
		part = &plan.Coalesce{Args: []plan.Expr{part, rewrite.Int(types.Int8, 1)}, T: call.Column.T}
	}
	final, result, ok := e.Combine(call, part)
	if ok {
		e.late.Calls = append(e.late.Calls, final)
		e.results = append(e.results, plan.Assignment{Column: call.Column, Expr: result})
		e.single = append(e.single, plan.Assignment{Column: call.Column, Expr: e.OrEmpty(call, part)})
	}
	return ok
}

// thinned reports whether the side gets a sideways filter from the join that drops most of its rows.
func (e *earlyGrouping) thinned() bool {
	probes := (e.side == e.join.Left) != e.join.BuildLeft
	return probes && (e.join.Kind == plan.Inner || e.padded()) && eagerWaste*e.est.Rows(e.join) < e.est.Rows(e.side) &&
		slices.ContainsFunc(e.join.Keys, joinorder.FiltersSideways)
}

// pays reports whether grouping early is cheaper. once says that the rows need no grouping after the join.
func (e *earlyGrouping) pays(once bool) bool {
	rows, joined := e.est.Rows(e.side), e.est.Rows(e.join)
	groups := e.est.Groups(e.side, e.early.Keys)
	if e.thinned() {
		rows, groups = joined, groups*joined/rows
	}
	gain := max(eagerGain-textDiscount*float64(textKeys(e.late)-textKeys(e.early)), leastEagerGain)
	return once && rows <= eagerWaste*joined || min(gain, eagerGain)*groups <= min(rows, joined)
}

func textKeys(n *plan.Aggregate) (count int) {
	for _, key := range n.Keys {
		if key.Column.T.Rep() == types.RepString {
			count++
		}
	}
	return count
}

func (e *earlyGrouping) joinWith(grouped plan.Node) plan.Node {
	join := plan.MapInputs(plan.MapExprs(e.join, e.grouped.Apply), func(input plan.Node) plan.Node {
		if input == e.side {
			return grouped
		}
		return input
	}).(*plan.Join)
	if e.thinned() {
		return join
	}
	return joinorder.BuildSmaller(e.est, join)
}
