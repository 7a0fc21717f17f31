package ddl

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// checkGenerated makes sure that each generated column of t depends on nothing but the ordinary columns of its row.
func (d definer) checkGenerated(t *catalog.Table) error {
	for i := range t.Columns {
		column := &t.Columns[i]
		if column.Generated == "" {
			continue
		}
		bound, err := d.bindScalar(bind.Scalar{Usage: bind.AsGenerated, Target: column}, t)
		if err != nil {
			return err
		}
		for _, ordinal := range usedColumns(bound) {
			if used := t.Columns[ordinal]; used.Generated != "" {
				return sqlerr.New(sqlerr.InvalidObjectDefinition, `cannot use generated column "%s" in column generation expression`, used.Name)
			}
		}
		if e, _ := onlyExpr(bound); plan.Contains(e, isMutable) {
			return sqlerr.New(sqlerr.InvalidObjectDefinition, "generation expression is not immutable")
		}
	}
	return nil
}

func isMutable(e plan.Expr) bool {
	call, ok := e.(*plan.Call)
	return ok && call.Func.Volatility != functions.Immutable
}

// generatedFrom returns the names of the generated columns that use a column.
func (d definer) generatedFrom(t *catalog.Table, ordinal int) (names []string, err error) {
	for i := range t.Columns {
		if column := &t.Columns[i]; column.Generated != "" {
			bound, err := d.bindScalar(bind.Scalar{Usage: bind.AsGenerated, Target: column}, t)
			if err != nil {
				return nil, err
			}
			if slices.Contains(usedColumns(bound), ordinal) {
				names = append(names, column.Name)
			}
		}
	}
	return names, nil
}

// withGenerated returns t with another column, which is generated.
func (d definer) withGenerated(t *catalog.Table, column catalog.Column) (*catalog.Table, error) {
	next := t.WithSegments(nil).Clone()
	next.Columns = append(next.Columns, column)
	if err := d.checkGenerated(next); err != nil {
		return nil, err
	}
	return d.rewrite(t, next, len(t.Columns), bind.Scalar{Usage: bind.AsGenerated, Target: &column})
}

// checkRetypable refuses a new type for a column that is generated, or that one is generated from.
func (d definer) checkRetypable(t *catalog.Table, ordinal int) error {
	users, err := d.generatedFrom(t, ordinal)
	if err == nil && (users != nil || t.Columns[ordinal].Generated != "") {
		return sqlerr.Unsupported("altering the type of a generated column, or of a column that one uses,")
	}
	return err
}

func errIsGenerated(t *catalog.Table, column string) error {
	return sqlerr.New(sqlerr.SyntaxError, `column "%s" of relation "%s" is a generated column`, column, t.Name)
}
