package kernels

import "math"

// memberLoop keeps the rows for which d = value-lo is at most span and bit start+d of set is 1.
// All of those bits lie inside set.
type memberLoop[T any] func(bits []uint64, src []T, lo int64, span, start uint32, set []uint64)

type memberLoops struct {
	// inSet8 takes a copy of the set, because a pointer given to a func value escapes to the heap.
	inSet8 func(bits []uint64, src []uint8, set [4]uint64)
	// inSet16 is member16 for a set that fits in registers. Only AVX-512 has it.
	inSet16    func(bits []uint64, src []uint16, lo, span, start uint16, set [smallSetWords]uint64)
	member16   memberLoop[uint16]
	member32   memberLoop[uint32]
	member64   memberLoop[int64]
	bloomProbe func(bits, hashes, filter []uint64)
}

func portableMembers() memberLoops {
	return memberLoops{
		inSet8: inSet8, member16: member[uint16], member32: member[uint32], member64: member[int64],
		bloomProbe: bloomProbe,
	}
}

// InSet8 keeps in bits the rows whose value is a 1 bit of set.
func (s *Set) InSet8(bits []uint64, src []uint8, set *[4]uint64) {
	bits = bitmapOf(bits, len(src))
	n := wholeWords(len(src))
	s.inSet8(bits[:n/wordRows], src[:n], *set)
	inSet8(bits[n/wordRows:], src[n:], *set)
}

func inSet8(bits []uint64, src []uint8, set [4]uint64) {
	for w, live := range bits {
		bits[w] = passing(w, live, func(i int) bool { return set[src[i]/64]>>(src[i]%64)&1 != 0 })
	}
}

// Member8 keeps in bits the rows for which bit src[i]+offset lies inside set and is 1.
// The sum wraps, and set has at most 2^31 bits.
func (s *Set) Member8(bits []uint64, src []uint8, offset int64, set []uint64) {
	word := func(i int64) uint64 {
		if uint64(i) < uint64(len(set)) {
			return set[i]
		}
		return 0
	}
	var window [4]uint64
	for i := range window {
		at, shift := offset>>6+int64(i), offset&63
		window[i] = word(at)>>shift | word(at+1)<<(64-shift)
	}
	s.InSet8(bits, src, &window)
}

// Member16 is Member8 for 16-bit values.
func (s *Set) Member16(bits []uint64, src []uint16, offset int64, set []uint64) {
	runNarrowMember(s.member16BySize, bits, src, offset, set)
}

const smallSetWords = 32

func (s *Set) member16BySize(bits []uint64, src []uint16, lo int64, span, start uint32, set []uint64) {
	if s.inSet16 == nil || int64(start%64)+int64(span) >= 64*smallSetWords || lo+int64(span) > math.MaxUint16 {
		s.member16(bits, src, lo, span, start, set)
		return
	}
	var small [smallSetWords]uint64
	copy(small[:], set[start/64:])
	s.inSet16(bits, src, uint16(lo), uint16(span), uint16(start%64), small)
}

// Member32 is Member8 for 32-bit values.
func (s *Set) Member32(bits []uint64, src []uint32, offset int64, set []uint64) {
	runNarrowMember(s.member32, bits, src, offset, set)
}

// MemberInts is Member8 for 64-bit values.
func (s *Set) MemberInts(bits []uint64, src []int64, offset int64, set []uint64) {
	runMember(s.member64, bits, src, -offset, setSize(set), 0, set)
}

func setSize(set []uint64) int64 {
	size := int64(len(set)) * 64
	if size > 1<<31 {
		panic("kernels: a set has more than 2^31 bits")
	}
	return size
}

// runNarrowMember clips the set to the values that 32 bits can hold, so that 32-bit lanes never wrap into it.
func runNarrowMember[T narrow](loop memberLoop[T], bits []uint64, src []T, offset int64, set []uint64) {
	size := setSize(set)
	offset = min(max(offset, -math.MaxUint32-1), size)
	lo, end := max(0, -offset), min(size-offset, math.MaxUint32+1)
	runMember(loop, bits, src, lo, end-lo, lo+offset, set)
}

func runMember[T integer](loop memberLoop[T], bits []uint64, src []T, lo, count, start int64, set []uint64) {
	bits = bitmapOf(bits, len(src))
	if count <= 0 {
		clear(bits)
		return
	}
	n := wholeWords(len(src))
	loop(bits[:n/wordRows], src[:n], lo, uint32(count-1), uint32(start), set)
	member(bits[n/wordRows:], src[n:], lo, uint32(count-1), uint32(start), set)
}

func member[T integer](bits []uint64, src []T, lo int64, span, start uint32, set []uint64) {
	test := func(x T) uint64 {
		d := uint64(int64(x) - lo)
		if d > uint64(span) {
			return 0
		}
		at := d + uint64(start)
		return set[at/64] >> (at % 64) & 1
	}
	for w, live := range bits {
		if crowded(live) {
			bits[w] &= everyRow(src[w*wordRows:], test)
		} else {
			bits[w] = passing(w, live, func(i int) bool { return test(src[i]) != 0 })
		}
	}
}

// BloomMask returns the bits, at most four, that a hash sets in its word of a Bloom filter.
func BloomMask(hash uint64) uint64 {
	return 1<<(hash&63) | 1<<(hash>>6&63) | 1<<(hash>>12&63) | 1<<(hash>>18&63)
}

// BloomWord returns the word of a hash in a filter of the given length, a power of two.
func BloomWord(hash uint64, words int) int { return int(hash>>32) & (words - 1) }

// BloomProbe keeps in bits the rows whose BloomMask is wholly set in their BloomWord of filter.
// The filter is register-blocked (Lang et al., "Performance-Optimal Filtering", 2019).
func (s *Set) BloomProbe(bits, hashes, filter []uint64) {
	bits = bitmapOf(bits, len(hashes))
	needPowerOfTwo(len(filter))
	n := wholeWords(len(hashes))
	s.bloomProbe(bits[:n/wordRows], hashes[:n], filter)
	bloomProbe(bits[n/wordRows:], hashes[n:], filter)
}

func bloomProbe(bits, hashes, filter []uint64) {
	for w, live := range bits {
		bits[w] = passing(w, live, func(i int) bool {
			return BloomMask(hashes[i])&^filter[BloomWord(hashes[i], len(filter))] == 0
		})
	}
}

func needPowerOfTwo(length int) {
	if length == 0 || length&(length-1) != 0 {
		panic("kernels: the length of a table is not a power of two")
	}
}
