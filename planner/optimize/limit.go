package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// pushLimits moves each Limit below the Projects under it, which then compute only the rows that it keeps. One
// that so reaches a Sort runs as a top-N.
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
		if project, ok := input.Input.(*plan.Project); ok && !hasEffect(project) && o.postponable(project, input.Keys) {
			return &plan.Project{Input: below(&plan.Sort{Input: project.Input, Keys: input.Keys}), Exprs: project.Exprs}
		}
	}
	return n
}

func hasEffect(n *plan.Project) bool {
	return slices.ContainsFunc(n.Exprs, func(a plan.Assignment) bool { return plan.IsVolatile(a.Expr) })
}

// postponable reports whether n can wait until its rows are sorted by keys.
func (o *optimizer) postponable(n *plan.Project, keys []plan.SortKey) bool {
	return o.Outputs(n.Input).Includes(plan.SetOf(rewrite.SortColumns(keys)...))
}
