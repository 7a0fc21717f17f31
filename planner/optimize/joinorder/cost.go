package joinorder

import (
	"github.com/simdsrv/simdsrv/planner/optimize/estimate"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// The costs of the executor's work, in nanoseconds a row.
const (
	readCost        = 1  // decoding what the nodes above need of a stored row
	buildCost       = 10 // putting a row in a join's table
	buildColumnCost = 2  // and each of its columns
	denseProbeCost  = 1.5
	hashProbeCost   = 5
	cellProbeCost   = 20
	// missFactor multiplies the cost of a probe when the table has more than cachedRows rows.
	missFactor    = 3
	cachedRows    = 128 << 10
	pairCost      = 2 // trying a pair of rows in a join without keys
	emitCost      = 1 // passing on a joined row
	aggregateCost = 8
	refilterCost  = 2  // testing a stored row against a filter
	copyCost      = 50 // fetching a stored row by itself, and keeping it for several readers
)

// tree is a way to join a set of relations.
//
// The build side of a join runs first and sends a filter of its keys sideways, down to the scans of the probe
// side. So a tree's cost depends on the joins above it, and it keeps what is needed to work out by how much.
type tree struct {
	relations set
	rows      float64
	width     float64
	cost      float64

	// build and probe are nil for a single relation.
	build, probe *tree
	// building is the cost of making the table; own is that of probing it and passing the rows on.
	building, own float64
	// kept is the share of the probe side that passes the sideways filter, and filtered the cost that remains of
	// the work that the filter reaches.
	kept, filtered float64
}

// reach returns the part of t's cost that shrinks with a sideways filter on the given relations.
func (t *tree) reach(relations set) float64 {
	switch {
	case t.relations&relations == 0:
		return 0
	case t.build == nil:
		return t.cost
	case t.build.relations&relations == 0:
		return t.own + t.kept*t.probe.reach(relations)
	default:
		return t.own + t.building + t.build.reach(relations) + max(t.filtered, t.kept*t.probe.reach(relations))
	}
}

// link is what the costs depend on of the conditions between two trees.
type link struct {
	keys int
	// integer says that the last key is an integer.
	integer bool
	// shapes is the relations that have the shapes, if a condition tests those against the other side's points.
	shapes set
	// sideways describes the filter that each side would get from the other.
	sideways [2]filter
}

// filter is a sideways filter: the relations that it is applied to, and the share of their rows that it keeps.
type filter struct {
	relations set
	kept      float64
}

// FiltersSideways reports whether the executor passes the values of a key sideways, whichever side it builds.
func FiltersSideways(key plan.JoinKey) bool {
	_, left := key.Left.(*plan.Column)
	_, right := key.Right.(*plan.Column)
	return left && right && key.Left.Type().Rep() == types.RepInt
}

// addKey notes an equality between the two sides.
func (l *link) addKey(key plan.JoinKey, relations [2]set, values [2]estimate.Values) {
	l.keys, l.integer = l.keys+1, key.Left.Type().Rep() == types.RepInt
	if !FiltersSideways(key) {
		return
	}
	domain := estimate.CommonDomain(values[0], values[1])
	for side := range l.sideways {
		if kept := values[1-side].Distinct / domain; l.sideways[side].relations == 0 || kept < l.sideways[side].kept {
			l.sideways[side] = filter{relations: relations[side], kept: kept}
		}
	}
}

// cheapest returns the better way to join left and right, which makes the given number of rows.
func cheapest(kind plan.JoinKind, left, right *tree, l link, rows float64) tree {
	if kind != plan.Inner && kind != plan.Semi { // The left rows without a match are needed.
		l.sideways[0] = filter{}
	}
	best := joined(right, left, l, l.sideways[0], rows)
	if other := joined(left, right, l, l.sideways[1], rows); other.cost < best.cost {
		best = other
	}
	if kind == plan.Semi || kind == plan.Anti || kind == plan.Mark {
		best.width = left.width
	}
	return best
}

func joined(build, probe *tree, l link, f filter, rows float64) tree {
	t := tree{relations: build.relations | probe.relations, rows: rows, width: build.width + probe.width, build: build, probe: probe, kept: 1}
	reached := 0.0
	if f.relations != 0 {
		t.kept, reached = f.kept, probe.reach(f.relations)
	}
	perProbe := float64(hashProbeCost)
	switch {
	case l.keys == 0 && l.shapes&build.relations != 0:
		perProbe = cellProbeCost
	case l.keys == 0:
		perProbe = pairCost * build.rows
	case l.keys == 1 && l.integer:
		perProbe = denseProbeCost
	}
	if l.keys > 0 && build.rows > cachedRows {
		perProbe *= missFactor
	}
	t.building = build.rows * (buildCost + buildColumnCost*build.width)
	t.own = t.kept*probe.rows*perProbe + rows*emitCost
	t.filtered = t.kept * reached
	t.cost = build.cost + t.building + probe.cost - reached + t.filtered + t.own
	return t
}

// work returns the cost of the part of n that a sideways filter reaches.
func (o *orderer) work(n plan.Node) float64 {
	switch n := n.(type) {
	case *plan.Filter:
		if _, ok := n.Input.(*plan.Scan); ok {
			return o.est.Rows(n) * readCost
		}
		return o.work(n.Input)
	case *plan.Project:
		return o.work(n.Input)
	case *plan.Aggregate:
		return o.work(n.Input) + o.est.Rows(n.Input)*aggregateCost
	case *plan.Join, *plan.SetOp:
		cost := o.est.Rows(n) * emitCost
		for _, input := range plan.Inputs(n) {
			cost += o.work(input)
		}
		return cost
	default:
		return o.est.Rows(n) * readCost
	}
}
