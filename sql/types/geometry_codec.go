package types

import (
	"encoding/binary"
	"math"
	"strings"

	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// IsGeometric reports whether k is a point, a box or a polygon.
func (k Kind) IsGeometric() bool { return Point <= k && k <= Polygon }

// Delimiter returns pg_type.typdelim: what stands between the elements in the text of an array.
func (k Kind) Delimiter() string {
	if k == Box {
		return ";"
	}
	return ","
}

// packGeometry returns the value that has the given points.
func packGeometry(k Kind, points []geometry.Point) string {
	switch k {
	case Point:
		return points[0].Pack()
	case Box:
		return geometry.NewBox(points[0], points[1]).Pack()
	}
	return geometry.PackPolygon(points)
}

// writtenPoints returns the points that a value's text and binary forms list.
func writtenPoints(k Kind, s string) []geometry.Point {
	if k == Polygon {
		return geometry.UnpackPolygon(s).Vertices
	}
	return geometry.Points(s)
}

// pointScanner reads lists of points. After the first fault it reads nothing more.
type pointScanner struct {
	kind        Kind
	input, rest string
	err         error
}

func (p *pointScanner) skip(c string) (found bool) {
	if p.rest, found = strings.CutPrefix(p.rest, c); found && c != "," {
		p.rest = skipSpace(p.rest)
	}
	return found
}

func (p *pointScanner) require(ok bool) {
	if !ok && p.err == nil {
		p.err = errSyntax(Of(p.kind).String(), p.input)
	}
}

func (p *pointScanner) coordinate() float64 {
	if p.err != nil {
		return 0
	}
	end := span(p.rest, func(c byte) bool { return c != ',' && c != ')' && c != '(' })
	f, err := ParseFloat(Float8, p.rest[:end])
	if p.rest = p.rest[end:]; err != nil && sqlerr.From(err).Code == sqlerr.NumericValueOutOfRange {
		p.err = err
	}
	p.require(err == nil)
	return f
}

func (p *pointScanner) point() (point geometry.Point) {
	p.rest = skipSpace(p.rest)
	bracketed := p.skip("(")
	point.X = p.coordinate()
	p.require(p.skip(","))
	point.Y = p.coordinate()
	p.require(!bracketed || p.skip(")"))
	return point
}

// list reads n points. A first bracket encloses them all if another follows it, or if it is the only one.
func (p *pointScanner) list(n int) (points []geometry.Point) {
	p.rest = skipSpace(p.rest)
	inner, bracketed := strings.CutPrefix(p.rest, "(")
	inner = skipSpace(inner)
	if bracketed = bracketed && strings.IndexByte(inner, '(') <= 0; bracketed {
		p.rest = inner
	}
	for len(points) < n && p.err == nil {
		points = append(points, p.point())
		p.skip(",")
	}
	p.require(!bracketed || p.skip(")"))
	return points
}

func parseGeometry(k Kind, s string) (string, error) {
	p := pointScanner{kind: k, input: s, rest: s}
	var points []geometry.Point
	switch k {
	case Point:
		points = []geometry.Point{p.point()}
	case Box:
		points = p.list(2)
	default:
		commas := strings.Count(s, ",")
		if err := checkVertices(commas/2 + 1); err != nil {
			return "", err
		}
		p.require(commas%2 == 1)
		points = p.list(commas/2 + 1)
	}
	if p.require(p.rest == ""); p.err != nil {
		return "", p.err
	}
	return packGeometry(k, points), nil
}

func checkVertices(n int) error {
	if geometry.BoxSize+n*geometry.PointSize > MaxValueSize {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "too many points requested")
	}
	return nil
}

func appendGeometry(dst []byte, k Kind, s string, extraDigits int) []byte {
	if k == Polygon {
		dst = append(dst, '(')
	}
	for i, p := range writtenPoints(k, s) {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = AppendFloat(append(dst, '('), Float8, p.X, extraDigits)
		dst = append(AppendFloat(append(dst, ','), Float8, p.Y, extraDigits), ')')
	}
	if k == Polygon {
		dst = append(dst, ')')
	}
	return dst
}

func appendBinaryGeometry(dst []byte, k Kind, s string) []byte {
	points := writtenPoints(k, s)
	if k == Polygon {
		dst = appendWords(dst, len(points))
	}
	for _, p := range points {
		dst = AppendBinary(AppendBinary(dst, Of(Float8), Value{Float: p.X}), Of(Float8), Value{Float: p.Y})
	}
	return dst
}

func parseBinaryGeometry(k Kind, b []byte) (string, error) {
	size := int(Of(k).Size())
	if k == Polygon {
		if len(b) < 4 {
			return "", errBinaryLength(len(b), 4)
		}
		n := int(int32(binary.BigEndian.Uint32(b)))
		if n <= 0 || checkVertices(n) != nil {
			return "", sqlerr.New(sqlerr.InvalidBinaryRepresentation, `invalid number of points in external "polygon" value`)
		}
		b, size = b[4:], n*geometry.PointSize
	}
	if len(b) != size {
		return "", errBinaryLength(len(b), size)
	}
	coordinate := func(i int) float64 { return math.Float64frombits(binary.BigEndian.Uint64(b[8*i:])) }
	points := make([]geometry.Point, size/geometry.PointSize)
	for i := range points {
		points[i] = geometry.Point{X: coordinate(2 * i), Y: coordinate(2*i + 1)}
	}
	return packGeometry(k, points), nil
}
