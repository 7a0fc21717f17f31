package operators

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Waking a thread that sleeps takes 50 to 150 µs, and a query has tens of pipelines that are not much longer. So
// a worker that is done stands by for a moment, awake, and so does the goroutine that waits for the workers.
const (
	standbyTime = time.Millisecond
	// yieldTime is how often a goroutine that stands by lets others run.
	yieldTime = 20 * time.Microsecond
)

// job is one worker's part in a Parallel call.
type job struct {
	work func()
	team *team
}

// post is where a goroutine stands by. It is empty, has the scheduler's noJob, or has a job that is yet to be taken.
type post struct {
	job atomic.Pointer[job]
	_   [56]byte // fills a cache line
}

// team is the goroutines that help one caller.
type team struct {
	scheduler *Scheduler
	busy      atomic.Int32
	done      sync.WaitGroup
}

// start runs work on a goroutine that stands by, or on a new one.
func (t *team) start(work func()) {
	t.busy.Add(1)
	t.done.Add(1)
	s, j := t.scheduler, &job{work, t}
	for i := range s.posts {
		if s.posts[i].job.CompareAndSwap(&s.noJob, j) {
			return
		}
	}
	go s.serve(j)
}

func (t *team) wait() {
	t.scheduler.spinUntil(func() bool { return t.busy.Load() == 0 })
	t.done.Wait()
}

// serve runs a job, and those that follow soon enough.
func (s *Scheduler) serve(j *job) {
	for {
		j.work()
		// The post is taken first, so that the caller's next pipeline finds it.
		p := s.takePost()
		j.team.done.Done()
		j.team.busy.Add(-1)
		if p == nil {
			return
		}
		s.spinUntil(func() bool { return p.job.Load() != &s.noJob })
		if j = p.job.Swap(nil); j == &s.noJob {
			return
		}
	}
}

func (s *Scheduler) takePost() *post {
	for i := range s.posts {
		if s.posts[i].job.CompareAndSwap(nil, &s.noJob) {
			return &s.posts[i]
		}
	}
	return nil
}

// spinUntil gives up after standbyTime, or at once if all threads have work.
func (s *Scheduler) spinUntil(done func() bool) {
	for start, yieldAt := time.Now(), yieldTime; !done() && len(s.turns) < cap(s.turns); {
		if spent := time.Since(start); spent > standbyTime {
			return
		} else if spent > yieldAt {
			runtime.Gosched()
			yieldAt = spent + yieldTime
		}
	}
}
