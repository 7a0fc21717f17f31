package kernels

import "math"

// fewGroups is the most groups whose totals are kept in vector registers.
const fewGroups = 8

// A grouping loop consumes a prefix of groups and returns its length. It stops at or before a group
// that is out of range.
type (
	sumLoop   func(sums []int64, groups []uint32, src []int64, prefetch bool) int
	countLoop func(counts []int64, groups []uint32, prefetch bool) int
)

type aggregateLoops struct {
	sumInts func(src []int64) int64
	minMax  func(src []int64) (lo, hi int64)
	// Element n of these is for exactly n groups, and element 0 for any number.
	sumByGroup   [fewGroups + 1]sumLoop
	countByGroup [fewGroups + 1]countLoop
}

func portableAggregation() aggregateLoops {
	loops := aggregateLoops{sumInts: sumInts, minMax: minMax}
	for n := range fewGroups + 1 {
		loops.sumByGroup[n], loops.countByGroup[n] = sumByGroup, countByGroup
	}
	return loops
}

// SumInts returns the wrapping sum of src.
func (s *Set) SumInts(src []int64) int64 {
	n := wholeBlocks(len(src))
	return s.sumInts(src[:n]) + sumInts(src[n:])
}

func sumInts(src []int64) int64 {
	var sum int64
	for _, x := range src {
		sum += x
	}
	return sum
}

// MinMax returns the least and the greatest element of src, or MaxInt64 and MinInt64 if it is empty.
func (s *Set) MinMax(src []int64) (lo, hi int64) {
	n := wholeBlocks(len(src))
	lo, hi = s.minMax(src[:n])
	tailLo, tailHi := minMax(src[n:])
	return min(lo, tailLo), max(hi, tailHi)
}

func minMax(src []int64) (lo, hi int64) {
	lo, hi = math.MaxInt64, math.MinInt64
	for _, x := range src {
		lo, hi = min(lo, x), max(hi, x)
	}
	return lo, hi
}

// SumByGroup adds src[i] to sums[groups[i]] for each element of groups. A handful of sums are
// kept in registers, so len(sums) should be no more than the number of groups.
func (s *Set) SumByGroup(sums []int64, groups []uint32, src []int64) {
	src = first(src, len(groups))
	n := wholeBlocks(len(groups))
	n = s.sumByGroup[groupingLoop(sums)](sums, groups[:n], src[:n], exceedsCache(sums))
	sumByGroup(sums, groups[n:], src[n:], false)
}

func sumByGroup(sums []int64, groups []uint32, src []int64, _ bool) int {
	src = src[:len(groups)]
	for i, group := range groups {
		sums[group] += src[i]
	}
	return len(groups)
}

// CountByGroup adds 1 to counts[groups[i]] for each element of groups, of which there are fewer than 2^32.
func (s *Set) CountByGroup(counts []int64, groups []uint32) {
	n := s.countByGroup[groupingLoop(counts)](counts, groups[:wholeBlocks(len(groups))], exceedsCache(counts))
	countByGroup(counts, groups[n:], false)
}

func countByGroup(counts []int64, groups []uint32, _ bool) int {
	for _, group := range groups {
		counts[group]++
	}
	return len(groups)
}

// groupingLoop returns the index of the loop that suits these totals.
func groupingLoop(totals []int64) int {
	if len(totals) > fewGroups {
		return 0
	}
	return len(totals)
}
