package geometry

import "math"

// Epsilon is the difference up to which most of PostgreSQL's geometric operators take two numbers for equal.
const Epsilon = 1e-6

// Contains reports whether p is in the box or on its sides. Unlike the other tests, it is exact.
func (b Box) Contains(p Point) bool {
	return b.Low.X <= p.X && p.X <= b.High.X && b.Low.Y <= p.Y && p.Y <= b.High.Y
}

// Contains is Encloses for the polygon's vertices.
func (g Polygon) Contains(p Point) bool {
	const reach = 2 * Epsilon
	b := g.Bounds
	beyond := p.X-b.High.X > reach || b.Low.X-p.X > reach || p.Y-b.High.Y > reach || b.Low.Y-p.Y > reach
	if beyond && math.Abs(b.High.X+b.High.Y+p.Y) <= math.MaxFloat64 { // A NaN may be on any side.
		return false
	}
	return Encloses(g.Vertices, p)
}

// Encloses reports whether a ring of vertices winds around p or passes through it, with PostgreSQL's answers.
// Those are fuzzy in two ways. A coordinate within Epsilon of p's counts as the same. And p is on an edge if it is
// within the edge's bounds and makes a triangle of area Epsilon/2 or less with it, so short edges are thick.
//
// An edge that is wholly above, below or left of p adds nothing to the answer, and what a path to the right of p adds
// depends only on its ends.
func Encloses(ring []Point, p Point) bool {
	halfTurns, from := 0, ring[len(ring)-1]
	fromSide := side(from.Y - p.Y)
	for _, to := range ring {
		toSide := side(to.Y - p.Y)
		if toSide != fromSide || toSide == level || toSide == unordered {
			turns, on := crossing(from, to, p, fromSide, toSide)
			if on {
				return true
			}
			halfTurns += turns
		}
		from, fromSide = to, toSide
	}
	return halfTurns != 0
}

// The sides of a coordinate on which another may lie.
const (
	before    = -1
	level     = 0
	after     = 1
	unordered = 2
)

func side(difference float64) int {
	switch {
	case difference > Epsilon:
		return after
	case difference < -Epsilon:
		return before
	case math.IsNaN(difference):
		return unordered
	}
	return level
}

// crossing returns how many half turns an edge makes upwards across the ray to the right of p, or that p is on it.
// The edge does not stay on one side of the ray's line.
func crossing(from, to, p Point, fromY, toY int) (halfTurns int, on bool) {
	fromX, toX := side(from.X-p.X), side(to.X-p.X)
	if toY == level {
		return arrival(fromX, fromY, toX)
	}
	if toY == unordered {
		toY = before
	}
	switch {
	case fromY == level && fromX == before, fromY == toY:
		return 0, false
	case fromY == level:
		return toY, false
	case fromX == after && (toX == after || toX == level):
		return 2 * toY, false
	case toX == before && (fromX == before || fromX == level):
		return 0, false
	}
	switch side(twiceArea(from, to, p)) {
	case level:
		return 0, true
	case toY:
		return 0, false
	}
	return 2 * toY, false
}

// arrival is crossing for an edge that ends level with the point.
func arrival(fromX, fromY, toX int) (halfTurns int, on bool) {
	switch {
	case toX == level:
		return 0, true
	case fromY == level && toX == after:
		return 0, fromX != after
	case fromY == level:
		return 0, fromX != before
	case toX != after:
		return 0, false
	case fromY == before:
		return 1, false
	}
	return -1, false
}

// twiceArea is positive if p is to the right of the edge. Where the products overflow, which is an error in
// PostgreSQL, it works on smaller copies.
func twiceArea(from, to, p Point) float64 {
	const shrink = 0x1p-520
	area := func(scale float64) float64 {
		x, y := to.X*scale-p.X*scale, to.Y*scale-p.Y*scale
		dx, dy := x-(from.X*scale-p.X*scale), y-(from.Y*scale-p.Y*scale)
		return float64(dx*y) - float64(dy*x) // The conversions forbid a fused multiply-add, which rounds otherwise.
	}
	if a := area(1); math.Abs(a) <= math.MaxFloat64 {
		return a
	}
	return area(shrink) / shrink / shrink
}
