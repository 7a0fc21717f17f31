package sort

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// An item is a uint64 with a row number in its low bits, and above them a word: the next few bits of that
// row's normalized key. Sorting items as numbers sorts by the word, and keeps ties in the order of their rows.
// Only the rows that tie get a further word, so most keys are never read to their end.

// cursor is a place in the normalized key: so many bits into a number, or bytes into a text.
type cursor struct{ field, offset int }

// word is the part of the key that a run of items holds.
type word struct {
	from, to cursor
	// partitionBits are the bits of an item in which a difference starts a partition.
	partitionBits uint64
}

const (
	// lengthBits follow the bytes in a word of text and count them, so that a prefix sorts first.
	lengthBits = 3
	// prefixStep bounds what one look for a common prefix can waste on each row.
	prefixStep = 64
)

func (s *sorter) row(item uint64) int { return int(item & s.rowMask) }

// textBytes returns the bytes in a word of text.
func (s *sorter) textBytes() int { return (64 - s.rowBits - lengthBits) / 8 }

// nextWord returns the word by which to sort items that tie up to a cursor, or false if they are peers.
func (s *sorter) nextWord(items []uint64, at cursor) (word, bool) {
	for ; at.field < len(s.fields); at = (cursor{field: at.field + 1}) {
		f := &s.fields[at.field]
		if f.kind != text {
			return s.numberWord(at), true
		}
		// The items agree in being NULL, and in having ended before the cursor.
		if first := s.row(items[0]); f.nulls.Has(first) || len(f.strs[first]) < at.offset {
			continue
		}
		var equal bool
		if at.offset, equal = s.skipCommonPrefix(items, f.strs, at.offset); !equal {
			return word{at, cursor{at.field, at.offset + s.textBytes()}, onesIf(f.partitions)}, true
		}
	}
	return word{}, false
}

// numberWord takes as many bits as an item has room for, up to the next text.
func (s *sorter) numberWord(at cursor) word {
	w := word{from: at}
	for room := 64 - s.rowBits; room > 0 && at.field < len(s.fields) && s.fields[at.field].kind != text; {
		f := &s.fields[at.field]
		taken := min(room, f.bits-at.offset)
		room -= taken
		if f.partitions {
			w.partitionBits = ^uint64(0) << (s.rowBits + room)
		}
		if at.offset += taken; at.offset == f.bits {
			at = cursor{field: at.field + 1}
		}
	}
	w.to = at
	return w
}

// skipCommonPrefix returns the first offset at which the items' strings differ, or that they do not.
func (s *sorter) skipCommonPrefix(items []uint64, strs []string, offset int) (_ int, equal bool) {
	for first := strs[s.row(items[0])]; ; offset += prefixStep {
		prefix, sameLength := first[offset:min(offset+prefixStep, len(first))], true
		for _, item := range items[1:] {
			other := strs[s.row(item)]
			sameLength = sameLength && len(other) == len(first)
			prefix = commonPrefix(prefix, other[offset:])
			if prefix == "" && (!sameLength || offset < len(first)) {
				return offset, false
			}
		}
		if len(prefix) < prefixStep {
			return offset + len(prefix), sameLength && offset+len(prefix) == len(first)
		}
	}
}

func commonPrefix(a, b string) string {
	n := min(len(a), len(b))
	if a[:n] == b[:n] {
		return a[:n]
	}
	i := 0
	for a[i] == b[i] {
		i++
	}
	return a[:i]
}

// encode puts a word into items, from their top bit down.
func (s *sorter) encode(items []uint64, w word) {
	if f := &s.fields[w.from.field]; f.kind == text {
		s.encodeText(items, f, w.from.offset)
		return
	}
	top, keep := 64, s.rowMask
	for at := w.from; at != w.to && at.field <= w.to.field; at = (cursor{field: at.field + 1}) {
		f := &s.fields[at.field]
		end := f.bits
		if at.field == w.to.field {
			end = w.to.offset
		}
		top -= end - at.offset
		s.encodeNumber(items, f, keep, uint(f.bits-end), 1<<(end-at.offset)-1, uint(top))
		keep = ^uint64(0)
	}
}

// encodeNumber sets each item to item&keep | (field>>drop & mask) << shift.
func (s *sorter) encodeNumber(items []uint64, f *field, keep uint64, drop uint, mask uint64, shift uint) {
	rowMask, ints, nulls, least, invert := s.rowMask, f.ints, f.nulls, f.least, f.invert
	drop, shift = drop&63, shift&63
	switch {
	case f.kind == nullFlag:
		for i, item := range items {
			row := item & rowMask
			items[i] = item&keep | (nulls[row/64]>>(row%64)^invert)&1<<shift
		}
	case nulls == nil:
		for i, item := range items {
			items[i] = item&keep | (uint64(ints[item&rowMask]-least)^invert)>>drop&mask<<shift
		}
	default:
		for i, item := range items {
			row := item & rowMask
			present := nulls[row/64]>>(row%64)&1 - 1
			items[i] = item&keep | (uint64(ints[row]-least)^invert)>>drop&mask&present<<shift
		}
	}
}

func (s *sorter) encodeText(items []uint64, f *field, offset int) {
	size := s.textBytes()
	lengthShift := 64 - 8*size - lengthBits
	byteMask, invert := ^uint64(0)<<(64-8*size), f.invert<<lengthShift
	for i, item := range items {
		rest := f.strs[s.row(item)][offset:]
		word := leadingBytes(rest)&byteMask | uint64(min(len(rest), size))<<lengthShift
		items[i] = item&s.rowMask | word ^ invert
	}
}

// leadingBytes returns the first 8 bytes of s, the first on top, padded with zeros.
func leadingBytes(s string) uint64 {
	if len(s) >= 8 {
		return binary.BigEndian.Uint64(unsafe.Slice(unsafe.StringData(s), 8))
	}
	var x uint64
	for i := range len(s) {
		x |= uint64(s[i]) << (8 * i)
	}
	return bits.ReverseBytes64(x)
}
