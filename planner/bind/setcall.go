package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const lateralHint = "You might be able to move the set-returning function into a LATERAL FROM item."

// setCalls are the set-returning functions in the expressions of one level.
type setCalls struct {
	// pending[d] are those, not yet placed in the plan, whose arguments nest d others. They advance in step.
	pending [][]plan.SetCall
	// depths has, for each column of a pending call, one more than its place in pending.
	depths map[*plan.Column]int
	// count is the number of calls written so far, and lastPosition is that of the last.
	count, lastPosition int
}

func returnsSet(f *functions.Function) bool { return f.Expand != nil }

func (c *setCalls) depthOf(e plan.Expr) (depth int) {
	if c.depths == nil {
		return 0
	}
	plan.Walk(e, func(x plan.Expr) bool {
		switch x := x.(type) {
		case *plan.Column:
			depth = max(depth, c.depths[x])
		case *plan.Subquery:
			depth = max(depth, c.depthOf(x.Value))
		}
		return true
	})
	return depth
}

func (s *scope) newSetCall(r resolved) plan.SetCall {
	call := plan.SetCall{Func: r.fn, Args: r.args}
	for _, f := range r.fn.Columns {
		call.Cols = append(call.Cols, s.newColumn(f.Name, actual(r.instance, f.Type)))
	}
	if len(call.Cols) == 0 {
		call.Cols = []*plan.Column{s.newColumn(r.fn.Name, r.result)}
		if len(r.args) > 0 {
			s.sameFields(call.Cols[0], r.args[0])
		}
	}
	return call
}

// setCall binds a set-returning function in an expression.
func (s *scope) setCall(r resolved, position int) plan.Expr {
	s.checkSetAllowed(position)
	s.sets.count, s.sets.lastPosition = s.sets.count+1, position
	cols := s.placeSetCall(r).Cols
	if len(cols) == 1 {
		return cols[0]
	}
	// Where a longer function has padded it, the record is NULL.
	fields, present := make([]field, len(cols)), make([]plan.Expr, len(cols))
	for i, col := range cols {
		fields[i], present[i] = field{col.Name, col}, &plan.Not{Arg: &plan.IsNull{Arg: col}}
	}
	return s.optionalRow(fields, anyOf(present))
}

func (s *scope) checkSetAllowed(position int) {
	switch {
	case s.clause.allows&allowSets == 0:
		panic(errorAt(position, sqlerr.FeatureNotSupported, "set-returning functions are not allowed in %s", s.clause.name))
	case s.grouping.inAggregate:
		panic(errorAt(position, sqlerr.FeatureNotSupported,
			"aggregate function calls cannot contain set-returning function calls").WithHint(lateralHint))
	case s.windows.inCall:
		panic(errorAt(position, sqlerr.FeatureNotSupported,
			"window function calls cannot contain set-returning function calls").WithHint(lateralHint))
	}
}

// placeSetCall adds a call to the pending ones, unless an equal one is there or in GROUP BY.
func (s *scope) placeSetCall(r resolved) plan.SetCall {
	c := &s.sets
	known := slices.Concat(slices.Concat(s.grouping.expands...), slices.Concat(c.pending...))
	checkTargetCount(len(known))
	for _, call := range known {
		if call.Func == r.fn && slices.EqualFunc(call.Args, r.args, plan.Equal) && !slices.ContainsFunc(r.args, plan.IsVolatile) {
			return call
		}
	}
	depth := 0
	for _, arg := range r.args {
		depth = max(depth, c.depthOf(arg))
	}
	if depth == len(c.pending) {
		c.pending = append(c.pending, nil)
	}
	call := s.newSetCall(r)
	c.pending[depth] = append(c.pending[depth], call)
	if c.depths == nil {
		c.depths = map[*plan.Column]int{}
	}
	for _, col := range call.Cols {
		c.depths[col] = depth + 1
	}
	return call
}

// takeBeforeGrouping removes the pending calls, whose columns become inputs of the grouping.
func (s *scope) takeBeforeGrouping() [][]plan.SetCall {
	calls := s.sets.pending
	for col := range s.sets.depths {
		s.origins[col] = origin{scope: s, item: &item{name: col.Name}, name: col.Name, ordinal: -1}
	}
	s.sets.pending, s.sets.depths = nil, nil
	return calls
}

// expandNodes places the pending calls above input.
func (s *scope) expandNodes(input plan.Node) plan.Node {
	for _, calls := range s.sets.pending {
		for _, call := range calls {
			for i, arg := range call.Args {
				call.Args[i] = s.regroupOperand(arg)
			}
		}
		input = &plan.Expand{Input: input, Calls: calls}
	}
	return input
}
