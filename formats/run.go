package formats

import (
	"context"
	"io"

	"github.com/simdsrv/simdsrv/formats/ordered"
	"github.com/simdsrv/simdsrv/vector"
)

// stage is what one worker does with its chunks.
type stage interface {
	// prepare works on the records of c from the given one on, beside other workers. What it returns is called
	// in the order of the chunks, one at a time.
	prepare(ctx context.Context, c *chunk, from int) (deliver func() error)
	close()
}

// run is one pass over a stream. Its workers take turns to cut a chunk from it, and then work in parallel.
type run struct {
	in       *Input
	limit    int
	newStage func(*decoder) stage
	source   source
}

func (in *Input) newRun(r io.Reader, limit int, newStage func(*decoder) stage) *run {
	var f framer = &lineFramer{format: in.Format, k: in.Storage.Kernels}
	if in.Format.Binary {
		f = &tupleFramer{width: len(in.Columns)}
	}
	return &run{in: in, limit: limit, newStage: newStage, source: source{reader: r, framer: f, account: in.Storage.Account}}
}

func (r *run) complete(ctx context.Context) error {
	return ordered.Run(ctx, r.in.Storage.Threads, func() ordered.Worker {
		d := newDecoder(r.in)
		return &chunkWorker{run: r, decoder: d, stage: r.newStage(d)}
	})
}

type chunkWorker struct {
	*run
	decoder *decoder
	stage   stage
	chunk   chunk
}

func (w *chunkWorker) Take(ctx context.Context) (more bool) {
	limit := w.limit
	if w.source.records == 0 {
		limit += w.in.headerRecords()
	}
	w.source.next(ctx, &w.chunk, limit)
	return !w.source.ended
}

func (w *chunkWorker) Work(ctx context.Context) (deliver func() error) {
	c, from := &w.chunk, 0
	if c.first == 0 && w.in.headerRecords() > 0 && (len(c.records) > 0 || c.failure == nil) {
		if err := w.decoder.checkHeader(c); err != nil {
			return func() error { return err }
		}
		from = min(1, len(c.records))
	}
	deliverRecords := w.stage.prepare(ctx, c, from)
	return func() error {
		if err := deliverRecords(); err != nil || c.failure == nil {
			return err
		}
		return &failure{err: c.failure, record: c.first + int64(len(c.records))}
	}
}

func (w *chunkWorker) Close() {
	w.stage.close()
	vector.Free(w.in.Storage.Account, w.chunk.data)
}
