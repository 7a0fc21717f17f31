package ddl

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// alterColumn replaces t, which the caller owns, by a version in which change has changed a column.
func (d definer) alterColumn(t *catalog.Table, name string, change func(*catalog.Column) error) error {
	ordinal, err := names.Column(t, name)
	if err != nil {
		return err
	}
	t = t.Clone()
	if err := change(&t.Columns[ordinal]); err != nil {
		return err
	}
	d.Tx.PutTable(t)
	return nil
}

func errDuplicateColumn(t *catalog.Table, name string) error {
	return sqlerr.New(sqlerr.DuplicateColumn, `column "%s" of relation "%s" already exists`, name, t.Name)
}

func errIsIdentity(t *catalog.Table, column string) error {
	return sqlerr.New(sqlerr.SyntaxError, `column "%s" of relation "%s" is an identity column`, column, t.Name)
}

func (d definer) addColumn(t *catalog.Table, action *ast.AddColumn) error {
	if t.Ordinal(action.Column.Name) >= 0 {
		return d.skip(action.IfNotExists, errDuplicateColumn(t, action.Column.Name))
	}
	column, err := d.defineColumn(t, action.Column)
	if err == nil {
		err = checkNewColumn(t, column)
	}
	if err == nil {
		t, err = d.withColumn(t, column)
	}
	if err == nil {
		d.Tx.PutTable(t)
		err = d.addConstraints(t, action.Constraints)
	}
	return err
}

// withColumn returns t with another column, in which each row has the default.
func (d definer) withColumn(t *catalog.Table, column catalog.Column) (*catalog.Table, error) {
	if column.Generated != "" {
		return d.withGenerated(t, column)
	}
	initial := bind.Scalar{Usage: bind.AsDefault, Target: &column}
	bound, err := d.bindScalar(initial, nil)
	if err != nil {
		return nil, err
	}
	if e, _ := onlyExpr(bound); plan.IsVolatile(e) {
		next := t.WithSegments(nil).Clone()
		next.Columns = append(next.Columns, column)
		return d.rewrite(t, next, len(t.Columns), initial)
	}
	values, err := d.Evaluate(bound)
	if err != nil {
		return nil, err
	}
	return t.AddColumn(d.Storage(), column, values[0])
}

// rewrite fills next, which has no rows, with those of t. One of its columns is computed and the others copied.
func (d definer) rewrite(t, next *catalog.Table, computed int, value bind.Scalar) (*catalog.Table, error) {
	list := make([]bind.Scalar, len(next.Columns))
	for i := range list {
		list[i] = bind.Scalar{Expr: &ast.ColumnRef{Parts: []string{next.Columns[i].Name}}, Usage: bind.AsTransform, Target: &next.Columns[i]}
	}
	list[computed] = value
	bound, err := bind.Scalars(list, t, d.BindOptions())
	if err != nil {
		return nil, err
	}
	return d.fill(next, bound.Query)
}

// viewsUsing returns the views that read a column of t.
func (d definer) viewsUsing(t *catalog.Table, column string) []*catalog.Table {
	return slices.DeleteFunc(d.dependents()[t.OID], func(other *catalog.Table) bool {
		return other.View == nil || !slices.ContainsFunc(other.View.Depends, func(on catalog.Dependency) bool {
			return on.Table == t.OID && slices.Contains(on.Columns, column)
		})
	})
}

func (d definer) dropColumn(t *catalog.Table, action *ast.DropColumn) error {
	ordinal, err := names.Column(t, action.Column)
	if err != nil {
		return d.skip(action.IfExists, err)
	}
	what := "column " + action.Column + " of table " + t.Name
	generated, err := d.generatedFrom(t, ordinal)
	if err != nil {
		return err
	}
	for _, name := range generated {
		if err := d.cascadeTo("column "+name+" of table "+t.Name, what, action.Cascade); err != nil {
			return err
		}
		if err := d.dropColumn(t, &ast.DropColumn{Column: name, Cascade: true}); err != nil {
			return err
		}
		t = d.db().TableByOID(t.OID)
	}
	ordinal, views := t.Ordinal(action.Column), d.viewsUsing(t, action.Column)
	for _, view := range views {
		if err := d.cascadeTo(describe(view), what, action.Cascade); err != nil {
			return err
		}
	}
	if err := d.putWithFewerKeys(t.DropColumn(ordinal), what, action.Cascade); err != nil {
		return err
	}
	return d.dropRelations(append(views, d.sequencesOf(t, action.Column)...), action.Cascade)
}

