package unnest

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// domain evaluates the inner side of a dependent join once for each distinct value of the outer columns that it
// uses, all at once: the values are joined in at its leaves, and each node above keeps them apart.
type domain struct {
	*correlation
	// outerRows holds the outer side, whose columns are all.
	outerRows *plan.Shared
	all       []*plan.Column
	// keys tell the domain's values apart. They start with the correlation's columns.
	keys []*plan.Column
	// widened holds the shared rows that have gained the keys, as their last columns.
	widened map[*plan.Shared]widening
}

type widening struct {
	shared *plan.Shared
	width  int
}

func (c *correlation) joinThroughDomain(volatile bool) plan.Node {
	outer, keys := c.outer, slices.Clone(c.cols)
	var texts []plan.Expr
	for _, col := range c.cols {
		if !scalar.EqualMeansSame(col.T) {
			texts = append(texts, c.ctx.Cast(col, types.Of(types.Text)))
		}
	}
	outer, more := c.ctx.Materialize(outer, "text", texts...)
	keys = append(keys, more...)
	if volatile { // Each outer row gets an evaluation of its own.
		var number *plan.Column
		outer, number = c.ctx.Number(outer, "row_number", nil, nil)
		keys = append(keys, number)
	}
	with := c.share(outer, keys)
	d := &domain{correlation: c, outerRows: with.Shared, all: c.outers[with], keys: keys, widened: map[*plan.Shared]widening{}}
	inner, cols := d.push(c.inner)
	return c.join(with, inner, agree(keys, cols))
}

// share returns outer as a With whose definition has the keys and what the guard needs.
func (c *correlation) share(outer plan.Node, keys []*plan.Column) *plan.With {
	if with, ok := outer.(*plan.With); ok {
		if has := plan.SetOf(c.outers[with]...); has.Includes(plan.SetOf(keys...)) && has.Covers(plan.Conjoin(c.guard)) {
			return with
		}
	}
	with := c.ctx.Share("outer", outer)
	c.outers[with] = outer.Columns()
	with.Input = rewrite.ScanAll(with.Shared, c.outers[with])
	return with
}

// agree returns the conditions that two lists of columns hold the same values.
func agree(a, b []*plan.Column) []plan.Expr {
	conditions := make([]plan.Expr, len(a))
	for i := range a {
		conditions[i] = &plan.Compare{Op: plan.NotDistinct, Left: a[i], Right: b[i]}
	}
	return conditions
}

// values returns a new plan for the domain's values.
func (d *domain) values() (plan.Node, []*plan.Column) {
	scan := rewrite.ScanAll(d.outerRows, d.ctx.Fresh(d.all))
	read := scalar.Pair(d.all, scan.Cols)
	distinct := &plan.Aggregate{Input: rewrite.Filter(scan, plan.Conjuncts(read.Apply(plan.Conjoin(d.guard)))...)}
	for _, key := range d.keys {
		distinct.Keys = append(distinct.Keys, d.ctx.Assign(key.Name, read[key]))
	}
	return distinct, plan.Defined(distinct.Keys)
}

// push returns the rows of n for all values of the domain, and the columns that hold each row's value.
func (d *domain) push(n plan.Node) (plan.Node, []*plan.Column) {
	if !d.nodes[n] {
		values, cols := d.values()
		if _, ok := n.(*plan.Values); ok && exactlyOneRow(n) {
			return values, cols
		}
		n, order := rewrite.Ordered(n)
		return rewrite.Sort(&plan.Join{Kind: plan.Inner, Left: n, Right: values}, order), cols
	}
	switch n := n.(type) {
	case *plan.Join:
		return d.pushJoin(n)
	case *plan.SetOp:
		union := &plan.SetOp{Kind: plan.Union, All: true, Cols: slices.Concat(n.Cols, d.ctx.Fresh(d.keys))}
		for _, b := range n.Branches {
			union.Branches = append(union.Branches, d.pushBranch(b))
		}
		return union, union.Cols[len(n.Cols):]
	case *plan.With, *plan.Recursive, *plan.SharedScan:
		return d.pushShared(n)
	default:
		return d.pushThrough(n)
	}
}

