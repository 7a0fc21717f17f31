package exec

import (
	"slices"

	"github.com/simdsrv/simdsrv/operators/scan"
	"github.com/simdsrv/simdsrv/planner/plan"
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
	var f scanFilters
	for i, c := range n.Cols {
		if need.Has(c) {
			f.cols, f.ordinals = append(f.cols, c), append(f.ordinals, n.Ordinals[i])
		}
	}
	f.compiler = x.newCompiler(f.cols)
	if condition != nil {
		var err error
		if f.filters, err = f.conjuncts(x.resolve(condition)); err != nil {
			return nil, err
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

// allowIdleLanes lets the scan that feeds an aggregation leave rows that it drops in their lanes. Whatever runs in
// between must not mind a row that comes twice.
func allowIdleLanes(n *plan.Aggregate, input *stream) {
	volatile := func(list []plan.Assignment) bool {
		return slices.ContainsFunc(list, func(a plan.Assignment) bool { return plan.IsVolatile(a.Expr) })
	}
	if volatile(n.Keys) || slices.ContainsFunc(n.Calls, func(c plan.AggregateCall) bool { return slices.ContainsFunc(c.Args, plan.IsVolatile) }) {
		return
	}
	below := n.Input
	for p, ok := below.(*plan.Project); ok && !volatile(p.Exprs); p, ok = below.(*plan.Project) {
		below = p.Input
	}
	if filter, ok := below.(*plan.Filter); ok {
		below = filter.Input
	}
	if _, ok := below.(*plan.Scan); ok {
		input.pipelines[0].source.(*scan.Scan).AllowIdleLanes()
	}
}

// scanFilters finds, for each condition of a scan, the way to test it on stored data.
type scanFilters struct {
	compiler *compiler
	cols     []*plan.Column
	ordinals []int
	filters  []scan.Filter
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
