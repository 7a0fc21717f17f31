// Package unnest turns subqueries and lateral joins into plain joins, after Neumann and Kemper, "Unnesting
// Arbitrary Queries" (2015). Only uncorrelated scalar and EXISTS subqueries remain. It knows nothing of costs.
//
// It works from the inside out. The columns of queries further out are like constants until their own turn.
package unnest

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Plan unnests a plan whose set operations are all UNION ALL and whose aggregates have no grouping sets.
func Plan(ctx *rewrite.Context, root plan.Node) plan.Node {
	return (&unnester{ctx: ctx, outers: map[*plan.With][]*plan.Column{}}).node(root)
}

type unnester struct {
	ctx *rewrite.Context
	// correlations holds the outer columns that a With's definition uses, and so each of its scans.
	correlations map[*plan.Shared][]*plan.Column
	// met holds the subqueries met so far, with what stands for those that stay subqueries.
	met map[*plan.Subquery]*plan.Subquery
	// pending holds the Withs, still without Input, that must enclose the nodes in hand.
	pending []*plan.With
	// outers holds the Withs of outer sides whose Input still has all their rows, so a further join can use them.
	outers map[*plan.With][]*plan.Column
}

func (u *unnester) node(n plan.Node) plan.Node {
	enclosing := len(u.pending)
	n = u.withoutSubqueries(n)
	for _, with := range u.pending[enclosing:] {
		with.Input, n = n, with
	}
	u.pending = u.pending[:enclosing]
	return n
}

// belowLateral moves conditions to the left of a lateral join. Its right side is computed for each left row, so
// those must not be the cross product of a list of tables that WHERE joins.
func (u *unnester) belowLateral(n *plan.Filter) plan.Node {
	if !endsInLateral(n.Input) {
		return n
	}
	join := *n.Input.(*plan.Join)
	down, stay := rewrite.Partition(plan.Conjuncts(n.Condition), func(e plan.Expr) bool {
		return !scalar.HasSubquery(e) && !plan.IsVolatile(e) && u.ctx.Outputs(join.Left).Covers(e)
	})
	join.Left = rewrite.Filter(join.Left, down...)
	return rewrite.Filter(&join, stay...)
}

// endsInLateral reports whether n is a lateral join, perhaps with more tables joined to it.
func endsInLateral(n plan.Node) bool {
	join, ok := n.(*plan.Join)
	return ok && (join.Kind == plan.Inner || join.Kind == plan.Left) && (join.Lateral || endsInLateral(join.Left))
}

func (u *unnester) withoutSubqueries(n plan.Node) plan.Node {
	if filter, ok := n.(*plan.Filter); ok {
		n = u.belowLateral(filter)
	}
	switch n := n.(type) {
	case *plan.With:
		return u.with(n)
	case *plan.Join:
		return u.join(n)
	case *plan.Values:
		if split := u.splitValues(n); split != nil {
			return u.node(split)
		}
		return plan.MapExprs(n, u.over(rewrite.OneRow()).value)
	}
	n = plan.MapInputs(n, u.node)
	found := false
	plan.EachExpr(n, func(e plan.Expr) { found = found || scalar.HasSubquery(e) })
	if !found {
		return n
	}
	input, order := rewrite.Ordered(plan.Inputs(n)[0])
	if filter, ok := n.(*plan.Filter); ok {
		return rewrite.Sort(u.filter(input, filter.Condition), order)
	}
	s := u.over(input)
	lowered := s.expressionsOf(n)
	if s.rows == input {
		return lowered
	}
	switch lowered := lowered.(type) {
	case *plan.Limit:
		return u.limitEach(lowered, rewrite.Sort(s.rows, order), nil)
	case *plan.Window:
		panic(errFrameOffset())
	}
	return plan.MapInputs(lowered, func(plan.Node) plan.Node { return rewrite.Sort(s.rows, order) })
}

func errFrameOffset() error { return sqlerr.Unsupported("a window frame offset that is not constant") }

func (u *unnester) with(n *plan.With) plan.Node {
	with := *n
	with.Definition.Input = u.node(n.Definition.Input)
	if free := u.free(with.Definition.Input); len(free) > 0 {
		if u.correlations == nil {
			u.correlations = map[*plan.Shared][]*plan.Column{}
		}
		u.correlations[n.Shared] = free
	}
	with.Input = u.node(n.Input)
	return &with
}

