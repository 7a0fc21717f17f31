package bind

import (
	"slices"
	"strconv"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// direction is how a key sorts.
type direction struct{ descending, nullsFirst bool }

func directionOf(o ast.OrderItem) direction {
	return direction{o.Desc, o.Nulls == ast.NullsFirst || o.Nulls == ast.NullsDefault && o.Desc}
}

func (d direction) key(col *plan.Column) plan.SortKey {
	return plan.SortKey{Column: col, Descending: d.descending, NullsFirst: d.nullsFirst}
}

// sortItem is a key of a query's order.
type sortItem struct {
	target *target
	direction
}

func sortKeys(order []sortItem) []plan.SortKey {
	var keys []plan.SortKey
	for _, o := range order {
		keys = append(keys, o.key(o.target.column))
	}
	return keys
}

func sortsBy(order []sortItem, t *target) bool {
	return slices.ContainsFunc(order, func(o sortItem) bool { return o.target == t })
}

func checkEquality(t types.Type, src ast.Expr) {
	if !t.Comparable() {
		panic(errorAt(start(src), sqlerr.UndefinedFunction, "could not identify an equality operator for type %s", t.Base()))
	}
}

func checkOrdering(t types.Type, src ast.Expr) {
	if !t.Comparable() {
		panic(errorAt(start(src), sqlerr.UndefinedFunction, "could not identify an ordering operator for type %s", t.Base()).
			WithHint("Use an explicit ordering operator or modify the query."))
	}
}

func (s *scope) orderBy(items []ast.OrderItem, list *targetList) []sortItem {
	var order []sortItem
	for _, o := range items {
		t := s.findTarget(o.Expr, list, "ORDER BY")
		checkOrdering(t.expr.Type(), o.Expr)
		if !sortsBy(order, t) {
			order = append(order, sortItem{t, directionOf(o)})
		}
	}
	return order
}

// findTarget returns the target that a key stands for, which it adds to the list if need be.
func (s *scope) findTarget(e ast.Expr, list *targetList, clause string) *target {
	t := s.namedTarget(e, list, clause)
	if t == nil {
		t = s.equalTarget(e, list)
	}
	t.expr = s.typed(t.operand())
	return t
}

func (s *scope) equalTarget(e ast.Expr, list *targetList) *target {
	if t := list.writtenAs(e); t != nil {
		return t
	}
	bound := s.expr(e)
	if i := slices.IndexFunc(list.all, func(t *target) bool { return plan.Equal(t.expr, bound) }); i >= 0 {
		return list.all[i]
	}
	list.all = append(list.all, &target{name: anonymous, src: e, expr: bound})
	checkTargetCount(len(list.all))
	return list.all[len(list.all)-1]
}

// writtenAs returns a target that is spelled like e, or nil. Bound subqueries could not be told to be equal.
func (l *targetList) writtenAs(e ast.Expr) *target {
	for _, t := range l.all {
		if t.star == nil && sameSyntax(t.src, e) {
			return t
		}
	}
	return nil
}

// namedTarget returns the target whose name or position e is, bound; or nil.
func (s *scope) namedTarget(e ast.Expr, list *targetList, clause string) *target {
	switch e := e.(type) {
	case *ast.Literal:
		n, err := strconv.ParseInt(e.Text, 10, 32)
		if e.Kind != ast.NumberLiteral || err != nil {
			panic(errorAt(e.Position(), sqlerr.SyntaxError, "non-integer constant in %s", clause))
		}
		if n < 1 || int(n) > list.visible {
			panic(errorAt(e.Position(), sqlerr.InvalidColumnReference, "%s position %d is not in select list", clause, n))
		}
		s.bindTarget(list.all[n-1])
		return list.all[n-1]
	case *ast.ColumnRef:
		var found *target
		for _, t := range list.all[:list.visible] {
			if len(e.Parts) > 1 || s.targetName(t) != e.Parts[0] {
				continue
			}
			s.bindTarget(t)
			if found == nil {
				found = t
			} else if !plan.Equal(found.expr, t.expr) {
				panic(errorAt(e.Position(), sqlerr.AmbiguousColumn, `%s "%s" is ambiguous`, clause, e.Parts[0]))
			}
		}
		return found
	}
	return nil
}

// distinct checks DISTINCT. For DISTINCT ON it returns its targets, and an order that starts with them.
func (s *scope) distinct(sel *ast.Select, list *targetList, order []sortItem) ([]*target, []sortItem) {
	if sel.Distinct {
		if len(list.all) > list.visible {
			panic(errorAt(start(list.all[list.visible].src), sqlerr.InvalidColumnReference,
				"for SELECT DISTINCT, ORDER BY expressions must appear in select list"))
		}
		for _, t := range list.all {
			t.expr = s.typed(t.operand())
			checkEquality(t.expr.Type(), t.src)
		}
	}
	var on []*target
	var written []ast.Expr
	for _, e := range sel.DistinctOn {
		t := s.findTarget(e, list, "DISTINCT ON")
		checkEquality(t.expr.Type(), e)
		if !slices.Contains(on, t) {
			on, written = append(on, t), append(written, e)
		}
	}
	for i, t := range on {
		if !sortsBy(order, t) {
			order = append(order, sortItem{target: t})
		}
		if !sortsBy(order[:min(len(on), len(order))], t) {
			panic(errorAt(start(written[i]), sqlerr.InvalidColumnReference,
				"SELECT DISTINCT ON expressions must match initial ORDER BY expressions"))
		}
	}
	return on, order
}
