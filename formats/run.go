package formats

import (
	"context"
	"io"
	"sync"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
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
	workers  sync.WaitGroup
	// stop ends the run with its first error.
	stop context.CancelCauseFunc

	mu      sync.Mutex
	source  source
	started int
	// delivered closes once the newest chunk has been delivered.
	delivered chan struct{}
}

func (in *Input) newRun(r io.Reader, limit int, newStage func(*decoder) stage) *run {
	var f framer = &lineFramer{format: in.Format, k: in.Storage.Kernels}
	if in.Format.Binary {
		f = &tupleFramer{width: len(in.Columns)}
	}
	delivered := make(chan struct{})
	close(delivered)
	return &run{
		in: in, limit: limit, newStage: newStage, started: 1, delivered: delivered,
		source: source{reader: r, framer: f, account: in.Storage.Account},
	}
}

// complete works on the calling goroutine, and on more if there are several chunks.
func (r *run) complete(ctx context.Context) error {
	ctx, r.stop = context.WithCancelCause(ctx)
	defer r.stop(nil)
	r.work(ctx)
	r.workers.Wait()
	return context.Cause(ctx)
}

func (r *run) work(ctx context.Context) {
	if err := r.takeChunks(ctx); err != nil {
		r.stop(err)
	}
}

func (r *run) takeChunks(ctx context.Context) (err error) {
	defer sqlerr.Recover(&err)
	d, c := newDecoder(r.in), &chunk{}
	s := r.newStage(d)
	defer s.close()
	defer func() { vector.Free(r.in.Storage.Account, c.data) }()
	for {
		turn, delivered := r.take(ctx, c)
		if turn == nil {
			return nil
		}
		from := 0
		if c.first == 0 && r.in.headerRecords() > 0 && (len(c.records) > 0 || c.failure == nil) {
			if err := d.checkHeader(c); err != nil {
				return err
			}
			from = min(1, len(c.records))
		}
		deliver := s.prepare(ctx, c, from)
		select {
		case <-turn:
		case <-ctx.Done():
			return nil
		}
		if err := deliver(); err != nil {
			return err
		}
		if c.failure != nil {
			return &failure{err: c.failure, record: c.first + int64(len(c.records))}
		}
		close(delivered)
	}
}

// take fills c with the next chunk. It returns a channel that closes when it is the turn of that chunk to be
// delivered, and one to close afterwards. Both are nil if no chunk is left.
func (r *run) take(ctx context.Context, c *chunk) (turn, delivered chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.source.ended || ctx.Err() != nil {
		return nil, nil
	}
	limit := r.limit
	if r.source.records == 0 {
		limit += r.in.headerRecords()
	}
	r.source.next(ctx, c, limit)
	if !r.source.ended && r.started < r.in.Storage.Threads {
		r.started++
		r.workers.Go(func() { r.work(ctx) })
	}
	turn, r.delivered = r.delivered, make(chan struct{})
	return turn, r.delivered
}