// free returns the columns that n uses and does not define.
func (u *unnester) free(n plan.Node) []*plan.Column {
	var defined, listed plan.ColumnSet
	var used []*plan.Column
	var use func(plan.Expr) bool
	use = func(e plan.Expr) bool {
		if q, ok := e.(*plan.Subquery); ok {
			plan.Walk(q.Value, use)
		} else if col, ok := e.(*plan.Column); ok && !listed.Has(col) {
			listed.Add(col)
			used = append(used, col)
		}
		return true
	}
	rewrite.Visit(n, func(n plan.Node) {
		plan.EachDefined(n, defined.Add)
		plan.EachExpr(n, func(e plan.Expr) { plan.Walk(e, use) })
		if scan, ok := n.(*plan.SharedScan); ok {
			for _, col := range u.correlations[scan.Shared] {
				use(col)
			}
		}
	})
	return slices.DeleteFunc(used, defined.Has)
}

// splitValues makes a Project of each row that needs columns or joins. It returns nil if there is none.
func (u *unnester) splitValues(n *plan.Values) plan.Node {
	computed := func(row []plan.Expr) bool {
		return slices.ContainsFunc(row, func(e plan.Expr) bool {
			return plan.Contains(e, u.needsRow) || scalar.HasSubquery(e) && plan.IsVolatile(e)
		})
	}
	if !slices.ContainsFunc(n.Rows, computed) {
		return nil
	}
	union := &plan.SetOp{Kind: plan.Union, All: true, Cols: n.Cols}
	for rows := n.Rows; len(rows) > 0; {
		cols := n.Cols
		if len(n.Rows) > 1 {
			cols = u.ctx.Fresh(cols)
		}
		plain := slices.IndexFunc(rows, computed)
		if plain < 0 {
			plain = len(rows)
		}
		var input plan.Node = &plan.Values{Cols: cols, Rows: rows[:plain]}
		if plain == 0 {
			project := &plan.Project{Input: rewrite.OneRow()}
			for i, e := range rows[0] {
				project.Exprs = append(project.Exprs, plan.Assignment{Column: cols[i], Expr: e})
			}
			input = project
		}
		union.Branches, rows = append(union.Branches, plan.Branch{Input: input, From: cols}), rows[max(plain, 1):]
	}
	if len(n.Rows) == 1 {
		return union.Branches[0].Input
	}
	return union
}

// needsRow reports whether e is a column, or a subquery that becomes a join.
func (u *unnester) needsRow(e plan.Expr) bool {
	if q, ok := e.(*plan.Subquery); ok {
		return q.Kind == plan.Any || len(u.free(q.Root)) > 0
	}
	_, ok := e.(*plan.Column)
	return ok
}

// filter applies the conditions without subqueries first, so that the subqueries see only the rows that pass.
func (u *unnester) filter(input plan.Node, condition plan.Expr) plan.Node {
	nested, plain := rewrite.Partition(plan.Conjuncts(condition), scalar.HasSubquery)
	s := u.over(rewrite.Filter(input, plain...))
	tests, others := rewrite.Partition(nested, func(e plan.Expr) bool { return existenceTest(e) != nil })
	for _, e := range append(tests, others...) {
		s.require(e)
	}
	return s.rows
}

func (u *unnester) join(n *plan.Join) plan.Node {
	if n.Condition == nil || !scalar.HasSubquery(n.Condition) {
		join := plan.MapInputs(n, u.node).(*plan.Join)
		if n.Lateral {
			return u.lateral(join)
		}
		return join
	}
	join := *n
	join.Condition = nil
	if n.Kind == plan.Inner {
		return u.filter(u.join(&join), n.Condition)
	}
	var used plan.ColumnSet
	plan.Walk(n.Condition, func(e plan.Expr) bool {
		if q, ok := e.(*plan.Subquery); ok {
			used.AddAll(plan.SetOf(u.free(&plan.Filter{Input: rewrite.OneRow(), Condition: q})...))
		}
		return true
	})
	usesLeft, usesRight := used.Intersects(u.ctx.Outputs(n.Left)), used.Intersects(u.ctx.Outputs(n.Right))
	if n.Lateral || usesLeft && usesRight {
		if n.Kind == plan.Full {
			return u.node(u.splitFull(n))
		}
		join.Right, join.Lateral = &plan.Filter{Input: n.Right, Condition: n.Condition}, true
		return u.join(&join)
	}
	join.Left, join.Right = u.node(n.Left), u.node(n.Right)
	side := &join.Right
	if usesLeft {
		side = &join.Left
	}
	s := u.over(*side)
	s.unguarded = true // The conditions that lead to a subquery may use the other side.
	join.Condition = s.expr(n.Condition, nil, whetherTrue)
	*side = s.rows
	return &join
}

