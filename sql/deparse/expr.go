package deparse

import (
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// operand writes an expression, in brackets unless it binds more tightly than any operator.
func (w *writer) operand(e ast.Expr) {
	bracketed := false
	switch e := e.(type) {
	case *ast.Operator, *ast.And, *ast.Or, *ast.Not, *ast.Is, *ast.IsDistinct, *ast.Between, *ast.InList, *ast.Quantified, *ast.Collate:
		bracketed = true
	case *ast.Literal:
		bracketed = e.Kind == ast.NumberLiteral && e.Text[0] == '-'
	}
	w.writeIf(bracketed, "(")
	w.expr(e)
	w.writeIf(bracketed, ")")
}

func (w *writer) expr(e ast.Expr) {
	switch e := e.(type) {
	case *ast.Operator:
		w.writeIf(e.Left != nil, e.Left, " ")
		w.operator(e.Schema, e.Op)
		w.write(" ", e.Right)
	case *ast.And:
		w.chain(e.Args, " AND ")
	case *ast.Or:
		w.chain(e.Args, " OR ")
	case *ast.Not:
		w.write("NOT ", e.Arg)
	case *ast.Is:
		w.write(e.Arg, " IS ", not(e.Not), [...]string{"NULL", "TRUE", "FALSE", "UNKNOWN"}[e.Test])
	case *ast.IsDistinct:
		w.write(e.Left, " IS ", not(e.Not), "DISTINCT FROM ", e.Right)
	case *ast.Between:
		w.write(e.Arg, " ", not(e.Not), "BETWEEN ")
		w.writeIf(e.Symmetric, "SYMMETRIC ")
		w.write(e.Low, " AND ", e.High)
	case *ast.InList:
		w.write(e.Arg, " ", not(e.Not))
		list(w, "IN (", e.List, w.expr, ")")
	case *ast.Quantified:
		w.quantified(e)
	case *ast.Collate:
		w.write(e.Arg, " COLLATE ", e.Collation)
	default:
		w.primary(e)
	}
}

func (w *writer) primary(e ast.Expr) {
	switch e := e.(type) {
	case *ast.Literal:
		w.literal(e)
	case *ast.Param:
		w.write("$", strconv.Itoa(e.Number))
	case *ast.ColumnRef:
		if e.Otherwise != nil {
			panic(sqlerr.Unsupported("in a view, a name that may be either a column or an alias").At(e.Position()).
				WithHint(`Write out the expression that "%s" stands for.`, e.Parts[0]))
		}
		w.dotted(e.Parts...)
	case *ast.Star:
		w.dotted(e.Qualifier...)
		w.writeIf(len(e.Qualifier) > 0, ".")
		w.write("*")
	case *ast.Default:
		w.write("DEFAULT")
	case *ast.Subquery:
		w.write([...]string{"(", "EXISTS (", "ARRAY("}[e.Kind], e.Query, ")")
	case *ast.Case:
		w.caseExpr(e)
	case *ast.Conditional:
		w.bracketed(strings.ToUpper(string(e.Kind))+"(", e.Args, ")")
	case *ast.Cast:
		w.clause("CAST(", e.Arg)
		w.write(" AS ")
		w.typeName(e.Type)
		w.write(")")
	case *ast.Call:
		w.call(e)
	case *ast.SessionValue:
		w.write(strings.ToUpper(e.Name))
		w.writeIf(e.Precision >= 0, "(", strconv.Itoa(e.Precision), ")")
	case *ast.Grouping:
		w.bracketed("GROUPING(", e.Args, ")")
	case *ast.Row:
		w.writeIf(e.Explicit, "ROW")
		w.bracketed("(", e.Fields, ")")
	case *ast.Array:
		w.bracketed("ARRAY[", e.Elements, "]")
	case *ast.Subscript:
		w.subscript(e)
	case *ast.Field:
		w.clause("(", e.Arg)
		w.write(").")
		w.dotted(e.Name)
		w.writeIf(e.Name == "", "*")
	}
}

func not(negated bool) string {
	if negated {
		return "NOT "
	}
	return ""
}

func (w *writer) bracketed(before string, items []ast.Expr, after string) {
	w.write(before)
	list(w, "", items, w.expr, "")
	w.write(after)
}

func (w *writer) chain(terms []ast.Expr, separator string) {
	for i, term := range terms {
		w.writeIf(i > 0, separator)
		w.write(term)
	}
}

func (w *writer) operator(schema, op string) {
	w.writeIf(schema != "", "OPERATOR(", ident(schema), ".")
	w.write(op)
	w.writeIf(schema != "", ")")
}

func (w *writer) quantified(e *ast.Quantified) {
	w.write(e.Left, " ")
	w.operator(e.Schema, e.Op)
	w.writeIf(e.All, " ALL (")
	w.writeIf(!e.All, " ANY (")
	w.writeIf(e.Query != nil, e.Query)
	w.clause("", e.Array)
	w.write(")")
}

func (w *writer) literal(e *ast.Literal) {
	switch e.Kind {
	case ast.NullLiteral:
		w.write("NULL")
	case ast.BoolLiteral, ast.NumberLiteral:
		w.write(e.Text)
	case ast.StringLiteral:
		w.write("'", strings.ReplaceAll(e.Text, "'", "''"), "'")
	default:
		panic(sqlerr.Unsupported("a binary literal in a definition").At(e.Position()))
	}
}

func (w *writer) caseExpr(e *ast.Case) {
	w.write("CASE")
	w.clause(" ", e.Arg)
	for _, when := range e.Whens {
		w.clause(" WHEN ", when.Cond)
		w.clause(" THEN ", when.Result)
	}
	w.clause(" ELSE ", e.Else)
	w.write(" END")
}

func (w *writer) typeName(t ast.TypeName) {
	w.write(t.Name)
	list(w, "(", t.Mods, func(mod int32) { w.write(strconv.Itoa(int(mod))) }, ")")
	w.writeIf(t.Array, "[]")
}

func (w *writer) subscript(e *ast.Subscript) {
	w.clause("(", e.Arg)
	w.write(")")
	for _, index := range e.Indexes {
		w.write("[")
		w.clause("", index.Lower)
		w.writeIf(index.Slice, ":")
		w.clause("", index.Upper)
		w.write("]")
	}
}

func (w *writer) call(e *ast.Call) {
	w.write(e.Func, "(")
	w.writeIf(e.Star, "*")
	w.writeIf(e.Distinct, "DISTINCT ")
	for i, arg := range e.Args {
		w.writeIf(i > 0, ", ")
		w.writeIf(e.Variadic && i == len(e.Args)-1, "VARIADIC ")
		if e.ArgNames != nil && e.ArgNames[i] != "" {
			w.write(ident(e.ArgNames[i]), " => ")
		}
		w.expr(arg)
	}
	if e.WithinGroup {
		list(w, ") WITHIN GROUP (ORDER BY ", e.OrderBy, w.orderItem, "")
	} else {
		list(w, " ORDER BY ", e.OrderBy, w.orderItem, "")
	}
	w.clause(") FILTER (WHERE ", e.Filter)
	w.write(")")
	switch {
	case e.Over == nil:
	case e.Over.Name != "":
		w.write(" OVER ", ident(e.Over.Name))
	default:
		w.write(" OVER ")
		w.window(e.Over)
	}
}

func (w *writer) window(spec *ast.Window) {
	w.write("(")
	start := w.Len()
	spaced := func(keyword string) string {
		if w.Len() > start {
			return " " + keyword
		}
		return keyword
	}
	w.dotted(spec.Base)
	list(w, spaced("PARTITION BY "), spec.PartitionBy, w.expr, "")
	list(w, spaced("ORDER BY "), spec.OrderBy, w.orderItem, "")
	if f := spec.Frame; f != nil {
		w.write(spaced([...]string{"RANGE", "ROWS", "GROUPS"}[f.Mode]))
		w.bound(" BETWEEN ", f.Start)
		w.bound(" AND ", f.End)
		w.write([...]string{"", " EXCLUDE CURRENT ROW", " EXCLUDE GROUP", " EXCLUDE TIES"}[f.Exclude])
	}
	w.write(")")
}

func (w *writer) bound(before string, b ast.Bound) {
	w.write(before)
	w.writeIf(b.Offset != nil, b.Offset, " ")
	w.write([...]string{"UNBOUNDED PRECEDING", "PRECEDING", "CURRENT ROW", "FOLLOWING", "UNBOUNDED FOLLOWING"}[b.Kind])
}
