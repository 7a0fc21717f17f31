package system

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/text"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/types"
)

func qualify(schema, name string) string {
	return ast.QuoteIdent(schema) + "." + ast.QuoteIdent(name)
}

// visible reports whether the bare name of a relation or an index leads to the one in that schema.
func (v view) visible(schema, name string) bool {
	path := v.Path(true)
	i := slices.IndexFunc(path, func(s string) bool { return v.schema(s).Taken(name) })
	return i >= 0 && path[i] == schema
}

// spell returns the shortest name of a relation or an index.
func (v view) spell(schema, name string) string {
	if v.visible(schema, name) {
		return ast.QuoteIdent(name)
	}
	return qualify(choose(schema == v.TempSchema, names.Temporary, schema), name)
}

// defaultOf returns the text of a column's default, or "".
func (v view) defaultOf(c catalog.Column) string {
	if c.Default != "" || c.Sequence == 0 || c.Identity != catalog.NoIdentity {
		return c.Default + c.Generated
	}
	s := v.Database.TableByOID(c.Sequence)
	return "nextval(" + text.QuoteLiteral(v.spell(s.Schema, s.Name)) + "::regclass)"
}

// viewDefinition returns the query of a view as it was written, with a schema before each name that needs one on
// the present search path. The views of the system have none.
func (v view) viewDefinition(t *catalog.Table) any {
	if t == nil || t.View == nil {
		return nil
	}
	sql, q := t.View.SQL, qualifier{Resolver: v.Within(t), view: v, schemas: map[int]string{}}
	// A view that no longer binds still has a text to show.
	_, _ = bind.Statement(must(postgres.Parse(sql))[0], bind.Options{Resolver: q, Functions: v.Catalog.functions, Style: v.style()})
	for _, at := range slices.Backward(slices.Sorted(maps.Keys(q.schemas))) {
		sql = sql[:at] + ast.QuoteIdent(q.schemas[at]) + "." + sql[at:]
	}
	return " " + sql + ";"
}

func (v view) style() *types.Style {
	style := v.Settings.Values().Style
	style.Names = v
	return &style
}

// qualifier notes the offsets of the names in a view that no longer lead to their relations by themselves.
type qualifier struct {
	bind.Resolver
	view    view
	schemas map[int]string
}

func (q qualifier) Table(name ast.Name) (*catalog.Table, error) {
	t, err := q.Resolver.Table(name)
	if t != nil && name.Schema == "" && !q.view.visible(t.Schema, t.Name) {
		q.schemas[name.Position()-1] = t.Schema
	}
	return t, err
}

func columnList(t *catalog.Table, ordinals []int) string {
	list := make([]string, len(ordinals))
	for i, ordinal := range ordinals {
		list[i] = ast.QuoteIdent(t.Columns[ordinal].Name)
	}
	return "(" + strings.Join(list, ", ") + ")"
}

const nullsNotDistinct = " NULLS NOT DISTINCT"

func indexDefinition(t *catalog.Table, index *catalog.Index, table string) string {
	head := "CREATE " + choose(index.Unique, "UNIQUE ", "") + "INDEX " + ast.QuoteIdent(index.Name) + " ON " + table + " "
	if index.Definition != "" {
		return head + index.Definition
	}
	return head + "USING btree " + columnList(t, index.Columns) + choose(index.NullsNotDistinct, nullsNotDistinct, "")
}

// indexParts is an index's definition taken apart.
type indexParts struct {
	method, predicate string
	keys              []indexKey
}

type indexKey struct {
	text string
	// options is as in pg_index.indoption: 1 for descending, plus 2 for NULLs first.
	options int
}

func partsOf(t *catalog.Table, index *catalog.Index) indexParts {
	written := &ast.CreateIndex{Keys: make([]ast.IndexKey, len(index.Columns))}
	if index.Definition != "" {
		written = must(postgres.Parse("CREATE INDEX ON t " + index.Definition))[0].(*ast.CreateIndex)
	}
	parts := indexParts{method: cmp.Or(written.Method, "btree")}
	if written.Where != nil {
		parts.predicate = written.Where.SQL
	}
	for i, key := range written.Keys {
		nullsFirst := key.Nulls == ast.NullsFirst || key.Desc && key.Nulls != ast.NullsLast
		k := indexKey{options: choose(key.Desc, 1, 0) + choose(nullsFirst, 2, 0)}
		if key.Expr != nil {
			k.text = key.Expr.SQL
		} else {
			k.text = ast.QuoteIdent(t.Columns[index.Columns[i]].Name)
		}
		parts.keys = append(parts.keys, k)
	}
	return parts
}

func (v view) constraintDefinition(t *catalog.Table, c constraint, pretty bool) string {
	switch {
	case c.index != nil:
		return c.kind + choose(c.index.NullsNotDistinct, nullsNotDistinct, "") + " " + columnList(t, c.columns)
	case c.check != nil:
		return "CHECK (" + choose(pretty, c.check.SQL, "("+c.check.SQL+")") + ")" + choose(c.check.NotValid, " NOT VALID", "")
	}
	k, target := c.foreign, v.referenceOf(c.foreign)
	return "FOREIGN KEY " + columnList(t, c.columns) +
		" REFERENCES " + v.spell(target.table.Schema, target.table.Name) + columnList(target.table, target.columns) +
		choose(k.MatchFull, " MATCH FULL", "") +
		choose(k.OnUpdate != "", " ON UPDATE "+k.OnUpdate, "") + choose(k.OnDelete != "", " ON DELETE "+k.OnDelete, "") +
		choose(k.Deferrable, " DEFERRABLE", "") + choose(k.InitiallyDeferred, " INITIALLY DEFERRED", "")
}

func argumentList(f *functions.Function, separator string, named bool) string {
	list := make([]string, len(f.Args))
	for i, t := range f.Args {
		if list[i] = t.String(); named && i < len(f.ArgNames) {
			list[i] = ast.QuoteIdent(f.ArgNames[i]) + " " + list[i]
		}
		if named && f.Variadic && i == len(list)-1 {
			list[i] = "VARIADIC " + list[i]
		}
	}
	return strings.Join(list, separator)
}

// formatType spells a type as SQL does. Where a bare name would imply a modifier, a given NoMod rules that out.
func formatType(oid int64, mod types.Value) string {
	t, ok := types.FromOID(uint32(oid))
	switch {
	case !ok:
		return choose(oid == 0, "-", "???")
	case mod.Null:
	case mod.Int < 0 && t.Kind == types.Char:
		return choose(t.Array, "bpchar[]", "bpchar")
	case mod.Int >= 0 && !t.IsVector():
		t.Mod = int32(mod.Int)
	}
	return t.String()
}
