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

// FileCall is a call of read_csv or read_parquet. The files decide its columns, so its arguments are constants.
type FileCall struct {
	Function string
	Paths    []string
	Options  []ast.Option
}

// ParseType resolves a type that is written as in SQL.
func ParseType(text string) (types.Type, error) {
	e, err := postgres.ParseExpr("NULL::" + text)
	if cast, ok := e.(*ast.Cast); ok && err == nil && isNullLiteral(cast.Arg) {
		return Type(cast.Type)
	}
	return types.Type{}, sqlerr.New(sqlerr.UndefinedObject, `type "%s" does not exist`, text)
}

// fileCallOf returns the call in a function table, if it reads files.
func fileCallOf(ft *ast.FunctionTable) *ast.Call {
	call, ok := ft.Funcs[0].Call.(*ast.Call)
	if ok && inSystemSchema(call.Func.Schema) && (call.Func.Name == "read_csv" || call.Func.Name == "read_parquet") {
		return call
	}
	return nil
}

func (s *scope) fileTable(ft *ast.FunctionTable, call *ast.Call) source {
	checkPlainCall(call)
	name := call.Func.Name
	if len(ft.Funcs) > 1 || ft.Ordinality || ft.Funcs[0].Columns != nil || s.Files == nil {
		panic(sqlerr.Unsupported("%s with ROWS FROM, WITH ORDINALITY or a column definition list", name).At(call.Position()))
	}
	external, err := s.Files(fileArguments(call))
	if e, ok := err.(*sqlerr.Error); ok { //nolint:errorlint // a wrapped error is a bug's
		panic(e.At(call.Position()))
	}
	node := &plan.External{Relation: must(external, err), Name: name}
	for _, c := range external.Columns() {
		node.Cols = append(node.Cols, s.newColumn(c.Name, c.Type))
	}
	s.fileReads++
	return s.source(name, relation{root: node, outputs: outputsOf(node.Cols)}, ft.Alias)
}

func fileArguments(call *ast.Call) FileCall {
	f := FileCall{Function: call.Func.Name}
	for i, arg := range call.Args {
		literal, ok := arg.(*ast.Literal)
		switch {
		case !ok || literal.Kind == ast.NullLiteral:
			panic(sqlerr.Unsupported("an argument of %s that is not a plain constant", f.Function).At(start(arg)))
		case call.ArgNames != nil && call.ArgNames[i] != "":
			f.Options = append(f.Options, ast.Option{Name: call.ArgNames[i], Value: literal.Text})
		default:
			f.Paths = append(f.Paths, literal.Text)
		}
	}
	if f.Paths == nil {
		panic(errorAt(call.Position(), sqlerr.UndefinedFunction, "%s needs the path of a file", f.Function))
	}
	return f
}

// stillFits reports whether the files behind a view have kept the types and the order of its columns.
func stillFits(rel relation, view *catalog.Table) bool {
	for i, o := range rel.outputs {
		moved := o.name != view.Columns[i].Name && slices.ContainsFunc(view.Columns, func(c catalog.Column) bool { return c.Name == o.name })
		if moved || o.column.T.Base() != view.Columns[i].Type.Base() {
			return false
		}
	}
	return true
}
