package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// target is an item of a select list, or a hidden one that the query sorts by.
type target struct {
	name string
	src  ast.Expr
	// star is set if src is a star, and this is one of its columns.
	star *starField
	// expr is over the columns of FROM and the results of aggregates, windows and set-returning functions.
	expr plan.Expr
	// key is set if GROUP BY names this target.
	key    *plan.Column
	column *plan.Column
}

// targetList is a select list. Its targets from visible on are hidden.
type targetList struct {
	all     []*target
	visible int
}

// repeats reports whether a target that is bound is the same as one before it.
func (l *targetList) repeats(t *target) bool {
	return slices.ContainsFunc(l.all[:slices.Index(l.all, t)], func(earlier *target) bool {
		return earlier.expr != nil && plan.Equal(earlier.expr, t.expr) || t.star == nil && sameSyntax(earlier.src, t.src)
	})
}

func checkTargetCount(n int) {
	if n > maxTargets {
		panic(sqlerr.New(sqlerr.TooManyColumns, "target lists can have at most %d entries", maxTargets))
	}
}

// listTargets expands the stars of a select list. Its other expressions are bound later.
func (s *scope) listTargets(targets []ast.Target) *targetList {
	list := &targetList{}
	for _, t := range targets {
		if star, ok := t.Expr.(*ast.Star); ok {
			for _, f := range s.expandStar(star) {
				list.all = append(list.all, &target{name: f.name, src: star, star: &f})
			}
		} else if f, ok := t.Expr.(*ast.Field); ok && f.Name == "" {
			for _, one := range s.expandFields(f) {
				list.all = append(list.all, &target{name: one.Name, src: one})
			}
		} else {
			list.all = append(list.all, &target{name: t.Alias, src: t.Expr})
		}
		checkTargetCount(len(list.all))
	}
	list.visible = len(list.all)
	return list
}

func (s *scope) bindTarget(t *target) {
	switch {
	case t.expr != nil:
	case t.star != nil:
		t.expr = s.use(t.star.at, t.star.expr, start(t.src))
	default:
		t.expr = s.expr(t.src)
	}
}

func (s *scope) targetName(t *target) string {
	if t.name != "" {
		return t.name
	}
	return s.columnName(t.src)
}

func (t *target) operand() operand { return operand{t.expr, t.src} }

// selectFrom binds the clauses of a SELECT that follow FROM, whose items are in sight.
func (s *scope) selectFrom(input plan.Node, sel *ast.Select, q *ast.Query) relation {
	defer s.enter("SELECT", allowAll)()
	s.nameWindows(sel.Windows)
	list := s.listTargets(sel.Targets)
	// GROUP BY comes first, so that subqueries in the other clauses can refer to its keys.
	s.groupBy(sel, list)
	for _, t := range list.all {
		s.bindTarget(t)
	}
	input = filter(input, s.condition(sel.Where, "WHERE", "WHERE"))
	having := s.having(sel.Having)
	order := s.orderBy(q.OrderBy, list)
	distinctOn, order := s.distinct(sel, list, order)
	s.checkNamedWindows()

	outputs := s.outputs(list)
	input = s.aggregateNode(input, s.afterGrouping(list, having))
	if having != nil {
		input = filter(input, s.regroup(having))
	}
	input = s.windowNodes(input)
	for _, t := range list.all {
		if t.expr = s.regroup(t.expr); t.key != nil {
			t.expr = t.key
		}
	}
	rel := s.project(input, list, projection{sel.Distinct, distinctOn, order, len(q.OrderBy) > 0 && !q.WithTies})
	for i := range outputs {
		outputs[i].column = list.all[i].column
	}
	rel.root, rel.outputs = s.limit(rel.root, q), outputs
	return rel
}

