package unnest

import (
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// limitEach applies n to each partition of input, by numbering the rows.
func (u *unnester) limitEach(n *plan.Limit, input plan.Node, partition []*plan.Column) plan.Node {
	input, order := rewrite.Ordered(input)
	input, number := u.ctx.Number(input, "row_number", partition, order)
	var place plan.Expr = number
	var checks []plan.When
	conditions := []plan.Expr{plan.Bool(true)}
	zero, negative := rewrite.Int(types.Int8, 0), rewrite.Int(types.Int8, -1)
	if n.WithTies {
		input, place = u.ctx.Number(input, "rank", partition, order)
		conditions = append(conditions, &plan.Compare{Op: plan.Distinct, Left: n.Count, Right: zero})
	}
	if n.Offset != nil {
		checks = append(checks, failIfNegative(n.Offset, &plan.Limit{Input: rewrite.OneRow(), Offset: negative}))
		offset := &plan.Coalesce{Args: []plan.Expr{n.Offset, zero}, T: zero.T}
		conditions = append(conditions, &plan.Compare{Op: plan.Gt, Left: number, Right: offset})
		place = u.ctx.Operator("-", place, offset)
	}
	if n.Count != nil {
		checks = append(checks, failIfNegative(n.Count, &plan.Limit{Input: rewrite.OneRow(), Count: negative}))
		conditions = append(conditions, &plan.Or{Args: []plan.Expr{&plan.IsNull{Arg: n.Count}, &plan.Compare{Op: plan.Le, Left: place, Right: n.Count}}})
	}
	if len(checks) == 0 {
		return rewrite.Sort(input, order)
	}
	return rewrite.Sort(rewrite.Filter(input, &plan.Case{Whens: checks, Else: plan.Conjoin(conditions), T: types.Of(types.Bool)}), order)
}

// failIfNegative returns a branch that raises the error of a Limit, by running one, where a count is negative.
func failIfNegative(count plan.Expr, failing *plan.Limit) plan.When {
	return plan.When{
		If:   &plan.Compare{Op: plan.Lt, Left: count, Right: rewrite.Int(types.Int8, 0)},
		Then: &plan.Subquery{Kind: plan.Exists, Root: failing},
	}
}
