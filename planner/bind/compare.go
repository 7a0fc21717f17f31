package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/bind/typing"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// maxRepeatedSize is the most nodes that an operand may have for a lowering to write it several times.
const maxRepeatedSize = 24

// repeatable reports whether e may stand in a plan more than once.
func repeatable(e plan.Expr) bool {
	size := 0
	large := plan.Contains(e, func(plan.Expr) bool {
		size++
		return size > maxRepeatedSize
	})
	return !large && !hasSubquery(e) && !plan.IsVolatile(e)
}

// another returns an operand for one more use, binding it anew if it cannot be shared.
func (s *scope) another(o operand) operand {
	if repeatable(o.expr) {
		return o
	}
	return again(s.binder, func() operand { return s.operand(o.src) })
}

func comparisonOp(name string) (plan.CompareOp, bool) {
	for op := range plan.NotDistinct {
		if op.String() == name {
			return op, true
		}
	}
	return 0, false
}

// comparisonTypes returns the types that the operands of a comparison are converted to.
func (b *binder) comparisonTypes(op plan.CompareOp, left, right operand, position int) (l, r types.Type) {
	l, r, ok := b.rules.Comparison(left.comparedAs(right), right.comparedAs(left))
	if !ok {
		if op >= plan.NotDistinct {
			op = plan.Eq
		}
		panic(errNoOperator(op.String(), []operand{left, right}, position))
	}
	b.checkSimilarRecords(left.expr, right.expr)
	return l, r
}

func (b *binder) compare(op plan.CompareOp, left, right operand, position int) *plan.Compare {
	l, r := b.comparisonTypes(op, left, right, position)
	return &plan.Compare{Op: op, Left: b.pass(left, l), Right: b.pass(right, r)}
}

// compareSyntax binds a comparison, which is field by field if it is between rows that are written out.
func (s *scope) compareSyntax(op plan.CompareOp, left, right ast.Expr, position int) plan.Expr {
	if row, ok := left.(*ast.Row); ok {
		switch right := right.(type) {
		case *ast.Row:
			return s.compareRows(op, s.expandList(row.Fields), s.expandList(right.Fields), position)
		case *ast.Subquery:
			if right.Kind == ast.ScalarSubquery && op < plan.NotDistinct {
				return s.compareWithOnlyRow(op, s.expandList(row.Fields), right, position)
			}
		}
	}
	return s.compareValues(op, s.operand(left), s.operand(right), position)
}

func (o operand) isGeometric() bool { return o.typ().Category() == 'G' }

// compareValues is compare, or a plain operator of that name for the types whose comparisons make no order.
func (b *binder) compareValues(op plan.CompareOp, left, right operand, position int) plan.Expr {
	if op < plan.NotDistinct && (left.isGeometric() || right.isGeometric()) {
		return b.resolveOperator(op.String(), []operand{left, right}, position).call()
	}
	return b.compare(op, left, right, position)
}

func (s *scope) compareRows(op plan.CompareOp, left, right []operand, position int) plan.Expr {
	if len(left) != len(right) {
		panic(errorAt(position, sqlerr.SyntaxError, "unequal number of entries in row expressions"))
	}
	if len(left) == 0 && op < plan.NotDistinct {
		panic(errorAt(position, sqlerr.FeatureNotSupported, "cannot compare rows of zero length"))
	}
	pairs := make([]plan.Expr, len(left))
	for i := range left {
		pairs[i] = s.compare(op, left[i], right[i], position)
	}
	switch {
	case op == plan.Eq || op == plan.NotDistinct || len(pairs) == 1:
		return allOf(pairs)
	case op == plan.Ne || op == plan.Distinct:
		return anyOf(pairs)
	}
	return s.orderRows(op, pairs)
}

// orderRows decides an ordering of two rows by their first pair of fields that is not equal.
func (b *binder) orderRows(op plan.CompareOp, pairs []plan.Expr) plan.Expr {
	if repeatable(allOf(pairs)) {
		strict, result := plan.Lt, pairs[len(pairs)-1]
		if op == plan.Gt || op == plan.Ge {
			strict = plan.Gt
		}
		for _, pair := range slices.Backward(pairs[:len(pairs)-1]) {
			l, r := pair.(*plan.Compare).Left, pair.(*plan.Compare).Right
			tied := allOf([]plan.Expr{&plan.Compare{Op: plan.Eq, Left: l, Right: r}, result})
			result = anyOf([]plan.Expr{&plan.Compare{Op: strict, Left: l, Right: r}, tied})
		}
		return result
	}
	var args []plan.Expr
	for _, pair := range pairs {
		args = append(args, pair.(*plan.Compare).Left, pair.(*plan.Compare).Right)
	}
	return &plan.Compare{Op: op, Left: b.callBuiltin("$order", types.Of(types.Int4), args...), Right: integer(0, types.Int4)}
}

func isNullLiteral(e ast.Expr) bool {
	literal, ok := e.(*ast.Literal)
	return ok && literal.Kind == ast.NullLiteral
}

func (s *scope) isDistinct(e *ast.IsDistinct) plan.Expr {
	switch {
	case isNullLiteral(e.Right):
		return negateIf(!e.Not, &plan.IsNull{Arg: s.typed(s.operand(e.Left))})
	case isNullLiteral(e.Left):
		return negateIf(!e.Not, &plan.IsNull{Arg: s.typed(s.operand(e.Right))})
	case e.Not:
		return s.compareSyntax(plan.NotDistinct, e.Left, e.Right, e.Position())
	}
	return s.compareSyntax(plan.Distinct, e.Left, e.Right, e.Position())
}

