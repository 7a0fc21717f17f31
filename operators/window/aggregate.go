package window

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// aggregation is an aggregate over frames. It makes a group of an accumulator for each distinct frame,
// so that the aggregate's own batch loops do the work.
type aggregation struct {
	*Window
	call Call
	// inputs are the rows that the aggregate sees, in order. If that is not all of them, inputsBefore
	// counts them before each position.
	inputs, inputsBefore []uint32
	// lasting is the site of accumulators that count against the memory limit, and passing the site of
	// those that serve one batch.
	lasting, passing *functions.Site
	// rounds says that the order of the input changes the result's last digits.
	rounds bool
}

func (win *Window) aggregate(call Call) (preparedCall, error) {
	a := &aggregation{
		Window: win, call: call, inputs: win.order,
		lasting: &functions.Site{Env: win.run.Env, Types: call.Types, Result: call.Result},
		rounds:  slices.ContainsFunc(call.Types, func(t types.Type) bool { return t.Rep() == types.RepFloat }),
	}
	a.passing = a.lasting
	if !call.Func.OrderSensitive {
		// The states are small, and an accumulator cannot give back what it has been charged.
		uncounted := *win.run.Env
		uncounted.Memory = nil
		a.passing = &functions.Site{Env: &uncounted, Types: call.Types, Result: call.Result}
	}
	a.selectInputs()
	if call.Frame.Start.Kind == UnboundedPreceding && call.Frame.Exclude == ExcludeNone {
		return a.growing()
	}
	return a.sliding()
}

// selectInputs leaves out the rows that the filter rejects, and those with a NULL that the aggregate skips.
func (a *aggregation) selectInputs() {
	n, memory := len(a.order), a.run.Memory
	skipped := vector.Bitmap(vector.AllocZeroed[uint64](memory, vector.Words(n)))
	defer vector.Free(memory, skipped)
	if a.call.Filter != NoFilter {
		filter := a.column(a.call.Filter)
		skipped.Or(filter.Nulls)
		for row, passes := range filter.Ints {
			skipped[row/64] |= uint64(count(passes == 0)) << (row % 64)
		}
	}
	if !a.call.Func.AcceptsNull {
		for _, arg := range a.call.Args {
			skipped.Or(a.column(arg).Nulls)
		}
	}
	if !skipped.Any() {
		return
	}
	inputs, before, kept := vector.Alloc[uint32](memory, n), vector.Alloc[uint32](memory, n+1), 0
	for position, row := range a.order {
		inputs[kept], before[position] = row, uint32(kept)
		kept += count(!skipped.Has(int(row)))
	}
	before[n] = uint32(kept)
	a.inputs, a.inputsBefore = inputs[:kept], before
}

// inputsOf returns the part of a.inputs that lies at some positions.
func (a *aggregation) inputsOf(positions span) span {
	if a.inputsBefore == nil {
		return positions
	}
	return span{int(a.inputsBefore[positions.from]), int(a.inputsBefore[positions.to])}
}

// feeder collects additions to the groups of an accumulator, and makes them a batch at a time.
// After an error it does nothing, until flush reports it.
type feeder struct {
	*aggregation
	worker *operators.Worker
	target functions.Accumulator
	err    error

	// The pending updates add rows to groups.
	groups, rows []uint32
	view         *vector.Rows
	args         []*vector.Vector
	// The pending merges add the groups from, of source, to the groups into.
	into, from []uint32
	source     functions.Accumulator
}

func (a *aggregation) newFeeder(w *operators.Worker) *feeder {
	f := &feeder{aggregation: a, worker: w, view: w.NewRows()}
	for range a.call.Args {
		f.args = append(f.args, new(vector.Vector))
	}
	return f
}

// begin makes a new accumulator of so many groups the target.
func (f *feeder) begin(site *functions.Site, groups int) {
	f.target = f.call.Func.Aggregate(site)
	f.target.Grow(groups)
}

// update adds some of the inputs to a group, in order.
func (f *feeder) update(group int, inputs span) {
	for _, row := range f.inputs[inputs.from:inputs.to] {
		f.groups, f.rows = append(f.groups, uint32(group)), append(f.rows, row)
		if len(f.rows) == vector.BatchRows && f.flush() != nil {
			return
		}
	}
}

// merge adds a group of f.source to a group of the target.
func (f *feeder) merge(into, from int) {
	f.into, f.from = append(f.into, uint32(into)), append(f.from, uint32(from))
	if len(f.into) == vector.BatchRows {
		f.err = f.flush()
	}
}

func (f *feeder) flush() error {
	if f.err == nil && len(f.rows)+len(f.into) >= vector.BatchRows {
		f.err = f.worker.Check()
	}
	if f.err == nil && len(f.rows) > 0 {
		f.view.SetList(f.rows)
		for i, arg := range f.call.Args {
			f.column(arg).Read(f.args[i], f.view)
		}
		f.err = f.target.Update(f.groups, f.args)
	}
	if f.err == nil && len(f.into) > 0 {
		f.err = f.target.Merge(f.into, f.source, f.from)
	}
	f.groups, f.rows, f.into, f.from = f.groups[:0], f.rows[:0], f.into[:0], f.from[:0]
	return f.err
}
