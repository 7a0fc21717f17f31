package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// source is a bound part of FROM. The last of its items has all its columns.
type source struct {
	node  plan.Node
	items []*item
}

func (src source) top() *item { return src.items[len(src.items)-1] }

// from joins a list of relations to those of first, which may be empty, and brings all into sight.
func (s *scope) from(first source, list []ast.TableExpr) plan.Node {
	node, items := first.node, first.items
	for _, te := range list {
		mark := s.references
		next := s.tableExpr(te, items)
		checkNamesDiffer(items, next.items)
		if node == nil {
			node = next.node
		} else {
			node = &plan.Join{Left: node, Right: next.node, Lateral: usedSince(items, mark)}
		}
		items = append(items, next.items...)
	}
	s.items = items
	if node == nil {
		return oneRow()
	}
	return node
}

func checkRelationCount(n int, clause string) {
	if n > maxRelations {
		panic(sqlerr.New(sqlerr.StatementTooComplex, "a %s clause can have at most %d relations", clause, maxRelations))
	}
}

func usedSince(items []*item, mark int) bool {
	return slices.ContainsFunc(items, func(it *item) bool { return it.lastUse > mark })
}

func checkNamesDiffer(left, right []*item) {
	for _, a := range left {
		for _, b := range right {
			if a.name == "" || a.name != b.name {
				continue
			}
			if a.table == nil || b.table == nil || a.aliased || b.aliased || a.table.Schema == b.table.Schema {
				panic(sqlerr.New(sqlerr.DuplicateAlias, `table name "%s" specified more than once`, a.name))
			}
		}
	}
}

// tableExpr binds a part of FROM. A LATERAL one can see the preceding items.
func (s *scope) tableExpr(te ast.TableExpr, preceding []*item) (src source) {
	if _, isJoin := te.(*ast.Join); !isJoin {
		defer func(before int) {
			if src.node != nil {
				src.top().reads = s.scanned[before:]
			}
		}(len(s.scanned))
	}
	s.items = nil
	switch te := te.(type) {
	case *ast.Table:
		return s.table(te)
	case *ast.DerivedTable:
		if te.Lateral {
			s.items = preceding
		}
		defer s.enter("FROM clause of their own query level", allowSubqueries)()
		return s.source("", s.subquery(te.Query), te.Alias)
	case *ast.FunctionTable:
		s.items = preceding
		return s.functionTable(te)
	default:
		return s.join(te.(*ast.Join), preceding)
	}
}

func (s *scope) source(name string, rel relation, alias ast.Alias) source {
	return source{rel.root, []*item{s.newItem(name, rel.outputs, alias)}}
}

func (s *scope) table(ref *ast.Table) source {
	if ref.Sample != nil {
		return s.sample(ref)
	}
	if rel, ok := s.readCTE(ref.Name); ok {
		return s.source(ref.Name.Name, rel, ref.Alias)
	}
	t := s.findTable(ref.Name)
	switch {
	case t.Kind == catalog.KindView:
		rel := s.view(t)
		return source{rel.root, []*item{s.tableItem(t, rel.columns(), ref.Alias)}}
	case t.View != nil && t.View.Unpopulated:
		panic(sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, `materialized view "%s" has not been populated`, t.Name).
			WithHint("Use the REFRESH MATERIALIZED VIEW command."))
	}
	scan, it := s.scan(t, ref.Alias)
	return source{scan, []*item{it}}
}

func (b *binder) findTable(name ast.Name) *catalog.Table {
	t, err := b.Resolver.Table(name)
	if err != nil {
		panic(sqlerr.From(err).At(name.Position()))
	}
	if t == nil {
		panic(errorAt(name.Position(), sqlerr.UndefinedTable, `relation "%s" does not exist`, name))
	}
	return t
}

