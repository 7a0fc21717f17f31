package sort

import (
	"math/bits"

	"github.com/simdsrv/simdsrv/operators"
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

// split partitions a span on its highest bits that vary, which leaves buckets that need no merging.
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
	d := s.topDigit(difference, splitBits)
	buckets, err := s.partition(all, d)
	if err != nil {
		return err
	}
	for _, bucket := range buckets[1:] {
		s.mark(bucket.from, s.items[bucket.from]^s.items[bucket.from-1], w)
	}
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

// partition orders a span by one digit, stably, and returns the buckets that are not empty.
func (s *sorter) partition(all span, d digit) (buckets []span, err error) {
	counts := vector.AllocZeroed[[1 << splitBits]uint32](s.run.Memory, all.chunks())
	defer vector.Free(s.run.Memory, counts)
	if err := s.eachChunk(all, func(chunk int, part span) { d.count(counts[chunk][:], s.at(part)) }); err != nil {
		return nil, err
	}
	next := all.from
	for value := range d.values() {
		from := next
		for chunk := range counts {
			counts[chunk][value], next = uint32(next), next+int(counts[chunk][value])
		}
		if next > from {
			buckets = append(buckets, span{from, next})
		}
	}
	if err := s.eachChunk(all, func(chunk int, part span) { d.scatter(s.spare, counts[chunk][:], s.at(part)) }); err != nil {
		return nil, err
	}
	return buckets, s.eachChunk(all, func(_ int, part span) { copy(s.at(part), s.spare[part.from:part.to]) })
}
