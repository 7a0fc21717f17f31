package main

import (
	"bufio"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"strconv"

	"github.com/simdsrv/simdsrv/sql/geometry"
)

// inDegrees takes a place in the unit square to an area like New York's, with the six decimals of a satellite fix.
func inDegrees(x, y float64) geometry.Point {
	round := func(f float64) float64 { return math.Round(f*1e6) / 1e6 }
	return geometry.Point{X: round(-74.25 + 0.55*x), Y: round(40.5 + 0.42*y)}
}

// clusteredPoints puts nine in ten points around 40 centers of unequal weight and size, and the others anywhere.
func clusteredPoints(n int) []geometry.Point {
	random := rand.New(rand.NewPCG(1, 2))
	var centers [40]struct{ x, y, spread float64 }
	for i := range centers {
		c := &centers[i]
		c.x, c.y, c.spread = 0.1+0.8*random.Float64(), 0.1+0.8*random.Float64(), 0.005+0.045*random.Float64()
	}
	points := make([]geometry.Point, n)
	for i := range points {
		x, y := random.Float64(), random.Float64()
		if random.IntN(10) > 0 {
			c := centers[int(x*x*float64(len(centers)))]
			x, y = c.x+c.spread*random.NormFloat64(), c.y+c.spread*random.NormFloat64()
		}
		points[i] = inDegrees(x, y)
	}
	return points
}

// tiling is a grid of polygons with ragged sides, which neighbors share.
type tiling struct {
	table                string
	columns, rows, edges int // edges is those of one side
}

// tilings have about as many polygons and vertices as the paper's boroughs, neighborhoods and census blocks.
func tilings() []tiling {
	return []tiling{{"intricate", 5, 1, 166}, {"medium", 20, 15, 8}, {"small", 200, 200, 3}}
}

func (t tiling) count() int { return t.columns * t.rows }

func (t tiling) polygon(i int) []geometry.Point {
	var ring []geometry.Point
	x, y := i%t.columns*t.edges, i/t.columns*t.edges
	for _, step := range [][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
		for range t.edges {
			ring = append(ring, t.vertex(x, y))
			x, y = x+step[0], y+step[1]
		}
	}
	return ring
}

// vertex displaces a crossing of the grid by waves of every length from a side's to an edge's.
func (t tiling) vertex(column, row int) geometry.Point {
	x, y := float64(column), float64(row)
	var dx, dy float64
	for length := float64(t.edges); length >= 1; length /= 2 {
		dx += 0.15 * length * math.Sin((4.1*y+1.3*x)/length+length)
		dy += 0.15 * length * math.Sin((3.7*x-1.1*y)/length+2*length)
	}
	return inDegrees((x+dx)/float64(t.columns*t.edges), (y+dy)/float64(t.rows*t.edges))
}

func appendPoint(dst []byte, p geometry.Point) []byte {
	return strconv.AppendFloat(append(strconv.AppendFloat(dst, p.X, 'g', -1, 64), ','), p.Y, 'g', -1, 64)
}

// appendRow appends a polygon's number and its vertices, as CSV.
func (t tiling) appendRow(dst []byte, i int) []byte {
	dst = append(strconv.AppendInt(dst, int64(i), 10), `,"`...)
	for _, v := range t.polygon(i) {
		dst = append(appendPoint(dst, v), ',')
	}
	return append(dst[:len(dst)-1], '"')
}

func writeLines(path string, n int, appendLine func(dst []byte, i int) []byte) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	for i := 0; i < n && err == nil; i++ {
		_, err = w.Write(append(appendLine(w.AvailableBuffer(), i), '\n'))
	}
	return errors.Join(err, w.Flush(), file.Close())
}
