// Package window computes window functions and aggregates over frames. It sorts its input once, prepares what
// each call needs, and computes most results as the rows are read, so that even one partition is shared among
// the workers. It knows nothing of plans.
package window

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	kinds "github.com/simdsrv/simdsrv/functions/window"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/sort"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Spec describes calls that share a partitioning and an order. Its columns are among the first Width of the input.
type Spec struct {
	Width                int
	PartitionBy, OrderBy []sort.Key
	Calls                []Call
}

// NoFilter is the Filter of a call that has none.
const NoFilter = -1

// Call is a window function, or an aggregate over a frame.
type Call struct {
	Func *functions.Function
	// Args are columns, of the given Types.
	Args   []int
	Types  []types.Type
	Result types.Type
	// Filter is a boolean column, or NoFilter.
	Filter int
	Frame  Frame
}

// Window is a Sink whose Source yields each row, in sorted order, followed by the result of each call.
type Window struct {
	run    *operators.Run
	spec   Spec
	sorter *sort.Sort

	// These are set by Finish. A position is an index into order.
	rows  *vector.Buffer
	order []uint32
	layout
	calls []preparedCall
}

// preparedCall returns one worker's evaluator, which must be given places in ascending order.
type preparedCall func(w *operators.Worker) evaluator

// evaluator resets out and fills it with the results for a batch of consecutive places.
type evaluator func(out *vector.Vector, places []place) error

// New returns the operator, or an error if a frame's offset is invalid.
func New(r *operators.Run, spec Spec) (*Window, error) {
	for _, call := range spec.Calls {
		if err := call.Frame.validate(); err != nil {
			return nil, err
		}
	}
	keys := slices.Concat(spec.PartitionBy, spec.OrderBy)
	return &Window{run: r, spec: spec, sorter: sort.NewPartitioned(r, spec.Width, keys, len(spec.PartitionBy))}, nil
}

// Open implements operators.Sink.
func (win *Window) Open(w *operators.Worker) operators.Consumer { return win.sorter.Open(w) }

// Finish implements operators.Sink.
func (win *Window) Finish() error {
	if err := win.sorter.Finish(); err != nil {
		return err
	}
	if win.rows, win.order = win.sorter.Sorted.Rows, win.sorter.Sorted.Order; len(win.order) == 0 {
		return nil
	}
	win.layout = newLayout(win.run.Memory, win.sorter.Boundaries)
	vector.Free(win.run.Memory, win.sorter.Boundaries)
	for _, call := range win.spec.Calls {
		prepared, err := win.prepare(call)
		if err != nil {
			return err
		}
		win.calls = append(win.calls, prepared)
	}
	return nil
}

func (win *Window) prepare(call Call) (preparedCall, error) {
	switch call.Func.Window {
	case 0:
		return win.aggregate(call)
	case kinds.Ntile:
		return win.ntile(call), nil
	case kinds.Lag, kinds.Lead:
		return win.neighbour(call), nil
	case kinds.FirstValue, kinds.LastValue, kinds.NthValue:
		return win.frameValue(call), nil
	}
	return win.ranking(call.Func.Window), nil
}

func (win *Window) column(i int) *vector.Vector { return &win.rows.Columns[i].Vector }

// intAt returns the value of an integer column at a position, and whether it is not NULL.
func (win *Window) intAt(column, position int) (int, bool) {
	v, row := win.column(column), int(win.order[position])
	return int(v.Ints[row]), !v.IsNull(row)
}

// Source returns the rows with their results, to be read after Finish.
func (win *Window) Source() operators.Source { return source{win} }

type source struct{ *Window }

func (s source) Morsels() int { return operators.MorselCount(len(s.order)) }

func (s source) Open(w *operators.Worker, next operators.Consumer) func(morsel int) error {
	out, rows := vector.NewBatch(s.spec.Width+len(s.calls)), w.NewRows()
	var evaluators []evaluator
	for _, call := range s.calls {
		evaluators = append(evaluators, call(w))
	}
	var places []place
	return func(morsel int) error {
		return w.Batches(morsel, len(s.order), func(from, count int) error {
			rows.SetList(s.order[from : from+count])
			s.rows.View(out, rows)
			places = s.places(places, span{from, from + count})
			for i, evaluate := range evaluators {
				if err := evaluate(out.Own(s.spec.Width+i), places); err != nil {
					return err
				}
			}
			return next.Push(out)
		})
	}
}
