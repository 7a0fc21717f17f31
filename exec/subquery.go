package exec

import (
	"errors"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/operators/join"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// resolve returns e with the values of its subqueries, all uncorrelated, in their place. It folds the calls that
// this leaves constant, so that scans can compare with them.
func (x *executor) resolve(e plan.Expr) plan.Expr {
	if q, ok := e.(*plan.Subquery); ok {
		if x.subqueries[q] == nil {
			x.subqueries[q] = x.runSubquery(q)
		}
		return x.subqueries[q]
	}
	resolved := plan.MapOperands(e, x.resolve)
	call, ok := resolved.(*plan.Call)
	if resolved == e || !ok {
		return resolved
	}
	if in := scalar.AsList(call); in != nil {
		return in
	}
	if call.Func.Volatility == functions.Volatile || !allConstant(call.Args) {
		return resolved
	}
	if value, err := x.evaluate(call); err == nil {
		return &plan.Const{Value: value, T: call.T}
	}
	return resolved
}

func allConstant(list []plan.Expr) bool {
	return !slices.ContainsFunc(list, func(e plan.Expr) bool {
		_, ok := e.(*plan.Const)
		return !ok
	})
}

// evaluate returns the value of an expression that reads no column.
func (x *executor) evaluate(e plan.Expr) (types.Value, error) {
	if c, ok := e.(*plan.Const); ok {
		return c.Value, nil
	}
	return expr.Once(x.Run.Caller(), x.newCompiler(nil).compile(e))
}

// runSubquery returns a constant or, if the subquery fails, a call that fails so when a row needs its value.
func (x *executor) runSubquery(q *plan.Subquery) plan.Expr {
	value, err := x.subqueryValue(q)
	if err == nil {
		return &plan.Const{Value: value, T: q.Type()}
	}
	fail := &functions.Function{Volatility: functions.Volatile, Eval: func(*functions.Call) error { return err }}
	return &plan.Call{Func: fail, T: q.Type()}
}

func (x *executor) subqueryValue(q *plan.Subquery) (types.Value, error) {
	s, err := x.open(q.Root, using(nil, q.Value), nil)
	if err != nil {
		return types.Value{}, err
	}
	if q.Kind == plan.Exists {
		s.arrange(nil)
		found := errors.New("a row exists")
		if err = x.deliver(s, operators.PushFunc(func(*vector.Batch) error { return found })); errors.Is(err, found) {
			return types.BoolValue(true), nil
		}
		return types.BoolValue(false), err
	}
	x.project(s, []plan.Assignment{{Column: &plan.Column{T: q.Type()}, Expr: q.Value}}, nil)
	value, rows := types.Null(), 0
	err = x.deliver(s, operators.PushFunc(func(b *vector.Batch) error {
		if rows += b.N; rows > 1 {
			return join.ErrSeveralRows()
		}
		value = b.Col(0).Value(q.Type(), 0)
		return nil
	}))
	return value, err
}
