// Package property proves facts about the rows of a plan: which columns are never NULL, and which determine
// others. The facts hold for the table versions that the plan reads. It makes no estimates.
package property

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// maxSteps bounds a proof, whose columns may each depend on several others.
const maxSteps = 4096

// NotNull reports whether e has a value for each row of n.
func NotNull(ctx *rewrite.Context, n plan.Node, e plan.Expr) bool {
	return (&nullProof{ctx: ctx}).expr(n, e)
}

type nullProof struct {
	ctx   *rewrite.Context
	steps int
}

func (p *nullProof) expr(n plan.Node, e plan.Expr) bool {
	return scalar.NeverNull(e, func(col *plan.Column) bool { return p.ctx.Outputs(n).Has(col) && p.column(n, col) })
}

func (p *nullProof) column(n plan.Node, col *plan.Column) bool {
	if p.steps++; p.steps > maxSteps {
		return false
	}
	switch n := n.(type) {
	case *plan.Scan:
		ordinal := n.Ordinals[slices.Index(n.Cols, col)]
		return ordinal == plan.RowID || n.Table.Columns[ordinal].NotNull || n.Table.Stats(ordinal).Nulls == 0
	case *plan.Values:
		i := slices.Index(n.Cols, col)
		return scalar.All(n.Rows, func(row []plan.Expr) bool { return p.expr(rewrite.OneRow(), row[i]) })
	case *plan.Filter:
		return scalar.RejectsNulls(n.Condition, plan.SetOf(col)) || p.column(n.Input, col)
	case *plan.Project:
		return p.assigned(n.Input, n.Exprs, col)
	case *plan.Aggregate:
		return n.Sets == nil && p.assigned(n.Input, n.Keys, col)
	case *plan.Join:
		return p.join(n, col)
	case *plan.SetOp:
		i := slices.Index(n.Cols, col)
		return scalar.All(n.Branches, func(b plan.Branch) bool { return p.expr(b.Input, b.From[i]) })
	case *plan.With:
		return p.column(n.Input, col)
	case *plan.Sort, *plan.Limit, *plan.Window, *plan.Expand:
		return p.expr(plan.Inputs(n)[0], col)
	default:
		return false
	}
}

func (p *nullProof) assigned(input plan.Node, assignments []plan.Assignment, col *plan.Column) bool {
	i := slices.IndexFunc(assignments, func(a plan.Assignment) bool { return a.Column == col })
	return i >= 0 && p.expr(input, assignments[i].Expr)
}

func (p *nullProof) join(n *plan.Join, col *plan.Column) bool {
	switch {
	case col == n.Marker:
		return true
	case n.Kind == plan.Full:
		return false
	case (n.Kind == plan.Inner || n.Kind == plan.Semi) && scalar.RejectsNulls(&plan.And{Args: rewrite.Conditions(n)}, plan.SetOf(col)):
		return true
	default:
		return p.expr(n.Left, col) || n.Kind == plan.Inner && p.expr(n.Right, col)
	}
}
