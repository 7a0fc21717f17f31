package joinorder

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// keyedScan is a scan whose rows matter only if the column key has a value of a class.
type keyedScan struct {
	relation int
	scan     *plan.Scan
	key      int
}

// shareRescans finds a table that several relations scan for the few keys that another relation has, as when rows
// are compared with an aggregate of their own group. It reads those rows once, and returns the Withs that hold
// them, still without their Input.
func (g *graph) shareRescans() []*plan.With {
	var withs []*plan.With
	for _, c := range g.classes {
		if len(c.members) < 3 {
			continue
		}
		var scans []keyedScan
		reducer := c.members[0]
		for _, m := range c.members {
			if m.values.Distinct < reducer.values.Distinct {
				reducer = m
			}
		}
		for _, m := range c.members {
			s, ok := scanOf(g.ctx, g.relations[m.relation].node, m.col)
			if ok && m != reducer && (len(scans) == 0 || s.sameColumn(scans[0])) {
				s.relation = m.relation
				scans = append(scans, s)
			}
		}
		if len(scans) > 1 && g.sharingPays(scans, reducer) {
			withs = append(withs, g.share(scans, reducer))
		}
	}
	return withs
}

func (s keyedScan) sameColumn(other keyedScan) bool {
	return s.scan.Table == other.scan.Table && s.scan.Ordinals[s.key] == other.scan.Ordinals[other.key]
}

// scanOf follows col down to its scan, as long as dropping a value there drops just the rows of n that have it.
func scanOf(ctx *rewrite.Context, n plan.Node, col *plan.Column) (keyedScan, bool) {
	var assignments []plan.Assignment
	switch n := n.(type) {
	case *plan.Scan:
		return keyedScan{scan: n, key: slices.Index(n.Cols, col)}, true
	case *plan.Filter:
		return scanOf(ctx, n.Input, col)
	case *plan.Join:
		if ctx.Outputs(n.Left).Has(col) && n.Kind != plan.Full {
			return scanOf(ctx, n.Left, col)
		}
		if n.Kind == plan.Inner {
			return scanOf(ctx, n.Right, col)
		}
	case *plan.Project:
		assignments = n.Exprs
	case *plan.Aggregate:
		assignments = n.Keys
	}
	for _, a := range assignments {
		if original, ok := a.Expr.(*plan.Column); ok && a.Column == col {
			return scanOf(ctx, plan.Inputs(n)[0], original)
		}
	}
	return keyedScan{}, false
}

// sharingPays weighs the scans that are saved against filtering the reducer's table again and copying the rows.
func (g *graph) sharingPays(scans []keyedScan, reducer member) bool {
	filter, ok := g.relations[reducer.relation].node.(*plan.Filter)
	if !ok || !scalar.Harmless(filter.Condition) || scalar.HasSubquery(filter.Condition) {
		return false
	}
	if _, ok := filter.Input.(*plan.Scan); !ok {
		return false
	}
	first := scans[0].scan
	rows := g.est.Rows(first)
	kept := rows * reducer.values.Distinct / g.est.Of(first.Cols[scans[0].key], first).Distinct
	return float64(len(scans)-1)*rows*readCost > g.est.Rows(filter.Input)*refilterCost+kept*copyCost
}

func (g *graph) share(scans []keyedScan, reducer member) *plan.With {
	first := scans[0]
	once := &plan.Scan{Table: first.scan.Table, Alias: first.scan.Alias}
	with := &plan.With{Shared: &plan.Shared{Name: once.Table.Name}}
	for _, s := range scans {
		read := &plan.SharedScan{Shared: with.Shared, Cols: s.scan.Cols}
		for i, ordinal := range s.scan.Ordinals {
			if !slices.Contains(once.Ordinals, ordinal) {
				once.Ordinals, once.Cols = append(once.Ordinals, ordinal), append(once.Cols, g.ctx.Fresh(s.scan.Cols[i:i+1])...)
			}
			read.Ordinals = append(read.Ordinals, slices.Index(once.Ordinals, ordinal))
		}
		var replace func(plan.Node) plan.Node
		replace = func(n plan.Node) plan.Node {
			if n == plan.Node(s.scan) {
				return read
			}
			return plan.MapInputs(n, replace)
		}
		g.relations[s.relation].node = replace(g.relations[s.relation].node)
	}
	keys := g.ctx.Clone(plan.Branch{Input: g.relations[reducer.relation].node, From: []*plan.Column{reducer.col}})
	semi := &plan.Join{Kind: plan.Semi, Left: once, Right: keys.Input, Keys: []plan.JoinKey{{Left: once.Cols[first.key], Right: keys.From[0]}}}
	with.Definition = plan.Branch{Input: semi, From: once.Cols}
	g.ctx.Define(with.Shared, with.Definition)
	return with
}
