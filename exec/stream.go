package exec

import (
	"slices"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// stream is rows that are yet to be made: pipelines without a sink, to be run one after the other.
type stream struct {
	// cols are the columns of its batches.
	cols      []*plan.Column
	pipelines []*pipeline
	// sorted says that the order of the rows means something.
	sorted bool
	// expected is about how many rows it has, or zero.
	expected float64
}

type pipeline struct {
	source operators.Source
	steps  []operators.Operator
	// stats takes the time of the source and of each step. A nil one leaves it to the step before.
	stats []*nodeStats
}

func newStream(cols []*plan.Column, source operators.Source, stats *nodeStats) *stream {
	return &stream{cols: cols, pipelines: []*pipeline{{source: source, stats: []*nodeStats{stats}}}}
}

// then adds a step to each pipeline.
func (s *stream) then(step operators.Operator, stats *nodeStats) {
	for _, p := range s.pipelines {
		p.steps, p.stats = append(p.steps, step), append(p.stats, stats)
	}
}

// arrange makes the stream's columns just cols, which it has.
func (s *stream) arrange(cols []*plan.Column) {
	if slices.Equal(s.cols, cols) {
		return
	}
	nodes := make([]expr.Node, len(cols))
	for i, c := range cols {
		nodes[i] = expr.Column(s.indexOf(c), c.T)
	}
	s.then(expr.Project{Columns: nodes}, nil)
	s.cols = cols
}

func (s *stream) indexOf(c *plan.Column) int { return indexOf(s.cols, c) }

func indexOf(cols []*plan.Column, c *plan.Column) int {
	i := slices.Index(cols, c)
	if i < 0 {
		panic("exec: column " + c.Name + " is not in its node's input")
	}
	return i
}

func typesOf(cols []*plan.Column) []types.Type {
	all := make([]types.Type, len(cols))
	for i, c := range cols {
		all[i] = c.T
	}
	return all
}

// project makes the stream's columns those that the assignments define.
func (x *executor) project(s *stream, assignments []plan.Assignment, stats *nodeStats) {
	c, nodes := x.compilerOf(s), make([]expr.Node, len(assignments))
	passes := len(assignments) == len(s.cols)
	for i, a := range assignments {
		nodes[i] = c.compile(a.Expr)
		passes = passes && a.Expr == plan.Expr(s.cols[i])
	}
	if !passes {
		s.then(expr.Project{Columns: nodes}, stats)
	}
	s.cols = plan.Defined(assignments)
}

// drain runs a stream into a sink, and finishes that.
func (x *executor) drain(s *stream, sink operators.Sink, stats *nodeStats) error {
	for _, p := range s.pipelines {
		err := x.Run.Parallel(p.source.Morsels(), func(w *operators.Worker) func(int) error {
			return x.connect(w, p, sink.Open(w), stats)
		})
		if err != nil {
			return err
		}
	}
	return stats.time(sink.Finish)
}

// connect opens a pipeline for one worker, and returns the function that runs a morsel through it.
func (x *executor) connect(w *operators.Worker, p *pipeline, end operators.Consumer, endStats *nodeStats) func(int) error {
	clock := newClock(x.Profile.detailed, p.stats, endStats)
	var flushers []operators.Flusher
	attach := func(c operators.Consumer, stage int) operators.Consumer {
		if f, ok := c.(operators.Flusher); ok {
			flushers = append(flushers, f)
		}
		return clock.meter(c, stage)
	}
	next := attach(end, len(p.steps)+1)
	for i, step := range slices.Backward(p.steps) {
		next = attach(step.Open(w, next), i+1)
	}
	read := p.source.Open(w, next)
	return func(morsel int) error {
		clock.start()
		defer clock.stop()
		if err := read(morsel); err != nil {
			return err
		}
		for _, f := range slices.Backward(flushers) {
			if err := f.Flush(); err != nil {
				return err
			}
		}
		return nil
	}
}

// relay is a source of one morsel, which runs on the statement's own goroutine and so may run pipelines itself.
type relay func(next operators.Consumer) error

func (relay) Morsels() int { return 1 }

func (r relay) Open(_ *operators.Worker, next operators.Consumer) func(int) error {
	return func(int) error { return r(next) }
}

// serial returns the same rows, to pass through one worker in order.
func (x *executor) serial(s *stream) *stream {
	out := newStream(s.cols, relay(func(next operators.Consumer) error { return x.deliver(s, next) }), nil)
	out.sorted = s.sorted
	return out
}
