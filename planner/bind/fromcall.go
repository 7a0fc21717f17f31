package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func (s *scope) functionTable(ft *ast.FunctionTable) source {
	if call := fileCallOf(ft); call != nil {
		return s.fileTable(ft, call)
	}
	defer s.enter("functions in FROM", allowSubqueries)()
	expand := &plan.Expand{Input: oneRow()}
	var rel relation
	calls := splitUnnest(ft.Funcs)
	var members []plan.Assignment
	for _, f := range calls {
		call := f.Call
		if open, ok := call.(*ast.Call); ok && slices.ContainsFunc(s.overloads(open.Func), hasOpenColumns) {
			set, columns := s.openColumns(open, f.Columns)
			expand.Calls, members = append(expand.Calls, set), append(members, columns...)
			rel.outputs = append(rel.outputs, outputsOf(plan.Defined(columns))...)
			continue
		}
		if f.Columns != nil {
			panic(errorAt(f.Columns[0].Position(), sqlerr.SyntaxError, `a column definition list is only allowed for functions returning "record"`))
		}
		set, ok := s.tableCall(call)
		if !ok {
			if len(calls) > 1 {
				panic(sqlerr.Unsupported("a function that returns no set in ROWS FROM").At(start(call)))
			}
			return s.scalarTable(call, ft)
		}
		if len(calls) == 1 && len(set.Func.Columns) == 0 && ft.Alias.Name != "" {
			set.Cols[0].Name = ft.Alias.Name
		}
		expand.Calls = append(expand.Calls, set)
		rel.outputs = append(rel.outputs, outputsOf(set.Cols)...)
	}
	if ft.Ordinality {
		expand.Ordinality = s.newColumn("ordinality", types.Of(types.Int8))
		rel.outputs = append(rel.outputs, output{name: "ordinality", column: expand.Ordinality})
	}
	rel.root = extend(expand, members)
	src := s.functionSource(s.columnName(calls[0].Call), rel, ft.Alias, start(calls[0].Call))
	src.top().scalar = src.top().scalar && members == nil
	return src
}

func (s *scope) functionSource(name string, rel relation, alias ast.Alias, position int) source {
	src := s.source(name, s.spreadRecords(rel, position), alias)
	src.top().scalar = len(rel.outputs) == 1 && !rel.outputs[0].column.T.Is(types.Record)
	return src
}

// splitUnnest returns the calls of a function table, with unnest(a, b) as unnest(a), unnest(b).
func splitUnnest(funcs []ast.TableFunc) []ast.TableFunc {
	var calls []ast.TableFunc
	for _, f := range funcs {
		call, ok := f.Call.(*ast.Call)
		if !ok || call.Func.Name != "unnest" || len(call.Args) < 2 || call.ArgNames != nil {
			calls = append(calls, f)
			continue
		}
		for _, arg := range call.Args {
			single := *call
			single.Args = []ast.Expr{arg}
			calls = append(calls, ast.TableFunc{Call: &single, Columns: f.Columns})
		}
	}
	return calls
}

func (s *scope) tableCall(e ast.Expr) (plan.SetCall, bool) {
	call, ok := e.(*ast.Call)
	if !ok || !slices.ContainsFunc(s.overloads(call.Func), returnsSet) {
		return plan.SetCall{}, false
	}
	r := s.resolveCall(call, s.arguments(call))
	checkPlainCall(call)
	if !returnsSet(r.fn) {
		return plan.SetCall{}, false
	}
	return s.newSetCall(r), true
}

// scalarTable binds a function in FROM that returns one value.
func (s *scope) scalarTable(e ast.Expr, ft *ast.FunctionTable) source {
	value := s.typed(s.operand(e))
	name := ft.Alias.Name
	if name == "" {
		name = s.columnName(e)
	}
	project := &plan.Project{Input: oneRow()}
	s.define(&project.Exprs, name, value)
	if ft.Ordinality {
		s.define(&project.Exprs, "ordinality", integer(1, types.Int8))
	}
	return s.functionSource(name, relation{root: project, outputs: outputsOf(project.Columns())}, ft.Alias, start(e))
}

func hasOpenColumns(f *functions.Function) bool { return f.Member != nil }

// openColumns binds a function whose columns the query defines: by a list, or by a first argument NULL::table.
func (s *scope) openColumns(call *ast.Call, defs []*ast.ColumnDef) (plan.SetCall, []plan.Assignment) {
	var columns []catalog.Column
	for _, def := range defs {
		if slices.ContainsFunc(columns, func(c catalog.Column) bool { return c.Name == def.Name }) {
			panic(sqlerr.New(sqlerr.DuplicateColumn, `column name "%s" specified more than once`, def.Name))
		}
		columns = append(columns, catalog.Column{Name: def.Name, Type: must(Type(def.Type))})
		checkTargetCount(len(columns))
	}
	if len(call.Args) == 2 {
		base, ok := call.Args[0].(*ast.Cast)
		if !ok || !isNullLiteral(base.Arg) || base.Type.Array {
			panic(sqlerr.Unsupported("a first argument of %s other than NULL::table", call.Func.Name).At(start(call.Args[0])))
		}
		if defs == nil {
			t := s.findTable(base.Type.Name)
			columns = t.Columns
			for i, used := 0, s.dependOn(t); i < len(used); i++ {
				used[i] = true
			}
		}
		call = new(*call)
		call.Args = []ast.Expr{&ast.Literal{Kind: ast.StringLiteral}, call.Args[1]}
	}
	if columns == nil {
		panic(errNoColumnList(call.Position()))
	}
	set, _ := s.tableCall(call)
	var members []plan.Assignment
	for _, c := range columns {
		s.define(&members, c.Name, &plan.Call{Func: set.Func.Member, Args: []plan.Expr{set.Cols[0], text(c.Name)}, T: c.Type})
	}
	return set, members
}

func errNoColumnList(position int) *sqlerr.Error {
	return errorAt(position, sqlerr.SyntaxError, `a column definition list is required for functions returning "record"`)
}
