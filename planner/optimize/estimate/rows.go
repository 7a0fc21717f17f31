// Package estimate guesses how many rows the nodes of a plan make, from the tables' statistics and samples.
// Nothing that it says is a proof. It changes no plan and knows nothing of costs.
package estimate

import (
	"math"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// What is assumed where nothing is known.
const (
	expandRows          = 10 // rows of a set-returning function
	recursionRounds     = 10
	calendarFieldValues = 30
	// antiShare is the least share of its rows that an anti join keeps.
	antiShare = 0.1
	// sketchAccuracy is the ratio above which two distinct counts may be the same.
	sketchAccuracy = 0.85
	maxRows        = 1e30
)

// Estimator makes and remembers the estimates of one optimization.
type Estimator struct {
	ctx  *rewrite.Context
	rows map[plan.Node]float64
	// Sampling lets it evaluate filters on samples, which pays only where there is a choice to make.
	Sampling bool
	samples  map[plan.Expr]float64
	narrowed map[filteredColumn]Values
}

type filteredColumn struct {
	filter *plan.Filter
	col    *plan.Column
}

// New returns an estimator.
func New(ctx *rewrite.Context) *Estimator {
	return &Estimator{ctx: ctx, rows: map[plan.Node]float64{}, samples: map[plan.Expr]float64{}, narrowed: map[filteredColumn]Values{}}
}

// All estimates each node of a plan and of its subqueries. The result holds other nodes too.
func (e *Estimator) All(root plan.Node) map[plan.Node]float64 {
	rewrite.Visit(root, func(n plan.Node) { e.Rows(n) })
	return e.rows
}

// Rows returns the number of rows expected of n, which is at least one.
func (e *Estimator) Rows(n plan.Node) float64 {
	rows, ok := e.rows[n]
	if !ok {
		rows = Clamp(e.count(n))
		e.rows[n] = rows
	}
	return rows
}

// Clamp keeps a number of rows in the range in which it can be multiplied and divided.
func Clamp(rows float64) float64 { return max(1, min(rows, maxRows)) }

func (e *Estimator) count(n plan.Node) float64 {
	switch n := n.(type) {
	case *plan.Scan:
		return float64(n.Table.Rows())
	case *plan.External:
		return float64(n.Relation.Rows())
	case *plan.Values:
		return float64(len(n.Rows))
	case *plan.Filter:
		return e.Rows(n.Input) * e.filterShare(n)
	case *plan.Expand:
		return e.Rows(n.Input) * expansion(n)
	case *plan.Join:
		rows := e.Rows(n.Left) * e.Fanout(n)
		if n.Kind == plan.Full {
			return max(rows, e.Rows(n.Right))
		}
		return rows
	case *plan.Aggregate:
		return e.Groups(n.Input, n.Keys)
	case *plan.Limit:
		rows := e.Rows(n.Input) - constant(n.Offset, 0)
		return min(rows, constant(n.Count, rows))
	case *plan.SetOp:
		rows := 0.0
		for _, b := range n.Branches {
			rows += e.Rows(b.Input)
		}
		return rows
	case *plan.With:
		return e.Rows(n.Input)
	case *plan.Recursive:
		return e.Rows(n.Anchor.Input) + recursionRounds*e.Rows(n.Step.Input)
	case *plan.SharedScan:
		if definition, ok := e.ctx.Definition(n.Shared); ok {
			return e.Rows(definition.Input)
		}
		return 1
	default:
		return e.Rows(plan.Inputs(n)[0])
	}
}

func constant(e plan.Expr, otherwise float64) float64 {
	if c, ok := e.(*plan.Const); ok && !c.Value.Null {
		return float64(c.Value.Int)
	}
	return otherwise
}

func expansion(n *plan.Expand) float64 {
	most := 0.0
	for _, call := range n.Calls {
		var args []types.Value
		for _, arg := range call.Args {
			if c, ok := arg.(*plan.Const); ok && !c.Value.Null {
				args = append(args, c.Value)
			}
		}
		rows := float64(expandRows)
		if call.Func.EstimateRows != nil && len(args) == len(call.Args) {
			rows = call.Func.EstimateRows(args)
		}
		if !math.IsNaN(rows) {
			most = max(most, rows)
		}
	}
	return most
}

// Groups returns the number of distinct combinations of keys among the rows of n.
func (e *Estimator) Groups(n plan.Node, keys []plan.Assignment) float64 {
	bySource := make([]Values, 0, len(keys))
next:
	for _, key := range keys {
		v := e.Of(key.Expr, n)
		if v.Nulls > 0 {
			v.Distinct++
		}
		for i, other := range bySource {
			if other.source == v.source && v.source != nil {
				bySource[i].Distinct = min(other.Distinct*v.Distinct, max(v.sourceRows, v.Distinct))
				continue next
			}
		}
		bySource = append(bySource, v)
	}
	groups := 1.0
	for _, v := range bySource {
		groups = min(groups*v.Distinct, e.Rows(n))
	}
	return groups
}

// Fanout returns how many rows a join makes of each left row.
func (e *Estimator) Fanout(n *plan.Join) float64 {
	if n.Kind == plan.Mark || n.Kind == plan.Single {
		return 1
	}
	pairs := make([][2]Values, len(n.Keys))
	share, matched := 1.0, 1.0
	for i, key := range n.Keys {
		left, right := e.Of(key.Left, n.Left), e.Of(key.Right, n.Right)
		pairs[i] = [2]Values{left, right}
		domain := CommonDomain(left, right)
		share /= domain
		matched = min(matched, right.Distinct/domain)
	}
	rest := e.Share(plan.Conjuncts(n.Condition), n.Left, n.Right)
	matches := e.Rows(n.Right) * share * CompositeFactor(pairs) * rest
	switch n.Kind {
	case plan.Inner:
		return matches
	case plan.Semi:
		return min(matched, matches)
	case plan.Anti:
		return max(antiShare, 1-min(matched, matches))
	default:
		return max(1, matches)
	}
}

// CommonDomain returns the number of values from which the two sides of an equality draw theirs. The smaller
// domain is taken to lie within the larger, and filters to keep values at random.
func CommonDomain(a, b Values) float64 { return max(a.Distinct, b.Distinct, min(a.Domain, b.Domain)) }

// CompositeFactor returns how many times more pairs match on several keys than if those were independent. They
// are taken for a foreign key, which has no more values than its target has rows. The target is the smaller table,
// unless that lacks values that the larger has.
func CompositeFactor(keys [][2]Values) float64 {
	independent, largest := 1.0, 1.0
	tableRows, combinations := [2]float64{}, [2]float64{1, 1}
	for _, key := range keys {
		domain := CommonDomain(key[0], key[1])
		independent, largest = Clamp(independent*domain), max(largest, domain)
		for side, v := range key {
			tableRows[side], combinations[side] = max(tableRows[side], v.sourceRows), Clamp(combinations[side]*v.Domain)
		}
	}
	target := 0
	if tableRows[1] < tableRows[0] {
		target = 1
	}
	if combinations[target] < sketchAccuracy*combinations[1-target] {
		target = 1 - target
	}
	return independent / max(largest, min(independent, tableRows[target]))
}
