package catalog

import (
	"context"
	"slices"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Storage is what a statement needs in order to write rows.
type Storage struct {
	Kernels *kernels.Set
	// SegmentRows caps the rows of a segment. Zero means segment.MaxRows.
	SegmentRows int
	// PackCodes stores the codes of dictionaries bit-packed.
	PackCodes bool
	// Threads is how many goroutines may work at a time. Zero means one.
	Threads int
	// Account is charged for all that is built, until it closes. It may be nil.
	Account *vector.Account
	// Style shows values in messages.
	Style *types.Style
}

// SegmentLimit returns the most rows that a new segment has.
func (st Storage) SegmentLimit() int {
	if st.SegmentRows <= 0 {
		return segment.MaxRows
	}
	return min(st.SegmentRows, segment.MaxRows)
}

func (st Storage) means() segment.Means {
	return segment.Means{Threads: st.Threads, Account: st.Account}
}

// Writer gathers one statement's changes to a table, and makes the next version from them. One goroutine uses
// it at a time. After an error it can only be closed.
type Writer struct {
	table   *Table
	storage Storage
	types   []types.Type

	// builder takes the rows that are appended. When it is full it joins encoding, and then spare.
	builder  *segment.Builder
	encoding []*encoding
	spare    []*segment.Builder
	appended []*segment.Segment

	// deleted has a bitmap for the index of each segment that loses rows.
	deleted map[int]vector.Bitmap
	// verified says that the unique indexes have been checked since the last row was appended.
	verified bool
	upsert   *upsert
}

// encoding is a segment that is being built in the background.
type encoding struct {
	builder *segment.Builder
	done    chan struct{}
	segment *segment.Segment
	err     error
}

// NewWriter starts a change to the table. The caller closes it.
func (t *Table) NewWriter(st Storage) *Writer {
	return &Writer{table: t, storage: st, types: t.Types()}
}

func (w *Writer) newBuilder() *segment.Builder {
	if last := len(w.spare) - 1; last >= 0 {
		b := w.spare[last]
		w.spare = w.spare[:last]
		return b
	}
	return segment.NewBuilder(w.storage.Kernels, w.storage.Account, w.types, w.storage.SegmentLimit())
}

// Append adds rows that have the table's columns, in order and of their types. It keeps nothing of the batch.
func (w *Writer) Append(batch *vector.Batch) (err error) {
	defer sqlerr.Recover(&err)
	if err := w.table.checkNotNull(batch, w.storage.Style); err != nil {
		return err
	}
	w.verified = false
	for from := 0; from < batch.N; {
		if w.builder == nil {
			w.builder = w.newBuilder()
		}
		if from += w.builder.Append(batch, from); from < batch.N {
			w.encodeInBackground()
			if err := w.await(w.storage.Threads - 1); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *Writer) encodeInBackground() {
	e := &encoding{builder: w.builder, done: make(chan struct{})}
	w.builder, w.encoding = nil, append(w.encoding, e)
	go func() {
		defer close(e.done)
		defer sqlerr.Recover(&e.err)
		e.segment = e.builder.Build()
	}()
}

// await collects finished segments, in order, until at most limit are still being built.
func (w *Writer) await(limit int) error {
	for len(w.encoding) > max(limit, 0) {
		e := w.encoding[0]
		<-e.done
		w.encoding, w.spare = w.encoding[1:], append(w.spare, e.builder)
		if e.err != nil {
			return e.err
		}
		w.appended = append(w.appended, e.segment)
	}
	return nil
}

// flush turns all rows that were appended into segments.
func (w *Writer) flush() error {
	if err := w.await(0); err != nil || w.builder == nil {
		return err
	}
	w.appended = append(w.appended, w.builder.Build())
	w.builder, w.spare = nil, append(w.spare, w.builder)
	return nil
}

// AppendSegments adds rows that a Lane of this writer has built.
func (w *Writer) AppendSegments(segments []*segment.Segment) (err error) {
	defer sqlerr.Recover(&err)
	if err := w.flush(); err != nil {
		return err
	}
	w.appended, w.verified = append(w.appended, segments...), false
	return nil
}

// Delete removes the live row with the given identifier. It reports false if this writer has done so before.
func (w *Writer) Delete(id int64) bool {
	index, row := segment.Place(id).Split()
	rows := w.deleted[index]
	if rows == nil {
		if w.deleted == nil {
			w.deleted = map[int]vector.Bitmap{}
		}
		rows = vector.Zeros(nil, w.table.Segments[index].Rows)
		w.deleted[index] = rows
	}
	first := !rows.Has(row)
	rows.Set(row)
	return first
}

// survivors returns the table's segments with the deletions applied, and room for the appended ones.
func (w *Writer) survivors() []*segment.Segment {
	old := w.table.Segments
	segments := append(make([]*segment.Segment, 0, len(old)+len(w.appended)), old...)
	for index, rows := range w.deleted {
		segments[index] = segments[index].Without(rows)
	}
	return segments
}

// Finish checks the unique indexes and returns the next version of the table, whose row identifiers are new.
func (w *Writer) Finish(ctx context.Context) (_ *Table, err error) {
	defer sqlerr.Recover(&err)
	if err := w.Verify(ctx); err != nil {
		return nil, err
	}
	if len(w.appended) == 0 && len(w.deleted) == 0 {
		return w.table, nil
	}
	segments := w.survivors()
	if len(w.deleted) > 0 {
		segments = slices.DeleteFunc(segments, func(s *segment.Segment) bool { return s.Live() == 0 })
	}
	if segments, err = w.arrange(ctx, segments); err != nil {
		return nil, err
	}
	return w.table.WithSegments(segments), nil
}

// Close waits for work in the background and frees the writer's buffers.
func (w *Writer) Close() {
	for _, e := range w.encoding {
		<-e.done
		e.builder.Free()
	}
	for _, b := range w.spare {
		b.Free()
	}
	if w.builder != nil {
		w.builder.Free()
	}
	w.builder, w.encoding, w.spare = nil, nil, nil
}
