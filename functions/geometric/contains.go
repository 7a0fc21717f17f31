package geometric

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/celltree"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func containments() []*functions.Function {
	var all []*functions.Function
	for _, k := range []types.Kind{types.Box, types.Polygon} {
		eval := func(c *functions.Call) error { return containsPoints(c, k == types.Box) }
		byCoordinates := scalar.Infallible(scalar.Define("$contains", eval, types.Bool, k, types.Float8, types.Float8))
		contains := scalar.Infallible(scalar.Define("@>", eval, types.Bool, k, types.Point))
		within := commuted("<@", contains)
		contains.Containment = &functions.Containment{Shape: 0, Point: 1, ByCoordinates: byCoordinates}
		within.Containment = &functions.Containment{Shape: 1, Point: 0, ByCoordinates: byCoordinates}
		all = append(all, contains, within)
	}
	return all
}

// container is a worker's state for testing points. Once many have met one polygon, that gets a tree of cells, and
// a finer one whenever as many points have come as the tree was made for.
type container struct {
	points         celltree.Points
	polygon        string
	seen, expected int
	tree           *celltree.Tree
	search         *celltree.Search
}

const (
	// treePoints is the number of points from which a tree pays.
	treePoints = 512
	// foresight is how many times more points are expected than have been seen.
	foresight = 16
)

// containsPoints takes a shape, and then a point or its two coordinates.
func containsPoints(c *functions.Call, isBox bool) (err error) {
	defer sqlerr.Recover(&err)
	s, out := functions.StateOf[container](c), c.Out.ResetInts(c.N)
	s.points.Read(c.Args[1:]...)
	clear(out)
	c.Out.Min, c.Out.Max = 0, 1
	if !isBox && c.Args[0].Const && c.N <= vector.BatchRows {
		if err := s.prepare(c); err != nil {
			return err
		}
		if s.tree != nil {
			return s.mark(c, out)
		}
	}
	for i, shape := range vector.Values[string](c.Args[0]) {
		switch p := s.points.At(i); {
		case c.Nulls.Has(i):
		case isBox:
			out[i] = types.BoolValue(geometry.UnpackBox(shape).Contains(p)).Int
		default:
			if err := c.Interrupted(i); err != nil {
				return err
			}
			out[i] = types.BoolValue(geometry.UnpackPolygon(shape).Contains(p)).Int
		}
	}
	return nil
}

func (s *container) prepare(c *functions.Call) (err error) {
	if polygon := c.Args[0].Strs[0]; polygon != s.polygon {
		s.dropTree()
		s.polygon, s.seen, s.expected = polygon, 0, 0
	}
	if s.seen += c.N; s.seen < max(treePoints, s.expected) || s.expected >= celltree.MostPoints {
		return nil
	}
	s.dropTree()
	s.expected = foresight * s.seen
	shapes := celltree.Shapes{Values: []string{s.polygon}}
	if s.tree, err = celltree.Build(c.Env, shapes, celltree.Options{Points: float64(s.expected)}); err == nil {
		s.search = s.tree.NewSearch()
	}
	return err
}

func (s *container) dropTree() {
	if s.tree != nil {
		s.tree.Free()
		s.tree = nil
	}
}

func (s *container) mark(c *functions.Call, out []int64) error {
	for s.search.Start(&s.points, c.Nulls); s.search.More(); {
		rows, _ := s.search.Next(nil)
		for _, row := range rows {
			out[row] = 1
		}
	}
	return c.Env.Err()
}
