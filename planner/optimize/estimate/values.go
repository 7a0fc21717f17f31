package estimate

import (
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// maxFollowed bounds the columns that are traced to their origin for one question, as each may stem from several.
const maxFollowed = 1024

// Values describes the values of an expression among the rows of a node.
type Values struct {
	// Distinct is the number of different values. Domain is the number before filters on other columns.
	Distinct, Domain float64
	// Nulls is the share of rows that are NULL.
	Nulls float64

	// lo and hi bound the values if bounded is set. If loose is set too, they bound only most.
	lo, hi         float64
	bounded, loose bool
	// source is the node that the values stem from.
	source     plan.Node
	sourceRows float64
}

// Of describes the values of x, whose columns are those of the given nodes.
func (e *Estimator) Of(x plan.Expr, nodes ...plan.Node) Values {
	return (&tracer{Estimator: e}).expr(x, nodes...)
}

type tracer struct {
	*Estimator
	followed int
}

func (t *tracer) expr(x plan.Expr, nodes ...plan.Node) Values {
	if col, ok := x.(*plan.Column); ok {
		for _, n := range nodes {
			if t.ctx.Outputs(n).Has(col) {
				return t.column(n, col)
			}
		}
		return Values{Distinct: 1, Domain: 1}
	}
	if x.Type().Is(types.Bool) {
		return Values{Distinct: 2, Domain: 2}
	}
	if choice, ok := x.(*plan.Case); ok {
		v := t.expr(choice.Else, nodes...)
		for _, w := range choice.Whens {
			v = either(v, t.expr(w.Then, nodes...))
		}
		return v
	}
	// A function has no more values than its arguments have combinations.
	v := Values{Distinct: 1, Domain: 1}
	plan.MapOperands(x, func(arg plan.Expr) plan.Expr {
		of := t.expr(arg, nodes...)
		v.Distinct, v.Domain, v.Nulls = Clamp(v.Distinct*of.Distinct), Clamp(v.Domain*of.Domain), max(v.Nulls, of.Nulls)
		if of.sourceRows > v.sourceRows {
			v.source, v.sourceRows = of.source, of.sourceRows
		}
		return arg
	})
	limit := Clamp(min(v.sourceRows, resultLimit(x)))
	v.Distinct, v.Domain = min(v.Distinct, limit), min(v.Domain, limit)
	return v
}

// resultLimit bounds the values of the functions that queries use to form few groups.
func resultLimit(x plan.Expr) float64 {
	call, ok := x.(*plan.Call)
	switch {
	case !ok:
		return maxRows
	case call.Func.Name == "%" && call.T.Rep() == types.RepInt:
		return math.Abs(constant(call.Args[1], maxRows))
	case call.Func.Name == "extract" || call.Func.Name == "date_part":
		return calendarFieldValues
	default:
		return maxRows
	}
}

// either describes values that come from a or from b.
func either(a, b Values) Values {
	if b.Domain > a.Domain {
		a, b = b, a
	}
	if b.Domain == 1 { // a constant, which is likely a new value
		a.Distinct, a.Domain = a.Distinct+1, a.Domain+1
	}
	a.Distinct, a.Nulls, a.sourceRows = max(a.Distinct, b.Distinct), max(a.Nulls, b.Nulls), a.sourceRows+b.sourceRows
	a.lo, a.hi, a.bounded = min(a.lo, b.lo), max(a.hi, b.hi), a.bounded && b.bounded
	return a
}

func (t *tracer) column(n plan.Node, col *plan.Column) Values {
	rows := t.Rows(n)
	v, known := Values{}, false
	if t.followed++; t.followed <= maxFollowed {
		v, known = t.trace(n, col)
	}
	if !known {
		v.Distinct, v.Domain = rows, rows
	}
	if v.source == nil {
		v.source, v.sourceRows = n, rows
	}
	v.Domain = max(1, v.Domain)
	v.Distinct = max(1, min(v.Distinct, v.Domain, rows))
	return v
}

// trace follows col to where it comes from. It reports whether the number of values is known.
func (t *tracer) trace(n plan.Node, col *plan.Column) (Values, bool) {
	switch n := n.(type) {
	case *plan.Scan:
		return stored(n, n.Ordinals[slices.Index(n.Cols, col)])
	case *plan.Filter:
		key := filteredColumn{n, col}
		if _, ok := t.narrowed[key]; !ok {
			t.narrowed[key] = t.filtered(n, col)
		}
		return t.narrowed[key], true
	case *plan.Project:
		return t.assigned(n.Input, n.Exprs, col)
	case *plan.Aggregate:
		if i := slices.IndexFunc(n.Calls, func(c plan.AggregateCall) bool { return c.Column == col }); i >= 0 {
			return t.aggregated(n, n.Calls[i])
		}
		return t.assigned(n.Input, n.Keys, col)
	case *plan.Join:
		return t.joined(n, col), true
	case *plan.SetOp:
		i := slices.Index(n.Cols, col)
		v := t.column(n.Branches[0].Input, n.Branches[0].From[i])
		for _, b := range n.Branches[1:] {
			v = either(v, t.column(b.Input, b.From[i]))
		}
		return v, true
	case *plan.SharedScan:
		if definition, ok := t.ctx.Definition(n.Shared); ok {
			return t.column(definition.Input, definition.From[n.Ordinals[slices.Index(n.Cols, col)]]), true
		}
	case *plan.With:
		return t.column(n.Input, col), true
	case *plan.Sort, *plan.Limit, *plan.Window, *plan.Expand:
		if input := plan.Inputs(n)[0]; t.ctx.Outputs(input).Has(col) {
			return t.column(input, col), true
		}
	}
	return Values{}, false
}

func stored(n *plan.Scan, ordinal int) (Values, bool) {
	if ordinal == plan.RowID {
		return Values{}, false
	}
	stats, t, rows := n.Table.Stats(ordinal), n.Table.Columns[ordinal].Type, Clamp(float64(n.Table.Rows()))
	v := Values{Distinct: stats.Distinct, Domain: stats.Distinct, Nulls: min(1, float64(stats.Nulls)/rows), source: n, sourceRows: rows}
	lo, hasLo := position(t, stats.Min)
	hi, hasHi := position(t, stats.Max)
	v.lo, v.hi, v.bounded = lo, hi, hasLo && hasHi
	return v, true
}

// position places a value on the number line, if its type has one.
func position(t types.Type, v types.Value) (float64, bool) {
	var at float64
	switch t.Rep() {
	case types.RepInt:
		at = float64(v.Int)
	case types.RepFloat:
		at = v.Float
	case types.RepDecimal:
		at = v.Dec.Float64()
	default:
		return 0, false
	}
	return at, !v.Null && math.Abs(at) <= maxRows
}

func (t *tracer) assigned(input plan.Node, assignments []plan.Assignment, col *plan.Column) (Values, bool) {
	i := slices.IndexFunc(assignments, func(a plan.Assignment) bool { return a.Column == col })
	if i < 0 || plan.IsVolatile(assignments[i].Expr) {
		return Values{}, false
	}
	return t.expr(assignments[i].Expr, input), true
}

// filtered narrows the domain of a column by the conditions on it alone.
func (t *tracer) filtered(n *plan.Filter, col *plan.Column) Values {
	v := t.column(n.Input, col)
	var own []plan.Expr
	for _, x := range plan.Conjuncts(n.Condition) {
		if scalar.OnlyColumn(x) == col {
			own = append(own, x)
		} else if or, ok := x.(*plan.Or); ok {
			own = append(own, plan.Conjuncts(scalar.Implied(or, plan.SetOf(col)))...)
		}
	}
	if len(own) > 0 {
		share := conjunctionShare(own, func(x plan.Expr) Values {
			if x == plan.Expr(col) {
				return v
			}
			return t.expr(x, n.Input)
		})
		v.Domain, v.Nulls = v.Domain*min(1, share/max(1-v.Nulls, share, minShare)), 0
	}
	return v
}

// aggregated bounds a count or a sum by twice what a group of average size can reach.
func (t *tracer) aggregated(n *plan.Aggregate, call plan.AggregateCall) (Values, bool) {
	size := 2 * t.Rows(n.Input) / t.Rows(n)
	switch call.Func.Name {
	case "count":
		return Values{Distinct: size, Domain: size, lo: 1, hi: size, bounded: true, loose: true}, true
	case "sum":
		of := t.expr(call.Args[0], n.Input)
		return Values{lo: min(of.lo, 0) * size, hi: max(of.lo+of.hi, 0) / 2 * size, bounded: of.bounded, loose: true}, false
	case "min", "max", "avg", "any_value":
		return t.expr(call.Args[0], n.Input), true
	default:
		return Values{}, false
	}
}

func (t *tracer) joined(n *plan.Join, col *plan.Column) Values {
	if col == n.Marker {
		return Values{Distinct: 2, Domain: 2}
	}
	v := t.expr(col, n.Left, n.Right)
	if n.Kind != plan.Inner && n.Kind != plan.Semi {
		return v
	}
	for _, key := range n.Keys {
		if key.Left == plan.Expr(col) {
			v.Distinct = min(v.Distinct, t.expr(key.Right, n.Right).Distinct)
			if n.Kind == plan.Semi { // That is a filter on the column itself.
				v.Domain = v.Distinct
			}
		} else if key.Right == plan.Expr(col) {
			v.Distinct = min(v.Distinct, t.expr(key.Left, n.Left).Distinct)
		}
	}
	return v
}
