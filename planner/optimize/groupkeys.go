package optimize

import (
	"cmp"
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/property"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// maxReducedKeys bounds the keys of an Aggregate among which dependencies are looked for.
const maxReducedKeys = 64

// reduceGroupKeys stops grouping by the keys that the others determine, and carries them as aggregates.
// It removes a DISTINCT of rows that are distinct already.
func (o *optimizer) reduceGroupKeys(root plan.Node) plan.Node {
	return rewrite.BottomUp(root, func(n plan.Node) plan.Node {
		aggregate, ok := n.(*plan.Aggregate)
		if !ok || len(aggregate.Keys) == 0 || len(aggregate.Keys) > maxReducedKeys || len(aggregate.Keys) == 1 && len(aggregate.Calls) > 0 {
			return n
		}
		dependencies := property.DependenciesOf(o.Context, aggregate.Input)
		if len(aggregate.Calls) == 0 && dependencies.Unique(keyColumns(aggregate.Keys)) {
			return &plan.Project{Input: aggregate.Input, Exprs: aggregate.Keys}
		}
		return o.withoutDeterminedKeys(aggregate, dependencies)
	})
}

// keyColumns returns the columns that are keys as they are.
func keyColumns(keys []plan.Assignment) plan.ColumnSet {
	var cols plan.ColumnSet
	for _, key := range keys {
		if col, ok := key.Expr.(*plan.Column); ok {
			cols.Add(col)
		}
	}
	return cols
}

func (o *optimizer) withoutDeterminedKeys(n *plan.Aggregate, dependencies *property.Dependencies) plan.Node {
	reduced := &plan.Aggregate{Input: n.Input, Keys: n.Keys, Calls: slices.Clip(n.Calls)}
	costliestFirst := slices.Clone(n.Keys)
	slices.SortStableFunc(costliestFirst, func(a, b plan.Assignment) int { return cmp.Compare(b.Column.T.Rep(), a.Column.T.Rep()) })
	for _, key := range costliestFirst {
		others := slices.DeleteFunc(slices.Clone(reduced.Keys), func(k plan.Assignment) bool { return k == key })
		if len(others) == 0 || !determines(dependencies.Determined(keyColumns(others)), key.Expr) {
			continue
		}
		carried := o.MustAggregate("any_value", key.Expr)
		carried.Column = key.Column
		reduced.Keys, reduced.Calls = others, append(reduced.Calls, carried)
	}
	return reduced
}

// determines reports whether e has one value for rows that agree on the known columns.
func determines(known plan.ColumnSet, e plan.Expr) bool {
	if col, ok := e.(*plan.Column); ok {
		return known.Has(col)
	}
	return !plan.IsVolatile(e) && !plan.Contains(e, func(x plan.Expr) bool {
		col, ok := x.(*plan.Column)
		return ok && (!known.Has(col) || !scalar.EqualMeansSame(col.T))
	})
}
