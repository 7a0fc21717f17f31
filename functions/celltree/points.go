package celltree

import (
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/vector"
)

// Points is a worker's view of the coordinates of a batch of points.
type Points struct {
	xs, ys     []float64
	ownX, ownY []float64
}

// Read takes a vector of points, or one of x and one of y. Those of a NULL are arbitrary.
func (p *Points) Read(columns ...*vector.Vector) {
	if len(columns) == 2 {
		p.xs, p.ys = vector.Values[float64](columns[0]), vector.Values[float64](columns[1])
		return
	}
	p.ownX, p.ownY = vector.Resize(p.ownX, columns[0].N), vector.Resize(p.ownY, columns[0].N)
	p.xs, p.ys = p.ownX, p.ownY
	for i, s := range vector.Values[string](columns[0]) {
		if len(s) == geometry.PointSize {
			at := geometry.UnpackPoint(s)
			p.xs[i], p.ys[i] = at.X, at.Y
		}
	}
}

// At returns the point of a row.
func (p *Points) At(row int) geometry.Point { return point{X: p.xs[row], Y: p.ys[row]} }
