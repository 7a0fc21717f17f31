package kernels

import (
	mathbits "math/bits"
	"strings"
)

const (
	// stretchBytes is the most text that one call into assembly scans, so that the goroutine stays preemptible.
	stretchBytes = 256 << 10
	// shortNeedle is the longest needle for which the standard library's search is linear in the worst case.
	shortNeedle = 32
)

type byteLoops struct {
	matchBytes func(bits []uint64, src []byte, a, b, c, d byte)
	ascii      func(src []byte) bool
	// candidates looks at the first n positions of text for the first, middle and last bytes of needle.
	// It returns the first stretch of 64 positions that has any, with a bit for each, or n and 0.
	candidates func(text string, n int, needle string) (at int, mask uint64)
}

func portableBytes() byteLoops {
	return byteLoops{matchBytes: matchBytes, ascii: ascii, candidates: candidates}
}

// MatchBytes overwrites bits with the positions in src of any of four bytes.
func (s *Set) MatchBytes(bits []uint64, src []byte, a, b, c, d byte) {
	bits = bitmapOf(bits, len(src))
	n := wholeWords(len(src))
	s.matchBytes(bits[:n/wordRows], src[:n], a, b, c, d)
	matchBytes(bits[n/wordRows:], src[n:], a, b, c, d)
}

func matchBytes(bits []uint64, src []byte, a, b, c, d byte) {
	var wanted [256]uint8
	wanted[a], wanted[b], wanted[c], wanted[d] = 1, 1, 1, 1
	for w := range bits {
		var word uint64
		for i, x := range src[w*wordRows : min((w+1)*wordRows, len(src))] {
			word |= uint64(wanted[x]) << (i & 63)
		}
		bits[w] = word
	}
}

// ASCII reports whether every byte of src is below 128.
func (s *Set) ASCII(src []byte) bool {
	for len(src) >= wordRows {
		n := min(wholeWords(len(src)), stretchBytes)
		if !s.ascii(src[:n]) {
			return false
		}
		src = src[n:]
	}
	return ascii(src)
}

func ascii(src []byte) bool {
	var all byte
	for _, x := range src {
		all |= x
	}
	return all < 0x80
}

// Index returns the position of the first needle in haystack, or -1, in linear time. It verifies only the
// positions where three of the needle's bytes match (Muła, "SIMD-friendly algorithms for substring searching", 2016).
func (s *Set) Index(haystack, needle string) int {
	at := 0
	if len(needle) > 1 && (s.tier != Portable || len(needle) > shortNeedle) {
		var hit bool
		if at, hit = s.skipToNeedle(haystack, needle); hit {
			return at
		}
	}
	if i := linearIndex(haystack[at:], needle); i >= 0 {
		return at + i
	}
	return -1
}

// skipToNeedle returns a position before which no needle starts, and whether one is known to start there.
// It gives up near the end of the text, and when false candidates have cost much more than the scan.
func (s *Set) skipToNeedle(haystack, needle string) (at int, hit bool) {
	starts := wholeWords(max(0, len(haystack)-len(needle)+1))
	for compared := 0; at < starts; {
		skipped, mask := s.candidates(haystack[at:], min(starts-at, stretchBytes), needle)
		if at += skipped; mask == 0 {
			continue
		}
		for ; mask != 0; mask &= mask - 1 {
			candidate := at + mathbits.TrailingZeros64(mask)
			if haystack[candidate:candidate+len(needle)] == needle {
				return candidate, true
			}
			if compared += len(needle); compared > 16*(candidate+len(needle)+wordRows) {
				return candidate, false
			}
		}
		at += wordRows
	}
	return at, false
}

func candidates(text string, n int, needle string) (at int, mask uint64) {
	middle, last := len(needle)/2, len(needle)-1
	for ; at < n; at += wordRows {
		for i := at; i < at+wordRows; i++ {
			mask |= bit((text[i]^needle[0])|(text[i+middle]^needle[middle])|(text[i+last]^needle[last]) == 0) << (i & 63)
		}
		if mask != 0 {
			break
		}
	}
	return at, mask
}

// linearIndex searches for a long needle by the algorithm of Knuth, Morris and Pratt.
func linearIndex(text, needle string) int {
	if len(needle) <= shortNeedle || len(text)-len(needle) < wordRows {
		return strings.Index(text, needle)
	}
	// border[i] is the length of the longest proper prefix of needle[:i+1] that is also its suffix.
	border := make([]int, len(needle))
	extend := func(matched int, next byte) int {
		for matched > 0 && needle[matched] != next {
			matched = border[matched-1]
		}
		return matched + int(bit(needle[matched] == next))
	}
	for i := 1; i < len(needle); i++ {
		border[i] = extend(border[i-1], needle[i])
	}
	for i, matched := 0, 0; i < len(text); i++ {
		if matched = extend(matched, text[i]); matched == len(needle) {
			return i + 1 - matched
		}
	}
	return -1
}
