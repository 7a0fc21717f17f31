package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/property"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

const (
	// maxInferred bounds the conditions that are inferred from the equalities of one group of joins.
	maxInferred = 1024
	// maxListed bounds the rows of a Values that become a list for the tables that it joins.
	maxListed = 64
)

func (o *optimizer) pushIntoJoin(n *plan.Join, conditions []plan.Expr) plan.Node {
	if n.Kind != plan.Inner {
		if simpler, rest, ok := o.existenceJoin(n, conditions); ok {
			return o.push(simpler, rest)
		}
		return o.pushIntoOneSided(n, conditions)
	}
	volatile, own := rewrite.Partition(joinConditions(n), plan.IsVolatile)
	all := slices.Concat(gather(n.Left), gather(n.Right), own, conditions)
	return filter(o.distribute(n, append(all, infer(append(factsOf(n), all...), all)...)), volatile)
}

func joinConditions(n *plan.Join) []plan.Expr {
	return scalar.Conditions(plan.Conjoin(rewrite.Conditions(n)))
}

// open returns the inner join that n is, or filters, if all their conditions are free to move.
func open(n plan.Node) (*plan.Join, bool) {
	if f, ok := n.(*plan.Filter); ok && !plan.IsVolatile(f.Condition) {
		return open(f.Input)
	}
	join, ok := n.(*plan.Join)
	return join, ok && join.Kind == plan.Inner && (join.Condition == nil || !plan.IsVolatile(join.Condition))
}

// gather returns the conditions of a group of inner joins, innermost first.
func gather(n plan.Node) []plan.Expr {
	join, ok := open(n)
	if !ok {
		return nil
	}
	if f, ok := n.(*plan.Filter); ok {
		return append(gather(f.Input), scalar.Conditions(f.Condition)...)
	}
	return append(append(gather(join.Left), gather(join.Right)...), joinConditions(join)...)
}

// distribute rebuilds a group of inner joins with the given conditions in place of their own.
func (o *optimizer) distribute(n *plan.Join, conditions []plan.Expr) plan.Node {
	side := func(input plan.Node, own, spanning []plan.Expr) plan.Node {
		own = append(own, implied(spanning, o.Outputs(input))...)
		if join, ok := open(input); ok {
			return o.distribute(join, own)
		}
		return o.push(input, own)
	}
	left, rest := rewrite.Partition(conditions, o.Outputs(n.Left).Covers)
	right, rest := rewrite.Partition(rest, o.Outputs(n.Right).Covers)
	return dropIfEmpty(o.Join(n, side(n.Left, left, rest), side(n.Right, right, rest), rest))
}

// implied returns conditions on the given columns alone that follow from the ORs among conditions.
func implied(conditions []plan.Expr, cols plan.ColumnSet) []plan.Expr {
	var found []plan.Expr
	for _, e := range conditions {
		if or, ok := e.(*plan.Or); ok && cols.UsedBy(e) {
			found = append(found, scalar.Conditions(scalar.Implied(or, cols))...)
		}
	}
	return found
}

// infer repeats each comparison with constants among known for the columns that equalities tie its column to.
func infer(known, equalities []plan.Expr) []plan.Expr {
	var inferred []plan.Expr
	for _, class := range scalar.Classes(equalities) {
		for _, e := range known {
			col := scalar.TestedColumn(e)
			if col == nil || !slices.Contains(class, col) {
				continue
			}
			for _, other := range class {
				if other != col && len(inferred) < maxInferred {
					inferred = append(inferred, scalar.Bindings{col: other}.Apply(e))
				}
			}
		}
	}
	return inferred
}

