package bind

import (
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func hasSubquery(e plan.Expr) bool {
	return plan.Contains(e, func(x plan.Expr) bool {
		_, ok := x.(*plan.Subquery)
		return ok
	})
}

// nested binds a query inside an expression.
func (s *scope) nested(q *ast.Query, position int) relation {
	if s.clause.allows&allowSubqueries == 0 {
		panic(errorAt(position, sqlerr.FeatureNotSupported, "cannot use subquery in %s", s.clause.name))
	}
	inner := s.child()
	inner.barrier = "a subquery"
	return inner.queryHere(q)
}

func (s *scope) subqueryValue(e *ast.Subquery) plan.Expr {
	rel := s.nested(e.Query, e.Position())
	if e.Kind == ast.ExistsSubquery {
		return &plan.Subquery{Kind: plan.Exists, Root: rel.root}
	}
	if len(rel.outputs) != 1 {
		panic(errorAt(e.Position(), sqlerr.SyntaxError, "subquery must return only one column"))
	}
	if e.Kind == ast.ArraySubquery {
		return s.arrayOfRows(rel)
	}
	s.subqueryNames[e] = rel.outputs[0].name
	return s.scalarSubquery(rel.root, rel.outputs[0].column)
}

func (s *scope) scalarSubquery(root plan.Node, value *plan.Column) plan.Expr {
	sub := &plan.Subquery{Kind: plan.Scalar, Root: root, Value: value}
	s.sameFields(sub, value)
	return sub
}

// arrayOfRows binds ARRAY(subquery).
func (s *scope) arrayOfRows(rel relation) plan.Expr {
	elem := rel.outputs[0].column
	t := arrayType(elem.T)
	result := s.newColumn("array", t)
	call := plan.AggregateCall{Column: result, Func: s.builtin("array_agg"), Args: []plan.Expr{elem}, OrderBy: rel.order}
	sub := s.scalarSubquery(&plan.Aggregate{Input: rel.root, Calls: []plan.AggregateCall{call}}, result)
	return &plan.Coalesce{Args: []plan.Expr{sub, emptyArray(t)}, T: t}
}

func checkColumnCount(rel relation, want, position int) {
	switch {
	case len(rel.outputs) > want:
		panic(errorAt(position, sqlerr.SyntaxError, "subquery has too many columns"))
	case len(rel.outputs) < want:
		panic(errorAt(position, sqlerr.SyntaxError, "subquery has too few columns"))
	}
}

// onlyRow returns the row of a subquery as a record, which is NULL if there is none.
func (s *scope) onlyRow(rel relation) plan.Expr {
	fields := make([]field, len(rel.outputs))
	for i, o := range rel.outputs {
		fields[i] = field{o.name, o.column}
	}
	var packed []plan.Assignment
	row := s.define(&packed, anonymous, s.newRow(fields))
	return s.scalarSubquery(extend(rel.root, packed), row)
}

// fieldsOf takes apart a column of records whose fields are known.
func (b *binder) fieldsOf(row *plan.Column, src ast.Expr) []operand {
	rec := b.records[row]
	fields := make([]operand, len(rec.fields))
	for i := range fields {
		fields[i] = operand{b.fieldOf(row, rec, i), src}
	}
	return fields
}

// compareWithOnlyRow binds (a, b) op (SELECT ...). The subquery runs once, and ANY of its one row is the comparison.
func (s *scope) compareWithOnlyRow(op plan.CompareOp, left []operand, e *ast.Subquery, position int) plan.Expr {
	rel := s.nested(e.Query, e.Position())
	checkColumnCount(rel, len(left), e.Position())
	var packed, unpacked []plan.Assignment
	right := s.fieldsOf(s.define(&packed, anonymous, s.onlyRow(rel)), e)
	for i, o := range right {
		right[i].expr = s.define(&unpacked, anonymous, o.expr)
	}
	root := &plan.Project{Input: extend(oneRow(), packed), Exprs: unpacked}
	return quantify(root, s.compareRows(op, left, right, position), false)
}

func (s *scope) quantified(e *ast.Quantified) plan.Expr {
	position := e.Position()
	checkOperatorSchema(e.Schema, e.Op, position)
	if e.Query == nil {
		return s.quantifiedArray(e)
	}
	rel := s.nested(e.Query, position)
	var left, right []operand
	if row, ok := e.Left.(*ast.Row); ok {
		left = s.expandList(row.Fields)
	} else {
		left = []operand{s.operand(e.Left)}
	}
	checkColumnCount(rel, len(left), position)
	for _, o := range rel.outputs {
		right = append(right, o.operand())
	}
	var test plan.Expr
	if op, ok := comparisonOp(e.Op); ok {
		test = s.compareRows(op, left, right, position)
	} else if len(left) == 1 {
		if test = s.binary(e.Op, left[0], right[0], position); !test.Type().Is(types.Bool) {
			panic(errorAt(position, sqlerr.DatatypeMismatch,
				"row comparison operator must yield type boolean, not type %s", test.Type()))
		}
	} else {
		panic(errorAt(position, sqlerr.FeatureNotSupported,
			"could not determine interpretation of row comparison operator %s", e.Op))
	}
	return quantify(rel.root, test, e.All)
}

// quantify applies a test to any or to all of the rows of root.
func quantify(root plan.Node, test plan.Expr, all bool) plan.Expr {
	if all {
		test = negate(test)
	}
	return negateIf(all, &plan.Subquery{Kind: plan.Any, Root: root, Value: test})
}

func negate(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Compare:
		return &plan.Compare{Op: e.Op.Negate(), Left: e.Left, Right: e.Right}
	case *plan.Or:
		return &plan.And{Args: plan.MapOperands(e, negate).(*plan.Or).Args}
	}
	return &plan.Not{Arg: e}
}
