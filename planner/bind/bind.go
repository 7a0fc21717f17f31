// Package bind turns syntax trees into typed plans. It resolves names, types and overloads by PostgreSQL's
// rules and reports mistakes with PostgreSQL's errors. It knows nothing of costs, vectors or sessions.
//
// Inside the package an error is a panic with a *sqlerr.Error, which the exported functions recover.
package bind

import (
	"cmp"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Resolver finds relations by name.
type Resolver interface {
	// Table returns a relation of any kind, or nil if there is none of that name.
	Table(name ast.Name) (*catalog.Table, error)
	// Within returns the resolver for the names in a view's definition.
	Within(view *catalog.Table) Resolver
}

// Options are what a statement is bound against.
type Options struct {
	Resolver  Resolver
	Functions *functions.Table
	// Files surveys the files of a call. It is nil where there is to be no such call.
	Files func(FileCall) (catalog.External, error)
	// Style reads the literals.
	Style *types.Style
	// Params are the declared types of the parameters. One of kind Unknown is inferred.
	Params []types.Type
	// MoreParams allows parameters beyond those declared.
	MoreParams bool
	// OnLiteral, if set, is told what each string literal of the statement's own text has been read as.
	OnLiteral func(*ast.Literal, *plan.Const)
}

// Bound is a bound statement.
type Bound struct {
	Query *plan.Query
	// Write is set for INSERT, UPDATE, DELETE and MERGE.
	Write *Write
	// Steps run first, in order. Running them fills in their tables, so a Bound that has any serves only once.
	Steps []*Step
	// Locks are those of FOR UPDATE and its like.
	Locks []Lock
	// Params are the types of all parameters.
	Params []types.Type
	// Depends lists the relations that the statement itself names, with the columns that it uses.
	Depends []catalog.Dependency
	// ReadsFiles says that it holds only while some files stay as they are.
	ReadsFiles bool
}

// Step is an item of a WITH that has changes. Each runs once and to its end, on the snapshot of the statement.
type Step struct {
	Query *plan.Query
	// Write is nil for an item that is a query.
	Write *Write
	// Result, if the item is read, is the table that later queries scan. It is to get the rows that come back.
	Result *catalog.Table
}

// Lock asks for the rows of a table to be locked.
type Lock struct {
	ast.RowLock
	Table *catalog.Table
}

// WriteKind is the kind of a change, as its command tag spells it.
type WriteKind string

// The kinds of change.
const (
	Insert WriteKind = "INSERT"
	Update WriteKind = "UPDATE"
	Delete WriteKind = "DELETE"
	Merge  WriteKind = "MERGE"
)

// Write says what to do with each row of a change's query: delete the row RowID, add the row Row, and return
// the row Returning. Its positions are those of Query.Output. An UPDATE or DELETE may yield a RowID several
// times, and then only the first counts.
type Write struct {
	Kind  WriteKind
	Table *catalog.Table
	// RowID is the position of a plan.RowID, or -1. ON CONFLICT DO UPDATE has one, which is NULL in a row that
	// meets no conflict; where it is not, Row is the updated row. So it is with MERGE.
	RowID int
	// Removes is, for MERGE, the position of a boolean that is true where the row is only to be deleted.
	Removes int
	// Row has a value of the right type for each of the table's columns. It is empty for DELETE.
	Row Span
	// Checks has a boolean for each of the table's CHECK constraints, which is false if Row violates it.
	Checks Span
	// Returning is empty without RETURNING.
	Returning Span
	// Arbiters are the unique indexes that ON CONFLICT watches. With DO NOTHING, whoever writes skips the
	// rows that conflict in one of them.
	Arbiters  []*catalog.Index
	DoNothing bool
}

// Span is the positions from From up to, but not including, To.
type Span struct{ From, To int }

// Statement binds an *ast.Query, *ast.Insert, *ast.Update, *ast.Delete or *ast.Merge.
func Statement(stmt ast.Statement, opts Options) (_ *Bound, err error) {
	defer sqlerr.Recover(&err)
	b := newBinder(opts)
	s := b.newScope()
	q, ok := stmt.(*ast.Query)
	if !ok {
		return b.finish(s.change(stmt)), nil
	}
	rel := s.subquery(q)
	for i, o := range rel.outputs {
		rel.outputs[i].name = cmp.Or(q.Labels[o.name], o.name)
	}
	return b.finish(rel, nil), nil
}

// Usage is the place of an expression that stands outside a query, as messages name it.
type Usage string

// The usages.
const (
	AsDefault   Usage = "DEFAULT expression"
	AsCheck     Usage = "check constraint"
	AsGenerated Usage = "column generation expression"
	AsTransform Usage = "transform expression"
	AsArgument  Usage = "EXECUTE parameter"
	AsCopyWhere Usage = "COPY FROM WHERE condition"
	AsIndexKey  Usage = "index expression"
)

// Scalar is an expression that stands outside a query. It may hold no subquery, aggregate or window function.
type Scalar struct {
	Expr  ast.Expr
	Usage Usage
	// Target is the column that a default, transform or argument is assigned to. For a default, a nil Expr
	// means the column's own: its expression, its sequence, or NULL. So it does for a generated column.
	Target *catalog.Column
}

// Scalars binds expressions over a row of a table, which may be nil. The query has an output for each. Its
// root is a *plan.Project of just those, over a *plan.Scan of all the table's columns in order, or over one
// empty row.
func Scalars(list []Scalar, table *catalog.Table, opts Options) (_ *Bound, err error) {
	defer sqlerr.Recover(&err)
	b := newBinder(opts)
	s := b.newScope()
	input := oneRow()
	if table != nil {
		scan, it := s.scan(table, ast.Alias{})
		input, s.items = scan, []*item{it}
	}
	project := &plan.Project{Input: input}
	rel := relation{root: project}
	for _, scalar := range list {
		col := b.define(&project.Exprs, anonymous, s.scalar(scalar))
		rel.outputs = append(rel.outputs, output{name: anonymous, column: col})
	}
	return b.finish(rel, nil), nil
}

// Type resolves the name of a type.
func Type(name ast.TypeName) (types.Type, error) {
	if !inSystemSchema(name.Schema) {
		return types.Type{}, sqlerr.New(sqlerr.UndefinedObject, `type "%s" does not exist`, name.Name).At(name.Position())
	}
	t, err := types.Lookup(name.Name.Name, name.Mods)
	if err != nil {
		return t, sqlerr.From(err).At(name.Position())
	}
	t.Array = t.Array || name.Array
	if t.OID() == 0 {
		return t, sqlerr.New(sqlerr.UndefinedObject, `type "%s[]" does not exist`, name.Name).At(name.Position())
	}
	return t, nil
}
