package optimize

import (
	"errors"
	"fmt"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Validate checks that an optimized plan is well formed, and holds only what the executor accepts. It serves tests.
func Validate(q *plan.Query) error {
	v := &validator{shared: map[*plan.Shared][]*plan.Column{}}
	v.plan(q.Root, func(outputs plan.ColumnSet) {
		for _, out := range q.Output {
			v.expr(q.Root, out.Column, outputs)
		}
	})
	return errors.Join(v.faults...)
}

type validator struct {
	// shared holds the columns of the Withs and Recursives that enclose the node in hand.
	shared  map[*plan.Shared][]*plan.Column
	defined plan.ColumnSet
	faults  []error
}

func (v *validator) require(ok bool, n plan.Node, format string, args ...any) {
	if !ok {
		v.faults = append(v.faults, fmt.Errorf("%T: %s", n, fmt.Sprintf(format, args...)))
	}
}

// plan checks a query's or subquery's plan, and then how its columns are used.
func (v *validator) plan(root plan.Node, use func(outputs plan.ColumnSet)) {
	outer := v.defined
	v.defined = nil
	v.node(root)
	use(plan.SetOf(root.Columns()...))
	v.defined = outer
}

func (v *validator) node(n plan.Node) {
	var available plan.ColumnSet
	for i, input := range plan.Inputs(n) {
		if with, ok := n.(*plan.With); ok && i == 1 {
			v.shared[with.Shared] = with.Definition.From
			defer delete(v.shared, with.Shared)
		} else if recursive, ok := n.(*plan.Recursive); ok && i == 1 {
			v.shared[recursive.Shared] = recursive.Cols
			defer delete(v.shared, recursive.Shared)
		}
		v.node(input)
		if _, ok := n.(*plan.Limit); !ok {
			available.AddAll(plan.SetOf(input.Columns()...))
		}
	}
	plan.EachExpr(n, func(e plan.Expr) { v.expr(n, e, available) })
	plan.EachDefined(n, func(col *plan.Column) {
		v.require(!v.defined.Has(col), n, "column %s#%d is defined twice", col.Name, col.ID)
		v.defined.Add(col)
	})
	v.kind(n)
}

func (v *validator) kind(n plan.Node) {
	switch n := n.(type) {
	case *plan.Project:
		for _, a := range n.Exprs {
			v.require(a.Column.T.Rep() == a.Expr.Type().Rep(), n, "column %s is given a %s", a.Column.Name, a.Expr.Type())
		}
	case *plan.Filter:
		v.require(n.Condition.Type().Is(types.Bool), n, "the condition is no boolean")
	case *plan.Join:
		v.require(!n.Lateral, n, "it is lateral")
		v.require(n.Kind == plan.Mark == (n.Marker != nil), n, "only a mark join has a marker")
		for _, key := range n.Keys {
			v.expr(n, key.Left, plan.SetOf(n.Left.Columns()...))
			v.expr(n, key.Right, plan.SetOf(n.Right.Columns()...))
		}
	case *plan.Aggregate:
		v.require(n.Sets == nil && n.SetIndex == nil, n, "it has grouping sets")
		for _, call := range n.Calls {
			v.require(!call.Distinct && len(call.OrderBy) == 0, n, "%s has DISTINCT or ORDER BY", call.Func.Name)
		}
	case *plan.Limit:
		_, sorted := n.Input.(*plan.Sort)
		v.require(sorted || !n.WithTies, n, "WITH TIES is not above a Sort")
	case *plan.SetOp:
		v.require(n.Kind == plan.Union && n.All, n, "it is not UNION ALL")
		for _, b := range n.Branches {
			v.require(len(b.From) == len(n.Cols), n, "a branch has %d columns, not %d", len(b.From), len(n.Cols))
		}
	case *plan.SharedScan:
		cols, ok := v.shared[n.Shared]
		v.require(ok, n, "%s is not in scope", n.Shared.Name)
		for i, ordinal := range n.Ordinals {
			v.require(ordinal < len(cols) && cols[ordinal].T.Rep() == n.Cols[i].T.Rep(), n, "it reads a column that is not there")
		}
	}
}

func (v *validator) expr(n plan.Node, e plan.Expr, available plan.ColumnSet) {
	plan.Walk(e, func(x plan.Expr) bool {
		switch x := x.(type) {
		case *plan.Column:
			v.require(available.Has(x), n, "column %s#%d is not available", x.Name, x.ID)
		case *plan.Param:
			v.require(false, n, "parameter $%d remains", x.Index+1)
		case *plan.Compare:
			v.require(x.Left.Type().Rep() == x.Right.Type().Rep(), n, "it compares %s with %s", x.Left.Type(), x.Right.Type())
		case *plan.Subquery:
			v.require(x.Kind != plan.Any, n, "an ANY subquery remains")
			v.plan(x.Root, func(outputs plan.ColumnSet) { v.expr(n, x.Value, outputs) })
		}
		return true
	})
}
