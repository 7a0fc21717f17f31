package scalar

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
)

// maxFactored bounds the conjuncts of an OR's arm that are looked for in its other arms.
const maxFactored = 64

// junction folds an AND, whose deciding value is false, or an OR, whose deciding value is true.
func (f Folder) junction(e plan.Expr, args []plan.Expr, deciding bool) plan.Expr {
	kept := make([]plan.Expr, 0, len(args))
	for _, arg := range args {
		arg = f.Fold(arg)
		if c, ok := arg.(*plan.Const); ok && !c.Value.Null {
			if IsTrue(c) == deciding {
				return c
			}
			continue
		}
		if and, ok := arg.(*plan.And); ok && !deciding {
			kept = append(kept, and.Args...)
		} else if or, ok := arg.(*plan.Or); ok && deciding {
			kept = append(kept, or.Args...)
		} else {
			kept = append(kept, arg)
		}
	}
	if deciding {
		kept = gatherLists(kept)
	}
	switch {
	case len(kept) == 0:
		return plan.Bool(!deciding)
	case len(kept) == 1 || allConstant(kept):
		return kept[0]
	case slices.Equal(kept, args):
		return e
	case deciding:
		return &plan.Or{Args: kept}
	default:
		return &plan.And{Args: kept}
	}
}

// gatherLists merges the arms of an OR that compare one column with constants into one IN.
func gatherLists(arms []plan.Expr) []plan.Expr {
	first := map[*plan.Column]int{}
	merged := map[*plan.Column]*plan.In{}
	out := arms[:0]
	for _, arm := range arms {
		col, list := listTest(arm)
		at, seen := first[col]
		if !seen {
			if col != nil {
				first[col] = len(out)
			}
			out = append(out, arm)
			continue
		}
		if merged[col] == nil {
			_, earlier := listTest(out[at])
			merged[col] = &plan.In{Arg: col, List: slices.Clone(earlier)}
			out[at] = merged[col]
		}
		merged[col].List = append(merged[col].List, list...)
	}
	return out
}

// listTest returns the column and the constants of a test that it is one of them, or nil.
func listTest(e plan.Expr) (*plan.Column, []plan.Expr) {
	var arg plan.Expr
	var list []plan.Expr
	if in, ok := e.(*plan.In); ok {
		arg, list = in.Arg, in.List
	} else if cmp, ok := e.(*plan.Compare); ok && cmp.Op == plan.Eq {
		arg, list = cmp.Left, []plan.Expr{cmp.Right}
	}
	if col, ok := arg.(*plan.Column); ok && allConstant(list) {
		return col, list
	}
	return nil, nil
}

// Negate returns the negation of a folded condition, folded.
func Negate(e plan.Expr) plan.Expr { return negate(e, nil) }

// negate returns same, if that is set, in place of a new Not of e.
func negate(e plan.Expr, same *plan.Not) plan.Expr {
	each := func(args []plan.Expr) []plan.Expr {
		negated := make([]plan.Expr, len(args))
		for i, arg := range args {
			negated[i] = Negate(arg)
		}
		return negated
	}
	switch e := e.(type) {
	case *plan.Const:
		if e.Value.Null {
			return e
		}
		return plan.Bool(!IsTrue(e))
	case *plan.Not:
		return e.Arg
	case *plan.Compare:
		return &plan.Compare{Op: e.Op.Negate(), Left: e.Left, Right: e.Right}
	case *plan.And:
		return &plan.Or{Args: each(e.Args)}
	case *plan.Or:
		return &plan.And{Args: each(e.Args)}
	}
	if same != nil {
		return same
	}
	return &plan.Not{Arg: e}
}

// Conditions returns the conjuncts of a folded condition of which it only matters whether it is true. What all
// arms of an OR share becomes a conjunct of its own. A condition that is never true becomes the one conjunct false.
func Conditions(e plan.Expr) []plan.Expr {
	var all []plan.Expr
	for _, conjunct := range plan.Conjuncts(e) {
		switch c := conjunct.(type) {
		case *plan.Or:
			all = append(all, factor(c)...)
		case *plan.Compare:
			if c.Op == plan.NotDistinct && NeverNull(c.Right, func(*plan.Column) bool { return false }) {
				conjunct = &plan.Compare{Op: plan.Eq, Left: c.Left, Right: c.Right}
			}
			all = append(all, conjunct)
		default:
			if !IsTrue(c) {
				all = append(all, c)
			}
		}
	}
	if slices.ContainsFunc(all, NeverTrue) {
		return []plan.Expr{plan.Bool(false)}
	}
	return all
}

// factor rewrites (a AND b) OR (a AND c) as a AND (b OR c).
func factor(or *plan.Or) []plan.Expr {
	var arms [][]plan.Expr
	for _, arm := range or.Args {
		if !NeverTrue(arm) {
			arms = append(arms, plan.Conjuncts(arm))
		}
	}
	if len(arms) == 0 {
		return []plan.Expr{plan.Bool(false)}
	}
	if len(arms) == 1 {
		return arms[0]
	}
	var common []plan.Expr
	for _, e := range arms[0][:min(len(arms[0]), maxFactored)] {
		if Harmless(e) && All(arms[1:], func(arm []plan.Expr) bool { return Listed(arm, e) }) {
			common = append(common, e)
		}
	}
	if len(common) == 0 && len(arms) == len(or.Args) {
		return []plan.Expr{or}
	}
	rest := make([]plan.Expr, len(arms))
	for i, arm := range arms {
		arm = slices.DeleteFunc(arm, func(e plan.Expr) bool { return Listed(common, e) })
		if len(arm) == 0 {
			return common
		}
		rest[i] = plan.Conjoin(arm)
	}
	return append(common, Disjoin(gatherLists(rest)))
}

// Listed reports whether a list holds the condition e, perhaps with the sides of a comparison swapped.
func Listed(list []plan.Expr, e plan.Expr) bool {
	cmp, _ := e.(*plan.Compare)
	return slices.ContainsFunc(list, func(x plan.Expr) bool {
		other, ok := x.(*plan.Compare)
		return plan.Equal(x, e) || ok && cmp != nil &&
			other.Op == cmp.Op.Flip() && plan.Equal(other.Left, cmp.Right) && plan.Equal(other.Right, cmp.Left)
	})
}

// Implied returns a harmless condition over the given columns that holds whenever the OR e does, or nil.
func Implied(e *plan.Or, cols plan.ColumnSet) plan.Expr {
	arms := make([]plan.Expr, 0, len(e.Args))
	for _, arm := range e.Args {
		var kept []plan.Expr
		for _, conjunct := range plan.Conjuncts(arm) {
			if cols.Covers(conjunct) && Harmless(conjunct) {
				kept = append(kept, conjunct)
			} else if or, ok := conjunct.(*plan.Or); ok {
				kept = append(kept, plan.Conjuncts(Implied(or, cols))...)
			}
		}
		if len(kept) == 0 {
			return nil
		}
		arms = append(arms, plan.Conjoin(kept))
	}
	return Disjoin(gatherLists(arms))
}
