package plan

import "slices"

// edited returns a copy of n that edit has changed.
func edited[T any](n *T, edit func(*T)) *T {
	c := *n
	edit(&c)
	return &c
}

// MapInputs returns n with f applied to each of its Inputs, in order; n itself if f changes none.
func MapInputs(n Node, f func(Node) Node) Node {
	switch n := n.(type) {
	case *Filter:
		return mapInput(n, n.Input, f, func(c *Filter, in Node) { c.Input = in })
	case *Project:
		return mapInput(n, n.Input, f, func(c *Project, in Node) { c.Input = in })
	case *Expand:
		return mapInput(n, n.Input, f, func(c *Expand, in Node) { c.Input = in })
	case *Aggregate:
		return mapInput(n, n.Input, f, func(c *Aggregate, in Node) { c.Input = in })
	case *Window:
		return mapInput(n, n.Input, f, func(c *Window, in Node) { c.Input = in })
	case *Sort:
		return mapInput(n, n.Input, f, func(c *Sort, in Node) { c.Input = in })
	case *Limit:
		return mapInput(n, n.Input, f, func(c *Limit, in Node) { c.Input = in })
	case *Join:
		if left, right := f(n.Left), f(n.Right); left != n.Left || right != n.Right {
			return edited(n, func(c *Join) { c.Left, c.Right = left, right })
		}
	case *With:
		if def, in := f(n.Definition.Input), f(n.Input); def != n.Definition.Input || in != n.Input {
			return edited(n, func(c *With) { c.Definition.Input, c.Input = def, in })
		}
	case *Recursive:
		if anchor, step := f(n.Anchor.Input), f(n.Step.Input); anchor != n.Anchor.Input || step != n.Step.Input {
			return edited(n, func(c *Recursive) { c.Anchor.Input, c.Step.Input = anchor, step })
		}
	case *SetOp:
		branches := mapItems(n.Branches, func(b Branch) (Branch, bool) {
			in := f(b.Input)
			return Branch{Input: in, From: b.From}, in != b.Input
		})
		if !same(branches, n.Branches) {
			return edited(n, func(c *SetOp) { c.Branches = branches })
		}
	}
	return n
}

func mapInput[T any](n *T, input Node, f func(Node) Node, set func(*T, Node)) *T {
	if in := f(input); in != input {
		return edited(n, func(c *T) { set(c, in) })
	}
	return n
}

// mapItems copies list only if f reports a change.
func mapItems[T any](list []T, f func(T) (T, bool)) []T {
	out := list
	for i, x := range list {
		if y, changed := f(x); changed {
			if same(out, list) {
				out = slices.Clone(list)
			}
			out[i] = y
		}
	}
	return out
}

// same reports whether two slices of one length are the same memory.
func same[T any](a, b []T) bool { return len(a) == 0 || &a[0] == &b[0] }

