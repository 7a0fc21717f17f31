package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/bind/typing"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const (
	maxParams  = 65535
	maxTargets = 1664
	// maxRepeats bounds the work spent on text that is bound more than once, which nesting makes exponential.
	// An expression or a column counts one, and a query queryWork.
	maxRepeats   = 1_000_000
	queryWork    = 20
	maxViewDepth = 200
	// maxRelations bounds the items of one FROM, and the CTEs of one WITH.
	maxRelations = 4096
	// maxShared is how many earlier calls or columns are searched for an equal one, which keeps the work linear.
	maxShared = 2048
)

// binder is the state that all levels of one statement share.
type binder struct {
	Options
	rules typing.Rules
	// query numbers the columns.
	query *plan.Query
	steps []*Step
	locks []Lock
	// scanned lists the table of each scan so far.
	scanned []*catalog.Table
	// fileReads counts the calls that read files.
	fileReads int
	// untypedParams are the uses of parameters whose types were not yet known.
	untypedParams []operand
	// origins tells which item of which FROM a column belongs to.
	origins map[*plan.Column]origin
	records map[plan.Expr]*record
	// subqueryNames holds the name of each scalar subquery's column.
	subqueryNames map[*ast.Subquery]string
	// quantifiers makes equal calls have the same function.
	quantifiers map[quantifiedOperator]*functions.Function
	depends     map[*catalog.Table][]bool
	dependOrder []*catalog.Table
	// views are the views whose definitions are being bound, outermost first.
	views []*catalog.Table
	// definitions holds the views that have been parsed, by their text.
	definitions map[string]*ast.Query
	// repeating counts the enclosing calls of again, and repeats the work done inside them.
	repeating, repeats int
}

func newBinder(opts Options) *binder {
	opts.Params = slices.Clone(opts.Params)
	return &binder{
		Options:       opts,
		rules:         typing.Rules{Cast: opts.Functions.Cast},
		query:         &plan.Query{},
		origins:       map[*plan.Column]origin{},
		records:       map[plan.Expr]*record{},
		subqueryNames: map[*ast.Subquery]string{},
		quantifiers:   map[quantifiedOperator]*functions.Function{},
		definitions:   map[string]*ast.Query{},
		depends:       map[*catalog.Table][]bool{},
	}
}

func (b *binder) finish(rel relation, write *Write) *Bound {
	b.checkParams()
	return &Bound{
		Query: b.queryOf(rel), Write: write, Steps: b.steps, Locks: b.locks, Params: b.Params, Depends: b.dependencies(), ReadsFiles: b.fileReads > 0,
	}
}

// queryOf makes a plan of a relation that is complete.
func (b *binder) queryOf(rel relation) *plan.Query {
	q := &plan.Query{Root: rel.root, ColumnCount: b.query.ColumnCount}
	for _, o := range rel.outputs {
		q.Output = append(q.Output, plan.Output{Name: o.name, Column: o.column, TableOID: o.shows.table, Attribute: o.shows.number})
	}
	return q
}

// errorAt returns an error to panic with.
func errorAt(position int, code sqlerr.Code, format string, args ...any) *sqlerr.Error {
	return sqlerr.New(code, format, args...).At(position)
}

// must passes on a value from a call that may have failed.
func must[T any](v T, err error) T {
	if err != nil {
		panic(sqlerr.From(err))
	}
	return v
}

// again runs f, which binds something that may have been bound before.
func again[T any](b *binder, f func() T) T {
	b.repeating++
	defer func() { b.repeating-- }()
	return f()
}

// spend accounts for n steps of work.
func (b *binder) spend(n int) {
	if b.repeating == 0 {
		return
	}
	if b.repeats += n; b.repeats > maxRepeats {
		panic(sqlerr.New(sqlerr.StatementTooComplex, "statement is too complex").
			WithDetail("It grows too large when its views and repeated operands are written out."))
	}
}

func (b *binder) newColumn(name string, t types.Type) *plan.Column {
	b.spend(1)
	return b.query.NewColumn(name, t)
}

// columnFor returns a new column that is to hold the values of e.
func (b *binder) columnFor(name string, e plan.Expr) *plan.Column {
	col := b.newColumn(name, e.Type())
	b.sameFields(col, e)
	return col
}

