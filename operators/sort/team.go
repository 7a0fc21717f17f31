package sort

import "github.com/simdsrv/simdsrv/operators"

// team runs the steps of a sort on all the workers of a run, or on one that is already at work.
type team struct {
	run  *operators.Run
	only *operators.Worker
}

// each runs tasks that cover so many rows in all. It starts no workers for a few.
func (t team) each(rows, tasks int, do func(w *operators.Worker, task int) error) error {
	inTurn := func(w *operators.Worker, _ int) error {
		for task := range tasks {
			if err := w.Check(); err != nil {
				return err
			}
			if err := do(w, task); err != nil {
				return err
			}
		}
		return nil
	}
	switch {
	case t.only != nil:
		return inTurn(t.only, 0)
	case rows < operators.SerialRows:
		return t.run.Each(1, inTurn)
	}
	return t.run.Each(tasks, do)
}

// chunkRows is the size of the tasks into which a pass over many rows is cut.
const chunkRows = 64 << 10

// span is a range of positions.
type span struct{ from, to int }

func (s span) len() int    { return s.to - s.from }
func (s span) chunks() int { return (s.len() + chunkRows - 1) / chunkRows }

// eachChunk makes a pass over s.
func (t team) eachChunk(s span, do func(chunk int, part span)) error {
	return t.each(s.len(), s.chunks(), func(_ *operators.Worker, chunk int) error {
		from := s.from + chunk*chunkRows
		do(chunk, span{from, min(from+chunkRows, s.to)})
		return nil
	})
}
