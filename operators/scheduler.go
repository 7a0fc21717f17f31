package operators

import (
	"context"
	"sync/atomic"
)

// Scheduler shares a server's threads among its statements. A worker holds one of its turns while it works,
// and hands it over between morsels if another waits, so a short query passes a long one.
type Scheduler struct {
	turns   chan struct{}
	waiting atomic.Int32
	posts   []post
	noJob   job
}

// NewScheduler returns a scheduler that lets the given number of workers run at a time.
func NewScheduler(threads int) *Scheduler {
	return &Scheduler{turns: make(chan struct{}, threads), posts: make([]post, threads-1)}
}

// Threads returns how many workers run at a time.
func (s *Scheduler) Threads() int { return cap(s.turns) }

// acquire waits for a turn, first come first served, and reports false if ctx ends first.
func (s *Scheduler) acquire(ctx context.Context) bool {
	select {
	case s.turns <- struct{}{}:
		return true
	default:
	}
	s.waiting.Add(1)
	defer s.waiting.Add(-1)
	select {
	case s.turns <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (s *Scheduler) release() { <-s.turns }

func (s *Scheduler) contended() bool { return s.waiting.Load() > 0 }
