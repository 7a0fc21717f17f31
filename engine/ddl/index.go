package ddl

import (
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const maxKeyColumns = 32

// addIndex returns t with another index, to which it gives an OID, and a name if it has none.
func (d definer) addIndex(t *catalog.Table, index catalog.Index) (*catalog.Table, error) {
	if err := checkIndex(t, index); err != nil {
		return nil, err
	}
	// t may have indexes that its version in the database has not.
	taken := func(name string) bool {
		return d.db().Schema(t.Schema).Taken(name) || slices.ContainsFunc(t.Indexes, func(i catalog.Index) bool { return i.Name == name })
	}
	switch columns := columnNames(t, index.Columns); {
	case index.Name != "":
	case index.Primary:
		index.Name = chooseName(t.Name, nil, "pkey", taken)
	case index.Constraint:
		index.Name = chooseName(t.Name, columns, "key", taken)
	default:
		index.Name = chooseName(t.Name, columns, "idx", taken)
	}
	if err := d.claim(t.Schema, index.Name); err != nil {
		return nil, err
	}
	if index.Constraint && findConstraint(t, index.Name) != nil {
		return nil, errDuplicateConstraint(t, index.Name)
	}
	index.OID = d.Tx.NewOID()
	return t.AddIndex(d.Context(), d.Storage(), index)
}

func checkIndex(t *catalog.Table, index catalog.Index) error {
	if index.Primary && t.PrimaryKey() != nil {
		return sqlerr.New(sqlerr.InvalidTableDefinition, `multiple primary keys for table "%s" are not allowed`, t.Name)
	}
	if len(index.Columns) > maxKeyColumns {
		return sqlerr.New(sqlerr.TooManyColumns, "cannot use more than %d columns in an index", maxKeyColumns)
	}
	return checkComparable(t, index)
}

func checkComparable(t *catalog.Table, index catalog.Index) error {
	for _, ordinal := range index.Columns {
		if ordinal >= 0 && !t.Columns[ordinal].Type.Comparable() {
			return sqlerr.New(sqlerr.UndefinedObject, "data type %s has no default operator class", t.Columns[ordinal].Type)
		}
	}
	return nil
}

func (d definer) createIndex(stmt *ast.CreateIndex) error {
	t, err := d.relation(stmt.Table, catalog.KindTable, catalog.KindMaterializedView)
	if err != nil {
		return err
	}
	if err := d.own(t); err != nil {
		return err
	}
	index, err := d.defineIndex(t, stmt)
	if err != nil {
		return err
	}
	if t, err = d.addIndex(t, index); err != nil {
		return d.skip(stmt.IfNotExists && sqlerr.From(err).Code == sqlerr.DuplicateTable, err)
	}
	if !index.Unique {
		d.notef(`index "%s" is recorded but not needed`, t.Indexes[len(t.Indexes)-1].Name)
	}
	d.Tx.PutTable(t)
	return d.storageOptions(stmt.Options)
}

func (d definer) defineIndex(t *catalog.Table, stmt *ast.CreateIndex) (catalog.Index, error) {
	index := catalog.Index{Name: stmt.Name, Unique: stmt.Unique, NullsNotDistinct: stmt.NullsNotDistinct}
	if !slices.Contains([]string{"btree", "hash", "brin", "gin", "gist", "spgist"}, stmt.Method) {
		return index, sqlerr.New(sqlerr.UndefinedObject, `access method "%s" does not exist`, stmt.Method)
	}
	plain := stmt.Method == "btree" && stmt.Where == nil && len(stmt.Include) == 0
	for _, key := range stmt.Keys {
		ordinal := t.Ordinal(key.Column)
		if key.Expr != nil {
			if _, err := d.bindScalar(bind.Scalar{Expr: key.Expr.Expr, Usage: bind.AsIndexKey}, t); err != nil {
				return index, err
			}
		} else if ordinal < 0 {
			return index, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" does not exist`, key.Column)
		}
		index.Columns = append(index.Columns, ordinal)
		plain = plain && ordinal >= 0 && !key.Desc && key.Nulls == ast.NullsDefault
	}
	for _, column := range stmt.Include {
		if _, err := names.Column(t, column); err != nil {
			return index, err
		}
	}
	if stmt.Unique && (stmt.Method != "btree" || stmt.Where != nil || slices.Contains(index.Columns, -1)) {
		return index, sqlerr.Unsupported("a unique index with an expression, a WHERE clause or another method than btree")
	}
	if !plain {
		index.Definition = indexDefinition(stmt)
	}
	if stmt.Where == nil {
		return index, nil
	}
	_, err := d.bindScalar(bind.Scalar{Expr: stmt.Where.Expr, Usage: bind.AsCheck}, t)
	return index, err
}

// indexDefinition returns what follows the table's name in the statement.
func indexDefinition(stmt *ast.CreateIndex) string {
	var keys, included []string
	for _, key := range stmt.Keys {
		s := ast.QuoteIdent(key.Column)
		if key.Expr != nil {
			s = "(" + key.Expr.SQL + ")"
		}
		if key.Desc {
			s += " DESC"
		}
		keys = append(keys, s+[...]string{"", " NULLS FIRST", " NULLS LAST"}[key.Nulls])
	}
	definition := "USING " + stmt.Method + " (" + strings.Join(keys, ", ") + ")"
	for _, column := range stmt.Include {
		included = append(included, ast.QuoteIdent(column))
	}
	if included != nil {
		definition += " INCLUDE (" + strings.Join(included, ", ") + ")"
	}
	if stmt.NullsNotDistinct {
		definition += " NULLS NOT DISTINCT"
	}
	if stmt.Where != nil {
		definition += " WHERE (" + stmt.Where.SQL + ")"
	}
	return definition
}

// index finds an index that has to exist, and owns its table.
func (d definer) index(name ast.Name) (t *catalog.Table, place int, err error) {
	if t, place, err = d.Scope().Index(name); err != nil {
		return nil, 0, err
	}
	if t != nil {
		return t, place, d.own(t)
	}
	if other, _ := d.Scope().Table(name); other != nil {
		return nil, 0, errWrongKind(other.Name, "index")
	}
	if err := d.Scope().CheckSchema(name); err != nil {
		return nil, 0, err
	}
	return nil, 0, sqlerr.New(sqlerr.UndefinedObject, `index "%s" does not exist`, name.Name)
}

func (d definer) dropIndex(name ast.Name, cascade bool) error {
	t, place, err := d.index(name)
	if err != nil {
		return err
	}
	if t.Indexes[place].Constraint {
		return sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot drop index %[1]s because constraint %[1]s on table %s requires it", name.Name, t.Name).
			WithHint("Drop the constraint instead.")
	}
	t = t.Clone()
	t.Indexes = slices.Delete(t.Indexes, place, place+1)
	return d.putWithFewerKeys(t, "index "+name.Name, cascade)
}

func (d definer) renameIndex(name ast.Name, to string) error {
	t, place, err := d.index(name)
	if err == nil {
		err = d.claim(t.Schema, to)
	}
	if err != nil {
		return err
	}
	return d.edit(t, func(next *catalog.Table) { next.Indexes[place].Name = to })
}
