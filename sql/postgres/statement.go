package postgres

import (
	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
)

func (l *lowerer) statement(n *pg.Node) ast.Statement {
	s := l.dataStatement(n)
	if s == nil {
		s = l.sessionStatement(n)
	}
	if s == nil {
		s = l.definition(n)
	}
	if s == nil {
		panic(l.unsupportedCommand(n))
	}
	s.SetSQL(l.text)
	return s
}

func (l *lowerer) unsupportedCommand(n *pg.Node) error {
	switch n.Node.(type) {
	case *pg.Node_GrantStmt:
		return unsupported(0, l.commandName()+" of privileges on objects")
	case *pg.Node_AlterRoleSetStmt, *pg.Node_AlterDatabaseSetStmt:
		return unsupported(0, l.commandName()+" ... SET")
	case *pg.Node_CreateUserMappingStmt, *pg.Node_AlterUserMappingStmt, *pg.Node_DropUserMappingStmt:
		return unsupported(0, l.commandName()+" MAPPING")
	}
	return unsupported(0, l.commandName())
}

// dataStatement lowers a statement that reads or changes rows, and returns nil for any other.
func (l *lowerer) dataStatement(n *pg.Node) ast.Statement {
	switch v := n.Node.(type) {
	case *pg.Node_SelectStmt:
		return l.selectStatement(v.SelectStmt)
	case *pg.Node_InsertStmt:
		l.direct, l.top = true, v.InsertStmt.WithClause
		return l.insert(v.InsertStmt)
	case *pg.Node_UpdateStmt:
		l.direct, l.top = true, v.UpdateStmt.WithClause
		return l.update(v.UpdateStmt)
	case *pg.Node_DeleteStmt:
		l.direct, l.top = true, v.DeleteStmt.WithClause
		return l.delete(v.DeleteStmt)
	case *pg.Node_MergeStmt:
		l.direct, l.top = true, v.MergeStmt.WithClause
		return l.merge(v.MergeStmt)
	case *pg.Node_CopyStmt:
		return l.copy(v.CopyStmt)
	case *pg.Node_TruncateStmt:
		s := v.TruncateStmt
		return &ast.Truncate{Tables: relations(s.Relations), RestartIdentity: s.RestartSeqs, Cascade: cascades(s.Behavior)}
	}
	return nil
}

func (l *lowerer) selectStatement(s *pg.SelectStmt) ast.Statement {
	first := s
	for first.Larg != nil {
		first = first.Larg
	}
	into := first.IntoClause
	if into == nil {
		l.direct, l.top = true, s.WithClause
		q := l.query(s)
		q.Effects = l.effects
		return q
	}
	first.IntoClause = nil
	return l.tableAs(into, s)
}

func cascades(b pg.DropBehavior) bool { return b == pg.DropBehavior_DROP_CASCADE }
