// Package scalar simplifies expressions and answers questions about them. It knows nothing of the nodes that
// evaluate them, and leaves the plans of subqueries alone.
package scalar

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// maxGrowth is how many nodes Inline may add to an expression. Unbounded, nested queries would double it each.
const maxGrowth = 200

// Bindings maps columns to what stands in their place.
type Bindings map[*plan.Column]plan.Expr

// Bind returns the bindings of the assignments that do more than pass a column on.
func Bind(assignments []plan.Assignment) Bindings {
	b := Bindings{}
	for _, a := range assignments {
		if a.Expr != a.Column {
			b[a.Column] = a.Expr
		}
	}
	return b
}

// Pair returns the bindings that put each column of to in place of the one of from.
func Pair(from, to []*plan.Column) Bindings {
	b := make(Bindings, len(from))
	for i, col := range from {
		b[col] = to[i]
	}
	return b
}

// Apply returns e, which may be nil, with the bound columns replaced.
func (b Bindings) Apply(e plan.Expr) plan.Expr {
	if col, ok := e.(*plan.Column); ok {
		if bound, ok := b[col]; ok {
			return bound
		}
		return e
	}
	return plan.MapOperands(e, b.Apply)
}

// Inline is Apply, unless that would repeat a volatile call or make e much larger.
func (b Bindings) Inline(e plan.Expr) (plan.Expr, bool) {
	growth := 0
	refused := plan.Contains(e, func(x plan.Expr) bool {
		col, _ := x.(*plan.Column)
		bound, ok := b[col]
		if !ok {
			return false
		}
		growth += size(bound) - 1
		return growth > maxGrowth || plan.IsVolatile(bound)
	})
	if refused {
		return nil, false
	}
	return b.Apply(e), true
}

func size(e plan.Expr) int {
	n := 0
	plan.Walk(e, func(plan.Expr) bool {
		n++
		return true
	})
	return n
}

// HasSubquery reports whether e contains a subquery.
func HasSubquery(e plan.Expr) bool {
	return plan.Contains(e, func(x plan.Expr) bool {
		_, ok := x.(*plan.Subquery)
		return ok
	})
}

// MayFail reports whether e could raise an error for some rows and not for others. Subqueries do not count: in
// the end they are constants.
func MayFail(e plan.Expr) bool {
	return plan.Contains(e, func(x plan.Expr) bool {
		call, ok := x.(*plan.Call)
		return ok && !call.Func.Infallible && !safeAsCalled(call)
	})
}

// safeAsCalled knows the calls of fallible functions that no row makes fail: a match with a constant pattern, a
// division by a constant of one or more, and arithmetic on numerics, short of a hundred thousand digits.
func safeAsCalled(call *plan.Call) bool {
	switch call.Func.Name {
	case "+", "-", "*":
		return call.T.Is(types.Numeric)
	case "/", "%":
		divisor, ok := call.Args[len(call.Args)-1].(*plan.Const)
		return ok && (isInteger(call.T) && divisor.Value.Int > 0 || call.T.Is(types.Numeric) && divisor.Value.Dec.Floor().Sign() > 0)
	default:
		return call.Func.Needle != nil && allConstant(call.Args[1:])
	}
}

// Harmless reports whether e may be evaluated for more rows, or more often, than the query asks.
func Harmless(e plan.Expr) bool { return !MayFail(e) && !plan.IsVolatile(e) }

func allConstant(exprs []plan.Expr) bool {
	return !slices.ContainsFunc(exprs, func(e plan.Expr) bool {
		_, ok := e.(*plan.Const)
		return !ok
	})
}

// IsTrue reports whether e is the constant true.
func IsTrue(e plan.Expr) bool {
	c, ok := e.(*plan.Const)
	return ok && !c.Value.Null && c.Value.Int != 0
}

// NeverTrue reports whether e is the constant false or NULL.
func NeverTrue(e plan.Expr) bool {
	_, ok := e.(*plan.Const)
	return ok && !IsTrue(e)
}

func isNull(e plan.Expr) bool {
	c, ok := e.(*plan.Const)
	return ok && c.Value.Null
}

