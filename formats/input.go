package formats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// Input describes the data of a COPY FROM.
//
// Its methods parse in parallel, yet act as if they took one row after another: the first bad one is reported,
// with its line. They read from one goroutine at a time, never after they return, and on success to the end.
type Input struct {
	Format *Format
	// Table is the name that errors give.
	Table   string
	Columns []catalog.Column
	Storage catalog.Storage
}

// Load appends the rows to w, whose table has just the input's columns, and returns their number. Each worker
// takes a segment's worth of records and builds that segment by itself.
func (in *Input) Load(ctx context.Context, r io.Reader, w *catalog.Writer) (int64, error) {
	limit := in.Storage.SegmentLimit()
	limit *= (vector.BatchRows + limit - 1) / limit
	run := in.newRun(r, limit, func(d *decoder) stage { return &loading{decoder: d, writer: w, lane: w.NewLane()} })
	err := run.complete(ctx)
	if err == nil {
		err = w.Verify(ctx)
		if duplicate, ok := errors.AsType[*catalog.RowError](err); ok {
			err = &failure{err: duplicate.Err, record: int64(duplicate.Row + in.headerRecords())}
		}
	}
	return in.outcome(run, err)
}

// Read gives the rows to consume, in order and from one goroutine at a time, and returns their number.
// If consume fails with a catalog.RowError, the line of that row is added to it.
func (in *Input) Read(ctx context.Context, r io.Reader, consume func(*vector.Batch) error) (int64, error) {
	run := in.newRun(r, in.batchRows(), func(d *decoder) stage {
		d.kept = true
		return &reading{decoder: d, consume: consume}
	})
	return in.outcome(run, run.complete(ctx))
}

func (in *Input) headerRecords() int {
	if in.Format.header == headerNone {
		return 0
	}
	return 1
}

func (in *Input) outcome(run *run, err error) (int64, error) {
	if err == nil {
		return max(0, run.source.records-int64(in.headerRecords())), nil
	}
	bad, ok := errors.AsType[*failure](err)
	if !ok {
		return 0, err
	}
	cause, ok := errors.AsType[*sqlerr.Error](bad.err)
	if !ok {
		return 0, bad.err
	}
	located := *cause
	if line := run.source.framer.line(bad.record); line > 0 {
		located.Where = fmt.Sprintf("COPY %s, line %d%s", in.Table, line, bad.context)
	}
	return 0, &located
}

// loading builds segments from chunks.
type loading struct {
	*decoder
	writer *catalog.Writer
	lane   *catalog.Lane
}

func (l *loading) prepare(ctx context.Context, c *chunk, from int) func() error {
	for step := l.in.batchRows(); from < len(c.records); from += step {
		batch, bad := l.decode(c, from, min(step, len(c.records)-from))
		if err := cmp.Or(l.blame(l.lane.Append(batch), c, from), bad, context.Cause(ctx)); err != nil {
			return func() error { return err }
		}
	}
	segments, err := l.lane.Flush()
	return func() error {
		if err != nil {
			return err
		}
		return l.writer.AppendSegments(segments)
	}
}

func (l *loading) close() { l.lane.Close() }

// reading hands on chunks of one batch each.
type reading struct {
	*decoder
	consume func(*vector.Batch) error
}

func (r *reading) prepare(_ context.Context, reused *chunk, from int) func() error {
	// The consumer may keep strings, so they need memory that is not reused.
	c := *reused
	c.data = nil
	if n := len(c.records); n > 0 {
		c.data = slices.Clone(reused.data[:c.records[n-1].to])
	}
	batch, bad := r.decode(&c, from, len(c.records)-from)
	return func() error {
		if batch.N == 0 {
			return bad
		}
		return cmp.Or(r.blame(r.consume(batch), &c, from), bad)
	}
}

func (r *reading) close() {}
