package optimize

import (
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

const (
	// fewShapes is the shapes with one key that are as quickly tested one by one as found in a tree.
	fewShapes = 2
	// keysPerTest is how many keys are compared in the time of one test of a polygon.
	keysPerTest = 16
)

// joinThroughCells makes the joins of points with the shapes that contain them build a tree of the shapes' cells.
// Their keys, if they have any and those tell too little, become conditions.
func (o *optimizer) joinThroughCells(root plan.Node) plan.Node {
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		original, ok := n.(*plan.Join)
		if !ok || original.Condition == nil {
			return n
		}
		for _, buildLeft := range []bool{original.BuildLeft, !original.BuildLeft} {
			join := *original
			join.BuildLeft = buildLeft
			if _, _, ok := join.FindContainment(); ok && !o.keysTellMore(&join) {
				join.Keys, join.Condition, join.Cells = nil, plan.Conjoin(rewrite.Conditions(original)), true
				join.Points = o.est.Rows(join.Left)
				if buildLeft {
					join.Points = o.est.Rows(join.Right)
				}
				return &join
			}
		}
		return n
	})
}

// keysTellMore reports whether hashing is the safer way to a point's shapes. At worst, a tree finds one for each key.
func (o *optimizer) keysTellMore(n *plan.Join) bool {
	if len(n.Keys) == 0 {
		return false
	}
	shapes, keys := n.Right, make([]plan.Assignment, len(n.Keys))
	for i, key := range n.Keys {
		if keys[i].Expr = key.Right; n.BuildLeft {
			shapes, keys[i].Expr = n.Left, key.Left
		}
	}
	distinct := o.est.Groups(shapes, keys)
	perKey := o.est.Rows(shapes) / distinct
	return perKey <= fewShapes || keysPerTest*perKey < distinct
}
