package operators

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// Run is what the operators of one statement share.
type Run struct {
	*functions.Env
	Scheduler *Scheduler
	// Seed keys the hash functions, so that no input is bad for them on purpose.
	Seed uint64
	// CollideHashes leaves hashes only a few bits, to test the code that handles collisions.
	CollideHashes bool
	// Forced is the algorithms that the statement's settings ask for.
	Forced tuning.Choices
	// Usage, which may be nil, belongs to the operator that was made with this Run. A Worker's is not that one.
	Usage *tuning.Usage
}

// Threads returns the most workers that the run has at a time.
func (r *Run) Threads() int { return r.Scheduler.Threads() }

// WithOwnMemory returns the run with an account of its own, which the caller closes.
func (r *Run) WithOwnMemory() *Run {
	run, env := *r, *r.Env
	run.Env, env.Memory = &env, r.Memory.Sibling()
	return &run
}

// Worker is one of the goroutines that work through the tasks of a Parallel call.
type Worker struct {
	*Run
	// Index tells the workers of a call apart. It is below Threads.
	Index int
	// Task is the number of the task in hand: in a pipeline, the morsel. A worker's tasks ascend.
	Task int

	// stop ends with the statement, or when another worker has failed.
	stop      context.Context
	hasTurn   bool
	turnStart time.Time
}

// Caller returns a worker that stands for the statement's own goroutine. It needs no turn.
func (r *Run) Caller() *Worker { return &Worker{Run: r, stop: r.Context} }

// NewRows returns an empty list of rows.
func (r *Run) NewRows() *vector.Rows { return &vector.Rows{K: r.Kernels} }

// Check returns an error if the worker should stop. Loops that can run long call it about once a batch.
// It also lets other statements' workers take a turn.
func (w *Worker) Check() error {
	if w.hasTurn && w.Scheduler.contended() && time.Since(w.turnStart) > timeSlice {
		return w.Idle(func(<-chan struct{}) {})
	}
	return w.stopped()
}

// timeSlice is how long a worker keeps its turn while others wait.
const timeSlice = 2 * time.Millisecond

func (w *Worker) takeTurn() {
	w.hasTurn = w.Scheduler.acquire(w.stop)
	w.turnStart = time.Now()
}

func (w *Worker) stopped() error {
	if w.stop.Err() != nil {
		return context.Cause(w.stop)
	}
	return nil
}

// Idle gives up the worker's turn while wait blocks. wait returns early if its channel closes.
func (w *Worker) Idle(wait func(stop <-chan struct{})) error {
	if !w.hasTurn {
		wait(w.stop.Done())
		return w.stopped()
	}
	w.Scheduler.release()
	w.hasTurn = false
	wait(w.stop.Done())
	w.takeTurn()
	return w.stopped()
}

// Parallel runs tasks numbered from 0 to n-1 and returns the first error. Each worker calls open once, and what
// that returns for each task that it takes. A single task runs on the caller's goroutine, at once.
func (r *Run) Parallel(n int, open func(w *Worker) func(task int) error) error {
	var next atomic.Int64
	if n <= 1 {
		return r.Caller().work(n, &next, open)
	}
	stop, cancel := context.WithCancelCause(r.Context)
	defer cancel(nil)
	work := func(index int) {
		w := &Worker{Run: r, Index: index, stop: stop}
		w.takeTurn()
		if err := w.work(n, &next, open); err != nil {
			cancel(err)
		}
		if w.hasTurn {
			r.Scheduler.release()
		}
	}
	others := team{scheduler: r.Scheduler}
	for index := 1; index < min(n, r.Threads()); index++ {
		others.start(func() { work(index) })
	}
	work(0)
	others.wait()
	return context.Cause(stop)
}

// Each is Parallel for tasks that need no state of their worker's.
func (r *Run) Each(n int, do func(w *Worker, task int) error) error {
	return r.Parallel(n, func(w *Worker) func(int) error {
		return func(task int) error { return do(w, task) }
	})
}

func (w *Worker) work(n int, next *atomic.Int64, open func(w *Worker) func(task int) error) (err error) {
	defer sqlerr.Recover(&err)
	var do func(task int) error
	for {
		if err := w.Check(); err != nil {
			return err
		}
		if w.Task = int(next.Add(1) - 1); w.Task >= n {
			return nil
		}
		if do == nil {
			do = open(w)
		}
		if err := do(w.Task); err != nil {
			return err
		}
	}
}

// Serially is Each on this worker alone.
func (w *Worker) Serially(n int, do func(w *Worker, task int) error) error {
	for task := range n {
		if err := do(w, task); err != nil {
			return err
		}
		if err := w.Check(); err != nil {
			return err
		}
	}
	return nil
}
