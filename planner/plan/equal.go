package plan

import (
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/sql/types"
)

// Equal reports whether two expressions, which may be nil, are written alike. A Subquery equals only itself.
func Equal(a, b Expr) bool {
	if a == b {
		return true
	}
	switch a := a.(type) {
	case *Const:
		b, ok := b.(*Const)
		return ok && a.T == b.T && identical(a.Value, b.Value)
	case *Param:
		b, ok := b.(*Param)
		return ok && a.Index == b.Index
	case *Call:
		b, ok := b.(*Call)
		return ok && a.Func == b.Func && a.T == b.T && equalLists(a.Args, b.Args)
	case *Compare:
		b, ok := b.(*Compare)
		return ok && a.Op == b.Op && Equal(a.Left, b.Left) && Equal(a.Right, b.Right)
	case *And:
		b, ok := b.(*And)
		return ok && equalLists(a.Args, b.Args)
	case *Or:
		b, ok := b.(*Or)
		return ok && equalLists(a.Args, b.Args)
	case *Not:
		b, ok := b.(*Not)
		return ok && Equal(a.Arg, b.Arg)
	case *IsNull:
		b, ok := b.(*IsNull)
		return ok && Equal(a.Arg, b.Arg)
	case *In:
		b, ok := b.(*In)
		return ok && Equal(a.Arg, b.Arg) && equalLists(a.List, b.List)
	case *Coalesce:
		b, ok := b.(*Coalesce)
		return ok && equalLists(a.Args, b.Args)
	case *Case:
		b, ok := b.(*Case)
		return ok && Equal(a.Operand, b.Operand) && Equal(a.Else, b.Else) && slices.EqualFunc(a.Whens, b.Whens, equalWhens)
	default:
		return false
	}
}

func equalWhens(a, b When) bool { return Equal(a.If, b.If) && Equal(a.Then, b.Then) }

func equalLists(a, b []Expr) bool { return slices.EqualFunc(a, b, Equal) }

// identical is stricter than SQL's equality: 1.0 is not 1.00, and -0 is not 0.
func identical(a, b types.Value) bool {
	return a.Null == b.Null && a.Int == b.Int && a.Str == b.Str &&
		math.Float64bits(a.Float) == math.Float64bits(b.Float) &&
		a.Dec.Scale() == b.Dec.Scale() && a.Dec.Cmp(b.Dec) == 0
}
