package joinorder

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/estimate"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// The exhaustive search takes at most exhaustiveRelations relations, and gives up after costing maxPairs joins.
const (
	exhaustiveRelations = 12
	maxPairs            = 20_000
)

type orderer struct {
	ctx *rewrite.Context
	est *estimate.Estimator
}

// Plan orders the joins of a plan. It does not enter subqueries.
func Plan(ctx *rewrite.Context, est *estimate.Estimator, root plan.Node) plan.Node {
	return (&orderer{ctx: ctx, est: est}).node(root)
}

func (o *orderer) node(n plan.Node) plan.Node {
	top := n
	if filter, ok := n.(*plan.Filter); ok && !plan.IsVolatile(filter.Condition) {
		top = filter.Input
	}
	if join, ok := top.(*plan.Join); !ok || !movable(join) {
		n = plan.MapInputs(n, o.node)
		if fixed, ok := n.(*plan.Join); ok {
			return BuildSmaller(o.est, fixed)
		}
		return n
	}
	g := &graph{orderer: o}
	g.add(n)
	g.classify()
	leaves := g.leaves()
	best := g.exhaustive(leaves)
	if best == nil {
		best = g.greedy(leaves)
	}
	withs := g.shareRescans()
	n = g.emit(best)
	for _, with := range withs {
		with.Input, n = n, with
	}
	for _, computed := range slices.Backward(g.above) {
		n = rewrite.Extend(n, computed...)
	}
	return n
}

// BuildSmaller returns the join, building whichever side is expected to have fewer rows.
func BuildSmaller(est *estimate.Estimator, n *plan.Join) *plan.Join {
	join := *n
	join.BuildLeft = est.Rows(n.Left) < est.Rows(n.Right)
	return &join
}

func (g *graph) leaves() []tree {
	leaves := make([]tree, len(g.relations))
	for i, r := range g.relations {
		leaves[i] = tree{relations: 1 << i, rows: g.est.Rows(r.node), width: width(r.node), cost: g.work(r.node)}
	}
	return leaves
}

// width guesses how many of n's columns are needed above it: those that its own filter does not use.
func width(n plan.Node) float64 {
	var tested plan.ColumnSet
	if filter, ok := n.(*plan.Filter); ok {
		tested.AddUsed(filter.Condition)
	}
	count := 0.0
	for _, col := range n.Columns() {
		if !tested.Has(col) {
			count++
		}
	}
	return count
}

// orient returns two trees as the left and right side of a join, and its kind, if they can be joined.
func (g *graph) orient(a, b *tree) (left, right *tree, kind plan.JoinKind, ok bool) {
	if g.attached(a.relations) {
		a, b = b, a
	}
	if !g.attached(b.relations) {
		return a, b, plan.Inner, true
	}
	r := &g.relations[b.relations.first()]
	return a, b, r.join.Kind, a.relations.includes(r.needs) && !g.attached(a.relations)
}

// exhaustive finds the cheapest bushy tree without cross products, by dynamic programming. It returns nil if there
// is none, or too many to try.
func (g *graph) exhaustive(leaves []tree) *tree {
	if len(leaves) > exhaustiveRelations {
		return nil
	}
	best := make([]*tree, 1<<len(leaves))
	for i := range leaves {
		best[1<<i] = &leaves[i]
	}
	pairs := 0
	for s := set(3); int(s) < len(best); s++ {
		lowest := s & -s
		for part := s &^ lowest; part != 0; part = (part - 1) & s &^ lowest {
			if best[part] == nil || best[s&^part] == nil {
				continue
			}
			if pairs++; pairs > maxPairs {
				return nil
			}
			best[s] = g.improve(best[s], best[s&^part], best[part], leaves)
		}
	}
	return best[len(best)-1]
}

// improve returns the join of a and b if there is a condition between them and that beats best, and else best.
func (g *graph) improve(best, a, b *tree, leaves []tree) *tree {
	left, right, kind, ok := g.orient(a, b)
	if !ok {
		return best
	}
	l, linked := g.link(left, right)
	if !linked {
		return best
	}
	if best == nil {
		return new(cheapest(kind, left, right, l, g.cardinality(a.relations|b.relations, leaves)))
	}
	if t := cheapest(kind, left, right, l, best.rows); t.cost < best.cost {
		*best = t
	}
	return best
}

// greedy keeps making the join with the fewest rows, and a cross product only when no other is possible.
func (g *graph) greedy(leaves []tree) *tree {
	trees := make([]*tree, len(leaves))
	for i := range leaves {
		trees[i] = &leaves[i]
	}
	candidates := map[[2]*tree]*tree{}
	for len(trees) > 1 {
		var best *tree
		for j, b := range trees {
			for _, a := range trees[:j] {
				t, known := candidates[[2]*tree{a, b}]
				if !known {
					t = g.improve(nil, a, b, leaves)
					candidates[[2]*tree{a, b}] = t
				}
				if t != nil && (best == nil || t.rows+t.own < best.rows+best.own) {
					best = t
				}
			}
		}
		if best == nil {
			best = g.smallestProduct(trees, leaves)
		}
		trees = append(slices.DeleteFunc(trees, func(t *tree) bool { return t.relations&best.relations != 0 }), best)
	}
	return trees[0]
}

func (g *graph) smallestProduct(trees []*tree, leaves []tree) *tree {
	var a, b *tree
	for _, t := range trees {
		switch {
		case g.attached(t.relations):
		case a == nil || t.rows < a.rows:
			a, b = t, a
		case b == nil || t.rows < b.rows:
			b = t
		}
	}
	return new(cheapest(plan.Inner, b, a, link{}, g.cardinality(a.relations|b.relations, leaves)))
}

func (g *graph) emit(t *tree) plan.Node {
	if t.build == nil {
		return g.relations[t.relations.first()].node
	}
	left, right, _, _ := g.orient(t.probe, t.build)
	var conditions []plan.Expr
	for _, c := range g.classes {
		a, inLeft := c.in(left.relations)
		if b, inRight := c.in(right.relations); inLeft && inRight {
			conditions = append(conditions, &plan.Compare{Op: plan.Eq, Left: a.col, Right: b.col})
		}
	}
	for i := range g.predicates {
		if g.startsAt(&g.predicates[i], left.relations, right.relations) {
			conditions = append(conditions, g.predicates[i].expr)
		}
	}
	if !g.attached(right.relations) {
		return g.ctx.Join(&plan.Join{Kind: plan.Inner}, g.emit(left), g.emit(right), conditions)
	}
	join := *g.relations[right.relations.first()].join
	join.Left, join.Right, join.BuildLeft = g.emit(left), g.emit(right), left == t.build
	return rewrite.Filter(&join, conditions...)
}
