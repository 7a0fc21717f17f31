package deparse

import "github.com/simdsrv/simdsrv/sql/ast"

func (w *writer) query(q *ast.Query) {
	if q.With != nil {
		w.write("WITH ")
		w.writeIf(q.With.Recursive, "RECURSIVE ")
		list(w, "", q.With.CTEs, w.cte, " ")
	}
	switch body := q.Body.(type) {
	case *ast.Select:
		w.selectBody(body)
	case *ast.Values:
		list(w, "VALUES ", body.Rows, func(row []ast.Expr) { w.bracketed("(", row, ")") }, "")
	case *ast.SetOp:
		w.setInput(body.Left, body.Kind)
		w.write(" ", string(body.Kind), " ")
		w.writeIf(body.All, "ALL ")
		w.setInput(body.Right, "")
	}
	list(w, " ORDER BY ", q.OrderBy, w.orderItem, "")
	w.clause(" OFFSET ", q.Offset)
	if q.WithTies {
		w.clause(" FETCH FIRST (", q.Limit)
		w.write(") ROWS WITH TIES")
	} else {
		w.clause(" LIMIT ", q.Limit)
	}
}

// setInput writes an input of a set operation. It needs no brackets if it continues a chain of that kind.
func (w *writer) setInput(q *ast.Query, chain ast.SetOpKind) {
	op, nested := q.Body.(*ast.SetOp)
	if q.With == nil && q.OrderBy == nil && q.Limit == nil && q.Offset == nil && (!nested || op.Kind == chain) {
		w.write(q)
	} else {
		w.write("(", q, ")")
	}
}

func (w *writer) cte(c *ast.CTE) {
	w.ident(c.Name)
	list(w, "(", c.Columns, w.ident, ")")
	w.write([...]string{" AS (", " AS MATERIALIZED (", " AS NOT MATERIALIZED ("}[c.Materialize], c.Query, ")")
}

func (w *writer) selectBody(s *ast.Select) {
	w.write("SELECT")
	w.writeIf(s.Distinct, " DISTINCT")
	list(w, " DISTINCT ON (", s.DistinctOn, w.expr, ")")
	list(w, " ", s.Targets, func(t ast.Target) {
		w.expr(t.Expr)
		w.writeIf(t.Alias != "", " AS ", ident(t.Alias))
	}, "")
	list(w, " FROM ", s.From, w.table, "")
	w.clause(" WHERE ", s.Where)
	w.writeIf(len(s.GroupBy) > 0, " GROUP BY")
	w.writeIf(s.GroupDistinct, " DISTINCT")
	list(w, " ", s.GroupBy, w.groupItem, "")
	w.clause(" HAVING ", s.Having)
	list(w, " WINDOW ", s.Windows, func(spec *ast.Window) {
		w.write(ident(spec.Name), " AS ")
		w.window(spec)
	}, "")
}

func (w *writer) groupItem(item ast.GroupItem) {
	switch {
	case item.Kind != ast.GroupExprs:
		list(w, [...]string{"", "ROLLUP (", "CUBE (", "GROUPING SETS ("}[item.Kind], item.Items, w.groupItem, ")")
	case len(item.Exprs) == 1:
		w.expr(item.Exprs[0])
	default:
		w.bracketed("(", item.Exprs, ")")
	}
}

func (w *writer) orderItem(o ast.OrderItem) {
	w.expr(o.Expr)
	w.writeIf(o.Desc, " DESC")
	w.write([...]string{"", " NULLS FIRST", " NULLS LAST"}[o.Nulls])
}

func (w *writer) table(t ast.TableExpr) {
	switch t := t.(type) {
	case *ast.Table:
		w.write(t.Name)
		w.alias(t.Alias)
	case *ast.DerivedTable:
		w.writeIf(t.Lateral, "LATERAL ")
		w.write("(", t.Query, ")")
		w.alias(t.Alias)
	case *ast.FunctionTable:
		w.functionTable(t)
	case *ast.Join:
		w.writeIf(t.Alias.Name != "", "(")
		w.join(t)
		w.writeIf(t.Alias.Name != "", ")")
		w.alias(t.Alias)
	}
}

func (w *writer) alias(a ast.Alias) {
	w.writeIf(a.Name != "", " AS ", ident(a.Name))
	list(w, "(", a.Columns, w.ident, ")")
}

func (w *writer) functionTable(t *ast.FunctionTable) {
	if len(t.Funcs) == 1 && t.Funcs[0].Columns == nil {
		w.expr(t.Funcs[0].Call)
	} else {
		list(w, "ROWS FROM (", t.Funcs, func(f ast.TableFunc) {
			w.expr(f.Call)
			list(w, " AS (", f.Columns, func(c *ast.ColumnDef) {
				w.write(ident(c.Name), " ")
				w.typeName(c.Type)
			}, ")")
		}, ")")
	}
	w.writeIf(t.Ordinality, " WITH ORDINALITY")
	w.alias(t.Alias)
}

func (w *writer) join(j *ast.Join) {
	w.table(j.Left)
	w.writeIf(j.Natural, " NATURAL")
	w.writeIf(!j.Natural && j.Using == nil && j.On == nil, " CROSS")
	w.write([...]string{" JOIN ", " LEFT JOIN ", " RIGHT JOIN ", " FULL JOIN "}[j.Kind])
	right, nested := j.Right.(*ast.Join)
	nested = nested && right.Alias.Name == ""
	w.writeIf(nested, "(")
	w.table(j.Right)
	w.writeIf(nested, ")")
	list(w, " USING (", j.Using, w.ident, ")")
	w.writeIf(j.UsingAlias != "", " AS ", ident(j.UsingAlias))
	w.clause(" ON ", j.On)
}
