// Package celltree finds the boxes or polygons that contain points, as the geospatial join of Lang et al. does
// ("Make the most out of your SIMD investments", section 6.3). It covers each shape with grid cells that lie in its
// interior or on its boundary, and keeps them in a radix tree. Only a point in a boundary cell is tested, and only
// against the edges near that cell. It knows nothing of joins or plans.
package celltree

import (
	"fmt"
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/vector"
)

type (
	point = geometry.Point
	box   = geometry.Box
)

// Shapes is a column of polygons, or of boxes.
type Shapes struct {
	Values []string
	Nulls  vector.Bitmap
	Boxes  bool
}

func (s *Shapes) contains(shape uint32, p point) bool {
	if s.Boxes {
		return geometry.UnpackBox(s.Values[shape]).Contains(p)
	}
	return geometry.UnpackPolygon(s.Values[shape]).Contains(p)
}

// ring names a closed run of a tree's vertices, as kernels.InRings takes it.
type ring uint64

const (
	// interior stands for a ring where no test is needed, and whole where the shape itself must be tested.
	interior ring = 0
	whole    ring = math.MaxUint64
)

func newRing(first, edges int) ring { return ring(edges)<<32 | ring(first) }

func (r ring) first() int { return int(uint32(r)) }
func (r ring) edges() int { return int(r >> 32) }

// link is a member of the chain of shapes that may contain the points of a cell. Chains share their ends, so a
// shape that covers a large cell has one link for all the cells within.
type link struct {
	shape, next uint32
	// ring gives the shape's answer for the points of the cell.
	ring ring
}

// Tree is the cells of some shapes. It is immutable, and any number of Searches may use it at once.
type Tree struct {
	env    *functions.Env
	shapes Shapes
	frame  frame

	cells *kernels.CellTree
	// A leaf among the slots is the start of a chain. Link 0 ends the chains.
	slots    []uint32
	links    []link
	vertices []point
	// outside is the chain for the points outside the frame, and unordered that for points with a NaN, which
	// PostgreSQL finds in polygons wherever those are.
	outside, unordered uint32
}

// Free gives the tree's memory back.
func (t *Tree) Free() {
	vector.Free(t.env.Memory, t.slots)
	vector.Free(t.env.Memory, t.links)
	vector.Free(t.env.Memory, t.vertices)
}

// Lanes returns how many points walk the tree at a time.
func (t *Tree) Lanes() int { return t.cells.Lanes() }

func (t *Tree) String() string { return fmt.Sprintf("%d cells", len(t.slots)-1) }
