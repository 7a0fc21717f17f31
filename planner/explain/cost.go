package explain

import (
	"fmt"
	"math"

	"github.com/simdsrv/simdsrv/planner/plan"
)

// Costs are on PostgreSQL's scale, where passing on a row costs 0.01, so that postgres_fdw can weigh work done
// here against work of its own. They are rough, and the optimizer does not use them.
const (
	valueCost = 0.0001 // reading or computing one value
	rowCost   = 0.001  // hashing, probing or comparing one row
	// variableWidth is what PostgreSQL assumes of a value whose type has no fixed size.
	variableWidth = 32
)

// estimate is what is expected of a node: the cost until its first and its last row, those of its inputs included.
type estimate struct {
	startup, total, rows float64
	width                int
}

func (e *estimate) String() string {
	return fmt.Sprintf("(cost=%.2f..%.2f rows=%.0f width=%d)", e.startup, e.total, e.rows, e.width)
}

// estimateOf works out a node's estimate from those of its subqueries and its inputs.
func estimateOf(n plan.Node, rows float64, subplans, inputs []*Step) *estimate {
	e, taken := &estimate{rows: rows}, 0.0
	columns := n.Columns()
	for _, c := range columns {
		if size := int(c.T.Size()); size > 0 {
			e.width += size
		} else {
			e.width += variableWidth
		}
	}
	for _, input := range inputs {
		e.startup, e.total, taken = e.startup+input.estimate.startup, e.total+input.estimate.total, taken+input.estimate.rows
	}
	switch n := n.(type) {
	case *plan.Scan, *plan.External:
		e.total = rows * valueCost * float64(max(len(columns), 1))
	case *plan.Join:
		probe, build := inputs[0].estimate, inputs[1].estimate
		if n.BuildLeft {
			probe, build = build, probe
		}
		tried := probe.rows * rowCost
		if len(n.Keys) == 0 {
			tried = probe.rows * build.rows * valueCost
		}
		e.startup = probe.startup + build.total + build.rows*rowCost
		e.total += build.rows*rowCost + tried + rows*valueCost
	case *plan.Sort, *plan.Window:
		e.startup = e.total + taken*math.Log2(taken+1)*rowCost
		e.total = e.startup + rows*valueCost
	case *plan.Aggregate:
		e.startup = e.total + taken*rowCost
		e.total = e.startup + rows*valueCost
	case *plan.Limit:
		e.total = e.startup + (e.total-e.startup)*min(rows/max(taken, 1), 1)
	default:
		e.total += max(taken, rows) * valueCost
	}
	for _, subplan := range subplans {
		e.startup, e.total = e.startup+subplan.estimate.total, e.total+subplan.estimate.total
	}
	return e
}
