package sort

import (
	"math/bits"
	"slices"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// radixBits is the widest digit of one worker's pass, whose counts stay in the L1 cache.
	radixBits = 11
	// insertionRows is the most items that an insertion sort handles faster.
	insertionRows = 24
)

// digit is a run of bits of an item.
type digit struct {
	shift uint
	mask  uint64
}

// topDigit returns at most width bits of the word, from the highest of difference down.
func (s *sorter) topDigit(difference uint64, width int) digit {
	top := bits.Len64(difference)
	shift := max(top-width, bits.TrailingZeros64(difference), s.rowBits)
	return digit{uint(shift), 1<<(top-shift) - 1}
}

func (d digit) of(item uint64) uint64 { return item >> (d.shift & 63) & d.mask }
func (d digit) values() int           { return int(d.mask) + 1 }

func (d digit) count(counts []uint32, items []uint64) {
	for _, item := range items {
		counts[d.of(item)]++
	}
}

// scatter moves each item to the next free place of its digit.
func (d digit) scatter(dst []uint64, next []uint32, items []uint64) {
	for _, item := range items {
		place := &next[d.of(item)]
		dst[*place] = item
		*place++
	}
}

// varying returns the bits in which any item differs from reference.
func varying(items []uint64, reference uint64) (difference uint64) {
	for _, item := range items {
		difference |= item ^ reference
	}
	return difference
}

// spanSorter sorts spans on one worker.
type spanSorter struct {
	*sorter
	worker *operators.Worker
	// unchecked counts the items handled since the last look for cancellation.
	unchecked int
	counts    [1 << radixBits]uint32
	// fetched gives the reads of fetchAhead an effect.
	fetched int64
}

func (s *spanSorter) check(items int) error {
	if s.unchecked += items; s.unchecked < 8*vector.BatchRows {
		return nil
	}
	s.unchecked = 0
	return s.worker.Check()
}

// sortTies sorts a span whose items tie up to a cursor.
func (s *spanSorter) sortTies(all span, at cursor) error {
	w, differ := s.nextWord(s.at(all), at)
	if !differ {
		return nil
	}
	s.encode(s.at(all), w)
	return s.sortEncoded(all, w)
}

// sortEncoded sorts a span by the word in its items, and then each run of ties by the rest of the key.
func (s *spanSorter) sortEncoded(all span, w word) error {
	if err := s.sortWords(all); err != nil {
		return err
	}
	more := w.to.field < len(s.fields)
	if !more && s.boundaries == nil {
		return nil
	}
	for from, to, fetched := all.from, all.from, 0; from < all.to; from = to {
		first := s.items[from]
		for to < all.to && s.items[to]^first <= s.rowMask {
			to++
		}
		if to < all.to {
			s.mark(to, s.items[to]^first, w)
		}
		if more && to-from > 1 {
			if from >= fetched {
				fetched = s.fetchAhead(span{from, all.to}, w.to)
			}
			if err := s.sortTies(span{from, to}, w.to); err != nil {
				return err
			}
		}
	}
	return nil
}

// sortWords sorts a span by the word in its items.
func (s *spanSorter) sortWords(all span) error {
	items := s.at(all)
	if forced := s.run.Forced.Sort; forced == "" || forced == tuning.SortMSB || len(items) <= insertionRows || slices.IsSorted(items) {
		return s.radixSort(items, s.spare[all.from:all.to])
	}
	return s.lsbSort(team{s.run, s.worker}, all, varying(items, items[0])&^s.rowMask)
}

// radixSort sorts items from the most significant digit down. Those with equal words are in order already.
func (s *spanSorter) radixSort(items, spare []uint64) error {
	if err := s.check(len(items)); err != nil {
		return err
	}
	if len(items) <= insertionRows {
		insertionSort(items)
		return nil
	}
	if slices.IsSorted(items) {
		return nil
	}
	d := s.topDigit(varying(items, items[0])&^s.rowMask, min(bits.Len(uint(len(items))), radixBits))
	counts := s.counts[:d.values()]
	clear(counts)
	d.count(counts, items)
	var next, largest uint32
	for value, count := range counts {
		counts[value], next, largest = next, next+count, max(largest, count)
	}
	d.scatter(spare, counts, items)
	copy(items, spare)
	if largest <= insertionRows {
		insertionSort(items)
		return nil
	}
	for from, to := 0, 0; from < len(items); from = to {
		value := d.of(items[from])
		for to < len(items) && d.of(items[to]) == value {
			to++
		}
		if err := s.radixSort(items[from:to], spare[from:to]); err != nil {
			return err
		}
	}
	return nil
}

func insertionSort(items []uint64) {
	for i := 1; i < len(items); i++ {
		item, j := items[i], i
		for ; j > 0 && items[j-1] > item; j-- {
			items[j] = items[j-1]
		}
		items[j] = item
	}
}
