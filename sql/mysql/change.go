package mysql

import (
	"cmp"
	"slices"

	my "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/simdsrv/simdsrv/sql/ast"
)

func (l *lowerer) insert(n *my.InsertStmt) ast.Statement {
	l.refuseIf(n.IsReplace, "REPLACE")
	l.refuseIf(len(n.OnDuplicate) > 0, "ON DUPLICATE KEY UPDATE")
	l.refuseIf(len(n.PartitionNames) > 0, "PARTITION")
	stmt := &ast.Insert{
		Table: *l.table(n.Table.TableRefs).(*ast.Table), Overriding: ast.OverridingNulls,
		Columns: each(n.Columns, func(c *my.ColumnName) ast.Ident { return ast.Ident{Name: fold(c.Name.O)} }),
	}
	if n.IgnoreErr {
		stmt.OnConflict = &ast.OnConflict{}
	}
	switch {
	case n.Select != nil:
		stmt.Query = l.query(n.Select)
	case len(n.Lists) > 1 || len(n.Lists[0]) > 0 || len(n.Columns) > 0:
		stmt.Query = &ast.Query{Body: &ast.Values{Rows: each(n.Lists, func(row []my.ExprNode) []ast.Expr {
			l.refuseIf(len(row) == 0, "an empty row among others")
			return each(row, l.assigned)
		})}}
	}
	return stmt
}

// changed takes apart the tables of an UPDATE or DELETE, which must all be in inner joins.
type changed struct {
	tables []ast.TableExpr
	where  ast.Expr
}

func (l *lowerer) flatten(c *changed, t ast.TableExpr) {
	j, ok := t.(*ast.Join)
	if !ok {
		c.tables = append(c.tables, t)
		return
	}
	l.refuseIf(j.Kind != ast.InnerJoin || j.Natural || j.Using != nil, "a change of joined tables other than by JOIN ... ON")
	l.flatten(c, j.Left)
	l.flatten(c, j.Right)
	c.where = and(c.where, j.On)
}

// changeOf returns the table that goes by a name, or the first if name is empty, and what it is joined with.
func (l *lowerer) changeOf(refs *my.TableRefsClause, name string, where my.ExprNode) (ast.Table, changed) {
	c := changed{where: l.condition(where)}
	l.flatten(&c, l.table(refs.TableRefs))
	i := slices.IndexFunc(c.tables, func(t ast.TableExpr) bool {
		table, ok := t.(*ast.Table)
		return ok && (name == "" || name == cmp.Or(table.Alias.Name, table.Name.Name))
	})
	l.refuseIf(i < 0, "a change of anything but a table that the statement lists")
	target := *c.tables[i].(*ast.Table)
	c.tables = slices.Delete(c.tables, i, i+1)
	return target, c
}

func (l *lowerer) update(n *my.UpdateStmt) ast.Statement {
	l.refuseIf(n.IgnoreErr, "UPDATE IGNORE")
	l.refuseIf(n.Order != nil || n.Limit != nil, "UPDATE with ORDER BY or LIMIT")
	target, c := l.changeOf(n.TableRefs, fold(n.List[0].Column.Table.O), n.Where)
	stmt := &ast.Update{With: l.with(n.With), Table: target, From: c.tables, Where: c.where}
	for _, a := range n.List {
		table := fold(a.Column.Table.O)
		l.refuseIf(table != "" && table != cmp.Or(target.Alias.Name, target.Name.Name), "UPDATE of several tables")
		l.mentioned = map[string]bool{}
		value := l.assigned(a.Expr)
		// MySQL would see the new value there.
		l.refuseIf(slices.ContainsFunc(stmt.Set, func(earlier ast.Assignment) bool { return l.mentioned[earlier.Column.Name] }),
			"an assignment that reads a column that is set before it")
		stmt.Set = append(stmt.Set, ast.Assignment{Column: ast.Ident{Name: fold(a.Column.Name.O)}, Value: value})
	}
	return stmt
}

func (l *lowerer) delete(n *my.DeleteStmt) ast.Statement {
	l.refuseIf(n.IgnoreErr, "DELETE IGNORE")
	l.refuseIf(n.Order != nil || n.Limit != nil, "DELETE with ORDER BY or LIMIT")
	name := ""
	if n.IsMultiTable {
		l.refuseIf(len(n.Tables.Tables) > 1, "DELETE from several tables")
		name = l.tableName(n.Tables.Tables[0]).Name
	}
	target, c := l.changeOf(n.TableRefs, name, n.Where)
	return &ast.Delete{With: l.with(n.With), Table: target, Using: c.tables, Where: c.where}
}
