package lower

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// aggregate removes DISTINCT and ORDER BY from n's calls. Calls that need different inputs are computed apart.
func (l lowerer) aggregate(n *plan.Aggregate) plan.Node {
	if !slices.ContainsFunc(n.Calls, func(c plan.AggregateCall) bool { return c.Distinct || len(c.OrderBy) > 0 }) {
		return n
	}
	plain, classes := classify(n.Calls)
	sorted := slices.IndexFunc(classes, func(class []plan.AggregateCall) bool { return !class[0].Distinct })
	switch {
	case len(classes) == 0:
		return &plan.Aggregate{Input: n.Input, Keys: n.Keys, Calls: plain}
	case sorted >= 0:
		classes[sorted] = append(classes[sorted], plain...)
	case len(plain) > 0:
		if rollup, ok := l.ctx.Rollup(plain); ok && len(classes) == 1 {
			return l.twoLevels(n.Input, n.Keys, classes[0], rollup)
		}
		classes = append(classes, plain)
	}
	if len(classes) == 1 {
		return l.class(n.Input, n.Keys, classes[0])
	}
	return l.joinClasses(n, classes)
}

// classify returns the calls that take their input as it comes, and the others by the input that they need.
func classify(calls []plan.AggregateCall) (plain []plan.AggregateCall, classes [][]plan.AggregateCall) {
	for _, call := range calls {
		call.Distinct = call.Distinct && !rewrite.IgnoresDuplicates(call.Func)
		if call.Func.Unsorted != nil && len(call.OrderBy) == 1 {
			if f := call.Func.Unsorted(call.Args[len(call.Args)-1].Type(), call.OrderBy[0].Descending); f != nil {
				call.Func, call.OrderBy = f, nil
			}
		}
		if !call.Distinct && len(call.OrderBy) == 0 {
			plain = append(plain, call)
			continue
		}
		i := slices.IndexFunc(classes, func(class []plan.AggregateCall) bool { return sameInput(class[0], call) })
		if i < 0 {
			i, classes = len(classes), append(classes, nil)
		}
		classes[i] = append(classes[i], call)
	}
	return plain, classes
}

func sameInput(a, b plan.AggregateCall) bool {
	return a.Distinct == b.Distinct && slices.Equal(a.OrderBy, b.OrderBy) &&
		(!a.Distinct || slices.EqualFunc(a.Args, b.Args, plan.Equal) && plan.Equal(a.Filter, b.Filter))
}

// class computes calls that can all take the input that the first one needs.
func (l lowerer) class(input plan.Node, keys []plan.Assignment, calls []plan.AggregateCall) plan.Node {
	if calls[0].Distinct {
		return l.twoLevels(input, keys, calls, rewrite.Rollup{})
	}
	n := &plan.Aggregate{Input: rewrite.Sort(input, calls[0].OrderBy), Keys: keys}
	for _, call := range calls {
		call.OrderBy = nil
		n.Calls = append(n.Calls, call)
	}
	return n
}

// twoLevels groups by the keys and the arguments that the DISTINCT calls share, and then by the keys.
func (l lowerer) twoLevels(input plan.Node, keys []plan.Assignment, calls []plan.AggregateCall, others rewrite.Rollup) plan.Node {
	first, second := &plan.Aggregate{Input: input}, &plan.Aggregate{}
	key := func(e plan.Expr) *plan.Column {
		i := slices.IndexFunc(first.Keys, func(a plan.Assignment) bool { return plan.Equal(a.Expr, e) })
		if i < 0 {
			i, first.Keys = len(first.Keys), append(first.Keys, l.ctx.Assign("key", e))
		}
		return first.Keys[i].Column
	}
	for _, k := range keys {
		second.Keys = append(second.Keys, plan.Assignment{Column: k.Column, Expr: key(k.Expr)})
	}
	model := calls[0]
	var filter plan.Expr
	if model.Filter != nil {
		filter = key(model.Filter)
	}
	var order []plan.SortKey
	for _, k := range model.OrderBy {
		k.Column = key(k.Column)
		order = append(order, k)
	}
	sensitive := rewrite.OrderSensitive(&plan.Aggregate{Calls: calls})
	args := make([]plan.Expr, len(model.Args))
	for i, arg := range model.Args {
		if filter != nil && scalar.MayFail(arg) {
			arg = scalar.If(model.Filter, arg, plan.Null(arg.Type()))
		}
		args[i] = key(arg)
		if sensitive { // PostgreSQL finds duplicates by sorting, and users rely on that order.
			order = append(order, plan.SortKey{Column: key(arg)})
		}
	}
	for _, call := range calls {
		second.Calls = append(second.Calls, plan.AggregateCall{Column: call.Column, Func: call.Func, Args: args, Filter: filter})
	}
	first.Calls, second.Calls = others.Partial, append(second.Calls, others.Final...)
	second.Input = rewrite.Sort(first, order)
	return rewrite.Extend(second, others.Results...)
}

// joinClasses aggregates the input once for each class of calls, and joins the results on the keys.
func (l lowerer) joinClasses(n *plan.Aggregate, classes [][]plan.AggregateCall) plan.Node {
	input, keys := l.steadyKeys(n)
	with, all := l.ctx.Share("rows", input), input.Columns()
	for i, calls := range classes {
		scan := rewrite.ScanAll(with.Shared, l.ctx.Fresh(all))
		part := &plan.Aggregate{Keys: slices.Clone(keys), Calls: calls}
		for k := 0; i > 0 && k < len(keys); k++ {
			part.Keys[k] = l.ctx.Assign("key", keys[k].Expr)
		}
		part = l.rebind(part, all, scan.Cols)
		result := l.class(scan, part.Keys, part.Calls)
		if i == 0 {
			with.Input = result
			continue
		}
		join := &plan.Join{Kind: plan.Inner, Left: with.Input, Right: result}
		for k, key := range n.Keys {
			join.Keys = append(join.Keys, plan.JoinKey{Left: key.Column, Right: part.Keys[k].Column, NullsMatch: true})
		}
		with.Input = join
	}
	return with
}

// steadyKeys returns n's input and keys such that all who read them see the same groups. Keys that are sure to repeat
// themselves stay out of the input, which then may be cheap enough to read again.
func (l lowerer) steadyKeys(n *plan.Aggregate) (plan.Node, []plan.Assignment) {
	if scalar.All(n.Keys, func(k plan.Assignment) bool { return !plan.IsVolatile(k.Expr) && !scalar.HasSubquery(k.Expr) }) {
		return n.Input, n.Keys
	}
	input, cols := l.keysAsColumns(n)
	return input, rewrite.Rename(plan.Defined(n.Keys), cols)
}

// rebind returns n reading the columns to in place of from, in its subqueries too.
func (l lowerer) rebind(n *plan.Aggregate, from, to []*plan.Column) *plan.Aggregate {
	return plan.MapExprs(n, l.ctx.Rebinder(from, to)).(*plan.Aggregate)
}
