package celltree

import (
	"cmp"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// Options says what a tree is for.
type Options struct {
	// Points is how many are expected. The more there are, the finer the cells.
	Points float64
	// Tolerance, if positive, lets the tree match a point with a shape whose outline is within that distance.
	Tolerance float64
	// Each runs tasks numbered from 0, perhaps in parallel. A task calls check now and then, and returns its error.
	// If Each is nil, they run on the caller's goroutine.
	Each func(n int, do func(task int, check func() error) error) error
}

const (
	// branches is how many parts of a tree are built apart.
	branches = 64
	// approximatePoints is the fewest points that an approximate tree is made for. Cells that are larger than the
	// tolerance need exact tests.
	approximatePoints = 4 << 20
	// mostRootLevels of the tree are made one array, so that a walk skips them.
	mostRootLevels = 5
)

type builder struct {
	Options
	tree     *Tree
	memory   *vector.Account
	outlines []outline
	// From acceptedLevel on, the cells that an edge passes match without a test.
	acceptedLevel int
	// top has the nodes above the other branches. Its slot 0 is the root.
	top *branch
}

// Build makes the tree of some shapes, which it keeps. Like a vector.Account, it panics if memory runs out.
func Build(env *functions.Env, shapes Shapes, opts Options) (*Tree, error) {
	b := &builder{Options: opts, tree: &Tree{env: env, shapes: shapes}, memory: env.Memory}
	if b.Tolerance > 0 {
		b.Points = max(b.Points, approximatePoints)
	}
	b.Points = min(b.Points, MostPoints)
	if b.Each == nil {
		b.Each = b.serially
	}
	b.top = &branch{builder: b, check: env.Err}
	if err := b.survey(); err != nil {
		return nil, err
	}
	b.acceptedLevel = b.tree.frame.levelWithin(b.Tolerance)
	open, err := b.startTop()
	if err != nil {
		return nil, err
	}
	below := make([]*branch, len(open))
	err = b.Each(len(open), func(i int, check func() error) (err error) {
		s, own := open[i], &branch{builder: b, base: b.top.size(), check: check}
		own.pieces = append(reserve(b.memory, own.pieces, s.count), b.top.pieces[s.first:][:s.count]...)
		s.first, below[i] = 0, own
		b.top.slots[s.slot], err = own.complete(s.site)
		vector.Free(b.memory, own.pieces)
		return err
	})
	if err != nil {
		return nil, err
	}
	vector.Free(b.memory, b.top.pieces)
	vector.Free(b.memory, b.outlines)
	return b.tree, b.assemble(open, below)
}

func (b *builder) serially(n int, do func(int, func() error) error) error {
	for task := range n {
		if err := do(task, b.tree.env.Err); err != nil {
			return err
		}
	}
	return nil
}

// opening is a site of the top whose pieces stay on its stack.
type opening struct {
	site
	count int
}

// startTop splits the cell with the most pieces until there are enough to share out, and returns them, largest first.
func (b *builder) startTop() ([]opening, error) {
	t, top := b.tree, b.top
	top.links = extend(b.memory, top.links, link{})
	top.slots = reserve(b.memory, top.slots, kernels.CellFanout)[:kernels.CellFanout]
	for i := range b.outlines {
		if t.shapes.Nulls.Has(i) {
			continue
		}
		if r := b.outlines[i].ring; r == interior {
			t.outside = top.prepend(uint32(i), whole, t.outside)
		} else {
			top.pieces = extend(b.memory, top.pieces, piece{shape: uint32(i), ring: r})
		}
		if !t.shapes.Boxes {
			t.unordered = top.prepend(uint32(i), whole, t.unordered)
		}
	}
	open := []opening{{site{chain: t.outside}, len(top.pieces)}}
	for len(open) > 0 && len(open) < branches {
		s, first := open[0], len(top.pieces)
		top.pieces = reserve(b.memory, top.pieces, s.count)
		top.pieces = append(top.pieces, top.pieces[s.first:][:s.count]...)
		slot, err := top.fill(s.cell, first, s.chain, func(part site) (uint32, error) {
			open = append(open, opening{part, len(top.pieces) - part.first})
			return 0, nil
		})
		if err != nil {
			return nil, err
		}
		top.slots[s.slot], open = slot, open[1:]
		slices.SortStableFunc(open, func(a, b opening) int { return cmp.Compare(b.count, a.count) })
	}
	return open, nil
}

// checkCount refuses a tree whose parts cannot be numbered in 31 bits.
func checkCount(n int) int {
	if n >= kernels.CellBranch {
		panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "too many polygon vertices in one join"))
	}
	return n
}

// move tells where the parts of a branch go in the tree: after the root, and by so much further than they were.
type move struct {
	base, by counts
	root     int
}

func (m move) link(i uint32) uint32 { return i + uint32(m.by.links*bit(int(i) >= m.base.links)) }

func (m move) slot(s uint32) uint32 {
	if s >= kernels.CellBranch {
		return s + uint32(m.root+m.by.slots)
	}
	return m.link(s)
}

// assemble copies the top and the branches below its openings into the tree.
func (b *builder) assemble(open []opening, below []*branch) error {
	t, all := b.tree, append(below, b.top)
	moves, added := make([]move, len(all)), counts{}
	for i, own := range below {
		moves[i] = move{base: own.base, by: added}
		added = counts{added.slots + len(own.slots), added.links + len(own.links), added.vertices + len(own.vertices)}
	}
	slots, levels := len(b.top.slots)+added.slots, 1
	for levels < mostRootLevels && 1<<(4*levels+4) <= 2*slots {
		levels++
	}
	root := 1 << (4 * levels)
	t.slots = vector.Alloc[uint32](b.memory, checkCount(root+slots+1))
	t.links = vector.Alloc[link](b.memory, checkCount(len(b.top.links)+added.links))
	t.vertices = vector.Alloc[point](b.memory, checkCount(len(b.top.vertices)+added.vertices+kernels.RingSpare))
	for i := range moves {
		moves[i].root = root
	}
	for i, s := range open {
		// The top's own move adds the root.
		b.top.slots[s.slot] = move{base: moves[i].base, by: moves[i].by}.slot(b.top.slots[s.slot])
	}
	err := b.Each(len(all), func(i int, _ func() error) error {
		all[i].moveInto(t, moves[i])
		return nil
	})
	if err != nil {
		return err
	}
	t.slots[root+slots] = 0
	t.flatten(cell{}, t.slots[root], levels)
	t.cells = t.env.Kernels.NewCellTree(t.slots, uint(2*levels))
	return nil
}

func (b *branch) moveInto(t *Tree, m move) {
	slots, links := t.slots[m.root+m.base.slots+m.by.slots:], t.links[m.base.links+m.by.links:]
	for i, s := range b.slots {
		slots[i] = m.slot(s)
	}
	for i, l := range b.links {
		if l.next = m.link(l.next); l.ring != interior && l.ring != whole && l.ring.first() >= m.base.vertices {
			l.ring += ring(m.by.vertices)
		}
		links[i] = l
	}
	copy(t.vertices[m.base.vertices+m.by.vertices:], b.vertices)
	b.free()
}

// flatten writes what lies under a cell's slot to the root, which has the cells of the given level.
func (t *Tree) flatten(c cell, slot uint32, level int) {
	if c.level == level {
		t.slots[c.row<<(2*level)|c.column] = slot
		return
	}
	for part := range kernels.CellFanout {
		below := slot
		if slot >= kernels.CellBranch {
			below = t.slots[int(slot&^kernels.CellBranch)+part]
		}
		t.flatten(c.part(part), below, level)
	}
}
