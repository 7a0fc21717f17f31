package ddl

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// bindView binds a query and returns it also as the definition of a view.
func (d definer) bindView(q *ast.Query, sql string) (*bind.Bound, *catalog.View, error) {
	options, recorder := d.BindOptions(), d.Scope().Record()
	options.Resolver = recorder
	bound, err := bind.Statement(q, options)
	if err != nil {
		return nil, nil, err
	}
	if sql != "" { // CREATE TABLE AS keeps none
		sql = d.freezeQuery(sql)
	}
	return bound, &catalog.View{SQL: sql, Names: recorder.Names, Depends: bound.Depends}, nil
}

func (d definer) readsTemporary(view *catalog.View) bool {
	return slices.ContainsFunc(view.Depends, func(on catalog.Dependency) bool {
		t := d.db().TableByOID(on.Table)
		return t != nil && t.Temporary
	})
}

func (d definer) dependOnAll(view *catalog.View) error {
	for _, on := range view.Depends {
		if err := d.depend(on.Table); err != nil {
			return err
		}
	}
	return nil
}

func (d definer) createView(stmt *ast.CreateView) error {
	bound, view, err := d.bindView(stmt.Query, stmt.QuerySQL)
	if err != nil {
		return err
	}
	if len(bound.Params) > 0 {
		return sqlerr.Unsupported("a view with parameters")
	}
	if err := d.dependOnAll(view); err != nil {
		return err
	}
	shape := &catalog.Table{}
	if err := defineOutput(shape, bound.Query, stmt.Columns); err != nil {
		return err
	}
	persistence := ast.Permanent
	if stmt.Temporary || d.readsTemporary(view) {
		if persistence = ast.Temporary; !stmt.Temporary {
			d.notef(`view "%s" will be a temporary view`, stmt.Name.Name)
		}
	}
	schema, err := d.home(stmt.Name, persistence == ast.Temporary)
	if err != nil {
		return err
	}
	if old := d.db().Table(schema, stmt.Name.Name); old != nil && stmt.OrReplace {
		return d.replaceView(old, view, shape.Columns)
	}
	t, err := d.newRelation(catalog.KindView, stmt.Name, persistence)
	if err != nil {
		return err
	}
	t.Columns, t.View = shape.Columns, view
	d.Tx.PutTable(t)
	return nil
}

// replaceView lets a view gain columns at its end, which changes nothing for the views that read it.
func (d definer) replaceView(old *catalog.Table, view *catalog.View, columns []catalog.Column) error {
	if old.Kind != catalog.KindView {
		return errWrongKind(old.Name, "view")
	}
	if len(columns) < len(old.Columns) {
		return sqlerr.New(sqlerr.InvalidTableDefinition, "cannot drop columns from view")
	}
	for i, c := range old.Columns {
		if c.Name != columns[i].Name {
			return sqlerr.New(sqlerr.InvalidTableDefinition, `cannot change name of view column "%s" to "%s"`, c.Name, columns[i].Name)
		}
		if c.Type != columns[i].Type {
			return sqlerr.New(sqlerr.InvalidTableDefinition, `cannot change data type of view column "%s" from %s to %s`, c.Name, c.Type, columns[i].Type)
		}
		columns[i] = c
	}
	return d.edit(old, func(t *catalog.Table) { t.Columns, t.View = columns, view })
}

// asView resolves every name to one materialized view, disguised as a plain view so that its query is read.
type asView struct {
	*names.Scope
	view *catalog.Table
}

func (r asView) Table(ast.Name) (*catalog.Table, error) {
	plain := r.view.WithSegments(nil)
	plain.Kind = catalog.KindView
	return plain, nil
}

func (d definer) refresh(stmt *ast.Refresh) error {
	t, err := d.relation(stmt.Name, catalog.KindMaterializedView)
	if err != nil {
		return err
	}
	if stmt.Concurrently && stmt.NoData {
		return sqlerr.New(sqlerr.SyntaxError, "CONCURRENTLY and WITH NO DATA options cannot be used together")
	}
	if err := d.own(t); err != nil {
		return err
	}
	t = t.WithSegments(nil)
	view := *t.View
	view.Unpopulated, t.View = stmt.NoData, &view
	if stmt.NoData {
		d.Tx.PutTable(t)
		return nil
	}
	options := d.BindOptions()
	options.Resolver = asView{Scope: d.Scope(), view: t}
	all := &ast.Select{Targets: []ast.Target{{Expr: &ast.Star{}}}, From: []ast.TableExpr{&ast.Table{Name: stmt.Name}}}
	bound, err := bind.Statement(&ast.Query{Body: all}, options)
	if err == nil {
		_, err = d.fill(t, bound.Query)
	}
	return err
}
