package plan

import "slices"

// Containment is a condition that tests whether a box or a polygon contains a point.
type Containment struct {
	Shape, Point Expr
}

// AsContainment takes a condition apart, if it is such a test.
func AsContainment(e Expr) (Containment, bool) {
	call, ok := e.(*Call)
	if !ok || call.Func.Containment == nil {
		return Containment{}, false
	}
	return Containment{call.Args[call.Func.Containment.Shape], call.Args[call.Func.Containment.Point]}, true
}

// Coordinates returns the x and the y that the point is made of, or else the point alone.
func (c Containment) Coordinates() []Expr {
	if call, ok := c.Point.(*Call); ok && call.Func.MakesPoint {
		return call.Args
	}
	return []Expr{c.Point}
}

// FindContainment returns the first conjunct of a join's condition that tests a shape of the input that it builds
// against a point of the other, and the remaining conjuncts.
func (n *Join) FindContainment() (found Containment, rest []Expr, ok bool) {
	points, shapes := SetOf(n.Left.Columns()...), SetOf(n.Right.Columns()...)
	if n.BuildLeft {
		points, shapes = shapes, points
	}
	of := func(side ColumnSet, e Expr) bool { return side.Covers(e) && side.UsedBy(e) && !IsVolatile(e) }
	conjuncts := Conjuncts(n.Condition)
	for i, e := range conjuncts {
		if c, ok := AsContainment(e); ok && of(shapes, c.Shape) && of(points, c.Point) {
			return c, slices.Concat(conjuncts[:i], conjuncts[i+1:]), true
		}
	}
	return Containment{}, nil, false
}
