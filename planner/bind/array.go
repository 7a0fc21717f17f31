package bind

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/conditional"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const arrayConstructor = "$array"

func errMultidimensional() *sqlerr.Error {
	return sqlerr.Unsupported("an array of more than one dimension")
}

func arrayType(elem types.Type) types.Type {
	if elem.Array {
		panic(errMultidimensional())
	}
	t := types.ArrayOf(elem)
	if t.OID() == 0 {
		panic(sqlerr.New(sqlerr.UndefinedObject, "could not find array type for data type %s", elem))
	}
	return t
}

func emptyArray(t types.Type) plan.Expr {
	return &plan.Const{Value: types.Value{Str: types.PackArray(t.Elem(), nil)}, T: t}
}

func (s *scope) array(e *ast.Array) plan.Expr {
	if len(e.Elements) == 0 {
		panic(errorAt(e.Position(), sqlerr.IndeterminateDatatype, "cannot determine type of empty array").
			WithHint("Explicitly cast to the desired type, for example ARRAY[]::integer[]."))
	}
	elements, t := s.unify(s.operands(e.Elements), "ARRAY")
	result := s.callBuiltin(arrayConstructor, arrayType(t), elements...)
	s.sameFields(result, elements[0])
	return result
}

// arrayAs binds ARRAY[...]::t, which casts each element.
func (s *scope) arrayAs(e *ast.Array, t types.Type) plan.Expr {
	if len(e.Elements) == 0 {
		return emptyArray(t)
	}
	elements := make([]plan.Expr, len(e.Elements))
	for i, o := range s.operands(e.Elements) {
		if o.typ().Array {
			panic(errMultidimensional().At(start(o.src)))
		}
		elements[i] = s.explicit(o, t.Elem(), start(o.src))
	}
	return s.callBuiltin(arrayConstructor, t, elements...)
}

// elements returns those of an array that is written out, or is a constant other than NULL.
func (b *binder) elements(o operand) ([]operand, bool) {
	var list []operand
	switch e := o.expr.(type) {
	case *plan.Const:
		if !e.T.Array || e.Value.Null {
			return nil, false
		}
		for v := range types.Elements(e.T.Elem(), e.Value.Str) {
			list = append(list, operand{&plan.Const{Value: v, T: e.T.Elem()}, o.src})
		}
		return list, true
	case *plan.Call:
		if e.Func.Name == arrayConstructor {
			for _, arg := range e.Args {
				list = append(list, operand{arg, o.src})
			}
			return list, true
		}
	}
	return nil, false
}

func (s *scope) subscript(e *ast.Subscript) plan.Expr {
	arg := s.expr(e.Arg)
	t := arg.Type()
	switch {
	case t.Is(types.JSONB):
		return s.jsonSubscript(arg, e)
	case t.Is(types.Name) || t.Is(types.Point) || t.Is(types.Box):
		if len(e.Indexes) > 1 || e.Indexes[0].Slice {
			panic(sqlerr.Unsupported("a slice or a second subscript of type %s", t.Base()).At(start(e)))
		}
		fn := s.Functions.Exact("$element", t.Kind, types.Int4)
		return &plan.Call{Func: fn, Args: []plan.Expr{arg, s.index(e.Indexes[0].Upper, 0)}, T: fn.Result}
	case !t.Array:
		panic(errNoSubscripts(t, start(e)))
	case len(e.Indexes) > 1:
		panic(errMultidimensional().At(start(e)))
	}
	var result plan.Expr
	if i := e.Indexes[0]; i.Slice {
		result = s.callBuiltin("$slice", t, arg, s.index(i.Lower, math.MinInt32), s.index(i.Upper, math.MaxInt32))
	} else {
		result = s.callBuiltin("$element", t.Elem(), arg, s.index(i.Upper, 0))
	}
	s.sameFields(result, arg)
	return result
}

func (s *scope) index(e ast.Expr, omitted int64) plan.Expr {
	if e == nil {
		return integer(omitted, types.Int4)
	}
	return s.require(s.operand(e), types.Of(types.Int4), "an array subscript")
}

