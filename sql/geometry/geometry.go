// Package geometry holds PostgreSQL's points, boxes and polygons: the strings that stand for them in memory and
// on disk, and which points a shape contains. It knows nothing of their text or of SQL types.
package geometry

import (
	"cmp"
	"unsafe"
)

// Point is a place in the plane.
type Point struct{ X, Y float64 }

// Box is a rectangle with sides along the axes. As everywhere in SQL, NaN counts as the highest coordinate.
type Box struct{ High, Low Point }

// Polygon is one or more vertices, with an edge from each to the next and from the last to the first.
type Polygon struct {
	Bounds   Box
	Vertices []Point
}

// A value's string is its coordinates as little-endian floats, in the order of the fields above.
// So it can be read where it lies.
const (
	PointSize = 16
	BoxSize   = 2 * PointSize
)

// Pack returns the string of points, without copying them. They must not change afterwards.
func Pack(points ...Point) string {
	return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(points))), PointSize*len(points))
}

// Points is the inverse of Pack. The caller only reads the result.
func Points(s string) []Point {
	if len(s) < PointSize {
		return nil
	}
	return unsafe.Slice((*Point)(unsafe.Pointer(unsafe.StringData(s))), len(s)/PointSize)
}

// Pack returns the point's string.
func (p Point) Pack() string { return Pack(p) }

// Pack returns the box's string.
func (b Box) Pack() string { return Pack(b.High, b.Low) }

// PackPolygon returns the string of the polygon with these vertices, of which there is at least one.
func PackPolygon(vertices []Point) string {
	bounds := Box{vertices[0], vertices[0]}
	for _, v := range vertices[1:] {
		bounds = bounds.Union(Box{v, v})
	}
	return Pack(append(append(make([]Point, 0, 2+len(vertices)), bounds.High, bounds.Low), vertices...)...)
}

// UnpackPoint reads a point's string.
func UnpackPoint(s string) Point { return Points(s)[0] }

// UnpackBox reads a box's string, or the bounds in a polygon's.
func UnpackBox(s string) Box {
	corners := Points(s)
	return Box{corners[0], corners[1]}
}

// UnpackPolygon reads a polygon's string.
func UnpackPolygon(s string) Polygon { return Polygon{UnpackBox(s), Points(s)[2:]} }

// NewBox returns the box with two opposite corners.
func NewBox(a, b Point) Box { return Box{a, b}.Union(Box{b, a}) }

// Union returns the least box around both.
func (b Box) Union(other Box) Box {
	return Box{
		High: Point{higher(b.High.X, other.High.X), higher(b.High.Y, other.High.Y)},
		Low:  Point{lower(b.Low.X, other.Low.X), lower(b.Low.Y, other.Low.Y)},
	}
}

// Intersection returns what two boxes that overlap have in common.
func (b Box) Intersection(other Box) Box {
	return Box{
		High: Point{lower(b.High.X, other.High.X), lower(b.High.Y, other.High.Y)},
		Low:  Point{higher(b.Low.X, other.Low.X), higher(b.Low.Y, other.Low.Y)},
	}
}

// Corners returns the box as a polygon's vertices: clockwise from the lower left.
func (b Box) Corners() [4]Point {
	return [4]Point{b.Low, {b.Low.X, b.High.Y}, b.High, {b.High.X, b.Low.Y}}
}

// exceeds is a > b with NaN as the highest number. Go's order has it as the lowest.
func exceeds(a, b float64) bool { return cmp.Less(-a, -b) }

func higher(a, b float64) float64 {
	if exceeds(b, a) {
		return b
	}
	return a
}

func lower(a, b float64) float64 {
	if exceeds(a, b) {
		return b
	}
	return a
}
