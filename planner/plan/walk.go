package plan

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
)

// MapOperands returns e with f applied to each of its operands; e itself if f changes none.
// It does not enter a Subquery, whose plan and Value the caller handles.
func MapOperands(e Expr, f func(Expr) Expr) Expr {
	changed := false
	one := func(x Expr) Expr {
		y := f(x)
		changed = changed || y != x
		return y
	}
	switch e := e.(type) {
	case *Call:
		if args := mapList(e.Args, one); changed {
			return &Call{Func: e.Func, Args: args, T: e.T}
		}
	case *Compare:
		if left, right := one(e.Left), one(e.Right); changed {
			return &Compare{Op: e.Op, Left: left, Right: right}
		}
	case *And:
		if args := mapList(e.Args, one); changed {
			return &And{Args: args}
		}
	case *Or:
		if args := mapList(e.Args, one); changed {
			return &Or{Args: args}
		}
	case *Not:
		if arg := one(e.Arg); changed {
			return &Not{Arg: arg}
		}
	case *IsNull:
		if arg := one(e.Arg); changed {
			return &IsNull{Arg: arg}
		}
	case *In:
		if arg, list := one(e.Arg), mapList(e.List, one); changed {
			return &In{Arg: arg, List: list}
		}
	case *Coalesce:
		if args := mapList(e.Args, one); changed {
			return &Coalesce{Args: args, T: e.T}
		}
	case *Case:
		operand := e.Operand
		if operand != nil {
			operand = one(operand)
		}
		whens := mapList(e.Whens, func(w When) When { return When{If: one(w.If), Then: one(w.Then)} })
		if otherwise := one(e.Else); changed {
			return &Case{Operand: operand, Whens: whens, Else: otherwise, T: e.T}
		}
	}
	return e
}

// mapList copies list only if f changes an element.
func mapList[T comparable](list []T, f func(T) T) []T {
	out, copied := list, false
	for i, x := range list {
		if y := f(x); y != x {
			if !copied {
				out, copied = slices.Clone(list), true
			}
			out[i] = y
		}
	}
	return out
}

// Walk calls visit on e and, while that returns true, on its operands. It does not enter a Subquery.
func Walk(e Expr, visit func(Expr) bool) {
	var step func(Expr) Expr
	step = func(x Expr) Expr {
		if visit(x) {
			MapOperands(x, step)
		}
		return x
	}
	step(e)
}

// Contains reports whether match holds for e or a part of it, outside the plans of subqueries.
func Contains(e Expr, match func(Expr) bool) bool {
	found := false
	Walk(e, func(x Expr) bool {
		found = found || match(x)
		return !found
	})
	return found
}

// IsVolatile reports whether e calls a volatile function.
func IsVolatile(e Expr) bool {
	return Contains(e, func(x Expr) bool {
		call, ok := x.(*Call)
		return ok && call.Func.Volatility == functions.Volatile
	})
}

// CanFail reports whether some row could make e raise an error.
func CanFail(e Expr) bool {
	return Contains(e, func(x Expr) bool {
		call, isCall := x.(*Call)
		_, isSubquery := x.(*Subquery)
		return isSubquery || isCall && !call.Func.Infallible
	})
}

// Conjuncts returns the conditions that e, which may be nil, is the conjunction of.
func Conjuncts(e Expr) []Expr {
	switch e := e.(type) {
	case nil:
		return nil
	case *And:
		var all []Expr
		for _, arg := range e.Args {
			all = append(all, Conjuncts(arg)...)
		}
		return all
	default:
		return []Expr{e}
	}
}

// Conjoin is the reverse of Conjuncts.
func Conjoin(conditions []Expr) Expr {
	switch len(conditions) {
	case 0:
		return nil
	case 1:
		return conditions[0]
	default:
		return &And{Args: conditions}
	}
}

// Inputs returns the nodes that n reads, apart from subqueries.
func Inputs(n Node) []Node {
	switch n := n.(type) {
	case *Filter:
		return []Node{n.Input}
	case *Project:
		return []Node{n.Input}
	case *Expand:
		return []Node{n.Input}
	case *Aggregate:
		return []Node{n.Input}
	case *Window:
		return []Node{n.Input}
	case *Sort:
		return []Node{n.Input}
	case *Limit:
		return []Node{n.Input}
	case *Join:
		return []Node{n.Left, n.Right}
	case *With:
		return []Node{n.Definition.Input, n.Input}
	case *Recursive:
		return []Node{n.Anchor.Input, n.Step.Input}
	case *SetOp:
		inputs := make([]Node, len(n.Branches))
		for i, b := range n.Branches {
			inputs[i] = b.Input
		}
		return inputs
	default:
		return nil
	}
}
