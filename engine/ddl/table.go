package ddl

import (
	"cmp"
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const maxColumns = 1600

// newTable is newRelation with what CREATE TABLE and CREATE TABLE AS have in common. It returns nil, and no
// error, if IF NOT EXISTS applies.
func (d definer) newTable(kind catalog.Kind, def ast.NewTable) (*catalog.Table, error) {
	t, err := d.newRelation(kind, def.Name, def.Persistence)
	if err != nil {
		return nil, d.skip(def.IfNotExists && sqlerr.From(err).Code == sqlerr.DuplicateTable, err)
	}
	if def.OnCommit != ast.OnCommitUnspecified && !t.Temporary {
		return nil, sqlerr.New(sqlerr.InvalidTableDefinition, "ON COMMIT can only be used on temporary tables")
	}
	t.EmptyOnCommit, t.DropOnCommit = def.OnCommit == ast.OnCommitDeleteRows, def.OnCommit == ast.OnCommitDrop
	return t, d.storageOptions(def.Options)
}

func (d definer) createTable(stmt *ast.CreateTable) error {
	t, err := d.newTable(catalog.KindTable, stmt.NewTable)
	if t == nil || err != nil {
		return err
	}
	d.Tx.PutTable(t.Clone()) // so that no sequence or index takes its name
	likes := stmt.Like
	for i := 0; i <= len(stmt.Columns); i++ {
		for ; len(likes) > 0 && likes[0].Before == i; likes = likes[1:] {
			if t, err = d.copyLike(t, likes[0]); err != nil {
				return err
			}
		}
		if i < len(stmt.Columns) {
			column, err := d.defineColumn(t, stmt.Columns[i])
			if err == nil {
				err = appendColumn(t, column)
			}
			if err != nil {
				return err
			}
		}
	}
	d.Tx.PutTable(t)
	if err = d.checkGenerated(t); err == nil {
		err = d.addConstraints(t, stmt.Constraints)
	}
	for i := 0; i < len(stmt.Then) && err == nil; i++ {
		err = Run(d.Runner, stmt.Then[i], "CREATE TABLE")
	}
	return err
}

// appendColumn adds a column to a relation that has no rows and is not yet shared.
func appendColumn(t *catalog.Table, column catalog.Column) error {
	if t.Ordinal(column.Name) >= 0 {
		return sqlerr.New(sqlerr.DuplicateColumn, `column "%s" specified more than once`, column.Name)
	}
	err := checkNewColumn(t, column)
	t.Columns = append(t.Columns, column)
	return err
}

func checkNewColumn(t *catalog.Table, column catalog.Column) error {
	if len(t.Columns) == maxColumns {
		return sqlerr.New(sqlerr.TooManyColumns, "tables can have at most %d columns", maxColumns)
	}
	return checkStorable(column)
}

func checkStorable(column catalog.Column) error {
	if k := column.Type.Kind; k == types.Unknown || k == types.Record || k >= types.Void {
		return sqlerr.New(sqlerr.InvalidTableDefinition, `column "%s" has pseudo-type %s`, column.Name, column.Type)
	}
	return nil
}

// serialType returns the integer type that a name such as bigserial stands for.
func serialType(name ast.TypeName) (types.Type, bool) {
	kind, ok := map[string]types.Kind{
		"smallserial": types.Int2, "serial2": types.Int2, "serial": types.Int4, "serial4": types.Int4, "bigserial": types.Int8, "serial8": types.Int8,
	}[name.Name.Name]
	return types.Of(kind), ok && name.Schema == ""
}

// defineColumn makes a column for t, and the sequence behind it.
func (d definer) defineColumn(t *catalog.Table, def *ast.ColumnDef) (column catalog.Column, err error) {
	column = catalog.Column{Name: def.Name, NotNull: def.NotNull}
	integer, serial := serialType(def.Type)
	switch {
	case serial && def.Type.Array:
		return column, sqlerr.Unsupported("an array of serial").At(def.Type.Position())
	case def.Default != nil && (serial || def.Identity != nil), serial && (def.Identity != nil || def.Generated != nil):
		return column, sqlerr.New(sqlerr.SyntaxError, `multiple default values specified for column "%s" of table "%s"`, def.Name, t.Name)
	case serial:
		column.Type, column.NotNull = integer, true
		column.Sequence, err = d.ownedSequence(t, column, ast.SequenceOptions{})
		return column, err
	}
	if column.Type, err = d.columnType(def.Type, def.Collation); err != nil {
		return column, err
	}
	if def.Generated != nil {
		column.Generated, err = renameInExpr(def.Generated.SQL, "", "")
		return column, err
	}
	if def.Identity != nil {
		column.NotNull = true
		return column, d.makeIdentity(t, &column, *def.Identity)
	}
	return column, d.setDefault(&column, def.Default)
}

func (d definer) columnType(name ast.TypeName, collation *ast.Name) (types.Type, error) {
	t, err := bind.Type(name)
	if err != nil || collation == nil {
		return t, err
	}
	// All collations that the binder accepts order text alike, so none needs recording.
	return t, bind.Collation(*collation)
}

// bindScalar binds one expression that the catalog is to keep. No parameter may stand in it.
func (d definer) bindScalar(scalar bind.Scalar, over *catalog.Table) (*bind.Bound, error) {
	options := d.BindOptions()
	options.Params = nil
	return bind.Scalars([]bind.Scalar{scalar}, over, options)
}

// onlyExpr returns the expression that bindScalar has bound, and the columns that it was bound over.
func onlyExpr(bound *bind.Bound) (plan.Expr, []*plan.Column) {
	project := bound.Query.Root.(*plan.Project)
	return project.Exprs[0].Expr, project.Input.Columns()
}

// setDefault gives a column that is no identity column a default or, with nil, none.
func (d definer) setDefault(column *catalog.Column, value *ast.StoredExpr) error {
	column.Default, column.Sequence = "", 0
	if value == nil {
		return nil
	}
	scalar := bind.Scalar{Expr: value.Expr, Usage: bind.AsDefault, Target: column}
	if _, err := d.bindScalar(scalar, nil); err != nil {
		return err
	}
	if name, ok := drawnFrom(value.Expr); ok {
		return d.drawFrom(column, name)
	}
	column.Default = d.freezeScalar(value.SQL, scalar, nil)
	return nil
}

// copyLike adds to a new table the columns of another, with what INCLUDING asks for.
func (d definer) copyLike(t *catalog.Table, like ast.Like) (*catalog.Table, error) {
	source, err := d.relation(like.Table, catalog.KindTable, catalog.KindView, catalog.KindMaterializedView)
	if err != nil {
		return nil, err
	}
	offset := len(t.Columns)
	for _, original := range source.Columns {
		column, err := d.columnLike(t, original, like)
		if err == nil {
			err = appendColumn(t, column)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, check := range source.Checks {
		if like.Constraints {
			t.Checks = append(t.Checks, catalog.Check{OID: d.Tx.NewOID(), Name: check.Name, SQL: check.SQL, Columns: shifted(check.Columns, offset)})
		}
	}
	for _, index := range source.Indexes {
		if like.Indexes {
			index.Name, index.Comment, index.Columns = "", "", shifted(index.Columns, offset)
			if t, err = d.addIndex(t, index); err != nil {
				return nil, err
			}
		}
	}
	return t.Clone(), nil
}

func (d definer) columnLike(t *catalog.Table, original catalog.Column, like ast.Like) (catalog.Column, error) {
	column := catalog.Column{Name: original.Name, Type: original.Type, NotNull: original.NotNull}
	if like.Generated {
		column.Generated = original.Generated
	}
	if like.Comments {
		column.Comment = original.Comment
	}
	switch isIdentity := original.Identity != catalog.NoIdentity; {
	case isIdentity && like.Identity:
		s := d.db().TableByOID(original.Sequence).Sequence
		return column, d.makeIdentity(t, &column, ast.Identity{
			Always:   original.Identity == catalog.IdentityAlways,
			Sequence: ast.SequenceOptions{Increment: &s.Increment, Min: &s.Min, Max: &s.Max, Start: &s.Start, Cache: &s.Cache, Cycle: &s.Cycle},
		})
	case !isIdentity && like.Defaults:
		column.Default, column.Sequence = original.Default, original.Sequence
		if column.Sequence != 0 {
			return column, d.depend(column.Sequence)
		}
	}
	return column, nil
}

func shifted(ordinals []int, by int) []int {
	ordinals = slices.Clone(ordinals)
	for i, ordinal := range ordinals {
		if ordinal >= 0 {
			ordinals[i] += by
		}
	}
	return ordinals
}

// CreateTableAs runs CREATE TABLE AS or CREATE MATERIALIZED VIEW. It returns the table, if the query was run.
func CreateTableAs(r *query.Runner, stmt *ast.CreateTableAs) (*catalog.Table, error) {
	d, kind := definer{r}, catalog.KindTable
	bound, view, err := d.bindView(stmt.Query, stmt.QuerySQL)
	if err != nil {
		return nil, err
	}
	if stmt.Materialized {
		kind = catalog.KindMaterializedView
	}
	t, err := d.newTable(kind, stmt.NewTable)
	if t == nil || err != nil {
		return nil, err
	}
	if err := defineOutput(t, bound.Query, stmt.Columns); err != nil {
		return nil, err
	}
	if stmt.Materialized {
		if d.readsTemporary(view) || len(bound.Params) > 0 {
			return nil, sqlerr.Unsupported("a materialized view with temporary tables or parameters")
		}
		view.Unpopulated, t.View = stmt.NoData, view
		if err := d.dependOnAll(view); err != nil {
			return nil, err
		}
	}
	if stmt.NoData {
		d.Tx.PutTable(t)
		return nil, nil
	}
	return d.fill(t, bound.Query)
}

// defineOutput gives a new relation the columns of a query, the first of them under other names.
func defineOutput(t *catalog.Table, q *plan.Query, names []string) error {
	if len(names) > len(q.Output) {
		return sqlerr.New(sqlerr.SyntaxError, "too many column names were specified")
	}
	names = append(slices.Clone(names), make([]string, len(q.Output)-len(names))...)
	for i, out := range q.Output {
		if err := appendColumn(t, catalog.Column{Name: cmp.Or(names[i], out.Name), Type: out.Column.T}); err != nil {
			return err
		}
	}
	return nil
}

// fill puts in the database a version of t, which has no rows, with those of a query.
func (d definer) fill(t *catalog.Table, q *plan.Query) (*catalog.Table, error) {
	w := t.NewWriter(d.Storage())
	defer w.Close()
	if err := d.Run(q, w.Append); err != nil {
		return nil, err
	}
	t, err := w.Finish(d.Context())
	if err == nil {
		d.Tx.PutTable(t)
	}
	return t, err
}
