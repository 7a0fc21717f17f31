package rewrite

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Int returns an integer constant of the given kind.
func Int(kind types.Kind, v int64) *plan.Const {
	return &plan.Const{Value: types.Value{Int: v}, T: types.Of(kind)}
}

// OneRow returns a row of no columns.
func OneRow() *plan.Values { return &plan.Values{Rows: [][]plan.Expr{nil}} }

// Empty returns a node with n's columns and no rows, to stand in its place.
func Empty(n plan.Node) *plan.Values { return &plan.Values{Cols: n.Columns()} }

// Filter returns the rows of n that pass the conditions, which are tested in order, after those of n itself.
func Filter(n plan.Node, conditions ...plan.Expr) plan.Node {
	if len(conditions) == 0 {
		return n
	}
	if f, ok := n.(*plan.Filter); ok {
		n, conditions = f.Input, append(plan.Conjuncts(f.Condition), conditions...)
	}
	return &plan.Filter{Input: n, Condition: plan.Conjoin(conditions)}
}

// Pass returns the assignments that pass columns on.
func Pass(cols []*plan.Column) []plan.Assignment { return Rename(cols, cols) }

// Rename returns the assignments that define each column of to as the one of from.
func Rename(to, from []*plan.Column) []plan.Assignment {
	list := make([]plan.Assignment, len(to))
	for i := range to {
		list[i] = plan.Assignment{Column: to[i], Expr: from[i]}
	}
	return list
}

// Computed returns the assignments that do more than pass a column on.
func Computed(list []plan.Assignment) []plan.Assignment {
	var computed []plan.Assignment
	for _, a := range list {
		if a.Expr != a.Column {
			computed = append(computed, a)
		}
	}
	return computed
}

// Extend returns n with more columns.
func Extend(n plan.Node, more ...plan.Assignment) plan.Node {
	if len(more) == 0 {
		return n
	}
	return &plan.Project{Input: n, Exprs: append(Pass(n.Columns()), more...)}
}

// Widen returns p over another input, passing on those of cols that it lacks.
func Widen(p *plan.Project, input plan.Node, cols []*plan.Column) *plan.Project {
	exprs, has := slices.Clone(p.Exprs), plan.SetOf(p.Columns()...)
	for _, col := range cols {
		if !has.Has(col) {
			has.Add(col)
			exprs = append(exprs, plan.Assignment{Column: col, Expr: col})
		}
	}
	return &plan.Project{Input: input, Exprs: exprs}
}

// Materialize returns n with a column for each expression. One that is a column of n stands for itself.
func (c *Context) Materialize(n plan.Node, name string, exprs ...plan.Expr) (plan.Node, []*plan.Column) {
	cols := make([]*plan.Column, len(exprs))
	var more []plan.Assignment
	for i, e := range exprs {
		col, ok := e.(*plan.Column)
		if !ok || !c.Outputs(n).Has(col) {
			more = append(more, c.Assign(name, e))
			col = more[len(more)-1].Column
		}
		cols[i] = col
	}
	return Extend(n, more...), cols
}

// Ordered returns n with the columns that its rows are sorted by among its own, and that order, if it has one.
func Ordered(n plan.Node) (plan.Node, []plan.SortKey) {
	var keys []plan.SortKey
	switch n := n.(type) {
	case *plan.Sort:
		return n, n.Keys
	case *plan.Project:
		input, keys := Ordered(n.Input)
		if keys == nil {
			return n, nil
		}
		return Widen(n, input, SortColumns(keys)), keys
	case *plan.With:
		with := *n
		with.Input, keys = Ordered(n.Input)
		return &with, keys
	case *plan.Filter, *plan.Limit:
		return plan.MapInputs(n, func(input plan.Node) plan.Node {
			input, keys = Ordered(input)
			return input
		}), keys
	default:
		return n, nil
	}
}

// Sort returns n in the order of keys, if there are any.
func Sort(n plan.Node, keys []plan.SortKey) plan.Node {
	if len(keys) == 0 {
		return n
	}
	return &plan.Sort{Input: n, Keys: keys}
}

// SortColumns returns the columns of sort keys.
func SortColumns(keys []plan.SortKey) []*plan.Column {
	cols := make([]*plan.Column, len(keys))
	for i, k := range keys {
		cols[i] = k.Column
	}
	return cols
}

