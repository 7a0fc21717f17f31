package mysql

import (
	"strconv"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// Short ways to build nodes. They carry no position; lowerer.located gives one to the outermost.

func null() ast.Expr            { return &ast.Literal{Kind: ast.NullLiteral} }
func str(s string) ast.Expr     { return &ast.Literal{Kind: ast.StringLiteral, Text: s} }
func num(n int64) ast.Expr      { return numeral(strconv.FormatInt(n, 10)) }
func numeral(s string) ast.Expr { return &ast.Literal{Kind: ast.NumberLiteral, Text: s} }

func boolean(b bool) ast.Expr {
	return &ast.Literal{Kind: ast.BoolLiteral, Text: strconv.FormatBool(b)}
}

// literalOf returns the text of e if it is a literal of that kind.
func literalOf(e ast.Expr, kind ast.LiteralKind) (string, bool) {
	if literal, ok := e.(*ast.Literal); ok && literal.Kind == kind {
		return literal.Text, true
	}
	return "", false
}

func typeName(name string, mods ...int32) ast.TypeName {
	return ast.TypeName{Name: ast.Name{Name: name}, Mods: mods}
}

// cast converts e, unless that is just what it does itself.
func cast(e ast.Expr, name string) ast.Expr {
	if c, ok := e.(*ast.Cast); ok && c.Type.Name.Name == name {
		return e
	}
	return &ast.Cast{Arg: e, Type: typeName(name)}
}

// call calls one of PostgreSQL's functions.
func call(name string, args ...ast.Expr) *ast.Call {
	return &ast.Call{Func: ast.Name{Name: name}, Args: args}
}

// own calls a function in schema mysql.
func own(name string, args ...ast.Expr) *ast.Call {
	return &ast.Call{Func: ast.Name{Schema: "mysql", Name: name}, Args: args}
}

func op(left ast.Expr, operator string, right ast.Expr) ast.Expr {
	return &ast.Operator{Op: operator, Left: left, Right: right}
}

func conditional(kind ast.ConditionalKind, args ...ast.Expr) ast.Expr {
	return &ast.Conditional{Kind: kind, Args: args}
}

// when is CASE of one condition. otherwise may be nil.
func when(condition, then, otherwise ast.Expr) ast.Expr {
	return &ast.Case{Whens: []ast.When{{Cond: condition, Result: then}}, Else: otherwise}
}

func negateIf(not bool, e ast.Expr) ast.Expr {
	if not {
		return &ast.Not{Arg: e}
	}
	return e
}

// and joins the conditions that are not nil. It returns nil if there are none.
func and(conditions ...ast.Expr) ast.Expr {
	var terms []ast.Expr
	for _, c := range conditions {
		if c != nil {
			terms = append(terms, c)
		}
	}
	switch len(terms) {
	case 0:
		return nil
	case 1:
		return terms[0]
	}
	return &ast.And{Args: terms}
}

func noneNull(values []ast.Expr) ast.Expr {
	return and(each(values, func(e ast.Expr) ast.Expr { return &ast.Is{Arg: e, Test: ast.IsNull, Not: true} })...)
}

// number reads a value as MySQL's arithmetic does: as a bigint, a numeric or a double.
func number(e ast.Expr) ast.Expr {
	if c, ok := e.(*ast.Call); ok && c.Func.Schema == "mysql" && (c.Func.Name == "number" || c.Func.Name == "quotient" || c.Func.Name == "divide") {
		return e
	}
	return own("number", e)
}

func selectOf(values ...ast.Expr) *ast.Query {
	return &ast.Query{Body: &ast.Select{Targets: each(values, func(e ast.Expr) ast.Target { return ast.Target{Expr: e} })}}
}
