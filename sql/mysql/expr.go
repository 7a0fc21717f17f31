package mysql

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"
	"github.com/pingcap/tidb/pkg/parser/charset"
	flags "github.com/pingcap/tidb/pkg/parser/mysql"
	"github.com/pingcap/tidb/pkg/parser/opcode"
	driver "github.com/pingcap/tidb/pkg/parser/test_driver"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// visit starts an expression, and returns the function that ends it and gives the result its position.
func (l *lowerer) visit(e my.ExprNode) (leave func(*ast.Expr)) {
	end, outer := l.enter(), l.at
	if offset := e.OriginTextPosition(); offset > 0 {
		l.at = ast.Pos(l.start + offset + 1)
	}
	return func(result *ast.Expr) {
		if node, ok := (*result).(interface{ Locate(ast.Pos) }); ok {
			node.Locate(l.at)
		}
		l.at = outer
		end()
	}
}

// value lowers an expression. In MySQL a condition is a value too: 1, 0 or NULL.
func (l *lowerer) value(e my.ExprNode) (result ast.Expr) {
	defer l.visit(e)(&result)
	if p := l.predicate(e); p != nil {
		return cast(p, "int4")
	}
	switch e := e.(type) {
	case *my.ParenthesesExpr:
		return l.value(e.Expr)
	case *driver.ParamMarkerExpr:
		return &ast.Param{Number: l.params[e.Offset]}
	case *driver.ValueExpr:
		return l.literal(e)
	case *my.ColumnNameExpr:
		return l.column(e.Name)
	case *my.BinaryOperationExpr:
		return l.arithmetic(e)
	case *my.UnaryOperationExpr:
		return l.unary(e)
	case *my.CaseExpr:
		return l.caseExpr(e)
	case *my.RowExpr:
		return &ast.Row{Fields: each(e.Values, l.compared), Explicit: true}
	case *my.SubqueryExpr:
		return &ast.Subquery{Query: l.query(e)}
	case *my.FuncCallExpr:
		return l.function(e)
	case *my.FuncCastExpr:
		return l.castExpr(e)
	case *my.AggregateFuncExpr:
		return l.aggregate(e)
	case *my.WindowFuncExpr:
		return l.windowCall(e)
	case *my.VariableExpr:
		return l.variable(e)
	case *my.SetCollationExpr:
		l.refuseIf(!strings.HasSuffix(e.Collate, "_bin") && e.Collate != charset.CollationBin, "COLLATE "+e.Collate)
		return l.value(e.Expr)
	case *my.MatchAgainst:
		panic(l.refuse("MATCH ... AGAINST"))
	}
	panic(l.refuse("%s here", nodeName(e, "Expr")))
}

// nodeName makes words of the type of a node: CREATE USER of CreateUserStmt.
func nodeName(node my.Node, suffix string) string {
	var words []byte
	for _, c := range []byte(strings.TrimSuffix(strings.TrimPrefix(fmt.Sprintf("%T", node), "*ast."), suffix)) {
		if n := len(words); n > 0 && c <= 'Z' && words[n-1] > 'Z' {
			words = append(words, ' ')
		}
		words = append(words, c)
	}
	return strings.ToUpper(string(words))
}

// condition lowers an expression that is to be true or false, as any value can be. It is nil if e is.
func (l *lowerer) condition(e my.ExprNode) (result ast.Expr) {
	if e == nil {
		return nil
	}
	defer l.visit(e)(&result)
	if p := l.predicate(e); p != nil {
		return p
	}
	if truth, ok := keywordTruth(e); ok {
		return boolean(truth != 0)
	}
	v := l.exact(e)
	if c, ok := v.(*ast.Cast); ok && c.Type.Name.Name == "int4" { // a function or alias that gives 1 or 0
		return cast(v, "bool")
	}
	return own("truth", v)
}

// keywordTruth recognizes TRUE and FALSE.
func keywordTruth(e my.ExprNode) (int64, bool) {
	if v, ok := e.(*driver.ValueExpr); ok && v.Type.GetFlag()&flags.IsBooleanFlag != 0 {
		return v.GetInt64(), true
	}
	return 0, false
}

// compared lowers an operand of a comparison. TRUE and FALSE stay untyped, to suit integers and booleans alike.
func (l *lowerer) compared(e my.ExprNode) ast.Expr {
	if truth, ok := keywordTruth(e); ok {
		return str(strconv.FormatInt(truth, 10))
	}
	return l.shown(e)
}

