package postgres

import (
	"math"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// sessionStatement lowers a statement about the session or its transaction, and returns nil for any other.
func (l *lowerer) sessionStatement(n *pg.Node) ast.Statement {
	switch v := n.Node.(type) {
	case *pg.Node_TransactionStmt:
		return l.transaction(v.TransactionStmt)
	case *pg.Node_VariableSetStmt:
		return l.set(v.VariableSetStmt)
	case *pg.Node_VariableShowStmt:
		if name := strings.ToLower(v.VariableShowStmt.Name); name != "all" {
			return &ast.Show{Name: name}
		}
		return &ast.Show{}
	case *pg.Node_DiscardStmt:
		return &ast.Discard{What: strings.TrimPrefix(v.DiscardStmt.Target.String(), "DISCARD_")}
	case *pg.Node_PrepareStmt:
		s := v.PrepareStmt
		types := each(s.Argtypes, func(n *pg.Node) ast.TypeName { return l.typeName(n.GetTypeName()) })
		return &ast.Prepare{Name: s.Name, Types: types, Statement: l.statement(s.Query)}
	case *pg.Node_ExecuteStmt:
		return &ast.Execute{Name: v.ExecuteStmt.Name, Args: l.exprs(v.ExecuteStmt.Params)}
	case *pg.Node_DeallocateStmt:
		return &ast.Deallocate{Name: v.DeallocateStmt.Name}
	case *pg.Node_DeclareCursorStmt:
		return l.declareCursor(v.DeclareCursorStmt)
	case *pg.Node_FetchStmt:
		s := v.FetchStmt
		direction := ast.FetchDirection(s.Direction - pg.FetchDirection_FETCH_FORWARD) // listed in the same order
		return &ast.Fetch{Cursor: s.Portalname, Move: s.Ismove, Direction: direction, Count: fetchCount(s.HowMany)}
	case *pg.Node_ClosePortalStmt:
		return &ast.CloseCursor{Name: v.ClosePortalStmt.Portalname}
	case *pg.Node_ExplainStmt:
		return &ast.Explain{Options: l.options(v.ExplainStmt.Options), Statement: l.statement(v.ExplainStmt.Query)}
	case *pg.Node_LockStmt:
		return lock(v.LockStmt)
	case *pg.Node_VacuumStmt:
		return l.vacuum(v.VacuumStmt)
	case *pg.Node_UnlistenStmt:
		return &ast.Unlisten{Channel: v.UnlistenStmt.Conditionname}
	case *pg.Node_ConstraintsSetStmt:
		// Only foreign keys can be deferrable, and they are never checked.
		refuseIf(len(v.ConstraintsSetStmt.Constraints) > 0, 0, "SET CONSTRAINTS with names")
		return &ast.Script{Tag: "SET CONSTRAINTS"}
	case *pg.Node_CheckPointStmt:
		return &ast.Checkpoint{}
	case *pg.Node_CreateExtensionStmt:
		if name := v.CreateExtensionStmt.Extname; name == "pg_stat_statements" {
			return &ast.Script{Tag: "CREATE EXTENSION", Notices: []string{name + " is built in, in schema pg_catalog"}}
		}
	}
	return nil
}

func (l *lowerer) transaction(s *pg.TransactionStmt) ast.Statement {
	refuseIf(s.Kind > pg.TransactionStmtKind_TRANS_STMT_ROLLBACK_TO, 0, "two-phase commit")
	kind := ast.TransactionKind(s.Kind - pg.TransactionStmtKind_TRANS_STMT_BEGIN) // listed in the same order
	return &ast.Transaction{Kind: kind, Modes: l.transactionModes(s.Options), Savepoint: s.SavepointName, Chain: s.Chain}
}

func (l *lowerer) transactionModes(nodes []*pg.Node) ast.TransactionModes {
	var modes ast.TransactionModes
	for _, o := range l.options(nodes) {
		switch o.Name {
		case "transaction_isolation":
			modes.Isolation = o.Value
		case "transaction_read_only":
			modes.ReadOnly = new(o.Value == "1")
		case "transaction_deferrable":
			modes.Deferrable = new(o.Value == "1")
		}
	}
	return modes
}

func (l *lowerer) set(s *pg.VariableSetStmt) ast.Statement {
	name := strings.ToLower(s.Name)
	switch s.Kind {
	case pg.VariableSetKind_VAR_RESET, pg.VariableSetKind_VAR_RESET_ALL:
		return &ast.Reset{Name: name}
	case pg.VariableSetKind_VAR_SET_CURRENT:
		panic(unsupported(0, "SET ... FROM CURRENT"))
	case pg.VariableSetKind_VAR_SET_MULTI:
		refuseIf(name == "transaction snapshot", 0, "SET TRANSACTION SNAPSHOT")
		session := name != "transaction"
		refuseIf(session && s.IsLocal, 0, "SET LOCAL SESSION CHARACTERISTICS")
		return &ast.SetTransaction{Session: session, Modes: l.transactionModes(s.Args)}
	default:
		return &ast.Set{Name: name, Values: each(s.Args, l.settingValue), Local: s.IsLocal}
	}
}

// hourField is the mask of fields in INTERVAL '5' HOUR.
const hourField = 1 << 10

func (l *lowerer) settingValue(n *pg.Node) string {
	cast := n.GetTypeCast() // only in SET TIME ZONE INTERVAL
	if cast == nil {
		return l.optionValue(n)
	}
	text := l.optionValue(cast.Arg)
	if mods := l.typeName(cast.TypeName).Mods; len(mods) > 0 && mods[0] == hourField {
		hours, _, _ := strings.Cut(text, ":")
		text = hours + ":00"
	}
	return "INTERVAL '" + text + "'"
}

// The bits of DeclareCursorStmt.Options.
const (
	cursorBinary   = 0x1
	cursorScroll   = 0x2
	cursorNoScroll = 0x4
	cursorHold     = 0x20
)

func (l *lowerer) declareCursor(s *pg.DeclareCursorStmt) ast.Statement {
	has := func(bit int32) bool { return s.Options&bit != 0 }
	if has(cursorScroll) && has(cursorNoScroll) {
		panic(sqlerr.New(sqlerr.InvalidCursorDefinition, "cannot specify both SCROLL and NO SCROLL"))
	}
	return &ast.DeclareCursor{
		Name: s.Portalname, Query: l.query(s.Query.GetSelectStmt()),
		Binary: has(cursorBinary), Scroll: has(cursorScroll), NoScroll: has(cursorNoScroll), Hold: has(cursorHold),
	}
}

// fetchCount widens ALL, which is C's largest long, and so has only 32 bits in some builds of the grammar.
func fetchCount(n int64) int64 {
	if n == math.MaxInt32 {
		return math.MaxInt64
	}
	return n
}

func lock(s *pg.LockStmt) ast.Statement {
	modes := [...]string{
		1: "ACCESS SHARE", "ROW SHARE", "ROW EXCLUSIVE", "SHARE UPDATE EXCLUSIVE",
		"SHARE", "SHARE ROW EXCLUSIVE", "EXCLUSIVE", "ACCESS EXCLUSIVE",
	}
	return &ast.Lock{Tables: relations(s.Relations), Mode: modes[s.Mode], NoWait: s.Nowait}
}

func (l *lowerer) vacuum(s *pg.VacuumStmt) ast.Statement {
	tables := each(s.Rels, func(n *pg.Node) ast.VacuumTable {
		r := n.GetVacuumRelation()
		return ast.VacuumTable{Name: relation(r.Relation), Columns: words(r.VaCols)}
	})
	return &ast.Vacuum{AnalyzeOnly: !s.IsVacuumcmd, Options: l.options(s.Options), Tables: tables}
}
