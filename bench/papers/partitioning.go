package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/bench/chart"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/partition"
	"github.com/simdsrv/simdsrv/operators/tuning"
)

// chunkRows is how many rows the operators partition at a time.
const chunkRows = 64 << 10

func (l *lab) randomWords(n int) []uint64 {
	words, random := make([]uint64, n), l.random()
	for i := range words {
		words[i] = random.Uint64()
	}
	return words
}

func byFanout(name, title string) *chart.Chart {
	return &chart.Chart{Name: name, Title: title, X: chart.Axis{Label: "parts", Log: true}, Y: chart.Throughput()}
}

// histograms is figure 11 of Rethinking.
func histograms(l *lab) ([]*chart.Chart, error) {
	c, words := byFanout("partition-histogram", "Radix and hash histograms of 64-bit keys"), l.randomWords(chunkRows)
	signed := make([]int64, len(words))
	for i, word := range words {
		signed[i] = int64(word)
	}
	hashes, parts := make([]uint64, len(words)), make([]uint32, len(words))
	for fanout := 8; fanout <= 8<<10; fanout *= 4 {
		counts, last := make([]uint32, fanout), uint64(fanout-1)
		add := func(name, tier string, count func()) { c.Add(name, tier, float64(fanout), l.rate(len(words), count)) }
		add("scalar radix", "", func() {
			for _, word := range words {
				counts[word&last]++
			}
		})
		add("scalar hash", "", func() {
			for _, key := range signed {
				counts[kernels.HashInt(key, seed)&last]++
			}
		})
		for _, k := range l.tiers[min(1, len(l.tiers)-1):] {
			replicas, tier := make([]uint32, fanout*k.Replicas()), k.Tier().String()
			count := func(counter *kernels.Set, keys []uint64) {
				k.Digits(parts, keys, 0, fanout)
				counter.Histogram(counts, parts, replicas)
			}
			add("radix, replicated counts", tier, func() { count(k, words) })
			add("hash, replicated counts", tier, func() { k.HashInts(hashes, signed, seed); count(k, hashes) })
			add("hash, scalar counts", tier, func() { k.HashInts(hashes, signed, seed); count(k.Portable(), hashes) })
		}
	}
	return []*chart.Chart{c}, nil
}

// rangeFunctions is figure 12 of Rethinking.
func rangeFunctions(l *lab) ([]*chart.Chart, error) {
	c, words := byFanout("partition-range", "Range function of 64-bit keys"), l.randomWords(chunkRows)
	want, parts := make([]uint32, len(words)), make([]uint32, len(words))
	for fanout := 8; fanout <= 8<<10; fanout *= 4 {
		splitters := make([]uint64, fanout)
		for i := range splitters {
			splitters[i] = uint64(i+1)*(math.MaxUint64/uint64(fanout)+1) - 1
		}
		c.Add("scalar branching", "", float64(fanout), l.rate(len(words), func() {
			for i, word := range words {
				part, _ := slices.BinarySearch(splitters, word)
				want[i] = uint32(part)
			}
		}))
		for _, k := range l.tiers {
			name, tier := "a search in each lane", k.Tier().String()
			if k.Tier() == kernels.Portable {
				name, tier = "scalar branchless", ""
			}
			if c.Add(name, tier, float64(fanout), l.rate(len(words), func() { k.SearchRanges(parts, words, splitters) })); !slices.Equal(parts, want) {
				return nil, errors.New("the searches disagree")
			}
		}
	}
	return []*chart.Chart{c}, nil
}

// shuffles is figure 13 of Rethinking: a key and a payload move to their parts, far beyond the cache.
func shuffles(l *lab) ([]*chart.Chart, error) {
	const rows = 4 << 20
	c, start := byFanout("partition-shuffle", "Radix shuffling of a 64-bit key and payload, 4Mi rows"), newRuns(1)
	src, dst := [2][]uint64{l.randomWords(rows), l.randomWords(rows)}, [2][]uint64{make([]uint64, rows), make([]uint64, rows)}
	for fanout := partition.Fanout(3); fanout <= 11; fanout += 2 {
		parts, last := fanout.Parts(), uint64(fanout.Parts()-1)
		starts := make([]uint32, parts+1)
		for _, key := range src[0] {
			starts[key&last+1]++
		}
		for part := range parts {
			starts[part+1] += starts[part]
		}
		c.Add("one scalar loop", "", float64(parts), l.rate(rows, func() {
			next := slices.Clone(starts)
			for i, key := range src[0] {
				at := next[key&last]
				dst[0][at], dst[1][at], next[key&last] = key, src[1][i], at+1
			}
		}))
		want := slices.Clone(dst[1])
		for _, k := range l.tiers {
			for _, strategy := range []tuning.Partition{tuning.PartitionScalar, tuning.PartitionVector, tuning.PartitionBuffered} {
				r := start(k, tuning.Choices{Partition: strategy})
				s := partition.NewShuffler(r, partition.Radix(0, fanout))
				clear(dst[1])
				c.Add(string(strategy), k.Tier().String(), float64(parts), l.rate(rows, func() { shuffle(s, dst, src, slices.Clone(starts)) }))
				if r.Memory.Close(); !slices.Equal(dst[1], want) {
					return nil, fmt.Errorf("%s shuffling into %d parts misplaces rows", strategy, parts)
				}
			}
		}
	}
	return []*chart.Chart{c}, nil
}

func shuffle(s *partition.Shuffler, dst, src [2][]uint64, next []uint32) {
	for from := 0; from < len(src[0]); from += chunkRows {
		s.Clear()
		s.Add(src[0][from:][:chunkRows])
		s.Plan(next)
		for column := range src {
			s.Move(dst[column], src[column][from:][:chunkRows])
		}
		s.Count(next)
	}
}
