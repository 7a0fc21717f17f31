package geojson

import (
	"cmp"
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// maxSearch bounds the holes of a polygon times its vertices.
const maxSearch = 1 << 32

// ring is an outline or a hole, with the holes that are reached from it.
type ring struct {
	vertices  []point
	low, high float64
	bridges   []bridge
}

// bridge leads from a point on an edge, which starts at the vertex of that index, to a hole's first vertex.
type bridge struct {
	edge int
	from point
	to   *ring
}

// joinRings returns one ring that contains what an outline does without its holes, as PostgreSQL's polygons have
// no others. The holes run against the outline, so that it does not wind around their points. Each is reached by
// a level line, there and back, from the nearest edge to its right. That line is on the boundary, and lies within
// the polygon, so it changes no answer.
func joinRings(lists [][]point) ([]point, *sqlerr.Error) {
	var rings []*ring
	vertices := 0
	for i, list := range lists {
		if n := len(list); n > 1 && list[0] == list[n-1] {
			list = list[:n-1]
		}
		if i == 0 && len(list) == 0 {
			return nil, nil
		}
		if area := twiceArea(list); i == 0 || area != 0 {
			rings, vertices = append(rings, newRing(list)), vertices+len(list)
		}
	}
	if len(rings) == 0 {
		return nil, nil
	}
	outline, holes := rings[0], rings[1:]
	if int64(len(holes))*int64(vertices) > maxSearch {
		return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "has a polygon with too many holes (%d) for its %d vertices", len(holes), vertices)
	}
	clockwise := twiceArea(outline.vertices) < 0
	for _, hole := range holes {
		hole.orient(!clockwise)
	}
	slices.SortStableFunc(holes, func(a, b *ring) int { return cmp.Compare(b.vertices[0].x, a.vertices[0].x) })
	for i, hole := range holes {
		if !hole.attach(rings[:1+i], clockwise) {
			return nil, sqlerr.New(sqlerr.FeatureNotSupported, "has a polygon with a hole that is not inside it, at %s", hole.vertices[0].append(nil))
		}
	}
	return outline.append(nil), nil
}

func newRing(vertices []point) *ring {
	r := &ring{vertices: vertices, low: math.Inf(1), high: math.Inf(-1)}
	for _, p := range vertices {
		r.low, r.high = min(r.low, p.y), max(r.high, p.y)
	}
	return r
}

// twiceArea is negative for a ring that runs clockwise.
func twiceArea(ring []point) (sum float64) {
	for i := 2; i < len(ring); i++ {
		o, a, b := ring[0], ring[i-1], ring[i]
		sum += float64((a.x-o.x)*(b.y-o.y)) - float64((a.y-o.y)*(b.x-o.x))
	}
	return sum
}

// orient gives a hole its direction, and starts it at its rightmost vertex.
func (r *ring) orient(clockwise bool) {
	if twiceArea(r.vertices) < 0 != clockwise {
		slices.Reverse(r.vertices)
	}
	first := slices.Index(r.vertices, slices.MaxFunc(r.vertices, func(a, b point) int { return cmp.Compare(a.x, b.x) }))
	r.vertices = slices.Concat(r.vertices[first:], r.vertices[:first])
}

// attach adds the bridge to a hole, and reports whether that runs inside the polygon, whose direction is given.
func (r *ring) attach(others []*ring, clockwise bool) bool {
	start, nearest, inside := r.vertices[0], bridge{from: point{x: math.Inf(1)}, to: r}, false
	var owner *ring
	for _, other := range others {
		if start.y < other.low || start.y > other.high {
			continue
		}
		for i, a := range other.vertices {
			b := other.vertices[(i+1)%len(other.vertices)]
			if a.y == b.y || start.y < min(a.y, b.y) || start.y > max(a.y, b.y) {
				continue
			}
			x := b.x
			if start.y != b.y {
				x = a.x + (start.y-a.y)/(b.y-a.y)*(b.x-a.x)
			}
			// An edge that runs up has the inside of an anticlockwise polygon on its left. Two meet at a vertex.
			faces := a.y < b.y != clockwise || x == start.x
			if x >= start.x && (x < nearest.from.x || x == nearest.from.x && faces) {
				nearest.edge, nearest.from, owner, inside = i, point{x, start.y}, other, faces
			}
		}
	}
	if inside {
		owner.bridges = append(owner.bridges, nearest)
	}
	return inside
}

// append appends the way around a ring, with a detour around each of its holes.
func (r *ring) append(way []point) []point {
	slices.SortStableFunc(r.bridges, func(a, b bridge) int {
		y := r.vertices[a.edge].y
		return cmp.Or(a.edge-b.edge, cmp.Compare(math.Abs(a.from.y-y), math.Abs(b.from.y-y)))
	})
	bridges := r.bridges
	for i, p := range r.vertices {
		for way = append(way, p); len(bridges) > 0 && bridges[0].edge == i; bridges = bridges[1:] {
			b := bridges[0]
			way = append(b.to.append(append(way, b.from)), b.to.vertices[0], b.from)
		}
	}
	return way
}
