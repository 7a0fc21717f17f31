package optimize

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// pushDown moves each condition as close to the scans as it can go, and removes what then has no rows.
// A condition that may fail moves only where PostgreSQL would move it, and is tested after those that cannot.
func (o *optimizer) pushDown(root plan.Node) plan.Node {
	return o.tidy(rewrite.EachPlan(root, func(n plan.Node) plan.Node { return o.push(n, nil) }), o.fold)
}

// push returns the rows of n that pass the conditions, none of which is volatile.
func (o *optimizer) push(n plan.Node, conditions []plan.Expr) plan.Node {
	if slices.ContainsFunc(conditions, scalar.NeverTrue) {
		return rewrite.Empty(n)
	}
	var down, stay []plan.Expr
	switch n := n.(type) {
	case *plan.Filter:
		stay, down = rewrite.Partition(scalar.Conditions(n.Condition), plan.IsVolatile)
		return filter(o.push(n.Input, append(down, conditions...)), stay)
	case *plan.Join:
		return o.pushIntoJoin(n, conditions)
	case *plan.SetOp:
		return o.pushIntoUnion(n, conditions)
	case *plan.With:
		return o.pushIntoWith(n, conditions)
	case *plan.Project:
		if len(conditions) > 0 {
			down, stay = o.substitute(scalar.Bind(n.Exprs), conditions)
		}
	case *plan.Aggregate:
		down, stay = belowGroups(conditions, plan.Defined(n.Keys))
		if len(down) > 0 {
			var rest []plan.Expr
			down, rest = o.substitute(scalar.Bind(n.Keys), down)
			stay = append(rest, stay...)
		}
	case *plan.Window:
		down, stay = belowGroups(conditions, n.PartitionBy)
	case *plan.Expand:
		down, stay = rewrite.Partition(conditions, o.Outputs(n.Input).Covers)
	case *plan.Sort:
		down = conditions
	default:
		stay = conditions
	}
	return filter(dropIfEmpty(plan.MapInputs(n, func(input plan.Node) plan.Node { return o.push(input, down) })), stay)
}

// substitute rewrites the conditions that it can in terms of what the bindings compute, and returns the rest too.
func (o *optimizer) substitute(bindings scalar.Bindings, conditions []plan.Expr) (rewritten, rest []plan.Expr) {
	for _, e := range conditions {
		switch inlined, ok := bindings.Inline(e); {
		case !ok:
			rest = append(rest, e)
		case inlined == e:
			rewritten = append(rewritten, e)
		default:
			rewritten = append(rewritten, scalar.Conditions(o.fold.Fold(inlined))...)
		}
	}
	return rewritten, rest
}

// belowGroups returns the conditions that drop whole groups of rows that agree on keys, and the others.
func belowGroups(conditions []plan.Expr, keys []*plan.Column) (down, stay []plan.Expr) {
	down, stay = rewrite.Partition(conditions, onGroups(keys))
	weaker, _ := rewrite.Partition(implied(stay, plan.SetOf(keys...)), onGroups(keys))
	return append(down, weaker...), stay
}

// onGroups returns a test of whether a condition has one value for all rows that agree on keys.
func onGroups(keys []*plan.Column) func(plan.Expr) bool {
	return func(e plan.Expr) bool {
		if col := scalar.TestedColumn(e); col != nil {
			return slices.Contains(keys, col)
		}
		return len(keys) > 0 && !plan.Contains(e, func(x plan.Expr) bool {
			col, ok := x.(*plan.Column)
			return ok && (!slices.Contains(keys, col) || !scalar.EqualMeansSame(col.T))
		})
	}
}

// maxCompared bounds the conditions of one filter among which repeats are looked for.
const maxCompared = 64

// filter applies conditions to n, each once, with those that may fail last.
func filter(n plan.Node, conditions []plan.Expr) plan.Node {
	if len(conditions) == 0 || isEmpty(n) {
		return n
	}
	var harmless, others []plan.Expr
	for _, e := range conditions {
		if !scalar.Harmless(e) {
			others = append(others, e)
		} else if len(harmless) > maxCompared || !scalar.Listed(harmless, e) {
			harmless = append(harmless, e)
		}
	}
	return rewrite.Filter(n, append(harmless, others...)...)
}

func isEmpty(n plan.Node) bool {
	values, ok := n.(*plan.Values)
	return ok && len(values.Rows) == 0
}

// dropIfEmpty replaces a node that makes no rows because an input has none.
func dropIfEmpty(n plan.Node) plan.Node {
	empty := false
	switch n := n.(type) {
	case *plan.Join:
		needsRight := n.Kind == plan.Inner || n.Kind == plan.Semi
		empty = n.Kind != plan.Full && isEmpty(n.Left) || needsRight && isEmpty(n.Right)
	case *plan.Aggregate:
		empty = len(n.Keys) > 0 && isEmpty(n.Input)
	case *plan.Limit:
		empty = n.WithTies && isEmpty(n.Input) // Any other still checks its count.
	case *plan.Project, *plan.Expand, *plan.Sort, *plan.Window:
		empty = isEmpty(plan.Inputs(n)[0])
	}
	if empty {
		return rewrite.Empty(n)
	}
	return n
}

func (o *optimizer) pushIntoUnion(n *plan.SetOp, conditions []plan.Expr) plan.Node {
	union := &plan.SetOp{Kind: plan.Union, All: true, Cols: n.Cols}
	for _, b := range n.Branches {
		var down []plan.Expr
		if len(conditions) > 0 {
			down = plan.Conjuncts(scalar.Pair(n.Cols, b.From).Apply(plan.Conjoin(conditions)))
		}
		if b.Input = o.push(b.Input, down); !isEmpty(b.Input) {
			union.Branches = append(union.Branches, b)
		}
	}
	switch len(union.Branches) {
	case 0:
		return rewrite.Empty(n)
	case 1:
		return &plan.Project{Input: union.Branches[0].Input, Exprs: rewrite.Rename(n.Cols, union.Branches[0].From)}
	default:
		return union
	}
}

// pushIntoWith also keeps from the definition the rows that each of its scans would drop at once.
func (o *optimizer) pushIntoWith(n *plan.With, conditions []plan.Expr) plan.Node {
	with := *n
	with.Input = o.push(n.Input, conditions)
	scans := 0
	var wanted []plan.Expr
	rewrite.Visit(with.Input, func(reader plan.Node) {
		switch reader := reader.(type) {
		case *plan.SharedScan:
			if reader.Shared == n.Shared {
				scans++
			}
		case *plan.Filter:
			if scan, ok := reader.Input.(*plan.SharedScan); ok && scan.Shared == n.Shared {
				tests, _ := rewrite.Partition(plan.Conjuncts(reader.Condition), func(e plan.Expr) bool { return scalar.TestedColumn(e) != nil })
				if len(tests) > 0 {
					wanted = append(wanted, scalar.Pair(scan.Cols, pick(n.Definition.From, scan.Ordinals)).Apply(plan.Conjoin(tests)))
				}
			}
		}
	})
	var down []plan.Expr
	if scans > 0 && len(wanted) == scans && !rewrite.AnyExpr(n.Definition.Input, plan.IsVolatile) {
		down = scalar.Conditions(o.fold.Fold(scalar.Disjoin(wanted)))
	}
	with.Definition.Input = o.push(n.Definition.Input, down)
	return &with
}
