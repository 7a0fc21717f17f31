// Package partition splits rows into parts that fit in cache: by the top bits of their hashes, by a digit or by
// ranges. It knows nothing of what is done with the parts.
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

// MaxFanout is the greatest that a Writer takes.
const MaxFanout Fanout = maxBits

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
	fanout   Fanout
	staged   *vector.Buffer
	shuffler *Shuffler
	chunks   []chunk
}

// NewWriter returns a writer of rows of the given width.
func NewWriter(r *operators.Run, fanout Fanout, width int) *Writer {
	return &Writer{fanout: fanout, staged: vector.NewBuffer(r.Memory, width), shuffler: NewShuffler(r, Hash(fanout))}
}

// Add copies a batch, given its rows' hashes.
func (w *Writer) Add(b *vector.Batch, hashes []uint64) {
	if w.staged.N+b.N > chunkRows {
		w.seal()
	}
	w.staged.Append(b)
	w.shuffler.Add(hashes)
}

// seal turns the staged rows into a chunk.
func (w *Writer) seal() {
	if w.staged.N == 0 {
		return
	}
	c := chunk{&vector.Buffer{N: w.staged.N}, w.shuffler.Starts()}
	places := w.shuffler.Plan(c.starts)
	for _, column := range w.staged.Columns {
		c.rows.Columns = append(c.rows.Columns, column.Shuffled(places, w.shuffler.Move))
	}
	w.chunks = append(w.chunks, c)
	w.staged.Clear()
	w.shuffler.Clear()
}

// Take returns the rows so far, and leaves the writer empty.
func (w *Writer) Take() *Parts {
	w.seal()
	p := &Parts{width: len(w.staged.Columns), chunks: w.chunks}
	w.chunks = nil
	return p
}

// Parts is partitioned rows.
type Parts struct {
	width  int
	chunks []chunk
}

// Len returns the number of rows of a part.
func (p *Parts) Len(part int) (rows int) {
	for _, c := range p.chunks {
		rows += int(c.starts[part+1] - c.starts[part])
	}
	return rows
}

// Coarsen joins neighbouring parts, as if the rows had been written with a fan-out that is no greater.
func (p *Parts) Coarsen(to Fanout) {
	for i, c := range p.chunks {
		step := (len(c.starts) - 1) / to.Parts()
		for part := range to.Parts() + 1 {
			c.starts[part] = c.starts[part*step]
		}
		p.chunks[i].starts = c.starts[:to.Parts()+1]
	}
}

// Free gives the rows' memory back.
func (p *Parts) Free() {
	for _, c := range p.chunks {
		c.rows.Free()
	}
	p.chunks = nil
}

// Finish returns the rows of the writers, which share a fan-out and the given width.
func Finish(r *operators.Run, width int, writers []*Writer) (*Parts, error) {
	err := r.Each(len(writers), func(_ *operators.Worker, i int) error {
		writers[i].seal()
		writers[i].staged.Free()
		writers[i].shuffler.Free()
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
