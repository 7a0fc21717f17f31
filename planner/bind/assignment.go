package bind

import (
	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// updatedRow returns the values of a row after SET. applies, unless nil, tells the rows that will use them.
func (s *scope) updatedRow(c *change, old *item, set []ast.Assignment, applies plan.Expr) []plan.Expr {
	defer s.enter("UPDATE", allowSubqueries)()
	checkTargetCount(len(set))
	values, replaced := make([]plan.Expr, len(old.fields)), make([]bool, len(old.fields))
	for i, f := range old.fields {
		values[i] = f.expr
	}
	var parts []operand
	for _, a := range set {
		i := ordinalOf(old.table, a.Column)
		col := &old.table.Columns[i]
		if replaced[i] || a.Indexes == nil && values[i] != old.fields[i].expr {
			panic(sqlerr.New(sqlerr.SyntaxError, `multiple assignments to same column "%s"`, col.Name))
		}
		replaced[i] = a.Indexes == nil
		if _, isDefault := a.Value.(*ast.Default); isDefault {
			if a.Indexes != nil {
				panic(errorAt(start(a.Value), sqlerr.FeatureNotSupported, "cannot set an array element to DEFAULT"))
			}
			values[i] = s.columnDefault(col)
			continue
		}
		if col.Identity == catalog.IdentityAlways || col.Generated != "" {
			panic(errGenerated(col, `column "%s" can only be updated to DEFAULT`))
		}
		switch a.Part {
		case 0:
			parts = []operand{s.operand(a.Value)}
		case 1:
			parts = s.assignedParts(c, a, applies)
		}
		values[i], parts = s.assignAt(values[i], a, parts[0], col), parts[1:]
	}
	return values
}

// assignedParts binds the right side of (a, b) = (SELECT ...). It runs once, so that the values are of one row.
func (s *scope) assignedParts(c *change, a ast.Assignment, applies plan.Expr) []operand {
	sub := a.Value.(*ast.Subquery)
	rel := s.nested(sub.Query, sub.Position())
	if len(rel.outputs) != a.Parts {
		panic(errorAt(sub.Position(), sqlerr.SyntaxError, "number of columns does not match number of values"))
	}
	row := s.onlyRow(rel)
	if applies != nil {
		needed := onlyIf(applies, row)
		s.sameFields(needed, row)
		row = needed
	}
	return s.fieldsOf(s.define(&c.sources, anonymous, row), sub)
}

// assignAt returns the value of a column after an assignment to it or to an element of it.
func (s *scope) assignAt(before plan.Expr, a ast.Assignment, value operand, col *catalog.Column) plan.Expr {
	position := a.Column.Position()
	switch {
	case a.Indexes == nil:
		return s.assign(value, col, "expression")
	case col.Type.Is(types.JSONB):
		args := []plan.Expr{before, s.assign(value, col, "expression")}
		for _, i := range a.Indexes {
			args = append(args, s.jsonKey(i, position))
		}
		return s.callBuiltin("$set_member", col.Type, args...)
	case !col.Type.Array:
		panic(errNoSubscripts(col.Type, position))
	case len(a.Indexes) > 1:
		panic(errMultidimensional().At(position))
	case a.Indexes[0].Slice:
		panic(sqlerr.Unsupported("assignment to a slice of an array").At(position))
	}
	element := s.assign(value, &catalog.Column{Name: col.Name, Type: col.Type.Elem()}, "expression")
	return s.callBuiltin("$set_element", col.Type, before, s.index(a.Indexes[0].Upper, 0), element)
}
