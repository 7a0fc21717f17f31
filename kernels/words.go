package kernels

// scramble is a bijection for an odd factor.
func scramble(x, factor uint32) uint32 {
	x *= factor
	return x ^ x>>16
}

// strideOf is a second hash of a word. After one round it would follow the low bits, which are the first hash,
// closely enough to overload a large cuckoo table.
func strideOf(word uint32) uint32 { return scramble(scramble(word, 0x9e3779b1), 0x85ebca6b) }

// NarrowInts mixes the distance of each element of src from lowest into 32 bits. Distances below 2^32-1 get a word
// each, and all others share the one that is left.
func (s *Set) NarrowInts(dst []uint32, src []int64, lowest int64, seed uint32) {
	dst = first(dst, len(src))
	n := wholeBlocks(len(src))
	s.narrowInts(dst[:n], src[:n], lowest, seed)
	narrowInts(dst[n:], src[n:], lowest, seed)
}

func narrowInts(dst []uint32, src []int64, lowest int64, seed uint32) {
	for i, x := range src {
		distance := uint32(min(uint64(x-lowest), uint64(Miss)))
		dst[i] = scramble(scramble(scramble(distance^seed, 0x7feb352d), 0x846ca68b), 0x2c1b3c6d)
	}
}

// LowHalves sets dst[i] = uint32(src[i]) for each element of src.
func (s *Set) LowHalves(dst []uint32, src []uint64) {
	dst = first(dst, len(src))
	n := wholeBlocks(len(src))
	s.lowHalves(dst[:n], src[:n])
	lowHalves(dst[n:], src[n:])
}

func lowHalves(dst []uint32, src []uint64) {
	for i, x := range src {
		dst[i] = uint32(x)
	}
}

// FilterBits returns the bits that a word sets in a classic Bloom filter of so many 32-bit elements, a power of two.
func FilterBits(word uint32, length int) [4]uint32 {
	stride, wrap := strideOf(word), uint32(32*length-1)
	return [4]uint32{word & wrap, (word + stride) & wrap, (word + 2*stride) & wrap, (word + 3*stride) & wrap}
}

// ProbeFilter lists in m.Rows the words that have all their FilterBits set. A lane takes the next word as soon as a bit
// of its own is clear (Polychroniou et al., 2015, section 6).
func (s *Set) ProbeFilter(m *Matches, words, filter []uint32) {
	needPowerOfTwo(len(filter))
	var done, steps int
	lanes, wrap := s.lanesOf(4), uint32(32*len(filter)-1)
	if m.reset(len(words)); s.probeBits != nil {
		done, m.count, steps, m.Active = s.probeBits(&m.lists, words, lanes, filter, uint64(wrap))
		m.Lanes = steps * lanes
	}
	for i := done; i < len(words); i++ {
		at, stride, left := words[i], strideOf(words[i]), 4
		for ; left > 0 && filter[at&wrap/32]>>(at%32)&1 != 0; left-- {
			at += stride
		}
		if left == 0 {
			m.add(uint32(i), 0)
		}
	}
}