// pushThrough handles the nodes with one input.
func (d *domain) pushThrough(n plan.Node) (plan.Node, []*plan.Column) {
	input, cols := d.push(plan.Inputs(n)[0])
	read := scalar.Pair(d.keys, cols)
	by := make([]plan.Expr, len(cols))
	for i, col := range cols {
		by[i] = col
	}
	switch n := n.(type) {
	case *plan.Filter:
		anchor := agree(cols[:1], cols[:1])[0] // always true, but only where the domain is at hand
		return &plan.Filter{Input: input, Condition: read.Apply(plan.Conjoin(d.protect(plan.Conjuncts(n.Condition), anchor)))}, cols
	case *plan.Project:
		return rewrite.Widen(plan.MapExprs(n, read.Apply).(*plan.Project), input, cols), cols
	case *plan.Aggregate:
		bound := plan.MapExprs(n, read.Apply).(*plan.Aggregate)
		if len(n.Keys) > 0 || n == d.sparse {
			return d.groupedBy(bound, input, by)
		}
		sparse, results := d.outerJoinable(bound)
		groups, groupCols := d.groupedBy(sparse, input, by)
		values, cols := d.values()
		return rewrite.Extend(d.ctx.Join(&plan.Join{Kind: plan.Left}, values, groups, agree(cols, groupCols)), results...), cols
	case *plan.Window:
		for _, call := range n.Calls {
			if d.set.UsedBy(call.Frame.Start.Offset) || d.set.UsedBy(call.Frame.End.Offset) {
				panic(errFrameOffset())
			}
		}
		return d.partitioned(plan.MapExprs(n, read.Apply), input, by)
	case *plan.Limit:
		return d.partitioned(plan.MapExprs(n, read.Apply), input, by)
	default:
		return plan.MapInputs(plan.MapExprs(n, read.Apply), func(plan.Node) plan.Node { return input }), cols
	}
}

func (d *domain) pushJoin(n *plan.Join) (plan.Node, []*plan.Column) {
	left, right := n.Left, n.Right
	var cols, rightCols []*plan.Column
	switch {
	case n.Kind != plan.Full && !d.nodes[right]:
		left, cols = d.push(left)
	case n.Kind == plan.Inner && !d.nodes[left]:
		right, cols = d.push(right)
	default:
		left, cols = d.push(left)
		right, rightCols = d.push(right)
	}
	conditions := plan.Conjuncts(scalar.Pair(d.keys, cols).Apply(plan.Conjoin(rewrite.Conditions(n))))
	join := d.ctx.Join(n, left, right, append(agree(rightCols, cols), conditions...))
	if n.Kind != plan.Full {
		return join, cols
	}
	either := make([]plan.Expr, len(cols))
	for i, col := range cols {
		either[i] = &plan.Coalesce{Args: []plan.Expr{col, rightCols[i]}, T: col.T}
	}
	return d.ctx.Materialize(join, "key", either...)
}

func (d *domain) pushBranch(b plan.Branch) plan.Branch {
	input, cols := d.push(b.Input)
	return plan.Branch{Input: input, From: slices.Concat(b.From, cols)}
}

func (d *domain) pushShared(n plan.Node) (plan.Node, []*plan.Column) {
	switch n := n.(type) {
	case *plan.With:
		with := *n
		if d.nodes[n.Definition.Input] {
			with.Shared, with.Definition = d.widen(n.Shared, n.Definition)
		}
		var cols []*plan.Column
		with.Input, cols = d.push(n.Input)
		return &with, cols
	case *plan.Recursive:
		recursive := *n
		recursive.Shared, recursive.Anchor = d.widen(n.Shared, n.Anchor)
		recursive.Step, recursive.Cols = d.pushBranch(n.Step), slices.Concat(n.Cols, d.ctx.Fresh(d.keys))
		return &recursive, recursive.Cols[len(n.Cols):]
	default:
		scan, cols := n.(*plan.SharedScan), d.ctx.Fresh(d.keys)
		wide := d.widened[scan.Shared]
		ordinals := slices.Clone(scan.Ordinals)
		for i := range cols {
			ordinals = append(ordinals, wide.width+i)
		}
		return &plan.SharedScan{Shared: wide.shared, Cols: slices.Concat(scan.Cols, cols), Ordinals: ordinals}, cols
	}
}

func (d *domain) widen(shared *plan.Shared, definition plan.Branch) (*plan.Shared, plan.Branch) {
	wide := widening{shared: new(*shared), width: len(definition.From)}
	d.widened[shared], definition = wide, d.pushBranch(definition)
	d.ctx.Define(wide.shared, definition)
	return wide.shared, definition
}
