package group

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/vector"
)

// Groups returns the source of the results, to be read once Finish has returned.
func (a *Aggregate) Groups() operators.Source { return source{a} }

type source struct{ *Aggregate }

func (s source) Morsels() int {
	if s.parts != nil {
		return s.parts.fanout.Parts()
	}
	return len(s.pieces)
}

func (s source) Open(w *operators.Worker, next operators.Consumer) func(morsel int) error {
	out, rows := vector.NewBatch(len(s.keyTypes)+len(s.calls)), w.NewRows()
	emit := func(p piece) error {
		for from, end := p.from, p.from+p.n; from < end; from += rows.N {
			rows.SetRange(from, min(vector.BatchRows, end-from))
			p.Keys.View(out, rows)
			for i, state := range p.states {
				if err := state.Result(out.Own(len(s.keyTypes)+i), from, rows.N); err != nil {
					return err
				}
			}
			if err := next.Push(out); err != nil {
				return err
			}
			if err := w.Check(); err != nil {
				return err
			}
		}
		return nil
	}
	if s.parts == nil {
		return func(morsel int) error { return emit(s.pieces[morsel]) }
	}
	read := s.partReader(w)
	return func(part int) error {
		// Each part's table gives its memory back at once, so the next finds it in cache.
		scratch := w.WithOwnMemory()
		defer scratch.Memory.Close()
		merged, err := read(scratch, part)
		if err != nil {
			return err
		}
		return emit(piece{merged, 0, merged.Keys.N})
	}
}