// splitFull makes a full join the union of a left join and the right rows that have no match.
func (u *unnester) splitFull(n *plan.Join) plan.Node {
	left, right := u.ctx.Share("left", n.Left), u.ctx.Share("right", n.Right)
	scanLeft, scanRight := rewrite.ScanAll(left.Shared, n.Left.Columns()), rewrite.ScanAll(right.Shared, n.Right.Columns())
	matched := &plan.Subquery{Kind: plan.Exists, Root: &plan.Filter{Input: scanLeft, Condition: n.Condition}}
	var nulls []plan.Assignment
	for _, col := range scanLeft.Cols {
		nulls = append(nulls, u.ctx.Assign(col.Name, plan.Null(col.T)))
	}
	cols := slices.Concat(scanLeft.Cols, scanRight.Cols)
	right.Input = &plan.SetOp{Kind: plan.Union, All: true, Cols: cols, Branches: []plan.Branch{
		u.ctx.Clone(plan.Branch{Input: &plan.Join{Kind: plan.Left, Left: scanLeft, Right: scanRight, Condition: n.Condition}, From: cols}),
		u.ctx.Clone(plan.Branch{
			Input: rewrite.Extend(rewrite.Filter(scanRight, &plan.Not{Arg: matched}), nulls...),
			From:  slices.Concat(plan.Defined(nulls), scanRight.Cols),
		}),
	}}
	left.Input = right
	return left
}

// lateral removes a lateral join whose inputs are unnested.
func (u *unnester) lateral(n *plan.Join) plan.Node {
	left, order := rewrite.Ordered(n.Left)
	conditions := plan.Conjuncts(n.Condition)
	if n.Kind == plan.Inner || n.Kind == plan.Left && len(conditions) == 0 && exactlyOneRow(n.Right) {
		return rewrite.Filter(u.apply(left, order, n.Right), conditions...)
	}
	return rewrite.Sort(u.dependentJoin(dependent{like: n, outer: left, inner: n.Right, on: conditions}), order)
}

// apply joins each row of outer with the rows that inner makes for it, and keeps outer's order. What works row by
// row at the top of inner moves above the join.
func (u *unnester) apply(outer plan.Node, order []plan.SortKey, inner plan.Node) plan.Node {
	switch n := inner.(type) {
	case *plan.Project:
		return rewrite.Extend(u.apply(outer, order, n.Input), rewrite.Computed(n.Exprs)...)
	case *plan.Expand:
		return &plan.Expand{Input: u.apply(outer, order, n.Input), Calls: n.Calls, Ordinality: n.Ordinality}
	case *plan.Filter:
		if fromOneRow(n) {
			return rewrite.Filter(u.apply(outer, order, n.Input), plan.Conjuncts(n.Condition)...)
		}
	case *plan.Values:
		if len(n.Rows) == 1 && len(n.Cols) == 0 {
			return outer
		}
	case *plan.Aggregate:
		if len(n.Keys) == 0 {
			joined, results := u.joinAggregate(outer, n, nil)
			return rewrite.Extend(rewrite.Sort(joined, order), results...)
		}
	}
	inner, innerOrder := rewrite.Ordered(inner)
	joined := u.dependentJoin(dependent{like: &plan.Join{Kind: plan.Inner}, outer: outer, inner: inner})
	if order == nil {
		return joined
	}
	return rewrite.Sort(joined, slices.Concat(order, innerOrder))
}

// exactlyOneRow reports whether n is a projection of one row.
func exactlyOneRow(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Project:
		return exactlyOneRow(n.Input)
	case *plan.Values:
		return len(n.Rows) == 1 && len(n.Cols) == 0
	case *plan.Aggregate:
		return len(n.Keys) == 0
	default:
		return false
	}
}

// fromOneRow reports whether n makes its rows from one row, without a join.
func fromOneRow(n plan.Node) bool {
	switch n.(type) {
	case *plan.Project, *plan.Filter, *plan.Expand:
		return fromOneRow(plan.Inputs(n)[0])
	default:
		return exactlyOneRow(n)
	}
}
