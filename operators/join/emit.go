package join

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// emitter makes one worker's output batches.
type emitter struct {
	*Join
	w    *operators.Worker
	next operators.Consumer

	out     *vector.Batch
	outRows *vector.Rows
	kept    vector.Bitmap

	built     *vector.Batch
	builtRows *vector.Rows
}

func (j *Join) newEmitter(w *operators.Worker, next operators.Consumer) *emitter {
	return &emitter{Join: j, w: w, next: next, out: vector.NewBatch(len(j.Output)), outRows: w.NewRows()}
}

// emit passes on the kept rows of b, whose columns are a pair's from first on. The others are NULL.
func (e *emitter) emit(b *vector.Batch, first int, kept, marker vector.Bitmap) error {
	n := e.w.Kernels.Count(kept)
	if n == 0 {
		return nil
	}
	e.out.N = n
	e.outRows.SetMask(0, b.N, kept, n)
	probeWidth := len(e.Probe.Columns)
	for i, column := range e.Output {
		switch at := column - first; {
		case column == probeWidth+len(e.Build.Columns):
			expr.SetBools(e.w.Kernels, e.out.Own(i), marker, n)
		case at >= 0 && at < b.Width() && n == b.N:
			e.out.Alias(i, b, at)
		case at >= 0 && at < b.Width():
			e.out.Pick(i, b, at, e.outRows)
		case column < probeWidth:
			e.out.Own(i).SetConst(e.Probe.Columns[column], types.Null(), n)
		default:
			e.out.Own(i).SetConst(e.Build.Columns[column-probeWidth], types.Null(), n)
		}
	}
	return e.next.Push(e.out)
}

// alone passes on the rows of one side that come out by themselves.
func (e *emitter) alone(b *vector.Batch, first int, which Alone, matched vector.Bitmap) error {
	if which == None {
		return nil
	}
	e.kept = vector.Ones(e.kept, b.N)
	switch which {
	case Matched:
		e.kept.And(matched)
	case Unmatched:
		e.kept.AndNot(matched)
	default:
	}
	return e.emit(b, first, e.kept, matched)
}

// buildRows does the same for a morsel of a table's rows, once all probing is done.
func (e *emitter) buildRows(t *table, morsel int) error {
	if e.built == nil {
		e.built, e.builtRows = vector.NewBatch(len(e.Build.Columns)), e.w.NewRows()
	}
	return e.w.Batches(morsel, t.rows.N, func(from, count int) error {
		e.builtRows.SetRange(from, count)
		t.rows.View(e.built, e.builtRows)
		return e.alone(e.built, len(e.Probe.Columns), e.Build.Alone, t.matched[from>>6:][:vector.Words(count)])
	})
}
