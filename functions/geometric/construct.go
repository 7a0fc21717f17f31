package geometric

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Conversions returns the functions that are also casts.
func Conversions() []*functions.Function {
	return []*functions.Function{
		unary("point", center),
		unary("point", meanVertex),
		scalar.Infallible(unary("box", func(p point) box { return box{High: p, Low: p} })),
		scalar.Infallible(unary("box", func(g polygon) box { return g.Bounds })),
		scalar.Infallible(unary("polygon", func(b box) polygon {
			corners := b.Corners()
			return polygon{Vertices: corners[:]}
		})),
	}
}

func constructors() []*functions.Function {
	fromCoordinates := scalar.Infallible(scalar.Define("point", makePoints, types.Point, types.Float8, types.Float8))
	fromCoordinates.MakesPoint = true
	return []*functions.Function{
		fromCoordinates,
		scalar.Infallible(binary("box", geometry.NewBox)),
		scalar.Infallible(binary("bound_box", box.Union)),
		scalar.Infallible(define("#", intersection, types.Box, types.Box, types.Box)),
		subscript(types.Point), subscript(types.Box),
	}
}

// makePoints allocates once a batch.
func makePoints(c *functions.Call) error {
	xs, ys := vector.Values[float64](c.Args[0]), vector.Values[float64](c.Args[1])
	points, out := make([]point, c.N), c.Out.ResetStrings(c.N)
	for i := range points {
		points[i] = point{X: xs[i], Y: ys[i]}
		out[i] = geometry.Pack(points[i : i+1]...)
	}
	return nil
}

func intersection(c *functions.Call, row int) types.Value {
	a, b := argument[box](c, 0, row), argument[box](c, 1, row)
	if !overlap(a, b) {
		return types.Null()
	}
	return valueOf(a.Intersection(b))
}

// PartOf returns the type of the two parts, numbered 0 and 1, that subscripts take from a point or a box.
func PartOf(t types.Type) (types.Type, bool) {
	if t.Is(types.Box) {
		return types.Of(types.Point), true
	}
	return types.Of(types.Float8), t.Is(types.Point)
}

func subscript(k types.Kind) *functions.Function {
	part, _ := PartOf(types.Of(k))
	return scalar.Infallible(define("$element", func(c *functions.Call, row int) types.Value {
		s, i := varlen.Arg(c, 0, row).Str, varlen.Arg(c, 1, row).Int
		switch {
		case i != 0 && i != 1:
			return types.Null()
		case k == types.Box:
			return types.Value{Str: s[i*geometry.PointSize:][:geometry.PointSize]}
		}
		p := geometry.UnpackPoint(s)
		return types.Value{Float: [...]float64{p.X, p.Y}[i]}
	}, part.Kind, k, types.Int4))
}

// transformations take points for complex numbers, and move a box by its corners.
func transformations() []*functions.Function {
	var all []*functions.Function
	for name, f := range map[string]func(a, b point) point{"+": plus, "-": minus, "*": times, "/": over} {
		all = append(all, binary(name, f), binary(name, func(b box, p point) box {
			if name == "+" || name == "-" {
				return box{High: f(b.High, p), Low: f(b.Low, p)}
			}
			return geometry.NewBox(f(b.High, p), f(b.Low, p))
		}))
	}
	return all
}

func plus(a, b point) point  { return point{X: add(a.X, b.X), Y: add(a.Y, b.Y)} }
func minus(a, b point) point { return point{X: sub(a.X, b.X), Y: sub(a.Y, b.Y)} }

func times(a, b point) point {
	return point{X: sub(mul(a.X, b.X), mul(a.Y, b.Y)), Y: add(mul(a.X, b.Y), mul(a.Y, b.X))}
}

func over(a, b point) point {
	norm := add(mul(b.X, b.X), mul(b.Y, b.Y))
	return point{X: div(add(mul(a.X, b.X), mul(a.Y, b.Y)), norm), Y: div(sub(mul(a.Y, b.X), mul(a.X, b.Y)), norm)}
}
