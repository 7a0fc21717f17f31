package bind

import (
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// scope is one level of a query: the names that it offers, and what its expressions have asked of it.
type scope struct {
	*binder
	parent *scope
	// items are the relations that the clause being bound can see. entries are all that FROM has had so far.
	items, entries []*item
	clause         clause
	// references counts the names that were found at this level.
	references int

	ctes map[string]*cte
	// defines is set if this is the query of a CTE that may refer to itself.
	defines *cte
	// barrier names what keeps a recursive reference from passing through this level, if anything does.
	barrier string
	// recursive is set if FROM holds a recursive reference.
	recursive bool
	// keepUntyped leaves the choice of a type for the literals in the select list to whoever reads it.
	keepUntyped bool

	grouping grouping
	windows  windows
	sets     setCalls
}

func (b *binder) newScope() *scope { return &scope{binder: b} }

func (s *scope) child() *scope { return &scope{binder: s.binder, parent: s} }

// clause is the part of a statement that an expression stands in.
type clause struct {
	// name is how messages speak of it.
	name   string
	allows feature
}

type feature uint8

const (
	allowAggregates feature = 1 << iota // which also means that the clause is evaluated after grouping
	allowWindows
	allowSets
	allowSubqueries
	allowAll = allowAggregates | allowWindows | allowSets | allowSubqueries
)

// enter starts a clause, and returns the function that ends it.
func (s *scope) enter(name string, allows feature) (leave func()) {
	before := s.clause
	s.clause = clause{name, allows}
	return func() { s.clause = before }
}

// item is a relation in FROM.
type item struct {
	name   string
	fields []field
	// byName indexes fields, with ambiguousField for a name that several have.
	byName map[string]int
	// table is set for a table or view, and used then marks which of its columns the statement uses.
	table   *catalog.Table
	used    []bool
	aliased bool
	// scan is set for a table, and ctid once the statement has asked for that column.
	scan *plan.Scan
	ctid *plan.Column
	// reads lists the tables that a table, view or subquery scans.
	reads []*catalog.Table
	// qualifiedOnly hides the columns of a join's input behind those of the join.
	qualifiedOnly bool
	// barred makes a reference an error: the item is in sight of a LATERAL one that must not depend on it.
	barred bool
	// scalar marks a function of one column, whose whole row is that column.
	scalar bool
	// lastUse is the scope's count of references just after the last one to this item.
	lastUse int
	// padded is set on the nullable side of an outer join.
	padded *padding
}

const ambiguousField = -1

// field is a column of an item. That of a join may be computed from the columns of its inputs.
type field struct {
	name string
	expr plan.Expr
}

// origin is where a column of FROM comes from.
type origin struct {
	scope *scope
	item  *item
	name  string
	// ordinal is its position in the item, or -1.
	ordinal int
	shows   attribute
}

// attribute identifies a table's column to clients.
type attribute struct {
	table  uint32
	number int16
}

// newItem makes an item of a relation's outputs, under the names of an alias.
func (s *scope) newItem(name string, outputs []output, alias ast.Alias) *item {
	it := &item{name: name, fields: make([]field, len(outputs)), aliased: alias.Name != ""}
	if it.aliased {
		it.name = alias.Name
	}
	if len(alias.Columns) > len(outputs) {
		panic(sqlerr.New(sqlerr.InvalidColumnReference, `table "%s" has %d columns available but %d columns specified`,
			it.name, len(outputs), len(alias.Columns)))
	}
	for i, o := range outputs {
		if i < len(alias.Columns) {
			o.name = alias.Columns[i]
		}
		it.fields[i] = field{o.name, o.column}
		s.origins[o.column] = origin{scope: s, item: it, name: o.name, ordinal: i, shows: o.shows}
	}
	s.entries = append(s.entries, it)
	checkRelationCount(len(s.entries), "FROM")
	return it
}

func (it *item) lookup(name string) (int, bool) {
	if it.byName == nil {
		it.byName = make(map[string]int, len(it.fields))
		for i, f := range it.fields {
			if _, repeated := it.byName[f.name]; repeated {
				i = ambiguousField
			}
			it.byName[f.name] = i
		}
	}
	i, ok := it.byName[name]
	return i, ok
}

// isOuter reports whether a column belongs to an enclosing level.
func (s *scope) isOuter(col *plan.Column) bool {
	o, ok := s.origins[col]
	return ok && o.scope != s
}

// place is an item with the level that has it.
type place struct {
	scope *scope
	item  *item
}

// use notes a reference from s to an expression over an item's columns, and returns what stands for it in s.
func (s *scope) use(at place, e plan.Expr, position int) plan.Expr {
	if at.item.barred {
		panic(errInvalidReference(sqlerr.InvalidColumnReference, at.item.name, position).
			WithDetail("The combining JOIN type must be INNER or LEFT for a LATERAL reference."))
	}
	at.scope.references++
	at.item.lastUse = at.scope.references
	s.markUsed(e)
	if at.scope.clause.allows&allowAggregates == 0 || at.scope.grouping.inAggregate {
		return e
	}
	return at.scope.useAfterGrouping(e, position, at.scope != s)
}

func (b *binder) markUsed(e plan.Expr) {
	plan.Walk(e, func(x plan.Expr) bool {
		if col, ok := x.(*plan.Column); ok {
			if o := b.origins[col]; o.item != nil && o.item.used != nil && o.ordinal >= 0 {
				o.item.used[o.ordinal] = true
			}
		}
		return true
	})
}

func (s *scope) columnRef(ref *ast.ColumnRef) plan.Expr {
	last := len(ref.Parts) - 1
	name, position := ref.Parts[last], ref.Position()
	if ref.Otherwise != nil && !s.namesColumn(ref) {
		return s.expr(ref.Otherwise)
	}
	if last > 0 {
		at := s.qualifier(ref.Parts[:last], position)
		if e := at.scope.column(at.item, name, position); e != nil {
			return s.use(at, e, position)
		}
		panic(errorAt(position, sqlerr.UndefinedColumn, "column %s.%s does not exist", ref.Parts[last-1], name))
	}
	for level := s; level != nil; level = level.parent {
		if it, e := level.findColumn(name, position); e != nil {
			return s.use(place{level, it}, e, position)
		}
	}
	if at, ok := s.findItem("", name, position); ok {
		return s.wholeRow(at, position)
	}
	panic(errorAt(position, sqlerr.UndefinedColumn, `column "%s" does not exist`, name))
}

// column returns the column of a name that one of this level's items has, or nil.
func (s *scope) column(it *item, name string, position int) plan.Expr {
	i, ok := it.lookup(name)
	switch {
	case ok && i == ambiguousField:
		panic(errAmbiguousColumn(name, position))
	case ok:
		return it.fields[i].expr
	case name == "ctid" && it.scan != nil:
		return s.ctid(it)
	case name == "tableoid" && it.table != nil && it.padded == nil:
		return integer(int64(it.table.OID), types.OID)
	case name == "tableoid" && it.table != nil:
		return onlyIf(s.presence(it), integer(int64(it.table.OID), types.OID))
	case it.table != nil && slices.Contains([]string{"xmin", "xmax", "cmin", "cmax"}, name):
		panic(sqlerr.Unsupported("the system column %s", name).At(position))
	}
	return nil
}

// ctid returns the column with the ids of a table's rows.
func (s *scope) ctid(it *item) *plan.Column {
	if it.ctid == nil {
		it.ctid = s.rowID(it.scan, types.TID)
		s.origins[it.ctid] = origin{scope: s, item: it, name: "ctid", ordinal: -1}
	}
	return it.ctid
}

// findColumn looks for an unqualified name at this level alone.
func (s *scope) findColumn(name string, position int) (owner *item, found plan.Expr) {
	for _, it := range s.items {
		if it.qualifiedOnly {
			continue
		}
		if e := s.column(it, name, position); e != nil {
			if found != nil {
				panic(errAmbiguousColumn(name, position))
			}
			owner, found = it, e
		}
	}
	return owner, found
}

func (s *scope) findItem(schema, name string, position int) (place, bool) {
	for level := s; level != nil; level = level.parent {
		var found *item
		for _, it := range level.items {
			if it.name != name || schema != "" && (it.aliased || it.table == nil || it.table.Schema != schema) {
				continue
			}
			if found != nil {
				panic(errorAt(position, sqlerr.AmbiguousAlias, `table reference "%s" is ambiguous`, name))
			}
			found = it
		}
		if found != nil {
			return place{level, found}, true
		}
	}
	return place{}, false
}

// qualifier finds the item that the leading parts of a dotted name stand for.
func (s *scope) qualifier(parts []string, position int) place {
	name, schema := parts[len(parts)-1], ""
	if len(parts) > 3 {
		panic(errorAt(position, sqlerr.SyntaxError, "improper qualified name (too many dotted names): %s",
			strings.Join(parts, ".")))
	}
	if len(parts) > 1 {
		schema = parts[len(parts)-2]
	}
	if len(parts) == 3 {
		// The resolver refuses the name of another database.
		must(s.Resolver.Table(ast.Name{Pos: ast.Pos(position), Database: parts[0], Schema: schema, Name: name}))
	}
	if at, ok := s.findItem(schema, name, position); ok {
		return at
	}
	panic(s.errMissingItem(name, position))
}

func (s *scope) errMissingItem(name string, position int) *sqlerr.Error {
	for level := s; level != nil; level = level.parent {
		for _, it := range level.entries {
			if it.name != name && (it.table == nil || it.table.Name != name) {
				continue
			}
			err := errInvalidReference(sqlerr.UndefinedTable, name, position)
			if it.name != name && slices.Contains(level.items, it) {
				return err.WithHint(`Perhaps you meant to reference the table alias "%s".`, it.name)
			}
			return err.WithHint(
				`There is an entry for table "%s", but it cannot be referenced from this part of the query.`, it.name)
		}
	}
	return errorAt(position, sqlerr.UndefinedTable, `missing FROM-clause entry for table "%s"`, name)
}

func errInvalidReference(code sqlerr.Code, name string, position int) *sqlerr.Error {
	return errorAt(position, code, `invalid reference to FROM-clause entry for table "%s"`, name)
}

func errAmbiguousColumn(name string, position int) *sqlerr.Error {
	return errorAt(position, sqlerr.AmbiguousColumn, `column reference "%s" is ambiguous`, name)
}

// starField is a column that a star stands for. It is not yet used.
type starField struct {
	field
	at place
}

func (s *scope) expandStar(star *ast.Star) []starField {
	var places []place
	switch {
	case len(star.Qualifier) > 0:
		places = []place{s.qualifier(star.Qualifier, star.Position())}
	case len(s.items) == 0:
		panic(errorAt(star.Position(), sqlerr.SyntaxError, "SELECT * with no tables specified is not valid"))
	default:
		for _, it := range s.items {
			if !it.qualifiedOnly {
				places = append(places, place{s, it})
			}
		}
	}
	var fields []starField
	for _, at := range places {
		for _, f := range at.item.fields {
			fields = append(fields, starField{f, at})
		}
	}
	return fields
}
