// Package partition splits rows by the top bits of their hashes into parts that fit in cache. All columns move
// on one set of offsets (VIP, section 3.4). It knows nothing of what is done with the parts.
package partition

import (
	"math/bits"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// maxBits bounds the fan-out, so that a chunk's runs are long enough to make batches.
	maxBits = 8
	// chunkRows is how many rows are staged, in cache, before they are put in order.
	chunkRows = 64 << 10
)

// Fanout is a number of parts, as a power of two.
type Fanout uint

// FanoutFor returns a fan-out that gives parts of about the target size, and several to each thread.
func FanoutFor(r *operators.Run, rows, target int) Fanout {
	parts := max(rows/target, 4*r.Threads())
	return Fanout(min(bits.Len(uint(parts-1)), maxBits))
}

// Parts returns the number of parts.
func (f Fanout) Parts() int { return 1 << f }

// Of returns the part that a hash belongs to.
func (f Fanout) Of(hash uint64) uint8 { return uint8(hash >> (64 - f)) }

// Order lists rows part by part.
type Order struct {
	rows   []uint32
	starts []uint32
}

// Sort counts the rows of each part, and then lists them in rows, which is as long as parts.
func (f Fanout) Sort(parts []uint8, rows []uint32) Order {
	var next [1 << maxBits]uint32
	for _, p := range parts {
		next[p]++
	}
	starts := make([]uint32, f.Parts()+1)
	for p := range f.Parts() {
		starts[p+1] = starts[p] + next[p]
		next[p] = starts[p]
	}
	for row, p := range parts {
		rows[next[p]] = uint32(row)
		next[p]++
	}
	return Order{rows, starts}
}

// Part returns the rows of one part.
func (o Order) Part(p int) []uint32 { return o.rows[o.starts[p]:o.starts[p+1]] }

// chunk is rows that stand part by part.
type chunk struct {
	rows   *vector.Buffer
	starts []uint32
}

// Writer partitions the rows of one worker.
type Writer struct {
	run    *operators.Run
	fanout Fanout
	staged *vector.Buffer
	parts  []uint8
	order  []uint32
	chunks []chunk
}

// NewWriter returns a writer of rows of the given width.
func NewWriter(r *operators.Run, fanout Fanout, width int) *Writer {
	return &Writer{run: r, fanout: fanout, staged: vector.NewBuffer(r.Memory, width)}
}

// Add copies a batch, given its rows' hashes.
func (w *Writer) Add(b *vector.Batch, hashes []uint64) {
	if w.staged.N+b.N > chunkRows {
		w.seal()
	}
	w.staged.Append(b)
	at := len(w.parts)
	w.parts = vector.Grow(w.run.Memory, w.parts, at+b.N)
	for i, h := range hashes {
		w.parts[at+i] = w.fanout.Of(h)
	}
}

// seal turns the staged rows into a chunk.
func (w *Writer) seal() {
	n := w.staged.N
	w.order = vector.Grow(w.run.Memory, w.order, n)
	order := w.fanout.Sort(w.parts, w.order[:n])
	c := chunk{vector.NewBuffer(w.run.Memory, len(w.staged.Columns)), order.starts}
	rows, piece := w.run.NewRows(), new(vector.Vector)
	for i, column := range w.staged.Columns {
		c.rows.Columns[i].Reserve(n)
		for from := 0; from < n; from += vector.BatchRows {
			rows.SetList(order.rows[from:min(n, from+vector.BatchRows)])
			column.Read(piece, rows)
			c.rows.Columns[i].Append(piece)
		}
	}
	c.rows.N = n
	w.chunks = append(w.chunks, c)
	w.staged.Clear()
	w.parts = w.parts[:0]
}

// Parts is the partitioned rows of all workers.
type Parts struct {
	width  int
	chunks []chunk
}

// Finish returns the rows of the writers, which share a fan-out and the given width.
func Finish(r *operators.Run, width int, writers []*Writer) (*Parts, error) {
	err := r.Each(len(writers), func(_ *operators.Worker, i int) error {
		writers[i].seal()
		writers[i].staged.Free()
		return nil
	})
	p := &Parts{width: width}
	for _, w := range writers {
		p.chunks = append(p.chunks, w.chunks...)
	}
	return p, err
}

// Reader returns one worker's function that pushes the rows of a part to a consumer.
func (p *Parts) Reader(w *operators.Worker) func(part int, next operators.Consumer) error {
	batch, rows := vector.NewBatch(p.width), w.NewRows()
	return func(part int, next operators.Consumer) error {
		for _, c := range p.chunks {
			for from, end := int(c.starts[part]), int(c.starts[part+1]); from < end; from += rows.N {
				rows.SetRange(from, min(vector.BatchRows, end-from))
				c.rows.View(batch, rows)
				if err := next.Push(batch); err != nil {
					return err
				}
				if err := w.Check(); err != nil {
					return err
				}
			}
		}
		return nil
	}
}
