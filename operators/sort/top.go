package sort

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Limit says which of the sorted rows to keep. Neither number is negative.
type Limit struct {
	Offset, Count int64
	// WithTies also keeps the peers of the last row.
	WithTies bool
}

// Top is a Sink that keeps only the first rows of an order, in memory that is proportional to them.
type Top struct {
	run   *operators.Run
	width int
	keys  []Key
	// The rows to yield are those from offset up to end, and with ties the peers of the last.
	offset, end int
	withTies    bool

	shortlists operators.Local[shortlist]
	sorted     operators.BufferSource
}

// NewTop returns a sink for the first width columns of its input, which include the keys.
func NewTop(r *operators.Run, width int, keys []Key, limit Limit) *Top {
	t := &Top{run: r, width: width, keys: keys, withTies: limit.WithTies, shortlists: operators.NewLocal[shortlist](r)}
	if limit.Count > 0 {
		t.offset = int(min(limit.Offset, vector.MaxRows))
		t.end = t.offset + int(min(limit.Count, vector.MaxRows))
	}
	return t
}

// Open implements operators.Sink.
func (t *Top) Open(w *operators.Worker) operators.Consumer {
	list := t.shortlists.Get(w, func() *shortlist {
		return &shortlist{
			top: t, rows: vector.NewBuffer(w.Memory, t.width), spare: vector.NewBuffer(w.Memory, t.width),
			capacity: 2 * t.end, sieve: sieve{kernels: w.Kernels}, picked: w.NewRows(), view: vector.NewBatch(t.width),
		}
	})
	return operators.PushFunc(func(b *vector.Batch) error { return list.push(w, b) })
}

// Finish implements operators.Sink.
func (t *Top) Finish() error {
	var parts []*vector.Buffer
	for _, list := range t.shortlists.All() {
		list.spare.Free()
		parts = append(parts, list.rows)
	}
	rows, err := operators.Concat(t.run, t.width, parts)
	if err != nil {
		return err
	}
	order, err := t.best(team{run: t.run}, rows)
	if err != nil {
		return err
	}
	t.sorted = operators.BufferSource{Rows: rows, Order: order[min(t.offset, len(order)):]}
	return nil
}

// Source returns the rows that were kept, in order, to be read after Finish.
func (t *Top) Source() operators.Source { return &t.sorted }

// Strategy implements operators.Describer.
func (t *Top) Strategy() string { return "top-N" }

// best returns the numbers of the rows up to the limit's end, in order.
func (t *Top) best(workers team, rows *vector.Buffer) ([]uint32, error) {
	var boundaries []Boundary
	if t.withTies {
		boundaries = vector.AllocZeroed[Boundary](t.run.Memory, rows.N)
		defer vector.Free(t.run.Memory, boundaries)
	}
	order, err := orderRows(workers, rows, t.keys, 0, boundaries)
	if err != nil {
		return nil, err
	}
	end := min(t.end, len(order))
	for end < len(boundaries) && boundaries[end] == Peer {
		end++
	}
	return order[:end], nil
}

// shortlist is one worker's rows that may be among the first. Whenever it has doubled, it is cut back to
// the limit, and the last row left becomes a bound that later rows must beat.
type shortlist struct {
	top         *Top
	rows, spare *vector.Buffer
	capacity    int
	// bound has a value for each key, or is nil before the first cut.
	bound []types.Value

	sieve  sieve
	picked *vector.Rows
	view   *vector.Batch
}

func (s *shortlist) push(w *operators.Worker, b *vector.Batch) error {
	if s.top.end == 0 {
		return nil
	}
	mask := s.contenders(b)
	count := w.Kernels.Count(mask)
	if count == 0 {
		return nil
	}
	s.picked.SetMask(0, b.N, mask, count)
	s.view.Select(b, s.picked)
	s.rows.Append(s.view)
	if s.rows.N < max(s.capacity, minCapacity) {
		return nil
	}
	return s.cut(w)
}

// minCapacity spreads the fixed cost of a cut.
const minCapacity = 256

// contenders returns the rows of b that beat the bound. It reads a key only if some row ties on those before.
func (s *shortlist) contenders(b *vector.Batch) vector.Bitmap {
	keys := s.top.keys
	s.sieve.reset(b.N)
	if len(keys) > 0 {
		s.sieve.dropBehindTail(b.Col(keys[0].Column), keys[0], s.top.end)
	}
	for i := 0; i < len(s.bound) && s.sieve.tied.Any(); i++ {
		s.sieve.compare(b.Col(keys[i].Column), keys[i], s.bound[i])
	}
	if s.bound == nil || s.top.withTies {
		s.sieve.before.Or(s.sieve.tied)
	}
	return s.sieve.before
}

func (s *shortlist) cut(w *operators.Worker) error {
	order, err := s.top.best(team{run: w.Run, only: w}, s.rows)
	if err != nil {
		return err
	}
	defer vector.Free(w.Memory, order)
	for from := 0; from < len(order); from += vector.BatchRows {
		s.picked.SetList(order[from:min(from+vector.BatchRows, len(order))])
		s.rows.View(s.view, s.picked)
		s.spare.Append(s.view)
	}
	s.rows.Clear()
	s.rows, s.spare = s.spare, s.rows
	s.capacity, s.bound = 2*s.rows.N, make([]types.Value, len(s.top.keys))
	for i, key := range s.top.keys {
		s.bound[i] = s.rows.Columns[key.Column].Value(key.Type, s.rows.N-1)
	}
	return nil
}
