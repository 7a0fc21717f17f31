package geometric

import (
	"iter"
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func measures() []*functions.Function {
	count := func(g polygon) int { return len(g.Vertices) }
	return []*functions.Function{
		unary("area", area), unary("width", width), unary("height", height),
		unary("center", center), unary("@@", center), unary("@@", meanVertex),
		scalar.Infallible(unary("npoints", count)), scalar.Infallible(unary("#", count)),
		binary("slope", slope),
	}
}

func width(b box) float64  { return sub(b.High.X, b.Low.X) }
func height(b box) float64 { return sub(b.High.Y, b.Low.Y) }
func area(b box) float64   { return mul(width(b), height(b)) }

func center(b box) point { return mean(plus(b.High, b.Low), 2) }

func meanVertex(g polygon) point {
	var sum point
	for _, v := range g.Vertices {
		sum = plus(sum, v)
	}
	return mean(sum, len(g.Vertices))
}

func mean(sum point, n int) point { return point{X: div(sum.X, float64(n)), Y: div(sum.Y, float64(n))} }

func slope(a, b point) float64 {
	switch {
	case equal(a.X, b.X):
		return math.Inf(1)
	case equal(a.Y, b.Y):
		return 0
	}
	return div(sub(a.Y, b.Y), sub(a.X, b.X))
}

func distances() []*functions.Function {
	toBox, toPolygon := binary("<->", distanceToBox), binary("<->", distanceToPolygon)
	return []*functions.Function{
		scalar.Define("<->", pointDistances, types.Float8, types.Point, types.Point),
		toBox, commuted("<->", toBox), toPolygon, commuted("<->", toPolygon),
		binary("<->", func(a, b box) float64 { return distance(center(a), center(b)) }),
		binary("##", func(p point, b box) point {
			closest, _ := closestInBox(p, b)
			return closest
		}),
	}
}

func pointDistances(c *functions.Call) (err error) {
	defer sqlerr.Recover(&err)
	a, b, out := vector.Values[string](c.Args[0]), vector.Values[string](c.Args[1]), c.Out.ResetFloats(c.N)
	for i := range out {
		if out[i] = 0; !c.Nulls.Has(i) {
			out[i] = distance(geometry.UnpackPoint(a[i]), geometry.UnpackPoint(b[i]))
		}
	}
	return nil
}

func distance(a, b point) float64 { return hypotenuse(sub(a.X, b.X), sub(a.Y, b.Y)) }

func distanceToBox(p point, b box) float64 {
	_, d := closestInBox(p, b)
	return d
}

func closestInBox(p point, b box) (point, float64) {
	if b.Contains(p) {
		return p, 0
	}
	c := b.Corners()
	return closestOn(p, slices.Values([]segment{{c[0], c[1]}, {c[2], c[1]}, {c[0], c[3]}, {c[2], c[3]}}))
}

func distanceToPolygon(p point, g polygon) float64 {
	if g.Contains(p) {
		return 0
	}
	_, d := closestOn(p, func(yield func(segment) bool) {
		last := len(g.Vertices) - 1
		more := yield(segment{g.Vertices[0], g.Vertices[last]})
		for i := 0; more && i < last; i++ {
			more = yield(segment{g.Vertices[i], g.Vertices[i+1]})
		}
	})
	return d
}

// closestOn returns the point of some segments that is nearest to p, and how far it is.
func closestOn(p point, segments iter.Seq[segment]) (closest point, least float64) {
	first := true
	for s := range segments {
		q := s.closest(p)
		if d := distance(q, p); first || types.CompareFloats(d, least) < 0 {
			closest, least, first = q, d, false
		}
	}
	return closest, least
}
