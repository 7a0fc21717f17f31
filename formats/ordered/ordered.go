// Package ordered works on the pieces of a stream in parallel, yet acts as if it took one after another.
package ordered

import (
	"context"
	"sync"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Worker is the state of one goroutine.
type Worker interface {
	// Take gets the next piece, while no other worker does, and reports whether more may follow.
	// A failure to get it is for deliver to return.
	Take(ctx context.Context) (more bool)
	// Work works on that piece, beside other workers. What it returns is called in the order of the pieces,
	// one at a time.
	Work(ctx context.Context) (deliver func() error)
	Close()
}

// Run returns the first error in the order of the pieces, of which there is at least one. It works on the calling
// goroutine, and starts another for each further piece until there are so many threads.
func Run(ctx context.Context, threads int, newWorker func() Worker) error {
	r := &run{newWorker: newWorker, unstarted: threads - 1, delivered: make(chan struct{})}
	close(r.delivered)
	ctx, r.stop = context.WithCancelCause(ctx)
	defer r.stop(nil)
	r.work(ctx)
	r.workers.Wait()
	return context.Cause(ctx)
}

type run struct {
	newWorker func() Worker
	workers   sync.WaitGroup
	// stop ends the run with its first error.
	stop context.CancelCauseFunc

	mu        sync.Mutex
	unstarted int
	ended     bool
	// delivered closes once the newest piece has been delivered.
	delivered chan struct{}
}

func (r *run) work(ctx context.Context) {
	if err := r.takePieces(ctx); err != nil {
		r.stop(err)
	}
}

func (r *run) takePieces(ctx context.Context) (err error) {
	defer sqlerr.Recover(&err)
	w := r.newWorker()
	defer w.Close()
	for {
		turn, delivered := r.take(ctx, w)
		if turn == nil {
			return nil
		}
		deliver := w.Work(ctx)
		select {
		case <-turn:
		case <-ctx.Done():
			return nil
		}
		if err := deliver(); err != nil {
			return err
		}
		close(delivered)
	}
}

// take gives w the next piece. It returns a channel that closes when it is the turn of that piece to be
// delivered, and one to close afterwards. Both are nil if no piece is left.
func (r *run) take(ctx context.Context, w Worker) (turn, delivered chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.ended || ctx.Err() != nil {
		return nil, nil
	}
	r.ended = true // stays so if Take panics
	if r.ended = !w.Take(ctx); !r.ended && r.unstarted > 0 {
		r.unstarted--
		r.workers.Go(func() { r.work(ctx) })
	}
	turn, r.delivered = r.delivered, make(chan struct{})
	return turn, r.delivered
}