func (s *scope) between(e *ast.Between) plan.Expr {
	position := e.Position()
	// test is the last resort, as it binds the operands again.
	test := func(op plan.CompareOp, bound ast.Expr) plan.Expr {
		return again(s.binder, func() plan.Expr { return s.compareSyntax(op, e.Arg, bound, position) })
	}
	if _, isRow := e.Arg.(*ast.Row); !isRow {
		all := s.operands([]ast.Expr{e.Arg, e.Low, e.High})
		if !e.Symmetric && repeatable(all[0].expr) {
			return within(e.Not, func(op plan.CompareOp, high int) plan.Expr { return s.compareValues(op, all[0], all[1+high], position) })
		}
		if t, ok := s.sharedComparisonType(all[0], all[1:], position); ok {
			return negateIf(e.Not, s.callBuiltin("$between", types.Of(types.Bool),
				s.pass(all[0], t), s.pass(all[1], t), s.pass(all[2], t), plan.Bool(e.Symmetric)))
		}
	}
	bounds := []ast.Expr{e.Low, e.High}
	forward := within(false, func(op plan.CompareOp, high int) plan.Expr { return test(op, bounds[high]) })
	if e.Symmetric {
		backward := within(false, func(op plan.CompareOp, high int) plan.Expr { return test(op, bounds[1-high]) })
		forward = anyOf([]plan.Expr{forward, backward})
	}
	return negateIf(e.Not, forward)
}

// within joins the comparisons of a value with its low bound, 0, and its high one, 1.
func within(not bool, test func(op plan.CompareOp, high int) plan.Expr) plan.Expr {
	if not {
		return anyOf([]plan.Expr{test(plan.Lt, 0), test(plan.Gt, 1)})
	}
	return allOf([]plan.Expr{test(plan.Ge, 0), test(plan.Le, 1)})
}

// sharedComparisonType returns one type in which a value compares with each of several others as it would alone.
// For a volatile value, which must not be evaluated for each, any common type will do.
func (b *binder) sharedComparisonType(value operand, others []operand, position int) (types.Type, bool) {
	var inputs []types.Type
	for _, other := range others {
		l, r := b.comparisonTypes(plan.Eq, value, other, position)
		inputs = append(inputs, l, r)
	}
	common, ok := b.rules.Unify(inputs)
	return common, ok && (typing.Interchangeable(inputs) || plan.IsVolatile(value.expr))
}

func (s *scope) inList(e *ast.InList) plan.Expr {
	if _, isRow := e.Arg.(*ast.Row); isRow {
		return negateIf(e.Not, s.rowInList(e))
	}
	arg, op := s.operand(e.Arg), plan.Eq
	if e.Not {
		op = plan.Ne
	}
	if arg.isGeometric() {
		return s.shapeInList(e, arg, op)
	}
	// As in PostgreSQL, the items without columns share a type if they can. The others are compared one by one.
	var fixed, single []operand
	for _, item := range e.List {
		mark := s.references
		if o := s.operand(item); s.references == mark {
			fixed = append(fixed, o)
		} else {
			single = append(single, o)
		}
	}
	if all := slices.Concat(fixed, single); !repeatable(arg.expr) && typing.Interchangeable(append(typesOf(all), arg.typ())) {
		fixed, single = all, nil
	}
	var tests []plan.Expr
	if common, ok := s.rules.Unify(append([]types.Type{arg.typ()}, typesOf(fixed)...)); ok && len(fixed) > 1 {
		tests = append(tests, s.in(arg, fixed, common, op, e.Position()))
	} else {
		single = append(fixed, single...)
	}
	for _, item := range single {
		if len(tests) > 0 {
			arg = s.another(arg)
		}
		test := s.compare(op, arg, item, e.Position())
		test.Op = plan.Eq
		tests = append(tests, test)
	}
	return negateIf(e.Not, anyOf(tests))
}

// in tests a value against items that all convert to one type. Errors name the operator op.
func (b *binder) in(arg operand, items []operand, common types.Type, op plan.CompareOp, position int) plan.Expr {
	l, r := b.comparisonTypes(op, arg, operand{expr: plan.Null(common)}, position)
	in := &plan.In{Arg: b.pass(arg, l), List: make([]plan.Expr, len(items))}
	for i, item := range items {
		in.List[i] = b.pass(operand{b.pass(item, common), item.src}, r)
	}
	return in
}

// shapeInList applies the operator op to each item: points have only <>, and boxes only =.
func (s *scope) shapeInList(e *ast.InList, arg operand, op plan.CompareOp) plan.Expr {
	tests := make([]plan.Expr, len(e.List))
	for i, item := range e.List {
		if i > 0 {
			arg = s.another(arg)
		}
		tests[i] = s.compareValues(op, arg, s.operand(item), e.Position())
	}
	if e.Not {
		return allOf(tests)
	}
	return anyOf(tests)
}

func (s *scope) rowInList(e *ast.InList) plan.Expr {
	fields := s.expandList(e.Arg.(*ast.Row).Fields)
	shared := !slices.ContainsFunc(fields, func(o operand) bool { return !repeatable(o.expr) })
	tests := make([]plan.Expr, len(e.List))
	for i, item := range e.List {
		if row, ok := item.(*ast.Row); ok && (shared || i == 0) {
			tests[i] = s.compareRows(plan.Eq, fields, s.expandList(row.Fields), e.Position())
		} else {
			tests[i] = again(s.binder, func() plan.Expr { return s.compareSyntax(plan.Eq, e.Arg, item, e.Position()) })
		}
	}
	return anyOf(tests)
}
