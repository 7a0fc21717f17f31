package explain

import (
	"fmt"
	"strings"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
)

// printer writes expressions, and numbers the subqueries that it meets in them.
type printer struct {
	style      *types.Style
	names      map[*plan.Column]string
	subqueries []*plan.Subquery
	numbers    map[*plan.Subquery]int
	text       strings.Builder
}

func newPrinter() *printer {
	return &printer{style: types.DefaultStyle(), names: map[*plan.Column]string{}, numbers: map[*plan.Subquery]int{}}
}

func (p *printer) column(c *plan.Column) string {
	if name, ok := p.names[c]; ok {
		return name
	}
	return c.Name
}

// expr returns the text of e, which is empty for nil.
func (p *printer) expr(e plan.Expr) string {
	p.text.Reset()
	p.write(e)
	return p.text.String()
}

func (p *printer) number(q *plan.Subquery) int {
	if p.numbers[q] == 0 {
		p.subqueries = append(p.subqueries, q)
		p.numbers[q] = len(p.subqueries)
	}
	return p.numbers[q]
}

// noteSubqueries numbers the subqueries of expressions that are not shown.
func (p *printer) noteSubqueries(exprs []plan.Expr) {
	for _, e := range exprs {
		plan.Walk(e, func(x plan.Expr) bool {
			if q, ok := x.(*plan.Subquery); ok {
				p.number(q)
			}
			return true
		})
	}
}

// write appends its parts, each a string, an expression or a list of expressions.
func (p *printer) write(parts ...any) {
	for _, part := range parts {
		switch part := part.(type) {
		case string:
			p.text.WriteString(part)
		case []plan.Expr:
			p.separated(part, ", ")
		case plan.Expr:
			p.one(part)
		}
	}
}

func (p *printer) separated(exprs []plan.Expr, separator string) {
	for i, e := range exprs {
		p.write(when(i > 0, separator), e)
	}
}

func (p *printer) one(e plan.Expr) {
	switch e := e.(type) {
	case *plan.Column:
		p.write(p.column(e))
	case *plan.Const:
		p.write(p.constant(e))
	case *plan.Param:
		p.write(fmt.Sprintf("$%d", e.Index+1))
	case *plan.Call:
		p.call(e)
	case *plan.Compare:
		p.write("(", e.Left, " "+e.Op.String()+" ", e.Right, ")")
	case *plan.And:
		p.junction(e.Args, " AND ")
	case *plan.Or:
		p.junction(e.Args, " OR ")
	case *plan.Not:
		if test, ok := e.Arg.(*plan.IsNull); ok {
			p.write("(", test.Arg, " IS NOT NULL)")
		} else {
			p.write("(NOT ", e.Arg, ")")
		}
	case *plan.IsNull:
		p.write("(", e.Arg, " IS NULL)")
	case *plan.In:
		p.write("(", e.Arg, " IN (", e.List, "))")
	case *plan.Coalesce:
		p.write("COALESCE(", e.Args, ")")
	case *plan.Case:
		p.write("CASE", when(e.Operand != nil, " "), e.Operand)
		for _, w := range e.Whens {
			p.write(" WHEN ", w.If, " THEN ", w.Then)
		}
		p.write(" ELSE ", e.Else, " END")
	case *plan.Subquery:
		p.write(fmt.Sprintf("%s(SubPlan %d", [...]string{"", "EXISTS", "ANY"}[e.Kind], p.number(e)))
		if e.Kind == plan.Any {
			p.write(" WHERE ", e.Value)
		}
		p.write(")")
	}
}

func (p *printer) junction(args []plan.Expr, word string) {
	p.write("(")
	p.separated(args, word)
	p.write(")")
}

func (p *printer) call(e *plan.Call) {
	name := e.Func.Name
	operator := name != "" && strings.Trim(name, "+-*/<>=~!@#%^&|`?") == ""
	switch {
	case operator && len(e.Args) == 2:
		p.write("(", e.Args[0], " "+name+" ", e.Args[1], ")")
	case operator && len(e.Args) == 1:
		p.write("("+name+" ", e.Args[0], ")")
	case len(e.Args) == 1 && (name == "" || name == e.T.Name()):
		p.write(e.Args[0], "::"+e.T.String())
	default:
		p.write(strings.TrimPrefix(name, "$")+"(", e.Args, ")")
	}
}

func (p *printer) constant(c *plan.Const) string {
	switch {
	case c.Value.Null:
		return "NULL"
	case c.T.Is(types.Bool):
		return fmt.Sprint(c.Value.Int != 0)
	}
	text := string(types.AppendText(nil, c.T, c.Value, p.style))
	if c.T.Is(types.Int2) || c.T.Is(types.Int4) || c.T.Is(types.Int8) || c.T.Is(types.Numeric) && c.Value.Dec.Finite() {
		return text
	}
	plain := c.T.Is(types.Text) || c.T.Is(types.Varchar) || c.T.Is(types.Char) || c.T.Is(types.Unknown)
	return "'" + strings.ReplaceAll(text, "'", "''") + "'" + when(!plain, "::"+c.T.Base().String())
}