// afterGrouping lists the expressions that are evaluated for each group.
func (s *scope) afterGrouping(list *targetList, having plan.Expr) []plan.Expr {
	var exprs []plan.Expr
	for _, t := range list.all {
		exprs = append(exprs, t.expr)
	}
	if having != nil {
		exprs = append(exprs, having)
	}
	for _, a := range slices.Concat(s.windows.inputs.filters, s.windows.inputs.values) {
		exprs = append(exprs, a.Expr)
	}
	for _, call := range slices.Concat(s.sets.pending...) {
		exprs = append(exprs, call.Args...)
	}
	return exprs
}

func (s *scope) having(e ast.Expr) plan.Expr {
	if e == nil {
		return nil
	}
	s.grouping.present = true
	defer s.enter("HAVING", allowAggregates|allowSubqueries)()
	return s.boolean(e, "HAVING")
}

// outputs describes the visible targets, and settles the types of those that have none.
func (s *scope) outputs(list *targetList) []output {
	outputs := make([]output, list.visible)
	for i, t := range list.all[:list.visible] {
		t.name = s.targetName(t)
		outputs[i] = output{name: t.name, src: t.src}
		if col, ok := t.expr.(*plan.Column); ok {
			outputs[i].shows = s.origins[col].shows
		}
		if s.keepUntyped && t.expr.Type().Is(types.Unknown) {
			outputs[i].untyped, t.expr = t.expr, plan.Null(types.Of(types.Text))
		}
		t.expr = s.typed(t.operand())
	}
	return outputs
}

// projection is what happens to the targets between grouping and LIMIT.
type projection struct {
	distinct   bool
	distinctOn []*target
	order      []sortItem
	// mayPostpone allows computing the targets after the sort.
	mayPostpone bool
}

// project computes the targets, and gives each its column.
func (s *scope) project(input plan.Node, list *targetList, p projection) relation {
	if s.sortsFirst(list, p) {
		var keys []plan.Assignment
		for _, o := range p.order {
			o.target.column = s.define(&keys, o.target.name, o.target.expr)
			o.target.expr = o.target.column
		}
		input, p = s.arrange(extend(input, keys), p), projection{}
	}
	var exprs []plan.Assignment
	for _, t := range list.all {
		t.column = s.define(&exprs, t.name, t.expr)
	}
	input = s.expandNodes(input)
	if p.distinct {
		input = &plan.Aggregate{Input: input, Keys: exprs}
	} else {
		input = &plan.Project{Input: input, Exprs: exprs}
	}
	return relation{root: s.arrange(input, p), order: sortKeys(p.order)}
}

// arrange applies DISTINCT ON and ORDER BY, whose targets have their columns.
func (s *scope) arrange(input plan.Node, p projection) plan.Node {
	if p.distinctOn != nil {
		input = s.firstOfEach(input, p.distinctOn, p.order)
	}
	if len(p.order) > 0 {
		input = &plan.Sort{Input: input, Keys: sortKeys(p.order)}
	}
	return input
}

// sortsFirst reports whether the targets are computed from sorted rows. That shows in the order of the rows
// of a set-returning function, and of the values of a sequence.
func (s *scope) sortsFirst(list *targetList, p projection) bool {
	if !p.mayPostpone || p.distinct {
		return false
	}
	if slices.ContainsFunc(p.order, func(o sortItem) bool { return s.sets.depthOf(o.target.expr) > 0 }) {
		return false
	}
	return len(s.sets.pending) > 0 || slices.ContainsFunc(list.all, func(t *target) bool {
		return plan.IsVolatile(t.expr) && !sortsBy(p.order, t)
	})
}

// firstOfEach keeps the first row, in an order, of those that agree on some targets.
func (s *scope) firstOfEach(input plan.Node, on []*target, order []sortItem) plan.Node {
	var partition []*plan.Column
	for _, t := range on {
		partition = append(partition, t.column)
	}
	node, number := s.numberRows(input, partition, sortKeys(order[len(on):]))
	return filter(node, &plan.Compare{Op: plan.Eq, Left: number, Right: integer(1, types.Int8)})
}
