package exec

import (
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/scan"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// conjuncts returns the filters that a condition is the conjunction of. All bounds of a column share one, and so
// one pass over it.
func (f *scanFilters) conjuncts(e plan.Expr) ([]scan.Filter, error) {
	var filters []scan.Filter
	ranges := map[int]int{}
	for _, conjunct := range plan.Conjuncts(e) {
		filter, err := f.filter(conjunct)
		if err != nil {
			return nil, err
		}
		if bounds, ok := filter.Stored.(scan.Between); ok {
			if at, ok := ranges[filter.Column]; ok {
				both := &filters[at]
				both.Stored = append(both.Stored.(scan.Between), bounds...)
				both.Condition = expr.And([]expr.Node{both.Condition, filter.Condition})
				continue
			}
			ranges[filter.Column] = len(filters)
		}
		filters = append(filters, filter)
	}
	return filters, nil
}

func (f *scanFilters) filter(e plan.Expr) (scan.Filter, error) {
	if f.compiler.textColumn(e) != nil {
		return f.leaf(e)
	}
	switch e := e.(type) {
	case *plan.And:
		operands, err := f.conjuncts(e)
		return scan.AllOf(operands), err
	case *plan.Or:
		arms := make([]scan.Filter, len(e.Args))
		for i, arg := range e.Args {
			var err error
			if arms[i], err = f.filter(arg); err != nil {
				return scan.Filter{}, err
			}
		}
		return scan.AnyOf(arms), nil
	case *plan.Not:
		switch e.Arg.(type) {
		case *plan.And, *plan.Or, *plan.Not, *plan.Compare:
			return f.filter(scalar.Negate(e.Arg))
		}
	}
	return f.leaf(e)
}

func (f *scanFilters) leaf(e plan.Expr) (filter scan.Filter, err error) {
	filter.Pinned = plan.CanFail(e) || plan.IsVolatile(e)
	test, negated := e, false
	if not, ok := e.(*plan.Not); ok {
		test, negated = not.Arg, true
	}
	_, testsNull := test.(*plan.IsNull)
	if column := f.compiler.textColumn(e); column != nil && !testsNull {
		text := scan.Text{Entries: f.compiler.entries(e, column), Codes: codesOf(e, column)}
		text.Needle, text.Absent = needleOf(e, column)
		filter.Condition, filter.Stored, filter.Column = text.Entries, text, text.Entries.Column
		return filter, nil
	}
	filter.Condition = f.compiler.node(e)
	filter.Stored, filter.Column, err = f.storedTest(test, negated)
	return filter, err
}

// storedTest returns the way to test e, or its negation, on a stored column. It returns nil if there is none.
func (f *scanFilters) storedTest(e plan.Expr, negated bool) (scan.Stored, int, error) {
	switch e := e.(type) {
	case *plan.Column:
		if column, ok := f.stored(e); ok {
			return scan.Between{{Op: kernels.Eq, Value: types.NewDecimal(types.BoolValue(!negated).Int, 0)}}, column, nil
		}
	case *plan.IsNull:
		if column, ok := f.stored(e.Arg); ok {
			return scan.Null(!negated), column, nil
		}
	case *plan.Compare:
		if !negated {
			test, column := f.comparison(e)
			return test, column, nil
		}
	case *plan.In:
		return f.membersOf(e, negated)
	}
	return nil, 0, nil
}

// comparison recognizes a comparison of a column of integers or numerics with a constant or another column.
func (f *scanFilters) comparison(e *plan.Compare) (scan.Stored, int) {
	op, left, right := e.Op, e.Left, e.Right
	if _, flipped := left.(*plan.Const); flipped {
		op, left, right = op.Flip(), right, left
	}
	column, ok := f.stored(left)
	rep := right.Type().Rep()
	if !ok || op == plan.Distinct || op == plan.NotDistinct || rep != types.RepInt && rep != types.RepDecimal {
		return nil, 0
	}
	if other, ok := f.stored(right); ok {
		return scan.Pair{Op: kernelOp(op), Other: other}, column
	}
	constant, ok := right.(*plan.Const)
	if !ok || constant.Value.Null {
		return nil, 0
	}
	value := constant.Value.Dec
	if rep == types.RepInt {
		value = types.NewDecimal(constant.Value.Int, 0)
	}
	if op == plan.Ne {
		return scan.Except{Stored: scan.Between{{Op: kernels.Eq, Value: value}}}, column
	}
	return scan.Between{{Op: kernelOp(op), Value: value}}, column
}

// membersOf recognizes a column of integers in a list of constants that are close enough for a bitmap.
func (f *scanFilters) membersOf(e *plan.In, negated bool) (scan.Stored, int, error) {
	column, ok := f.stored(e.Arg)
	if !ok || e.Arg.Type().Rep() != types.RepInt || !allConstant(e.List) {
		return nil, 0, nil
	}
	var members vector.Vector
	for _, item := range e.List {
		if value := item.(*plan.Const).Value; !value.Null {
			members.Ints = append(members.Ints, value.Int)
		}
	}
	members.N = len(members.Ints)
	run := f.compiler.x.Run
	bounds := keys.BoundsOf(run.Kernels, &members)
	// With a NULL in the list, NOT IN is never true.
	if !keys.UsesBitmap(run, bounds, members.N) || negated && members.N < len(e.List) {
		return nil, 0, nil
	}
	set, err := keys.NewIntSet(run, &members, bounds)
	if negated {
		return scan.Except{Stored: scan.Among{Set: set}}, column, err
	}
	return scan.Among{Set: set}, column, err
}

// codesOf recognizes a comparison of a string column with a constant.
func codesOf(e plan.Expr, column *plan.Column) func(*vector.Dictionary) keys.Range {
	c, ok := e.(*plan.Compare)
	if !ok || c.Left != plan.Expr(column) || c.Op == plan.Ne || c.Op == plan.Distinct || c.Op == plan.NotDistinct {
		return nil
	}
	constant, ok := c.Right.(*plan.Const)
	if !ok || constant.Value.Null {
		return nil
	}
	return func(dict *vector.Dictionary) keys.Range {
		return keys.CodeRange(kernelOp(c.Op), dict, constant.Value.Str, keys.StringOrder(column.T))
	}
}

// needleOf returns bytes that the column contains wherever e is not absent, if its function knows of any.
func needleOf(e plan.Expr, column *plan.Column) (needle string, absent bool) {
	if not, ok := e.(*plan.Not); ok {
		needle, absent = needleOf(not.Arg, column)
		return needle, !absent
	}
	call, ok := e.(*plan.Call)
	if !ok || call.Func.Needle == nil || call.Args[0] != plan.Expr(column) || !allConstant(call.Args[1:]) {
		return "", false
	}
	constants := mapSlice(call.Args[1:], func(arg plan.Expr) types.Value { return arg.(*plan.Const).Value })
	if slices.ContainsFunc(constants, func(v types.Value) bool { return v.Null }) {
		return "", false
	}
	return call.Func.Needle(constants)
}
