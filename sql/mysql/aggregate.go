package mysql

import (
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (l *lowerer) aggregate(e *my.AggregateFuncExpr) ast.Expr {
	l.aggregated = true
	defer func(wins func(string) bool) { l.aliasWins = wins }(l.aliasWins)
	l.aliasWins = nil
	return l.summary(e, nil)
}

// summary lowers the call of an aggregate, which may be over a window.
func (l *lowerer) summary(e *my.AggregateFuncExpr, over *ast.Window) ast.Expr {
	finish := func(c *ast.Call) ast.Expr {
		c.Pos, c.Distinct, c.Over = l.at, e.Distinct, over
		return c
	}
	switch name := strings.ToLower(e.F); name {
	case "count":
		return finish(l.countCall(e))
	case "sum":
		return finish(call(name, number(l.value(e.Args[0]))))
	case "avg":
		x := number(l.value(e.Args[0]))
		return l.quotient(finish(call("sum", x)), finish(call("count", x)))
	case "min", "max":
		return finish(call(name, l.value(e.Args[0])))
	case "stddev_pop", "stddev_samp", "var_pop", "var_samp":
		return finish(call(name, l.double(e.Args[0])))
	case "json_arrayagg":
		return finish(call("jsonb_agg", l.shown(e.Args[0])))
	case "json_objectagg":
		return finish(call("jsonb_object_agg", l.text(e.Args[0]), l.shown(e.Args[1])))
	case "group_concat":
		return finish(l.groupConcat(e))
	}
	panic(l.refuse("the function %s", strings.ToUpper(e.F)))
}

func (l *lowerer) countCall(e *my.AggregateFuncExpr) *ast.Call {
	args := each(e.Args, l.shown)
	if len(args) > 1 {
		c := call("count", &ast.Row{Fields: args, Explicit: true})
		c.Filter = noneNull(args)
		return c
	}
	if isNumeral(args[0]) && !e.Distinct { // which is how the parser reads a star
		return &ast.Call{Func: ast.Name{Name: "count"}, Star: true}
	}
	return call("count", args...)
}

// groupConcat lowers GROUP_CONCAT, whose separator the parser makes its last argument.
func (l *lowerer) groupConcat(e *my.AggregateFuncExpr) *ast.Call {
	last := len(e.Args) - 1
	values := each(e.Args[:last], l.shown)
	c := own("group_concat", values[0], l.text(e.Args[last]))
	if last > 1 {
		l.refuseIf(e.Distinct, "GROUP_CONCAT(DISTINCT ...) of several values")
		c.Args[0] = concatenate(each(values, asText))
	}
	c.OrderBy = l.orderBy(e.Order, func(key my.ExprNode) ast.Expr {
		if position, ok := key.(*my.PositionExpr); ok && position.N >= 1 && position.N <= last {
			return values[position.N-1]
		}
		return l.shown(key)
	})
	return c
}

func (l *lowerer) windowCall(e *my.WindowFuncExpr) ast.Expr {
	l.windowed = true
	l.refuseIf(e.IgnoreNull, "IGNORE NULLS")
	l.refuseIf(e.FromLast, "FROM LAST")
	over, name := l.window(&e.Spec), strings.ToLower(e.Name)
	switch name {
	case "row_number", "rank", "dense_rank", "percent_rank", "cume_dist", "ntile", "lag", "lead", "first_value", "last_value", "nth_value":
		c := call(name, each(e.Args, l.shown)...)
		c.Over = over
		return c
	}
	l.refuseIf(name == "group_concat", "GROUP_CONCAT over a window")
	return l.summary(&my.AggregateFuncExpr{F: name, Args: e.Args, Distinct: e.Distinct}, over)
}

func (l *lowerer) window(spec *my.WindowSpec) *ast.Window {
	w := &ast.Window{Name: fold(spec.Name.O), Base: fold(spec.Ref.O), OrderBy: l.orderBy(spec.OrderBy, l.shown)}
	if spec.PartitionBy != nil {
		w.PartitionBy = each(spec.PartitionBy.Items, func(item *my.ByItem) ast.Expr {
			l.refuseIf(!item.NullOrder, "ASC or DESC in PARTITION BY")
			return l.shown(item.Expr)
		})
	}
	if f := spec.Frame; f != nil {
		w.Frame = &ast.Frame{
			Mode:  map[my.FrameType]ast.FrameMode{my.Rows: ast.FrameRows, my.Ranges: ast.FrameRange, my.Groups: ast.FrameGroups}[f.Type],
			Start: l.bound(&f.Extent.Start), End: l.bound(&f.Extent.End),
		}
		if start, end := w.Frame.Start.Kind, w.Frame.End.Kind; start > end || start == ast.UnboundedFollowing || end == ast.UnboundedPreceding {
			panic(sqlerr.New(sqlerr.WindowingError, "frame cannot start after its end").At(l.at.Position()))
		}
	}
	return w
}

func (l *lowerer) bound(b *my.FrameBound) ast.Bound {
	finite, unbounded := ast.Preceding, ast.UnboundedPreceding
	if b.Type == my.Following {
		finite, unbounded = ast.Following, ast.UnboundedFollowing
	}
	switch {
	case b.Type == my.CurrentRow:
		return ast.Bound{Kind: ast.CurrentRow}
	case b.UnBounded:
		return ast.Bound{Kind: unbounded}
	case b.Unit != my.TimeUnitInvalid:
		return ast.Bound{Kind: finite, Offset: l.interval(b.Expr, b.Unit)}
	}
	return ast.Bound{Kind: finite, Offset: l.exact(b.Expr)}
}
