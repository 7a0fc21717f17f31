package celltree

import (
	"math"

	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// splitPoints is how many points a boundary cell must expect for a split to cost less than the tests that it saves.
	splitPoints = 24
	// pointsPerEdge is the fewest points that are expected for each edge, so that a low guess cannot leave rings long.
	pointsPerEdge = 4
	// MostPoints is the number of points past which a tree grows no finer, as it would no longer fit the caches.
	MostPoints = 32 << 20
	// surveyShapes is the shapes of one task.
	surveyShapes = 1024
)

// outline is what is known of a shape before it is covered.
type outline struct {
	bounds box
	// ring is interior for a shape that is not in the tree.
	ring ring
	// Its cells are worth splitting above the level depth. It is no larger than the cells down to the level fits.
	depth, fits int8
}

// magnitude returns the binary exponent of a shape's largest coordinate, which is highest for infinity and NaN.
func magnitude(b box) int {
	exponent := func(f float64) int { return int(math.Float64bits(f) << 1 >> 53) }
	return max(exponent(b.High.X), exponent(b.High.Y), exponent(b.Low.X), exponent(b.Low.Y))
}

// mostMagnitude returns the magnitude above which shapes stay out of the tree and are tested against every point:
// because products of their coordinates could overflow, or because they are few and would make the cells too coarse.
func (b *builder) mostMagnitude() int {
	const finite, strays, strayBits = 1023 + 320, 16, 12
	var counts [2048]int
	for i := range b.outlines {
		counts[magnitude(b.outlines[i].bounds)]++
	}
	larger := 0
	for m := finite; m > 0; m-- {
		if larger += counts[m]; larger > strays {
			return min(m+strayBits, finite)
		}
	}
	return finite
}

// survey chooses the frame, and gives each shape its outline and its ring.
func (b *builder) survey() error {
	shapes := &b.tree.shapes
	b.outlines = vector.AllocZeroed[outline](b.memory, len(shapes.Values))
	for i, s := range shapes.Values {
		if !shapes.Nulls.Has(i) {
			b.outlines[i].bounds = geometry.UnpackBox(s)
		}
	}
	var bounds box
	var count, vertices int
	var logAspects, areas float64
	most := b.mostMagnitude()
	for i := range b.outlines {
		o := &b.outlines[i]
		if shapes.Nulls.Has(i) || magnitude(o.bounds) > most {
			continue
		}
		if count++; count == 1 {
			bounds = o.bounds
		}
		size := sizeOf(o.bounds)
		bounds, logAspects, areas = bounds.Union(o.bounds), logAspects+math.Log(size.X/size.Y), areas+size.X*size.Y
		o.ring = newRing(vertices, len(shapes.vertices(i, new([4]point))))
		vertices += o.ring.edges() + 1
	}
	b.tree.frame = newFrame(bounds, math.Exp(logAspects/float64(max(count, 1))))
	b.top.vertices = vector.Alloc[point](b.memory, checkCount(vertices))

	return b.Each((len(b.outlines)+surveyShapes-1)/surveyShapes, func(task int, _ func() error) error {
		for i := task * surveyShapes; i < min((task+1)*surveyShapes, len(b.outlines)); i++ {
			if o := &b.outlines[i]; o.ring != interior {
				closed, size := b.top.ring(o.ring), sizeOf(o.bounds)
				copy(closed, shapes.vertices(i, new([4]point)))
				closed[len(closed)-1] = closed[0]
				// Points may be spread evenly, or be dense where shapes are small.
				o.chooseLevels(&b.tree.frame, closed, b.Points*max(1/float64(count), size.X*size.Y/areas))
			}
		}
		return nil
	})
}

func (s *Shapes) vertices(i int, corners *[4]point) []point {
	if s.Boxes {
		*corners = geometry.UnpackBox(s.Values[i]).Corners()
		return corners[:]
	}
	return geometry.UnpackPolygon(s.Values[i]).Vertices
}

// sizeOf returns the size of what a shape with these bounds may contain, which is never zero.
func sizeOf(b box) point {
	return point{X: b.High.X - b.Low.X + 2*geometry.Epsilon, Y: b.High.Y - b.Low.Y + 2*geometry.Epsilon}
}

// chooseLevels sets depth and fits, given the number of points that are expected within the bounds.
func (o *outline) chooseLevels(f *frame, ring []point, points float64) {
	// covered returns how many cells of a size a box overlaps, on average, from sums over one or more boxes.
	type extent struct{ count, width, height, area float64 }
	covered := func(e extent, size point) float64 {
		return e.count + e.width/size.X + e.height/size.Y + e.area/size.X/size.Y
	}
	var edges extent
	for i, to := range ring[1:] {
		width, height := math.Abs(to.X-ring[i].X), math.Abs(to.Y-ring[i].Y)
		edges = extent{edges.count + 1, edges.width + width, edges.height + height, edges.area + width*height}
	}
	size := sizeOf(grown(o.bounds, f.margin))
	bounds := extent{1, size.X, size.Y, size.X * size.Y}
	points = max(points, pointsPerEdge*edges.count)

	// An edge stays in the rings of all cells that its bounds overlap, so long ones limit the depth.
	for o.depth < maxLevel && splitPoints*covered(bounds, f.cellSize(int(o.depth))) < points &&
		covered(edges, f.cellSize(int(o.depth)+1)) < points {
		o.depth++
	}
	for o.fits < maxLevel {
		if next := f.cellSize(int(o.fits) + 1); size.X > next.X || size.Y > next.Y {
			break
		}
		o.fits++
	}
}
