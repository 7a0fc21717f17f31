package bind

import (
	"strings"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// withoutSets returns a function that fails if a set-returning function has been bound since.
func (s *scope) withoutSets(construct string) func() {
	mark := s.sets.count
	return func() {
		if s.sets.count != mark {
			panic(errorAt(s.sets.lastPosition, sqlerr.FeatureNotSupported, "set-returning functions are not allowed in %s", construct).
				WithHint(lateralHint))
		}
	}
}

// onlyIf is a value where a condition holds, and NULL elsewhere.
func onlyIf(condition, value plan.Expr) plan.Expr {
	return &plan.Case{Whens: []plan.When{{If: condition, Then: value}}, Else: plan.Null(value.Type()), T: value.Type()}
}

func (s *scope) caseExpr(e *ast.Case) plan.Expr {
	check := s.withoutSets("CASE")
	node := &plan.Case{Whens: make([]plan.When, len(e.Whens))}
	var arg operand
	if e.Arg != nil {
		arg = operand{s.typed(s.operand(e.Arg)), e.Arg}
	}
	// ELSE counts first in the choice of the type.
	results := []operand{{expr: plan.Null(types.Of(types.Unknown))}}
	var values []operand
	for i, w := range e.Whens {
		if e.Arg == nil {
			node.Whens[i].If = s.boolean(w.Cond, "CASE/WHEN")
		} else {
			values = append(values, s.operand(w.Cond))
		}
		results = append(results, s.operand(w.Result))
	}
	if e.Arg != nil {
		s.matchValues(node, arg, values, e.Whens)
	}
	if e.Else != nil {
		results[0] = s.operand(e.Else)
	}
	check()
	exprs, t := s.unify(results, "CASE")
	node.Else, node.T = exprs[0], t
	for i := range node.Whens {
		node.Whens[i].Then = exprs[i+1]
	}
	return node
}

// matchValues sets the conditions of CASE arg WHEN value.
func (s *scope) matchValues(node *plan.Case, arg operand, values []operand, whens []ast.When) {
	if len(values) > 1 && !repeatable(arg.expr) {
		if t, ok := s.sharedComparisonType(arg, values, whens[0].Position()); ok {
			node.Operand = s.pass(arg, t)
			for i, v := range values {
				node.Whens[i].If = s.pass(v, t)
			}
			return
		}
	}
	for i, v := range values {
		if i > 0 {
			arg = s.another(arg)
		}
		node.Whens[i].If = s.compare(plan.Eq, arg, v, whens[i].Position())
	}
}

func (s *scope) conditional(e *ast.Conditional) plan.Expr {
	construct := strings.ToUpper(string(e.Kind))
	check := s.withoutSets(construct)
	args := s.operands(e.Args)
	if e.Kind == ast.NullIf {
		return s.nullIf(args[0], args[1], e.Position())
	}
	exprs, t := s.unify(args, construct)
	if e.Kind == ast.Coalesce {
		check()
		return &plan.Coalesce{Args: exprs, T: t}
	}
	if !t.Comparable() {
		panic(sqlerr.New(sqlerr.UndefinedFunction, "could not identify a comparison function for type %s", t))
	}
	return s.callBuiltin("$"+string(e.Kind), t, exprs...)
}

// nullIf has the type that its first argument takes in the comparison.
func (s *scope) nullIf(value, other operand, position int) plan.Expr {
	l, r := s.comparisonTypes(plan.Eq, value, other, position)
	// PostgreSQL compares dates and timestamps of different types as they are, so such a value keeps its own.
	result := value.expr
	ownType := l.Category() == 'D' && !value.typ().Is(types.Unknown)
	if !ownType {
		result = s.implicit(value, l)
	}
	if !repeatable(result) && result.Type().Base() == l {
		return s.callBuiltin("$nullif", result.Type(), result, s.pass(other, r))
	}
	if plan.IsVolatile(result) {
		once := s.callBuiltin("$nullif", l, s.pass(value, l), s.pass(other, r))
		return s.explicit(operand{once, value.src}, result.Type(), position)
	}
	test := s.compare(plan.Eq, s.another(value), other, position)
	return &plan.Case{Whens: []plan.When{{If: test, Then: plan.Null(result.Type())}}, Else: result, T: result.Type()}
}