func errNoSubscripts(t types.Type, position int) *sqlerr.Error {
	return errorAt(position, sqlerr.DatatypeMismatch, "cannot subscript type %s because it does not support subscripting", t.Base())
}

func (s *scope) jsonSubscript(arg plan.Expr, e *ast.Subscript) plan.Expr {
	for _, i := range e.Indexes {
		key, kind := s.jsonKey(i, start(e)), types.Text
		if key.Type().Is(types.Int4) {
			kind = types.Int4
		}
		fn := s.Functions.Exact("$element", types.JSONB, kind)
		arg = &plan.Call{Func: fn, Args: []plan.Expr{arg, key}, T: fn.Result}
	}
	return arg
}

// jsonKey binds a subscript of jsonb as text or as an integer.
func (s *scope) jsonKey(i ast.Index, position int) plan.Expr {
	if i.Slice {
		panic(errorAt(position, sqlerr.DatatypeMismatch, "jsonb subscript does not support slices"))
	}
	key := s.operand(i.Upper)
	for _, t := range []types.Type{types.Of(types.Text), types.Of(types.Int4)} {
		if s.rules.Coercible(key.typ(), t) {
			return s.pass(key, t)
		}
	}
	panic(errorAt(start(i.Upper), sqlerr.DatatypeMismatch, "subscript type %s is not supported", key.typ().Base()).
		WithHint("jsonb subscript must be coercible to either integer or text."))
}

// quantifiedArray binds x op ANY (array) and x op ALL (array).
func (s *scope) quantifiedArray(e *ast.Quantified) plan.Expr {
	position := e.Position()
	left, right := s.operand(e.Left), s.operand(e.Array)
	if t := right.typ(); !t.Array && !t.Is(types.Unknown) {
		panic(errorAt(position, sqlerr.WrongObjectType, "op ANY/ALL (array) requires array on right side"))
	}
	element := operand{expr: plan.Null(right.typ().Elem())}
	op, isComparison := comparisonOp(e.Op)
	if !isComparison {
		return s.quantifiedCall(s.resolveOperator(e.Op, []operand{left, element}, position), right, e)
	}
	l, r := s.comparisonTypes(op, left, element, position)
	if right.typ().Is(types.Unknown) {
		right.expr = s.settle(right, arrayType(r))
	}
	if e.All {
		op = op.Negate()
	}
	if items, ok := s.elements(right); ok && op == plan.Eq && len(items) > 0 {
		return negateIf(e.All, s.in(left, items, r, op, position))
	}
	t, _ := s.rules.Unify([]types.Type{l, r})
	return negateIf(e.All, s.callBuiltin("$any"+op.String(), types.Of(types.Bool),
		s.pass(operand{s.pass(left, l), left.src}, t), s.implicit(right, arrayType(t))))
}

// quantifiedCall applies an operator that is no comparison, such as LIKE, to the elements of an array.
func (s *scope) quantifiedCall(r resolved, array operand, e *ast.Quantified) plan.Expr {
	if !r.result.Is(types.Bool) {
		panic(errorAt(e.Position(), sqlerr.WrongObjectType, "op ANY/ALL (array) requires operator to yield boolean"))
	}
	value, t := r.args[0], r.args[1].Type().Base()
	array.expr = s.implicit(array, arrayType(t))
	items, ok := s.elements(array)
	if !ok || !repeatable(value) {
		key := quantifiedOperator{r.fn, e.All}
		if s.quantifiers[key] == nil {
			s.quantifiers[key] = conditional.Quantify(r.fn, e.All)
		}
		return &plan.Call{Func: s.quantifiers[key], Args: []plan.Expr{value, array.expr}, T: r.result}
	}
	tests := make([]plan.Expr, len(items))
	for i, item := range items {
		tests[i] = &plan.Call{Func: r.fn, Args: []plan.Expr{value, item.expr}, T: r.result}
	}
	if e.All {
		return allOf(tests)
	}
	return anyOf(tests)
}

// quantifiedOperator is an operator with ANY or ALL.
type quantifiedOperator struct {
	fn  *functions.Function
	all bool
}
