package postgres

import (
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
)

func (l *lowerer) exprs(nodes []*pg.Node) []ast.Expr { return each(nodes, l.expr) }

// expr lowers an expression; an absent one gives nil.
func (l *lowerer) expr(n *pg.Node) ast.Expr {
	switch v := n.GetNode().(type) {
	case nil:
		return nil
	case *pg.Node_AConst:
		return l.literal(v.AConst)
	case *pg.Node_ColumnRef:
		return columnRef(v.ColumnRef)
	case *pg.Node_ParamRef:
		return l.param(v.ParamRef)
	case *pg.Node_SetToDefault:
		return &ast.Default{Pos: pos(v.SetToDefault.Location)}
	case *pg.Node_AExpr:
		return l.operator(v.AExpr)
	case *pg.Node_BoolExpr:
		return l.logical(v.BoolExpr)
	case *pg.Node_NullTest:
		t := v.NullTest
		return &ast.Is{Pos: pos(t.Location), Arg: l.expr(t.Arg), Not: t.Nulltesttype == pg.NullTestType_IS_NOT_NULL}
	case *pg.Node_BooleanTest:
		return l.booleanTest(v.BooleanTest)
	case *pg.Node_TypeCast:
		return l.cast(v.TypeCast)
	case *pg.Node_CollateClause:
		c := v.CollateClause
		return &ast.Collate{Pos: pos(c.Location), Arg: l.expr(c.Arg), Collation: *collation(c)}
	case *pg.Node_FuncCall:
		return l.call(v.FuncCall)
	case *pg.Node_SubLink:
		return l.subquery(v.SubLink)
	case *pg.Node_CaseExpr:
		return l.caseExpr(v.CaseExpr)
	case *pg.Node_CoalesceExpr:
		return &ast.Conditional{Pos: pos(v.CoalesceExpr.Location), Kind: ast.Coalesce, Args: l.exprs(v.CoalesceExpr.Args)}
	case *pg.Node_MinMaxExpr:
		return l.extreme(v.MinMaxExpr)
	case *pg.Node_SqlvalueFunction:
		return sessionValue(v.SqlvalueFunction)
	case *pg.Node_GroupingFunc:
		return &ast.Grouping{Pos: pos(v.GroupingFunc.Location), Args: l.exprs(v.GroupingFunc.Args)}
	case *pg.Node_RowExpr:
		r := v.RowExpr
		return &ast.Row{Pos: pos(r.Location), Fields: l.exprs(r.Args), Explicit: r.RowFormat == pg.CoercionForm_COERCE_EXPLICIT_CALL}
	case *pg.Node_AArrayExpr:
		return &ast.Array{Pos: pos(v.AArrayExpr.Location), Elements: l.exprs(v.AArrayExpr.Elements)}
	case *pg.Node_AIndirection:
		return l.indirection(v.AIndirection)
	}
	panic(unsupported(0, exprName(n)))
}

// exprName names a kind of expression that is not lowered.
func exprName(n *pg.Node) string {
	switch n.Node.(type) {
	case *pg.Node_CurrentOfExpr:
		return "WHERE CURRENT OF"
	case *pg.Node_XmlExpr, *pg.Node_XmlSerialize:
		return "XML"
	case *pg.Node_MergeSupportFunc:
		return "MERGE_ACTION"
	case *pg.Node_JsonIsPredicate:
		return "IS JSON"
	default:
		return "SQL/JSON constructor and query syntax"
	}
}

func (l *lowerer) literal(c *pg.A_Const) *ast.Literal {
	at := pos(c.Location)
	switch v := c.Val.(type) {
	case *pg.A_Const_Ival:
		if at > 0 {
			l.checkDigits(at, 0)
		}
		return &ast.Literal{Pos: at, Kind: ast.NumberLiteral, Text: strconv.Itoa(int(v.Ival.Ival))}
	case *pg.A_Const_Fval:
		if strings.ContainsAny(v.Fval.Fval, laterNumberSyntax) {
			panic(syntaxError(at, "trailing junk after numeric literal"))
		}
		return &ast.Literal{Pos: at, Kind: ast.NumberLiteral, Text: v.Fval.Fval}
	case *pg.A_Const_Sval:
		return &ast.Literal{Pos: at, Kind: ast.StringLiteral, Text: v.Sval.Sval}
	case *pg.A_Const_Boolval:
		return &ast.Literal{Pos: at, Kind: ast.BoolLiteral, Text: strconv.FormatBool(v.Boolval.Boolval)}
	case *pg.A_Const_Bsval:
		panic(unsupported(at, "a bit string constant"))
	}
	return &ast.Literal{Pos: at, Kind: ast.NullLiteral}
}

