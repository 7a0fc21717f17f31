package segment

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/sql/types"
)

// radixTexts is the fewest words that a radix sort takes.
const radixTexts = 64

// Strings are compared whole if they are as few as comparedTexts, or agree in comparedPrefix bytes.
const (
	comparedTexts  = 8
	comparedPrefix = 256
)

// sortEntries returns some strings packed and in order, and the rank of each. It fails if two compare as equal.
func sortEntries(t types.Type, n int, entry func(i int) string) (entries []string, ranks []uint32, ok bool) {
	entries, ranks = make([]string, n), make([]uint32, n)
	compare := entryOrder(t)
	for rank, i := range entriesInOrder(t, n, entry) {
		entries[rank], ranks[i] = entry(int(i)), uint32(rank)
		if rank > 0 && compare(entries[rank-1], entries[rank]) == 0 {
			return nil, nil, false
		}
	}
	return pack(entries), ranks, true
}

// entriesInOrder returns the indexes of some strings of a type that has dictionaries, in ascending order.
func entriesInOrder(t types.Type, n int, entry func(i int) string) []uint64 {
	s := textSorter{texts: make([]string, n), indexBits: bits.Len(uint(n)), spare: make([]uint64, n)}
	items := make([]uint64, n)
	for i := range items {
		if items[i], s.texts[i] = uint64(i), entry(i); t.Is(types.Char) {
			s.texts[i] = types.TrimPadding(s.texts[i])
		}
	}
	s.sort(items, 0)
	for i, item := range items {
		items[i] = item & (1<<s.indexBits - 1)
	}
	return items
}

// textSorter sorts words that have a string's index in their low bits, and a few of its bytes above. That is
// faster than comparing strings, as URLs and their like have long prefixes in common.
type textSorter struct {
	texts     []string
	indexBits int
	spare     []uint64
}

func (s textSorter) text(item uint64) string { return s.texts[item&(1<<s.indexBits-1)] }

// sort takes items whose strings agree up to an offset, or as far as they go.
func (s textSorter) sort(items []uint64, offset int) {
	size := (64 - s.indexBits) / 8
	if len(items) <= comparedTexts || offset >= comparedPrefix || !s.encode(items, offset, size) {
		slices.SortFunc(items, func(a, b uint64) int { return strings.Compare(s.text(a), s.text(b)) })
		return
	}
	s.sortWords(items, size)
	for from, to := 0, 0; from < len(items); from = to {
		for to < len(items) && (items[to]^items[from])>>s.indexBits == 0 {
			to++
		}
		if to-from > 1 {
			s.sort(items[from:to], offset+size)
		}
	}
}

// sortWords sorts by so many of the top bytes, from the lowest up.
func (s textSorter) sortWords(items []uint64, size int) {
	if len(items) < radixTexts {
		slices.Sort(items)
		return
	}
	var difference uint64
	for _, item := range items {
		difference |= item ^ items[0]
	}
	src, dst := items, s.spare[:len(items)]
	for shift := uint(64 - 8*size); shift < 64; shift += 8 {
		if byte(difference>>shift) == 0 {
			continue
		}
		var next [256]int
		for _, item := range src {
			next[byte(item>>shift)]++
		}
		start := 0
		for digit, count := range &next {
			next[digit], start = start, start+count
		}
		for _, item := range src {
			dst[next[byte(item>>shift)]] = item
			next[byte(item>>shift)]++
		}
		src, dst = dst, src
	}
	copy(items, src)
}

// encode pads with zeros, and reports whether any string reaches the offset.
func (s textSorter) encode(items []uint64, offset, size int) (reached bool) {
	for i, item := range items {
		text, word := s.text(item), uint64(0)
		rest := text[min(offset, len(text)):min(offset+size, len(text))]
		for at := range len(rest) {
			word |= uint64(rest[at]) << ((56 - 8*at) & 63)
		}
		items[i], reached = word|item&(1<<s.indexBits-1), reached || rest != ""
	}
	return reached
}
