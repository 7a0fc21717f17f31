package unnest

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/optimize/scalar"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// interest is what the user of a condition needs to know of it.
type interest int8

const (
	whetherFalse interest = iota - 1
	exactValue
	whetherTrue
)

// guard lists what holds for the rows that reach a part of an expression. The others must not make it fail.
type guard []plan.Expr

// site is where expressions are evaluated. Each subquery in them adds a join to its rows.
type site struct {
	*unnester
	rows      plan.Node
	unguarded bool
}

func (u *unnester) over(rows plan.Node) *site { return &site{unnester: u, rows: rows} }

func (s *site) value(e plan.Expr) plan.Expr { return s.expr(e, nil, exactValue) }

// expressionsOf returns n, whose input are the site's rows, without subqueries.
func (s *site) expressionsOf(n plan.Node) plan.Node {
	if aggregate, ok := n.(*plan.Aggregate); ok {
		guarded := *aggregate
		guarded.Calls = slices.Clone(aggregate.Calls)
		for i := range guarded.Calls {
			if call := &guarded.Calls[i]; call.Filter != nil {
				call.Filter, call.Args = s.expr(call.Filter, nil, whetherTrue), slices.Clone(call.Args)
				for j, arg := range call.Args {
					call.Args[j] = s.expr(arg, guard{call.Filter}, exactValue)
				}
			}
		}
		n = &guarded
	}
	return plan.MapExprs(n, s.value)
}

// existenceTest returns the subquery of an EXISTS or ANY test, or of its negation.
func existenceTest(e plan.Expr) *plan.Subquery {
	if not, ok := e.(*plan.Not); ok {
		e = not.Arg
	}
	if q, ok := e.(*plan.Subquery); ok && q.Kind != plan.Scalar {
		return q
	}
	return nil
}

// require keeps the rows for which e is true.
func (s *site) require(e plan.Expr) {
	q := existenceTest(e)
	if q == nil {
		condition := s.expr(e, nil, whetherTrue)
		s.rows = rewrite.Filter(s.rows, condition)
		return
	}
	positive := e == plan.Expr(q)
	switch {
	case q.Kind == plan.Any && positive:
		s.require(s.quantified(q, nil, whetherTrue))
	case q.Kind == plan.Any:
		for _, conjunct := range plan.Conjuncts(scalar.Negate(s.quantified(q, nil, whetherFalse))) {
			s.require(conjunct)
		}
	default:
		own, constant := s.enter(q)
		switch {
		case constant && positive:
			s.rows = rewrite.Filter(s.rows, own)
		case constant:
			s.rows = rewrite.Filter(s.rows, &plan.Not{Arg: own})
		case positive:
			s.rows = s.dependentJoin(dependent{like: &plan.Join{Kind: plan.Semi}, outer: s.rows, inner: own.Root})
		default:
			s.rows = s.dependentJoin(dependent{like: &plan.Join{Kind: plan.Anti}, outer: s.rows, inner: own.Root})
		}
	}
}

func (s *site) expr(e plan.Expr, g guard, want interest) plan.Expr {
	if !scalar.HasSubquery(e) {
		return e
	}
	switch e := e.(type) {
	case *plan.Subquery:
		return s.subquery(e, g, want)
	case *plan.Not:
		return &plan.Not{Arg: s.expr(e.Arg, g, -want)}
	case *plan.And:
		return &plan.And{Args: s.inTurn(e.Args, g, want, func(arg plan.Expr) plan.Expr { return isNot(arg, false) })}
	case *plan.Or:
		return &plan.Or{Args: s.inTurn(e.Args, g, want, func(arg plan.Expr) plan.Expr { return isNot(arg, true) })}
	case *plan.Coalesce:
		return &plan.Coalesce{Args: s.inTurn(e.Args, g, exactValue, func(arg plan.Expr) plan.Expr { return &plan.IsNull{Arg: arg} }), T: e.T}
	case *plan.Case:
		return s.choice(e, g)
	default:
		return plan.MapOperands(e, func(x plan.Expr) plan.Expr { return s.expr(x, g, exactValue) })
	}
}

func isNot(e plan.Expr, truth bool) plan.Expr {
	return &plan.Compare{Op: plan.Distinct, Left: e, Right: plan.Bool(truth)}
}

// inTurn handles operands of which a row reaches each only if undecided holds for all before it.
func (s *site) inTurn(args []plan.Expr, g guard, want interest, undecided func(plan.Expr) plan.Expr) []plan.Expr {
	g, args = slices.Clip(g), slices.Clone(args)
	for i, arg := range args {
		args[i] = s.expr(arg, g, want)
		g = append(g, undecided(args[i]))
	}
	return args
}

