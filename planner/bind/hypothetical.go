package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// hypothetical binds rank(x) WITHIN GROUP (ORDER BY k) and its like. They count the rows before x, so need no sort.
func (s *scope) hypothetical(call *ast.Call) plan.Expr {
	at, name := call.Pos, call.Func.Name
	switch {
	case call.Over != nil:
		panic(errorAt(call.Position(), sqlerr.FeatureNotSupported, "OVER is not supported for ordered-set aggregate %s", name))
	case len(call.Args) != len(call.OrderBy) || !slices.Contains([]string{"rank", "dense_rank", "percent_rank", "cume_dist"}, name):
		panic(errorAt(call.Position(), sqlerr.UndefinedFunction, "ordered-set aggregate %s with these arguments does not exist", name).
			WithHint("rank, dense_rank, percent_rank and cume_dist take one argument for each key of the order."))
	}
	keys := &ast.Row{Pos: at}
	for i, arg := range s.arguments(call) {
		s.grouping.direct, keys.Fields = append(s.grouping.direct, arg.expr), append(keys.Fields, call.OrderBy[i].Expr)
	}
	count := func(test ast.Expr) *ast.Call {
		if call.Filter != nil {
			test = &ast.And{Pos: at, Args: []ast.Expr{call.Filter, test}}
		}
		return &ast.Call{Pos: at, Func: ast.Name{Name: "count"}, Star: true, Filter: test}
	}
	apply := func(left ast.Expr, op string, right ast.Expr) ast.Expr {
		return &ast.Operator{Pos: at, Op: op, Left: left, Right: right}
	}
	share := func(part, whole ast.Expr) ast.Expr {
		return apply(&ast.Cast{Pos: at, Arg: part, Type: ast.TypeName{Name: ast.Name{Name: "float8"}}}, "/", whole)
	}
	one := &ast.Literal{Kind: ast.NumberLiteral, Text: "1"}
	before, all := count(precedes(call.OrderBy, call.Args, name == "cume_dist")), count(&ast.Literal{Kind: ast.BoolLiteral, Text: "true"})
	result := apply(before, "+", one)
	switch name {
	case "dense_rank":
		before.Star, before.Distinct, before.Args = false, true, []ast.Expr{keys}
	case "percent_rank":
		result = share(before, &ast.Conditional{Pos: at, Kind: ast.Greatest, Args: []ast.Expr{all, one}})
	case "cume_dist":
		result = share(result, apply(all, "+", one))
	}
	return again(s.binder, func() plan.Expr { return s.expr(result) })
}

// precedes is the condition that a row sorts before the given values, or also that it ties with them.
func precedes(order []ast.OrderItem, values []ast.Expr, orTies bool) ast.Expr {
	key, value, at := order[0].Expr, values[0], ast.Pos(values[0].Position())
	d, less := directionOf(order[0]), &ast.Operator{Pos: at, Op: "<", Left: key, Right: value}
	if d.descending {
		less.Op = ">"
	}
	tests := []ast.Expr{less, &ast.And{Pos: at, Args: []ast.Expr{&ast.Is{Arg: key, Not: !d.nullsFirst}, &ast.Is{Arg: value, Not: d.nullsFirst}}}}
	switch tie := (&ast.IsDistinct{Pos: at, Left: key, Right: value, Not: true}); {
	case len(order) > 1:
		tests = append(tests, &ast.And{Pos: at, Args: []ast.Expr{tie, precedes(order[1:], values[1:], orTies)}})
	case orTies:
		tests = append(tests, tie)
	}
	return &ast.Or{Pos: at, Args: tests}
}
