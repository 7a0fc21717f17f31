package kernels

import (
	"math"
	mathbits "math/bits"
)

// selectLoop appends the selected rows of whole words to dst while it has room for whole vectors.
// It returns the words consumed and the rows written.
type selectLoop[T any] func(dst []int64, src []T, bits []uint64, base int64) (words, count int)

type compactLoops struct {
	select8    selectLoop[uint8]
	select16   selectLoop[uint16]
	select32   selectLoop[uint32]
	select64   selectLoop[int64]
	positions  func(dst []uint32, bits []uint64, base uint32) (words, count int)
	found      func(positions, values, src []uint32, base uint32) (rows, count int)
	expandBits func(dst []int64, bits []uint64)
	// countUpTo may stop at the start of the block that passes the limit.
	countUpTo func(bits []uint64, limit int) (words, count int)
}

func portableCompaction() compactLoops {
	return compactLoops{
		select8: selectRows[uint8], select16: selectRows[uint16], select32: selectRows[uint32],
		select64: selectRows[int64], positions: positions, found: found, expandBits: expandBits, countUpTo: countUpTo,
	}
}

// WidenSelected8 writes base + src[i] to dst for each row i in bits, and returns their count.
// It is fastest when dst has 8 elements to spare.
func (s *Set) WidenSelected8(dst []int64, src []uint8, bits []uint64, base int64) int {
	return runSelect(s.select8, dst, src, bits, base)
}

// WidenSelected16 is WidenSelected8 for 16-bit values.
func (s *Set) WidenSelected16(dst []int64, src []uint16, bits []uint64, base int64) int {
	return runSelect(s.select16, dst, src, bits, base)
}

// WidenSelected32 is WidenSelected8 for 32-bit values.
func (s *Set) WidenSelected32(dst []int64, src []uint32, bits []uint64, base int64) int {
	return runSelect(s.select32, dst, src, bits, base)
}

// CompressInts writes src[i] to dst for each row i in bits, and returns their count. This is the selective
// store of Polychroniou et al., "Rethinking SIMD Vectorization for In-Memory Databases", 2015, section 3.
func (s *Set) CompressInts(dst, src []int64, bits []uint64) int {
	return runSelect(s.select64, dst, src, bits, 0)
}

func runSelect[T integer](loop selectLoop[T], dst []int64, src []T, bits []uint64, base int64) int {
	bits = bitmapOf(bits, len(src))
	words, count := loop(dst, src, bits[:len(src)/wordRows], base)
	_, rest := selectRows(dst[count:], src[words*wordRows:], bits[words:], base)
	return count + rest
}

func selectRows[T integer](dst []int64, src []T, bits []uint64, base int64) (words, count int) {
	for w, live := range bits {
		rows := src[w*wordRows:]
		if live == ^uint64(0) {
			widen(first(dst[count:], wordRows), first(rows, wordRows), base)
			count += wordRows
			continue
		}
		for ; live != 0; live &= live - 1 {
			dst[count] = base + int64(rows[mathbits.TrailingZeros64(live)])
			count++
		}
	}
	return len(bits), count
}

// Positions writes base + i to dst for each row i in bits, and returns their count.
// It is fastest when dst has 16 elements to spare.
func (s *Set) Positions(dst []uint32, bits []uint64, base uint32) int {
	words, count := s.positions(dst, bits, base)
	_, rest := positions(dst[count:], bits[words:], base+uint32(words*wordRows))
	return count + rest
}

func positions(dst []uint32, bits []uint64, base uint32) (words, count int) {
	for _, live := range bits {
		for ; live != 0; live &= live - 1 {
			dst[count] = base + uint32(mathbits.TrailingZeros64(live))
			count++
		}
		base += wordRows
	}
	return len(bits), count
}

// Found writes the index and the value of each element of src that is not Miss, and returns their count.
func (s *Set) Found(positions, values, src []uint32) int {
	room := min(len(positions), len(values))
	positions, values = positions[:room], values[:room]
	rows, count := s.found(positions, values, src[:wholeBlocks(len(src))], 0)
	_, rest := found(positions[count:], values[count:], src[rows:], uint32(rows))
	return count + rest
}

func found(positions, values, src []uint32, base uint32) (rows, count int) {
	for i, v := range src {
		// Storing a miss too, while there is room, keeps the unpredictable test out of the branch.
		if count < len(positions) || v != Miss {
			positions[count], values[count] = base+uint32(i), v
		}
		count += int(bit(v != Miss))
	}
	return len(src), count
}

// Count returns the number of rows in bits.
func (s *Set) Count(bits []uint64) int {
	_, count := s.CountUpTo(bits, math.MaxInt)
	return count
}

// CountUpTo returns the most words, from the first on, that have at most limit rows, and the number of their rows.
func (s *Set) CountUpTo(bits []uint64, limit int) (words, count int) {
	if n := wholeBlocks(len(bits)); n > 0 {
		words, count = s.countUpTo(bits[:n], limit)
	}
	moreWords, more := countUpTo(bits[words:], limit-count)
	return words + moreWords, count + more
}

func countUpTo(bits []uint64, limit int) (words, count int) {
	for w, live := range bits {
		total := count + mathbits.OnesCount64(live)
		if total > limit {
			return w, count
		}
		count = total
	}
	return len(bits), count
}

// ExpandBits sets each element of dst to its bit, 0 or 1.
func (s *Set) ExpandBits(dst []int64, bits []uint64) {
	bits = bitmapOf(bits, len(dst))
	n := wholeWords(len(dst))
	s.expandBits(dst[:n], bits[:n/wordRows])
	expandBits(dst[n:], bits[n/wordRows:])
}

func expandBits(dst []int64, bits []uint64) {
	for i := range uint(len(dst)) {
		dst[i] = int64(bits[i/wordRows] >> (i % wordRows) & 1)
	}
}