// MapExprs returns n with f applied to each expression that n itself evaluates; n itself if f changes none.
// Where a node names a bare column, as a sort key does, f gets that too and must return a column.
func MapExprs(n Node, f func(Expr) Expr) Node {
	m := exprMapper{f: f}
	switch n := n.(type) {
	case *Values:
		rows := mapItems(n.Rows, func(row []Expr) ([]Expr, bool) {
			mapped := m.list(row)
			return mapped, !same(mapped, row)
		})
		return rebuilt(&m, n, Values{Cols: n.Cols, Rows: rows})
	case *Filter:
		return rebuilt(&m, n, Filter{Input: n.Input, Condition: m.expr(n.Condition)})
	case *Project:
		return rebuilt(&m, n, Project{Input: n.Input, Exprs: m.assignments(n.Exprs)})
	case *Expand:
		return rebuilt(&m, n, Expand{Input: n.Input, Calls: mapItems(n.Calls, m.setCall), Ordinality: n.Ordinality})
	case *Join:
		c := *n
		c.Keys, c.Condition = mapList(n.Keys, m.joinKey), m.expr(n.Condition)
		return rebuilt(&m, n, c)
	case *Aggregate:
		c := *n
		c.Keys, c.Calls = m.assignments(n.Keys), mapItems(n.Calls, m.aggregateCall)
		return rebuilt(&m, n, c)
	case *Window:
		c := *n
		c.PartitionBy, c.OrderBy, c.Calls = m.columns(n.PartitionBy), m.order(n.OrderBy), mapItems(n.Calls, m.windowCall)
		return rebuilt(&m, n, c)
	case *Sort:
		return rebuilt(&m, n, Sort{Input: n.Input, Keys: m.order(n.Keys)})
	case *Limit:
		return rebuilt(&m, n, Limit{Input: n.Input, Count: m.expr(n.Count), Offset: m.expr(n.Offset), WithTies: n.WithTies})
	case *SetOp:
		c := *n
		c.Branches = mapItems(n.Branches, m.branch)
		return rebuilt(&m, n, c)
	case *With:
		c := *n
		c.Definition, _ = m.branch(n.Definition)
		return rebuilt(&m, n, c)
	case *Recursive:
		c := *n
		c.Anchor, _ = m.branch(n.Anchor)
		c.Step, _ = m.branch(n.Step)
		return rebuilt(&m, n, c)
	default:
		return n
	}
}

// EachExpr calls visit with what MapExprs would map.
func EachExpr(n Node, visit func(Expr)) {
	MapExprs(n, func(e Expr) Expr {
		visit(e)
		return e
	})
}

// exprMapper applies f to the parts of a node, and counts the changes.
type exprMapper struct {
	f       func(Expr) Expr
	changes int
}

func rebuilt[T any](m *exprMapper, old *T, mapped T) *T {
	if m.changes == 0 {
		return old
	}
	return new(mapped)
}

func (m *exprMapper) expr(e Expr) Expr {
	if e == nil {
		return nil
	}
	mapped := m.f(e)
	if mapped != e {
		m.changes++
	}
	return mapped
}

func (m *exprMapper) column(c *Column) *Column {
	if c == nil {
		return nil
	}
	return m.expr(c).(*Column)
}

func (m *exprMapper) list(list []Expr) []Expr { return mapList(list, m.expr) }

func (m *exprMapper) columns(cols []*Column) []*Column { return mapList(cols, m.column) }

func (m *exprMapper) assignments(list []Assignment) []Assignment {
	return mapList(list, func(a Assignment) Assignment { return Assignment{Column: a.Column, Expr: m.expr(a.Expr)} })
}

func (m *exprMapper) order(keys []SortKey) []SortKey {
	return mapList(keys, func(k SortKey) SortKey {
		k.Column = m.column(k.Column)
		return k
	})
}

func (m *exprMapper) joinKey(k JoinKey) JoinKey {
	return JoinKey{Left: m.expr(k.Left), Right: m.expr(k.Right), NullsMatch: k.NullsMatch}
}

func (m *exprMapper) branch(b Branch) (Branch, bool) {
	before := m.changes
	b.From = m.columns(b.From)
	return b, m.changes != before
}

func (m *exprMapper) setCall(c SetCall) (SetCall, bool) {
	before := m.changes
	c.Args = m.list(c.Args)
	return c, m.changes != before
}

func (m *exprMapper) aggregateCall(c AggregateCall) (AggregateCall, bool) {
	before := m.changes
	c.Args, c.Filter, c.OrderBy = m.list(c.Args), m.expr(c.Filter), m.order(c.OrderBy)
	return c, m.changes != before
}

func (m *exprMapper) windowCall(c WindowCall) (WindowCall, bool) {
	before := m.changes
	c.Args, c.Filter = m.columns(c.Args), m.column(c.Filter)
	c.Frame.Start.Offset, c.Frame.End.Offset = m.expr(c.Frame.Start.Offset), m.expr(c.Frame.End.Offset)
	return c, m.changes != before
}
