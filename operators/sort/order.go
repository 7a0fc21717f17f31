package sort

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// sorter is the state of one sort, which its workers share. Each works on its own spans.
type sorter struct {
	team
	fields  []field
	rowBits int
	rowMask uint64
	// largeSpan is the length above which a span is shared out among workers.
	largeSpan int

	items, spare []uint64
	boundaries   []Boundary
}

// orderRows returns the numbers of the rows in order. It fills boundaries, which are zeroed, unless they are nil.
func orderRows(t team, rows *vector.Buffer, keys []Key, partitionKeys int, boundaries []Boundary) ([]uint32, error) {
	if rows.N == 0 {
		return []uint32{}, nil
	}
	t.run.Usage.Chose("sort_strategy", string(cmp.Or(t.run.Forced.Sort, tuning.SortMSB)))
	z := normalizer{team: t}
	defer z.free()
	for i, key := range keys {
		if err := z.add(&rows.Columns[key.Column].Vector, key, i < partitionKeys); err != nil {
			return nil, err
		}
	}
	memory, all := t.run.Memory, span{0, rows.N}
	s := sorter{
		team: t, fields: z.fields, rowBits: bits.Len(uint(rows.N)), boundaries: boundaries,
		largeSpan: max(operators.SerialRows, rows.N/(4*t.run.Threads())),
		items:     vector.Alloc[uint64](memory, rows.N), spare: vector.Alloc[uint64](memory, rows.N),
	}
	s.rowMask = 1<<s.rowBits - 1
	defer vector.Free(memory, s.items)
	err := s.sortAll(all)
	vector.Free(memory, s.spare)
	if err != nil {
		return nil, err
	}
	order := vector.Alloc[uint32](memory, rows.N)
	return order, t.eachChunk(all, func(_ int, part span) {
		for i := part.from; i < part.to; i++ {
			order[i] = uint32(s.items[i] & s.rowMask)
		}
	})
}

func (s *sorter) sortAll(all span) error {
	if s.boundaries != nil {
		s.boundaries[0] = NewPartition
	}
	err := s.eachChunk(all, func(_ int, part span) {
		for i := part.from; i < part.to; i++ {
			s.items[i] = uint64(i)
		}
	})
	if err != nil {
		return err
	}
	if all.len() > s.largeSpan {
		return s.sortLarge(all, cursor{})
	}
	return s.each(0, 1, func(w *operators.Worker, _ int) error {
		return (&spanSorter{sorter: s, worker: w}).sortTies(all, cursor{})
	})
}

func (s *sorter) at(part span) []uint64 { return s.items[part.from:part.to] }

// mark records the boundary at a position, given the bits in which its item differs from the one before.
func (s *sorter) mark(position int, difference uint64, w word) {
	switch {
	case s.boundaries == nil:
	case difference&w.partitionBits != 0:
		s.boundaries[position] = NewPartition
	default:
		s.boundaries[position] = NewPeers
	}
}

// sortLarge sorts, in parallel, a span whose items tie up to a cursor.
func (s *sorter) sortLarge(all span, at cursor) error {
	w, differ := s.nextWord(s.at(all), at)
	if !differ {
		return nil
	}
	if err := s.eachChunk(all, func(_ int, part span) { s.encode(s.at(part), w) }); err != nil {
		return err
	}
	return s.split(all, w)
}

// splitBits is the width of a parallel pass's digit: more buckets would thrash the TLB.
const splitBits = 9

// split divides a span into buckets that need no merging.
// Workers sort the small ones independently, and split those that skew has left large.
func (s *sorter) split(all span, w word) error {
	differences, first := make([]uint64, all.chunks()), s.items[all.from]
	err := s.eachChunk(all, func(chunk int, part span) { differences[chunk] = varying(s.at(part), first) })
	if err != nil {
		return err
	}
	difference := varying(differences, 0) &^ s.rowMask
	if difference == 0 {
		return s.sortLarge(all, w.to)
	}
	buckets, err := s.divide(all, difference)
	if err != nil {
		return err
	}
	s.markBuckets(buckets, w)
	err = s.each(all.len(), len(buckets), func(worker *operators.Worker, i int) error {
		if buckets[i].len() > s.largeSpan {
			return nil
		}
		return (&spanSorter{sorter: s, worker: worker}).sortEncoded(buckets[i], w)
	})
	for _, bucket := range buckets {
		if err == nil && bucket.len() > s.largeSpan {
			err = s.split(bucket, w)
		}
	}
	return err
}

// markBuckets records the boundaries between buckets that are not sorted yet. Any two items of neighbouring digits
// first differ in the same bit, but of ranges only the nearest two tell.
func (s *sorter) markBuckets(buckets []span, w word) {
	for i := 1; i < len(buckets) && s.boundaries != nil; i++ {
		from := buckets[i].from
		before, after := s.items[from-1], s.items[from]
		if s.run.Forced.Sort == tuning.SortRange {
			before, after = slices.Max(s.at(buckets[i-1])), slices.Min(s.at(buckets[i]))
		}
		s.mark(from, before^after, w)
	}
}

// divide puts a span, whose words differ in the given bits, into ordered buckets. Equal words share a bucket.
func (s *sorter) divide(all span, difference uint64) (buckets []span, err error) {
	var p pass
	switch s.run.Forced.Sort {
	case tuning.SortLSB:
		if err := s.lsbSort(s.team, all, difference); err != nil {
			return nil, err
		}
		return s.cut(all), nil
	case tuning.SortRange:
		p = s.rangePass(all)
	default:
		p = s.passOf(s.topDigit(difference, splitBits))
	}
	if buckets, err = s.partition(s.spare, s.items, all, p); err != nil {
		return nil, err
	}
	return buckets, s.restore(s.team, all)
}

// restore copies a span back from the spare items.
func (s *sorter) restore(t team, all span) error {
	return t.eachChunk(all, func(_ int, part span) { copy(s.at(part), s.spare[part.from:part.to]) })
}

// pass maps items to at most 1<<splitBits values, and moves them.
type pass interface {
	values() int
	count(counts []uint32, items []uint64)
	// scatter moves the items of each value to the places from next on.
	scatter(dst []uint64, next []uint32, items []uint64)
}

// partition copies a span in the order of a pass, stably, and returns the buckets that are not empty.
func (t team) partition(dst, src []uint64, all span, p pass) (buckets []span, err error) {
	counts := vector.AllocZeroed[[1 << splitBits]uint32](t.run.Memory, all.chunks())
	defer vector.Free(t.run.Memory, counts)
	if err := t.eachChunk(all, func(chunk int, part span) { p.count(counts[chunk][:], src[part.from:part.to]) }); err != nil {
		return nil, err
	}
	next := all.from
	for value := range p.values() {
		from := next
		for chunk := range counts {
			counts[chunk][value], next = uint32(next), next+int(counts[chunk][value])
		}
		if next > from {
			buckets = append(buckets, span{from, next})
		}
	}
	return buckets, t.eachChunk(all, func(chunk int, part span) { p.scatter(dst, counts[chunk][:], src[part.from:part.to]) })
}
