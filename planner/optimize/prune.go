package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/property"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// prune removes the columns, expressions, aggregates, sorts and outer joins whose results nothing uses.
func (o *optimizer) prune(root plan.Node) plan.Node {
	p := &pruner{optimizer: o}
	for _, out := range o.Query.Output {
		p.used.Add(out.Column)
	}
	return p.node(root, true)
}

// pruner visits a node after all that may use its columns, so one set tells which are used.
type pruner struct {
	*optimizer
	used       plan.ColumnSet
	shared     map[*plan.Shared]*narrowing
	subqueries map[*plan.Subquery]*plan.Subquery
}

// narrowing is what remains of a With: the columns that its scans read, in a new order.
type narrowing struct {
	shared   *plan.Shared
	ordinals []int
	read     bool
}

// use marks the columns of e as used, and prunes its subqueries.
func (p *pruner) use(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Column:
		p.used.Add(e)
		return e
	case *plan.Subquery:
		if p.subqueries[e] == nil {
			value := p.use(e.Value)
			root := p.node(e.Root, e.Kind == plan.Scalar)
			if p.subqueries == nil {
				p.subqueries = map[*plan.Subquery]*plan.Subquery{}
			}
			p.subqueries[e] = &plan.Subquery{Kind: e.Kind, Root: root, Value: value}
		}
		return p.subqueries[e]
	default:
		return plan.MapOperands(e, p.use)
	}
}

// node prunes n. ordered says whether the order of its rows matters.
func (p *pruner) node(n plan.Node, ordered bool) plan.Node {
	switch n := n.(type) {
	case *plan.Scan:
		keep := p.usedOf(n.Cols)
		return &plan.Scan{Table: n.Table, Alias: n.Alias, Cols: pick(n.Cols, keep), Ordinals: pick(n.Ordinals, keep)}
	case *plan.SharedScan:
		return p.sharedScan(n)
	case *plan.Project:
		exprs := slices.DeleteFunc(slices.Clone(n.Exprs), func(a plan.Assignment) bool { return !p.used.Has(a.Column) && !plan.IsVolatile(a.Expr) })
		if !slices.ContainsFunc(exprs, func(a plan.Assignment) bool { return a.Expr != a.Column }) {
			return p.node(n.Input, ordered)
		}
		return p.descend(&plan.Project{Input: n.Input, Exprs: exprs}, ordered)
	case *plan.Aggregate:
		return p.aggregate(n)
	case *plan.Window:
		window := *n
		window.Calls = slices.DeleteFunc(slices.Clone(n.Calls), func(c plan.WindowCall) bool { return !p.used.Has(c.Column) })
		if len(window.Calls) == 0 {
			return p.node(n.Input, ordered)
		}
		return p.descend(&window, len(n.OrderBy) == 0)
	case *plan.Sort:
		if !ordered {
			return p.node(n.Input, false)
		}
		return p.descend(n, false)
	case *plan.Limit:
		return p.descend(n, true)
	case *plan.Join:
		return p.join(n, ordered)
	case *plan.SetOp:
		return p.setOp(n, ordered)
	case *plan.With:
		return p.with(n, ordered)
	case *plan.Recursive:
		pruned := p.descend(n, ordered).(*plan.Recursive)
		p.Define(n.Shared, pruned.Anchor)
		return pruned
	default:
		return p.descend(n, ordered)
	}
}

func (p *pruner) descend(n plan.Node, ordered bool) plan.Node {
	return plan.MapInputs(plan.MapExprs(n, p.use), func(input plan.Node) plan.Node { return p.node(input, ordered) })
}

// usedOf returns the positions of the columns that are used.
func (p *pruner) usedOf(cols []*plan.Column) []int {
	positions := make([]int, 0, len(cols))
	for i, col := range cols {
		if p.used.Has(col) {
			positions = append(positions, i)
		}
	}
	return positions
}

func pick[T any](list []T, positions []int) []T {
	picked := make([]T, len(positions))
	for i, at := range positions {
		picked[i] = list[at]
	}
	return picked
}

func (p *pruner) aggregate(n *plan.Aggregate) plan.Node {
	aggregate := *n
	aggregate.Calls = slices.DeleteFunc(slices.Clone(n.Calls), func(c plan.AggregateCall) bool {
		return !p.used.Has(c.Column) && !rewrite.IsVolatile(c)
	})
	if len(aggregate.Calls) == 0 && len(n.Keys) == 0 && n.Sets == nil {
		return rewrite.OneRow()
	}
	return p.descend(&aggregate, rewrite.OrderSensitive(&aggregate))
}

func (p *pruner) join(n *plan.Join, ordered bool) plan.Node {
	if n.Kind == plan.Mark && !p.used.Has(n.Marker) ||
		(n.Kind == plan.Single || n.Kind == plan.Left && !n.Lateral) && !p.used.Intersects(p.Outputs(n.Right)) &&
			(n.Kind == plan.Single || property.MatchesOnce(p.Context, n)) {
		return p.node(n.Left, ordered)
	}
	join := *plan.MapExprs(n, p.use).(*plan.Join)
	join.Right = p.node(n.Right, ordered && n.Lateral) // first, as it may use the left side's columns
	join.Left = p.node(n.Left, ordered && n.Lateral)
	return &join
}

func (p *pruner) setOp(n *plan.SetOp, ordered bool) plan.Node {
	if n.Kind != plan.Union || !n.All {
		return p.descend(n, false)
	}
	keep := p.usedOf(n.Cols)
	union := &plan.SetOp{Kind: plan.Union, All: true, Cols: pick(n.Cols, keep), Branches: make([]plan.Branch, len(n.Branches))}
	for i, b := range n.Branches {
		union.Branches[i] = plan.Branch{Input: b.Input, From: pick(b.From, keep)}
	}
	return p.descend(union, ordered)
}

func (p *pruner) with(n *plan.With, ordered bool) plan.Node {
	narrow := &narrowing{shared: new(*n.Shared)}
	if p.shared == nil {
		p.shared = map[*plan.Shared]*narrowing{}
	}
	p.shared[n.Shared] = narrow
	input := p.node(n.Input, ordered)
	if !narrow.read {
		return input
	}
	definition := plan.Branch{From: pick(n.Definition.From, narrow.ordinals)}
	p.used.AddAll(plan.SetOf(definition.From...))
	definition.Input = p.node(n.Definition.Input, true)
	p.Define(narrow.shared, definition)
	return &plan.With{Shared: narrow.shared, Definition: definition, Input: input, Materialized: n.Materialized}
}

func (p *pruner) sharedScan(n *plan.SharedScan) plan.Node {
	keep := p.usedOf(n.Cols)
	scan := &plan.SharedScan{Shared: n.Shared, Cols: pick(n.Cols, keep), Ordinals: pick(n.Ordinals, keep)}
	narrow := p.shared[n.Shared]
	if narrow == nil { // The rows of a Recursive keep all their columns.
		return scan
	}
	scan.Shared, narrow.read = narrow.shared, true
	for i, ordinal := range scan.Ordinals {
		if scan.Ordinals[i] = slices.Index(narrow.ordinals, ordinal); scan.Ordinals[i] < 0 {
			scan.Ordinals[i], narrow.ordinals = len(narrow.ordinals), append(narrow.ordinals, ordinal)
		}
	}
	return scan
}
