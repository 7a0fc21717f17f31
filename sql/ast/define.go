package ast

// ObjectKind names a kind of object as command tags spell it.
type ObjectKind string

// The kinds of object.
const (
	ObjectDatabase         ObjectKind = "DATABASE"
	ObjectSchema           ObjectKind = "SCHEMA"
	ObjectTable            ObjectKind = "TABLE"
	ObjectView             ObjectKind = "VIEW"
	ObjectMaterializedView ObjectKind = "MATERIALIZED VIEW"
	ObjectSequence         ObjectKind = "SEQUENCE"
	ObjectIndex            ObjectKind = "INDEX"
	ObjectColumn           ObjectKind = "COLUMN"
	ObjectConstraint       ObjectKind = "CONSTRAINT"
	ObjectRole             ObjectKind = "ROLE"
)

// Persistence is how long a relation lives.
type Persistence uint8

// The lifetimes of a relation.
const (
	Permanent Persistence = iota
	Temporary
	Unlogged
)

// OnCommit is what the end of a transaction does to a temporary table.
type OnCommit uint8

// The ON COMMIT clauses.
const (
	OnCommitUnspecified OnCommit = iota
	OnCommitPreserveRows
	OnCommitDeleteRows
	OnCommitDrop
)

// CreateDatabase is CREATE DATABASE. Options are named as written: owner, template, encoding, lc_collate...
type CreateDatabase struct {
	Source
	Name    string
	Options []Option
}

// CreateSchema is CREATE SCHEMA. If only AUTHORIZATION CURRENT_USER is given, Name is empty.
type CreateSchema struct {
	Source
	Name        string
	IfNotExists bool
	Owner       *Role
}

// NewTable is what CREATE TABLE and CREATE TABLE AS have in common.
type NewTable struct {
	Name        Name
	Persistence Persistence
	IfNotExists bool
	OnCommit    OnCommit
	Options     []Option // WITH (fillfactor = 100)
}

// CreateTable is CREATE TABLE.
type CreateTable struct {
	Source
	NewTable
	Columns []*ColumnDef
	// Constraints holds those written on columns too, in the order of the text.
	Constraints []*Constraint
	Like        []Like
	// Then holds the definitions, of indexes and comments, that follow if the table is created.
	Then []Statement
}

// Like is LIKE Table in CREATE TABLE, with what INCLUDING asks for.
type Like struct {
	Table Name
	// Before is the number of Columns that were written before it.
	Before                                                        int
	Defaults, Constraints, Indexes, Identity, Generated, Comments bool
}

// ColumnDef defines a column.
type ColumnDef struct {
	Pos
	Name      string
	Type      TypeName
	Collation *Name
	NotNull   bool
	Default   *StoredExpr
	Identity  *Identity
	Generated *StoredExpr
}

// Identity is GENERATED ALWAYS or BY DEFAULT AS IDENTITY.
type Identity struct {
	Always   bool
	Sequence SequenceOptions
}

// ConstraintKind is the kind of a table constraint.
type ConstraintKind uint8

// The kinds of constraint.
const (
	PrimaryKey ConstraintKind = iota
	Unique
	Check
	ForeignKey
)

// Constraint is a constraint on a table.
type Constraint struct {
	Pos
	Kind ConstraintKind
	Name string // empty if the system is to choose
	// Columns is the key. For a CHECK it is the column that it was written on, if any.
	Columns          []string
	NullsNotDistinct bool
	Check            *StoredExpr
	References       *References
	NotValid         bool
}

// References is the target of a foreign key.
type References struct {
	Table     Name
	Columns   []string
	MatchFull bool
	// OnUpdate and OnDelete are "RESTRICT", "CASCADE", "SET NULL", "SET DEFAULT", or empty for NO ACTION.
	OnUpdate, OnDelete            string
	Deferrable, InitiallyDeferred bool
}

// CreateTableAs is CREATE TABLE AS, SELECT INTO or CREATE MATERIALIZED VIEW.
type CreateTableAs struct {
	Source
	NewTable
	Materialized bool
	Columns      []string
	Query        *Query
	QuerySQL     string // the query in PostgreSQL's dialect; only for a materialized view
	NoData       bool
}

// Refresh is REFRESH MATERIALIZED VIEW.
type Refresh struct {
	Source
	Name                 Name
	Concurrently, NoData bool
}

// CreateView is CREATE VIEW.
type CreateView struct {
	Source
	Name      Name
	Temporary bool
	OrReplace bool
	Columns   []string
	Query     *Query
	QuerySQL  string // the query in PostgreSQL's dialect
}

// SequenceOptions holds the options of a sequence; nil means not given.
type SequenceOptions struct {
	Type                              *TypeName
	Increment, Min, Max, Start, Cache *int64
	NoMin, NoMax                      bool
	Cycle                             *bool
	Restart                           bool
	RestartWith                       *int64
	// OwnedBy is the table, and OwnedByColumn its column. For OWNED BY NONE both names are empty.
	OwnedBy       *Name
	OwnedByColumn string
	Name          *Name // SEQUENCE NAME, in an identity
}

// CreateSequence is CREATE SEQUENCE.
type CreateSequence struct {
	Source
	Name        Name
	Persistence Persistence
	IfNotExists bool
	Options     SequenceOptions
}

// AlterSequence is ALTER SEQUENCE with options. Its other forms are Alter.
type AlterSequence struct {
	Source
	Name     Name
	IfExists bool
	Options  SequenceOptions
}

// CreateIndex is CREATE INDEX.
type CreateIndex struct {
	Source
	Name             string // empty if the system is to choose
	Table            Name
	Method           string // "btree" unless USING says otherwise
	Unique           bool
	NullsNotDistinct bool
	IfNotExists      bool
	Concurrently     bool
	Keys             []IndexKey
	Include          []string
	Where            *StoredExpr
	Options          []Option
}

// IndexKey is a Column or an Expr.
type IndexKey struct {
	Column string
	Expr   *StoredExpr
	Desc   bool
	Nulls  NullsOrder
}

// Drop is DROP of any kind of object. Databases, schemas and roles have only Name.Name.
type Drop struct {
	Source
	Kind     ObjectKind
	Names    []Name
	IfExists bool
	Cascade  bool
	Force    bool // DROP DATABASE ... WITH (FORCE)
}

// Comment is COMMENT ON.
type Comment struct {
	Source
	Kind   ObjectKind
	Object Name   // for a column or constraint, its table
	Member string // the column or constraint
	// Comment is the new comment; an empty one removes the old.
	Comment string
}

// Role names a role: by Name, or as the session's own if Name is empty.
type Role struct {
	Name string
}

// DefineRole is CREATE ROLE, CREATE USER or ALTER ROLE. Options are named as in PostgreSQL's grammar: password
// (no value for NULL), canlogin, superuser, createdb, createrole, inherit, isreplication, bypassrls,
// connectionlimit, validUntil, and addroleto (IN ROLE, a List). CREATE USER arrives with canlogin set.
// Its text may hold a password.
type DefineRole struct {
	Source
	Alter   bool
	Role    Role
	Options []Option
}

// GrantRole is GRANT Roles TO Members, or REVOKE Roles FROM Members.
type GrantRole struct {
	Source
	Revoke  bool
	Roles   []string
	Members []Role
}
