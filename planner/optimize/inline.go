package optimize

import (
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// inlineShared puts the definition of a With where it is read, if that is one place, or if computing it again
// costs no more than reading a copy. The other passes then see through it.
func (o *optimizer) inlineShared(root plan.Node) plan.Node {
	return o.inline(root, func(with *plan.With, reads int) bool {
		if with.Materialized {
			return false
		}
		if reads > 1 {
			return cheap(with.Definition.Input, maxCheapNodes)
		}
		return !hasVolatile(with.Definition.Input)
	})
}

// streamRecursion inlines a Recursive that is read once, so that a Limit can end an endless one. With subqueries
// unnested, it then still runs once, and no condition moves into it.
func (o *optimizer) streamRecursion(root plan.Node) plan.Node {
	return o.inline(root, func(with *plan.With, reads int) bool {
		_, recursive := with.Definition.Input.(*plan.Recursive)
		return recursive && reads == 1
	})
}

func (o *optimizer) inline(root plan.Node, inlinable func(with *plan.With, reads int) bool) plan.Node {
	reads := countReads(root)
	if len(reads) == 0 {
		return root
	}
	inlined := map[*plan.Shared]plan.Branch{}
	var subplans rewrite.Subplans
	subplans.Map = func(n plan.Node) plan.Node {
		switch n := n.(type) {
		case *plan.With:
			with := *n
			with.Definition.Input = subplans.Map(n.Definition.Input)
			if inlinable(&with, reads[n.Shared]) {
				inlined[n.Shared] = with.Definition
				return subplans.Map(n.Input)
			}
			with.Input = subplans.Map(n.Input)
			return &with
		case *plan.SharedScan:
			definition, ok := inlined[n.Shared]
			if !ok {
				return n
			}
			if reads[n.Shared] > 1 {
				definition = o.Clone(definition)
			}
			return &plan.Project{Input: definition.Input, Exprs: rewrite.Rename(n.Cols, pick(definition.From, n.Ordinals))}
		default:
			return subplans.Of(plan.MapInputs(n, subplans.Map))
		}
	}
	if root = subplans.Map(root); len(inlined) == 0 {
		return root
	}
	return o.tidy(root, o.fold)
}

// countReads counts the scans of each Shared. One in the step of a Recursive counts for several.
func countReads(root plan.Node) map[*plan.Shared]int {
	reads := map[*plan.Shared]int{}
	count := func(n plan.Node) {
		if scan, ok := n.(*plan.SharedScan); ok {
			reads[scan.Shared]++
		}
	}
	rewrite.Visit(root, func(n plan.Node) {
		count(n)
		if recursive, ok := n.(*plan.Recursive); ok {
			rewrite.Visit(recursive.Step.Input, count)
		}
	})
	return reads
}

func hasVolatile(definition plan.Node) bool {
	volatile := false
	rewrite.Visit(definition, func(n plan.Node) {
		plan.EachExpr(n, func(e plan.Expr) { volatile = volatile || plan.IsVolatile(e) })
	})
	return volatile
}

// maxCheapNodes bounds the nodes above the scan in a definition that is copied.
const maxCheapNodes = 3

// cheap reports whether n reads one table, and at most filters it and picks columns.
func cheap(n plan.Node, budget int) bool {
	switch n := n.(type) {
	case *plan.Scan:
		return true
	case *plan.Filter:
		return budget > 0 && scalar.Harmless(n.Condition) && !scalar.HasSubquery(n.Condition) && cheap(n.Input, budget-1)
	case *plan.Project:
		picks := scalar.All(n.Exprs, func(a plan.Assignment) bool {
			_, ok := a.Expr.(*plan.Column)
			return ok
		})
		return budget > 0 && picks && cheap(n.Input, budget-1)
	default:
		return false
	}
}
