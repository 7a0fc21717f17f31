package unnest

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// pull writes n as a plan that does not use the outer row, and conditions on that plan's rows that do. This is the
// case in which the paper's domain can be dropped. As the plan then works on rows that no outer row asks for,
// pull gives up at anything that could fail on them.
func (c *correlation) pull(n plan.Node) (plan.Node, []plan.Expr, bool) {
	if !c.nodes[n] {
		return n, nil, true
	}
	switch n := n.(type) {
	case *plan.Filter:
		input, conditions, ok := c.pull(n.Input)
		if !ok {
			return nil, nil, false
		}
		correlated, rest := rewrite.Partition(c.protect(append(conditions, plan.Conjuncts(n.Condition)...), nil), c.set.UsedBy)
		return rewrite.Filter(input, rest...), correlated, true
	case *plan.Join:
		return c.pullJoin(n)
	case *plan.With:
		if !c.nodes[n.Definition.Input] {
			input, conditions, ok := c.pull(n.Input)
			return &plan.With{Shared: n.Shared, Definition: n.Definition, Input: input, Materialized: n.Materialized}, conditions,
				ok && !slices.ContainsFunc(conditions, scalar.HasSubquery) // That could read the With.
		}
	case *plan.Project, *plan.Sort, *plan.Aggregate, *plan.Window, *plan.Limit:
		harmless := true
		plan.EachExpr(n, func(e plan.Expr) { harmless = harmless && scalar.Harmless(e) })
		if !harmless || c.usedBy(n) {
			return nil, nil, false
		}
		if input, conditions, ok := c.pull(plan.Inputs(n)[0]); ok {
			return c.pullPast(n, input, conditions)
		}
	}
	return nil, nil, false
}

func (c *correlation) pullJoin(n *plan.Join) (plan.Node, []plan.Expr, bool) {
	if n.Kind != plan.Inner && (n.Kind == plan.Full || n.Kind == plan.Single || c.nodes[n.Right] || c.usedBy(n)) {
		return nil, nil, false
	}
	left, fromLeft, leftOK := c.pull(n.Left)
	right, fromRight, rightOK := c.pull(n.Right)
	if !leftOK || !rightOK {
		return nil, nil, false
	}
	correlated, rest := rewrite.Partition(rewrite.Conditions(n), c.set.UsedBy)
	return c.ctx.Join(n, left, right, rest), slices.Concat(fromLeft, fromRight, correlated), true
}

// pullPast moves conditions from below n, whose new input is given, to above it.
func (c *correlation) pullPast(n, input plan.Node, conditions []plan.Expr) (plan.Node, []plan.Expr, bool) {
	switch n := n.(type) {
	case *plan.Project:
		var used plan.ColumnSet
		used.AddUsed(plan.Conjoin(conditions))
		cols := slices.DeleteFunc(slices.Clone(input.Columns()), func(col *plan.Column) bool { return !used.Has(col) })
		return rewrite.Widen(n, input, cols), conditions, true
	case *plan.Sort:
		return &plan.Sort{Input: input, Keys: n.Keys}, conditions, true
	}
	keys, conditions, ok := c.equalities(input, conditions)
	if !ok {
		return nil, nil, false
	}
	operands := make([]plan.Expr, len(keys))
	for i, key := range keys {
		operands[i] = key.Left
	}
	result, cols := c.partitioned(n, input, operands)
	for i, col := range cols {
		conditions = append(conditions, &plan.Compare{Op: keys[i].Op, Left: col, Right: keys[i].Right})
	}
	return result, conditions, result != nil
}

// equalities splits conditions into those that equate a value of input, on the left, with one of the outer row,
// and those on the outer row alone. It reports whether there are no others.
func (c *correlation) equalities(input plan.Node, conditions []plan.Expr) (keys []*plan.Compare, outerOnly []plan.Expr, ok bool) {
	inner := c.ctx.Outputs(input)
	for _, e := range conditions {
		if !inner.UsedBy(e) {
			outerOnly = append(outerOnly, e)
			continue
		}
		if _, ok := rewrite.Key(e, inner, c.set); !ok {
			return nil, nil, false
		}
		key, _ := rewrite.Across(e.(*plan.Compare), inner, c.set)
		keys = append(keys, key)
	}
	return keys, outerOnly, true
}

// partitioned applies an Aggregate, Window or Limit apart to the rows of input that agree on by, and returns the
// columns that then hold those values. It returns nil for an Aggregate that must make a row of no rows.
func (c *correlation) partitioned(n, input plan.Node, by []plan.Expr) (plan.Node, []*plan.Column) {
	if aggregate, ok := n.(*plan.Aggregate); ok {
		if len(aggregate.Keys) == 0 && aggregate != c.sparse {
			return nil, nil
		}
		return c.groupedBy(aggregate, input, by)
	}
	input, cols := c.ctx.Materialize(input, "key", by...)
	if limit, ok := n.(*plan.Limit); ok {
		return c.limitEach(limit, input, cols), cols
	}
	window := *n.(*plan.Window)
	window.Input, window.PartitionBy = input, slices.Concat(cols, window.PartitionBy)
	return &window, cols
}

func (c *correlation) groupedBy(n *plan.Aggregate, input plan.Node, by []plan.Expr) (plan.Node, []*plan.Column) {
	grouped := &plan.Aggregate{Input: input, Keys: slices.Clone(n.Keys), Calls: n.Calls}
	for _, e := range by {
		grouped.Keys = append(grouped.Keys, c.ctx.Assign("key", e))
	}
	return grouped, plan.Defined(grouped.Keys[len(n.Keys):])
}
