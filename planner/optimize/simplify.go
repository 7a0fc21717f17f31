package optimize

import (
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// simplify puts the parameters' values in their places, and then tidies the plan.
func (o *optimizer) simplify(root plan.Node) plan.Node {
	eager := o.fold
	eager.Eager = true
	return o.tidy(root, eager)
}

// tidy folds all expressions, lets a column that only renames another give way to it, and merges Projects.
func (o *optimizer) tidy(root plan.Node, fold scalar.Folder) plan.Node {
	s := &simplifier{optimizer: o, fold: fold}
	s.fold.Leaf = s.leaf
	root = s.node(root)
	for i, out := range o.Query.Output {
		o.Query.Output[i].Column = s.leaf(out.Column).(*plan.Column)
	}
	return root
}

type simplifier struct {
	*optimizer
	fold       scalar.Folder
	renamed    map[*plan.Column]*plan.Column
	subqueries map[*plan.Subquery]*plan.Subquery
}

func (s *simplifier) leaf(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Column:
		if original, ok := s.renamed[e]; ok {
			return original
		}
	case *plan.Param:
		if e.Index >= len(s.params) {
			panic(sqlerr.New(sqlerr.UndefinedParameter, "there is no parameter $%d", e.Index+1))
		}
		return &plan.Const{Value: s.params[e.Index], T: e.T}
	case *plan.Subquery:
		return s.subquery(e)
	}
	return e
}

func (s *simplifier) subquery(q *plan.Subquery) *plan.Subquery {
	if s.subqueries[q] == nil {
		eager := s.fold.Eager
		s.fold.Eager = false // No row may need the subquery.
		root := s.node(q.Root)
		if s.subqueries == nil {
			s.subqueries = map[*plan.Subquery]*plan.Subquery{}
		}
		simplified := &plan.Subquery{Kind: q.Kind, Root: root, Value: s.fold.Fold(q.Value)}
		s.subqueries[q], s.fold.Eager = simplified, eager
	}
	return s.subqueries[q]
}

func (s *simplifier) node(n plan.Node) plan.Node {
	n = plan.MapExprs(plan.MapInputs(n, s.node), s.fold.Fold)
	switch n := n.(type) {
	case *plan.Project:
		return s.project(n)
	case *plan.Filter:
		conditions := scalar.Conditions(n.Condition)
		if len(conditions) == 1 && scalar.NeverTrue(conditions[0]) {
			return rewrite.Empty(n)
		}
		return rewrite.Filter(n.Input, conditions...)
	case *plan.With:
		s.Define(n.Shared, n.Definition)
	case *plan.Recursive:
		s.Define(n.Shared, n.Anchor)
	}
	return n
}

func (s *simplifier) project(n *plan.Project) plan.Node {
	inputs := s.Outputs(n.Input)
	var passed plan.ColumnSet
	exprs := make([]plan.Assignment, 0, len(n.Exprs))
	computes := false
	for _, a := range n.Exprs {
		col, ok := a.Expr.(*plan.Column)
		if !ok || col.T != a.Column.T || !inputs.Has(col) {
			exprs, computes = append(exprs, a), true
			continue
		}
		if col != a.Column {
			if s.renamed == nil {
				s.renamed = map[*plan.Column]*plan.Column{}
			}
			s.renamed[a.Column] = col
		}
		if !passed.Has(col) {
			passed.Add(col)
			exprs = append(exprs, plan.Assignment{Column: col, Expr: col})
		}
	}
	if !computes {
		return n.Input
	}
	return s.merge(&plan.Project{Input: n.Input, Exprs: exprs})
}

// merge makes one Project of two, unless that would compute something twice, or not at all though it has an effect.
func (o *optimizer) merge(n *plan.Project) plan.Node {
	below, ok := n.Input.(*plan.Project)
	if !ok {
		return n
	}
	bindings := scalar.Bind(below.Exprs)
	for _, e := range bindings {
		if plan.IsVolatile(e) {
			return n
		}
	}
	var used plan.ColumnSet
	repeats := func(e plan.Expr) bool {
		if _, ok := e.(*plan.Subquery); ok {
			return true // It may use the columns, out of sight.
		}
		col, _ := e.(*plan.Column)
		switch bindings[col].(type) {
		case nil, *plan.Column, *plan.Const:
			return false
		}
		seen := used.Has(col)
		used.Add(col)
		return seen
	}
	merged := &plan.Project{Input: below.Input, Exprs: make([]plan.Assignment, len(n.Exprs))}
	for i, a := range n.Exprs {
		if plan.Contains(a.Expr, repeats) {
			return n
		}
		merged.Exprs[i] = plan.Assignment{Column: a.Column, Expr: o.fold.Fold(bindings.Apply(a.Expr))}
	}
	return merged
}
