package catalog

import (
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// Lane builds segments for a Writer on the goroutine of its caller. The lanes of a writer work in parallel.
type Lane struct {
	table   *Table
	storage Storage
	builder *segment.Builder
	built   []*segment.Segment
}

// NewLane returns a lane, which the caller closes.
func (w *Writer) NewLane() *Lane {
	return &Lane{table: w.table, storage: w.storage, builder: w.newBuilder()}
}

// Append is as Writer.Append. It does not even keep the batch's strings.
func (l *Lane) Append(batch *vector.Batch) (err error) {
	defer sqlerr.Recover(&err)
	if err := l.table.checkNotNull(batch, l.storage.Style); err != nil {
		return err
	}
	l.add(batch)
	return nil
}

func (l *Lane) add(batch *vector.Batch) {
	for from := 0; from < batch.N; {
		if from += l.builder.Append(batch, from); from < batch.N {
			l.built = append(l.built, l.builder.Build())
		}
	}
}

// Flush returns the rows that were appended since the last call, for Writer.AppendSegments.
func (l *Lane) Flush() (segments []*segment.Segment, err error) {
	defer sqlerr.Recover(&err)
	if l.builder.Rows() > 0 {
		l.built = append(l.built, l.builder.Build())
	}
	segments, l.built = l.built, nil
	return segments, nil
}

// Close frees the lane's buffers.
func (l *Lane) Close() { l.builder.Free() }
