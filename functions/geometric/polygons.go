package geometric

import (
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func polygonRelations() []*functions.Function {
	contains := ofPolygons("@>", outline.covers)
	return append(
		// Unlike those of boxes, these are exact.
		positions(func(g polygon) box { return g.Bounds }, func(a, b float64) bool { return a < b }, func(a, b float64) bool { return a <= b }),
		contains, commuted("<@", contains),
		ofPolygons("&&", outline.overlaps), ofPolygons("~=", outline.sameAs), ofPolygons("<->", outline.distanceTo))
}

// outline is a polygon in a computation with another, which tries all pairs of edges and so looks out for a cancel.
type outline struct {
	polygon
	env *functions.Env
}

func ofPolygons[R any](name string, f func(a, b outline) R) *functions.Function {
	return define(name, func(c *functions.Call, row int) types.Value {
		return valueOf(f(outline{argument[polygon](c, 0, row), c.Env}, outline{argument[polygon](c, 1, row), c.Env}))
	}, kindOf[R](), types.Polygon, types.Polygon)
}

// edge returns the one that ends at vertex i.
func (g outline) edge(i int) segment {
	if i == 0 {
		varlen.Poll(g.env)
		return segment{g.Vertices[len(g.Vertices)-1], g.Vertices[0]}
	}
	return segment{g.Vertices[i-1], g.Vertices[i]}
}

// sameAs reports whether the vertices are the same, from any start and in either direction.
func (g outline) sameAs(other outline) bool {
	n := len(g.Vertices)
	if n != len(other.Vertices) {
		return false
	}
	for start := range n {
		for _, step := range []int{1, n - 1} {
			i := 0
			for i < n && same(g.Vertices[i], other.Vertices[(start+i*step)%n]) {
				i++
			}
			if i == n {
				return true
			}
			if i > 0 {
				varlen.Poll(g.env)
			}
		}
	}
	return false
}

func (g outline) overlaps(other outline) bool {
	if !overlap(g.Bounds, other.Bounds) {
		return false
	}
	for i := range g.Vertices {
		for j := range other.Vertices {
			if _, ok := g.edge(i).cross(other.edge(j)); ok {
				return true
			}
		}
	}
	return other.Contains(g.Vertices[0]) || g.Contains(other.Vertices[0])
}

func (g outline) distanceTo(other outline) float64 {
	if g.overlaps(other) {
		return 0
	}
	least := math.NaN()
	for i := range g.Vertices {
		for j := range other.Vertices {
			a, b := g.edge(i), other.edge(j)
			gap := func(s segment, p point) float64 { return distance(s.closest(p), p) }
			least = slices.MinFunc([]float64{least, gap(a, b.from), gap(a, b.to), gap(b, a.from), gap(b, a.to)}, types.CompareFloats)
		}
	}
	return least
}

func (g outline) covers(other outline) bool {
	if !covers(g.Bounds, other.Bounds) {
		return false
	}
	for i := range other.Vertices {
		if !g.holds(other.edge(i), 0, 0) {
			return false
		}
	}
	return true
}

// maxCuts bounds how often a segment is cut in turn, and so the stack.
const maxCuts = 100_000

// holds reports whether a segment lies in the polygon. It cuts the segment where the edges from first on meet it,
// and tests the middle of each piece.
func (g outline) holds(s segment, first, cuts int) bool {
	if varlen.Poll(g.env); cuts > maxCuts {
		panic(sqlerr.New(sqlerr.StatementTooComplex, "stack depth limit exceeded"))
	}
	whole := true
	for i := first; i < len(g.Vertices); i++ {
		edge := g.edge(i)
		var pieces []segment
		switch hasFrom, hasTo := edge.has(s.from), edge.has(s.to); {
		case hasFrom && hasTo:
			return true
		case hasFrom:
			pieces = s.beyond(edge)
		case hasTo:
			pieces = segment{s.to, s.from}.beyond(edge)
		default:
			if p, ok := s.cross(edge); ok {
				pieces, whole = []segment{{s.from, p}, {s.to, p}}, false
			}
		}
		if slices.ContainsFunc(pieces, func(piece segment) bool { return !g.holds(piece, i+1, cuts+1) }) {
			return false
		}
	}
	return !whole || g.Contains(mean(plus(s.from, s.to), 2))
}

// beyond returns, of a segment that starts on an edge and runs along it, the piece past the edge's end.
func (s segment) beyond(edge segment) []segment {
	ends := []point{edge.from, edge.to}
	switch {
	case same(s.from, edge.from):
		ends = ends[1:]
	case same(s.from, edge.to):
		ends = ends[:1]
	}
	if i := slices.IndexFunc(ends, s.has); i >= 0 {
		return []segment{{s.to, ends[i]}}
	}
	return nil
}
