package mysql

import (
	"strings"

	my "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/deparse"
	"github.com/simdsrv/simdsrv/sql/postgres"
)

func (l *lowerer) statement(node my.StmtNode) ast.Statement {
	defer l.enter()()
	switch n := node.(type) {
	case *my.SelectStmt, *my.SetOprStmt:
		return l.result(n)
	case *my.InsertStmt:
		return l.insert(n)
	case *my.UpdateStmt:
		return l.update(n)
	case *my.DeleteStmt:
		return l.delete(n)
	case *my.SetStmt:
		return l.set(n)
	case *my.UseStmt:
		return &ast.Set{Name: "search_path", Values: []string{fold(n.DBName)}}
	case *my.ShowStmt:
		return l.show(n)
	case *my.ExplainStmt:
		return l.explain(n)
	case *my.BeginStmt, *my.CommitStmt, *my.RollbackStmt, *my.SavepointStmt, *my.ReleaseSavepointStmt:
		return l.transaction(n)
	case *my.LockTablesStmt:
		l.notef("LOCK TABLES has no effect")
		return &ast.Script{Tag: "LOCK TABLE"}
	case *my.UnlockTablesStmt:
		return &ast.Script{Tag: "UNLOCK TABLES"}
	}
	return l.definition(node)
}

func (l *lowerer) definition(node my.StmtNode) ast.Statement {
	switch n := node.(type) {
	case *my.CreateTableStmt:
		return l.createTable(n)
	case *my.AlterTableStmt:
		return l.alterTable(n)
	case *my.CreateViewStmt:
		return l.createView(n)
	case *my.CreateIndexStmt:
		l.refuseIf(n.KeyType > my.IndexKeyTypeUnique || n.LockAlg != nil, "this form of CREATE INDEX")
		return l.index(l.tableName(n.Table), n.IndexName, n.KeyType == my.IndexKeyTypeUnique, n.IfNotExists, n.IndexPartSpecifications, n.IndexOption)
	case *my.CreateDatabaseStmt:
		if len(n.Options) > 0 {
			l.notef("the options of a database have no effect")
		}
		return &ast.CreateSchema{Name: fold(n.Name.O), IfNotExists: n.IfNotExists}
	case *my.DropDatabaseStmt:
		return &ast.Drop{Kind: ast.ObjectSchema, Names: []ast.Name{{Name: fold(n.Name.O)}}, IfExists: n.IfExists, Cascade: true}
	case *my.DropTableStmt:
		return l.dropTable(n)
	case *my.DropIndexStmt:
		l.refuseIf(n.IsHypo || n.LockAlg != nil, "this form of DROP INDEX")
		return dropIndex(l.tableName(n.Table), n.IndexName, n.IfExists)
	case *my.RenameTableStmt:
		return &ast.Script{Tag: "ALTER TABLE", Steps: each(n.TableToTables, func(pair *my.TableToTable) ast.Statement {
			return l.rename(l.tableName(pair.OldTable), pair.NewTable)
		})}
	case *my.TruncateTableStmt:
		return &ast.Truncate{Tables: []ast.Name{l.tableName(n.Table)}, RestartIdentity: true}
	}
	panic(l.refuse("%s", nodeName(node, "Stmt")))
}

func (l *lowerer) dropTable(n *my.DropTableStmt) ast.Statement {
	drop := &ast.Drop{Kind: ast.ObjectTable, Names: each(n.Tables, l.tableName), IfExists: n.IfExists}
	if n.IsView {
		drop.Kind = ast.ObjectView
	}
	if n.TemporaryKeyword != my.TemporaryNone {
		for i := range drop.Names {
			drop.Names[i].Schema = "pg_temp"
		}
	}
	return drop
}

func (l *lowerer) createView(n *my.CreateViewStmt) ast.Statement {
	// No view takes changes, so a CHECK OPTION is always met.
	if n.Definer != nil && !n.Definer.CurrentUser {
		l.notef("the DEFINER of a view has no effect")
	}
	q := l.query(n.Select)
	sql := must(deparse.Query(q))
	must(postgres.Parse(sql)) // each use of the view will
	return &ast.CreateView{Name: l.tableName(n.ViewName), OrReplace: n.OrReplace, Columns: foldAll(n.Cols), Query: q, QuerySQL: sql}
}

