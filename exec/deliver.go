package exec

import (
	"context"
	"runtime"
	"sync"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// deliver runs a stream on all workers, and pushes its rows to next in order, on the caller's goroutine.
// While next is slow, the workers get only a little ahead and then give up their turns.
func (x *executor) deliver(s *stream, next operators.Consumer) error {
	for _, p := range s.pipelines {
		var err error
		if morsels := p.source.Morsels(); morsels > 1 {
			err = x.exchange(p, morsels, len(s.cols), next)
		} else {
			err = x.Run.Parallel(morsels, func(w *operators.Worker) func(int) error {
				return x.connect(w, p, operators.PushFunc(next.Push), nil)
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// exchange carries the batches of one pipeline from its workers to the one goroutine that takes them.
type exchange struct {
	mu     sync.Mutex
	queues map[int]*queue
	// head is the morsel that is being taken, and held counts the chunks and queues that wait.
	head, held, limit int
	spare             []*vector.Buffer
	// filled wakes the taker. drained is closed, and replaced, to wake the workers.
	filled, drained chan struct{}
}

// queue is the output of one morsel. An error waits its turn like a row, so a LIMIT that is met first hides it.
type queue struct {
	chunks []*vector.Buffer
	done   bool
	err    error
}

const (
	// heldPerThread bounds how far the workers get ahead, in batches. The head morsel may always add a few.
	heldPerThread = 80
	heldByHead    = 16
)

func (x *executor) exchange(p *pipeline, morsels, width int, next operators.Consumer) error {
	e := &exchange{queues: map[int]*queue{}, limit: heldPerThread * x.Run.Threads(), filled: make(chan struct{}, 1)}
	run := x.Run.WithOwnMemory()
	defer run.Memory.Close()
	stop, cancel := context.WithCancelCause(run.Context)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel(nil)
	run.Context = stop
	workers.Go(func() {
		err := run.Parallel(morsels, func(w *operators.Worker) func(int) error {
			s := &sender{exchange: e, w: w, width: width}
			s.run = x.connect(w, p, s, nil)
			return s.send
		})
		if err != nil {
			cancel(err)
		}
	})
	batch, rows := vector.NewBatch(width), run.NewRows()
	var chunk *vector.Buffer
	for {
		var err error
		if chunk, err = e.take(stop, morsels, chunk); chunk == nil {
			return err
		}
		rows.SetRange(0, chunk.N)
		chunk.View(batch, rows)
		if err := next.Push(batch); err != nil {
			return err
		}
	}
}

// take recycles the last chunk and waits for the next one. It returns nil after the last.
func (e *exchange) take(stop context.Context, morsels int, last *vector.Buffer) (*vector.Buffer, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if last != nil {
		last.Clear()
		e.spare = append(e.spare, last)
	}
	for e.head < morsels && stop.Err() == nil {
		switch q := e.queues[e.head]; {
		case q != nil && len(q.chunks) > 0:
			chunk := q.chunks[0]
			q.chunks = q.chunks[1:]
			e.held--
			if len(q.chunks) == heldByHead/2 {
				e.wakeWorkers()
			}
			return chunk, nil
		case q != nil && q.err != nil:
			return nil, q.err
		case q != nil && q.done:
			delete(e.queues, e.head)
			e.head++
			e.held--
			e.wakeWorkers()
		default:
			e.mu.Unlock()
			select {
			case <-e.filled:
			case <-stop.Done():
			}
			e.mu.Lock()
		}
	}
	return nil, context.Cause(stop)
}

func (e *exchange) wakeWorkers() {
	if e.drained != nil {
		close(e.drained)
		e.drained = nil
	}
}

// sender is one worker's end of an exchange.
type sender struct {
	*exchange
	w     *operators.Worker
	width int
	run   func(morsel int) error
	chunk *vector.Buffer
}

// Push implements operators.Consumer.
func (s *sender) Push(b *vector.Batch) error {
	if s.chunk != nil && s.chunk.N+b.N > vector.BatchRows {
		if err := s.post(false, nil); err != nil {
			return err
		}
	}
	if s.chunk == nil {
		s.chunk = s.newChunk()
	}
	s.chunk.Append(b)
	if s.chunk.N == vector.BatchRows {
		return s.post(false, nil)
	}
	return nil
}

func (s *sender) newChunk() *vector.Buffer {
	s.mu.Lock()
	defer s.mu.Unlock()
	n := len(s.spare)
	if n == 0 {
		return vector.NewBuffer(s.w.Memory, s.width)
	}
	chunk := s.spare[n-1]
	s.spare = s.spare[:n-1]
	return chunk
}

// send runs a morsel. After a failure the worker's state is spoilt, so it only waits to be stopped.
func (s *sender) send(morsel int) error {
	failure := func() (err error) {
		defer sqlerr.Recover(&err)
		return s.run(morsel)
	}()
	if err := s.post(true, failure); err != nil || failure == nil {
		return err
	}
	return s.w.Idle(func(stop <-chan struct{}) { <-stop })
}

// post queues the chunk in hand, and waits if too much is queued.
func (s *sender) post(done bool, failure error) error {
	s.mu.Lock()
	q := s.queues[s.w.Task]
	if q == nil {
		q = new(queue)
		s.queues[s.w.Task] = q
		s.held++
	}
	if s.chunk != nil && s.chunk.N > 0 {
		q.chunks, s.chunk = append(q.chunks, s.chunk), nil
		s.held++
	}
	q.done, q.err = done, failure
	first := s.w.Task == 0 && s.head == 0 && len(q.chunks) == 1
	s.mu.Unlock()
	select {
	case s.filled <- struct{}{}:
	default:
	}
	if first {
		runtime.Gosched() // all threads may be at work, and the first rows should not wait for one
	}
	return s.waitForRoom(q)
}

func (s *sender) waitForRoom(q *queue) error {
	for {
		s.mu.Lock()
		if s.held <= s.limit || s.head > s.w.Task || s.head == s.w.Task && len(q.chunks) < heldByHead {
			s.mu.Unlock()
			return nil
		}
		if s.drained == nil {
			s.drained = make(chan struct{})
		}
		drained := s.drained
		s.mu.Unlock()
		err := s.w.Idle(func(stop <-chan struct{}) {
			select {
			case <-drained:
			case <-stop:
			}
		})
		if err != nil {
			return err
		}
	}
}
