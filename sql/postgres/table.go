package postgres

import (
	pg "github.com/pganalyze/pg_query_go/v6"

	"github.com/simdsrv/simdsrv/sql/ast"
)

func (l *lowerer) createTable(s *pg.CreateStmt) ast.Statement {
	at := pos(s.Relation.Location)
	refuseIf(s.Partspec != nil || s.Partbound != nil, at, "table partitioning")
	refuseIf(len(s.InhRelations) > 0, at, "INHERITS")
	refuseIf(s.OfTypename != nil, at, "CREATE TABLE ... OF")
	refuseStorage(s.Tablespacename, s.AccessMethod)
	out := &ast.CreateTable{NewTable: l.newTable(s.Relation, s.Oncommit, s.Options)}
	out.IfNotExists = s.IfNotExists
	for _, element := range s.TableElts {
		switch v := element.Node.(type) {
		case *pg.Node_ColumnDef:
			column, constraints := l.column(element)
			out.Columns = append(out.Columns, column)
			out.Constraints = append(out.Constraints, constraints...)
		case *pg.Node_Constraint:
			out.Constraints = append(out.Constraints, l.constraint(v.Constraint))
		case *pg.Node_TableLikeClause:
			out.Like = append(out.Like, like(v.TableLikeClause, len(out.Columns)))
		}
	}
	return out
}

// refuseStorage refuses any tablespace or access method but PostgreSQL's defaults, which dumps may name.
func refuseStorage(tablespace, method string) {
	refuseIf(tablespace != "" && tablespace != "pg_default", 0, "TABLESPACE")
	refuseIf(method != "" && method != "heap", 0, "table access method "+method)
}

func (l *lowerer) newTable(r *pg.RangeVar, onCommit pg.OnCommitAction, options []*pg.Node) ast.NewTable {
	return ast.NewTable{
		Name: relation(r), Persistence: persistence(r), Options: l.options(options),
		OnCommit: ast.OnCommit(onCommit - pg.OnCommitAction_ONCOMMIT_NOOP), // listed in the same order
	}
}

func persistence(r *pg.RangeVar) ast.Persistence {
	switch r.Relpersistence {
	case "t":
		return ast.Temporary
	case "u":
		return ast.Unlogged
	}
	return ast.Permanent
}

// The bits of TableLikeClause.Options. The others copy properties that no table here has.
const (
	likeComments    = 1 << 0
	likeConstraints = 1 << 2
	likeDefaults    = 1 << 3
	likeGenerated   = 1 << 4
	likeIdentity    = 1 << 5
	likeIndexes     = 1 << 6
)

func like(c *pg.TableLikeClause, before int) ast.Like {
	has := func(bit uint32) bool { return c.Options&bit != 0 }
	return ast.Like{
		Table: relation(c.Relation), Before: before, Defaults: has(likeDefaults), Constraints: has(likeConstraints),
		Indexes: has(likeIndexes), Identity: has(likeIdentity), Generated: has(likeGenerated), Comments: has(likeComments),
	}
}

func (l *lowerer) tableAs(into *pg.IntoClause, query *pg.SelectStmt) *ast.CreateTableAs {
	refuseIf(query == nil, 0, "CREATE TABLE AS EXECUTE")
	refuseStorage(into.TableSpaceName, into.AccessMethod)
	return &ast.CreateTableAs{
		NewTable: l.newTable(into.Rel, into.OnCommit, into.Options),
		Columns:  words(into.ColNames), Query: l.query(query), NoData: into.SkipData,
	}
}

// bareColumn lowers a column definition without its constraints.
func (l *lowerer) bareColumn(n *pg.Node) *ast.ColumnDef {
	d := n.GetColumnDef()
	at := pos(d.Location)
	refuseIf(d.Compression != "", at, "COMPRESSION")
	refuseIf(d.StorageName != "", at, "STORAGE")
	refuseIf(len(d.Fdwoptions) > 0, at, "OPTIONS on a column")
	return &ast.ColumnDef{Pos: at, Name: d.Colname, Type: l.typeName(d.TypeName), Collation: collation(d.CollClause)}
}

// column lowers a column definition, and returns the constraints written on it as table constraints.
func (l *lowerer) column(n *pg.Node) (*ast.ColumnDef, []*ast.Constraint) {
	column, d := l.bareColumn(n), n.GetColumnDef()
	var constraints []*ast.Constraint
	nullable := false
	for i, node := range d.Constraints {
		c := node.GetConstraint()
		switch c.Contype {
		case pg.ConstrType_CONSTR_NULL:
			nullable = true
		case pg.ConstrType_CONSTR_NOTNULL:
			column.NotNull = true
		case pg.ConstrType_CONSTR_DEFAULT, pg.ConstrType_CONSTR_IDENTITY, pg.ConstrType_CONSTR_GENERATED:
			l.columnDefault(column, c, d.Constraints[i+1:])
		case pg.ConstrType_CONSTR_ATTR_DEFERRABLE, pg.ConstrType_CONSTR_ATTR_DEFERRED:
			deferLast(constraints, c)
		case pg.ConstrType_CONSTR_ATTR_NOT_DEFERRABLE, pg.ConstrType_CONSTR_ATTR_IMMEDIATE: // the defaults
		default:
			constraint := l.constraint(c)
			constraint.Columns = []string{column.Name}
			constraints = append(constraints, constraint)
		}
	}
	if nullable && (column.NotNull || column.Identity != nil) {
		panic(syntaxError(column.Pos, `conflicting NULL/NOT NULL declarations for column "%s"`, column.Name))
	}
	return column, constraints
}