func (l *lowerer) transaction(node my.StmtNode) ast.Statement {
	end := func(kind ast.TransactionKind, completion my.CompletionType) ast.Statement {
		l.refuseIf(completion == my.CompletionTypeRelease, "RELEASE of the connection")
		return &ast.Transaction{Kind: kind, Chain: completion == my.CompletionTypeChain}
	}
	switch n := node.(type) {
	case *my.BeginStmt:
		l.refuseIf(n.Mode != "" || n.CausalConsistencyOnly || n.AsOf != nil, "this form of BEGIN")
		begin := &ast.Transaction{Kind: ast.Begin}
		if n.ReadOnly {
			begin.Modes.ReadOnly = new(true)
		}
		return begin
	case *my.CommitStmt:
		return end(ast.Commit, n.CompletionType)
	case *my.RollbackStmt:
		if n.SavepointName != "" {
			return &ast.Transaction{Kind: ast.RollbackTo, Savepoint: fold(n.SavepointName)}
		}
		return end(ast.Rollback, n.CompletionType)
	case *my.SavepointStmt:
		return &ast.Transaction{Kind: ast.Savepoint, Savepoint: fold(n.Name)}
	default:
		return &ast.Transaction{Kind: ast.Release, Savepoint: fold(n.(*my.ReleaseSavepointStmt).Name)}
	}
}

func (l *lowerer) explain(n *my.ExplainStmt) ast.Statement {
	switch inner := n.Stmt.(type) {
	case *my.ShowStmt: // DESCRIBE
		return l.show(inner)
	case *my.SelectStmt, *my.SetOprStmt, *my.InsertStmt, *my.UpdateStmt, *my.DeleteStmt:
		format := strings.ToLower(n.Format)
		l.refuseIf(n.Explore || format != "row" && format != "tree" && format != "traditional", "this format of EXPLAIN")
		explain := &ast.Explain{Statement: l.statement(inner)}
		if n.Analyze {
			explain.Options = []ast.Option{{Name: "analyze"}}
		}
		return explain
	}
	panic(l.refuse("this form of EXPLAIN"))
}

// show lowers the SHOW statements that list databases, tables and columns to queries of the system catalog.
func (l *lowerer) show(n *my.ShowStmt) ast.Statement {
	l.refuseIf(n.Full || n.Extended || n.Where != nil || n.Column != nil, "this form of SHOW")
	var sql string
	switch n.Tp {
	case my.ShowDatabases:
		sql = `SELECT nspname AS "Database" FROM pg_catalog.pg_namespace WHERE nspname !~ '^pg_' ORDER BY 1`
	case my.ShowTables:
		schema := "current_schema()"
		if n.DBName != "" {
			schema = must(deparse.Expr(str(fold(n.DBName))))
		}
		sql = `SELECT table_name AS "Table" FROM information_schema.tables WHERE table_schema = ` + schema + ` ORDER BY 1`
	case my.ShowColumns:
		l.refuseIf(n.DBName != "", "this form of SHOW")
		name := l.tableName(n.Table)
		table := must(deparse.Expr(&ast.ColumnRef{Parts: []string{name.Schema, name.Name}}))
		sql = `SELECT attname AS "Field", format_type(atttypid, atttypmod) AS "Type", CASE WHEN attnotnull THEN 'NO' ELSE 'YES' END AS "Null",
			pg_get_expr(adbin, adrelid) AS "Default"
			FROM pg_catalog.pg_attribute LEFT JOIN pg_catalog.pg_attrdef ON adrelid = attrelid AND adnum = attnum
			WHERE attnum > 0 AND attrelid = ` + must(deparse.Expr(cast(str(table), "regclass"))) + ` ORDER BY attnum`
	default:
		panic(l.refuse("SHOW of anything but DATABASES, TABLES and COLUMNS"))
	}
	q := must(postgres.Parse(sql))[0].(*ast.Query)
	if s := q.Body.(*ast.Select); n.Pattern != nil {
		s.Where = and(s.Where, l.like(s.Targets[0].Expr, n.Pattern))
	}
	return q
}
