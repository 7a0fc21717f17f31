package kernels

import (
	"math"
	mathbits "math/bits"
)

type groupLoops struct {
	claimBuckets func(dst, fresh []uint32, table []Bucket, hashes []uint64, next uint32, prefetch bool) int
	sketch       func(bitmaps *[sketchBitmaps]uint32, hashes []uint64)

	numberRuns func(groups, starts []uint32, keys, before []int64, group, row uint32) (count int, sorted bool)

	// The rounds of a GroupTable, for keys of 32 and of 64 bits.
	loadLanes   func(lanes []uint32, words []uint64, tag, seed uint32)
	findGroups  [2]func(table, lanes []uint32, n int, p *probe, groups, fresh []uint32, next uint32) (kept, added int)
	placeGroups [2]func(table, lanes []uint32, n int, p *probe) int
}

func portableGrouping() groupLoops {
	return groupLoops{claimBuckets: claimBuckets, sketch: sketch, numberRuns: numberRuns}
}

// NumberRuns sets groups[i] to group plus the number of times that the key has changed up to row i. It lists the rows
// at which it changes in starts, and returns their count. The results mean nothing unless the keys are sorted.
func (s *Set) NumberRuns(groups, starts []uint32, keys []int64, group uint32) (count int, sorted bool) {
	if len(keys) == 0 {
		return 0, true
	}
	groups, starts = first(groups, len(keys)), first(starts, len(keys)-1)
	groups[0] = group
	n := wholeBlocks(len(keys) - 1)
	if count, sorted = s.numberRuns(groups[1:], starts, keys[1:][:n], keys, group, 1); !sorted {
		return 0, false
	}
	more, sorted := numberRuns(groups[1+n:], starts[count:], keys[1+n:], keys[n:], groups[n], uint32(1+n))
	return count + more, sorted
}

func numberRuns(groups, starts []uint32, keys, before []int64, group, row uint32) (count int, sorted bool) {
	groups, last := groups[:len(keys)], before[0]
	for i, key := range keys {
		if key < last {
			return 0, false
		}
		starts[count] = row + uint32(i)
		count += int(bit(key != last))
		groups[i], last = group+uint32(count), key
	}
	return count, true
}

// ClaimBuckets is ProbeBuckets, but a tag that is absent takes an empty slot, whose value must be Miss, and the
// values from next on. It lists the rows that did so in fresh, and returns their number. The table has room for all.
func (s *Set) ClaimBuckets(dst, fresh []uint32, table []Bucket, hashes []uint64, next uint32) int {
	dst, fresh = first(dst, len(hashes)), first(fresh, len(hashes))
	needPowerOfTwo(len(table))
	n := wholeBlocks(len(hashes))
	added := s.claimBuckets(dst[:n], fresh, table, hashes[:n], next, exceedsCache(table))
	more := claimBuckets(dst[n:], fresh[added:], table, hashes[n:], next+uint32(added), false)
	for i := range more {
		fresh[added+i] += uint32(n)
	}
	return added + more
}

func claimBuckets(dst, fresh []uint32, table []Bucket, hashes []uint64, next uint32, _ bool) (added int) {
	for i, hash := range hashes {
		value := claimBucket(table, hash)
		if *value == Miss {
			*value, fresh[added] = next+uint32(added), uint32(i)
			added++
		}
		dst[i] = *value
	}
	return added
}

func claimBucket(table []Bucket, hash uint64) *uint32 {
	for at := hash >> 32; ; at++ {
		bucket := &table[at&uint64(len(table)-1)]
		for slot, tag := range &bucket.Tags {
			if tag == Tag(hash) || tag == 0 {
				bucket.Tags[slot] = Tag(hash)
				return &bucket.Values[slot]
			}
		}
	}
}

const sketchBitmaps = 256

// Sketch estimates how many distinct hashes it has seen, to about 5%, by probabilistic counting with stochastic
// averaging (PCSA: Flajolet and Martin, 1985; VIP, section 3.5). It reads only their low halves.
type Sketch [sketchBitmaps]uint32

// AddToSketch counts hashes.
func (s *Set) AddToSketch(to *Sketch, hashes []uint64) {
	n := wholeBlocks(len(hashes))
	s.sketch((*[sketchBitmaps]uint32)(to), hashes[:n])
	sketch((*[sketchBitmaps]uint32)(to), hashes[n:])
}

func sketch(bitmaps *[sketchBitmaps]uint32, hashes []uint64) {
	for _, hash := range hashes {
		rest := uint32(hash) >> 8
		bitmaps[uint8(hash)] |= rest & -rest
	}
}

// Merge counts what other has seen.
func (s *Sketch) Merge(other *Sketch) {
	for i, bitmap := range other {
		s[i] |= bitmap
	}
}

// Estimate returns the count, with the correction for small ones of Scheuermann and Mauve, 2007.
func (s *Sketch) Estimate() int {
	const phi, kappa = 0.77351, 1.75
	ones := 0
	for _, bitmap := range s {
		ones += mathbits.TrailingZeros32(^bitmap)
	}
	mean := float64(ones) / sketchBitmaps
	return int(sketchBitmaps / phi * (math.Exp2(mean) - math.Exp2(-kappa*mean)))
}
