package join

import (
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// prober is one worker's state for the probe side.
type prober struct {
	*emitter
	t      *table
	hasher *keys.Hasher
	walker *walker
	// verify checks what the table does not: the keys, if it is hashed, and the condition.
	verify *expr.Test

	in    *vector.Batch
	heads []uint32
	nulls vector.Bitmap
	// active is the probe rows whose chain goes on, and pending the pairs that are still to be verified.
	active, pending pairs
	// matched is the probe rows with a match, and settled those whose further matches change nothing.
	matched, settled vector.Bitmap

	pair                 *vector.Batch
	probeRows, buildRows *vector.Rows
	passed               vector.Bitmap
}

// pairs lists probe rows beside build rows.
type pairs struct{ probe, build []uint32 }

func (p *pairs) resize(n int) {
	p.probe, p.build = vector.Resize(p.probe, n), vector.Resize(p.build, n)
}

func (j *Join) newProber(w *operators.Worker, next operators.Consumer) *prober {
	p := &prober{
		emitter: j.newEmitter(w, next), hasher: keys.NewHasher(w.Run, j.Probe.Columns, j.Probe.Keys),
		pair:      vector.NewBatch(len(j.Probe.Columns) + len(j.Build.Columns)),
		probeRows: w.NewRows(), buildRows: w.NewRows(),
	}
	if j.open != nil {
		p.walker = j.newWalker(&j.Probe)
	}
	var checks []expr.Node
	if j.strategy != tuning.JoinDense && (j.open == nil || !j.open.exact) {
		for key, probe := range j.Probe.Keys {
			build := j.Build.Keys[key]
			checks = append(checks, expr.Same(
				expr.Column(probe, j.Probe.Columns[probe]), expr.Column(len(j.Probe.Columns)+build, j.Build.Columns[build])))
		}
	}
	if j.Condition != nil {
		checks = append(checks, j.Condition)
	}
	if checks != nil {
		p.verify = expr.NewTest(w, expr.And(checks))
	}
	return p
}

// Push implements operators.Consumer.
func (p *prober) Push(b *vector.Batch) error {
	p.in = b
	if p.t.set != nil && p.t.heads == nil {
		key := b.Col(p.Probe.Keys[0])
		p.matched = vector.Ones(p.matched, b.N)
		p.t.set.Keep(p.w.Kernels, p.matched, vector.Values[int64](key), nil)
		p.matched.AndNot(key.Nulls)
		return p.alone(b, 0, p.Probe.Alone, p.matched)
	}
	p.matched, p.settled = vector.Zeros(p.matched, b.N), vector.Zeros(p.settled, b.N)
	if p.t.rows.N > 0 {
		p.findHeads()
		if err := p.followChains(); err != nil {
			return err
		}
	}
	return p.alone(b, 0, p.Probe.Alone, p.matched)
}

// findHeads makes active the first build row of each probe row that has one.
func (p *prober) findHeads() {
	k, t, b := p.w.Kernels, p.t, p.in
	if t.open != nil {
		p.walkToHeads()
		return
	}
	p.heads = vector.Resize(p.heads, b.N)
	switch {
	case t.buckets != nil:
		k.ProbeBuckets(p.heads, t.buckets, p.hasher.Hash(b))
	case t.ranks != nil:
		k.ProbeRanks(p.heads, vector.Values[int64](b.Col(p.Probe.Keys[0])), t.set.Range.Lo, t.ranks)
	case t.heads != nil:
		k.Lookup(p.heads, t.heads, vector.Values[int64](b.Col(p.Probe.Keys[0])), t.set.Range.Lo)
	default:
		clear(p.heads)
	}
	p.nulls = p.nullKeys(p.nulls, b, p.Probe.Keys)
	if t.set != nil {
		p.nulls.Or(b.Col(p.Probe.Keys[0]).Nulls)
	}
	for i := range p.nulls.All() {
		p.heads[i] = kernels.Miss
	}
	p.active.resize(b.N)
	n := k.Found(p.active.probe, p.active.build, p.heads)
	p.active.resize(n)
	if t.ranks != nil {
		k.GatherRows(p.active.build, t.heads, p.active.build)
	}
}

// followChains advances all active rows by one link a round, so that their cache misses overlap, and fills
// batches of pairs however few rows stay active.
func (p *prober) followChains() error {
	if p.t.next == nil || !p.Pairs {
		// One round is often all it takes.
		if err := p.match(p.active, len(p.active.probe) == p.in.N && p.t.open == nil); err != nil || p.t.next == nil {
			return err
		}
		p.advance()
	}
	p.pending.resize(0)
	for len(p.active.probe) > 0 {
		p.pending.probe = append(p.pending.probe, p.active.probe...)
		p.pending.build = append(p.pending.build, p.active.build...)
		if p.advance(); len(p.active.probe) > 0 && len(p.pending.probe)+len(p.active.probe) <= vector.BatchRows {
			continue
		}
		if err := p.match(p.pending, false); err != nil {
			return err
		}
		if err := p.w.Check(); err != nil {
			return err
		}
		p.pending.resize(0)
	}
	return nil
}

// advance moves each active row to its next link, and drops those that have none or need none.
func (p *prober) advance() {
	probe, build, next, settled := p.active.probe, p.active.build, p.t.next, p.settled
	n := 0
	for i, row := range probe {
		following := next[build[i]]
		probe[n], build[n] = row, following
		// Miss is the only row number with its top bit set.
		n += int(^(uint64(following>>31) | settled[row>>6]>>(row&63)) & 1)
	}
	p.active.resize(n)
}

// match verifies candidates, records the matches and passes them on. whole says that the probe rows are all of
// the batch's, in order.
func (p *prober) match(candidates pairs, whole bool) error {
	n := len(candidates.probe)
	if n == 0 {
		return nil
	}
	p.viewPairs(candidates, whole)
	p.passed = vector.Ones(p.passed, n)
	if p.verify != nil {
		if err := p.verify.Apply(p.pair, p.passed); err != nil {
			return err
		}
	}
	if err := p.record(candidates); err != nil || !p.Pairs {
		return err
	}
	return p.emit(p.pair, 0, p.passed, nil)
}

func (p *prober) viewPairs(candidates pairs, whole bool) {
	p.pair.N = len(candidates.probe)
	p.probeRows.SetList(candidates.probe)
	p.buildRows.SetList(candidates.build)
	for i := range p.Probe.Columns {
		if whole {
			p.pair.Alias(i, p.in, i)
		} else {
			p.pair.Pick(i, p.in, i, p.probeRows)
		}
	}
	for i, column := range p.t.rows.Columns {
		p.pair.Defer(len(p.Probe.Columns)+i, &column.Vector, p.buildRows)
	}
}

// record notes which rows of each side have a match.
func (p *prober) record(candidates pairs) error {
	if p.Probe.Alone != None {
		for i := range p.passed.All() {
			row := int(candidates.probe[i])
			if p.Probe.Single && p.matched.Has(row) {
				return ErrSeveralRows()
			}
			p.matched.Set(row)
		}
		if !p.Pairs {
			copy(p.settled, p.matched)
		}
	}
	if p.t.matched == nil {
		return nil
	}
	// Where only keys decide, the row that marked a match goes on to mark all its equals, so others need not.
	follows := !p.Pairs && p.Condition == nil && p.Cells == nil
	for i := range p.passed.All() {
		row := int(candidates.probe[i])
		if p.settled.Has(row) || !p.t.mark(candidates.build[i]) {
			continue
		}
		if p.Build.Single {
			return ErrSeveralRows()
		}
		if follows {
			p.settled.Set(row)
		}
	}
	return nil
}

// ErrSeveralRows returns the error of a scalar subquery with more than one row.
func ErrSeveralRows() error {
	return sqlerr.New(sqlerr.CardinalityViolation, "more than one row returned by a subquery used as an expression")
}
