package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// maxNarrowed bounds the expressions that one node moves into build sides.
const maxNarrowed = 16

// narrowBuilds computes a number that several columns of a large build side yield before the join. Its table then
// holds, and each match fetches, one column in their place.
func (o *optimizer) narrowBuilds(root plan.Node) plan.Node {
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		switch n.(type) {
		case *plan.Project, *plan.Aggregate:
			if join, ok := plan.Inputs(n)[0].(*plan.Join); ok && o.est.Rows(join) >= eagerRows {
				w := &narrower{optimizer: o, join: join, rows: o.est.Rows(join)}
				return plan.MapInputs(plan.MapExprs(n, w.expr), func(plan.Node) plan.Node { return w.join })
			}
		}
		return n
	})
}

type narrower struct {
	*optimizer
	join  *plan.Join
	rows  float64
	moved []plan.Assignment
}

func (w *narrower) expr(e plan.Expr) plan.Expr {
	if _, ok := e.(*plan.Call); !ok || e.Type().Rep() == types.RepString || !scalar.Harmless(e) || scalar.HasSubquery(e) {
		return plan.MapOperands(e, w.expr)
	}
	if i := slices.IndexFunc(w.moved, func(a plan.Assignment) bool { return plan.Equal(a.Expr, e) }); i >= 0 {
		return w.moved[i].Column
	}
	if scalar.OnlyColumn(e) != nil || len(w.moved) == maxNarrowed {
		return e
	}
	a := w.Assign("value", e)
	if join := w.intoBuild(w.join, a); join != nil {
		w.join, w.moved = join, append(w.moved, a)
		return a.Column
	}
	return plan.MapOperands(e, w.expr)
}

// intoBuild returns n with the assignment made on the build side that has its columns, or nil if there is none or
// that side has many more rows than would reach the expression.
func (w *narrower) intoBuild(n plan.Node, a plan.Assignment) *plan.Join {
	original, ok := n.(*plan.Join)
	if !ok || original.Kind != plan.Inner {
		return nil
	}
	join := *original
	build, probe := &join.Right, &join.Left
	if join.BuildLeft {
		build, probe = probe, build
	}
	if w.Outputs(*build).Covers(a.Expr) {
		if rows := w.est.Rows(*build); rows < eagerRows || rows > eagerWaste*w.rows {
			return nil
		}
		*build = rewrite.Extend(*build, a)
		return &join
	}
	below := w.intoBuild(*probe, a)
	if below == nil {
		return nil
	}
	*probe = below
	return &join
}
