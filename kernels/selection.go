package kernels

import (
	mathbits "math/bits"
	"unsafe"
)

// selectionLoops are the selection scans of Polychroniou et al., "Rethinking SIMD Vectorization for In-Memory
// Databases", 2015, section 4. They are nil on the portable tier.
type selectionLoops struct {
	selectDirect func(dst []int64, bits []uint64, keys []byte, keysWidth int, keysLayout []uint32, lo, hi uint32,
		src []byte, srcWidth int, srcLayout []uint32, base int64) int
	selectIndirect func(dst []uint32, bits []uint64, keys []byte, keysWidth int, keysLayout []uint32, lo, hi, base uint32) int
	// streamLines takes a dst that starts on a cache line.
	streamLines func(dst, src []int64)
}

// Selection is the rows in Bits for which Lo <= Keys[i] <= Hi. Lo does not exceed Hi.
type Selection struct {
	Bits   []uint64
	Keys   Packed
	Lo, Hi uint32
}

// word returns the selected rows of one word of the bitmap.
func (sel *Selection) word(w int) uint64 {
	return passing(w, sel.Bits[w], func(i int) bool { return sel.Keys.at(i)-sel.Lo <= sel.Hi-sel.Lo })
}

// SelectDirect writes base + src[i] to dst for each selected row, and returns their count. It loads every row of
// src as it tests the key. dst has room for all rows.
func (s *Set) SelectDirect(dst []int64, sel Selection, src Packed, base int64) (count int) {
	keys := sel.Keys
	dst, sel.Bits, src = first(dst, keys.rows), bitmapOf(sel.Bits, keys.rows), src.Slice(0, keys.rows)
	words := min(s.unpackable(keys), s.unpackable(src)) / wordRows
	if words > 0 {
		count = s.selectDirect(dst, sel.Bits[:words], keys.data, keys.width, s.unpackings[keys.width][:], sel.Lo, sel.Hi,
			src.data, src.width, s.unpackings[src.width][:], base)
	}
	for w := words; w < len(sel.Bits); w++ {
		for chosen := sel.word(w); chosen != 0; chosen &= chosen - 1 {
			dst[count] = base + int64(src.at(w*wordRows+mathbits.TrailingZeros64(chosen)))
			count++
		}
	}
	return count
}

// SelectIndirect writes base + i to dst for each selected row, and returns their count. dst has room for all rows.
func (s *Set) SelectIndirect(dst []uint32, sel Selection, base uint32) (count int) {
	keys := sel.Keys
	dst, sel.Bits = first(dst, keys.rows), bitmapOf(sel.Bits, keys.rows)
	words := s.unpackable(keys) / wordRows
	if words > 0 {
		count = s.selectIndirect(dst, sel.Bits[:words], keys.data, keys.width, s.unpackings[keys.width][:], sel.Lo, sel.Hi, base)
	}
	for w := words; w < len(sel.Bits); w++ {
		_, n := positions(dst[count:], []uint64{sel.word(w)}, base+uint32(w*wordRows))
		count += n
	}
	return count
}

// StreamInts copies src to dst with stores that bypass the caches. They do not overlap.
func (s *Set) StreamInts(dst, src []int64) {
	const lineBytes = 64
	dst = first(dst, len(src))
	if s.streamLines != nil {
		head := min(int(-uintptr(unsafe.Pointer(unsafe.SliceData(dst)))%lineBytes/8), len(src))
		end := head + wholeBlocks(len(src)-head)
		copy(dst, src[:head])
		s.streamLines(dst[head:end], src[head:end])
		dst, src = dst[end:], src[end:]
	}
	copy(dst, src)
}
