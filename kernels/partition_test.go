//go:build unix

package kernels

import (
	"slices"
	"testing"
)

func TestPartitionFunctions(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		fanout, shift := 1<<tr.IntN(9), tr.UintN(64)
		keys, parts, splitters := integers[uint64](tr, tr.n), buffer[uint32](tr, tr.n), integers[uint64](tr, fanout)
		tr.set.Digits(parts, keys, shift, fanout)
		same(tr, "digits", parts, expected(tr, func(i int) uint32 { return uint32(keys[i] >> shift % uint64(fanout)) }))
		slices.Sort(splitters)
		tr.set.SearchRanges(parts, keys, splitters)
		same(tr, "ranges", parts, expected(tr, func(i int) uint32 {
			below, _ := slices.BinarySearch(splitters[:fanout-1], keys[i])
			return uint32(below)
		}))
	})
}

// partitioning returns parts, some of them skewed, and where each starts and ends, with gaps between them.
func (tr *trial) partitioning() (parts, starts, ends []uint32) {
	fanout := 1 << tr.IntN(8)
	used := pick(tr, 1, min(3, fanout), fanout, fanout)
	parts = filled(tr, tr.n, func(int) uint32 { return uint32(fanout - 1 - tr.IntN(used)) })
	starts, ends = make([]uint32, fanout), make([]uint32, fanout)
	for _, part := range parts {
		ends[part]++
	}
	at := uint32(0)
	for part, count := range ends {
		starts[part] = at + tr.Uint32N(3)
		at = starts[part] + count
		ends[part] = at
	}
	return parts, starts, ends
}

func TestHistogram(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		parts, starts, ends := tr.partitioning()
		counts := filled(tr, len(starts), func(part int) uint32 { return starts[part] })
		tr.set.Histogram(counts, parts, buffer[uint32](tr, len(counts)*tr.set.Replicas()))
		same(tr, "counts", counts, ends)
	})
}

func TestDestinations(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		parts, starts, ends := tr.partitioning()
		places, next := buffer[uint32](tr, tr.n), buffer[uint32](tr, len(starts)+1)
		copy(next, starts)
		tr.set.Destinations(places, parts, next)
		same(tr, "ends", next[:len(ends)], ends)
		same(tr, "places", places, expected(tr, func(i int) uint32 {
			starts[parts[i]]++
			return starts[parts[i]] - 1
		}))
	})
}

func TestShuffles(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		parts, starts, ends := tr.partitioning()
		size := int(ends[len(ends)-1])
		if tr.IntN(4) > 0 {
			size = (size + lineWords - 1) &^ (lineWords - 1)
		}
		src, dst, want := integers[uint64](tr, tr.n), buffer[uint64](tr, size), make([]uint64, size)
		places := make([]uint32, tr.n)
		destinations(places, parts, slices.Clone(starts), 0)
		for i, place := range places {
			want[place] = src[i]
		}
		clear(dst)
		tr.set.Shuffle(dst, src, places)
		same(tr, "shuffle", dst, want)
		clear(dst)
		tr.set.BufferedShuffle(dst, src, places, parts, starts, ends, buffer[uint64](tr, len(starts)*BufferWords))
		same(tr, "buffered shuffle", dst, want)
	})
}
