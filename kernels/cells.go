package kernels

import "math"

// cellLoops are nil on the portable tier, but for cellKeys.
type cellLoops struct {
	cellKeys  func(dst []int64, xs, ys []float64, left, bottom, scaleX, scaleY float64)
	walkCells [walks]func(out *walkLists, words []int64, threshold int, slots []uint32, rootBits uint64) (done, count, steps, active int)
	inRings   func(verdicts []uint8, points []float64, rings []uint64, vertices []float64, clearance float64)
}

// Grid divides a rectangle into 2^32 columns and rows, of which there are ScaleX and ScaleY to a unit.
type Grid struct{ Left, Bottom, ScaleX, ScaleY float64 }

// CellKeys writes, for each point, the nearest row of the grid above the nearest column, in 32 bits each.
// The key of a point outside the grid is undefined.
func (s *Set) CellKeys(dst []int64, xs, ys []float64, g Grid) {
	dst, ys = first(dst, len(xs)), first(ys, len(xs))
	n := wholeBlocks(len(xs))
	s.cellKeys(dst[:n], xs[:n], ys[:n], g.Left, g.Bottom, g.ScaleX, g.ScaleY)
	cellKeys(dst[n:], xs[n:], ys[n:], g.Left, g.Bottom, g.ScaleX, g.ScaleY)
}

func cellKeys(dst []int64, xs, ys []float64, left, bottom, scaleX, scaleY float64) {
	// Adding 2^52 rounds to an integer, and leaves that in the lowest bits.
	round := func(f float64) uint64 { return math.Float64bits(float64(f) + 0x1p52) }
	for i, x := range xs {
		dst[i] = int64(round((ys[i]-bottom)*scaleY)<<32 | round((x-left)*scaleX)&math.MaxUint32)
	}
}

const (
	// CellBranch marks a slot that holds the position of a node.
	CellBranch = 1 << 31
	// CellFanout is the slots of a node, a cache line: the 4 by 4 parts of its cell, row by row.
	CellFanout = 16
)

// CellTree is a radix tree over the keys of a Grid (Lang et al., 2020, section 6.3). A slot is zero, a branch, or a
// leaf: any other number. Large cells are near the root, so the depth differs from point to point.
type CellTree struct {
	set      *Set
	slots    []uint32
	rootBits uint
}

// NewCellTree takes the slots: a root of 2^rootBits rows and columns, at least 2, then nodes that each come after
// their parent, then one spare slot.
func (s *Set) NewCellTree(slots []uint32, rootBits uint) *CellTree {
	first(slots, 1<<(2*rootBits)+1)
	for i, slot := range slots {
		if node := int(slot &^ CellBranch); slot >= CellBranch && (node <= i || node+CellFanout >= len(slots)) {
			panic("kernels: a branch leads out of a tree of cells")
		}
	}
	return &CellTree{s, slots, rootBits}
}

// Lanes returns how many keys a vector holds.
func (t *CellTree) Lanes() int { return t.set.lanesOf(8) }

// Walk pairs each key, numbered from 0, with its leaf, if it has one. The threshold is as for OpenTable.Probe.
func (t *CellTree) Walk(m *Matches, keys []int64, walk Walk, threshold int) {
	var done, steps int
	if m.reset(len(keys)); t.set.walkCells[walk] != nil {
		done, m.count, steps, m.Active = t.set.walkCells[walk](&m.lists, keys, min(max(threshold, 1), t.Lanes()), t.slots, uint64(t.rootBits))
		m.Lanes = steps * t.Lanes()
	}
	for i := done; i < len(keys); i++ {
		key := uint64(keys[i])
		slot := t.slots[key>>(64-t.rootBits)<<t.rootBits|uint64(uint32(key)>>(32-t.rootBits))]
		for key <<= t.rootBits; slot >= CellBranch; key <<= 2 {
			slot = t.slots[uint64(slot&^CellBranch)+key>>62<<2+key>>30&3]
		}
		if slot != 0 {
			m.add(uint32(i), slot)
		}
	}
}

// The verdicts of InRings.
const (
	RingOutside = iota
	RingInside
	RingUnsure
)

// RingSpare is how many vertices InRings may read past a ring.
const RingSpare = 8

// InRings decides whether each ring winds around its point. Points and vertices are pairs of x and y whose products
// are finite. A ring has its first vertex in the low half and its number of edges in the high half, and ends with a
// copy of the first vertex.
//
// A point is also inside if an edge spans it both ways, and twice the area of their triangle is within the tolerance.
// The verdict is unsure if a vertex has an x or a y within the tolerance of the point's, or if the ring and its
// spare vertices are not all there.
func (s *Set) InRings(verdicts []uint8, points []float64, rings []uint64, vertices []float64, tolerance float64) {
	verdicts, points = first(verdicts, len(rings)), first(points, 2*len(rings))
	if s.inRings != nil {
		s.inRings(verdicts, points, rings, vertices, math.Nextafter(tolerance, math.Inf(1)))
		return
	}
	for i, ring := range rings {
		from, edges := ring&math.MaxUint32, ring>>32
		if verdicts[i] = RingUnsure; 2*(from+edges+1+RingSpare) <= uint64(len(vertices)) {
			verdicts[i] = inRing(points[2*i], points[2*i+1], vertices[2*from:2*(from+edges+1)], tolerance)
		}
	}
}

func inRing(x, y float64, ring []float64, tolerance float64) uint8 {
	winding, touched := 0, false
	ax, ay := ring[0]-x, ring[1]-y
	for ring = ring[2:]; len(ring) >= 2; ring = ring[2:] {
		bx, by := ring[0]-x, ring[1]-y
		if math.Abs(bx) <= tolerance || math.Abs(by) <= tolerance {
			return RingUnsure
		}
		if ay < 0 != (by < 0) {
			right := bx > 0
			if ax > 0 != right {
				area := float64((bx-ax)*by) - float64((by-ay)*bx)
				right, touched = area < 0 != (by < 0), touched || math.Abs(area) <= tolerance
			}
			winding += int(bit(right && by > 0)) - int(bit(right && by < 0))
		}
		ax, ay = bx, by
	}
	return uint8(bit(touched || winding != 0))
}
