package scalar

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

func unknown() *plan.Const { return plan.Null(types.Of(types.Bool)) }

func (f Folder) compare(e *plan.Compare) plan.Expr {
	op, left, right := e.Op, f.unwiden(e.Left), f.unwiden(e.Right)
	if _, ok := left.(*plan.Const); ok {
		op, left, right = op.Flip(), right, left
	}
	if c, ok := right.(*plan.Const); ok {
		if simpler := f.compareWithConstant(op, left, c); simpler != nil {
			return simpler
		}
	}
	if left == e.Left && right == e.Right {
		return e
	}
	return &plan.Compare{Op: op, Left: left, Right: right}
}

// compareWithConstant returns a simpler form of the comparison, or nil.
func (f Folder) compareWithConstant(op plan.CompareOp, left plan.Expr, c *plan.Const) plan.Expr {
	if other, ok := left.(*plan.Const); ok {
		return compareConstants(op, other, c)
	}
	switch {
	case c.Value.Null && op == plan.NotDistinct:
		return &plan.IsNull{Arg: left}
	case c.Value.Null && op == plan.Distinct:
		return &plan.Not{Arg: &plan.IsNull{Arg: left}}
	case c.Value.Null:
		return unknown()
	case c.T.Is(types.Bool) && (op == plan.Eq || op == plan.Ne):
		if IsTrue(c) == (op == plan.Eq) {
			return left
		}
		return Negate(left)
	}
	arg := f.castArgument(left)
	if arg == nil {
		return nil
	}
	floor, exact, ok := floorIn(arg.Type(), c)
	switch {
	case !ok:
		return nil
	case exact:
		return &plan.Compare{Op: op, Left: arg, Right: floor}
	case op == plan.Lt || op == plan.Le:
		return &plan.Compare{Op: plan.Le, Left: arg, Right: floor}
	case op == plan.Gt || op == plan.Ge:
		return &plan.Compare{Op: plan.Gt, Left: arg, Right: floor}
	default:
		return nil
	}
}

func compareConstants(op plan.CompareOp, a, b *plan.Const) plan.Expr {
	if a.Value.Null || b.Value.Null {
		if op < plan.NotDistinct {
			return unknown()
		}
		return plan.Bool((a.Value.Null == b.Value.Null) == (op == plan.NotDistinct))
	}
	order := types.Compare(a.T, a.Value, b.Value)
	return plan.Bool([...]bool{order == 0, order != 0, order < 0, order <= 0, order > 0, order >= 0, order == 0, order != 0}[op])
}

func (f Folder) in(e *plan.In) plan.Expr {
	if len(e.List) == 1 {
		return f.compare(&plan.Compare{Op: plan.Eq, Left: e.Arg, Right: e.List[0]})
	}
	if !allConstant(e.List) {
		return e
	}
	if c, ok := e.Arg.(*plan.Const); ok {
		if slices.ContainsFunc(e.List, func(item plan.Expr) bool { return IsTrue(compareConstants(plan.Eq, c, item.(*plan.Const))) }) {
			return plan.Bool(true)
		}
		if c.Value.Null || slices.ContainsFunc(e.List, isNull) {
			return unknown()
		}
		return plan.Bool(false)
	}
	if arg := f.unwiden(e.Arg); arg != e.Arg {
		return &plan.In{Arg: arg, List: e.List}
	}
	arg := f.castArgument(e.Arg)
	if arg == nil {
		return e
	}
	list := make([]plan.Expr, len(e.List))
	for i, item := range e.List {
		floor, exact, _ := floorIn(arg.Type(), item.(*plan.Const))
		if !exact {
			return e
		}
		list[i] = floor
	}
	return &plan.In{Arg: arg, List: list}
}

// castArgument returns what e casts to a type without a modifier, or nil.
func (f Folder) castArgument(e plan.Expr) plan.Expr {
	call, ok := e.(*plan.Call)
	if !ok || len(call.Args) != 1 || call.T.Mod != types.NoMod ||
		call.Func != f.Functions.Cast(call.Args[0].Type(), call.T, functions.Explicit) {
		return nil
	}
	return call.Args[0]
}

// unwiden removes a cast that loses nothing, between two types that a Compare mixes.
func (f Folder) unwiden(e plan.Expr) plan.Expr {
	arg := f.castArgument(e)
	if arg == nil {
		return e
	}
	from, to := arg.Type(), e.Type()
	if isInteger(from) && isInteger(to) && from.Kind <= to.Kind ||
		from.Is(types.Float4) && to.Is(types.Float8) ||
		(from.Is(types.Varchar) || from.Is(types.Name)) && to.Is(types.Text) {
		return f.unwiden(arg)
	}
	return e
}

func isInteger(t types.Type) bool { return t.Is(types.Int2) || t.Is(types.Int4) || t.Is(types.Int8) }

// floorIn returns the greatest value that is comparable with type t and not above c, and whether it equals c.
// It knows the casts that keep all values apart and in order: integer to numeric, and date to timestamp.
func floorIn(t types.Type, c *plan.Const) (floor *plan.Const, exact, ok bool) {
	switch {
	case c.Value.Null:
		return nil, false, false
	case isInteger(t) && c.T.Is(types.Numeric):
		whole := c.Value.Dec.Floor()
		v, scale, ok := whole.Scaled()
		if !ok || scale != 0 {
			return nil, false, false
		}
		if lo, hi := types.Bounds(t.Kind); v < lo || v > hi {
			t = types.Of(types.Int8)
		}
		return &plan.Const{Value: types.Value{Int: v}, T: t}, whole.Cmp(c.Value.Dec) == 0, true
	case t.Is(types.Date) && c.T.Is(types.Timestamp) && types.FiniteTimestamp(c.Value.Int):
		date, timeOfDay := types.SplitTimestamp(c.Value.Int)
		return &plan.Const{Value: types.Value{Int: date}, T: t}, timeOfDay == 0, true
	default:
		return nil, false, false
	}
}
