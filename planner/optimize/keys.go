package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/property"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// extractKeys makes join keys of the equalities between a join's sides. Where one side is never NULL, a key that
// lets NULLs match becomes a plain one.
func (o *optimizer) extractKeys(root plan.Node) plan.Node {
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		original, ok := n.(*plan.Join)
		if !ok || original.Condition == nil && !slices.ContainsFunc(original.Keys, func(k plan.JoinKey) bool { return k.NullsMatch }) {
			return n
		}
		join := o.Join(original, original.Left, original.Right, rewrite.Conditions(original))
		for i, key := range join.Keys {
			if key.NullsMatch && (property.NotNull(o.Context, join.Left, key.Left) || property.NotNull(o.Context, join.Right, key.Right)) {
				join.Keys[i].NullsMatch = false
			}
		}
		return join
	})
}
