package postgres

import (
	"fmt"
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
)

// definition lowers a statement that creates, alters or drops an object, and returns nil for any other.
func (l *lowerer) definition(n *pg.Node) ast.Statement {
	switch v := n.Node.(type) {
	case *pg.Node_CreateStmt:
		return l.createTable(v.CreateStmt)
	case *pg.Node_CreateTableAsStmt:
		return l.createTableAs(v.CreateTableAsStmt)
	case *pg.Node_RefreshMatViewStmt:
		s := v.RefreshMatViewStmt
		return &ast.Refresh{Name: relation(s.Relation), Concurrently: s.Concurrent, NoData: s.SkipData}
	case *pg.Node_ViewStmt:
		return l.createView(v.ViewStmt)
	case *pg.Node_IndexStmt:
		return l.createIndex(v.IndexStmt)
	case *pg.Node_CreateSeqStmt:
		s := v.CreateSeqStmt
		return &ast.CreateSequence{
			Name: relation(s.Sequence), Persistence: persistence(s.Sequence),
			IfNotExists: s.IfNotExists, Options: l.sequenceOptions(s.Options),
		}
	case *pg.Node_CreateSchemaStmt:
		return createSchema(v.CreateSchemaStmt)
	case *pg.Node_CreatedbStmt:
		return &ast.CreateDatabase{Name: v.CreatedbStmt.Dbname, Options: l.options(v.CreatedbStmt.Options)}
	case *pg.Node_DropStmt:
		return l.drop(v.DropStmt)
	case *pg.Node_DropdbStmt:
		s := v.DropdbStmt
		return &ast.Drop{Kind: ast.ObjectDatabase, Names: []ast.Name{{Name: s.Dbname}}, IfExists: s.MissingOk, Force: len(s.Options) > 0}
	case *pg.Node_CommentStmt:
		return l.comment(v.CommentStmt)
	case *pg.Node_CreateRoleStmt:
		return l.createRole(v.CreateRoleStmt)
	case *pg.Node_DropRoleStmt:
		names := each(v.DropRoleStmt.Roles, func(n *pg.Node) ast.Name { return ast.Name{Name: l.optionValue(n)} })
		return &ast.Drop{Kind: ast.ObjectRole, Names: names, IfExists: v.DropRoleStmt.MissingOk}
	case *pg.Node_GrantRoleStmt:
		return grantRole(v.GrantRoleStmt)
	}
	return l.alteration(n)
}

// objectKind lowers the kind of object that a statement is about, or refuses the statement.
func (l *lowerer) objectKind(t pg.ObjectType) ast.ObjectKind {
	switch t {
	case pg.ObjectType_OBJECT_TABLE:
		return ast.ObjectTable
	case pg.ObjectType_OBJECT_VIEW:
		return ast.ObjectView
	case pg.ObjectType_OBJECT_MATVIEW:
		return ast.ObjectMaterializedView
	case pg.ObjectType_OBJECT_SEQUENCE:
		return ast.ObjectSequence
	case pg.ObjectType_OBJECT_INDEX:
		return ast.ObjectIndex
	case pg.ObjectType_OBJECT_SCHEMA:
		return ast.ObjectSchema
	case pg.ObjectType_OBJECT_DATABASE:
		return ast.ObjectDatabase
	case pg.ObjectType_OBJECT_ROLE:
		return ast.ObjectRole
	case pg.ObjectType_OBJECT_COLUMN:
		return ast.ObjectColumn
	case pg.ObjectType_OBJECT_TABCONSTRAINT:
		return ast.ObjectConstraint
	default:
		panic(unsupported(0, l.commandName()))
	}
}

// objectName lowers a name that is either one word or a list of them.
func objectName(n *pg.Node) ast.Name {
	if parts := items(n); parts != nil {
		return qualifiedName(parts, 0)
	}
	return ast.Name{Name: word(n)}
}

func (l *lowerer) createTableAs(s *pg.CreateTableAsStmt) ast.Statement {
	out := l.tableAs(s.Into, s.Query.GetSelectStmt())
	out.IfNotExists = s.IfNotExists
	if s.Objtype == pg.ObjectType_OBJECT_MATVIEW {
		out.Materialized, out.QuerySQL = true, l.querySource()
	}
	return out
}

