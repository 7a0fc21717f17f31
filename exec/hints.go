package exec

import (
	"github.com/simdsrv/simdsrv/operators/join"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// hint is what a join's build side passes sideways, down to the scans of its probe side: rows whose value of an
// integer column is NULL or outside a set will be dropped, so they need not be made.
type hint struct {
	column *plan.Column
	// set makes the set, if a scan wants it. That costs about as much as scanning so many rows.
	set  func() (*keys.IntSet, error)
	rows int
}

func hintsFrom(j *join.Join, probeKeys []plan.Expr) []hint {
	var hints []hint
	for i, key := range probeKeys {
		// Where NULLs match, a set exists only if the build side has none, so the probe side's match nothing.
		if c, ok := key.(*plan.Column); ok && j.KeySet(i) != nil {
			hints = append(hints, hint{c, j.KeySet(i), j.BuildRows()})
		}
	}
	return hints
}

// through returns the hints on columns that the assignments copy, as hints on the originals.
func through(assignments []plan.Assignment, hints []hint) []hint {
	var below []hint
	for _, h := range hints {
		for _, a := range assignments {
			if original, ok := a.Expr.(*plan.Column); ok && a.Column == h.column {
				below = append(below, hint{original, h.set, h.rows})
			}
		}
	}
	return below
}

// throughJoin returns the hints for a join's inputs. They go only where dropping a row cannot make a new one,
// and they cross the keys of a join that has only matches.
func throughJoin(n *plan.Join, hints []hint) (left, right []hint) {
	if n.Kind == plan.Full || len(hints) == 0 {
		return nil, nil
	}
	onLeft := plan.SetOf(n.Left.Columns()...)
	for _, h := range hints {
		if onLeft.Has(h.column) {
			left = append(left, h)
		} else if n.Kind == plan.Inner {
			right = append(right, h)
		}
	}
	if n.Kind != plan.Inner && n.Kind != plan.Semi {
		return left, nil
	}
	var rightward, leftward []plan.Assignment
	for _, key := range n.Keys {
		if c, ok := key.Left.(*plan.Column); ok {
			rightward = append(rightward, plan.Assignment{Column: c, Expr: key.Right})
		}
		if c, ok := key.Right.(*plan.Column); ok {
			leftward = append(leftward, plan.Assignment{Column: c, Expr: key.Left})
		}
	}
	return append(left, through(leftward, hints)...), append(right, through(rightward, hints)...)
}
