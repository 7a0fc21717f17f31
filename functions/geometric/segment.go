package geometric

import (
	"math"

	"github.com/simdsrv/simdsrv/functions/scalar"
)

// Better formulas for what is in this file exist, but would round, and so answer, differently from PostgreSQL.

// line is the points with a*x + b*y + c = 0.
type line struct{ a, b, c float64 }

func lineThrough(p point, slope float64) line {
	switch {
	case scalar.Infinite(slope):
		return line{-1, 0, p.X}
	case slope == 0:
		return line{0, -1, p.Y}
	}
	return line{slope, -1, sub(p.Y, mul(slope, p.X)) + 0} // Adding zero makes a negative zero positive.
}

// meet returns the point that is on both lines, unless they are parallel.
func (l line) meet(m line) (point, bool) {
	if l.b == 0 {
		l, m = m, l
	}
	if l.b == 0 || equal(m.a, mul(l.a, div(m.b, l.b))) {
		return point{}, false
	}
	x := div(sub(mul(l.b, m.c), mul(m.b, l.c)), sub(mul(l.a, m.b), mul(m.a, l.b)))
	return point{X: x + 0, Y: div(-add(mul(l.a, x), l.c), l.b) + 0}, true
}

func (l line) distance(p point) float64 {
	across := math.Inf(1)
	if !equal(l.a, 0) {
		across = div(l.b, l.a)
	}
	if foot, ok := lineThrough(p, across).meet(l); ok {
		return distance(foot, p)
	}
	return math.NaN()
}

type segment struct{ from, to point }

func (s segment) line() line { return lineThrough(s.from, slope(s.from, s.to)) }

func (s segment) has(p point) bool {
	return equal(distance(p, s.from)+distance(p, s.to), distance(s.from, s.to))
}

// meet returns the point of the segment that is on a line.
func (s segment) meet(l line) (point, bool) {
	p, ok := s.line().meet(l)
	switch {
	case !ok || !s.has(p):
		return p, false
	case same(s.from, p):
		return s.from, true
	case same(s.to, p):
		return s.to, true
	}
	return p, true
}

// cross returns the one point that two segments share.
func (s segment) cross(other segment) (point, bool) {
	p, ok := s.meet(other.line())
	return p, ok && other.has(p)
}

func (s segment) closest(p point) point {
	var across float64
	switch {
	case equal(s.from.X, s.to.X):
	case equal(s.from.Y, s.to.Y):
		across = math.Inf(1)
	default:
		across = div(sub(s.from.X, s.to.X), sub(s.to.Y, s.from.Y))
	}
	perpendicular := lineThrough(p, across)
	if foot, ok := s.meet(perpendicular); ok {
		return foot
	}
	if perpendicular.distance(s.from) < perpendicular.distance(s.to) {
		return s.from
	}
	return s.to
}
