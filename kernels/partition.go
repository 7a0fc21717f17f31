package kernels

import "unsafe"

// The kernels of partitioning (Polychroniou et al., "Rethinking SIMD Vectorization", 2015, section 7). A number of
// parts is a power of two. A part or a place out of range is the caller's fault: the vector tiers confine it.
type partitionLoops struct {
	digits          func(parts []uint32, keys []uint64, shift uint64, last uint32)
	searchRanges    func(parts []uint32, keys, splitters []uint64)
	histogram       func(replicas, parts []uint32, last uint32)
	destinations    func(places, parts, next []uint32, last uint32)
	shuffle         func(dst, src []uint64, places []uint32, last uint32)
	bufferedShuffle func(dst, src []uint64, places, parts, starts []uint32, lines []uint64, last, lastPart uint32)
}

func portablePartitioning() partitionLoops {
	return partitionLoops{digits, searchRanges, histogram, destinations, shuffle, bufferedShuffle}
}

// Digits sets parts[i] = keys[i]>>shift % fanout. That is the radix function, and on hashes the hash function.
func (s *Set) Digits(parts []uint32, keys []uint64, shift uint, fanout int) {
	needPowerOfTwo(fanout)
	parts = first(parts, len(keys))
	n := wholeBlocks(len(keys))
	s.digits(parts[:n], keys[:n], uint64(shift&63), uint32(fanout-1))
	digits(parts[n:], keys[n:], uint64(shift), uint32(fanout-1))
}

func digits(parts []uint32, keys []uint64, shift uint64, last uint32) {
	for i, key := range keys {
		parts[i] = uint32(key>>(shift&63)) & last
	}
}

// SearchRanges sets parts[i] to the number of splitters below keys[i], by a binary search in each lane
// (algorithm 12). Splitter p is the greatest key of part p: they ascend, and the last is not read.
func (s *Set) SearchRanges(parts []uint32, keys, splitters []uint64) {
	needPowerOfTwo(len(splitters))
	parts = first(parts, len(keys))
	n := wholeBlocks(len(keys))
	s.searchRanges(parts[:n], keys[:n], splitters)
	searchRanges(parts[n:], keys[n:], splitters)
}

func searchRanges(parts []uint32, keys, splitters []uint64) {
	for i, key := range keys {
		var part uint64
		for step := uint64(len(splitters)) / 2; step > 0; step /= 2 {
			part += step & -bit(key > splitters[part+step-1])
		}
		parts[i] = uint32(part)
	}
}

// Replicas returns how many copies of each count Histogram keeps: one for each lane.
func (s *Set) Replicas() int { return [...]int{1, 8, 16}[s.tier] }

// Histogram adds to counts[p] the number of elements of parts that are p (algorithm 11).
// It overwrites scratch, which has Replicas elements for each count.
func (s *Set) Histogram(counts, parts, scratch []uint32) {
	needPowerOfTwo(len(counts))
	n, copies := wholeBlocks(len(parts)), s.Replicas()
	scratch = first(scratch, len(counts)*copies)
	clear(scratch)
	s.histogram(scratch, parts[:n], uint32(len(counts)-1))
	for part := range counts {
		for _, count := range scratch[part*copies:][:copies] {
			counts[part] += count
		}
	}
	histogram(counts, parts[n:], 0)
}

func histogram(counts, parts []uint32, _ uint32) {
	for _, part := range parts {
		counts[part]++
	}
}

// Destinations sets places[i] = next[parts[i]] and increments that, in the order of the rows, so partitioning
// is stable (algorithms 13 and 14). Next has a spare element after those of the parts.
func (s *Set) Destinations(places, parts, next []uint32) {
	needPowerOfTwo(len(next) - 1)
	places = first(places, len(parts))
	n := wholeBlocks(len(parts))
	s.destinations(places[:n], parts[:n], next, uint32(len(next)-2))
	destinations(places[n:], parts[n:], next, 0)
}

func destinations(places, parts, next []uint32, _ uint32) {
	for i, part := range parts {
		place := next[part]
		places[i], next[part] = place, place+1
	}
}

// Shuffle sets dst[places[i]] = src[i] for each element of src. Dst is not src, and has fewer than 2^31 elements.
func (s *Set) Shuffle(dst, src []uint64, places []uint32) {
	places = first(places, len(src))
	n := 0
	if len(dst) > 0 {
		n = wholeBlocks(len(src))
		s.shuffle(dst, src[:n], places[:n], uint32(len(dst)-1))
	}
	shuffle(dst, src[n:], places[n:], 0)
}

func shuffle(dst, src []uint64, places []uint32, _ uint32) {
	for i, word := range src {
		dst[places[i]] = word
	}
}

const (
	lineWords = 8
	// BufferWords is the size of each part's buffer: a ring of two cache lines.
	BufferWords = 2 * lineWords
)

// BufferedShuffle is Shuffle through a buffer for each part, whose full lines it writes with streaming stores
// (algorithm 15). The places of part p ascend from starts[p] to below ends[p], and nothing else of dst is
// written. It overwrites lines, which has BufferWords for each part. Unless dst starts a cache line it is Shuffle.
func (s *Set) BufferedShuffle(dst, src []uint64, places, parts, starts, ends []uint32, lines []uint64) {
	if len(dst) == 0 || uintptr(unsafe.Pointer(&dst[0]))%(8*lineWords) != 0 {
		s.Shuffle(dst, src, places)
		return
	}
	needPowerOfTwo(len(starts))
	places, parts, lines = first(places, len(src)), first(parts, len(src)), first(lines, len(starts)*BufferWords)
	n := wholeBlocks(len(src))
	s.bufferedShuffle(dst, src[:n], places[:n], parts[:n], starts, lines, uint32(len(dst)-1), uint32(len(starts)-1))
	bufferedShuffle(dst, src[n:], places[n:], parts[n:], starts, lines, 0, 0)
	for part, start := range starts {
		flushLine(dst, lines[part*BufferWords:], max(start, ends[part]&^(lineWords-1)), ends[part])
	}
}

func bufferedShuffle(dst, src []uint64, places, parts, starts []uint32, lines []uint64, _, _ uint32) {
	for i, word := range src {
		place, ring := places[i], lines[parts[i]*BufferWords:]
		if ring[place%BufferWords] = word; place%lineWords == lineWords-1 {
			flushLine(dst, ring, max(starts[parts[i]], place&^(lineWords-1)), place+1)
		}
	}
}

func flushLine(dst, ring []uint64, from, to uint32) { copy(dst[from:to], ring[from%BufferWords:]) }
