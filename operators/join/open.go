package join

import (
	"cmp"
	"math"
	"time"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// openPlan says how a join uses open addressing, with a key in each lane (Rethinking SIMD Vectorization, section 5).
// The table holds a word for each distinct key, with the first row of its chain.
type openPlan struct {
	kernels *kernels.Set
	scheme  kernels.OpenScheme
	walk    kernels.Walk
	// exact says that equal words mean equal keys, as for one integer. Other keys are verified.
	exact bool
	// narrow words have 32 bits: the key's distance from lowest, mixed. Others are the keys' hash.
	narrow bool
	lowest int64
}

// planOpen returns nil if the join is to have buckets.
func (j *Join) planOpen(bounds []keys.Range) *openPlan {
	r := j.run
	o := &openPlan{kernels: r.Kernels, exact: len(j.sets) == 1 && j.sets[0] != nil && !j.NullsMatch[0] && !r.CollideHashes}
	if o.narrow = o.exact && !bounds[0].Empty() && bounds[0].Span() < math.MaxUint32; o.narrow {
		o.lowest = bounds[0].Lo
	}
	kind := j.chooseTable(j.strategy, o.narrow)
	r.Usage.Chose("join_table", string(kind))
	switch kind {
	case tuning.TableBucketized:
		return nil
	case tuning.TableScalar:
		o.kernels = r.Kernels.Portable()
	case tuning.TableDoubleHashing:
		o.scheme = kernels.OpenDouble
	case tuning.TableCuckoo:
		o.scheme = kernels.OpenCuckoo
	case tuning.TableLinear:
	}
	if o.scheme != kernels.OpenCuckoo && o.kernels.Tier() != kernels.Portable {
		o.walk = chooseWalk(r, tuning.JoinRefill)
	}
	return o
}

func chooseWalk(r *operators.Run, fastest tuning.Refill) kernels.Walk {
	refill, lanes := cmp.Or(r.Forced.Refill, fastest), cmp.Or(r.Forced.RefillLanes, tuning.LanesMixed)
	r.Usage.Chose("refill_strategy", string(refill))
	switch refill {
	case tuning.RefillDivergent:
		return kernels.WalkDivergent
	case tuning.RefillPartial:
		return kernels.WalkPartial
	case tuning.RefillMaterialize:
		return kernels.WalkMaterialize
	case tuning.RefillBuffered:
	}
	r.Usage.Chose("refill_lanes", string(lanes))
	switch lanes {
	case tuning.LanesRandom:
		return kernels.WalkBufferedRandom
	case tuning.LanesCompressed:
		return kernels.WalkBufferedCompressed
	default:
		return kernels.WalkBufferedMixed
	}
}

func (o *openPlan) String() string {
	if o.narrow {
		return "32-bit keys"
	}
	if o.exact {
		return "64-bit keys"
	}
	return "64-bit hashes"
}

// walker is one worker's state for the batches of one side.
type walker struct {
	*Join
	side      *Side
	hasher    *keys.Hasher
	narrow    []uint32
	wide      []uint64
	matches   kernels.Matches
	threshold *tuning.Threshold
}

func (j *Join) newWalker(side *Side) *walker {
	return &walker{Join: j, side: side, hasher: keys.NewHasher(j.run, side.Columns, side.Keys)}
}

// wordsOf returns a batch's words, which the caller may change. They hold until the next call.
func wordsOf[W kernels.Word](k *walker, b *vector.Batch) []W {
	if words, narrow := any(&k.narrow).(*[]W); narrow {
		k.narrow = vector.Resize(k.narrow, b.N)
		k.run.Kernels.NarrowInts(k.narrow, vector.Values[int64](b.Col(k.side.Keys[0])), k.open.lowest, uint32(k.run.Seed))
		return *words
	}
	k.wide = k.hasher.Hash(b)
	words, _ := any(&k.wide).(*[]W)
	return *words
}

// openIndex is an openTable of either width.
type openIndex interface {
	// probe leaves in k.matches the rows of b that have a chain, with its first row. It takes no notice of NULLs.
	probe(k *walker, b *vector.Batch)
	free(account *vector.Account)
}

type openTable[W kernels.Word] struct {
	*kernels.OpenTable[W]
	memory []W
}

func (t openTable[W]) free(account *vector.Account) { vector.Free(account, t.memory) }

func (t openTable[W]) probe(k *walker, b *vector.Batch) {
	if k.threshold == nil {
		k.threshold = k.run.Forced.NewThreshold(t.Lanes())
	}
	words := wordsOf[W](k, b)
	start := time.Now()
	t.Probe(&k.matches, words, k.open.walk, k.threshold.Lanes())
	k.threshold.Observe(b.N, time.Since(start))
	k.run.Usage.AddLanes(k.matches.Active, k.matches.Lanes)
}

// walkToHeads is findHeads for an open table.
func (p *prober) walkToHeads() {
	p.t.open.probe(p.walker, p.in)
	p.active = pairs{p.walker.matches.Rows(), p.walker.matches.Found()}
	if p.nulls = p.nullKeys(p.nulls, p.in, p.Probe.Keys); p.w.Kernels.Count(p.nulls) == 0 {
		return
	}
	n := 0
	for i, row := range p.active.probe {
		if !p.nulls.Has(int(row)) {
			p.active.probe[n], p.active.build[n] = row, p.active.build[i]
			n++
		}
	}
	p.active.resize(n)
}
