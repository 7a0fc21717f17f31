package bind

import (
	"slices"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// operand is a bound expression with its syntax, which errors point at. The syntax may be nil.
type operand struct {
	expr plan.Expr
	src  ast.Expr
}

func (o operand) typ() types.Type { return o.expr.Type() }

func typesOf(list []operand) []types.Type {
	ts := make([]types.Type, len(list))
	for i, o := range list {
		ts[i] = o.typ()
	}
	return ts
}

func (s *scope) operand(e ast.Expr) operand { return operand{s.expr(e), e} }

func (s *scope) operands(list []ast.Expr) []operand {
	out := make([]operand, len(list))
	for i, e := range list {
		out[i] = s.operand(e)
	}
	return out
}

// expr binds an expression. A string literal, NULL or a parameter may be left with the type Unknown.
func (s *scope) expr(e ast.Expr) plan.Expr {
	s.spend(1)
	if key := s.grouping.writtenKey(e); key != nil {
		s.references++
		return key
	}
	switch e := e.(type) {
	case *ast.Literal:
		return s.literal(e)
	case *ast.Param:
		return s.param(e)
	case *ast.ColumnRef:
		return s.columnRef(e)
	case *ast.Star:
		return s.starRow(e)
	case *ast.Default:
		panic(errorAt(e.Position(), sqlerr.SyntaxError, "DEFAULT is not allowed in this context"))
	case *ast.Operator:
		return s.operator(e)
	case *ast.And:
		return &plan.And{Args: s.booleans(e.Args, "AND")}
	case *ast.Or:
		return &plan.Or{Args: s.booleans(e.Args, "OR")}
	case *ast.Not:
		return &plan.Not{Arg: s.boolean(e.Arg, "NOT")}
	case *ast.Is:
		return s.is(e)
	case *ast.IsDistinct:
		return s.isDistinct(e)
	case *ast.Between:
		return s.between(e)
	case *ast.InList:
		return s.inList(e)
	case *ast.Quantified:
		return s.quantified(e)
	case *ast.Subquery:
		return s.subqueryValue(e)
	case *ast.Case:
		return s.caseExpr(e)
	case *ast.Conditional:
		return s.conditional(e)
	case *ast.Cast:
		return s.castExpr(e)
	case *ast.Collate:
		return s.collate(e)
	case *ast.Call:
		return s.call(e)
	case *ast.SessionValue:
		return s.sessionValue(e)
	case *ast.Grouping:
		return s.groupingMask(e)
	case *ast.Row:
		return s.row(e)
	case *ast.Array:
		return s.array(e)
	case *ast.Subscript:
		return s.subscript(e)
	default:
		return s.field(e.(*ast.Field))
	}
}

func integer(n int64, kind types.Kind) *plan.Const {
	return &plan.Const{Value: types.Value{Int: n}, T: types.Of(kind)}
}

func text(s string) *plan.Const {
	return &plan.Const{Value: types.Value{Str: s}, T: types.Of(types.Text)}
}

func (b *binder) literal(e *ast.Literal) plan.Expr {
	switch e.Kind {
	case ast.NullLiteral:
		return plan.Null(types.Of(types.Unknown))
	case ast.BoolLiteral:
		return plan.Bool(e.Text == "true")
	case ast.StringLiteral, ast.BytesLiteral, ast.BitsLiteral:
		return &plan.Const{Value: types.Value{Str: e.Text}, T: types.Of(types.Unknown)}
	}
	if !strings.ContainsAny(e.Text, ".eE") {
		if n, err := strconv.ParseInt(e.Text, 10, 64); err == nil && n == int64(int32(n)) {
			return integer(n, types.Int4)
		} else if err == nil {
			return integer(n, types.Int8)
		}
	}
	return b.parse(e.Text, types.Of(types.Numeric), e)
}

func (s *scope) boolean(e ast.Expr, construct string) plan.Expr {
	mark := s.sets.count
	result := s.require(s.operand(e), types.Of(types.Bool), construct)
	if s.sets.count != mark {
		panic(errorAt(start(e), sqlerr.DatatypeMismatch, "argument of %s must not return a set", construct))
	}
	return result
}

func (s *scope) booleans(list []ast.Expr, construct string) []plan.Expr {
	out := make([]plan.Expr, len(list))
	for i, e := range list {
		out[i] = s.boolean(e, construct)
	}
	return out
}

// condition binds a clause that filters rows. It is nil if e is.
func (s *scope) condition(e ast.Expr, clause, construct string) plan.Expr {
	if e == nil {
		return nil
	}
	defer s.enter(clause, allowSubqueries)()
	return s.boolean(e, construct)
}

func negateIf(not bool, e plan.Expr) plan.Expr {
	if not {
		return &plan.Not{Arg: e}
	}
	return e
}

// allOf and anyOf join any number of conditions.
func allOf(conditions []plan.Expr) plan.Expr {
	if len(conditions) == 0 {
		return plan.Bool(true)
	}
	return plan.Conjoin(conditions)
}

func anyOf(conditions []plan.Expr) plan.Expr {
	switch len(conditions) {
	case 0:
		return plan.Bool(false)
	case 1:
		return conditions[0]
	}
	return &plan.Or{Args: conditions}
}

func (s *scope) is(e *ast.Is) plan.Expr {
	if e.Test == ast.IsNull {
		return s.isNull(s.operand(e.Arg), e.Not)
	}
	construct := "IS "
	if e.Not {
		construct = "IS NOT "
	}
	arg := s.boolean(e.Arg, construct+[...]string{ast.IsTrue: "TRUE", ast.IsFalse: "FALSE", ast.IsUnknown: "UNKNOWN"}[e.Test])
	if e.Test == ast.IsUnknown {
		return negateIf(e.Not, &plan.IsNull{Arg: arg})
	}
	return negateIf(e.Not, &plan.Compare{Op: plan.NotDistinct, Left: arg, Right: plan.Bool(e.Test == ast.IsTrue)})
}

func (s *scope) collate(e *ast.Collate) plan.Expr {
	arg := s.expr(e.Arg)
	if t := arg.Type(); t.Elem().Category() != 'S' && t.Kind != types.Unknown {
		panic(errorAt(e.Position(), sqlerr.DatatypeMismatch, "collations are not supported by type %s", t.Base()))
	}
	if err := Collation(e.Collation); err != nil {
		panic(sqlerr.From(err).At(e.Position()))
	}
	return arg
}

// Collation accepts the collations that sort by code point, as all text does here.
func Collation(name ast.Name) error {
	known := []string{"default", "C", "POSIX", "ucs_basic", "C.utf8", "C.UTF-8"}
	if inSystemSchema(name.Schema) && slices.Contains(known, name.Name) {
		return nil
	}
	return sqlerr.New(sqlerr.UndefinedObject, `collation "%s" for encoding "UTF8" does not exist`, name)
}

func inSystemSchema(schema string) bool { return schema == "" || schema == "pg_catalog" }

func (s *scope) sessionValue(e *ast.SessionValue) plan.Expr {
	call := func(name string) plan.Expr {
		return s.call(&ast.Call{Pos: e.Pos, Func: ast.Name{Name: name}})
	}
	clock := func(typeName string) plan.Expr {
		var mods []int32
		if e.Precision >= 0 {
			mods = []int32{int32(e.Precision)}
		}
		return s.explicit(operand{call("now"), e}, must(types.Lookup(typeName, mods)), e.Position())
	}
	switch e.Name {
	case "current_date":
		return clock("date")
	case "current_time":
		return clock("timetz")
	case "current_timestamp":
		return clock("timestamptz")
	case "localtime":
		return clock("time")
	case "localtimestamp":
		return clock("timestamp")
	case "current_role", "user":
		return call("current_user")
	case "current_catalog":
		return call("current_database")
	}
	return call(e.Name)
}
