// Package joinorder chooses the order of joins and the side that each builds. It expects predicates to be pushed
// down and keys extracted, and knows nothing of the other passes.
package joinorder

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/estimate"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// set is a set of the relations of one graph.
type set uint64

// maxRelations is the most that one graph takes. What lies below them is ordered by itself.
const maxRelations = 64

func (s set) first() int              { return bits.TrailingZeros64(uint64(s)) }
func (s set) single() bool            { return s&(s-1) == 0 }
func (s set) includes(other set) bool { return other&^s == 0 }

// relation is an input of the joins that are being ordered.
type relation struct {
	node plan.Node
	// join is set if the relation is the right side of a join that is not inner. It can be joined, in that way,
	// to any tree that has the relations it needs.
	join   *plan.Join
	needs  set
	fanout float64
	keys   []edge
}

// edge is an equality between columns of some relations and of one other.
type edge struct {
	key       plan.JoinKey
	relations set
	values    [2]estimate.Values
}

// predicate is a condition on several relations.
type predicate struct {
	expr      plan.Expr
	relations set
	share     float64
	// sides holds, for an equality, the relations of each operand.
	sides [2]set
	// shapes and points hold the same for a test of containment.
	shapes, points set
}

// class is a set of columns, each of another relation, that are all equal.
type class struct {
	members   []member
	relations set
}

type member struct {
	col      *plan.Column
	relation int
	values   estimate.Values
}

// graph is a region of a plan in which the joins can be made in any order that gives each what it needs.
type graph struct {
	*orderer
	relations  []relation
	conditions []plan.Expr
	predicates []predicate
	classes    []class
	composites []composite
	// above holds, outermost first, the projections that were taken out of the region, to be computed after it.
	above [][]plan.Assignment
	// used holds the columns of the conditions met so far.
	used  plan.ColumnSet
	joins int
}

// movable reports whether a join can be part of a graph.
func movable(n *plan.Join) bool {
	return n.Kind != plan.Full && (n.Condition == nil || !plan.IsVolatile(n.Condition))
}

// opens reports whether n is a movable join, perhaps below filters and projections that can be moved too.
func (g *graph) opens(n plan.Node, used plan.ColumnSet) bool {
	switch n := n.(type) {
	case *plan.Join:
		return movable(n) && g.joins < maxRelations-1
	case *plan.Filter:
		used = slices.Clone(used)
		used.AddUsed(n.Condition)
		return !plan.IsVolatile(n.Condition) && g.opens(n.Input, used)
	case *plan.Project:
		free := func(a plan.Assignment) bool { return !used.Has(a.Column) && !plan.IsVolatile(a.Expr) }
		return scalar.All(rewrite.Computed(n.Exprs), free) && g.opens(n.Input, used)
	default:
		return false
	}
}

// add takes n into the graph, and returns the relations that it consists of.
func (g *graph) add(n plan.Node) set {
	if !g.opens(n, g.used) {
		return g.addRelation(relation{node: g.node(n)})
	}
	switch n := n.(type) {
	case *plan.Project:
		g.above = append(g.above, rewrite.Computed(n.Exprs))
		return g.add(n.Input)
	case *plan.Filter:
		g.used.AddUsed(n.Condition)
		relations := g.add(n.Input)
		g.conditions = append(g.conditions, plan.Conjuncts(n.Condition)...)
		return relations
	default:
		return g.addJoin(n.(*plan.Join))
	}
}

func (g *graph) addRelation(r relation) set {
	g.relations = append(g.relations, r)
	return 1 << (len(g.relations) - 1)
}

