package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// reduceOuterJoins makes an outer join inner on each side whose NULL-extended rows a later condition drops.
func (o *optimizer) reduceOuterJoins(root plan.Node) plan.Node {
	return rewrite.EachPlan(root, func(n plan.Node) plan.Node { return o.reduceOuter(n, nil) })
}

// reduceOuter rewrites n, of whose rows only those that pass the conditions matter.
func (o *optimizer) reduceOuter(n plan.Node, conditions []plan.Expr) plan.Node {
	switch n := n.(type) {
	case *plan.Join:
		return o.reduceJoin(n, conditions)
	case *plan.Filter:
		conditions = append(slices.Clip(conditions), n.Condition)
	case *plan.Project:
		if len(conditions) > 0 {
			conditions, _ = o.substitute(scalar.Bind(n.Exprs), plan.Conjuncts(&plan.And{Args: conditions}))
		}
	case *plan.With:
		with := *n
		with.Definition.Input, with.Input = o.reduceOuter(n.Definition.Input, nil), o.reduceOuter(n.Input, conditions)
		return &with
	case *plan.Sort, *plan.Expand:
	default:
		conditions = nil
	}
	return plan.MapInputs(n, func(input plan.Node) plan.Node { return o.reduceOuter(input, conditions) })
}

func (o *optimizer) reduceJoin(n *plan.Join, above []plan.Expr) plan.Node {
	required := func(side plan.Node) bool { return scalar.RejectsNulls(&plan.And{Args: above}, o.Outputs(side)) }
	join := *n
	if join.Kind == plan.Full && required(n.Left) {
		join.Kind = plan.Left
	} else if join.Kind == plan.Full && required(n.Right) {
		join = *o.Join(&plan.Join{Kind: plan.Left}, n.Right, n.Left, rewrite.Conditions(n))
	}
	if join.Kind == plan.Left && required(join.Right) {
		join.Kind = plan.Inner
	}
	left, right := above, rewrite.Conditions(n)
	switch join.Kind {
	case plan.Inner, plan.Semi:
		left = slices.Concat(right, above)
		right = left
	case plan.Full:
		left, right = nil, nil
	}
	join.Left, join.Right = o.reduceOuter(join.Left, left), o.reduceOuter(join.Right, right)
	return &join
}
