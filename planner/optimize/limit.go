package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// pushLimits moves each Limit below the Projects under it, which then compute only the rows that it keeps. Their
// subqueries become joins with just those rows. A Limit that so reaches a Sort runs as a top-N.
func (o *optimizer) pushLimits(root plan.Node) plan.Node {
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		if limit, ok := n.(*plan.Limit); ok {
			return o.pushLimit(limit)
		}
		return n
	})
}

func (o *optimizer) pushLimit(n *plan.Limit) plan.Node {
	below := func(input plan.Node) plan.Node {
		return o.pushLimit(&plan.Limit{Input: input, Count: n.Count, Offset: n.Offset, WithTies: n.WithTies})
	}
	switch input := n.Input.(type) {
	case *plan.Project:
		if n.Offset == nil || !hasEffect(input) { // The rows that an offset skips still have their effects.
			return &plan.Project{Input: below(input.Input), Exprs: input.Exprs}
		}
	case *plan.With:
		with := *input
		with.Input = below(input.Input)
		return &with
	case *plan.Sort:
		if project, ok := input.Input.(*plan.Project); ok && !hasEffect(project) {
			if early, late := splitAtKeys(project, input.Keys); len(rewrite.Computed(late)) > 0 {
				return &plan.Project{Input: below(&plan.Sort{Input: rewrite.Extend(project.Input, early...), Keys: input.Keys}), Exprs: late}
			}
		}
	}
	return n
}

func hasEffect(n *plan.Project) bool {
	return slices.ContainsFunc(n.Exprs, func(a plan.Assignment) bool { return plan.IsVolatile(a.Expr) })
}

// splitAtKeys returns the assignments of n that the sort keys need, and all of n's in terms of those.
func splitAtKeys(n *plan.Project, keys []plan.SortKey) (early, late []plan.Assignment) {
	needed := plan.SetOf(rewrite.SortColumns(keys)...)
	late = slices.Clone(n.Exprs)
	for i, a := range n.Exprs {
		if needed.Has(a.Column) && a.Expr != a.Column {
			early, late[i].Expr = append(early, a), a.Column
		}
	}
	return early, late
}