func (d definer) setType(t *catalog.Table, action *ast.SetType) error {
	ordinal, err := names.Column(t, action.Column)
	if err != nil {
		return err
	}
	if err := d.checkRetypable(t, ordinal); err != nil {
		return err
	}
	if views := d.viewsUsing(t, action.Column); len(views) > 0 {
		return sqlerr.New(sqlerr.FeatureNotSupported, "cannot alter type of a column used by a view or rule").
			WithDetail(`%s depends on column "%s"`, describe(views[0]), action.Column)
	}
	next := t.WithSegments(nil).Clone()
	column := &next.Columns[ordinal]
	if column.Type, err = d.columnType(action.Type, action.Collation); err != nil {
		return err
	}
	if err := d.adaptToType(next, column); err != nil {
		return err
	}
	value := bind.Scalar{Expr: action.Using, Usage: bind.AsTransform, Target: column}
	if value.Expr == nil {
		value.Expr = &ast.ColumnRef{Parts: []string{column.Name}}
	}
	if next, err = d.rewrite(t, next, ordinal, value); err != nil {
		return err
	}
	return d.revalidate(next, ordinal)
}

// adaptToType checks that a column's default and indexes suit its new type, and retypes its identity.
func (d definer) adaptToType(t *catalog.Table, column *catalog.Column) error {
	if err := checkStorable(*column); err != nil {
		return err
	}
	for _, index := range t.Indexes {
		if err := checkComparable(t, index); err != nil {
			return err
		}
	}
	if column.Identity == catalog.NoIdentity {
		_, err := d.bindScalar(bind.Scalar{Usage: bind.AsDefault, Target: column}, nil)
		return err
	}
	if err := checkCountable(column.Type, "identity column"); err != nil {
		return err
	}
	return d.editSequences(t, column.Name, func(s *catalog.Sequence) { retype(s, column.Type) })
}

// revalidate checks the rows of t against the constraints that use a column.
func (d definer) revalidate(t *catalog.Table, ordinal int) error {
	for _, check := range t.Checks {
		if !slices.Contains(check.Columns, ordinal) {
			continue
		}
		e, err := postgres.ParseExpr(check.SQL)
		if err != nil {
			return err
		}
		bound, err := d.bindScalar(bind.Scalar{Expr: e, Usage: bind.AsCheck}, t)
		if err == nil {
			err = d.validate(t, check, bound)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d definer) setNotNull(t *catalog.Table, action *ast.SetNotNull) error {
	ordinal, err := names.Column(t, action.Column)
	if err != nil {
		return err
	}
	if action.NotNull {
		if t, err = t.SetNotNull(ordinal); err == nil {
			d.Tx.PutTable(t)
		}
		return err
	}
	if key := t.PrimaryKey(); key != nil && slices.Contains(key.Columns, ordinal) {
		return sqlerr.New(sqlerr.InvalidTableDefinition, `column "%s" is in a primary key`, action.Column)
	}
	if t.Columns[ordinal].Identity != catalog.NoIdentity {
		return errIsIdentity(t, action.Column)
	}
	return d.edit(t, func(next *catalog.Table) { next.Columns[ordinal].NotNull = false })
}

const notIdentity = `column "%s" of relation "%s" is not an identity column`

func (d definer) setIdentity(t *catalog.Table, action *ast.SetIdentity) error {
	return d.alterColumn(t, action.Column, func(c *catalog.Column) error {
		switch {
		case c.Identity == catalog.NoIdentity:
			return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, notIdentity, c.Name, t.Name)
		case action.Always == nil:
		case *action.Always:
			c.Identity = catalog.IdentityAlways
		default:
			c.Identity = catalog.IdentityByDefault
		}
		sequence := d.db().TableByOID(c.Sequence)
		if err := d.own(sequence); err != nil {
			return err
		}
		return d.putSequence(sequence, *sequence.Sequence, action.Sequence)
	})
}

func (d definer) dropIdentity(t *catalog.Table, action *ast.DropIdentity) error {
	var doomed []*catalog.Table
	err := d.alterColumn(t, action.Column, func(c *catalog.Column) error {
		switch {
		case c.Identity != catalog.NoIdentity:
			doomed = append(doomed, d.db().TableByOID(c.Sequence))
			c.Identity, c.Sequence = catalog.NoIdentity, 0
		case action.IfExists:
			d.notef(notIdentity+", skipping", c.Name, t.Name)
		default:
			return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, notIdentity, c.Name, t.Name)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return d.dropRelations(doomed, false)
}
