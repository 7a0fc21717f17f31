package scalar

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Folder evaluates what is constant in expressions, and brings the rest to a normal form: NOT pushed inward,
// AND and OR flat, and constants on the right of comparisons, in the type of the column where they can be.
type Folder struct {
	Env       *functions.Env
	Functions *functions.Table
	// Leaf, if set, first replaces each column, parameter and subquery.
	Leaf func(plan.Expr) plan.Expr
	// Eager makes an immutable call that fails on its constants panic with the error, as PostgreSQL reports it
	// even if no row is read. Otherwise, and under a condition, the call is left for a row to reach.
	Eager bool
}

// Fold simplifies e, which may be nil.
func (f Folder) Fold(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case nil, *plan.Const:
		return e
	case *plan.Column, *plan.Param, *plan.Subquery:
		if f.Leaf != nil {
			return f.Leaf(e)
		}
		return e
	case *plan.And:
		return f.junction(e, e.Args, false)
	case *plan.Or:
		return f.junction(e, e.Args, true)
	case *plan.Case:
		return f.choice(e)
	case *plan.Coalesce:
		return f.coalesce(e)
	}
	switch e := plan.MapOperands(e, f.Fold).(type) {
	case *plan.Call:
		return f.call(e)
	case *plan.Compare:
		return f.compare(e)
	case *plan.In:
		return f.in(e)
	case *plan.Not:
		negated := negate(e.Arg, e)
		if or, ok := negated.(*plan.Or); ok {
			return Disjoin(gatherLists(or.Args))
		}
		return negated
	case *plan.IsNull:
		if c, ok := e.Arg.(*plan.Const); ok {
			return plan.Bool(c.Value.Null)
		}
		return e
	default:
		return e
	}
}

func (f Folder) call(e *plan.Call) plan.Expr {
	if !e.Func.AcceptsNull && slices.ContainsFunc(e.Args, isNull) {
		return plan.Null(e.T)
	}
	if e.Func.Volatility != functions.Volatile && allConstant(e.Args) {
		value, err := f.evaluate(e)
		if err == nil {
			return &plan.Const{Value: value, T: e.T}
		}
		if f.Eager && e.Func.Volatility == functions.Immutable {
			panic(sqlerr.From(err))
		}
		return e
	}
	if in := AsList(e); in != nil {
		return f.in(in)
	}
	return e
}

// AsList returns "= ANY" of a constant array as an IN, which need not look at each element. It returns nil for other calls.
func AsList(e *plan.Call) *plan.In {
	if e.Func.Name != "$any=" {
		return nil
	}
	array, ok := e.Args[1].(*plan.Const)
	if !ok || array.Value.Null || array.Value.Str == "" {
		return nil
	}
	in := &plan.In{Arg: e.Args[0]}
	for item := range types.Elements(array.T.Elem(), array.Value.Str) {
		in.List = append(in.List, &plan.Const{Value: item, T: array.T.Elem()})
	}
	return in
}

func (f Folder) evaluate(e *plan.Call) (types.Value, error) {
	vectors := make([]vector.Vector, len(e.Args)+1)
	call := functions.Call{Site: functions.Site{Env: f.Env, Result: e.T}, N: 1, Out: &vectors[len(e.Args)]}
	for i, arg := range e.Args {
		c := arg.(*plan.Const)
		vectors[i].SetConst(c.T, c.Value, 1)
		call.Types, call.Args = append(call.Types, c.T), append(call.Args, &vectors[i])
	}
	if err := e.Func.Eval(&call); err != nil {
		return types.Value{}, err
	}
	return call.Out.Value(e.T, 0), nil
}

func (f Folder) choice(e *plan.Case) plan.Expr {
	lazy := f
	lazy.Eager = false
	if e.Operand != nil {
		return plan.MapOperands(e, lazy.Fold)
	}
	var whens []plan.When
	otherwise := e.Else
	for _, w := range e.Whens {
		condition := f.Fold(w.If)
		if IsTrue(condition) {
			otherwise = w.Then
			break
		}
		if !NeverTrue(condition) {
			f = lazy
			whens = append(whens, plan.When{If: condition, Then: f.Fold(w.Then)})
		}
	}
	if otherwise = f.Fold(otherwise); len(whens) == 0 {
		return otherwise
	}
	if otherwise == e.Else && slices.Equal(whens, e.Whens) {
		return e
	}
	return &plan.Case{Whens: whens, Else: otherwise, T: e.T}
}

func (f Folder) coalesce(e *plan.Coalesce) plan.Expr {
	var args []plan.Expr
	for _, arg := range e.Args {
		if arg = f.Fold(arg); isNull(arg) {
			continue
		}
		args, f.Eager = append(args, arg), false
		if _, ok := arg.(*plan.Const); ok {
			break
		}
	}
	switch len(args) {
	case 0:
		return plan.Null(e.T)
	case 1:
		return args[0]
	default:
		return &plan.Coalesce{Args: args, T: e.T}
	}
}
