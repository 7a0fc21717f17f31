package postgres

import (
	"strings"
	"unicode"

	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// alteration lowers ALTER, and returns nil for any other statement.
func (l *lowerer) alteration(n *pg.Node) ast.Statement {
	switch v := n.Node.(type) {
	case *pg.Node_AlterTableStmt:
		return l.alterTable(v.AlterTableStmt)
	case *pg.Node_RenameStmt:
		return l.rename(v.RenameStmt)
	case *pg.Node_AlterObjectSchemaStmt:
		s := v.AlterObjectSchemaStmt
		kind := l.objectKind(s.ObjectType)
		return alterOne(kind, relation(s.Relation), s.MissingOk, &ast.SetSchema{Schema: s.Newschema})
	case *pg.Node_AlterOwnerStmt:
		s := v.AlterOwnerStmt
		kind := l.objectKind(s.ObjectType)
		return alterOne(kind, objectName(s.Object), false, &ast.SetOwner{Owner: role(s.Newowner)})
	case *pg.Node_AlterSeqStmt:
		s := v.AlterSeqStmt
		return &ast.AlterSequence{Name: relation(s.Sequence), IfExists: s.MissingOk, Options: l.sequenceOptions(s.Options)}
	case *pg.Node_AlterRoleStmt:
		s := v.AlterRoleStmt
		refuseIf(s.Action < 0, 0, "ALTER GROUP ... DROP USER")
		return &ast.DefineRole{Alter: true, Role: role(s.Role), Options: l.options(s.Options)}
	}
	return nil
}

func alterOne(kind ast.ObjectKind, name ast.Name, ifExists bool, action ast.AlterAction) ast.Statement {
	return &ast.Alter{Kind: kind, Name: name, IfExists: ifExists, Actions: []ast.AlterAction{action}}
}

func (l *lowerer) rename(s *pg.RenameStmt) ast.Statement {
	kind := l.objectKind(s.RenameType)
	switch {
	case kind == ast.ObjectColumn:
		return alterOne(l.objectKind(s.RelationType), relation(s.Relation), s.MissingOk, &ast.RenameColumn{From: s.Subname, To: s.Newname})
	case kind == ast.ObjectConstraint:
		return alterOne(ast.ObjectTable, relation(s.Relation), s.MissingOk, &ast.RenameConstraint{From: s.Subname, To: s.Newname})
	case s.Relation != nil:
		return alterOne(kind, relation(s.Relation), s.MissingOk, &ast.Rename{To: s.Newname})
	}
	return alterOne(kind, ast.Name{Name: s.Subname}, s.MissingOk, &ast.Rename{To: s.Newname})
}

func (l *lowerer) alterTable(s *pg.AlterTableStmt) ast.Statement {
	out := &ast.Alter{Kind: l.objectKind(s.Objtype), Name: relation(s.Relation), IfExists: s.MissingOk}
	rest := l.tokens()
	for _, n := range s.Cmds {
		text := rest.until(comma)
		out.Actions, rest = append(out.Actions, l.alterAction(n.GetAlterTableCmd(), text)), rest[min(len(text)+1, len(rest)):]
	}
	return out
}

func (l *lowerer) alterAction(c *pg.AlterTableCmd, text span) ast.AlterAction {
	switch c.Subtype {
	case pg.AlterTableType_AT_AddColumn:
		column, constraints := l.column(c.Def)
		return &ast.AddColumn{Column: column, Constraints: constraints, IfNotExists: c.MissingOk}
	case pg.AlterTableType_AT_DropColumn:
		return &ast.DropColumn{Column: c.Name, IfExists: c.MissingOk, Cascade: cascades(c.Behavior)}
	case pg.AlterTableType_AT_AlterColumnType:
		d := c.Def.GetColumnDef()
		return &ast.SetType{Column: c.Name, Type: l.typeName(d.TypeName), Collation: collation(d.CollClause), Using: l.expr(d.RawDefault)}
	case pg.AlterTableType_AT_ColumnDefault:
		if c.Def == nil {
			return &ast.SetDefault{Column: c.Name}
		}
		return &ast.SetDefault{Column: c.Name, Default: l.stored(c.Def, text.after(pg.Token_DEFAULT))}
	case pg.AlterTableType_AT_SetNotNull, pg.AlterTableType_AT_DropNotNull:
		return &ast.SetNotNull{Column: c.Name, NotNull: c.Subtype == pg.AlterTableType_AT_SetNotNull}
	case pg.AlterTableType_AT_AddIdentity:
		return &ast.AddIdentity{Column: c.Name, Identity: l.identity(c.Def.GetConstraint())}
	case pg.AlterTableType_AT_DropIdentity:
		return &ast.DropIdentity{Column: c.Name, IfExists: c.MissingOk}
	case pg.AlterTableType_AT_AddConstraint:
		return &ast.AddConstraint{Constraint: l.constraint(c.Def.GetConstraint())}
	case pg.AlterTableType_AT_DropConstraint:
		return &ast.DropConstraint{Name: c.Name, IfExists: c.MissingOk, Cascade: cascades(c.Behavior)}
	case pg.AlterTableType_AT_ChangeOwner:
		return &ast.SetOwner{Owner: role(c.Newowner)}
	case pg.AlterTableType_AT_SetIdentity:
		return l.setIdentity(c)
	case pg.AlterTableType_AT_SetRelOptions, pg.AlterTableType_AT_ResetRelOptions:
		return &ast.Tune{Options: l.options(items(c.Def))}
	case pg.AlterTableType_AT_SetStatistics, pg.AlterTableType_AT_SetStorage, pg.AlterTableType_AT_SetCompression:
		return &ast.Tune{Clause: actionName(c.Subtype), Column: c.Name}
	case pg.AlterTableType_AT_ClusterOn, pg.AlterTableType_AT_DropCluster, pg.AlterTableType_AT_ReplicaIdentity,
		pg.AlterTableType_AT_EnableTrigAll, pg.AlterTableType_AT_DisableTrigAll,
		pg.AlterTableType_AT_EnableTrigUser, pg.AlterTableType_AT_DisableTrigUser:
		return &ast.Tune{Clause: actionName(c.Subtype)}
	default:
		panic(unsupported(0, l.commandName()+" ... "+actionName(c.Subtype)))
	}
}

func (l *lowerer) setIdentity(c *pg.AlterTableCmd) ast.AlterAction {
	out := &ast.SetIdentity{Column: c.Name}
	var options []*pg.Node
	for _, n := range items(c.Def) {
		if d := n.GetDefElem(); d.Defname == "generated" {
			out.Always = new(d.Arg.GetInteger().GetIval() == 'a')
		} else {
			options = append(options, n)
		}
	}
	out.Sequence = l.sequenceOptions(options)
	refuseIf(out.Sequence.OwnedBy != nil || out.Sequence.Name != nil, 0, "changing the owner or name of an identity column's sequence")
	return out
}

// actionName spells AT_SetStatistics as SET STATISTICS.
func actionName(t pg.AlterTableType) string {
	var b strings.Builder
	for _, r := range strings.TrimPrefix(t.String(), "AT_") {
		if unicode.IsUpper(r) {
			b.WriteByte(' ')
		}
		b.WriteRune(unicode.ToUpper(r))
	}
	return strings.NewReplacer(
		"TRIG", "TRIGGER", "REL OPTIONS", "(options)", "TABLE SPACE", "TABLESPACE", "UN LOGGED", "UNLOGGED",
		"ROW SECURITY", "ROW LEVEL SECURITY", "DROP CLUSTER", "SET WITHOUT CLUSTER",
	).Replace(b.String()[1:])
}
