package main

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/simdsrv/simdsrv/bench/chart"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
)

const probeRows = 1 << 19

// joinKeys is the distinct keys of a build side, and probe keys that all have a match. They fit in 32 bits.
type joinKeys struct{ build, probe []int64 }

// sparseKey is a bijection of the numbers below 2^31.
func sparseKey(id int) int64 { return int64(id) * 0x2545f491 % (1 << 31) }

func (l *lab) joinKeys(n int) joinKeys {
	random, k := l.random(), joinKeys{make([]int64, n), make([]int64, probeRows)}
	for i := range k.build {
		k.build[i] = sparseKey(i)
	}
	for i := range k.probe {
		k.probe[i] = k.build[random.IntN(n)]
	}
	return k
}

// tableBench builds and probes an open table a batch at a time, hashing included, as the join does.
type tableBench[W kernels.Word] struct {
	joinKeys
	// k hashes, and loops has the table's loops: the scalar baseline differs only in those.
	k, loops      *kernels.Set
	memory, words []W
	table         *kernels.OpenTable[W]
	matches       kernels.Matches
}

func newTableBench[W kernels.Word](input joinKeys, k, loops *kernels.Set, slots int) *tableBench[W] {
	return &tableBench[W]{joinKeys: input, k: k, loops: loops, memory: make([]W, 2*slots), words: make([]W, kernels.WalkRows)}
}

func (b *tableBench[W]) hash(batch []int64) []W {
	switch words := any(&b.words).(type) {
	case *[]uint32:
		b.k.NarrowInts(*words, batch, 0, seed>>32)
	case *[]uint64:
		b.k.HashInts(*words, batch, seed)
	}
	return b.words[:len(batch)]
}

func (b *tableBench[W]) fill(scheme kernels.OpenScheme) bool {
	b.table = kernels.NewOpenTable(b.loops, scheme, b.memory, 1)
	rows, next := make([]uint32, min(len(b.build), kernels.WalkRows)), uint32(0)
	for batch := range slices.Chunk(b.build, kernels.WalkRows) {
		for i := range batch {
			rows[i] = next
			next++
		}
		if !b.table.Insert(&b.matches, b.hash(batch), rows) {
			return false
		}
	}
	return true
}

// probeRate fails unless every key is found.
func (b *tableBench[W]) probeRate(l *lab, walk kernels.Walk, threshold int) (rate float64, err error) {
	rate = l.rate(probeRows, func() {
		for batch := range slices.Chunk(b.probe, kernels.WalkRows) {
			if b.table.Probe(&b.matches, b.hash(batch), walk, threshold); len(b.matches.Rows()) != len(batch) {
				err = errors.New("a probe lost a key")
			}
		}
	})
	return rate, err
}

// joinTables is figures 6 and 7 of Rethinking SIMD Vectorization, at a load that suits all schemes.
func joinTables(l *lab) ([]*chart.Chart, error) {
	narrow, err := joinTablesOf[uint32](l)
	wide, wideErr := joinTablesOf[uint64](l)
	return append(narrow, wide...), errors.Join(err, wideErr)
}