func (l *lowerer) createView(s *pg.ViewStmt) ast.Statement {
	name, tokens := relation(s.View), l.tokens()
	recursive := slices.ContainsFunc(tokens[:tokens.index(name.Pos)], func(t token) bool { return t.kind == pg.Token_RECURSIVE })
	refuseIf(len(s.Options) > 0, 0, "CREATE VIEW ... WITH options")
	refuseIf(s.WithCheckOption != pg.ViewCheckOption_NO_CHECK_OPTION, 0, "WITH CHECK OPTION")
	if persistence(s.View) == ast.Unlogged {
		panic(syntaxError(0, "views cannot be unlogged because they do not have storage"))
	}
	out := &ast.CreateView{
		Name: name, Temporary: persistence(s.View) == ast.Temporary, OrReplace: s.Replace,
		Columns: words(s.Aliases), Query: l.query(s.Query.GetSelectStmt()), QuerySQL: l.querySource(),
	}
	if recursive { // The grammar has put the query into such a WITH already.
		columns := strings.Join(each(s.Aliases, func(n *pg.Node) string { return ast.QuoteIdent(word(n)) }), ", ")
		out.QuerySQL = fmt.Sprintf("WITH RECURSIVE %s(%s) AS (%s) SELECT %[2]s FROM %[1]s", ast.QuoteIdent(name.Name), columns, out.QuerySQL)
	}
	return out
}

func (l *lowerer) createIndex(s *pg.IndexStmt) ast.Statement {
	refuseStorage(s.TableSpace, "")
	out := &ast.CreateIndex{
		Name: s.Idxname, Table: relation(s.Relation), Method: s.AccessMethod, Options: l.options(s.Options),
		Unique: s.Unique, NullsNotDistinct: s.NullsNotDistinct, IfNotExists: s.IfNotExists, Concurrently: s.Concurrent,
		Include: each(s.IndexIncludingParams, func(n *pg.Node) string { return plainIndexColumn(n, "INCLUDE") }),
	}
	rest := l.tokens().after(openRound)
	for _, n := range s.IndexParams {
		text := rest.until(comma)
		out.Keys, rest = append(out.Keys, l.indexKey(n.GetIndexElem(), text)), rest[len(text)+1:]
	}
	if s.WhereClause != nil {
		out.Where = l.stored(s.WhereClause, rest.after(pg.Token_WHERE))
	}
	return out
}

func (l *lowerer) indexKey(e *pg.IndexElem, text span) ast.IndexKey {
	refuseIf(len(e.Collation) > 0, 0, "COLLATE in an index")
	// These classes order by code point, as the default ones do here.
	bytewise := e.Expr == nil && len(e.Opclass) == 1 &&
		slices.Contains([]string{"text_pattern_ops", "varchar_pattern_ops", "bpchar_pattern_ops"}, word(e.Opclass[0]))
	refuseIf(len(e.Opclass) > 0 && !bytewise, 0, "an operator class")
	key := ast.IndexKey{Column: e.Name, Desc: e.Ordering == pg.SortByDir_SORTBY_DESC, Nulls: nullsOrder(e.NullsOrdering)}
	if e.Expr == nil {
		return key
	}
	if key.Nulls != ast.NullsDefault {
		text = text[:len(text)-2]
	}
	if e.Ordering != pg.SortByDir_SORTBY_DEFAULT {
		text = text[:len(text)-1]
	}
	key.Expr = l.stored(e.Expr, text)
	return key
}

// plainIndexColumn lowers an index element in a place that takes only column names.
func plainIndexColumn(n *pg.Node, place string) string {
	e := n.GetIndexElem()
	ordered := e.Ordering != pg.SortByDir_SORTBY_DEFAULT || e.NullsOrdering != pg.SortByNulls_SORTBY_NULLS_DEFAULT
	refuseIf(e.Expr != nil || len(e.Collation) > 0 || len(e.Opclass) > 0 || ordered, 0, "anything but a column name in "+place)
	return e.Name
}

