package celltree

import (
	"math"
	"unsafe"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/vector"
)

// stepsPerCall bounds the links that one call of Next follows.
const stepsPerCall = 16 * vector.BatchRows

// Search is one worker's state for matching batches of points with a tree's shapes.
type Search struct {
	// Walk and Threshold say how lanes are refilled, as for kernels.CellTree.Walk. Matches tells how full they were.
	Walk      kernels.Walk
	Threshold int
	Matches   kernels.Matches

	tree           *Tree
	points         *Points
	framed, others vector.Bitmap
	keys           []int64
	positions      []uint32

	// active pairs the rows whose chain goes on with their next link, and found and tested pair rows with shapes.
	active, found, tested pairs
	followed              [room]link
	testedPoints          [room]point
	testedRings           [room]uint64
	verdicts              [room]uint8
}

// room is a power of two above the rows of a batch. A loop writes each element before it knows whether to keep it,
// and needs no check of its index.
const room = 2 * vector.BatchRows

type pairs struct {
	n            int
	rows, values [room]uint32
}

// put writes a pair at position n.
func (p *pairs) put(n int, row, value uint32) { p.rows[n&(room-1)], p.values[n&(room-1)] = row, value }

// NewSearch returns a search that has no points yet.
func (t *Tree) NewSearch() *Search { return &Search{tree: t, Walk: kernels.WalkMaterialize} }

// Start finds the cells of a batch of points, but for those that are NULL.
func (s *Search) Start(points *Points, nulls vector.Bitmap) {
	t, k, n := s.tree, s.tree.env.Kernels, len(points.xs)
	s.points, s.framed, s.keys = points, vector.Ones(s.framed, n), vector.Resize(s.keys, n)
	s.framed.AndNot(nulls)
	s.others = append(s.others[:0], s.framed...)
	s.keepWithin(s.framed, t.frame.bounds)
	s.others.AndNot(s.framed)

	k.CellKeys(s.keys, points.xs, points.ys, t.frame.grid())
	framed := k.Count(s.framed)
	if framed < n {
		s.positions = vector.Resize(s.positions, n)
		k.Positions(s.positions, s.framed, 0)
		k.CompressInts(s.keys, s.keys, s.framed)
	}
	t.cells.Walk(&s.Matches, s.keys[:framed], s.Walk, s.Threshold)
	s.active.n = copy(s.active.values[:], s.Matches.Found())
	if framed < n {
		k.GatherRows(s.active.rows[:s.active.n], s.positions, s.Matches.Rows())
		s.startOthers()
	} else {
		copy(s.active.rows[:], s.Matches.Rows())
	}
}

func (s *Search) keepWithin(rows vector.Bitmap, b box) {
	k := s.tree.env.Kernels
	k.CompareFloatConst(rows, kernels.Ge, s.points.xs, b.Low.X)
	k.CompareFloatConst(rows, kernels.Le, s.points.xs, b.High.X)
	k.CompareFloatConst(rows, kernels.Ge, s.points.ys, b.Low.Y)
	k.CompareFloatConst(rows, kernels.Le, s.points.ys, b.High.Y)
}

// startOthers gives the points outside the frame their chains.
func (s *Search) startOthers() {
	inf, numbers := math.Inf(1), append(s.framed[:0], s.others...)
	s.keepWithin(numbers, box{High: point{X: inf, Y: inf}, Low: point{X: -inf, Y: -inf}})
	s.others.AndNot(numbers)
	s.activate(numbers, s.tree.outside)
	s.activate(s.others, s.tree.unordered)
}

func (s *Search) activate(rows vector.Bitmap, chain uint32) {
	if chain == 0 {
		return
	}
	for row := range rows.All() {
		s.active.put(s.active.n, uint32(row), chain)
		s.active.n++
	}
}

// More reports whether the batch may have further matches.
func (s *Search) More() bool { return s.active.n > 0 }

// Next returns at most a batch of matches, perhaps none, which hold until the next call. It gives up on the rows
// that are set in settled, which may be nil.
func (s *Search) Next(settled vector.Bitmap) (rows, shapes []uint32) {
	if settled.Any() {
		n := 0
		for i, row := range s.active.rows[:s.active.n] {
			s.active.put(n, row, s.active.values[i])
			n += bit(!settled.Has(int(row)))
		}
		s.active.n = n
	}
	s.found.n = 0
	for steps := 0; s.More() && steps < stepsPerCall && s.found.n+s.active.n <= vector.BatchRows; {
		steps += s.active.n
		s.advance()
		s.test()
	}
	return s.found.rows[:s.found.n], s.found.values[:s.found.n]
}

// advance follows one link of each active row. The links are fetched in a loop of their own, in which no address
// depends on a load, so that their cache misses overlap.
func (s *Search) advance() {
	links, xs, ys := s.tree.links, s.points.xs, s.points.ys
	for i, at := range s.active.values[:s.active.n] {
		s.followed[i] = links[at]
	}
	active, found, tested := 0, s.found.n, 0
	for i, row := range s.active.rows[:s.active.n] {
		l := s.followed[i]
		s.active.put(active, row, l.next)
		s.found.put(found, row, l.shape)
		s.tested.put(tested, row, l.shape)
		s.testedRings[tested&(room-1)] = uint64(l.ring)
		active, found, tested = active+bit(l.next != 0), found+bit(l.ring == interior), tested+bit(l.ring != interior)
	}
	for i, row := range s.tested.rows[:tested] {
		s.testedPoints[i] = point{X: xs[row], Y: ys[row]}
	}
	s.active.n, s.found.n, s.tested.n = active, found, tested
}

// test adds to the matches the candidates from boundary cells that pass the exact test.
func (s *Search) test() {
	t, n, found := s.tree, s.tested.n, s.found.n
	t.env.Kernels.InRings(s.verdicts[:n], coordinates(s.testedPoints[:n]), s.testedRings[:n], coordinates(t.vertices), geometry.Epsilon)
	for i, verdict := range s.verdicts[:n] {
		shape := s.tested.values[i]
		if verdict == kernels.RingUnsure {
			verdict = uint8(bit(t.decide(shape, ring(s.testedRings[i]), s.testedPoints[i])))
		}
		s.found.put(found, s.tested.rows[i], shape)
		found += int(verdict)
	}
	s.found.n = found
}

func (t *Tree) decide(shape uint32, r ring, p point) bool {
	if r == whole {
		return t.shapes.contains(shape, p)
	}
	return geometry.Encloses(t.vertices[r.first():][:r.edges()], p)
}

func coordinates(points []point) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(points))), 2*len(points))
}