func joinTablesOf[W kernels.Word](l *lab) ([]*chart.Chart, error) {
	size := int(unsafe.Sizeof(W(0)))
	newChart := func(phase string) *chart.Chart {
		return &chart.Chart{
			Name: fmt.Sprintf("join-%s-%d", phase, 8*size), Title: fmt.Sprintf("Hash table %s, %d-bit keys, load 0.4", phase, 8*size),
			X: chart.Axis{Label: "table size", Log: true, Bytes: true}, Y: chart.Throughput(),
		}
	}
	build, probe := newChart("build"), newChart("probe")
	for bytes := 16 << 10; bytes <= 64<<20; bytes *= 8 {
		slots := bytes / 2 / size
		input := l.joinKeys(slots * 2 / 5)
		for _, k := range l.tiers {
			tier, hashing := k.Tier().String(), k
			if k.Tier() == kernels.Portable {
				tier, hashing = "", l.tiers[len(l.tiers)-1]
			}
			b := newTableBench[W](input, hashing, k, slots)
			for scheme, name := range []string{kernels.OpenLinear: "linear", kernels.OpenDouble: "double hashing", kernels.OpenCuckoo: "cuckoo"} {
				if tier == "" {
					name = "scalar " + name
				}
				build.Add(name, tier, float64(bytes), l.rate(len(input.build), func() { b.fill(kernels.OpenScheme(scheme)) }))
				rate, err := b.probeRate(l, kernels.WalkMaterialize, 0)
				if err != nil {
					return nil, fmt.Errorf("%s: %w", name, err)
				}
				probe.Add(name, tier, float64(bytes), rate)
			}
			if tier != "" {
				built, probed := bucketRates(l, k, input)
				build.Add("bucketized", tier, float64(bytes), built)
				probe.Add("bucketized", tier, float64(bytes), probed)
			}
		}
	}
	return []*chart.Chart{build, probe}, nil
}

// bucketRates leaves out the check of the keys, which buckets need as they hold only tags.
func bucketRates(l *lab, k *kernels.Set, input joinKeys) (build, probe float64) {
	var table keys.Buckets
	hashes, heads, rows := make([]uint64, kernels.WalkRows), make([]uint32, kernels.WalkRows), make([]uint32, kernels.WalkRows)
	build = l.rateAfter(len(input.build), func() { table = keys.NewBuckets(nil, len(input.build)) }, func() {
		for batch := range slices.Chunk(input.build, kernels.WalkRows) {
			k.HashInts(hashes, batch, seed)
			k.PrefetchBuckets(table, hashes[:len(batch)])
			for i, hash := range hashes[:len(batch)] {
				*table.Claim(hash) = uint32(i)
			}
		}
	})
	return build, l.rate(probeRows, func() {
		for batch := range slices.Chunk(input.probe, kernels.WalkRows) {
			k.HashInts(hashes, batch, seed)
			k.ProbeBuckets(heads, table, hashes)
			k.Found(rows, heads, heads)
		}
	})
}

// joinRefill is the hash join of the lane-refill paper's section 6.2, on a table in the L2 cache.
func joinRefill(l *lab) ([]*chart.Chart, error) {
	const slots = 16 << 10
	byLoad := &chart.Chart{
		Name: "join-refill-load", Title: "Linear probing by refill strategy, best threshold", X: chart.Axis{Label: "load factor"}, Y: chart.Throughput(),
	}
	byThreshold := &chart.Chart{
		Name: "join-refill-threshold", Title: "Linear probing by refill threshold, load 0.75", X: chart.Axis{Label: "live lanes, %"}, Y: chart.Throughput(),
	}
	names := []string{
		kernels.WalkDivergent: "divergent", kernels.WalkPartial: "partial", kernels.WalkBufferedRandom: "buffered, random",
		kernels.WalkBufferedMixed: "buffered, mixed", kernels.WalkBufferedCompressed: "buffered, compressed", kernels.WalkMaterialize: "materialize",
	}
	for _, load := range []float64{0.25, 0.5, 0.75, 0.9} {
		for _, k := range l.tiers {
			b, tier, walks := newTableBench[uint32](l.joinKeys(int(load*slots)), l.tiers[len(l.tiers)-1], k, slots), k.Tier().String(), names
			if b.fill(kernels.OpenLinear); k.Tier() == kernels.Portable {
				tier, walks = "", []string{"scalar"}
			}
			for walk, name := range walks {
				var best float64
				for percent := 25; percent <= 100; percent += 25 {
					rate, err := b.probeRate(l, kernels.Walk(walk), b.table.Lanes()*percent/100)
					if err != nil {
						return nil, err
					}
					if best = max(best, rate); load == 0.75 {
						byThreshold.Add(name, tier, float64(percent), rate)
					}
				}
				byLoad.Add(name, tier, load, best)
			}
		}
	}
	return []*chart.Chart{byLoad, byThreshold}, nil
}
