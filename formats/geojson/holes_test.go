package geojson

import (
	"math/rand/v2"
	"slices"
	"testing"

	plane "github.com/simdsrv/simdsrv/sql/geometry"
)

func encloses(ring []point, p point) bool {
	var vertices []plane.Point
	for _, v := range ring {
		vertices = append(vertices, plane.Point{X: v.x, Y: v.y})
	}
	return plane.Encloses(vertices, plane.Point{X: p.x, Y: p.y})
}

// The holes lie in the cells of a grid, on whole coordinates, so that bridges meet vertices and level edges, and
// the points that are tried lie on bridges.
func TestJoinedRingContainsWhatThePolygonDoes(t *testing.T) {
	shapes := [][]point{
		{{1, 1}, {3, 1}, {3, 3}, {1, 3}}, {{2, 1}, {3, 2}, {2, 3}, {1, 2}}, {{1, 1}, {3, 1}, {2, 2}}, {{1, 2}, {3, 3}, {2, 2}, {3, 1}}, {{1, 3}, {2, 1}, {3, 3}},
	}
	outline := []point{{0, 0}, {12, 0}, {14, 2}, {12, 5}, {12, 7}, {17, 12}, {0, 12}}
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 0))
		rings := [][]point{slices.Clone(outline)}
		for _, cell := range r.Perm(9)[:r.IntN(10)] {
			var hole []point
			for _, p := range shapes[r.IntN(len(shapes))] {
				hole = append(hole, point{p.x + float64(cell%3*4), p.y + float64(cell/3*4)})
			}
			rings = append(rings, hole)
		}
		for _, ring := range rings {
			if r.IntN(2) == 0 {
				slices.Reverse(ring)
			}
		}
		joined, err := joinRings(rings)
		if err != nil {
			t.Fatalf("%v: %v", rings, err)
		}
		for i := range 38 * 28 {
			p := point{float64(i%38)/2 - 1, float64(i/38)/2 - 1}
			want := encloses(outline, p)
			for _, hole := range rings[1:] { // its edges belong to the polygon
				outside := func(dx, dy float64) bool { return !encloses(hole, point{p.x + dx, p.y + dy}) }
				want = want && (outside(0.01, 0.003) || outside(-0.01, -0.003) || outside(-0.003, 0.01) || outside(0.003, -0.01))
			}
			if encloses(joined, p) != want {
				t.Fatalf("%v became %v, which is wrong at %v", rings, joined, p)
			}
		}
	}
}
