// Package scan reads a table's segments through filters. It skips segments by their bounds, tests the rest on
// their stored width into a bitmap, and passes the surviving rows on unread. It knows nothing of plans.
package scan

import (
	"fmt"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/vector"
)

// RowID stands among a scan's ordinals for the column that identifies a row: its segment's index in the high
// 32 bits, and its place there in the low ones.
const RowID = -1

// Scan is the source that reads a table.
type Scan struct {
	segments []*segment.Segment
	ordinals []int
	filters  []Filter
	morsels  []morsel
	counts   *Counts
}

// Counts takes the work of scans.
type Counts struct {
	Rows, Bytes, Segments, Pruned atomic.Int64
}

// morsel is a run of one segment's rows that starts on a word of its bitmaps.
type morsel struct {
	segment, from, rows int
}

// morselsPerThread is how many morsels each thread should get, so that all finish at about the same time.
const morselsPerThread = 8

// New returns a scan whose batches have the columns with the given ordinals. Filters refer to those batches.
func New(r *operators.Run, segments []*segment.Segment, ordinals []int, filters []Filter, counts *Counts) *Scan {
	s := &Scan{segments: segments, ordinals: ordinals, filters: filters, counts: counts}
	var kept []int
	for i, seg := range segments {
		if !s.prunes(seg) {
			kept = append(kept, i)
		}
	}
	s.counts.Segments.Add(int64(len(kept)))
	s.counts.Pruned.Add(int64(len(segments) - len(kept)))
	size := segment.MaxRows
	if len(kept) < morselsPerThread*r.Threads() {
		size = operators.MorselRows
	}
	for _, i := range kept {
		for from := 0; from < segments[i].Rows; from += size {
			s.morsels = append(s.morsels, morsel{i, from, min(size, segments[i].Rows-from)})
		}
	}
	return s
}

func (s *Scan) prunes(seg *segment.Segment) bool {
	for i := range s.filters {
		if f := &s.filters[i]; f.Stored != nil && f.Stored.excludes(s.column(seg, f)) {
			return true
		}
	}
	return false
}

func (s *Scan) column(seg *segment.Segment, f *Filter) *segment.Column {
	return seg.Columns[s.ordinals[f.Column]]
}

// Morsels implements operators.Source.
func (s *Scan) Morsels() int { return len(s.morsels) }

// Strategy implements operators.Describer.
func (s *Scan) Strategy() string {
	sideways := 0
	for _, f := range s.filters {
		if f.Optional {
			sideways++
		}
	}
	return fmt.Sprintf("%d segments read, %d pruned, %d sideways filters",
		s.counts.Segments.Load(), s.counts.Pruned.Load(), sideways)
}

// reader is a worker's state.
type reader struct {
	*Scan
	w     *operators.Worker
	steps []*step

	morsel
	// live has a bit for each row of the morsel that is still in.
	live  vector.Bitmap
	batch *vector.Batch
	rows  *vector.Rows
	ids   rowIDs
	scratch
}

// Open implements operators.Source.
func (s *Scan) Open(w *operators.Worker, next operators.Consumer) func(morsel int) error {
	r := &reader{Scan: s, w: w, batch: vector.NewBatch(len(s.ordinals)), rows: w.NewRows()}
	r.steps = openSteps(w, s.filters)
	return func(index int) error {
		r.start(s.morsels[index])
		if err := r.filter(); err != nil {
			return err
		}
		return r.eachBatch(func(vector.Bitmap) error { return next.Push(r.batch) })
	}
}

func (r *reader) start(m morsel) {
	seg := r.segments[m.segment]
	r.morsel, r.ids = m, rowIDs(m.segment)
	r.live = vector.Ones(r.live, m.rows)
	r.live.AndNot(r.window(seg.Deleted))
	var bytes int64
	for _, ordinal := range r.ordinals {
		if ordinal != RowID {
			bytes += storedBytes(seg.Columns[ordinal])
		}
	}
	r.counts.Rows.Add(int64(m.rows))
	r.counts.Bytes.Add(bytes * int64(m.rows) / int64(seg.Rows))
}

func storedBytes(c *segment.Column) int64 {
	const decimalBytes = 32
	return int64(len(c.U8) + 2*len(c.U16) + 4*(len(c.U32)+len(c.Offsets)) + 8*(len(c.Ints)+len(c.Floats)) +
		decimalBytes*len(c.Decs) + len(c.Slab))
}

// window returns the morsel's part of a bitmap of the segment, which may be nil.
func (r *reader) window(bits vector.Bitmap) vector.Bitmap {
	if bits == nil {
		return nil
	}
	return bits[r.from>>6:][:len(r.live)]
}

// view makes the batch the rows that r.rows names.
func (r *reader) view() {
	r.batch.N = r.rows.N
	columns := r.segments[r.segment].Columns
	for i, ordinal := range r.ordinals {
		if ordinal == RowID {
			r.batch.Defer(i, &r.ids, r.rows)
		} else {
			r.batch.Defer(i, columns[ordinal], r.rows)
		}
	}
}

// eachBatch makes batches of the live rows, as full as they can be however few those are, and calls do with the
// words of r.live that each covers.
func (r *reader) eachBatch(do func(words vector.Bitmap) error) error {
	for start := 0; start < len(r.live); {
		end, n := r.live.Span(start, vector.BatchRows)
		if n > 0 {
			words := r.live[start:end]
			r.rows.SetMask(r.from+start<<6, min(end<<6, r.morsel.rows)-start<<6, words, n)
			r.view()
			if err := do(words); err != nil {
				return err
			}
			if err := r.w.Check(); err != nil {
				return err
			}
		}
		start = end
	}
	return nil
}

// rowIDs is the RowID column of the segment with this index.
type rowIDs int64

func (s *rowIDs) Read(dst *vector.Vector, rows *vector.Rows) {
	out := dst.ResetInts(rows.N)
	for i, row := range rows.List() {
		out[i] = int64(*s)<<32 | int64(row)
	}
}