// define adds a new column to a list of assignments.
func (b *binder) define(list *[]plan.Assignment, name string, e plan.Expr) *plan.Column {
	col := b.columnFor(name, e)
	*list = append(*list, plan.Assignment{Column: col, Expr: e})
	return col
}

// asColumn is define for an expression that may be a column of the input already.
func (s *scope) asColumn(list *[]plan.Assignment, e plan.Expr) *plan.Column {
	if col, ok := e.(*plan.Column); ok && !s.isOuter(col) {
		return col
	}
	return s.share(list, anonymous, e)
}

// share is define for an expression that the list may have already.
func (b *binder) share(list *[]plan.Assignment, name string, e plan.Expr) *plan.Column {
	for _, a := range (*list)[:min(len(*list), maxShared)] {
		if plan.Equal(a.Expr, e) && !plan.IsVolatile(e) {
			return a.Column
		}
	}
	return b.define(list, name, e)
}

// extend adds columns to those of a node.
func extend(input plan.Node, added []plan.Assignment) plan.Node {
	if len(added) == 0 {
		return input
	}
	project := &plan.Project{Input: input}
	for _, col := range input.Columns() {
		project.Exprs = append(project.Exprs, plan.Assignment{Column: col, Expr: col})
	}
	project.Exprs = append(project.Exprs, added...)
	return project
}

func filter(input plan.Node, condition plan.Expr) plan.Node {
	if condition == nil {
		return input
	}
	return &plan.Filter{Input: input, Condition: condition}
}

func oneRow() plan.Node { return &plan.Values{Rows: [][]plan.Expr{{}}} }

func (b *binder) param(e *ast.Param) plan.Expr {
	if e.Number < 1 || e.Number > maxParams || e.Number > len(b.Params) && !b.MoreParams {
		panic(errorAt(e.Position(), sqlerr.UndefinedParameter, "there is no parameter $%d", e.Number))
	}
	for len(b.Params) < e.Number {
		b.Params = append(b.Params, types.Of(types.Unknown))
	}
	p := &plan.Param{Index: e.Number - 1, T: b.Params[e.Number-1].Base()}
	if p.T.Is(types.Unknown) {
		b.untypedParams = append(b.untypedParams, operand{p, e})
	}
	return p
}

// inferParam gives an untyped use of a parameter, and the parameter itself, a type.
func (b *binder) inferParam(p *plan.Param, t types.Type, src ast.Expr) {
	if known := b.Params[p.Index]; !known.Is(types.Unknown) && known != t {
		panic(errorAt(start(src), sqlerr.AmbiguousParameter, "inconsistent types deduced for parameter $%d", p.Index+1).
			WithDetail("%s versus %s", known, t))
	}
	p.T, b.Params[p.Index] = t, t
}

func (b *binder) checkParams() {
	const message = "could not determine data type of parameter $%d"
	for _, use := range b.untypedParams {
		if p := use.expr.(*plan.Param); p.T != b.Params[p.Index] {
			panic(errorAt(start(use.src), sqlerr.AmbiguousParameter, message, p.Index+1))
		}
	}
	for i, t := range b.Params {
		if t.Is(types.Unknown) {
			panic(sqlerr.New(sqlerr.IndeterminateDatatype, message, i+1))
		}
	}
}

// dependOn records that the statement names a table, and returns the flags that mark the columns it uses.
func (b *binder) dependOn(t *catalog.Table) []bool {
	if len(b.views) > 0 {
		return make([]bool, len(t.Columns))
	}
	for _, known := range b.dependOrder {
		if known.OID == t.OID && known.Name == t.Name {
			return b.depends[known]
		}
	}
	b.depends[t], b.dependOrder = make([]bool, len(t.Columns)), append(b.dependOrder, t)
	return b.depends[t]
}

func (b *binder) dependencies() []catalog.Dependency {
	list := make([]catalog.Dependency, len(b.dependOrder))
	for i, t := range b.dependOrder {
		list[i].Table = t.OID
		for ordinal, used := range b.depends[t] {
			if used {
				list[i].Columns = append(list[i].Columns, t.Columns[ordinal].Name)
			}
		}
	}
	return list
}
