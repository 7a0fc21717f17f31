package exec

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/scan"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/planner/explain"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/vector"
)

// Profile is what was measured while a query ran. Times are summed over the workers. A column is decoded when
// it is first used, so that time counts for the operator that uses it.
type Profile struct {
	detailed bool
	nodes    map[plan.Node]*nodeStats
}

type nodeStats struct {
	rows, nanos atomic.Int64
	scanned     scan.Counts
	strategy    string
	tier        string
	usage       tuning.Usage
}

// Totals is a profile's sums.
type Totals struct {
	RowsScanned, BytesScanned, SegmentsScanned, SegmentsPruned int64
	// OperatorTime is by kind of operator.
	OperatorTime map[string]time.Duration
}

// NewProfile returns an empty profile. A detailed one also counts each node's rows, and times every batch.
func NewProfile(detailed bool) *Profile {
	return &Profile{detailed: detailed, nodes: map[plan.Node]*nodeStats{}}
}

func (p *Profile) of(n plan.Node) *nodeStats {
	stats := p.nodes[n]
	if stats == nil {
		stats = new(nodeStats)
		p.nodes[n] = stats
	}
	return stats
}

// runOf returns the run to make a node's operator with, whose Usage is the node's.
func (x *executor) runOf(n plan.Node) *operators.Run {
	run := *x.Run
	run.Usage = &x.Profile.of(n).usage
	return &run
}

// Usages yields each node's kind of operator, and what it chose.
func (p *Profile) Usages(yield func(string, *tuning.Usage) bool) {
	for n, stats := range p.nodes {
		if !yield(kindOf(n), &stats.usage) {
			return
		}
	}
}

// describe records the strategy that an operator chose.
func (x *executor) describe(n plan.Node, d operators.Describer) {
	if x.Profile.detailed {
		stats := x.Profile.of(n)
		stats.strategy, stats.tier = d.Strategy(), x.Run.Kernels.Tier().String()
	}
}

// Actual returns what a detailed profile knows of a node.
func (p *Profile) Actual(n plan.Node) explain.Actual {
	stats := p.nodes[n]
	if stats == nil {
		return explain.Actual{}
	}
	notes := slices.DeleteFunc([]string{stats.strategy, stats.usage.String(), stats.tier}, func(s string) bool { return s == "" })
	return explain.Actual{Ran: true, Rows: stats.rows.Load(), Milliseconds: float64(stats.nanos.Load()/1e3) / 1e3, Notes: strings.Join(notes, "; ")}
}

// Totals returns the sums.
func (p *Profile) Totals() Totals {
	t := Totals{OperatorTime: map[string]time.Duration{}}
	for n, stats := range p.nodes {
		t.RowsScanned += stats.scanned.Rows.Load()
		t.BytesScanned += stats.scanned.Bytes.Load()
		t.SegmentsScanned += stats.scanned.Segments.Load()
		t.SegmentsPruned += stats.scanned.Pruned.Load()
		t.OperatorTime[kindOf(n)] += time.Duration(stats.nanos.Load())
	}
	return t
}

func kindOf(n plan.Node) string {
	return strings.ToLower(strings.TrimPrefix(fmt.Sprintf("%T", n), "*plan."))
}

// time runs f and counts how long it took. A nil receiver counts nothing.
func (s *nodeStats) time(f func() error) error {
	start := time.Now()
	err := f()
	if s != nil {
		s.nanos.Add(int64(time.Since(start)))
	}
	return err
}

// counter is a step that counts a node's rows.
type counter struct{ stats *nodeStats }

func (c counter) Open(_ *operators.Worker, next operators.Consumer) operators.Consumer {
	return operators.PushFunc(func(b *vector.Batch) error {
		c.stats.rows.Add(int64(b.N - len(b.Idle)))
		return next.Push(b)
	})
}

// clock divides one worker's time among the stages of a pipeline. Reading the time for each batch costs too much
// to do always, so it times every morsel as a whole, and divides that as the sampled morsels did.
type clock struct {
	stages []*nodeStats
	always bool
	// within has, for each stage, the sampled time spent in it and in those after it.
	within   []time.Duration
	morsels  int
	sampling bool
	started  time.Time
}

const sampleEvery = 16

// newClock returns a clock for a source and its steps, then an end whose time counts only if it has stats.
func newClock(always bool, stats []*nodeStats, end *nodeStats) *clock {
	stages := append(stats[:len(stats):len(stats)], end)
	return &clock{stages: stages, always: always, within: make([]time.Duration, len(stages))}
}

func (c *clock) isMetered(stage int) bool { return c.stages[stage] != nil || stage == len(c.stages)-1 }

func (c *clock) meter(next operators.Consumer, stage int) operators.Consumer {
	if !c.isMetered(stage) {
		return next
	}
	return operators.PushFunc(func(b *vector.Batch) error {
		if !c.sampling {
			return next.Push(b)
		}
		start := time.Now()
		err := next.Push(b)
		c.within[stage] += time.Since(start)
		return err
	})
}

func (c *clock) start() {
	c.sampling = c.always || c.morsels%sampleEvery == 0
	c.morsels++
	c.started = time.Now()
}

func (c *clock) stop() {
	elapsed := time.Since(c.started)
	if c.sampling {
		c.within[0] += elapsed
	}
	share, later := float64(elapsed)/float64(max(c.within[0], 1)), time.Duration(0)
	for stage := len(c.stages) - 1; stage >= 0; stage-- {
		if stats := c.stages[stage]; stats != nil {
			stats.nanos.Add(int64(share * float64(c.within[stage]-later)))
		}
		if c.isMetered(stage) {
			later = c.within[stage]
		}
	}
	if c.always {
		clear(c.within)
	}
}
