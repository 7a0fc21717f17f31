package postgres

import (
	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
)

func (l *lowerer) call(f *pg.FuncCall) ast.Expr {
	at := pos(f.Location)
	c := &ast.Call{
		Pos: at, Func: qualifiedName(f.Funcname, at),
		Star: f.AggStar, Distinct: f.AggDistinct, Variadic: f.FuncVariadic, WithinGroup: f.AggWithinGroup,
	}
	l.arguments(c, f.Args)
	c.OrderBy, c.Filter = l.orderBy(f.AggOrder), l.expr(f.AggFilter)
	if f.Over != nil {
		c.Over = l.window(f.Over)
	}
	return c
}

func (l *lowerer) arguments(c *ast.Call, args []*pg.Node) {
	for i, arg := range args {
		if named := arg.GetNamedArgExpr(); named != nil {
			if c.ArgNames == nil {
				c.ArgNames = make([]string, len(args))
			}
			c.ArgNames[i], arg = named.Name, named.Arg
		} else if c.ArgNames != nil {
			panic(syntaxError(c.Pos, "positional argument cannot follow named argument"))
		}
		c.Args = append(c.Args, l.expr(arg))
	}
}

// The bits of WindowDef.FrameOptions. The bit for a frame's end is the one above that for its start.
const (
	frameWritten                 = 0x1
	frameRows                    = 0x4
	frameGroups                  = 0x8
	frameStartUnboundedPreceding = 0x20
	frameStartUnboundedFollowing = 0x80
	frameStartPreceding          = 0x800
	frameStartFollowing          = 0x2000
	frameExcludeCurrentRow       = 0x8000
	frameExcludeGroup            = 0x10000
	frameExcludeTies             = 0x20000
)

func (l *lowerer) window(w *pg.WindowDef) *ast.Window {
	return &ast.Window{
		Pos: pos(w.Location), Name: w.Name, Base: w.Refname,
		PartitionBy: l.exprs(w.PartitionClause), OrderBy: l.orderBy(w.OrderClause), Frame: l.frame(w),
	}
}

func (l *lowerer) frame(w *pg.WindowDef) *ast.Frame {
	bits := w.FrameOptions
	if bits&frameWritten == 0 {
		return nil
	}
	f := &ast.Frame{
		Start: ast.Bound{Kind: boundKind(bits), Offset: l.expr(w.StartOffset)},
		End:   ast.Bound{Kind: boundKind(bits >> 1), Offset: l.expr(w.EndOffset)},
	}
	switch {
	case bits&frameRows != 0:
		f.Mode = ast.FrameRows
	case bits&frameGroups != 0:
		f.Mode = ast.FrameGroups
	}
	switch {
	case bits&frameExcludeCurrentRow != 0:
		f.Exclude = ast.ExcludeCurrentRow
	case bits&frameExcludeGroup != 0:
		f.Exclude = ast.ExcludeGroup
	case bits&frameExcludeTies != 0:
		f.Exclude = ast.ExcludeTies
	}
	return f
}

func boundKind(bits int32) ast.BoundKind {
	switch {
	case bits&frameStartUnboundedPreceding != 0:
		return ast.UnboundedPreceding
	case bits&frameStartUnboundedFollowing != 0:
		return ast.UnboundedFollowing
	case bits&frameStartPreceding != 0:
		return ast.Preceding
	case bits&frameStartFollowing != 0:
		return ast.Following
	}
	return ast.CurrentRow
}
