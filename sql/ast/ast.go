// Package ast is the syntax tree that every SQL dialect is lowered to. It records what was written, with
// spellings that mean the same made one, and knows nothing of grammars, tables or types.
//
// Identifiers are already case-folded and unquoted. A tree is never changed after parsing, so a prepared
// statement can be bound many times and from many goroutines. Nodes are pointers, and a tree's depth is
// bounded by the parser, so that its users may recurse.
package ast

// Pos is a 1-based byte offset into the text that was parsed; 0 means unknown. Nodes embed it.
type Pos int

// Position returns the offset in the form that errors carry.
func (p Pos) Position() int { return int(p) }

// Locate records a position unless one is known. Only parsers call it.
func (p *Pos) Locate(at Pos) {
	if *p == 0 {
		*p = at
	}
}

// Source is embedded in every statement.
type Source struct {
	// Text is the statement as written, without its semicolon. A statement nested in EXPLAIN, PREPARE and
	// the like has the text of the outer one. Positions count from the start of the whole input, not of Text.
	Text string
}

// SQL returns the statement's text.
func (s *Source) SQL() string { return s.Text }

// SetSQL records the statement's text. Only parsers call it.
func (s *Source) SetSQL(text string) { s.Text = text }

// Statement is a pointer to any struct that embeds Source.
type Statement interface {
	SQL() string
	SetSQL(text string)
}

// Refused stands for a statement that is grammatical but cannot be run. Preparing or running it fails with Err,
// so that the statements before it in the same text run first.
type Refused struct {
	Source
	Err error
}

// Script is one statement, mostly of another dialect, that takes any number of others to run. Their rows are dropped.
type Script struct {
	Source
	// Tag is its command tag; if empty, that of its only step.
	Tag   string
	Steps []Statement
	// Notices tell the client of what was written but has no effect.
	Notices []string
}

// Name names a relation, type, function or collation. Parts that were not written are empty.
type Name struct {
	Pos
	Database, Schema, Name string
}

// String joins the parts with dots, unquoted, as error messages show them.
func (n Name) String() string {
	s := n.Name
	if n.Schema != "" {
		s = n.Schema + "." + s
	}
	if n.Database != "" {
		s = n.Database + "." + s
	}
	return s
}

// TypeName is a type as written. SQL's keyword spellings arrive under their catalog names in schema
// pg_catalog: INTEGER is int4, CHAR(3) is bpchar with Mods [3], DOUBLE PRECISION is float8.
// The Mods of an interval are PostgreSQL's: a mask of fields, then the precision. serial is left as written.
type TypeName struct {
	Name
	Mods  []int32
	Array bool // any number of [] or ARRAY
}

// StoredExpr is an expression that the catalog keeps, such as a default or a CHECK.
type StoredExpr struct {
	Expr Expr
	// SQL is the expression in PostgreSQL's dialect, whichever dialect it was written in.
	SQL string
}

// Option is an item of an option list, as in COPY, EXPLAIN, VACUUM and WITH (...).
// Old spellings arrive as the bracketed form: CSV HEADER is format = csv, header = true.
type Option struct {
	Pos
	Name     string
	Value    string   // a word, string or number as text; "*" for a star
	HasValue bool     // false for a bare name, which usually means true
	List     []string // a bracketed list of names
}
