package ddl

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// renameColumn renames a column of t, which the caller owns, wherever the catalog has its name.
func (d definer) renameColumn(t *catalog.Table, from, to string) (err error) {
	ordinal := t.Ordinal(from)
	switch views := d.viewsUsing(t, from); {
	case ordinal < 0:
		return sqlerr.New(sqlerr.UndefinedColumn, `column "%s" does not exist`, from)
	case t.Ordinal(to) >= 0:
		return errDuplicateColumn(t, to)
	case len(views) > 0:
		return sqlerr.Unsupported("renaming a column that a view uses").WithDetail(`%s depends on column "%s"`, describe(views[0]), from)
	}
	t = t.Clone()
	t.Columns[ordinal].Name = to
	for i, check := range t.Checks {
		if slices.Contains(check.Columns, ordinal) {
			if t.Checks[i].SQL, err = renameInExpr(check.SQL, from, to); err != nil {
				return err
			}
		}
	}
	for i, column := range t.Columns {
		if column.Generated != "" {
			if t.Columns[i].Generated, err = renameInExpr(column.Generated, from, to); err != nil {
				return err
			}
		}
	}
	d.Tx.PutTable(t)
	for _, other := range d.dependents()[t.OID] {
		if len(other.ForeignKeys) > 0 {
			if err := d.edit(other, func(next *catalog.Table) { renameTargets(next, t.OID, from, to) }); err != nil {
				return err
			}
		}
	}
	return d.editSequences(t, from, func(s *catalog.Sequence) { s.OwnerColumn = to })
}

func renameTargets(t *catalog.Table, target uint32, from, to string) {
	for i, k := range t.ForeignKeys {
		if at := slices.Index(k.TargetColumns, from); k.Target == target && at >= 0 {
			t.ForeignKeys[i].TargetColumns = slices.Replace(slices.Clone(k.TargetColumns), at, at+1, to)
		}
	}
}

// renameInExpr renames a column in an expression over one table. Every reference also loses its qualifier, which
// would not survive a renaming of the table.
func renameInExpr(sql, from, to string) (string, error) {
	e, err := postgres.ParseExpr(sql)
	if err != nil {
		return "", err
	}
	refs := columnRefs(nil, reflect.ValueOf(e))
	slices.SortFunc(refs, func(a, b *ast.ColumnRef) int { return cmp.Compare(a.Pos, b.Pos) })
	var out strings.Builder
	done := 0
	for _, ref := range refs {
		start := ref.Position() - postgres.ExprOrigin
		if start < done {
			continue // the parser has used one reference twice
		}
		name := ref.Parts[len(ref.Parts)-1]
		if name == from {
			name = to
		}
		out.WriteString(sql[done:start] + ast.QuoteIdent(name))
		rest := sql[start:]
		for range ref.Parts {
			_, rest, _ = names.Cut(strings.TrimPrefix(rest, "."), " .,:;()[]+-*/<>=~!@#%^&|`?\t\r\n")
		}
		done = len(sql) - len(rest)
	}
	return out.String() + sql[done:], nil
}

// columnRefs appends the column references in a part of a syntax tree.
func columnRefs(refs []*ast.ColumnRef, v reflect.Value) []*ast.ColumnRef {
	switch v.Kind() {
	case reflect.Interface, reflect.Pointer:
		if ref, ok := reflect.TypeAssert[*ast.ColumnRef](v); ok {
			return append(refs, ref)
		}
		return columnRefs(refs, v.Elem())
	case reflect.Struct:
		for _, field := range v.Fields() {
			refs = columnRefs(refs, field)
		}
	case reflect.Slice:
		for i := range v.Len() {
			refs = columnRefs(refs, v.Index(i))
		}
	}
	return refs
}
