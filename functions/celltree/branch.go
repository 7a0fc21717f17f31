package celltree

import (
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// crowd is the number of small shapes from which a cell is split, however few points are expected.
	crowd = 3
	// shortRing is the most edges of a ring that all cells share as it is.
	shortRing = 16
	// workPerCheck is the edges that are handled between two looks for a cancel.
	workPerCheck = 1 << 14
)

// piece is a shape whose boundary may pass through a cell.
type piece struct {
	shape uint32
	// boundary and inside classify the cell's parts, once it is split.
	boundary, inside parts
	ring             ring
}

// counts has a number for each of a tree's arrays.
type counts struct{ slots, links, vertices int }

// branch is a part of a tree under construction. Every branch but the top numbers what it adds from the top's end.
type branch struct {
	*builder
	base     counts
	slots    []uint32
	links    []link
	vertices []point

	// pieces is a stack, with those of the cell in hand on top.
	pieces []piece
	// recent has links by their hash, so that neighboring cells can share a chain.
	recent [256]uint32
	check  func() error
	work   int
}

// extend is append for a slice whose memory is counted.
func extend[T any](memory *vector.Account, s []T, element T) []T {
	if len(s) == cap(s) {
		s = reserve(memory, s, 1)
	}
	return append(s, element)
}

func reserve[T any](memory *vector.Account, s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return vector.Grow(memory, s, len(s)+max(more, 64))[:len(s)]
}

func (b *branch) size() counts { return counts{len(b.slots), len(b.links), len(b.vertices)} }

func (b *branch) free() {
	vector.Free(b.memory, b.slots)
	vector.Free(b.memory, b.links)
	vector.Free(b.memory, b.vertices)
}

// ring returns a ring's vertices, which hold until more are added.
func (b *branch) ring(r ring) []point {
	if r.first() < b.base.vertices {
		return b.top.ring(r)
	}
	return b.vertices[r.first()-b.base.vertices:][:r.edges()+1]
}

// prepend returns the chain that has a shape before the given one.
func (b *branch) prepend(shape uint32, r ring, chain uint32) uint32 {
	if r != interior && b.tree.shapes.Boxes {
		r = whole
	}
	l := link{shape, chain, r}
	seen := &b.recent[(shape*0x9e3779b1+chain*0x85ebca6b+uint32(r>>32)*0xc2b2ae35)>>24]
	if *seen == 0 || b.links[int(*seen)-b.base.links] != l {
		*seen = uint32(b.base.links + len(b.links))
		b.links = extend(b.memory, b.links, l)
	}
	return *seen
}

// fill returns the slot for a cell that has the pieces from first on, and whose chain ends with the given one.
// It calls descend for each part of the cell that has pieces, which it has put on the stack, to get that one's slot.
func (b *branch) fill(c cell, first int, chain uint32, descend func(part site) (uint32, error)) (uint32, error) {
	a, end := b.tree.frame.areaOf(c), len(b.pieces)
	split := b.splits(c.level, b.pieces[first:])
	for i := first; i < end; i++ {
		p := &b.pieces[i]
		if b.work += p.ring.edges(); b.work > workPerCheck {
			if err := b.check(); err != nil {
				return 0, err
			}
			b.work = 0
		}
		o := &b.outlines[p.shape]
		if p.ring.edges() > shortRing && c.level >= int(o.fits) {
			p.ring = b.shorten(&a, p.ring)
		}
		if split && (c.level < int(o.depth) || c.level <= int(o.fits)) {
			b.cover(&a, c.level, p)
		} else {
			chain = b.prepend(p.shape, p.ring, chain)
		}
	}
	if !split {
		return chain, nil
	}
	node := len(b.slots)
	b.slots = reserve(b.memory, b.slots, kernels.CellFanout)[:node+kernels.CellFanout]
	for slot := range kernels.CellFanout {
		part := site{c.part(slot), len(b.pieces), chain, node + slot}
		for i := first; i < end; i++ {
			switch p := b.pieces[i]; {
			case p.boundary.has(slot):
				b.pieces = extend(b.memory, b.pieces, piece{shape: p.shape, ring: p.ring})
			case p.inside.has(slot):
				part.chain = b.prepend(p.shape, interior, part.chain)
			}
		}
		value := part.chain
		if len(b.pieces) > part.first {
			var err error
			if value, err = descend(part); err != nil {
				return 0, err
			}
		}
		b.slots[part.slot] = value
	}
	return kernels.CellBranch | uint32(b.base.slots+node), nil
}

// site is a cell that is yet to be filled: where its pieces start, how its chain ends, and its place among the slots.
type site struct {
	cell
	first int
	chain uint32
	slot  int
}

// complete fills a cell and all within it, and takes its pieces off the stack.
func (b *branch) complete(s site) (uint32, error) {
	slot, err := b.fill(s.cell, s.first, s.chain, b.complete)
	b.pieces = b.pieces[:s.first]
	return slot, err
}

func (b *branch) splits(level int, pieces []piece) bool {
	small := 0
	for _, p := range pieces {
		o := &b.outlines[p.shape]
		if small += bit(level <= int(o.fits)); level < int(o.depth) || small == crowd {
			return level < maxLevel
		}
	}
	return false
}

// shorten returns a ring with the same answers in the area, and fewer edges if that is worth its memory.
func (b *branch) shorten(a *area, r ring) ring {
	first := len(b.vertices)
	b.vertices = reserve(b.memory, b.vertices, r.edges()+1)
	b.vertices = a.shortcut(b.vertices, b.ring(r))
	if edges := len(b.vertices) - first - 1; 4*edges <= 3*r.edges() {
		return newRing(b.base.vertices+first, edges)
	}
	b.vertices = b.vertices[:first]
	return r
}

// cover classifies the parts of a cell. Where the shape is too small for its edges to matter, or too few points are
// expected, all the parts within its bounds pass for boundary.
func (b *branch) cover(a *area, level int, p *piece) {
	o := &b.outlines[p.shape]
	bounded := a.between(o.bounds.Low, o.bounds.High)
	if p.boundary = bounded; level < int(o.fits) && level+1 < b.acceptedLevel || level >= int(o.depth) {
		return
	}
	ring := b.ring(p.ring)
	p.boundary = a.near(ring, geometry.Epsilon)
	p.inside = a.enclosed(ring, p.boundary, bounded)
	if level+1 >= b.acceptedLevel {
		accepted := a.near(ring, 0)
		p.boundary, p.inside = p.boundary&^accepted, p.inside|accepted
	}
}
