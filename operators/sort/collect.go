package sort

import (
	"cmp"
	"slices"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/vector"
)

// collector keeps rows in the order of their morsels, whichever workers bring them.
type collector struct {
	run   *operators.Run
	width int
	parts operators.Local[part]
}

// part is what one worker has collected.
type part struct {
	rows   *vector.Buffer
	pieces []piece
}

// piece is the rows of a part that came from one morsel.
type piece struct {
	morsel  int
	rows    *vector.Buffer
	from, n int
}

func newCollector(r *operators.Run, width int) *collector {
	return &collector{run: r, width: width, parts: operators.NewLocal[part](r)}
}

func (c *collector) open(w *operators.Worker) operators.Consumer {
	p := c.parts.Get(w, func() *part { return &part{rows: vector.NewBuffer(w.Memory, c.width)} })
	return operators.PushFunc(func(b *vector.Batch) error {
		if len(p.pieces) == 0 || p.pieces[len(p.pieces)-1].morsel != w.Task {
			p.pieces = append(p.pieces, piece{morsel: w.Task, rows: p.rows, from: p.rows.N})
		}
		p.pieces[len(p.pieces)-1].n += b.N
		p.rows.Append(b)
		return nil
	})
}

// finish joins the parts a column at a time, so that no more than a few columns exist twice.
func (c *collector) finish() (*vector.Buffer, error) {
	parts := c.parts.All()
	if len(parts) == 1 {
		return parts[0].rows, nil
	}
	all := vector.NewBuffer(c.run.Memory, c.width)
	var pieces []piece
	for _, p := range parts {
		pieces = append(pieces, p.pieces...)
		all.N += p.rows.N
	}
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(a.morsel, b.morsel) })
	return all, team{run: c.run}.each(all.N, c.width, func(w *operators.Worker, column int) error {
		var view vector.Vector
		rows := w.NewRows()
		all.Columns[column].Reserve(all.N)
		for _, p := range pieces {
			if err := w.Check(); err != nil {
				return err
			}
			rows.SetRange(p.from, p.n)
			p.rows.Columns[column].Read(&view, rows)
			all.Columns[column].Append(&view)
		}
		for _, p := range parts {
			p.rows.Columns[column].Free()
		}
		return nil
	})
}
