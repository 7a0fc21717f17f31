package main

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// seed is that of all hashes.
const seed = 0x9e3779b97f4a7c15

// lab is what experiments measure with.
type lab struct {
	// tiers has the kernels of each tier that the CPU can run, the portable one first.
	tiers  []*kernels.Set
	budget time.Duration
}

func newLab(budget time.Duration) (*lab, error) {
	l := &lab{budget: budget}
	for _, tier := range kernels.Available() {
		k, err := kernels.New(tier)
		if err != nil {
			return nil, err
		}
		l.tiers = append(l.tiers, k)
	}
	return l, nil
}

// random returns a generator that gives the same numbers in every run.
func (*lab) random() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// newRuns returns a function that starts runs on the given threads, with one pool, as a server does.
func newRuns(threads int) func(k *kernels.Set, forced tuning.Choices) *operators.Run {
	pool, scheduler := vector.NewPool(1<<40), operators.NewScheduler(threads)
	return func(k *kernels.Set, forced tuning.Choices) *operators.Run {
		env := &functions.Env{Context: context.Background(), Kernels: k, Memory: pool.NewAccount(), Style: types.DefaultStyle()}
		return &operators.Run{Env: env, Scheduler: scheduler, Seed: seed, Forced: forced}
	}
}

// leastRuns lets one run warm the caches.
const leastRuns = 2

// rate returns the millions of rows a second of work's fastest run.
func (l *lab) rate(rows int, work func()) float64 { return l.rateAfter(rows, func() {}, work) }

// rateAfter is rate for work that needs an untimed reset before each run.
func (l *lab) rateAfter(rows int, reset, work func()) float64 {
	var best time.Duration
	for run, began := 0, time.Now(); run < leastRuns || time.Since(began) < l.budget; run++ {
		reset()
		start := time.Now()
		work()
		if took := max(time.Since(start), 1); run == 0 || took < best {
			best = took
		}
	}
	return float64(rows) / best.Seconds() / 1e6
}
