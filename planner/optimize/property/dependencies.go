package property

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// Dependencies are the functional dependencies among the columns of a node, with NULL counting as a value.
type Dependencies struct {
	ctx   *rewrite.Context
	rules []rule
	// sources counts the nodes of which each row is a combination of one row each.
	sources int
}

// rule says that rows that agree on from agree on to. If source is not zero, they stem from one row of it.
type rule struct {
	from, to plan.ColumnSet
	source   int
}

// DependenciesOf collects the dependencies of n.
func DependenciesOf(ctx *rewrite.Context, n plan.Node) *Dependencies {
	d := &Dependencies{ctx: ctx}
	d.collect(n)
	return d
}

// Unique reports whether no two rows of n agree on all of cols. With no columns, n has one row at most.
func Unique(ctx *rewrite.Context, n plan.Node, cols plan.ColumnSet) bool {
	return DependenciesOf(ctx, n).Unique(cols)
}

// MatchesOnce reports whether a left row of the join has one match at most.
func MatchesOnce(ctx *rewrite.Context, n *plan.Join) bool {
	var cols plan.ColumnSet
	for _, e := range rewrite.Conditions(n) {
		if key, ok := rewrite.Key(e, ctx.Outputs(n.Left), ctx.Outputs(n.Right)); ok {
			if col, ok := key.Right.(*plan.Column); ok {
				cols.Add(col)
			}
		}
	}
	return Unique(ctx, n.Right, cols)
}

// Determined returns the columns on which two rows agree if they agree on cols.
func (d *Dependencies) Determined(cols plan.ColumnSet) plan.ColumnSet {
	known := slices.Clone(cols)
	for changed := true; changed; {
		changed = false
		for _, r := range d.rules {
			if known.Includes(r.from) && !known.Includes(r.to) {
				known.AddAll(r.to)
				changed = true
			}
		}
	}
	return known
}

// Unique reports whether no two rows agree on all of cols.
func (d *Dependencies) Unique(cols plan.ColumnSet) bool {
	known, pinned := d.Determined(cols), make([]bool, d.sources+1)
	for _, r := range d.rules {
		pinned[r.source] = pinned[r.source] || known.Includes(r.from)
	}
	return !slices.Contains(pinned[1:], false)
}

func (d *Dependencies) collect(n plan.Node) {
	switch n := n.(type) {
	case *plan.Scan:
		d.source(n, uniqueKeys(n)...)
	case *plan.Values:
		d.sourceIf(n, len(n.Rows) <= 1, nil)
	case *plan.Aggregate:
		d.sourceIf(n, n.Sets == nil, plan.Defined(n.Keys))
	case *plan.Filter:
		d.collect(n.Input)
		d.equalities(plan.Conjuncts(n.Condition))
	case *plan.Project:
		d.collect(n.Input)
		for _, a := range rewrite.Computed(n.Exprs) {
			d.equal(a.Column, a.Expr)
		}
	case *plan.Limit:
		if count, ok := n.Count.(*plan.Const); ok && !count.Value.Null && count.Value.Int <= 1 && !n.WithTies {
			d.source(n, nil)
		} else {
			d.collect(n.Input)
		}
	case *plan.Join:
		d.join(n)
	case *plan.With:
		d.collect(n.Input)
	case *plan.Sort, *plan.Window:
		d.collect(plan.Inputs(n)[0])
	default:
		d.source(n)
	}
}

func (d *Dependencies) join(n *plan.Join) {
	if n.Kind == plan.Full || n.Lateral {
		d.source(n)
		return
	}
	d.collect(n.Left)
	switch n.Kind {
	case plan.Inner:
		d.collect(n.Right)
		d.equalities(rewrite.Conditions(n))
	case plan.Left:
		if !MatchesOnce(d.ctx, n) {
			d.source(n.Right)
		}
	}
}

// source adds a node whose rows each of keys tells apart.
func (d *Dependencies) source(n plan.Node, keys ...[]*plan.Column) {
	d.sources++
	for _, key := range keys {
		d.rules = append(d.rules, rule{from: plan.SetOf(key...), to: d.ctx.Outputs(n), source: d.sources})
	}
}

func (d *Dependencies) sourceIf(n plan.Node, unique bool, key []*plan.Column) {
	if unique {
		d.source(n, key)
	} else {
		d.source(n)
	}
}

func (d *Dependencies) equalities(conditions []plan.Expr) {
	for _, e := range conditions {
		if cmp, ok := e.(*plan.Compare); ok && (cmp.Op == plan.Eq || cmp.Op == plan.NotDistinct) {
			if col, ok := cmp.Left.(*plan.Column); ok {
				d.equal(col, cmp.Right)
			}
		}
	}
}

func (d *Dependencies) equal(col *plan.Column, e plan.Expr) {
	switch e := e.(type) {
	case *plan.Const:
		d.rules = append(d.rules, rule{to: plan.SetOf(col)})
	case *plan.Column:
		a, b := plan.SetOf(col), plan.SetOf(e)
		d.rules = append(d.rules, rule{from: a, to: b}, rule{from: b, to: a})
	}
}

// uniqueKeys returns the lists of scanned columns that the data or an enforced index shows to be unique.
func uniqueKeys(n *plan.Scan) [][]*plan.Column {
	var keys [][]*plan.Column
	for i, ordinal := range n.Ordinals {
		if ordinal == plan.RowID || n.Table.Stats(ordinal).Unique {
			keys = append(keys, n.Cols[i:i+1])
		}
	}
	for _, index := range n.Table.Indexes {
		if !index.Unique {
			continue
		}
		var key []*plan.Column
		for _, ordinal := range index.Columns {
			if i := slices.Index(n.Ordinals, ordinal); i >= 0 && (index.NullsNotDistinct || n.Table.Stats(ordinal).Nulls == 0) {
				key = append(key, n.Cols[i])
			}
		}
		if len(key) == len(index.Columns) {
			keys = append(keys, key)
		}
	}
	return keys
}
