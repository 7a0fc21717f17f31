// Package lower rewrites the nodes that the executor does not run in terms of those that it does: set operations
// other than UNION ALL, grouping sets, and aggregates with DISTINCT or ORDER BY. It knows nothing of costs.
package lower

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// Plan lowers all nodes of a plan and of its subqueries.
func Plan(ctx *rewrite.Context, root plan.Node) plan.Node {
	l := lowerer{ctx}
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		switch n := n.(type) {
		case *plan.SetOp:
			return l.setOp(n)
		case *plan.Aggregate:
			if n.Sets != nil {
				return l.groupingSets(n)
			}
			return l.aggregate(n)
		default:
			return n
		}
	})
}

type lowerer struct{ ctx *rewrite.Context }

func (l lowerer) setOp(n *plan.SetOp) plan.Node {
	switch {
	case n.Kind != plan.Union:
		return l.difference(n)
	case n.All:
		return flatten(n, false)
	default:
		all := flatten(&plan.SetOp{Kind: plan.Union, All: true, Branches: n.Branches, Cols: l.ctx.Fresh(n.Cols)}, true)
		return distinct(all, n.Cols, all.Cols)
	}
}

// distinct returns the distinct values of from, as cols. Of no columns it makes one row, if there is any.
func distinct(input plan.Node, cols, from []*plan.Column) plan.Node {
	if len(cols) == 0 {
		return &plan.Filter{Input: rewrite.OneRow(), Condition: &plan.Subquery{Kind: plan.Exists, Root: input}}
	}
	return &plan.Aggregate{Input: input, Keys: rewrite.Rename(cols, from)}
}

// flatten takes the branches of the unions among n's branches for its own. If duplicates are removed later, so
// it does with unions that remove them.
func flatten(n *plan.SetOp, deduplicated bool) *plan.SetOp {
	flat := &plan.SetOp{Kind: plan.Union, All: true, Cols: n.Cols}
	for _, b := range n.Branches {
		if a, ok := b.Input.(*plan.Aggregate); ok && deduplicated && len(a.Calls) == 0 && slices.Equal(b.From, a.Columns()) {
			if inner, ok := a.Input.(*plan.SetOp); ok && len(inner.Cols) == len(a.Keys) && slices.Equal(a.Keys, rewrite.Rename(b.From, inner.Cols)) {
				b = plan.Branch{Input: inner, From: inner.Cols}
			}
		}
		if inner, ok := b.Input.(*plan.SetOp); ok && slices.Equal(b.From, inner.Cols) {
			flat.Branches = append(flat.Branches, inner.Branches...)
		} else {
			flat.Branches = append(flat.Branches, b)
		}
	}
	return flat
}

// difference makes a semi join of INTERSECT and an anti join of EXCEPT. With ALL, the copies of a row are
// numbered, and the nth on the left matches only the nth on the right.
func (l lowerer) difference(n *plan.SetOp) plan.Node {
	join := &plan.Join{Kind: plan.Semi, Left: n.Branches[0].Input, Right: n.Branches[1].Input}
	if n.Kind == plan.Except {
		join.Kind = plan.Anti
	}
	left, right := n.Branches[0].From, n.Branches[1].From
	for i := range left {
		join.Keys = append(join.Keys, plan.JoinKey{Left: left[i], Right: right[i], NullsMatch: true})
	}
	if !n.All {
		return distinct(join, n.Cols, left)
	}
	var copies plan.JoinKey
	join.Left, copies.Left = l.ctx.Number(join.Left, "row_number", left, nil)
	join.Right, copies.Right = l.ctx.Number(join.Right, "row_number", right, nil)
	join.Keys = append(join.Keys, copies)
	return &plan.Project{Input: join, Exprs: rewrite.Rename(n.Cols, left)}
}