// laterNumberSyntax marks 1_000, 0x1F, 0o17 and 0b11, which the grammar reads and PostgreSQL 15 does not.
const laterNumberSyntax = "_xXoObB"

// checkDigits refuses the digits that start skip bytes after a position if they run into laterNumberSyntax.
// It returns them.
func (l *lowerer) checkDigits(at ast.Pos, skip int) string {
	start := at.Position() - 1 + skip
	end := start
	for end < l.end && '0' <= l.sql[end] && l.sql[end] <= '9' {
		end++
	}
	if end > start && end < l.end && strings.IndexByte(laterNumberSyntax, l.sql[end]) >= 0 {
		panic(syntaxError(at, "trailing junk after numeric literal"))
	}
	return l.sql[start:end]
}

// param reads the number from the text, because the grammar lets a large one wrap around.
func (l *lowerer) param(p *pg.ParamRef) ast.Expr {
	at := pos(p.Location)
	n, err := strconv.ParseInt(l.checkDigits(at, len("$")), 10, 32)
	if err != nil {
		panic(syntaxError(at, "parameter number too large"))
	}
	return &ast.Param{Pos: at, Number: int(n)}
}

func columnRef(c *pg.ColumnRef) ast.Expr {
	if last := len(c.Fields) - 1; c.Fields[last].GetAStar() != nil {
		return &ast.Star{Pos: pos(c.Location), Qualifier: words(c.Fields[:last])}
	}
	return &ast.ColumnRef{Pos: pos(c.Location), Parts: words(c.Fields)}
}

func (l *lowerer) operator(e *pg.A_Expr) ast.Expr {
	at := pos(e.Location)
	name := qualifiedName(e.Name, at)
	refuseIf(name.Database != "", at, "an operator qualified by a database")
	left := l.expr(e.Lexpr)
	switch e.Kind {
	case pg.A_Expr_Kind_AEXPR_OP_ANY, pg.A_Expr_Kind_AEXPR_OP_ALL:
		all := e.Kind == pg.A_Expr_Kind_AEXPR_OP_ALL
		return &ast.Quantified{Pos: at, Schema: name.Schema, Op: name.Name, All: all, Left: left, Array: l.expr(e.Rexpr)}
	case pg.A_Expr_Kind_AEXPR_DISTINCT, pg.A_Expr_Kind_AEXPR_NOT_DISTINCT:
		return &ast.IsDistinct{Pos: at, Left: left, Right: l.expr(e.Rexpr), Not: e.Kind == pg.A_Expr_Kind_AEXPR_NOT_DISTINCT}
	case pg.A_Expr_Kind_AEXPR_NULLIF:
		return &ast.Conditional{Pos: at, Kind: ast.NullIf, Args: []ast.Expr{left, l.expr(e.Rexpr)}}
	case pg.A_Expr_Kind_AEXPR_IN:
		return &ast.InList{Pos: at, Arg: left, List: l.exprs(items(e.Rexpr)), Not: name.Name == "<>"}
	case pg.A_Expr_Kind_AEXPR_BETWEEN, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN,
		pg.A_Expr_Kind_AEXPR_BETWEEN_SYM, pg.A_Expr_Kind_AEXPR_NOT_BETWEEN_SYM:
		bounds := l.exprs(items(e.Rexpr))
		return &ast.Between{
			Pos: at, Arg: left, Low: bounds[0], High: bounds[1],
			Not: strings.HasPrefix(name.Name, "NOT"), Symmetric: strings.HasSuffix(name.Name, "SYMMETRIC"),
		}
	default:
		return &ast.Operator{Pos: at, Schema: name.Schema, Op: name.Name, Left: left, Right: l.expr(e.Rexpr)}
	}
}

func (l *lowerer) logical(e *pg.BoolExpr) ast.Expr {
	switch at := pos(e.Location); e.Boolop {
	case pg.BoolExprType_AND_EXPR:
		return &ast.And{Pos: at, Args: l.exprs(e.Args)}
	case pg.BoolExprType_OR_EXPR:
		return &ast.Or{Pos: at, Args: l.exprs(e.Args)}
	default:
		return &ast.Not{Pos: at, Arg: l.expr(e.Args[0])}
	}
}