func (s *site) choice(e *plan.Case, g guard) plan.Expr {
	g = slices.Clip(g)
	out, want := &plan.Case{T: e.T}, whetherTrue
	if e.Operand != nil {
		out.Operand, want = s.stable(s.expr(e.Operand, g, exactValue)), exactValue
	}
	for _, w := range e.Whens {
		w.If = s.expr(w.If, g, want)
		if len(g) == 0 {
			w.If = s.stable(w.If)
		}
		taken := w.If
		if e.Operand != nil {
			taken = &plan.Compare{Op: plan.Eq, Left: out.Operand, Right: w.If}
		}
		w.Then = s.expr(w.Then, append(g, taken), exactValue)
		out.Whens, g = append(out.Whens, w), append(g, isNot(taken, true))
	}
	out.Else = s.expr(e.Else, g, exactValue)
	return out
}

// stable returns e in a form that has one value for a row, however often it is evaluated.
func (s *site) stable(e plan.Expr) plan.Expr {
	if !plan.IsVolatile(e) || s.unguarded && !s.ctx.Outputs(s.rows).Covers(e) {
		return e
	}
	var cols []*plan.Column
	s.rows, cols = s.ctx.Materialize(s.rows, "value", e)
	return cols[0]
}

// usable returns the part of a guard that can be evaluated once more, over the site's rows.
func (s *site) usable(g guard) []plan.Expr {
	if s.unguarded {
		return nil
	}
	if i := slices.IndexFunc(g, plan.IsVolatile); i >= 0 {
		g = g[:i]
	}
	return slices.Clone(g)
}

// claim returns q, or a copy if it was met before: its columns must not be defined twice.
func (u *unnester) claim(q *plan.Subquery) *plan.Subquery {
	if _, ok := u.met[q]; ok {
		return u.ctx.CloneSubquery(q)
	}
	if u.met == nil {
		u.met = map[*plan.Subquery]*plan.Subquery{}
	}
	u.met[q] = nil
	return q
}

// enter unnests the plan of a scalar or EXISTS subquery, and reports whether that is uncorrelated.
func (u *unnester) enter(q *plan.Subquery) (own *plan.Subquery, constant bool) {
	if kept := u.met[q]; kept != nil {
		return kept, true
	}
	own = new(*u.claim(q))
	if q.Kind == plan.Exists {
		own.Root = withoutShaping(own.Root)
	}
	own.Root = u.node(own.Root)
	if len(u.free(own.Root)) > 0 {
		return own, false
	}
	u.met[q], u.met[own] = own, own
	return own, true
}

// withoutShaping removes from the top of n what has no bearing on whether it has a row.
func withoutShaping(n plan.Node) plan.Node {
	switch n := n.(type) {
	case *plan.Project:
		return withoutShaping(n.Input)
	case *plan.Sort:
		return withoutShaping(n.Input)
	case *plan.Aggregate:
		if len(n.Keys) > 0 {
			return withoutShaping(n.Input)
		}
	case *plan.Limit:
		if count, ok := n.Count.(*plan.Const); ok && n.Offset == nil && count.Value.Int > 0 {
			return withoutShaping(n.Input)
		}
	}
	return n
}

func (s *site) subquery(q *plan.Subquery, g guard, want interest) plan.Expr {
	if q.Kind == plan.Any {
		return s.expr(s.quantified(q, g, want), g, want)
	}
	own, constant := s.enter(q)
	if constant {
		return own
	}
	if q.Kind == plan.Scalar {
		return s.scalar(own.Root, own.Value, s.usable(g))
	}
	mark := &plan.Join{Kind: plan.Mark, Marker: s.ctx.Query.NewColumn("exists", types.Of(types.Bool))}
	s.rows = s.dependentJoin(dependent{like: mark, outer: s.rows, inner: own.Root, guard: s.usable(g)})
	return mark.Marker
}

// scalar joins the only row of root. What computes the value at the top of root takes the subquery's place, where
// only the rows that reach it evaluate it.
func (s *site) scalar(root plan.Node, value plan.Expr, guard []plan.Expr) plan.Expr {
	null := plan.Null(value.Type())
	switch n := root.(type) {
	case *plan.Project:
		if inlined, ok := scalar.Bind(n.Exprs).Inline(value); ok {
			return s.scalar(n.Input, inlined, guard)
		}
	case *plan.Filter:
		if exactlyOneRow(n.Input) {
			return s.scalar(n.Input, scalar.If(n.Condition, value, null), guard)
		}
	case *plan.Values:
		if exactlyOneRow(n) {
			return value
		}
	case *plan.Aggregate:
		if exactlyOneRow(n) {
			var results []plan.Assignment
			s.rows, results = s.joinAggregate(s.rows, n, guard)
			return scalar.Bind(results).Apply(value)
		}
	}
	if _, bare := value.(*plan.Column); !scalar.Strict(value, s.ctx.Outputs(root)) || !bare && !scalar.Harmless(value) {
		found := s.ctx.Assign("found", plan.Bool(true))
		root, value = rewrite.Extend(root, found), scalar.If(found.Column, value, null)
	}
	s.rows = s.dependentJoin(dependent{like: &plan.Join{Kind: plan.Single}, outer: s.rows, inner: root, guard: guard})
	return value
}
