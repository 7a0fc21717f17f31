package exec

import (
	"slices"

	"github.com/simdsrv/simdsrv/operators/window"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// openWindow yields the rows in the window's order, as PostgreSQL does.
func (x *executor) openWindow(n *plan.Window, need plan.ColumnSet, hints []hint) (*stream, error) {
	// A hint on a partition's key drops whole partitions, which changes nothing for the others.
	hints = slices.DeleteFunc(slices.Clone(hints), func(h hint) bool { return !slices.Contains(n.PartitionBy, h.column) })
	s, err := x.openExactly(n.Input, among(n.Input.Columns(), windowInputs(n, need)), hints)
	if err != nil {
		return nil, err
	}
	partitionBy := mapSlice(n.PartitionBy, func(c *plan.Column) plan.SortKey { return plan.SortKey{Column: c} })
	spec := window.Spec{Width: len(s.cols), PartitionBy: s.sortKeys(partitionBy), OrderBy: s.sortKeys(n.OrderBy)}
	cols := slices.Clone(s.cols)
	for _, call := range n.Calls {
		compiled, err := x.windowCall(s, call)
		if err != nil {
			return nil, err
		}
		spec.Calls, cols = append(spec.Calls, compiled), append(cols, call.Column)
	}
	sink, err := window.New(x.runOf(n), spec)
	if err != nil {
		return nil, err
	}
	stats := x.Profile.of(n)
	if err := x.drain(s, sink, stats); err != nil {
		return nil, err
	}
	out := newStream(cols, sink.Source(), stats)
	out.sorted = true
	return out, nil
}

// windowInputs returns need together with the columns that the window reads.
func windowInputs(n *plan.Window, need plan.ColumnSet) plan.ColumnSet {
	need = need.Union(nil)
	read := slices.Clone(n.PartitionBy)
	for _, key := range n.OrderBy {
		read = append(read, key.Column)
	}
	for _, call := range n.Calls {
		if read = append(read, call.Args...); call.Filter != nil {
			read = append(read, call.Filter)
		}
	}
	for _, c := range read {
		need.Add(c)
	}
	return need
}

func (x *executor) windowCall(s *stream, call plan.WindowCall) (compiled window.Call, err error) {
	compiled = window.Call{
		Func: call.Func, Args: mapSlice(call.Args, s.indexOf), Types: typesOf(call.Args), Result: call.Column.T,
		Filter: window.NoFilter,
	}
	if call.Filter != nil {
		compiled.Filter = s.indexOf(call.Filter)
	}
	compiled.Frame, err = x.frame(call.Frame)
	return compiled, err
}

func (x *executor) frame(f plan.Frame) (frame window.Frame, err error) {
	frame.Mode = [...]window.Mode{plan.Range: window.Range, plan.Rows: window.Rows, plan.Groups: window.Groups}[f.Mode]
	frame.Exclude = [...]window.Exclusion{
		plan.ExcludeNone: window.ExcludeNone, plan.ExcludeCurrentRow: window.ExcludeCurrentRow,
		plan.ExcludeGroup: window.ExcludeGroup, plan.ExcludeTies: window.ExcludeTies,
	}[f.Exclude]
	if frame.Start, err = x.frameBound(f.Start); err == nil {
		frame.End, err = x.frameBound(f.End)
	}
	return frame, err
}

func (x *executor) frameBound(b plan.Bound) (bound window.Bound, err error) {
	bound.Kind = [...]window.BoundKind{
		plan.UnboundedPreceding: window.UnboundedPreceding, plan.Preceding: window.Preceding, plan.CurrentRow: window.CurrentRow,
		plan.Following: window.Following, plan.UnboundedFollowing: window.UnboundedFollowing,
	}[b.Kind]
	if b.Offset != nil {
		bound.Offset, err = x.evaluate(b.Offset)
	}
	return bound, err
}
