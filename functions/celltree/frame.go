package celltree

import (
	"math"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/geometry"
)

const (
	// side is the number of parts into which each level cuts a cell, each way.
	side     = 4
	maxLevel = 14
	// gridLines is the columns, and the rows, of a kernels.Grid.
	gridLines = 1 << 32
	// mostAspect bounds the ratio of a cell's sides.
	mostAspect = 1 << 40
)

// frame is the root cell, and the scale of the others.
type frame struct {
	// bounds holds every point that a shape in the tree contains. The root cell starts at its lower left.
	bounds box
	// size is that of the root cell.
	size point
	// margin is how far around a cell an edge counts as near. It covers the fuzziness of the exact test, the rounding
	// of a point to its key, and rounding errors at the size of these coordinates.
	margin point
}

// newFrame returns a frame around the shapes' bounds, whose cells are aspect times as wide as they are high.
func newFrame(bounds box, aspect float64) frame {
	reach := func(low, high float64) float64 { return 2*geometry.Epsilon + max(-low, high)*0x1p-46 }
	margin := point{X: reach(bounds.Low.X, bounds.High.X), Y: reach(bounds.Low.Y, bounds.High.Y)}
	bounds = grown(bounds, margin)
	aspect = min(max(aspect, 1.0/mostAspect), mostAspect)
	// A little more keeps the highest points from rounding up to the line past the last.
	width := max(bounds.High.X-bounds.Low.X, (bounds.High.Y-bounds.Low.Y)*aspect) * (1 + 4.0/gridLines)
	size := point{X: width, Y: width / aspect}
	return frame{bounds, size, point{X: margin.X + size.X/gridLines, Y: margin.Y + size.Y/gridLines}}
}

func grown(b box, by point) box {
	return box{High: point{X: b.High.X + by.X, Y: b.High.Y + by.Y}, Low: point{X: b.Low.X - by.X, Y: b.Low.Y - by.Y}}
}

func (f *frame) grid() kernels.Grid {
	return kernels.Grid{Left: f.bounds.Low.X, Bottom: f.bounds.Low.Y, ScaleX: gridLines / f.size.X, ScaleY: gridLines / f.size.Y}
}

// cellSize returns that of the cells of a level. The root is level 0.
func (f *frame) cellSize(level int) point {
	share := 1 / float64(int(1)<<(2*level))
	return point{X: f.size.X * share, Y: f.size.Y * share}
}

// levelWithin returns the first level at which any two places in a cell and its margin are within a distance.
func (f *frame) levelWithin(distance float64) int {
	level := 0
	for ; level <= maxLevel; level++ {
		if size := f.cellSize(level); math.Hypot(size.X+3*f.margin.X, size.Y+3*f.margin.Y) <= distance {
			break
		}
	}
	return level
}

type cell struct{ level, column, row int }

// part returns the cell of a node's slot.
func (c cell) part(slot int) cell {
	return cell{c.level + 1, side*c.column + slot%side, side*c.row + slot/side}
}

// area is where a cell and its parts lie.
type area struct {
	box
	// step is the size of a part, and density its inverse.
	step, density, margin point
}

func (f *frame) areaOf(c cell) area {
	size, step := f.cellSize(c.level), f.cellSize(c.level+1)
	low := point{X: f.bounds.Low.X + float64(c.column)*size.X, Y: f.bounds.Low.Y + float64(c.row)*size.Y}
	return area{box{High: point{X: low.X + size.X, Y: low.Y + size.Y}, Low: low}, step, point{X: 1 / step.X, Y: 1 / step.Y}, f.margin}
}