func (l *lowerer) booleanTest(t *pg.BooleanTest) ast.Expr {
	is := &ast.Is{Pos: pos(t.Location), Arg: l.expr(t.Arg)}
	switch t.Booltesttype {
	case pg.BoolTestType_IS_TRUE, pg.BoolTestType_IS_NOT_TRUE:
		is.Test, is.Not = ast.IsTrue, t.Booltesttype == pg.BoolTestType_IS_NOT_TRUE
	case pg.BoolTestType_IS_FALSE, pg.BoolTestType_IS_NOT_FALSE:
		is.Test, is.Not = ast.IsFalse, t.Booltesttype == pg.BoolTestType_IS_NOT_FALSE
	default:
		is.Test, is.Not = ast.IsUnknown, t.Booltesttype == pg.BoolTestType_IS_NOT_UNKNOWN
	}
	return is
}

func (l *lowerer) cast(c *pg.TypeCast) ast.Expr {
	cast := &ast.Cast{Pos: pos(c.Location), Arg: l.expr(c.Arg), Type: l.typeName(c.TypeName)}
	if cast.Pos == 0 { // a typed literal
		cast.Pos = ast.Pos(cast.Arg.Position())
	}
	return cast
}

func (l *lowerer) subquery(s *pg.SubLink) ast.Expr {
	at, query := pos(s.Location), l.query(s.Subselect.GetSelectStmt())
	switch s.SubLinkType {
	case pg.SubLinkType_EXISTS_SUBLINK:
		return &ast.Subquery{Pos: at, Kind: ast.ExistsSubquery, Query: query}
	case pg.SubLinkType_ARRAY_SUBLINK:
		return &ast.Subquery{Pos: at, Kind: ast.ArraySubquery, Query: query}
	case pg.SubLinkType_ANY_SUBLINK, pg.SubLinkType_ALL_SUBLINK:
		name := ast.Name{Name: "="} // IN names no operator
		if len(s.OperName) > 0 {
			name = qualifiedName(s.OperName, at)
		}
		refuseIf(name.Database != "", at, "an operator qualified by a database")
		all := s.SubLinkType == pg.SubLinkType_ALL_SUBLINK
		return &ast.Quantified{Pos: at, Schema: name.Schema, Op: name.Name, All: all, Left: l.expr(s.Testexpr), Query: query}
	default:
		return &ast.Subquery{Pos: at, Kind: ast.ScalarSubquery, Query: query}
	}
}

func (l *lowerer) caseExpr(c *pg.CaseExpr) ast.Expr {
	arg := l.expr(c.Arg)
	whens := each(c.Args, func(n *pg.Node) ast.When {
		w := n.GetCaseWhen()
		return ast.When{Pos: pos(w.Location), Cond: l.expr(w.Expr), Result: l.expr(w.Result)}
	})
	return &ast.Case{Pos: pos(c.Location), Arg: arg, Whens: whens, Else: l.expr(c.Defresult)}
}

func (l *lowerer) extreme(e *pg.MinMaxExpr) ast.Expr {
	kind := ast.Least
	if e.Op == pg.MinMaxOp_IS_GREATEST {
		kind = ast.Greatest
	}
	return &ast.Conditional{Pos: pos(e.Location), Kind: kind, Args: l.exprs(e.Args)}
}

func sessionValue(f *pg.SQLValueFunction) ast.Expr {
	// The constants are named after the keywords: SVFOP_LOCALTIME, and SVFOP_LOCALTIME_N with a precision.
	name := strings.TrimSuffix(strings.TrimPrefix(f.Op.String(), "SVFOP_"), "_N")
	return &ast.SessionValue{Pos: pos(f.Location), Name: strings.ToLower(name), Precision: int(f.Typmod)}
}

func (l *lowerer) indirection(in *pg.A_Indirection) ast.Expr {
	e := l.expr(in.Arg)
	at := ast.Pos(e.Position())
	// The steps are a flat list to the grammar, but each field selection is a level here.
	if len(in.Indirection) > maxIndirection {
		panic(tooDeep())
	}
	var run *ast.Subscript
	for _, step := range in.Indirection {
		index := step.GetAIndices()
		if index == nil {
			e, run = &ast.Field{Pos: at, Arg: e, Name: word(step)}, nil
			continue
		}
		if run == nil {
			run = &ast.Subscript{Pos: at, Arg: e}
			e = run
		}
		run.Indexes = append(run.Indexes, l.index(index))
	}
	return e
}

func (l *lowerer) index(i *pg.A_Indices) ast.Index {
	return ast.Index{Slice: i.IsSlice, Lower: l.expr(i.Lidx), Upper: l.expr(i.Uidx)}
}
