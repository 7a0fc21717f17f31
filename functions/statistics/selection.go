package statistics

import (
	"math"
	"math/bits"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Percentiles of integers and floats need no sort: workers pile up the values, and histograms close in on the few
// that are wanted.

const (
	// chunkKeys is the size of a pile's full chunks.
	chunkKeys = 4096
	// sortedKeys is the most keys that are faster to sort than to count.
	sortedKeys    = 256
	histogramBits = 11
)

// pile holds a group's values in no order, as integers that compare as they do. Piles may share full chunks.
type pile struct {
	full      [][]int64
	last      []int64
	filled    int
	fractions types.Value
}

// unsorted makes Function.Unsorted for a percentile.
func (p percentile) unsorted(ordered *functions.Function) func(types.Type, bool) *functions.Function {
	variants := map[bool]*functions.Function{}
	for _, descending := range []bool{false, true} {
		result := func(site *functions.Site, s *pile) (types.Value, error) { return p.ofPile(site, s, descending) }
		f := fold[pile]{update: updatePile, merge: mergePiles, result: result}.define(p.name, p.kind)
		f.Args, f.Result = ordered.Args, ordered.Result
		variants[descending] = f
	}
	return func(t types.Type, descending bool) *functions.Function {
		if t.Rep() != types.RepInt && t.Rep() != types.RepFloat {
			return nil
		}
		return variants[descending]
	}
}

// flip turns the bits of a float into an integer of the same order, and back.
func flip(x int64) int64 { return x ^ x>>63&math.MaxInt64 }

func updatePile(site *functions.Site, states []pile, groups []uint32, args []*vector.Vector) error {
	var buffer [vector.BatchRows]int64
	keys := buffer[:0]
	if args[1].Rep == types.RepInt {
		keys = vector.Values[int64](args[1])
	} else {
		for _, f := range vector.Values[float64](args[1]) {
			if math.IsNaN(f) { // NaN, whatever its sign, is the greatest.
				f = math.NaN()
			}
			keys = append(keys, flip(int64(math.Float64bits(f))))
		}
	}
	for i, g := range groups {
		s := &states[g]
		if s.filled == len(s.last) {
			s.fractions = args[0].Value(site.Types[0], i)
			s.makeRoom(site.Env.Memory)
		}
		s.last[s.filled] = keys[i]
		s.filled++
	}
	return nil
}

func (s *pile) makeRoom(memory *vector.Account) {
	if n := len(s.last); n < chunkKeys {
		s.last = vector.Grow(memory, s.last, max(2*n, 4))
		return
	}
	s.full, s.last, s.filled = append(s.full, s.last), vector.Alloc[int64](memory, chunkKeys), 0
}

func mergePiles(into, from *pile) error {
	if from.filled > 0 || len(from.full) > 0 {
		into.full, into.fractions = append(append(into.full, from.full...), slices.Clone(from.last[:from.filled])), from.fractions
	}
	return nil
}

func (p percentile) ofPile(site *functions.Site, s *pile, descending bool) (types.Value, error) {
	chunks, n := append(slices.Clip(s.full), s.last[:s.filled]), 0
	for _, chunk := range chunks {
		n += len(chunk)
	}
	return p.result(site, n, s.fractions, func(t types.Type, positions []int) map[int]types.Value {
		ranks := slices.Clone(positions)
		for i := 0; descending && i < len(ranks); i++ {
			ranks[i] = n - 1 - ranks[i]
		}
		slices.Sort(ranks)
		ranks = slices.Compact(ranks)
		picked := make(map[int]types.Value, len(ranks))
		for i, key := range selectKeys(site.Env, chunks, n, slices.Clone(ranks)) {
			value, position := types.Value{Int: key}, ranks[i]
			if t.Rep() == types.RepFloat {
				value = types.Value{Float: math.Float64frombits(uint64(flip(key)))}
			}
			if descending {
				position = n - 1 - position
			}
			picked[position] = value
		}
		return picked
	})
}

// selectKeys returns those of n keys that have some ascending ranks. It changes the ranks but not the keys.
func selectKeys(env *functions.Env, chunks [][]int64, n int, ranks []int) []int64 {
	selected := make([]int64, 0, len(ranks))
	if n <= sortedKeys {
		keys := slices.Concat(chunks...)
		slices.Sort(keys)
		for _, rank := range ranks {
			selected = append(selected, keys[rank])
		}
		return selected
	}
	h := newHistogram(env, chunks)
	// kept has the keys of the bins that the ranks lie in. A bin of one value needs none.
	var kept [1 << histogramBits][]int64
	h.eachWanted(ranks, func(bin int, _ []int, _ int) {
		if h.shift > 0 {
			kept[bin] = vector.Alloc[int64](env.Memory, h.counts[bin])[:0]
		}
	})
	for i := 0; h.shift > 0 && i < len(chunks); i++ {
		for _, key := range chunks[i] {
			if bin := &kept[h.binOf(key)]; cap(*bin) > 0 {
				*bin = append(*bin, key)
			}
		}
	}
	h.eachWanted(ranks, func(bin int, within []int, before int) {
		for i := range within {
			if within[i] -= before; h.shift == 0 {
				selected = append(selected, h.lowest+int64(bin))
			}
		}
		if h.shift > 0 {
			selected = append(selected, selectKeys(env, [][]int64{kept[bin]}, len(kept[bin]), within)...)
			vector.Free(env.Memory, kept[bin])
		}
	})
	return selected
}

// histogram counts keys by the top bits of their distance from the lowest.
type histogram struct {
	lowest int64
	shift  int
	counts [1 << histogramBits]int
}

func newHistogram(env *functions.Env, chunks [][]int64) *histogram {
	h, highest := &histogram{lowest: math.MaxInt64}, int64(math.MinInt64)
	for _, chunk := range chunks {
		for batch := range slices.Chunk(chunk, chunkKeys) {
			lo, hi := env.Kernels.MinMax(batch)
			h.lowest, highest = min(h.lowest, lo), max(highest, hi)
		}
	}
	h.shift = max(bits.Len64(uint64(highest-h.lowest))-histogramBits, 0)
	for _, chunk := range chunks {
		varlen.Poll(env)
		for _, key := range chunk {
			h.counts[h.binOf(key)]++
		}
	}
	return h
}

func (h *histogram) binOf(key int64) uint64 {
	return uint64(key-h.lowest) >> (h.shift & 63) % (1 << histogramBits)
}

// eachWanted calls do for each bin that some of the ascending ranks lie in, with those and the keys before it.
func (h *histogram) eachWanted(ranks []int, do func(bin int, within []int, before int)) {
	for bin, before := 0, 0; len(ranks) > 0; bin++ {
		n, _ := slices.BinarySearch(ranks, before+h.counts[bin])
		if n > 0 {
			do(bin, ranks[:n], before)
		}
		ranks, before = ranks[n:], before+h.counts[bin]
	}
}
