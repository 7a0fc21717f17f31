package lower

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// groupingSets makes a UNION ALL of an Aggregate for each set. Where all calls allow it, the rows that they share
// are first grouped by all keys.
func (l lowerer) groupingSets(n *plan.Aggregate) plan.Node {
	input, keys := l.keysAsColumns(n)
	calls := n.Calls
	var results []plan.Assignment
	if rollup, ok := l.ctx.Rollup(calls); ok && len(keys) > 0 {
		finest := &plan.Aggregate{Input: input, Keys: rewrite.Rename(l.ctx.Fresh(keys), keys), Calls: rollup.Partial}
		input, keys, calls, results = finest, plan.Defined(finest.Keys), rollup.Final, rollup.Results
	}
	with, all := l.ctx.Share("rows", input), input.Columns()
	union := &plan.SetOp{Kind: plan.Union, All: true, Cols: (&plan.Aggregate{Keys: n.Keys, Calls: calls, SetIndex: n.SetIndex}).Columns()}
	for index, set := range n.Sets {
		part := &plan.Aggregate{Input: rewrite.ScanAll(with.Shared, l.ctx.Fresh(all)), Calls: slices.Clone(calls)}
		var row []plan.Expr
		for i, key := range keys {
			if !slices.Contains(set, i) {
				row = append(row, plan.Null(key.T))
				continue
			}
			grouped := l.ctx.Assign(key.Name, key)
			part.Keys, row = append(part.Keys, grouped), append(row, grouped.Column)
		}
		for i, call := range calls {
			part.Calls[i].Column = l.ctx.Query.NewColumn(call.Column.Name, call.Column.T)
			row = append(row, part.Calls[i].Column)
		}
		if n.SetIndex != nil {
			row = append(row, rewrite.Int(n.SetIndex.T.Kind, int64(index)))
		}
		var branch plan.Branch
		branch.Input, branch.From = l.ctx.Materialize(l.aggregate(l.rebind(part, all, part.Input.Columns())), "set", row...)
		union.Branches = append(union.Branches, branch)
	}
	with.Input = rewrite.Extend(union, results...)
	return with
}

// keysAsColumns returns n's input with a column for each key, so that all who read it see the same groups.
func (l lowerer) keysAsColumns(n *plan.Aggregate) (plan.Node, []*plan.Column) {
	exprs := make([]plan.Expr, len(n.Keys))
	for i, k := range n.Keys {
		exprs[i] = k.Expr
	}
	return l.ctx.Materialize(n.Input, "key", exprs...)
}
