package operators_test

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func newRun(ctx context.Context, s *operators.Scheduler) *operators.Run {
	return &operators.Run{Env: &functions.Env{Context: ctx}, Scheduler: s}
}

// spin works until the worker is stopped.
func spin(w *operators.Worker) error {
	for {
		if err := w.Check(); err != nil {
			return err
		}
	}
}

func TestStatementsShareTheThreadsAndRunEachTaskOnce(t *testing.T) {
	const threads, statements, tasks = 3, 5, 2000
	scheduler := operators.NewScheduler(threads)
	var running, done atomic.Int64
	var all sync.WaitGroup
	for range statements {
		all.Go(func() {
			err := newRun(t.Context(), scheduler).Each(tasks, func(_ *operators.Worker, task int) error {
				defer running.Add(-1)
				if done.Add(int64(task)); running.Add(1) > threads {
					return errors.New("too many workers at once")
				}
				return nil
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	if all.Wait(); done.Load() != statements*tasks*(tasks-1)/2 {
		t.Errorf("the tasks' numbers add up to %d", done.Load())
	}
}

func TestPanicStopsTheOtherWorkersAndBecomesAnError(t *testing.T) {
	err := newRun(t.Context(), operators.NewScheduler(2)).Each(2, func(w *operators.Worker, task int) error {
		if task == 1 {
			panic("a bug")
		}
		return spin(w)
	})
	if p, ok := errors.AsType[*sqlerr.Panic](err); !ok || p.Value != "a bug" {
		t.Errorf("got %v", err)
	}
}

func TestShortStatementPassesALongOne(t *testing.T) {
	scheduler, cancelled := operators.NewScheduler(1), sqlerr.New(sqlerr.QueryCanceled, "cancelled")
	ctx, cancel := context.WithCancelCause(t.Context())
	started, long := make(chan struct{}), make(chan error)
	go func() {
		long <- newRun(ctx, scheduler).Each(2, func(w *operators.Worker, _ int) error {
			close(started)
			return spin(w)
		})
	}()
	<-started
	if err := newRun(t.Context(), scheduler).Each(2, func(*operators.Worker, int) error { return nil }); err != nil {
		t.Error(err)
	}
	cancel(cancelled)
	if err := <-long; !errors.Is(err, cancelled) {
		t.Errorf("the long statement ended with %v", err)
	}
}

// The pauses let a pipeline find its helpers standing by, leaving, or gone.
func TestPipelinesInSuccessionEachRunWhole(t *testing.T) {
	defer goleak.VerifyNone(t)
	scheduler := operators.NewScheduler(4)
	var all sync.WaitGroup
	for range 2 {
		all.Go(func() {
			for pipeline := range 600 {
				runs := make([]int, 2+pipeline%5)
				err := newRun(t.Context(), scheduler).Each(len(runs), func(_ *operators.Worker, task int) error {
					runs[task]++
					return nil
				})
				if err != nil || slices.Min(runs) != 1 || slices.Max(runs) != 1 {
					t.Errorf("the tasks ran %v times, with error %v", runs, err)
				}
				time.Sleep(time.Duration(pipeline%4) * 500 * time.Microsecond)
			}
		})
	}
	all.Wait()
}
