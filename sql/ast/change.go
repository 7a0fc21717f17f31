package ast

// Ident is a column's name where an error may have to point at it.
type Ident struct {
	Pos
	Name string
}

// Overriding is the OVERRIDING clause of INSERT.
type Overriding uint8

// The ways to treat values given for identity columns.
const (
	OverridingNone Overriding = iota
	OverridingSystem
	OverridingUser
	OverridingNulls // a NULL that is written out stands for DEFAULT
)

// Insert is INSERT.
type Insert struct {
	Source
	With       *With
	Table      Table
	Columns    []Ident
	Overriding Overriding
	Query      *Query // nil for DEFAULT VALUES; a *Values body may hold *Default
	OnConflict *OnConflict
	Returning  []Target
}

// OnConflict is ON CONFLICT. Its target is Columns, Constraint or neither. An empty Set means DO NOTHING.
type OnConflict struct {
	Pos
	Columns    []Ident
	Constraint string
	Set        []Assignment
	Where      Expr
}

// Assignment is Column[Indexes] = Value. (a, b) = (x, y) arrives as two assignments.
type Assignment struct {
	Column  Ident
	Indexes []Index
	Value   Expr // may be *Default
	// Part counts from 1 to Parts in the assignments of (a, b) = (SELECT ...), whose Value is that one *Subquery.
	Part, Parts int
}

// Update is UPDATE.
type Update struct {
	Source
	With      *With
	Table     Table
	Set       []Assignment
	From      []TableExpr
	Where     Expr
	Returning []Target
}

// Delete is DELETE.
type Delete struct {
	Source
	With      *With
	Table     Table
	Using     []TableExpr
	Where     Expr
	Returning []Target
}

// Merge is MERGE.
type Merge struct {
	Source
	With  *With
	Table Table
	Using TableExpr
	On    Expr
	Whens []MergeWhen
}

// MergeWhen is WHEN [NOT] MATCHED [AND Condition] THEN Action.
type MergeWhen struct {
	Matched   bool
	Condition Expr
	// Action is an *Insert of at most one row, an *Update or a *Delete, without a table. It is nil for DO NOTHING.
	Action Statement
}

// Copy is COPY of either a Table or a Query.
type Copy struct {
	Source
	Table   Name
	Columns []string
	Query   Statement // a *Query, or a change with RETURNING; nil when a table is copied
	From    bool
	File    string // empty for STDIN and STDOUT
	Options []Option
	Where   Expr
}

// Truncate is TRUNCATE.
type Truncate struct {
	Source
	Tables          []Name
	RestartIdentity bool
	Cascade         bool
}
