// Package scan reads a table's segments through filters. It skips segments by their bounds, tests the rest on
// their stored width into a bitmap, and passes the surviving rows on unread. It knows nothing of plans.
package scan

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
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

	strategy  tuning.Scan
	idleLanes bool
	usage     *tuning.Usage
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
	s := &Scan{segments: segments, ordinals: ordinals, filters: filters, counts: counts, strategy: tuning.ScanBitmap, usage: r.Usage}
	if r.Forced.Scan != "" && selectionKey(filters) >= 0 {
		s.strategy = r.Forced.Scan
	}
	if len(filters) > 0 {
		s.usage.Chose("scan_strategy", string(s.strategy))
	}
	if len(segments) > 0 && hasPackedCodes(s.columnsOf(0)) {
		s.usage.Chose("dictionary_codes", string(tuning.CodesPacked))
	}
	var kept []int
	for i := range segments {
		if !anyExcludes(filters, s.columnsOf(i)) {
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

// columns is one segment's columns, by their index in the scan's batches.
type columns struct {
	stored   []*segment.Column
	ordinals []int
}

func (s *Scan) columnsOf(segment int) columns {
	return columns{s.segments[segment].Columns, s.ordinals}
}

func (c columns) at(i int) *segment.Column { return c.stored[c.ordinals[i]] }

func hasPackedCodes(c columns) bool {
	return slices.ContainsFunc(c.ordinals, func(ordinal int) bool { return ordinal != RowID && c.stored[ordinal].Packed != nil })
}

// Morsels implements operators.Source.
func (s *Scan) Morsels() int { return len(s.morsels) }

// Strategy implements operators.Describer.
func (s *Scan) Strategy() string {
	sideways, tree := 0, ""
	for _, f := range s.filters {
		if f.Optional {
			sideways++
		}
		if f.operands != nil {
			tree = ", predicate tree"
		}
	}
	return fmt.Sprintf("%d segments read, %d pruned, %d sideways filters%s",
		s.counts.Segments.Load(), s.counts.Pruned.Load(), sideways, tree)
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
	r.steps = openSteps(w, s.filters, false)
	pass := func() error { return r.pushLive(next, 0, len(r.live)) }
	switch {
	case s.strategy != tuning.ScanBitmap:
		pass = newSelector(r, selectionKey(s.filters), next).pass
	case s.idleLanes && len(s.filters) > 0:
		pass = newFiller(r, next).pass
	}
	return func(index int) error {
		r.start(s.morsels[index])
		if err := r.keepAll(r.steps); err != nil {
			return err
		}
		return pass()
	}
}

// pushLive passes on the live rows in the words from start to end, and no others.
func (r *reader) pushLive(next operators.Consumer, start, end int) error {
	return r.eachBatch(start, end, func(vector.Bitmap) error { return next.Push(r.batch) })
}

// rowsIn returns the number of the morsel's rows, live or not, in the words from start to end.
func (r *reader) rowsIn(start, end int) int { return min(end<<6, r.morsel.rows) - start<<6 }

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
	if c.Packed != nil {
		return int64(c.Packed.Bytes())
	}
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

// eachBatch makes batches of the live rows in the words from start to limit, as full as they can be however few
// those are, and calls do with the words of r.live that each covers.
func (r *reader) eachBatch(start, limit int, do func(words vector.Bitmap) error) error {
	for start < limit {
		taken, n := r.w.Kernels.CountUpTo(r.live[start:limit], vector.BatchRows)
		end := start + taken
		if n > 0 {
			words := r.live[start:end]
			r.rows.SetMask(r.from+start<<6, r.rowsIn(start, end), words, n)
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