var timeOrFraction = regexp.MustCompile(`^(\d{4}-\d\d?-\d\d?[ T]\d|-?\d*\.\d+$)`)

// loose is compared for one of two operands. A string keeps its time of day beside a date, and its fraction beside an integer.
func (l *lowerer) loose(e my.ExprNode) ast.Expr {
	v := l.compared(e)
	if text, ok := literalOf(v, ast.StringLiteral); ok && timeOrFraction.MatchString(text) {
		return own("loose", v)
	}
	return v
}

// predicate lowers an expression if it is a condition by its form, and otherwise returns nil.
func (l *lowerer) predicate(e my.ExprNode) ast.Expr {
	switch e := e.(type) {
	case *my.ParenthesesExpr:
		return l.predicate(e.Expr)
	case *my.BinaryOperationExpr:
		return l.logic(e)
	case *my.UnaryOperationExpr:
		if e.Op == opcode.Not || e.Op == opcode.Not2 {
			return &ast.Not{Arg: l.condition(e.V)}
		}
	case *my.IsNullExpr:
		return &ast.Is{Arg: l.exact(e.Expr), Test: ast.IsNull, Not: e.Not}
	case *my.IsTruthExpr:
		return &ast.Is{Arg: l.condition(e.Expr), Test: [...]ast.Predicate{ast.IsFalse, ast.IsTrue}[e.True], Not: e.Not}
	case *my.BetweenExpr:
		return &ast.Between{Arg: l.loose(e.Expr), Low: l.loose(e.Left), High: l.loose(e.Right), Not: e.Not}
	case *my.PatternInExpr:
		if e.Sel != nil {
			return negateIf(e.Not, &ast.Quantified{Op: "=", Left: l.compared(e.Expr), Query: l.query(e.Sel)})
		}
		return &ast.InList{Arg: l.compared(e.Expr), List: each(e.List, l.compared), Not: e.Not}
	case *my.CompareSubqueryExpr:
		l.refuseIf(e.Op == opcode.NullEQ, "<=> with ANY or ALL")
		return &ast.Quantified{Op: comparison(e.Op), All: e.All, Left: l.compared(e.L), Query: l.query(e.R)}
	case *my.ExistsSubqueryExpr:
		return negateIf(e.Not, &ast.Subquery{Kind: ast.ExistsSubquery, Query: l.query(e.Sel)})
	case *my.PatternLikeOrIlikeExpr:
		return l.like(l.text(e.Expr), e)
	case *my.PatternRegexpExpr:
		return negateIf(e.Not, op(l.text(e.Expr), "~", l.regexp(e.Pattern)))
	}
	return nil
}

func comparison(code opcode.Op) string {
	return map[opcode.Op]string{opcode.EQ: "=", opcode.NE: "<>", opcode.LT: "<", opcode.LE: "<=", opcode.GT: ">", opcode.GE: ">="}[code]
}

func (l *lowerer) logic(e *my.BinaryOperationExpr) ast.Expr {
	switch e.Op {
	case opcode.LogicAnd:
		return &ast.And{Args: l.terms(e)}
	case opcode.LogicOr:
		return &ast.Or{Args: l.terms(e)}
	case opcode.LogicXor:
		return op(l.condition(e.L), "<>", l.condition(e.R))
	case opcode.NullEQ:
		return &ast.IsDistinct{Left: l.compared(e.L), Right: l.compared(e.R), Not: true}
	case opcode.EQ, opcode.NE, opcode.LT, opcode.LE, opcode.GT, opcode.GE:
		return op(l.loose(e.L), comparison(e.Op), l.loose(e.R))
	default:
		return nil
	}
}

// terms flattens a chain of AND, or of OR.
func (l *lowerer) terms(e *my.BinaryOperationExpr) []ast.Expr {
	chain := []my.ExprNode{e.R}
	for left, ok := e.L.(*my.BinaryOperationExpr); ok && left.Op == e.Op; left, ok = e.L.(*my.BinaryOperationExpr) {
		chain, e = append(chain, left.R), left
	}
	chain = append(chain, e.L)
	slices.Reverse(chain)
	return each(chain, l.condition)
}

func (l *lowerer) like(subject ast.Expr, e *my.PatternLikeOrIlikeExpr) ast.Expr {
	pattern, operator := l.text(e.Pattern), "~~"
	if e.Escape != '\\' {
		pattern = call("like_escape", pattern, str(checked(strings.Trim(string([]byte{e.Escape}), "\x00"))))
	}
	if !e.IsLike {
		operator += "*"
	}
	if e.Not {
		operator = "!" + operator
	}
	return op(subject, operator, pattern)
}

