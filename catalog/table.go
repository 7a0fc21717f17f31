package catalog

import (
	"slices"
	"weak"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Kind is a kind of relation.
type Kind uint8

// The kinds of relation.
const (
	KindTable Kind = iota
	KindView
	KindMaterializedView
	KindSequence
)

// String names the kind as messages do.
func (k Kind) String() string {
	return [...]string{"table", "view", "materialized view", "sequence"}[k]
}

// Table is one version of a relation of any kind. One with no Segments may be written as a literal.
type Table struct {
	OID          uint32
	Schema, Name string
	Kind         Kind
	Owner        uint32
	Temporary    bool
	Unlogged     bool
	Comment      string
	// EmptyOnCommit and DropOnCommit are what the end of a transaction does to a temporary table.
	EmptyOnCommit, DropOnCommit bool

	Columns     []Column
	Indexes     []Index
	Checks      []Check
	ForeignKeys []ForeignKey
	// View is set for both kinds of view, and Sequence for a sequence.
	View     *View
	Sequence *Sequence

	// Segments holds the rows, a segment column for each of Columns. It changes only through WithSegments.
	Segments []*segment.Segment

	// digest is nil while there are no segments.
	digest *segment.Digest
	// alike lists versions that differ only by Compact.
	alike []weak.Pointer[Table]
}

// Identity says whether a column is an identity column.
type Identity uint8

// The kinds of identity column.
const (
	NoIdentity Identity = iota
	IdentityByDefault
	IdentityAlways
)

// Column describes a column of a relation.
type Column struct {
	Name    string
	Type    types.Type
	NotNull bool
	// Default is SQL text. It is empty if there is none.
	Default string
	// Generated is the SQL text that computes the column from the others of its row, if one does.
	Generated string
	Identity  Identity
	// Sequence is the OID of the sequence behind a serial or identity column, or zero.
	Sequence uint32
	Comment  string
}

// View is the definition of a view.
type View struct {
	SQL string
	// Names maps each relation's schema and name, as SQL has them, to its OID. So renaming it changes nothing.
	Names   map[[2]string]uint32
	Depends []Dependency
	// Unpopulated marks a materialized view that was made WITH NO DATA.
	Unpopulated bool
}

// Dependency is a relation that a view reads, with the names of the columns that it uses.
type Dependency struct {
	Table   uint32
	Columns []string
}

// Index is an index, or the PRIMARY KEY or UNIQUE constraint of the same name. Only a unique one has an effect.
type Index struct {
	OID  uint32
	Name string
	// Columns holds the ordinals of the key. In an index that is not unique, -1 stands for an expression.
	Columns          []int
	Unique           bool
	NullsNotDistinct bool
	// Constraint says that it was declared as a constraint, and Primary that this is the primary key.
	Constraint, Primary bool
	// Definition, if not empty, is what follows the table's name in CREATE INDEX, for an index that is more than
	// a B-tree of plain columns.
	Definition string
	Comment    string
}

// Check is a CHECK constraint.
type Check struct {
	OID  uint32
	Name string
	SQL  string
	// Columns holds the ordinals of the columns that SQL uses.
	Columns  []int
	NotValid bool
	Comment  string
}

// ForeignKey is a foreign key. It is recorded, not enforced.
type ForeignKey struct {
	OID     uint32
	Name    string
	Columns []int
	// Target is the OID of the table referred to, and TargetColumns names its columns.
	Target        uint32
	TargetColumns []string
	// OnUpdate and OnDelete are actions as SQL spells them, or empty for NO ACTION.
	OnUpdate, OnDelete                       string
	MatchFull, Deferrable, InitiallyDeferred bool
	Comment                                  string
}

// Clone returns a copy whose exported fields, and the elements of whose lists of columns and constraints, the
// caller may change before sharing it. Segments, and the number and types of Columns, are excepted.
func (t *Table) Clone() *Table {
	next := *t
	next.Columns, next.Indexes = slices.Clone(t.Columns), slices.Clone(t.Indexes)
	next.Checks, next.ForeignKeys = slices.Clone(t.Checks), slices.Clone(t.ForeignKeys)
	return &next
}

// WithSegments returns the table with other rows. With none, it truncates.
func (t *Table) WithSegments(segments []*segment.Segment) *Table {
	next := *t
	next.Segments, next.digest = nil, nil
	if len(segments) > 0 {
		next.Segments, next.digest = segments, segment.NewDigest(segments, len(t.Columns), t.digest)
	}
	return &next
}

// Ordinal returns the position of the column of that name, or -1.
func (t *Table) Ordinal(name string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name })
}

// Types returns the types of the columns.
func (t *Table) Types() []types.Type {
	out := make([]types.Type, len(t.Columns))
	for i, c := range t.Columns {
		out[i] = c.Type
	}
	return out
}

// PrimaryKey returns the primary key, or nil.
func (t *Table) PrimaryKey() *Index {
	for i := range t.Indexes {
		if t.Indexes[i].Primary {
			return &t.Indexes[i]
		}
	}
	return nil
}

// Rows returns the number of live rows.
func (t *Table) Rows() int64 {
	if t.digest == nil {
		return 0
	}
	return t.digest.Rows
}

// Bytes returns the memory that the rows take, with what their unique indexes may come to need.
func (t *Table) Bytes() int64 {
	if t.digest == nil {
		return 0
	}
	bytes := t.digest.Bytes
	for i := range t.Indexes {
		if t.Indexes[i].Unique {
			bytes += segment.LookupBytes * t.digest.Rows
		}
	}
	return bytes
}

// Stats returns the statistics of a column. They are worked out once for each version of the rows.
func (t *Table) Stats(ordinal int) segment.Stats {
	return t.summary().Stats(ordinal, t.Columns[ordinal].Type)
}

// Sample returns a batch's worth of live rows of a column, the same ones for every column. Callers share the
// vector, so they only read it.
func (t *Table) Sample(ordinal int) *vector.Vector {
	return t.summary().Sample(ordinal, t.Columns[ordinal].Type)
}

func (t *Table) summary() *segment.Digest {
	if t.digest == nil {
		return segment.NewDigest(nil, len(t.Columns), nil)
	}
	return t.digest
}

// Row returns the values of the row with the given identifier.
func (t *Table) Row(id int64) []types.Value {
	index, row := segment.Place(id).Split()
	values := make([]types.Value, len(t.Columns))
	for i, c := range t.Segments[index].Columns {
		values[i] = c.Value(t.Columns[i].Type, row)
	}
	return values
}
