package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// inputs are the columns that are computed below an Aggregate or a Window. The values may use the filters.
type inputs struct{ filters, values []plan.Assignment }

func (in *inputs) over(node plan.Node) plan.Node { return extend(extend(node, in.filters), in.values) }

// guarded keeps an argument from failing in a row that its call's FILTER, which may be nil, drops.
func guarded(e plan.Expr, filter *plan.Column) plan.Expr {
	if filter == nil || !plan.CanFail(e) {
		return e
	}
	return onlyIf(filter, e)
}

func isAggregate(f *functions.Function) bool { return f.Aggregate != nil }

// aggregateLevel runs bind, which binds the arguments of an aggregate, and returns the level that the aggregate
// belongs to: the innermost one whose columns they name.
func (s *scope) aggregateLevel(bind func()) *scope {
	type mark struct {
		references int
		ungrouped  *sqlerr.Error
	}
	var marks []mark
	for level := s; level != nil; level = level.parent {
		marks = append(marks, mark{level.references, level.grouping.ungrouped})
	}
	params, nested := len(s.untypedParams), s.grouping.inAggregate
	s.grouping.inAggregate = true
	bind()
	s.grouping.inAggregate = nested
	level := s
	for _, m := range marks {
		if level.references != m.references {
			if level != s {
				level.grouping.ungrouped, s.untypedParams = m.ungrouped, s.untypedParams[:params]
			}
			return level
		}
		level = level.parent
	}
	return s
}

func (s *scope) checkAggregateAllowed(what string, position int) {
	switch {
	case s.clause.allows&allowAggregates == 0:
		panic(errorAt(position, sqlerr.GroupingError, "%s are not allowed in %s", what, s.clause.name))
	case s.grouping.inAggregate:
		panic(errorAt(position, sqlerr.GroupingError, "aggregate function calls cannot be nested"))
	case s.recursive:
		panic(errorAt(position, sqlerr.InvalidRecursion,
			"aggregate functions are not allowed in a recursive query's recursive term"))
	}
	s.grouping.present = true
}

func (s *scope) aggregate(call *ast.Call) plan.Expr {
	var args, keys []operand
	var condition plan.Expr
	owner := s.aggregateLevel(func() {
		args, condition = s.arguments(call), s.condition(call.Filter, "FILTER", "FILTER")
		for _, o := range call.OrderBy {
			// Two subqueries are never equal once they are bound, so a key is first looked for by its spelling.
			if i := slices.IndexFunc(args, func(arg operand) bool { return call.Distinct && sameSyntax(arg.src, o.Expr) }); i >= 0 {
				keys = append(keys, args[i])
			} else {
				keys = append(keys, s.operand(o.Expr))
			}
		}
	})
	if owner != s {
		return again(s.binder, func() plan.Expr { return owner.aggregate(call) })
	}
	direct := len(args)
	if call.WithinGroup {
		args = append(args, keys...)
	}
	r := s.resolveCall(call, args)
	checkAggregateCall(call, r.fn, direct)
	s.checkAggregateAllowed("aggregate functions", call.Position())

	agg := plan.AggregateCall{Func: r.fn, Args: r.args, Filter: condition, Distinct: call.Distinct}
	if call.Distinct {
		checkDistinctArguments(args, keys)
	}
	order := make([]plan.Expr, len(keys))
	for i, key := range keys {
		if call.WithinGroup {
			key.expr = r.args[direct+i]
		}
		order[i] = s.typed(key)
		checkOrdering(order[i].Type(), key.src)
	}
	if call.WithinGroup {
		s.grouping.direct = append(s.grouping.direct, r.args[:direct]...)
	}
	s.orderAggregate(&agg, order, call.OrderBy)
	return s.addAggregate(agg, r)
}

func checkAggregateCall(call *ast.Call, fn *functions.Function, direct int) {
	name, position := call.Func.Name, call.Position()
	switch {
	case !isAggregate(fn):
		checkPlainCall(call)
		panic(errorAt(position, sqlerr.WrongObjectType, "%s is not an aggregate function", name))
	case fn.OrderedSet && !call.WithinGroup:
		panic(errorAt(position, sqlerr.WrongObjectType, "WITHIN GROUP is required for ordered-set aggregate %s", name))
	case !fn.OrderedSet && call.WithinGroup:
		panic(errorAt(position, sqlerr.WrongObjectType,
			"%s is not an ordered-set aggregate, so it cannot have WITHIN GROUP", name))
	case fn.OrderedSet && fn.DirectArgs != direct:
		panic(errorAt(position, sqlerr.UndefinedFunction,
			"ordered-set aggregate %s requires %d direct arguments, not %d", name, fn.DirectArgs, direct))
	case len(fn.Args) == 0 && !call.Star:
		panic(errorAt(position, sqlerr.WrongObjectType, "%s(*) must be used to call a parameterless aggregate function", name))
	}
}

func checkDistinctArguments(args, keys []operand) {
	for _, arg := range args {
		checkEquality(arg.typ(), arg.src)
	}
	for _, key := range keys {
		if !slices.ContainsFunc(args, func(arg operand) bool { return plan.Equal(arg.expr, key.expr) }) {
			panic(errorAt(start(key.src), sqlerr.InvalidColumnReference,
				"in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list"))
		}
	}
}

// orderAggregate makes columns of an aggregate's sort keys. The arguments that equal one use its column.
func (s *scope) orderAggregate(agg *plan.AggregateCall, keys []plan.Expr, items []ast.OrderItem) {
	in := &s.grouping.inputs
	var condition *plan.Column
	if agg.Filter != nil && slices.ContainsFunc(keys, plan.CanFail) {
		condition = s.asColumn(&in.filters, agg.Filter)
		agg.Filter = condition
	}
	for i, key := range keys {
		col := s.asColumn(&in.values, guarded(key, condition))
		agg.OrderBy = append(agg.OrderBy, directionOf(items[i]).key(col))
		for j, arg := range agg.Args {
			if plan.Equal(arg, key) {
				agg.Args[j] = col
			}
		}
	}
}

// addAggregate returns the column of an aggregate, which equal calls share.
func (s *scope) addAggregate(agg plan.AggregateCall, r resolved) plan.Expr {
	g := &s.grouping
	volatile := slices.ContainsFunc(agg.Args, plan.IsVolatile) || agg.Filter != nil && plan.IsVolatile(agg.Filter)
	for _, c := range g.calls[:min(len(g.calls), maxShared)] {
		if !volatile && c.Func == agg.Func && c.Distinct == agg.Distinct && slices.Equal(c.OrderBy, agg.OrderBy) &&
			plan.Equal(c.Filter, agg.Filter) && slices.EqualFunc(c.Args, agg.Args, plan.Equal) {
			return c.Column
		}
	}
	agg.Column = s.ownColumn(agg.Func.Name, r.result)
	if len(agg.Args) > 0 {
		s.sameFields(agg.Column, agg.Args[0])
	}
	g.calls = append(g.calls, agg)
	return agg.Column
}
