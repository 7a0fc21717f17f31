package exec

import (
	"github.com/simdsrv/simdsrv/operators/join"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// splitCondition returns what a join's tree of cells, if it has one, is made of and probed with, and what is left to
// test of the join's condition.
func splitCondition(n *plan.Join) (shape, point []plan.Expr, rest plan.Expr) {
	if !n.Cells {
		return nil, nil, n.Condition
	}
	test, others, _ := n.FindContainment()
	return []plan.Expr{test.Shape}, test.Coordinates(), plan.Conjoin(others)
}

func cellsOf(n *plan.Join, build, probe *joinSide) *join.Cells {
	if !n.Cells {
		return nil
	}
	return &join.Cells{Shape: build.geometryAt[0], Point: probe.geometryAt, Points: n.Points}
}

// byCoordinates returns a call that tests a point which it would have to make first, as a test of its coordinates.
// It returns any other as it is.
func byCoordinates(e *plan.Call) *plan.Call {
	test, ok := plan.AsContainment(e)
	if !ok || len(test.Coordinates()) == 1 {
		return e
	}
	return &plan.Call{Func: e.Func.Containment.ByCoordinates, Args: append([]plan.Expr{test.Shape}, test.Coordinates()...), T: e.T}
}
