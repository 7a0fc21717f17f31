package estimate

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// The shares of rows that conditions are assumed to keep where the statistics do not tell.
const (
	rangeShare   = 1.0 / 3
	patternShare = 0.1
	otherShare   = 0.5
	// computedShare is the least share of a function's results that equal a constant.
	computedShare = 0.01
	// outlierShare is the share of values beyond loose bounds.
	outlierShare = 0.005
	minShare     = 1e-12
)

// describer tells the values of an operand.
type describer func(plan.Expr) Values

// Share returns the share of rows that pass all conditions, whose columns are those of the given nodes.
func (e *Estimator) Share(conditions []plan.Expr, nodes ...plan.Node) float64 {
	return conjunctionShare(conditions, func(x plan.Expr) Values { return e.Of(x, nodes...) })
}

// span is the part of a column's bounds that some conditions allow.
type span struct {
	col    *plan.Column
	values Values
	lo, hi float64
}

// conjunctionShare takes conditions for independent, except the bounds on one column.
func conjunctionShare(conditions []plan.Expr, describe describer) float64 {
	share := 1.0
	var spans []span
	for _, x := range conditions {
		s, ok := spanOf(x, describe)
		if !ok {
			share *= conditionShare(x, describe)
		} else if i := slices.IndexFunc(spans, func(other span) bool { return other.col == s.col }); i >= 0 {
			spans[i].lo, spans[i].hi = max(spans[i].lo, s.lo), min(spans[i].hi, s.hi)
		} else {
			spans = append(spans, s)
		}
	}
	for _, s := range spans {
		share *= s.share()
	}
	return max(share, minShare)
}

// step is the mean distance between neighboring values. Each value stands for the stretch up to the next.
func (v Values) step() float64 {
	if v.hi > v.lo {
		return (v.hi - v.lo) / max(1, v.Domain-1)
	}
	return 1
}

func spanOf(x plan.Expr, describe describer) (span, bool) {
	cmp, ok := x.(*plan.Compare)
	if !ok || cmp.Op < plan.Lt || cmp.Op > plan.Ge {
		return span{}, false
	}
	col, isColumn := cmp.Left.(*plan.Column)
	c, isConst := cmp.Right.(*plan.Const)
	if !isColumn || !isConst {
		return span{}, false
	}
	v := describe(col)
	at, ok := position(c.T, c.Value)
	if cmp.Op == plan.Le || cmp.Op == plan.Gt {
		at += v.step()
	}
	s := span{col: col, values: v, lo: v.lo, hi: v.hi + v.step()}
	if cmp.Op == plan.Lt || cmp.Op == plan.Le {
		s.hi = min(s.hi, at)
	} else {
		s.lo = max(s.lo, at)
	}
	return s, ok && v.bounded
}

func (s span) share() float64 {
	v := s.values
	share := max(0, s.hi-s.lo) / max(v.hi+v.step()-v.lo, v.step())
	if v.loose {
		share = max(share, outlierShare)
	}
	return min(1, share) * (1 - v.Nulls)
}

func conditionShare(x plan.Expr, describe describer) float64 {
	switch x := x.(type) {
	case *plan.Const:
		return float64(x.Value.Int)
	case *plan.And:
		return conjunctionShare(x.Args, describe)
	case *plan.Or:
		missed := 1.0
		for _, arm := range x.Args {
			missed *= 1 - conjunctionShare([]plan.Expr{arm}, describe)
		}
		return 1 - missed
	case *plan.Not:
		return 1 - conditionShare(x.Arg, describe)
	case *plan.IsNull:
		return max(describe(x.Arg).Nulls, outlierShare)
	case *plan.In:
		v := describe(x.Arg)
		return min(1, float64(len(x.List))*constantShare(x.Arg, v)) * (1 - v.Nulls)
	case *plan.Compare:
		return compareShare(x, describe)
	case *plan.Call:
		if test, ok := plan.AsContainment(x); ok {
			// The shapes of another table are taken to tile the area that the points are in.
			if shapes := describe(test.Shape); shapes.source != nil && shapes.source != describe(test.Point).source {
				return 1 / shapes.Domain
			}
		}
		if len(x.Args) > 0 && x.Args[0].Type().Rep() == types.RepString {
			return patternShare
		}
	}
	return otherShare
}

// constantShare returns the share of the values v of x that equal a constant.
func constantShare(x plan.Expr, v Values) float64 {
	if _, ok := x.(*plan.Column); ok {
		return 1 / v.Domain
	}
	return max(1/v.Domain, computedShare)
}

func compareShare(x *plan.Compare, describe describer) float64 {
	if x.Op >= plan.Lt && x.Op <= plan.Ge {
		return rangeShare
	}
	left := describe(x.Left)
	equal := constantShare(x.Left, left)
	if _, ok := x.Right.(*plan.Const); !ok {
		equal = 1 / CommonDomain(left, describe(x.Right))
	}
	if x.Op == plan.Ne || x.Op == plan.Distinct {
		return max(1-equal, outlierShare) * (1 - left.Nulls)
	}
	return equal * (1 - left.Nulls)
}