func (s *scope) scan(t *catalog.Table, alias ast.Alias) (*plan.Scan, *item) {
	scan := s.newScan(t)
	scan.Alias, s.scanned = alias.Name, append(s.scanned, t)
	it := s.tableItem(t, scan.Cols, alias)
	it.scan = scan
	return scan, it
}

func (b *binder) newScan(t *catalog.Table) *plan.Scan {
	scan := &plan.Scan{Table: t}
	for i, c := range t.Columns {
		scan.Cols, scan.Ordinals = append(scan.Cols, b.newColumn(c.Name, c.Type)), append(scan.Ordinals, i)
	}
	return scan
}

// rowID makes a scan yield the ids of its rows.
func (b *binder) rowID(scan *plan.Scan, kind types.Kind) *plan.Column {
	id := b.newColumn("rowid", types.Of(kind))
	scan.Cols, scan.Ordinals = append(scan.Cols, id), append(scan.Ordinals, plan.RowID)
	return id
}

// tableItem makes an item of a row of a table or view.
func (s *scope) tableItem(t *catalog.Table, cols []*plan.Column, alias ast.Alias) *item {
	outputs := make([]output, len(t.Columns))
	for i, c := range t.Columns {
		outputs[i] = output{name: c.Name, column: cols[i], shows: attribute{t.OID, int16(i + 1)}}
	}
	it := s.newItem(t.Name, outputs, alias)
	it.table, it.used = t, s.dependOn(t)
	for i := range alias.Columns {
		it.used[i] = true
	}
	s.hideNewColumns(it)
	return it
}

// hideNewColumns keeps a view's meaning when its tables gain columns: it sees only those that it used at first.
func (b *binder) hideNewColumns(it *item) {
	if len(b.views) == 0 {
		return
	}
	for _, d := range b.views[len(b.views)-1].View.Depends {
		if d.Table == it.table.OID {
			it.fields = slices.DeleteFunc(it.fields, func(f field) bool {
				return !slices.Contains(d.Columns, f.expr.(*plan.Column).Name)
			})
		}
	}
}

func (b *binder) view(t *catalog.Table) relation {
	if slices.ContainsFunc(b.views, func(v *catalog.Table) bool { return v.OID == t.OID }) {
		panic(sqlerr.New(sqlerr.InvalidObjectDefinition, `infinite recursion detected in rules for relation "%s"`, t.Name))
	}
	if len(b.views) == maxViewDepth {
		panic(sqlerr.New(sqlerr.StatementTooComplex, "views are nested more than %d deep", maxViewDepth))
	}
	outer, fileReads := b.Resolver, b.fileReads
	b.Resolver, b.views = outer.Within(t), append(b.views, t)
	defer func() { b.Resolver, b.views = outer, b.views[:len(b.views)-1] }()
	rel := stored(b, func() relation {
		if b.definitions[t.View.SQL] == nil {
			b.definitions[t.View.SQL] = must(postgres.Parse(t.View.SQL))[0].(*ast.Query)
		}
		return b.newScope().subquery(b.definitions[t.View.SQL])
	})
	if len(rel.outputs) != len(t.Columns) || b.fileReads > fileReads && !stillFits(rel, t) {
		panic(sqlerr.New(sqlerr.InvalidObjectDefinition, `view "%s" no longer matches its definition`, t.Name))
	}
	for i, o := range rel.outputs {
		o.column.Name = t.Columns[i].Name
	}
	return rel
}

// stored runs f, which binds text from the catalog. Its errors must not point into the statement.
func stored[T any](b *binder, f func() T) T {
	onLiteral := b.OnLiteral
	b.OnLiteral = nil
	defer func() { b.OnLiteral = onLiteral }()
	return must(func() (_ T, err error) {
		defer func() {
			if e, ok := err.(*sqlerr.Error); ok { //nolint:errorlint // Recover does not wrap
				e.Position = 0
			}
		}()
		defer sqlerr.Recover(&err)
		return again(b, f), nil
	}())
}
