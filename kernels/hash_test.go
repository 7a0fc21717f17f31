//go:build unix

package kernels

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestHashInts(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		hashes, a, b, seed := buffer[uint64](tr, tr.n), integers[int64](tr, tr.n), integers[int64](tr, tr.n), tr.Uint64()
		tr.set.HashInts(hashes, a, seed)
		same(tr, "HashInts", hashes, expected(tr, func(i int) uint64 { return HashInt(a[i], seed) }))
		tr.set.CombineInts(hashes, b)
		same(tr, "CombineInts", hashes, expected(tr, func(i int) uint64 { return HashInt(b[i], HashInt(a[i], seed)) }))
	})
}

func TestHashAvalanche(t *testing.T) {
	if testing.Short() {
		t.Skip("the same on every tier")
	}
	const samples = 4096
	random := rand.New(rand.NewPCG(1, 2))
	for in := range 64 {
		var flips [64]float64
		for range samples {
			x := random.Int64()
			changed := HashInt(x, 0) ^ HashInt(x^1<<in, 0)
			for out := range flips {
				flips[out] += float64(changed >> out & 1)
			}
		}
		for out, count := range flips {
			if math.Abs(count/samples-0.5) > 0.05 {
				t.Errorf("input bit %d flips output bit %d with probability %.2f", in, out, count/samples)
			}
		}
	}
}

// TestHashSpread applies a chi-squared test to windows of the hashes of regular keys.
func TestHashSpread(t *testing.T) {
	if testing.Short() {
		t.Skip("the same on every tier")
	}
	const keys, cells = 1 << 14, 1 << 11
	check := func(pattern string, stride int64, hash func(i int64) uint64) {
		for _, shift := range []int{0, 11, 21, 32, 43, 53} {
			var counts [cells]float64
			for i := range int64(keys) {
				counts[hash(i)>>shift%cells]++
			}
			chi := 0.0
			for _, count := range counts {
				chi += (count - keys/cells) * (count - keys/cells) / (keys / cells)
			}
			if chi > cells+6*math.Sqrt(2*cells) {
				t.Errorf("%s with stride %d: chi-squared of bits from %d is %.0f for %d cells", pattern, stride, shift, chi, cells)
			}
		}
	}
	strides := []int64{-1, 3, 100, 1_000_000, 86_400_000_000, 1<<32 + 1}
	for shift := range 51 {
		strides = append(strides, 1<<shift)
	}
	for _, seed := range []uint64{0, 0x243f6a8885a308d3} {
		for _, stride := range strides {
			check("sequence", stride, func(i int64) uint64 { return HashInt(i*stride, seed) })
			check("grid", stride, func(i int64) uint64 { return HashInt(i%128*stride, HashInt(i/128*stride, seed)) })
			check("diagonal", stride, func(i int64) uint64 { return HashInt(i*stride, HashInt(i*stride, seed)) })
		}
	}
}

func TestProbeBuckets(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		size := 1 << tr.IntN(5)
		if tr.n == largeTrial {
			size = 1 << int(math.Log2(float64(tr.tableSize(64))))
		}
		table, values, stored := buffer[Bucket](tr, size), map[uint32]uint32{}, []uint64{0}
		clear(table)
		for range pick(tr, 4*size, 7*size, min(8*size-1, 127)) {
			hash, value := tr.Uint64(), tr.Uint32()
			if _, taken := values[Tag(hash)]; !taken {
				values[Tag(hash)], stored = value, append(stored, hash)
				insert(table, hash, value)
			}
		}
		hashes := filled(tr, tr.n, func(int) uint64 { return pick(tr, tr.Uint64(), pick(tr, stored...)) })
		dst := buffer[uint32](tr, tr.n)
		tr.set.PrefetchBuckets(table, hashes)
		tr.set.ProbeBuckets(dst, table, hashes)
		same(tr, "ProbeBuckets", dst, expected(tr, func(i int) uint32 {
			if value, ok := values[Tag(hashes[i])]; ok {
				return value
			}
			return Miss
		}))
	})
}

func TestProbeBucketsFindsFirstSlot(t *testing.T) {
	eachTier(t, func(t *testing.T, s *Set) {
		table, dst := make([]Bucket, 2), make([]uint32, blockRows+1)
		for value, hash := range []uint64{2, 0, 1} {
			insert(table, hash, uint32(value))
		}
		s.ProbeBuckets(dst, table, make([]uint64, len(dst)))
		if dst[0] != 1 || dst[blockRows] != 1 {
			t.Errorf("got %v, want all 1", dst)
		}
	})
}

func TestDirectProbes(t *testing.T) {
	keysNear := func(tr *trial, lowest int64, size int) []int64 {
		return filled(tr, tr.n, func(int) int64 {
			at := tr.Int64N(int64(size)+4) - 2
			return lowest + pick(tr, at, at, at+1<<32, at+1<<37, anInteger[int64](tr))
		})
	}
	eachTrial(t, func(tr *trial) {
		lowest, table := anInteger[int64](tr), integers[uint32](tr, tr.tableSize(4)-1)
		keys, dst := keysNear(tr, lowest, len(table)), buffer[uint32](tr, tr.n)
		tr.set.Lookup(dst, table, keys, lowest)
		same(tr, "Lookup", dst, expected(tr, func(i int) uint32 {
			if at := keys[i] - lowest; at >= 0 && at < int64(len(table)) {
				return table[at]
			}
			return Miss
		}))
	})
	eachTrial(t, func(tr *trial) {
		lowest, words := anInteger[int64](tr), integers[uint64](tr, tr.tableSize(8)-1)
		keys, dst := keysNear(tr, lowest, 32*len(words)), buffer[uint32](tr, tr.n)
		tr.set.ProbeRanks(dst, keys, lowest, words)
		same(tr, "ProbeRanks", dst, expected(tr, func(i int) uint32 {
			at := keys[i] - lowest
			if at < 0 || at >= int64(32*len(words)) || words[at/32]>>(at%32)&1 == 0 {
				return Miss
			}
			rank := uint32(words[at/32] >> 32)
			for below := range at % 32 {
				rank += uint32(words[at/32] >> below & 1)
			}
			return rank
		}))
	})
}
