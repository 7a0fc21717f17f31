package rewrite

import (
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// maxCloned bounds the nodes that one optimization copies: copies of copies grow exponentially with nesting.
const maxCloned = 1 << 16

// MapSubqueries returns n with f applied to each outermost subquery of its own expressions.
func MapSubqueries(n plan.Node, f func(*plan.Subquery) plan.Expr) plan.Node {
	return plan.MapExprs(n, func(e plan.Expr) plan.Expr { return mapSubqueries(e, f) })
}

func mapSubqueries(e plan.Expr, f func(*plan.Subquery) plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Column, *plan.Const:
		return e
	case *plan.Subquery:
		return f(e)
	default:
		return plan.MapOperands(e, func(x plan.Expr) plan.Expr { return mapSubqueries(x, f) })
	}
}

// Subplans maps the plans of subqueries, each once however many expressions share it.
type Subplans struct {
	Map  func(plan.Node) plan.Node
	done map[*plan.Subquery]*plan.Subquery
}

// Of returns n with the plans of the subqueries in its own expressions mapped.
func (s *Subplans) Of(n plan.Node) plan.Node { return MapSubqueries(n, s.subquery) }

func (s *Subplans) subquery(q *plan.Subquery) plan.Expr {
	if mapped, ok := s.done[q]; ok {
		return mapped
	}
	mapped := q
	if root, value := s.Map(q.Root), mapSubqueries(q.Value, s.subquery); root != q.Root || value != q.Value {
		mapped = &plan.Subquery{Kind: q.Kind, Root: root, Value: value}
	}
	if s.done == nil {
		s.done = map[*plan.Subquery]*plan.Subquery{}
	}
	s.done[q] = mapped
	return mapped
}

// BottomUp applies f to each node, those of subqueries included, after the nodes that it reads.
func BottomUp(root plan.Node, f func(plan.Node) plan.Node) plan.Node {
	var s Subplans
	s.Map = func(n plan.Node) plan.Node { return f(s.Of(plan.MapInputs(n, s.Map))) }
	return s.Map(root)
}

// Visit calls visit on each node, those of subqueries included, after the nodes that it reads.
func Visit(root plan.Node, visit func(plan.Node)) {
	BottomUp(root, func(n plan.Node) plan.Node {
		visit(n)
		return n
	})
}

// EachPlan applies a pass that does not enter subqueries to root, and then to the plan of each subquery.
func EachPlan(root plan.Node, pass func(plan.Node) plan.Node) plan.Node {
	var s Subplans
	var descend func(plan.Node) plan.Node
	descend = func(n plan.Node) plan.Node { return s.Of(plan.MapInputs(n, descend)) }
	s.Map = func(n plan.Node) plan.Node { return descend(pass(n)) }
	return s.Map(root)
}

// AnyExpr reports whether match holds for an expression of a node at or below n. It does not enter subqueries.
func AnyExpr(n plan.Node, match func(plan.Expr) bool) bool {
	found := false
	plan.EachExpr(n, func(e plan.Expr) { found = found || match(e) })
	for _, in := range plan.Inputs(n) {
		found = found || AnyExpr(in, match)
	}
	return found
}

// Clone copies a branch, with new columns in place of those that it defines.
func (c *Context) Clone(b plan.Branch) plan.Branch {
	k := c.newCloner()
	clone := plan.Branch{Input: k.node(b.Input), From: make([]*plan.Column, len(b.From))}
	for i, col := range b.From {
		clone.From[i] = k.expr(col).(*plan.Column)
	}
	return clone
}

// CloneSubquery copies a subquery, with new columns in place of those that it defines.
func (c *Context) CloneSubquery(q *plan.Subquery) *plan.Subquery {
	return c.newCloner().expr(q).(*plan.Subquery)
}

type cloner struct {
	ctx        *Context
	columns    map[*plan.Column]*plan.Column
	shared     map[*plan.Shared]*plan.Shared
	subqueries map[*plan.Subquery]*plan.Subquery
}

func (c *Context) newCloner() *cloner {
	return &cloner{c, map[*plan.Column]*plan.Column{}, map[*plan.Shared]*plan.Shared{}, map[*plan.Subquery]*plan.Subquery{}}
}

func (k *cloner) node(n plan.Node) plan.Node {
	if k.ctx.cloned++; k.ctx.cloned > maxCloned {
		panic(sqlerr.New(sqlerr.StatementTooComplex, "the plan of this query is too large").
			WithHint("Nest subqueries less deeply, or store parts of the query in tables."))
	}
	k.ctx.Step()
	n = k.renameShared(n)
	n = plan.MapDefined(plan.MapExprs(plan.MapInputs(n, k.node), k.expr), k.define)
	switch n := n.(type) {
	case *plan.With:
		k.ctx.Define(n.Shared, n.Definition)
	case *plan.Recursive:
		k.ctx.Define(n.Shared, n.Anchor)
	}
	return n
}

// renameShared also copies the leaves, which may have no column that would make them differ from the original.
func (k *cloner) renameShared(n plan.Node) plan.Node {
	switch n := n.(type) {
	case *plan.With:
		c := *n
		c.Shared = new(*n.Shared)
		k.shared[n.Shared] = c.Shared
		return &c
	case *plan.Recursive:
		c := *n
		c.Shared = new(*n.Shared)
		k.shared[n.Shared] = c.Shared
		return &c
	case *plan.SharedScan:
		c := *n
		if renamed, ok := k.shared[n.Shared]; ok {
			c.Shared = renamed
		}
		return &c
	case *plan.Scan:
		return new(*n)
	case *plan.External:
		return new(*n)
	case *plan.Values:
		return new(*n)
	default:
		return n
	}
}

func (k *cloner) define(col *plan.Column) *plan.Column {
	if _, passedOn := k.columns[col]; !passedOn {
		k.columns[col] = k.ctx.Query.NewColumn(col.Name, col.T)
	}
	return k.columns[col]
}

func (k *cloner) expr(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Column:
		if renamed, ok := k.columns[e]; ok {
			return renamed
		}
		return e
	case *plan.Subquery:
		if _, ok := k.subqueries[e]; !ok {
			root := k.node(e.Root)
			k.subqueries[e] = &plan.Subquery{Kind: e.Kind, Root: root, Value: k.expr(e.Value)}
		}
		return k.subqueries[e]
	default:
		return plan.MapOperands(e, k.expr)
	}
}

// Rebinder returns a function that copies expressions, with their subqueries, to use the columns to in place of from.
func (c *Context) Rebinder(from, to []*plan.Column) func(plan.Expr) plan.Expr {
	k := c.newCloner()
	for i, col := range from {
		k.columns[col] = to[i]
	}
	return k.expr
}
