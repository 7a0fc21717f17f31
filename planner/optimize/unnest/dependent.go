package unnest

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/property"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// dependent is a join whose inner side may use the columns of its outer side.
type dependent struct {
	// like gives the kind and the marker.
	like         *plan.Join
	outer, inner plan.Node
	on           []plan.Expr
	// guard holds for the outer rows whose result matters.
	guard []plan.Expr
	// sparse is an Aggregate without keys that need make no row where it has no input.
	sparse *plan.Aggregate
}

// correlation tells which parts of a dependent join's inner side use its outer side.
type correlation struct {
	*unnester
	dependent
	cols []*plan.Column
	set  plan.ColumnSet
	// nodes holds the nodes whose rows differ from one outer row to the next.
	nodes map[plan.Node]bool
}

func (u *unnester) dependentJoin(d dependent) plan.Node {
	outputs := u.ctx.Outputs(d.outer)
	c := &correlation{unnester: u, dependent: d, nodes: map[plan.Node]bool{}}
	c.cols = slices.DeleteFunc(u.free(d.inner), func(col *plan.Column) bool { return !outputs.Has(col) })
	c.set = plan.SetOf(c.cols...)
	c.mark(d.inner, map[*plan.Shared]bool{})
	volatile := len(c.cols) > 0 && rewrite.AnyExpr(d.inner, plan.IsVolatile)
	if inner, conditions, ok := c.pull(d.inner); ok && !volatile && !c.wantsGuard(conditions) {
		if d.like.Kind == plan.Single && !property.MatchesOnce(u.ctx, u.ctx.Join(d.like, d.outer, inner, conditions)) {
			conditions = append(conditions, d.guard...)
		}
		return c.join(d.outer, inner, conditions)
	}
	return c.joinThroughDomain(volatile)
}

// wantsGuard reports whether the outer rows that do not matter must be kept from a join on these conditions:
// because they could make it fail, or because it would try all pairs.
func (c *correlation) wantsGuard(conditions []plan.Expr) bool {
	if len(c.guard) == 0 || len(conditions) == 0 {
		return false
	}
	compares := func(e plan.Expr) bool {
		_, ok := e.(*plan.Compare)
		return ok
	}
	return slices.ContainsFunc(conditions, scalar.MayFail) || !slices.ContainsFunc(conditions, compares)
}

// join makes the plain join. It goes inside a With of the outer side, which the inner side may read too.
func (c *correlation) join(outer, inner plan.Node, conditions []plan.Expr) plan.Node {
	if with, ok := outer.(*plan.With); ok && c.outers[with] != nil {
		around := *with
		around.Input = c.join(with.Input, inner, conditions)
		if kind := c.like.Kind; kind == plan.Left || kind == plan.Single || kind == plan.Mark {
			c.outers[&around] = c.outers[with]
		}
		return &around
	}
	join := c.ctx.Join(c.like, outer, inner, append(conditions, c.on...))
	if join.Kind == plan.Single && property.MatchesOnce(c.ctx, join) {
		join.Kind = plan.Left
	}
	return join
}

// mark fills c.nodes for n and the nodes below. varying holds the shared rows that depend on the outer row.
func (c *correlation) mark(n plan.Node, varying map[*plan.Shared]bool) bool {
	depends := c.usedBy(n)
	switch n := n.(type) {
	case *plan.SharedScan:
		depends = varying[n.Shared]
	case *plan.With:
		varying[n.Shared] = c.mark(n.Definition.Input, varying)
		depends = c.mark(n.Input, varying) || varying[n.Shared]
	case *plan.Recursive:
		if anchor, step := c.mark(n.Anchor.Input, varying), c.mark(n.Step.Input, varying); anchor || step {
			varying[n.Shared], depends = true, true
			c.mark(n.Step.Input, varying)
		}
	default:
		for _, input := range plan.Inputs(n) {
			depends = c.mark(input, varying) || depends
		}
	}
	c.nodes[n] = depends
	return depends
}

// usedBy reports whether n's own expressions use the outer row.
func (c *correlation) usedBy(n plan.Node) bool {
	used := false
	plan.EachExpr(n, func(e plan.Expr) { used = used || c.set.UsedBy(e) })
	return used
}

// protect ties each conjunct that may fail to the others that use the outer row, or else to anchor, if that is set.
// It then stays where they are, and sees only the rows that some outer row asks for. An equality that may be
// needed as a join key is left free.
func (c *correlation) protect(conjuncts []plan.Expr, anchor plan.Expr) []plan.Expr {
	correlated, _ := rewrite.Partition(conjuncts, func(e plan.Expr) bool { return c.set.UsedBy(e) && !plan.IsVolatile(e) })
	safeKeys, _ := rewrite.Partition(correlated, func(e plan.Expr) bool { return isKeyLike(e) && !scalar.MayFail(e) })
	if len(correlated) > 0 {
		anchor = plan.Conjoin(correlated)
	}
	for i, e := range conjuncts {
		switch {
		case anchor == nil || !scalar.MayFail(e):
		case !c.set.UsedBy(e) && !isKeyLike(e):
			conjuncts[i] = scalar.If(anchor, e, plan.Bool(false))
		case c.set.UsedBy(e) && isKeyLike(e) && len(safeKeys) > 0 && c.failsOnInnerRows(e.(*plan.Compare)):
			conjuncts[i] = scalar.If(plan.Conjoin(safeKeys), e, plan.Bool(false))
		}
	}
	return conjuncts
}

// isKeyLike reports whether e is an equality with columns on both sides.
func isKeyLike(e plan.Expr) bool {
	var none plan.ColumnSet
	cmp, ok := e.(*plan.Compare)
	return ok && cmp.Op == plan.Eq && !none.Covers(cmp.Left) && !none.Covers(cmp.Right)
}

func (c *correlation) failsOnInnerRows(e *plan.Compare) bool {
	return slices.ContainsFunc([]plan.Expr{e.Left, e.Right}, func(x plan.Expr) bool { return scalar.MayFail(x) && !c.set.UsedBy(x) })
}

// joinAggregate joins an Aggregate without keys. Its results, which the assignments define, are those of no rows
// for an outer row that finds none.
func (u *unnester) joinAggregate(outer plan.Node, n *plan.Aggregate, guard []plan.Expr) (plan.Node, []plan.Assignment) {
	sparse, results := u.outerJoinable(n)
	return u.dependentJoin(dependent{like: &plan.Join{Kind: plan.Left}, outer: outer, inner: sparse, guard: guard, sparse: sparse}), results
}

// outerJoinable returns n with new columns for its calls, and the original ones in terms of those after a left join.
func (u *unnester) outerJoinable(n *plan.Aggregate) (*plan.Aggregate, []plan.Assignment) {
	renamed := &plan.Aggregate{Input: n.Input, Keys: n.Keys, Calls: slices.Clone(n.Calls)}
	results := make([]plan.Assignment, len(n.Calls))
	for i, call := range n.Calls {
		renamed.Calls[i].Column = u.ctx.Query.NewColumn(call.Column.Name, call.Column.T)
		results[i] = plan.Assignment{Column: call.Column, Expr: u.ctx.OrEmpty(call, renamed.Calls[i].Column)}
	}
	return renamed, results
}
