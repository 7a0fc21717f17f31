// Package deparse writes syntax trees as text in PostgreSQL's dialect, which is how the catalog keeps views,
// defaults and CHECKs. Parsing that text gives a tree with the same meaning. It knows nothing of tables or types.
package deparse

import (
	"strings"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Query returns the text of a query.
func Query(q *ast.Query) (sql string, err error) {
	defer sqlerr.Recover(&err)
	var w writer
	w.write(q)
	return w.String(), nil
}

// Expr returns the text of an expression.
func Expr(e ast.Expr) (sql string, err error) {
	defer sqlerr.Recover(&err)
	var w writer
	w.expr(e)
	return w.String(), nil
}

// writer's methods panic with an *sqlerr.Error at a node that has no text.
type writer struct{ strings.Builder }

// ident is a name, which write quotes if it must.
type ident string

// write writes keywords and punctuation, which are strings, and nodes. An expression is written as an operand.
func (w *writer) write(parts ...any) {
	if w.Len() > postgres.MaxBytes { // a tree may share nodes
		panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "definition is longer than %d bytes", postgres.MaxBytes))
	}
	for _, part := range parts {
		switch part := part.(type) {
		case string:
			w.WriteString(part)
		case ident:
			w.ident(string(part))
		case ast.Name:
			w.dotted(part.Database, part.Schema, part.Name)
		case *ast.Query:
			w.query(part)
		default:
			w.operand(part.(ast.Expr))
		}
	}
}

func (w *writer) writeIf(condition bool, parts ...any) {
	if condition {
		w.write(parts...)
	}
}

// clause writes an expression after its keyword, unless it is nil.
func (w *writer) clause(keyword string, e ast.Expr) {
	if e != nil {
		w.write(keyword)
		w.expr(e)
	}
}

// list writes items with commas between them and brackets or keywords around them, unless there are none.
func list[T any](w *writer, before string, items []T, each func(T), after string) {
	for _, item := range items {
		w.write(before)
		each(item)
		before = ", "
	}
	w.writeIf(len(items) > 0, after)
}

func (w *writer) ident(name string) { w.WriteString(ast.QuoteIdent(name)) }

// dotted writes the parts of a name that are not empty.
func (w *writer) dotted(parts ...string) {
	dot := ""
	for _, part := range parts {
		if part != "" {
			w.write(dot, ident(part))
			dot = "."
		}
	}
}
