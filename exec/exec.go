// Package exec turns an optimized plan into pipelines and runs them on the shared workers. It knows nothing of
// syntax.
//
// It works top-down and at once: opening a node runs the pipelines that the node must wait for, such as a join's
// build side, and returns the ones that are still open at their end. So each choice is made when the most is
// known, and what a build side holds can be passed down to the scans that have yet to run.
package exec

import (
	"fmt"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/vector"
)

// Options says how to run a query.
type Options struct {
	Run *operators.Run
	// Profile, if set, receives measurements.
	Profile *Profile
}

// executor is the state of one run of a query. Only the caller's goroutine uses it.
type executor struct {
	Options
	shared     map[*plan.Shared]*sharedRows
	subqueries map[*plan.Subquery]plan.Expr
	estimates  map[plan.Node]float64
}

func newExecutor(opts Options) *executor {
	if opts.Profile == nil {
		opts.Profile = NewProfile(false)
	}
	return &executor{Options: opts, shared: map[*plan.Shared]*sharedRows{}, subqueries: map[*plan.Subquery]plan.Expr{}}
}

// Run runs a query and passes its rows to emit, in order and on the caller's goroutine. An error from emit stops
// the query and is returned.
func Run(q *plan.Query, opts Options, emit func(*vector.Batch) error) error {
	x := newExecutor(opts)
	x.estimates = q.Estimates
	cols := make([]*plan.Column, len(q.Output))
	for i, o := range q.Output {
		cols[i] = o.Column
	}
	s, err := x.openExactly(q.Root, cols, nil)
	if err != nil {
		return err
	}
	return x.deliver(s, operators.PushFunc(emit))
}

// open returns the rows of a node, with at least those of its columns that are needed. It may leave out the rows
// that the hints rule out.
func (x *executor) open(n plan.Node, need plan.ColumnSet, hints []hint) (*stream, error) {
	s, err := x.openNode(n, need, hints)
	if err != nil {
		return nil, err
	}
	if s.expected = x.estimates[n]; x.Profile.detailed {
		s.then(counter{x.Profile.of(n)}, nil)
	}
	return s, nil
}

func (x *executor) openNode(n plan.Node, need plan.ColumnSet, hints []hint) (*stream, error) {
	switch n := n.(type) {
	case *plan.Scan:
		return x.openScan(n, nil, need, hints)
	case *plan.External:
		return x.openExternal(n, need)
	case *plan.Values:
		return x.openValues(n)
	case *plan.Filter:
		return x.openFilter(n, need, hints)
	case *plan.Project:
		return x.openProject(n, need, hints)
	case *plan.Expand:
		return x.openExpand(n, need)
	case *plan.Join:
		return x.openJoin(n, need, hints)
	case *plan.Aggregate:
		return x.openAggregate(n, hints)
	case *plan.Window:
		return x.openWindow(n, need, hints)
	case *plan.Sort:
		return x.openSort(n, nil, need, hints)
	case *plan.Limit:
		return x.openLimit(n, need)
	case *plan.SetOp:
		return x.openUnion(n, need, hints)
	case *plan.With:
		return x.openWith(n, need, hints)
	case *plan.Recursive:
		return x.openRecursive(n), nil
	case *plan.SharedScan:
		return x.openSharedScan(n)
	default:
		return nil, fmt.Errorf("exec: cannot run a %T", n)
	}
}

// openExactly returns the rows of a node with just the given columns, in that order.
func (x *executor) openExactly(n plan.Node, cols []*plan.Column, hints []hint) (*stream, error) {
	s, err := x.open(n, plan.SetOf(cols...), hints)
	if err == nil {
		s.arrange(cols)
	}
	return s, err
}

// among returns those of cols that are in the set.
func among(cols []*plan.Column, set plan.ColumnSet) []*plan.Column {
	var kept []*plan.Column
	for _, c := range cols {
		if set.Has(c) {
			kept = append(kept, c)
		}
	}
	return kept
}

// using returns need with the columns that the expressions, which may be nil, refer to.
func using(need plan.ColumnSet, exprs ...plan.Expr) plan.ColumnSet {
	all := need.Union(nil)
	for _, e := range exprs {
		all.AddUsed(e)
	}
	return all
}
