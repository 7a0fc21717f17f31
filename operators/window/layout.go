package window

import (
	"slices"

	"github.com/simdsrv/simdsrv/operators/sort"
	"github.com/simdsrv/simdsrv/vector"
)

// span is a range of positions, or of peer groups.
type span struct{ from, to int }

func (s span) len() int { return s.to - s.from }

// clamp returns the number from s.from to s.to, inclusive, that is nearest to x.
func (s span) clamp(x int) int { return min(max(x, s.from), s.to) }

// layout says how the sorted rows fall into partitions and groups of peers.
type layout struct {
	// groups has the first position of each group, and partitions the first group of each partition.
	// Both end with the one after the last.
	groups, partitions []uint32
	longestPartition   int
}

func newLayout(memory *vector.Account, boundaries []sort.Boundary) layout {
	var groups, partitions int
	for _, b := range boundaries {
		groups += count(b != sort.Peer)
		partitions += count(b == sort.NewPartition)
	}
	l := layout{groups: vector.Alloc[uint32](memory, groups+1), partitions: vector.Alloc[uint32](memory, partitions+1)}
	groups, partitions = 0, 0
	for position, b := range boundaries {
		l.groups[groups], l.partitions[partitions] = uint32(position), uint32(groups)
		groups += count(b != sort.Peer)
		partitions += count(b == sort.NewPartition)
	}
	l.groups[groups], l.partitions[partitions] = uint32(len(boundaries)), uint32(groups)
	for partition := range partitions {
		l.longestPartition = max(l.longestPartition, l.positionsOf(partition).len())
	}
	return l
}

// count converts without a branch.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (l *layout) peersOf(group int) span { return span{int(l.groups[group]), int(l.groups[group+1])} }

func (l *layout) groupsOf(partition int) span {
	return span{int(l.partitions[partition]), int(l.partitions[partition+1])}
}

func (l *layout) positionsOf(partition int) span {
	return span{int(l.groups[l.partitions[partition]]), int(l.groups[l.partitions[partition+1]])}
}

// place is a position, with the numbers of its group of peers and its partition.
type place struct{ position, group, partition int }

func (l *layout) placeOf(position int) place {
	containing := func(starts []uint32, x int) int {
		i, exact := slices.BinarySearch(starts, uint32(x))
		return i - count(!exact)
	}
	group := containing(l.groups, position)
	return place{position, group, containing(l.partitions, group)}
}

// places lists those of some positions, reusing dst.
func (l *layout) places(dst []place, positions span) []place {
	dst = vector.Resize(dst, positions.len())
	p := l.placeOf(positions.from)
	for i := range dst {
		dst[i] = p
		p.position++
		p.group += count(p.position == int(l.groups[p.group+1]))
		p.partition += count(p.group == int(l.partitions[p.partition+1]))
	}
	return dst
}

// wholePartitions cuts the positions, between partitions, into spans of at least the given size.
func (l *layout) wholePartitions(size int) []span {
	var spans []span
	for from, n := 0, int(l.groups[len(l.groups)-1]); from < n; from = spans[len(spans)-1].to {
		spans = append(spans, span{from, l.positionsOf(l.placeOf(min(from+size, n) - 1).partition).to})
	}
	return spans
}
