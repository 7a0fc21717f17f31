package engine

import "github.com/simdsrv/simdsrv/sql/ast"

// commandOf returns a statement's tag, without a row count.
func commandOf(stmt ast.Statement) string {
	switch stmt := stmt.(type) {
	case *ast.Query:
		return "SELECT"
	case *ast.Insert:
		return "INSERT"
	case *ast.Update:
		return "UPDATE"
	case *ast.Delete:
		return "DELETE"
	case *ast.Merge:
		return "MERGE"
	case *ast.Copy:
		return "COPY"
	case *ast.Explain:
		return "EXPLAIN"
	case *ast.Transaction:
		return [...]string{"BEGIN", "START TRANSACTION", "COMMIT", "ROLLBACK", "SAVEPOINT", "RELEASE", "ROLLBACK"}[stmt.Kind]
	case *ast.Set, *ast.SetTransaction:
		return "SET"
	case *ast.Reset:
		return "RESET"
	case *ast.Show:
		return "SHOW"
	case *ast.Discard:
		return "DISCARD " + stmt.What
	case *ast.Prepare:
		return "PREPARE"
	case *ast.Execute:
		return "EXECUTE"
	case *ast.Deallocate:
		return either(stmt.Name == "", "DEALLOCATE ALL", "DEALLOCATE")
	case *ast.DeclareCursor:
		return "DECLARE CURSOR"
	case *ast.Fetch:
		return either(stmt.Move, "MOVE", "FETCH")
	case *ast.CloseCursor:
		return either(stmt.Name == "", "CLOSE CURSOR ALL", "CLOSE CURSOR")
	case *ast.Unlisten:
		return "UNLISTEN"
	case *ast.Script:
		if stmt.Tag == "" {
			return commandOf(stmt.Steps[0])
		}
		return stmt.Tag
	case *ast.Checkpoint:
		return "CHECKPOINT"
	default:
		return definitionCommand(stmt)
	}
}

func definitionCommand(stmt ast.Statement) string {
	switch stmt := stmt.(type) {
	case *ast.CreateDatabase:
		return "CREATE DATABASE"
	case *ast.CreateSchema:
		return "CREATE SCHEMA"
	case *ast.CreateTable:
		return "CREATE TABLE"
	case *ast.CreateTableAs:
		return either(stmt.Materialized, "CREATE MATERIALIZED VIEW", "CREATE TABLE AS")
	case *ast.CreateView:
		return "CREATE VIEW"
	case *ast.CreateSequence:
		return "CREATE SEQUENCE"
	case *ast.CreateIndex:
		return "CREATE INDEX"
	case *ast.Refresh:
		return "REFRESH MATERIALIZED VIEW"
	case *ast.Alter:
		return "ALTER " + string(stmt.Kind)
	case *ast.AlterSequence:
		return "ALTER SEQUENCE"
	case *ast.Drop:
		return "DROP " + string(stmt.Kind)
	case *ast.Truncate:
		return "TRUNCATE TABLE"
	case *ast.Comment:
		return "COMMENT"
	case *ast.Lock:
		return "LOCK TABLE"
	case *ast.Vacuum:
		return either(stmt.AnalyzeOnly, "ANALYZE", "VACUUM")
	case *ast.DefineRole:
		return either(stmt.Alter, "ALTER ROLE", "CREATE ROLE")
	case *ast.GrantRole:
		return either(stmt.Revoke, "REVOKE ROLE", "GRANT ROLE")
	default:
		return "UNSUPPORTED"
	}
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