func (g *graph) addJoin(n *plan.Join) set {
	g.joins++
	conditions := rewrite.Conditions(n)
	all := plan.Conjoin(conditions)
	g.used.AddUsed(all)
	left := g.add(n.Left)
	if n.Kind == plan.Inner {
		right := g.add(n.Right)
		g.conditions = append(g.conditions, conditions...)
		return left | right
	}
	r := relation{node: g.node(n.Right), join: n, needs: g.relationsOf(all), fanout: g.est.Fanout(n)}
	if r.needs == 0 || n.Kind == plan.Single || n.Kind == plan.Mark && scalar.MayFail(all) {
		r.needs = left // It must not see the rows that the other joins drop.
	}
	for _, key := range n.Keys {
		values := [2]estimate.Values{g.est.Of(key.Left, n.Left), g.est.Of(key.Right, r.node)}
		r.keys = append(r.keys, edge{key: key, relations: g.relationsOf(key.Left), values: values})
	}
	return left | g.addRelation(r)
}

// relationsOf returns the relations whose columns e uses.
func (g *graph) relationsOf(e plan.Expr) set {
	var used plan.ColumnSet
	used.AddUsed(e)
	var s set
	for i, r := range g.relations {
		if g.ctx.Outputs(r.node).Intersects(used) || r.join != nil && r.join.Marker != nil && used.Has(r.join.Marker) {
			s |= 1 << i
		}
	}
	return s
}

// attached reports whether s is one relation that is the right side of a join that is not inner.
func (g *graph) attached(s set) bool { return s.single() && g.relations[s.first()].join != nil }

// classify turns the conditions into classes, predicates, and filters on single relations.
func (g *graph) classify() {
	var equalities []plan.Expr
	for _, e := range g.conditions {
		p := predicate{expr: e, relations: max(g.relationsOf(e), 1)}
		if p.relations.single() && !g.attached(p.relations) {
			g.restrict(p.relations.first(), e)
			continue
		}
		if eq, ok := e.(*plan.Compare); ok && (eq.Op == plan.Eq || eq.Op == plan.NotDistinct) {
			p.sides = [2]set{g.relationsOf(eq.Left), g.relationsOf(eq.Right)}
			if _, _, ok := scalar.EqualColumns(e); ok && !g.attached(p.sides[0]) && !g.attached(p.sides[1]) {
				equalities = append(equalities, e)
				continue
			}
		}
		if test, ok := plan.AsContainment(e); ok {
			p.shapes, p.points = g.relationsOf(test.Shape), g.relationsOf(test.Point)
		}
		g.predicates = append(g.predicates, p)
	}
	for _, cols := range scalar.Classes(equalities) {
		g.addClass(cols)
	}
	nodes := make([]plan.Node, len(g.relations))
	for i, r := range g.relations {
		nodes[i] = r.node
	}
	for i, p := range g.predicates {
		g.predicates[i].share = g.est.Share([]plan.Expr{p.expr}, nodes...)
	}
	g.findComposites()
}

func (g *graph) restrict(relation int, condition plan.Expr) {
	g.relations[relation].node = rewrite.Filter(g.relations[relation].node, condition)
}

func (g *graph) addClass(cols []*plan.Column) {
	var c class
	for _, col := range cols {
		at := g.relationsOf(col)
		if twin, ok := c.in(at); ok {
			g.restrict(twin.relation, &plan.Compare{Op: plan.Eq, Left: twin.col, Right: col})
			continue
		}
		c.members = append(c.members, member{col: col, relation: at.first(), values: g.est.Of(col, g.relations[at.first()].node)})
		c.relations |= at
	}
	// The largest relation comes first: it is the likeliest to be streamed, with its key at hand.
	slices.SortStableFunc(c.members, func(a, b member) int {
		return cmp.Compare(g.est.Rows(g.relations[b.relation].node), g.est.Rows(g.relations[a.relation].node))
	})
	g.classes = append(g.classes, c)
}

// in returns the first member that is among the given relations.
func (c *class) in(relations set) (*member, bool) {
	for i := range c.members {
		if relations&(1<<c.members[i].relation) != 0 {
			return &c.members[i], true
		}
	}
	return nil, false
}
