package operators

import "github.com/simdsrv/simdsrv/vector"

// Collector is a Sink that keeps all rows, in no particular order.
type Collector struct {
	run   *Run
	width int
	parts Local[vector.Buffer]
	// Rows holds them once Finish has returned.
	Rows *vector.Buffer
}

// NewCollector returns a sink for the first width columns of its input.
func NewCollector(r *Run, width int) *Collector {
	return &Collector{run: r, width: width, parts: NewLocal[vector.Buffer](r)}
}

// Open implements Sink.
func (c *Collector) Open(w *Worker) Consumer {
	part := c.parts.Get(w, func() *vector.Buffer { return vector.NewBuffer(w.Memory, c.width) })
	return PushFunc(func(b *vector.Batch) error {
		part.Append(b)
		return nil
	})
}

// Finish implements Sink.
func (c *Collector) Finish() (err error) {
	c.Rows, err = Concat(c.run, c.width, c.parts.All())
	return err
}

// SerialRows is the number of rows below which starting workers costs more than it saves.
const SerialRows = 16 << 10

// Concat joins buffers end to end, using them up.
func Concat(r *Run, width int, parts []*vector.Buffer) (*vector.Buffer, error) {
	if len(parts) == 0 {
		return vector.NewBuffer(r.Memory, width), nil
	}
	all := parts[0]
	for _, part := range parts[1:] {
		all.N += part.N
	}
	concat := func(column int) {
		all.Columns[column].Reserve(all.N)
		for _, part := range parts[1:] {
			all.Columns[column].Append(&part.Columns[column].Vector)
			part.Columns[column].Free()
		}
	}
	if all.N < SerialRows || len(parts) == 1 {
		for column := range width {
			concat(column)
		}
		return all, nil
	}
	return all, r.Each(width, func(_ *Worker, column int) error {
		concat(column)
		return nil
	})
}

// MorselRows is the size of the morsels of rows in memory.
const MorselRows = 16 * vector.BatchRows

// MorselCount returns how many morsels n rows in memory make.
func MorselCount(n int) int { return (n + MorselRows - 1) / MorselRows }

// Batches calls do for each batch-sized run of a morsel of n rows in memory, until the worker should stop.
func (w *Worker) Batches(morsel, n int, do func(from, count int) error) error {
	end := min(n, (morsel+1)*MorselRows)
	for from := morsel * MorselRows; from < end; from += vector.BatchRows {
		if err := w.Check(); err != nil {
			return err
		}
		if err := do(from, min(vector.BatchRows, end-from)); err != nil {
			return err
		}
	}
	return nil
}

// BufferSource is a Source of the rows of a buffer.
type BufferSource struct {
	Rows *vector.Buffer
	// Order, if not nil, lists the rows to yield.
	Order []uint32
}

func (s BufferSource) count() int {
	if s.Order != nil {
		return len(s.Order)
	}
	return s.Rows.N
}

// Morsels implements Source.
func (s BufferSource) Morsels() int { return MorselCount(s.count()) }

// Open implements Source.
func (s BufferSource) Open(w *Worker, next Consumer) func(morsel int) error {
	out, rows := vector.NewBatch(len(s.Rows.Columns)), w.NewRows()
	return func(morsel int) error {
		return w.Batches(morsel, s.count(), func(from, count int) error {
			if s.Order != nil {
				rows.SetList(s.Order[from : from+count])
			} else {
				rows.SetRange(from, count)
			}
			s.Rows.View(out, rows)
			return next.Push(out)
		})
	}
}