// pushIntoOneSided handles the joins that are not inner.
func (o *optimizer) pushIntoOneSided(n *plan.Join, conditions []plan.Expr) plan.Node {
	on := joinConditions(n)
	var left, right []plan.Expr
	if n.Kind != plan.Full {
		within := func(side plan.Node) func(plan.Expr) bool {
			return func(e plan.Expr) bool { return o.Outputs(side).Covers(e) && !plan.IsVolatile(e) }
		}
		left, conditions = rewrite.Partition(conditions, within(n.Left))
		left = append(left, implied(conditions, o.Outputs(n.Left))...)
		if n.Kind == plan.Semi {
			var own []plan.Expr
			own, on = rewrite.Partition(on, func(e plan.Expr) bool { return within(n.Left)(e) && scalar.Harmless(e) })
			left = append(left, own...)
		}
		right, on = rewrite.Partition(on, within(n.Right))
		inferred, _ := rewrite.Partition(infer(slices.Concat(left, factsOf(n.Left)), on), within(n.Right))
		right = slices.Concat(right, inferred, implied(on, o.Outputs(n.Right)))
	}
	return filter(dropIfEmpty(o.Join(n, o.push(n.Left, left), o.push(n.Right, right), on)), conditions)
}

// factsOf returns conditions that all rows of n pass, because n filters on them or is made of constants.
func factsOf(n plan.Node) []plan.Expr {
	var facts []plan.Expr
	switch n := n.(type) {
	case *plan.Filter:
		return append(factsOf(n.Input), plan.Conjuncts(n.Condition)...)
	case *plan.Join:
		if n.Kind != plan.Full {
			facts = factsOf(n.Left)
		}
		if n.Kind == plan.Inner {
			facts = append(facts, factsOf(n.Right)...)
		}
	case *plan.Project:
		facts = factsOf(n.Input)
		for _, a := range n.Exprs {
			facts = append(facts, oneOf(a.Column, []plan.Expr{a.Expr})...)
		}
	case *plan.Values:
		for i, col := range n.Cols {
			if len(n.Rows) > 0 && len(n.Rows) <= maxListed {
				list := make([]plan.Expr, len(n.Rows))
				for j, row := range n.Rows {
					list[j] = row[i]
				}
				facts = append(facts, oneOf(col, list)...)
			}
		}
	}
	return facts
}

// oneOf returns the condition that col is among the values, if those are constants other than NULL.
func oneOf(col *plan.Column, values []plan.Expr) []plan.Expr {
	if !scalar.All(values, func(e plan.Expr) bool {
		c, ok := e.(*plan.Const)
		return ok && !c.Value.Null
	}) {
		return nil
	}
	return []plan.Expr{&plan.In{Arg: col, List: values}}
}

// existenceJoin makes a semi or anti join of one whose rows a condition keeps by whether they have a match. It
// returns the other conditions too.
func (o *optimizer) existenceJoin(n *plan.Join, conditions []plan.Expr) (plan.Node, []plan.Expr, bool) {
	for i, e := range conditions {
		join := *n
		join.Kind, join.Marker = plan.Anti, nil
		var fixed []plan.Assignment
		switch {
		case n.Kind == plan.Mark && e == plan.Expr(n.Marker):
			join.Kind, fixed = plan.Semi, []plan.Assignment{{Column: n.Marker, Expr: plan.Bool(true)}}
		case n.Kind == plan.Mark && plan.Equal(e, &plan.Not{Arg: n.Marker}):
			fixed = []plan.Assignment{{Column: n.Marker, Expr: plan.Bool(false)}}
		case n.Kind == plan.Left && o.testsUnmatched(n, e):
			definitions := o.Clone(plan.Branch{Input: n.Right, From: n.Right.Columns()})
			renamed := plan.MapExprs(&join, scalar.Pair(n.Right.Columns(), definitions.From).Apply).(*plan.Join)
			join = *renamed
			join.Right = definitions.Input
			for _, col := range n.Right.Columns() {
				fixed = append(fixed, plan.Assignment{Column: col, Expr: plan.Null(col.T)})
			}
		default:
			continue
		}
		return rewrite.Extend(&join, fixed...), slices.Delete(slices.Clone(conditions), i, i+1), true
	}
	return nil, nil, false
}

// testsUnmatched reports whether e is true just for the rows of a left join that have no match.
func (o *optimizer) testsUnmatched(n *plan.Join, e plan.Expr) bool {
	test, ok := e.(*plan.IsNull)
	if !ok {
		return false
	}
	col, ok := test.Arg.(*plan.Column)
	return ok && o.Outputs(n.Right).Has(col) &&
		(scalar.RejectsNulls(&plan.And{Args: rewrite.Conditions(n)}, plan.SetOf(col)) || property.NotNull(o.Context, n.Right, col))
}
