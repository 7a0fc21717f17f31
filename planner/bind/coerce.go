package bind

import (
	"math/big"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/bind/typing"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func (b *binder) parse(s string, t types.Type, src ast.Expr) *plan.Const {
	v, err := types.Parse(t, s, b.Style)
	if err != nil {
		panic(sqlerr.From(err).At(start(src)))
	}
	value := &plan.Const{Value: v, T: t}
	if literal, ok := src.(*ast.Literal); ok && literal.Kind == ast.StringLiteral && b.OnLiteral != nil {
		b.OnLiteral(literal, value)
	}
	return value
}

// settle gives an untyped literal or parameter the type t, but not yet its modifier.
func (b *binder) settle(o operand, t types.Type) plan.Expr {
	switch e := o.expr.(type) {
	case *plan.Param:
		b.inferParam(e, t.Base(), o.src)
	case *plan.Const:
		switch {
		case e.Value.Null:
			return plan.Null(t.Base())
		case t.Is(types.Interval) || t.IsVector():
			// The modifier of an interval or a vector says what its text means.
			return b.parse(e.Value.Str, t, o.src)
		default:
			return b.parse(e.Value.Str, t.Base(), o.src)
		}
	}
	return o.expr
}

// convert returns o as a value of type t, or nil if the context allows no such cast. If t has no modifier,
// the result may keep its own.
func (b *binder) convert(o operand, t types.Type, context functions.CastContext) plan.Expr {
	e := o.expr
	if e.Type().Is(types.Unknown) {
		e = b.settle(o, t)
	}
	if e.Type() == t || e.Type().Base() == t {
		return e
	}
	cast := b.Functions.Cast(e.Type(), t, context)
	if cast == nil {
		return nil
	}
	return &plan.Call{Func: cast, Args: []plan.Expr{e}, T: t}
}

// implicit converts an operand that is known to be coercible to t.
func (b *binder) implicit(o operand, t types.Type) plan.Expr {
	if e := b.convert(o, t, functions.Implicit); e != nil {
		return e
	}
	panic(errorAt(start(o.src), sqlerr.CannotCoerce, "cannot cast type %s to %s", o.typ().Base(), t.Base()))
}

// pass is implicit for the argument of a function or operator. A varchar serves as text as it is.
func (b *binder) pass(o operand, t types.Type) plan.Expr {
	if t.Kind == types.Any || t.Is(types.Text) && o.typ().Is(types.Varchar) {
		return o.expr
	}
	if varchar := relabeled(o.expr); varchar != nil && t.Is(types.Text) {
		return varchar // so that upper(v::text) equals upper(v)
	}
	return b.implicit(o, t)
}

// relabeled returns the varchar that e only casts to text, or nil.
func relabeled(e plan.Expr) plan.Expr {
	if c, ok := e.(*plan.Call); ok && c.Func.Name == c.T.Name() && c.T.Is(types.Text) && c.Args[0].Type().Is(types.Varchar) {
		return c.Args[0]
	}
	return nil
}

// typed makes text of an operand that has no type.
func (b *binder) typed(o operand) plan.Expr {
	if o.typ().Is(types.Unknown) {
		return b.settle(o, types.Of(types.Text))
	}
	return o.expr
}

// relabel gives an expression of t's base type just t's modifier, which must fit it.
func (b *binder) relabel(e plan.Expr, t types.Type) plan.Expr {
	if e.Type() == t {
		return e
	}
	return &plan.Call{Func: b.Functions.Cast(e.Type(), t, functions.Explicit), Args: []plan.Expr{e}, T: t}
}

func (b *binder) explicit(o operand, t types.Type, position int) plan.Expr {
	e := b.convert(o, t, functions.Explicit)
	if e == nil {
		panic(errorAt(position, sqlerr.CannotCoerce, "cannot cast type %s to %s", o.typ().Base(), t.Base()))
	}
	return b.relabel(e, t)
}

func (s *scope) castExpr(e *ast.Cast) plan.Expr {
	t := must(Type(e.Type))
	if t.Is(types.Unknown) {
		if arg := s.expr(e.Arg); arg.Type() == t {
			return arg
		}
		panic(sqlerr.Unsupported("a cast to unknown").At(e.Position()))
	}
	if array, ok := e.Arg.(*ast.Array); ok && t.Array {
		return s.arrayAs(array, t)
	}
	return s.explicit(s.operand(e.Arg), t, e.Position())
}

// require converts the argument of a construct that takes one type.
func (b *binder) require(o operand, t types.Type, construct string) plan.Expr {
	if e := b.convert(o, t, functions.Assignment); e != nil {
		return e
	}
	panic(errorAt(start(o.src), sqlerr.DatatypeMismatch, "argument of %s must be type %s, not type %s",
		construct, t, o.typ().Base()))
}

// assign converts a value for a column. what is how the message speaks of the value.
func (b *binder) assign(o operand, col *catalog.Column, what string) plan.Expr {
	if literal, ok := o.src.(*ast.Literal); ok && (literal.Kind == ast.BytesLiteral || literal.Kind == ast.BitsLiteral) {
		o.expr = rawLiteral(literal, col.Type)
	}
	if e := b.convert(o, col.Type, functions.Assignment); e != nil {
		return e
	}
	panic(errorAt(start(o.src), sqlerr.DatatypeMismatch, `column "%s" is of type %s but %s is of type %s`,
		col.Name, col.Type.Base(), what, o.typ().Base()).WithHint("You will need to rewrite or cast the expression."))
}

// rawLiteral returns what the bytes of a literal mean to a column of type t.
func rawLiteral(e *ast.Literal, t types.Type) plan.Expr {
	switch {
	case t.Is(types.Bytea):
		return &plan.Const{Value: types.Value{Str: e.Text}, T: t}
	case e.Kind == ast.BitsLiteral && t.Category() == 'N':
		return &plan.Const{Value: types.Value{Dec: must(types.NewDecimalBig(new(big.Int).SetBytes([]byte(e.Text)), 0))}, T: types.Of(types.Numeric)}
	}
	if err := types.CheckText(e.Text); err != nil {
		panic(sqlerr.From(err).At(e.Position()))
	}
	return &plan.Const{Value: types.Value{Str: e.Text}, T: types.Of(types.Unknown)}
}

// unify converts operands that share a column to their common type. That has a modifier if all agree on it.
func (b *binder) unify(list []operand, construct string) ([]plan.Expr, types.Type) {
	inputs := typesOf(list)
	common, misfit := b.rules.Common(inputs)
	if misfit >= 0 {
		panic(errorAt(start(list[misfit].src), sqlerr.DatatypeMismatch, "%s types %s and %s cannot be matched",
			construct, common, inputs[misfit].Base()))
	}
	exprs := make([]plan.Expr, len(list))
	for i, o := range list {
		if exprs[i] = b.convert(o, common, functions.Implicit); exprs[i] == nil {
			panic(errorAt(start(o.src), sqlerr.CannotCoerce, "%s could not convert type %s to %s",
				construct, inputs[i].Base(), common))
		}
	}
	return exprs, typing.WithCommonModifier(common, inputs)
}