func (l *lowerer) sequenceOptions(nodes []*pg.Node) ast.SequenceOptions {
	var o ast.SequenceOptions
	seen := map[string]bool{}
	for _, n := range nodes {
		d := n.GetDefElem()
		if seen[d.Defname] {
			panic(syntaxError(pos(d.Location), "conflicting or redundant options"))
		}
		seen[d.Defname] = true
		l.sequenceOption(&o, d)
	}
	return o
}

func (l *lowerer) sequenceOption(o *ast.SequenceOptions, d *pg.DefElem) {
	at := pos(d.Location)
	number := func() *int64 {
		if d.Arg == nil {
			return nil
		}
		return new(integer(l.optionValue(d.Arg), 64, "bigint", at))
	}
	switch d.Defname {
	case "as":
		o.Type = new(l.typeName(d.Arg.GetTypeName()))
	case "increment":
		o.Increment = number()
	case "minvalue":
		o.Min, o.NoMin = number(), d.Arg == nil
	case "maxvalue":
		o.Max, o.NoMax = number(), d.Arg == nil
	case "start":
		o.Start = number()
	case "cache":
		o.Cache = number()
	case "restart":
		o.Restart, o.RestartWith = true, number()
	case "cycle":
		o.Cycle = new(d.Arg.GetBoolean().GetBoolval())
	case "sequence_name":
		o.Name = new(qualifiedName(items(d.Arg), at))
	case "owned_by":
		o.OwnedBy = &ast.Name{}
		if parts := items(d.Arg); len(parts) > 1 || word(parts[0]) != "none" {
			*o.OwnedBy, o.OwnedByColumn = memberName(parts, at)
		}
	default:
		panic(unsupported(at, "sequence option "+d.Defname))
	}
}

func createSchema(s *pg.CreateSchemaStmt) ast.Statement {
	refuseIf(len(s.SchemaElts) > 0, 0, "CREATE SCHEMA with statements inside it")
	out := &ast.CreateSchema{Name: s.Schemaname, IfNotExists: s.IfNotExists}
	if s.Authrole != nil {
		out.Owner = new(role(s.Authrole))
		if out.Name == "" {
			out.Name = out.Owner.Name
		}
	}
	return out
}

// drop takes DROP INDEX CONCURRENTLY for DROP INDEX: neither makes a reader wait.
func (l *lowerer) drop(s *pg.DropStmt) ast.Statement {
	kind := l.objectKind(s.RemoveType)
	return &ast.Drop{Kind: kind, Names: each(s.Objects, objectName), IfExists: s.MissingOk, Cascade: cascades(s.Behavior)}
}

func (l *lowerer) comment(s *pg.CommentStmt) ast.Statement {
	out := &ast.Comment{Kind: l.objectKind(s.Objtype), Comment: s.Comment}
	if out.Kind == ast.ObjectColumn || out.Kind == ast.ObjectConstraint {
		out.Object, out.Member = memberName(items(s.Object), 0)
	} else {
		out.Object = objectName(s.Object)
	}
	return out
}

func (l *lowerer) createRole(s *pg.CreateRoleStmt) ast.Statement {
	const login = "canlogin"
	options := l.options(s.Options)
	if s.StmtType == pg.RoleStmtType_ROLESTMT_USER && !slices.ContainsFunc(options, func(o ast.Option) bool { return o.Name == login }) {
		options = append(options, ast.Option{Name: login, Value: "true", HasValue: true})
	}
	return &ast.DefineRole{Role: ast.Role{Name: s.Role}, Options: options}
}

// grantRole has no use for CASCADE: without the admin option no grant depends on another.
func grantRole(s *pg.GrantRoleStmt) ast.Statement {
	refuseIf(len(s.Opt) > 0, 0, "an option on a role's membership")
	refuseIf(s.Grantor != nil, 0, "GRANTED BY")
	return &ast.GrantRole{
		Revoke: !s.IsGrant,
		Roles: each(s.GrantedRoles, func(n *pg.Node) string {
			refuseIf(len(n.GetAccessPriv().Cols) > 0, 0, "a column list in a grant of roles")
			return n.GetAccessPriv().PrivName
		}),
		Members: each(s.GranteeRoles, func(n *pg.Node) ast.Role { return role(n.GetRoleSpec()) }),
	}
}