// columnDefault applies a DEFAULT, an identity or a generation expression, which the clauses in later follow.
func (l *lowerer) columnDefault(column *ast.ColumnDef, c *pg.Constraint, later []*pg.Node) {
	at := pos(c.Location)
	if column.Default != nil || column.Identity != nil || column.Generated != nil {
		panic(syntaxError(at, `multiple default values or identities specified for column "%s"`, column.Name))
	}
	if c.Contype == pg.ConstrType_CONSTR_IDENTITY {
		column.Identity = new(l.identity(c))
		return
	}
	if c.Contype == pg.ConstrType_CONSTR_GENERATED {
		column.Generated = l.stored(c.RawExpr, l.tokens().from(at).bracketed())
		return
	}
	s := l.tokens().from(at).after(pg.Token_DEFAULT).until(comma)
	if len(later) > 0 {
		s = s[:s.index(pos(later[0].GetConstraint().Location))]
	}
	if column.Collation != nil && column.Collation.Pos > at {
		s = s[:s.index(column.Collation.Pos)]
	}
	column.Default = l.stored(c.RawExpr, s)
}

func (l *lowerer) identity(c *pg.Constraint) ast.Identity {
	return ast.Identity{Always: c.GeneratedWhen == "a", Sequence: l.sequenceOptions(c.Options)}
}

// deferLast applies DEFERRABLE or INITIALLY DEFERRED, which on a column are clauses of their own.
func deferLast(constraints []*ast.Constraint, c *pg.Constraint) {
	if len(constraints) == 0 {
		panic(syntaxError(pos(c.Location), "misplaced DEFERRABLE clause"))
	}
	r := constraints[len(constraints)-1].References
	refuseIf(r == nil, pos(c.Location), "DEFERRABLE on anything but a foreign key")
	r.Deferrable = true
	r.InitiallyDeferred = r.InitiallyDeferred || c.Contype == pg.ConstrType_CONSTR_ATTR_DEFERRED
}

func (l *lowerer) constraint(c *pg.Constraint) *ast.Constraint {
	at := pos(c.Location)
	refuseIf(c.Contype == pg.ConstrType_CONSTR_EXCLUSION, at, "an exclusion constraint")
	refuseIf(c.Deferrable && c.Pktable == nil, at, "DEFERRABLE on anything but a foreign key")
	refuseIf(c.IsNoInherit, at, "NO INHERIT")
	refuseIf(len(c.Including) > 0, at, "INCLUDE in a constraint")
	refuseIf(len(c.Options) > 0, at, "WITH in a constraint")
	refuseIf(c.Indexname != "", at, "USING INDEX")
	refuseIf(len(c.FkDelSetCols) > 0, at, "a column list in ON DELETE")
	refuseStorage(c.Indexspace, "")
	out := &ast.Constraint{
		Pos: at, Name: c.Conname, Columns: words(c.Keys), NullsNotDistinct: c.NullsNotDistinct, NotValid: c.SkipValidation,
	}
	switch c.Contype {
	case pg.ConstrType_CONSTR_PRIMARY:
		out.Kind = ast.PrimaryKey
	case pg.ConstrType_CONSTR_UNIQUE:
		out.Kind = ast.Unique
	case pg.ConstrType_CONSTR_CHECK:
		out.Kind, out.Check = ast.Check, l.stored(c.RawExpr, l.tokens().from(at).bracketed())
	default:
		out.Kind, out.Columns = ast.ForeignKey, words(c.FkAttrs)
		out.References = &ast.References{
			Table: relation(c.Pktable), Columns: words(c.PkAttrs), MatchFull: c.FkMatchtype == "f",
			OnUpdate: referentialAction(c.FkUpdAction), OnDelete: referentialAction(c.FkDelAction),
			Deferrable: c.Deferrable, InitiallyDeferred: c.Initdeferred,
		}
	}
	return out
}

func referentialAction(code string) string {
	switch code {
	case "r":
		return "RESTRICT"
	case "c":
		return "CASCADE"
	case "n":
		return "SET NULL"
	case "d":
		return "SET DEFAULT"
	}
	return ""
}
