package kernels

import mathbits "math/bits"

// directLoops look up keys that address an array themselves. Their tables are not empty.
type directLoops struct {
	lookup     func(dst, table []uint32, keys []int64, lowest int64)
	probeRanks func(dst []uint32, table []uint64, keys []int64, lowest int64)
	// lookupSmall reads two vectors of the table, which end with Miss. It is nil on the portable tier.
	lookupSmall func(dst []uint32, table [32]uint32, keys []int64, lowest int64)
}

func portableDirectProbes() directLoops { return directLoops{lookup: lookup, probeRanks: probeRanks} }

// directRows returns how many of the keys a vector loop takes, whose lanes hold places below 2^31.
func directRows(keys []int64, places int) int {
	if places == 0 || places > 1<<31 {
		return 0
	}
	return wholeBlocks(len(keys))
}

// Lookup sets dst[i] = table[keys[i]-lowest], or Miss if that is out of range.
func (s *Set) Lookup(dst, table []uint32, keys []int64, lowest int64) {
	dst = first(dst, len(keys))
	n := directRows(keys, len(table))
	if s.lookupSmall != nil && len(table) < 2*s.lanesOf(4) {
		var padded [32]uint32
		for i := copy(padded[:], table); i < len(padded); i++ {
			padded[i] = Miss
		}
		s.lookupSmall(dst[:n], padded, keys[:n], lowest)
	} else {
		s.lookup(dst[:n], table, keys[:n], lowest)
	}
	lookup(dst[n:], table, keys[n:], lowest)
}

func lookup(dst, table []uint32, keys []int64, lowest int64) {
	for i, key := range keys {
		value := Miss
		if at := uint64(key - lowest); at < uint64(len(table)) {
			value = table[at]
		}
		dst[i] = value
	}
}

// ProbeRanks sets dst[i] to the number of present keys below keys[i], or to Miss if it is absent or out of range.
// Word (key-lowest)/32 holds 32 presence bits in its low half, and in its high half the number of keys before them.
func (s *Set) ProbeRanks(dst []uint32, keys []int64, lowest int64, words []uint64) {
	dst = first(dst, len(keys))
	n := directRows(keys, 32*len(words))
	s.probeRanks(dst[:n], words, keys[:n], lowest)
	probeRanks(dst[n:], words, keys[n:], lowest)
}

func probeRanks(dst []uint32, words []uint64, keys []int64, lowest int64) {
	for i, key := range keys {
		at, rank := uint64(key-lowest), Miss
		if at/32 < uint64(len(words)) {
			word := words[at/32]
			upTo := uint32(word) << (31 - at%32)
			rank = (uint32(word>>32) + uint32(mathbits.OnesCount32(upTo<<1))) | (upTo>>31 - 1)
		}
		dst[i] = rank
	}
}
