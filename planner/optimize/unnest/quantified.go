package unnest

import (
	"github.com/simdsrv/simdsrv/planner/optimize/property"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// quantified writes the three-valued ANY in terms of the two-valued EXISTS.
func (s *site) quantified(q *plan.Subquery, g guard, want interest) plan.Expr {
	q = s.claim(q)
	inner := s.ctx.Outputs(q.Root)
	var hoist func(plan.Expr) plan.Expr
	hoist = func(e plan.Expr) plan.Expr {
		if inner.UsedBy(e) {
			return plan.MapOperands(e, hoist)
		}
		return s.stable(s.expr(e, g, exactValue))
	}
	test := hoist(q.Value)
	var nulls nullOperands
	nulls.known = nulls.collect(s, q.Root, test)
	if want == whetherTrue || nulls.known && len(nulls.inner)+len(nulls.outer) == 0 {
		return exists(q.Root, test)
	}
	root := s.readRepeatedly(q.Root)
	found, unknown := exists(root, test), s.unknownFor(root, test, nulls)
	if want == exactValue {
		unknown = []plan.Expr{&plan.And{Args: []plan.Expr{scalar.Disjoin(unknown), plan.Null(types.Of(types.Bool))}}}
	}
	return &plan.Or{Args: append([]plan.Expr{found}, unknown...)}
}

// readRepeatedly returns what to copy in place of root: unless that is correlated, a scan of its shared rows.
func (s *site) readRepeatedly(root plan.Node) plan.Node {
	if len(s.free(root)) > 0 {
		return root
	}
	root = s.node(root)
	with := s.ctx.Share("subquery", root)
	s.pending = append(s.pending, with)
	return rewrite.ScanAll(with.Shared, root.Columns())
}

func exists(root plan.Node, conditions ...plan.Expr) *plan.Subquery {
	if len(conditions) > 0 {
		root = &plan.Filter{Input: root, Condition: plan.Conjoin(conditions)}
	}
	return &plan.Subquery{Kind: plan.Exists, Root: root}
}

// unknownFor returns conditions of which one holds just if test is NULL for some row of root. That takes a NULL
// operand, so only the rows that have one, on either side, are paired with all of the other side.
func (s *site) unknownFor(root plan.Node, test plan.Expr, nulls nullOperands) []plan.Expr {
	unknown := []plan.Expr{&plan.IsNull{Arg: test}}
	if !nulls.known {
		return []plan.Expr{s.ctx.CloneSubquery(exists(root, unknown...))}
	}
	if cmp, ok := test.(*plan.Compare); ok && cmp.Op < plan.NotDistinct {
		unknown = nil
	}
	var cases []plan.Expr
	if len(nulls.inner) > 0 {
		cases = append(cases, s.ctx.CloneSubquery(exists(root, append([]plan.Expr{scalar.Disjoin(nulls.inner)}, unknown...)...)))
	}
	if len(nulls.outer) > 0 {
		cases = append(cases, &plan.And{Args: []plan.Expr{scalar.Disjoin(nulls.outer), s.ctx.CloneSubquery(exists(root, unknown...))}})
	}
	return cases
}

// nullOperands holds an IS NULL test for each operand of a comparison that may be NULL.
type nullOperands struct {
	inner, outer []plan.Expr
	// known says that the comparison is NULL only if one of them is.
	known bool
}

// collect reports whether test is made of comparisons alone, each operand being of one side.
func (n *nullOperands) collect(s *site, root plan.Node, test plan.Expr) bool {
	each := func(e plan.Expr) bool { return n.collect(s, root, e) }
	switch test := test.(type) {
	case *plan.And:
		return scalar.All(test.Args, each)
	case *plan.Or:
		return scalar.All(test.Args, each)
	case *plan.Not:
		return each(test.Arg)
	case *plan.Compare:
		return n.operand(s, root, test.Left) && n.operand(s, root, test.Right)
	default:
		return false
	}
}

func (n *nullOperands) operand(s *site, root plan.Node, e plan.Expr) bool {
	inner := s.ctx.Outputs(root)
	rows, tests := s.rows, &n.outer
	if inner.UsedBy(e) {
		rows, tests = root, &n.inner
	}
	if !property.NotNull(s.ctx, rows, e) {
		*tests = append(*tests, &plan.IsNull{Arg: e})
	}
	return !inner.UsedBy(e) || inner.Covers(e)
}
