package optimize

import (
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// summarizedRows is the number of right rows with one key from which a summary beats trying them in turn.
const summarizedRows = 16

// summarize replaces the right side of a join that asks only whether some row is less, greater or different, by
// the minimum and maximum for each key. A left row then meets one row, not all.
func (o *optimizer) summarize(root plan.Node) plan.Node {
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		if join, ok := n.(*plan.Join); ok && (join.Kind == plan.Semi || join.Kind == plan.Anti || join.Kind == plan.Mark) {
			return o.summarizeRight(join)
		}
		return n
	})
}

func (o *optimizer) summarizeRight(n *plan.Join) plan.Node {
	paired, rest := rewrite.Partition(plan.Conjuncts(n.Condition), o.Outputs(n.Right).UsedBy)
	if len(paired) != 1 {
		return n
	}
	test, ok := paired[0].(*plan.Compare)
	if !ok || test.Op < plan.Ne || test.Op > plan.Ge {
		return n
	}
	test, ok = rewrite.Across(test, o.Outputs(n.Left), o.Outputs(n.Right))
	if !ok || len(n.Keys) > 0 && scalar.MayFail(test.Right) {
		return n
	}
	join, summary := *n, &plan.Aggregate{Input: n.Right}
	join.Keys, join.Right = nil, summary
	for _, key := range n.Keys {
		summary.Keys = append(summary.Keys, o.Assign("key", key.Right))
		key.Right = summary.Keys[len(summary.Keys)-1].Column
		join.Keys = append(join.Keys, key)
	}
	if len(n.Keys) > 0 && o.est.Rows(n.Right) < summarizedRows*o.est.Groups(n.Right, summary.Keys) {
		return n
	}
	var tests []plan.Expr
	for _, extreme := range decidingExtremes(test.Op) {
		call, ok := o.Aggregate(extreme, test.Right)
		if !ok {
			return n
		}
		summary.Calls, tests = append(summary.Calls, call), append(tests, &plan.Compare{Op: test.Op, Left: test.Left, Right: call.Column})
	}
	join.Condition = plan.Conjoin(append(rest, scalar.Disjoin(tests)))
	return &join
}

// decidingExtremes names the values for which x op value holds if it holds for any.
func decidingExtremes(op plan.CompareOp) []string {
	switch op {
	case plan.Lt, plan.Le:
		return []string{"max"}
	case plan.Gt, plan.Ge:
		return []string{"min"}
	default:
		return []string{"min", "max"}
	}
}