// regexp lowers a pattern. In a literal one, a word's boundary gets PostgreSQL's spelling.
func (l *lowerer) regexp(e my.ExprNode) ast.Expr {
	pattern := l.text(e)
	if text, ok := literalOf(pattern, ast.StringLiteral); ok {
		return str(strings.NewReplacer(`\\`, `\\`, `\b`, `\y`, `\B`, `\Y`).Replace(text))
	}
	return pattern
}

// text lowers a value that is to be a string.
func (l *lowerer) text(e my.ExprNode) ast.Expr {
	if v, ok := e.(*driver.ValueExpr); ok && v.Kind() == driver.KindBinaryLiteral {
		return str(checked(string(v.GetBytes())))
	}
	return asText(l.shown(e))
}

func asText(e ast.Expr) ast.Expr {
	if _, ok := literalOf(e, ast.StringLiteral); ok {
		return e
	}
	return cast(e, "text")
}

func (l *lowerer) literal(e *driver.ValueExpr) ast.Expr {
	switch e.Kind() {
	case driver.KindNull:
		return null()
	case driver.KindInt64:
		return num(e.GetInt64())
	case driver.KindUint64:
		return numeral(strconv.FormatUint(e.GetUint64(), 10))
	case driver.KindMysqlDecimal:
		return numeral(e.GetMysqlDecimal().String())
	case driver.KindFloat64:
		return cast(numeral(strconv.FormatFloat(e.GetFloat64(), 'e', -1, 64)), "float8")
	case driver.KindBinaryLiteral:
		digits := hex.EncodeToString(e.GetBytes())
		if n, err := strconv.ParseUint(digits, 16, 64); err == nil && e.Type.GetFlag()&flags.UnsignedFlag == 0 { // b'101'
			return numeral(strconv.FormatUint(n, 10))
		}
		return cast(str(`\x`+digits), "bytea")
	}
	if e.Type.GetCharset() == charset.CharsetBin {
		return cast(str(`\x`+hex.EncodeToString(e.GetBytes())), "bytea")
	}
	return str(checked(e.GetString()))
}

// assigned lowers a value for a column, whose type decides what the bytes of a literal mean.
func (l *lowerer) assigned(e my.ExprNode) ast.Expr {
	switch v := e.(type) {
	case *my.DefaultExpr:
		l.refuseIf(v.Name != nil, "DEFAULT(column)")
		return &ast.Default{}
	case *driver.ValueExpr:
		at := ast.Pos(l.start + v.OriginTextPosition() + 1)
		switch s := v.GetString(); {
		case v.Kind() == driver.KindBinaryLiteral, s == "\x00", s == "\x01": // a dump writes a BIT as such a string
			return &ast.Literal{Pos: at, Kind: ast.BitsLiteral, Text: s}
		case v.Kind() == driver.KindString:
			return &ast.Literal{Pos: at, Kind: ast.BytesLiteral, Text: s}
		}
		return l.compared(e)
	}
	return l.exact(e)
}

func (l *lowerer) caseExpr(e *my.CaseExpr) ast.Expr {
	c := &ast.Case{Whens: make([]ast.When, len(e.WhenClauses))}
	test := l.condition
	if e.Value != nil {
		c.Arg, test = l.compared(e.Value), l.compared
	}
	written := each(e.WhenClauses, func(w *my.WhenClause) my.ExprNode { return w.Result })
	if e.ElseClause != nil {
		written = append(written, e.ElseClause)
	}
	results := l.branches(written)
	for i, w := range e.WhenClauses {
		c.Whens[i] = ast.When{Cond: test(w.Expr), Result: results[i]}
	}
	if e.ElseClause != nil {
		c.Else = results[len(results)-1]
	}
	return c
}

// printsAlike matches the strings that read as an integer, a date or a time, and print as they were written.
var printsAlike = regexp.MustCompile(`^(0|-?[1-9]\d*|\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?|\d\d:\d\d:\d\d)$`)

// branches lowers values of which one becomes the result. Any other string among them makes text of all.
func (l *lowerer) branches(values []my.ExprNode) []ast.Expr {
	if slices.ContainsFunc(values, func(e my.ExprNode) bool {
		v, ok := e.(*driver.ValueExpr)
		return ok && v.Kind() == driver.KindString && !printsAlike.MatchString(v.GetString())
	}) {
		return each(values, l.text)
	}
	return each(values, l.value)
}
