package exec

import (
	"slices"

	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/scan"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// openScan reads a table through a condition, which may be nil, and through the hints.
func (x *executor) openScan(n *plan.Scan, condition plan.Expr, need plan.ColumnSet, hints []hint) (*stream, error) {
	hints = slices.DeleteFunc(slices.Clone(hints), func(h hint) bool {
		return int64(h.rows) > n.Table.Rows() || !slices.Contains(n.Cols, h.column)
	})
	need = using(need, condition)
	for _, h := range hints {
		need.Add(h.column)
	}
	f := scanFilters{ranges: map[int]int{}}
	for i, c := range n.Cols {
		if need.Has(c) {
			f.cols, f.ordinals = append(f.cols, c), append(f.ordinals, n.Ordinals[i])
		}
	}
	f.compiler = x.newCompiler(f.cols)
	if condition != nil {
		for _, conjunct := range plan.Conjuncts(x.resolve(condition)) {
			if err := f.addCondition(conjunct); err != nil {
				return nil, err
			}
		}
	}
	stats := x.Profile.of(n)
	if err := stats.time(func() error { return f.addHints(hints) }); err != nil {
		return nil, err
	}
	source := scan.New(x.runOf(n), n.Table.Segments, f.ordinals, f.filters, &stats.scanned)
	x.describe(n, source)
	return newStream(f.cols, source, stats), nil
}

// scanFilters finds, for each condition of a scan, the way to test it on stored data.
type scanFilters struct {
	compiler *compiler
	cols     []*plan.Column
	ordinals []int
	filters  []scan.Filter
	// ranges has, by column, the index of the filter that holds the column's bounds.
	ranges map[int]int
}

// stored returns the index of e if it is a stored column.
func (f *scanFilters) stored(e plan.Expr) (int, bool) {
	c, ok := e.(*plan.Column)
	if !ok {
		return 0, false
	}
	i := indexOf(f.cols, c)
	return i, f.ordinals[i] != plan.RowID
}

func (f *scanFilters) addHints(hints []hint) error {
	for _, h := range hints {
		if column, ok := f.stored(h.column); ok {
			set, err := h.set()
			if err != nil {
				return err
			}
			f.filters = append(f.filters, scan.Filter{Stored: scan.Among{Set: set}, Column: column, Optional: true})
		}
	}
	return nil
}

func (f *scanFilters) addCondition(e plan.Expr) (err error) {
	filter := scan.Filter{Pinned: plan.CanFail(e) || plan.IsVolatile(e)}
	if column := f.compiler.textColumn(e); column != nil {
		text := scan.Text{Entries: f.compiler.entries(e, column)}
		text.Needle, text.Absent = needleOf(e, column)
		filter.Condition, filter.Stored, filter.Column = text.Entries, text, text.Entries.Column
		f.filters = append(f.filters, filter)
		return nil
	}
	filter.Condition = f.compiler.node(e)
	switch e := e.(type) {
	case *plan.Compare:
		if column, bound, ok := f.boundOf(e); ok {
			f.addBound(filter, column, bound)
			return nil
		}
	case *plan.In:
		filter.Stored, filter.Column, err = f.membersOf(e)
	}
	f.filters = append(f.filters, filter)
	return err
}

// boundOf recognizes a comparison of a column of integers or numerics with a constant.
func (f *scanFilters) boundOf(e *plan.Compare) (column int, bound scan.Bound, ok bool) {
	op, left, right := e.Op, e.Left, e.Right
	if _, flipped := left.(*plan.Const); flipped {
		op, left, right = op.Flip(), right, left
	}
	column, ok = f.stored(left)
	constant, isConstant := right.(*plan.Const)
	if !ok || !isConstant || constant.Value.Null || op == plan.Ne || op == plan.Distinct || op == plan.NotDistinct {
		return 0, bound, false
	}
	switch constant.T.Rep() {
	case types.RepInt:
		return column, scan.Bound{Op: kernelOp(op), Value: types.NewDecimal(constant.Value.Int, 0)}, true
	case types.RepDecimal:
		return column, scan.Bound{Op: kernelOp(op), Value: constant.Value.Dec}, true
	default:
		return 0, bound, false
	}
}

// addBound lets all bounds of a column share one pass over it.
func (f *scanFilters) addBound(filter scan.Filter, column int, bound scan.Bound) {
	at, ok := f.ranges[column]
	if !ok {
		filter.Stored, filter.Column, f.ranges[column] = scan.Between{bound}, column, len(f.filters)
		f.filters = append(f.filters, filter)
		return
	}
	both := &f.filters[at]
	both.Stored, both.Condition = append(both.Stored.(scan.Between), bound), expr.And([]expr.Node{both.Condition, filter.Condition})
}

// membersOf recognizes a column of integers in a list of constants that are close enough for a bitmap.
func (f *scanFilters) membersOf(e *plan.In) (scan.Stored, int, error) {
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
	if !keys.UsesBitmap(run, bounds, members.N) {
		return nil, 0, nil
	}
	set, err := keys.NewIntSet(run, &members, bounds)
	return scan.Among{Set: set}, column, err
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
