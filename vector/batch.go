package vector

// BatchRows is the most rows that a batch has: a handful of its vectors fit the L1 cache.
const BatchRows = 1024

// Batch is what operators pass on: N rows, all of them live. A column may be deferred, as rows of a source,
// and is then read on first use. So a filter or a join moves row numbers, never values, and a column is
// decoded only for the rows that are left when it is needed.
//
// A batch belongs to one worker, and holds until its producer makes the next one.
type Batch struct {
	N int
	// Idle lists, in order, the lanes that hold no row of their own. Each repeats the lane before it, so it can
	// raise no error and make no group that a row does not. Only between a scan and an aggregation are there any.
	Idle []uint32

	cols  []*slot
	slots []slot
}

type slot struct {
	vec Vector
	// src and rows are set while the column is deferred.
	src  Source
	rows *Rows
}

// NewBatch returns an empty batch of the given width.
func NewBatch(width int) *Batch {
	b := &Batch{cols: make([]*slot, width), slots: make([]slot, width)}
	for i := range b.cols {
		b.cols[i] = &b.slots[i]
	}
	return b
}

// Width returns the number of columns.
func (b *Batch) Width() int { return len(b.cols) }

// Col returns column i, reading it if it is deferred.
func (b *Batch) Col(i int) *Vector {
	s := b.cols[i]
	if s.src != nil {
		s.src.Read(&s.vec, s.rows)
		s.src = nil
	}
	return &s.vec
}

// Own returns the vector of column i for the caller to fill.
func (b *Batch) Own(i int) *Vector {
	b.Defer(i, nil, nil)
	return &b.slots[i].vec
}

// Defer makes column i the named rows of src.
func (b *Batch) Defer(i int, src Source, rows *Rows) {
	s := &b.slots[i]
	s.src, s.rows, b.cols[i] = src, rows, s
}

// Alias makes column i the same as column j of from, which has as many rows.
func (b *Batch) Alias(i int, from *Batch, j int) { b.cols[i] = from.cols[j] }

// Pick makes column i the named rows of column j of from.
func (b *Batch) Pick(i int, from *Batch, j int, rows *Rows) {
	s := from.cols[j]
	if s.src == nil {
		b.Defer(i, &s.vec, rows)
	} else {
		b.Defer(i, s.src, rows.within(s.rows))
	}
}

// Select makes b the named rows of from, which is as wide.
func (b *Batch) Select(from *Batch, rows *Rows) {
	b.N = rows.N
	for i := range b.cols {
		b.Pick(i, from, i, rows)
	}
}