// Number returns n with the column of a ranking window function, "row_number" or "rank".
func (c *Context) Number(n plan.Node, function string, partition []*plan.Column, order []plan.SortKey) (plan.Node, *plan.Column) {
	f := c.Function(function)
	if f == nil {
		panic(errMissing(function))
	}
	call := plan.WindowCall{Column: c.Query.NewColumn(function, f.Result), Func: f, Frame: plan.Frame{End: plan.Bound{Kind: plan.CurrentRow}}}
	return &plan.Window{Input: n, PartitionBy: partition, OrderBy: order, Calls: []plan.WindowCall{call}}, call.Column
}

// Share returns a With, still without its Input, whose definition is all columns of n.
func (c *Context) Share(name string, n plan.Node) *plan.With {
	definition := plan.Branch{Input: n, From: n.Columns()}
	definition = c.Clone(definition) // The original's columns are left for a scan to define.
	with := &plan.With{Shared: &plan.Shared{Name: name}, Definition: definition}
	c.Define(with.Shared, definition)
	return with
}

// ScanAll returns a scan that reads the first columns of shared as cols.
func ScanAll(shared *plan.Shared, cols []*plan.Column) *plan.SharedScan {
	ordinals := make([]int, len(cols))
	for i := range ordinals {
		ordinals[i] = i
	}
	return &plan.SharedScan{Shared: shared, Cols: cols, Ordinals: ordinals}
}

// Conditions returns all that a pair of rows must pass to match in a join: its keys, and then its condition.
func Conditions(n *plan.Join) []plan.Expr {
	var all []plan.Expr
	for _, k := range n.Keys {
		op := plan.Eq
		if k.NullsMatch {
			op = plan.NotDistinct
		}
		all = append(all, &plan.Compare{Op: op, Left: k.Left, Right: k.Right})
	}
	return append(all, plan.Conjuncts(n.Condition)...)
}

// Join returns a join of the kind and marker of like. The conditions that equate its two sides become its keys.
func (c *Context) Join(like *plan.Join, left, right plan.Node, conditions []plan.Expr) *plan.Join {
	join := &plan.Join{Kind: like.Kind, Marker: like.Marker, BuildLeft: like.BuildLeft, Left: left, Right: right}
	var rest []plan.Expr
	for _, e := range conditions {
		if key, ok := Key(e, c.Outputs(left), c.Outputs(right)); ok {
			join.Keys = append(join.Keys, key)
		} else {
			rest = append(rest, e)
		}
	}
	join.Condition = plan.Conjoin(rest)
	return join
}

// Key returns e as a join key, if it equates an expression of left with one of right.
func Key(e plan.Expr, left, right plan.ColumnSet) (plan.JoinKey, bool) {
	cmp, ok := e.(*plan.Compare)
	if !ok || cmp.Op != plan.Eq && cmp.Op != plan.NotDistinct {
		return plan.JoinKey{}, false
	}
	cmp, ok = Across(cmp, left, right)
	if !ok {
		return plan.JoinKey{}, false
	}
	return plan.JoinKey{Left: cmp.Left, Right: cmp.Right, NullsMatch: cmp.Op == plan.NotDistinct}, true
}

// Across returns cmp with an expression of left on its left and one of right on its right, if it can be so written.
func Across(cmp *plan.Compare, left, right plan.ColumnSet) (*plan.Compare, bool) {
	of := func(side plan.ColumnSet, e plan.Expr) bool { return side.Covers(e) && side.UsedBy(e) }
	switch {
	case plan.IsVolatile(cmp):
		return nil, false
	case of(left, cmp.Left) && of(right, cmp.Right):
		return cmp, true
	case of(left, cmp.Right) && of(right, cmp.Left):
		return &plan.Compare{Op: cmp.Op.Flip(), Left: cmp.Right, Right: cmp.Left}, true
	default:
		return nil, false
	}
}

// Partition splits expressions, in order, into those for which match holds and the rest.
func Partition(exprs []plan.Expr, match func(plan.Expr) bool) (matching, rest []plan.Expr) {
	for _, e := range exprs {
		if match(e) {
			matching = append(matching, e)
		} else {
			rest = append(rest, e)
		}
	}
	return matching, rest
}
