// Package group is aggregation. Each worker maps its rows to group ids and then updates one accumulator at a
// time (VIP, section 3.5); the workers' groups are merged at the end. Rows whose groups outgrow the cache are
// partitioned first. It knows nothing of plans.
package group

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Call is one aggregate. Its expressions are over the input's batches.
type Call struct {
	Func   *functions.Function
	Result types.Type
	Args   []expr.Node
	// Filter may be nil.
	Filter expr.Node
}

func (c Call) needsOrder() bool { return c.Func.OrderSensitive || c.Func.OrderedSet }

// Aggregate is the sink that groups its input by its first columns, and then the source of the groups: their
// keys, then the results of the calls.
type Aggregate struct {
	run      *operators.Run
	width    int
	keyTypes []types.Type
	calls    []Call
	strategy tuning.Aggregate
	workers  operators.Local[worker]
	// shared is made when the first worker starts to partition.
	shared     []sharedPart
	sharedOnce sync.Once

	description string
	// After Finish, the groups are either final, in pieces, or still to be merged, a part at a time.
	pieces []piece
	parts  *parts
}

// New returns an aggregation of the first width columns of its input.
func New(r *operators.Run, width int, keyTypes []types.Type, calls []Call) *Aggregate {
	return &Aggregate{run: r, width: width, keyTypes: keyTypes, calls: calls, strategy: r.Forced.Aggregate, workers: operators.NewLocal[worker](r)}
}

// NeedsOrder reports whether all rows must come through one worker, in order.
func (a *Aggregate) NeedsOrder() bool {
	return slices.ContainsFunc(a.calls, Call.needsOrder)
}

// Strategy implements operators.Describer.
func (a *Aggregate) Strategy() string { return a.description }

// table is groups with their accumulators.
type table struct {
	*index
	states []functions.Accumulator
}

func (a *Aggregate) newTable(r *operators.Run, strategy tuning.Aggregate) *table {
	t := &table{index: newIndex(r, a.keyTypes, strategy)}
	for _, c := range a.calls {
		t.states = append(t.states, c.Func.Aggregate(&functions.Site{Env: r.Env, Types: expr.TypesOf(c.Args), Result: c.Result}))
	}
	t.grow()
	return t
}

func (t *table) grow() {
	for _, s := range t.states {
		s.Grow(t.Keys.N)
	}
}

// worker is what a worker keeps from pipeline to pipeline.
type worker struct {
	current *table
	// sealed holds the sorted runs of earlier morsels, and the tables that were set aside.
	sealed   []*table
	locality locality
	// spill, once it is set, takes the rows instead of the current table.
	spill *spill
}

// sealGroups is the number of runs from which a morsel's are worth a table of their own.
const sealGroups = 64

// consumer is a worker's state within one pipeline.
type consumer struct {
	*Aggregate
	*worker
	folder
	w      *operators.Worker
	active expr.Subset
}

// Open implements operators.Sink.
func (a *Aggregate) Open(w *operators.Worker) operators.Consumer {
	return &consumer{Aggregate: a, folder: a.newFolder(w), w: w, active: expr.NewSubset(w), worker: a.workers.Get(w, func() *worker {
		state := &worker{current: a.newTable(a.run, a.strategy)}
		if a.strategy == tuning.AggregateVIP && len(a.keyTypes) > 0 && !a.NeedsOrder() {
			state.spill = a.newSpill()
		}
		return state
	})}
}

// Push implements operators.Consumer.
func (c *consumer) Push(b *vector.Batch) error {
	if c.spill != nil {
		return c.hold(c.active.WithoutIdle(b))
	}
	if err := c.fold(c.current, b); err != nil || c.strategy != "" || c.NeedsOrder() {
		return err
	}
	if c.current.outgrowsCache(b) {
		c.spill = c.newSpill()
		return nil
	}
	return c.keepInCache()
}

// folder is a worker's state for aggregating rows.
type folder struct {
	program  *expr.Program
	updaters []*updater
}

func (a *Aggregate) newFolder(w *operators.Worker) (f folder) {
	f.program, f.updaters = openUpdaters(w, a.calls)
	return f
}

// fold adds a batch to a table.
func (f folder) fold(t *table, b *vector.Batch) error {
	groups := t.Map(b)
	t.grow()
	f.program.Next()
	for i, u := range f.updaters {
		if err := u.update(t.states[i], groups, b); err != nil {
			return err
		}
	}
	return nil
}

// Flush implements operators.Flusher. If the input is sorted, morsels hold disjoint ranges of keys, so keeping
// their tables apart leaves nothing to merge but the groups at their ends.
func (c *consumer) Flush() error {
	t := c.current
	if t.method == runs && (t.Keys.N >= sealGroups || t.Keys.N > 0 && c.sealed != nil) && !c.NeedsOrder() {
		c.sealed, c.current = append(c.sealed, t), c.newTable(c.run, c.strategy)
		c.current.floor, c.current.groups, c.current.fresh = t.floor, t.groups, t.fresh
	}
	return nil
}

// Finish implements operators.Sink.
func (a *Aggregate) Finish() error {
	var tables []*table
	var spills []*spill
	for _, w := range a.workers.All() {
		if tables = append(tables, w.sealed...); w.current.Keys.N > 0 {
			tables = append(tables, w.current)
		}
		if w.spill != nil {
			spills = append(spills, w.spill)
		}
	}
	if spills != nil {
		a.description = "partitioned"
		a.run.Usage.Chose("aggregate_strategy", string(cmp.Or(a.strategy, "partitioned")))
		return a.finishSpills(tables, spills)
	}
	if tables == nil {
		tables = append(tables, a.newTable(a.run, a.strategy))
	}
	method := slices.MaxFunc(tables, bySize).method
	if method != single {
		a.run.Usage.Chose("aggregate_strategy", method.label(a.strategy))
	}
	how, err := a.merge(tables)
	a.description = fmt.Sprint(method, how)
	return err
}

func countGroups(tables []*table) (groups int) {
	for _, t := range tables {
		groups += t.Keys.N
	}
	return groups
}

func bySize(a, b *table) int { return a.Keys.N - b.Keys.N }
