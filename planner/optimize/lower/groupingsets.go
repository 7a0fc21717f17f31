package lower

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// groupingSets makes a UNION ALL of an Aggregate for each set.
func (l lowerer) groupingSets(n *plan.Aggregate) plan.Node {
	input, keys := l.keysAsColumns(n)
	if rollup, ok := l.ctx.Rollup(n.Calls); ok && len(keys) > 0 {
		finest := &plan.Aggregate{Input: input, Keys: rewrite.Rename(l.ctx.Fresh(keys), keys), Calls: rollup.Partial}
		return l.cascade(n, finest, rollup)
	}
	with, all := l.ctx.Share("rows", input), input.Columns()
	union := &plan.SetOp{Kind: plan.Union, All: true, Cols: n.Columns()}
	for index, set := range n.Sets {
		part := &plan.Aggregate{Input: rewrite.ScanAll(with.Shared, l.ctx.Fresh(all)), Calls: slices.Clone(n.Calls)}
		for _, i := range set {
			part.Keys = append(part.Keys, l.ctx.Assign(keys[i].Name, keys[i]))
		}
		for i, call := range n.Calls {
			part.Calls[i].Column = l.ctx.Query.NewColumn(call.Column.Name, call.Column.T)
		}
		rows := l.aggregate(l.rebind(part, all, part.Input.Columns()))
		union.Branches = append(union.Branches, l.branch(n, index, rows, level{set: set, cols: part.Columns()}, n.Calls))
	}
	with.Input = union
	return with
}

// level is the groups of one set. Its columns are the set's keys, and then the results of the calls.
type level struct {
	set  []int
	cols []*plan.Column
	with *plan.With
}

func (v level) key(i int) *plan.Column { return v.cols[slices.Index(v.set, i)] }

func (v level) covers(set []int) bool {
	return !slices.ContainsFunc(set, func(i int) bool { return !slices.Contains(v.set, i) })
}

// branch returns the rows of one of n's sets as the union has them.
func (l lowerer) branch(n *plan.Aggregate, index int, rows plan.Node, v level, calls []plan.AggregateCall) (b plan.Branch) {
	var row []plan.Expr
	for i, key := range n.Keys {
		if slices.Contains(v.set, i) {
			row = append(row, v.key(i))
		} else {
			row = append(row, plan.Null(key.Column.T))
		}
	}
	for i, call := range calls {
		row = append(row, l.ctx.Cast(v.cols[len(v.set)+i], call.Column.T))
	}
	if n.SetIndex != nil {
		row = append(row, rewrite.Int(n.SetIndex.T.Kind, int64(index)))
	}
	b.Input, b.From = l.ctx.Materialize(rows, "set", row...)
	return b
}

// maxLevels bounds the sets whose groups are kept for others.
const maxLevels = 32

// cascade groups the rows by all keys, and then computes each set from the smallest one before it that has its keys.
func (l lowerer) cascade(n, finest *plan.Aggregate, rollup rewrite.Rollup) plan.Node {
	levels := []level{{set: ascending(len(n.Keys)), cols: finest.Columns(), with: l.ctx.Share("rows", finest)}}
	read := func(v level) (plan.Node, level) {
		v.cols = l.ctx.Fresh(v.cols)
		return rewrite.ScanAll(v.with.Shared, v.cols), v
	}
	union := &plan.SetOp{Kind: plan.Union, All: true, Branches: make([]plan.Branch, len(n.Sets))}
	union.Cols = (&plan.Aggregate{Keys: n.Keys, Calls: rollup.Final, SetIndex: n.SetIndex}).Columns()
	order := ascending(len(n.Sets))
	slices.SortStableFunc(order, func(a, b int) int { return len(n.Sets[b]) - len(n.Sets[a]) })
	for at, index := range order {
		set, parent := slices.Compact(slices.Sorted(slices.Values(n.Sets[index]))), len(levels)-1
		for !levels[parent].covers(set) {
			parent--
		}
		rows, v := read(levels[parent])
		if len(set) < len(v.set) {
			rows = l.regroup(rows, v, set, rollup.Final)
			v = level{set: set, cols: rows.Columns()}
			if len(levels) < maxLevels && slices.ContainsFunc(order[at+1:], func(later int) bool { return v.covers(n.Sets[later]) }) {
				v.with = l.ctx.Share("rows", rows)
				levels = append(levels, v)
				rows, v = read(v)
			}
		}
		union.Branches[index] = l.branch(n, index, rows, v, rollup.Final)
	}
	result := rewrite.Extend(union, rollup.Results...)
	for _, v := range slices.Backward(levels) {
		v.with.Input, result = result, v.with
	}
	return result
}

// regroup aggregates a level's rows by some of its keys.
func (l lowerer) regroup(rows plan.Node, from level, set []int, calls []plan.AggregateCall) plan.Node {
	part := &plan.Aggregate{Input: rows}
	for _, i := range set {
		part.Keys = append(part.Keys, l.ctx.Assign(from.key(i).Name, from.key(i)))
	}
	for i, call := range calls {
		combined, _, _ := l.ctx.Combine(call, from.cols[len(from.set)+i]) // What combines results combines its own.
		part.Calls = append(part.Calls, combined)
	}
	return part
}

func ascending(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// keysAsColumns returns n's input with a column for each key, so that all who read it see the same groups.
func (l lowerer) keysAsColumns(n *plan.Aggregate) (plan.Node, []*plan.Column) {
	exprs := make([]plan.Expr, len(n.Keys))
	for i, k := range n.Keys {
		exprs[i] = k.Expr
	}
	return l.ctx.Materialize(n.Input, "key", exprs...)
}