// If returns then where the condition is true, and otherwise elsewhere.
func If(condition, then, otherwise plan.Expr) plan.Expr {
	return &plan.Case{Whens: []plan.When{{If: condition, Then: then}}, Else: otherwise, T: then.Type()}
}

// Disjoin returns the disjunction of one or more conditions.
func Disjoin(conditions []plan.Expr) plan.Expr {
	if len(conditions) == 1 {
		return conditions[0]
	}
	return &plan.Or{Args: conditions}
}

// Strict reports whether e is NULL whenever all the given columns are.
func Strict(e plan.Expr, nulls plan.ColumnSet) bool {
	strict := func(x plan.Expr) bool { return Strict(x, nulls) }
	switch e := e.(type) {
	case *plan.Column:
		return nulls.Has(e)
	case *plan.Const:
		return e.Value.Null
	case *plan.Call:
		return !e.Func.AcceptsNull && slices.ContainsFunc(e.Args, strict)
	case *plan.Compare:
		return e.Op < plan.NotDistinct && (strict(e.Left) || strict(e.Right))
	case *plan.Not:
		return strict(e.Arg)
	case *plan.In:
		return strict(e.Arg)
	case *plan.Coalesce:
		return All(e.Args, strict)
	default:
		return false
	}
}

// RejectsNulls reports whether a condition cannot be true when all the given columns are NULL.
func RejectsNulls(e plan.Expr, nulls plan.ColumnSet) bool {
	rejects := func(x plan.Expr) bool { return RejectsNulls(x, nulls) }
	switch e := e.(type) {
	case *plan.And:
		return slices.ContainsFunc(e.Args, rejects)
	case *plan.Or:
		return All(e.Args, rejects)
	case *plan.Case:
		return rejects(e.Else) && All(e.Whens, func(w plan.When) bool {
			return rejects(w.Then) || e.Operand == nil && rejects(w.If)
		})
	case *plan.Not:
		if test, ok := e.Arg.(*plan.IsNull); ok {
			return Strict(test.Arg, nulls)
		}
	}
	return NeverTrue(e) || Strict(e, nulls)
}

// NeverNull reports whether e has a value whenever the columns for which known holds do.
func NeverNull(e plan.Expr, known func(*plan.Column) bool) bool {
	never := func(x plan.Expr) bool { return NeverNull(x, known) }
	switch e := e.(type) {
	case *plan.Column:
		return known(e)
	case *plan.Const:
		return !e.Value.Null
	case *plan.IsNull:
		return true
	case *plan.Subquery:
		return e.Kind == plan.Exists
	case *plan.Compare:
		return e.Op >= plan.NotDistinct || never(e.Left) && never(e.Right)
	case *plan.Not:
		return never(e.Arg)
	case *plan.And:
		return All(e.Args, never)
	case *plan.Or:
		return All(e.Args, never)
	case *plan.In:
		return never(e.Arg) && All(e.List, never)
	case *plan.Coalesce:
		return slices.ContainsFunc(e.Args, never)
	case *plan.Case:
		return never(e.Else) && All(e.Whens, func(w plan.When) bool { return never(w.Then) })
	default:
		return false
	}
}

// All reports whether match holds for each item.
func All[T any](items []T, match func(T) bool) bool {
	return !slices.ContainsFunc(items, func(x T) bool { return !match(x) })
}

// EqualMeansSame reports whether values of t that compare equal cannot be told apart, as 1.0 and 1.00 can.
func EqualMeansSame(t types.Type) bool {
	switch t.Kind {
	case types.Numeric, types.Char:
		return t.Mod != types.NoMod
	case types.Float4, types.Float8, types.Interval, types.JSONB, types.Record:
		return false
	default:
		return true
	}
}

// OnlyColumn returns the one column that e refers to, or nil.
func OnlyColumn(e plan.Expr) *plan.Column {
	var only *plan.Column
	several := plan.Contains(e, func(x plan.Expr) bool {
		col, ok := x.(*plan.Column)
		if ok && only == nil {
			only = col
		}
		return ok && col != only
	})
	if several {
		return nil
	}
	return only
}
