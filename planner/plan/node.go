// Package plan defines query plans: immutable trees of typed nodes and expressions. The binder makes them, the
// optimizer makes new ones from them, and the executor runs those. It knows nothing of syntax or of vectors.
package plan

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Query is a plan with its result columns.
type Query struct {
	Root   Node
	Output []Output
	// ColumnCount is one more than the highest Column.ID.
	ColumnCount int
	// Estimates holds the rows that the optimizer expects of the nodes.
	Estimates map[Node]float64
}

// Output is a result column. Several may show one Column.
type Output struct {
	Name   string
	Column *Column
	// TableOID and Attribute identify a table's column that is shown as it is. Otherwise they are zero.
	TableOID  uint32
	Attribute int16
}

// NewColumn defines a column of the query.
func (q *Query) NewColumn(name string, t types.Type) *Column {
	q.ColumnCount++
	return &Column{ID: q.ColumnCount - 1, Name: name, T: t}
}

// Node is a relational operator. Sort makes an order; Filter, Project, Expand and Limit keep it.
type Node interface {
	// Columns returns the columns of its rows. The caller does not change the slice.
	Columns() []*Column
}

// RowID is the ordinal of a bigint that identifies a row within one version of its table: the index of its
// segment in the high 32 bits, and its place there in the low ones.
const RowID = -1

// Scan reads a table.
type Scan struct {
	Table *catalog.Table
	Alias string
	// Cols[i] is the table's column Ordinals[i], or the RowID.
	Cols     []*Column
	Ordinals []int
}

// Values lists its rows. A query without FROM reads one row of no columns.
type Values struct {
	Cols []*Column
	// Rows refer to no column, once the optimizer is done.
	Rows [][]Expr
}

// Filter keeps the rows for which Condition is true.
type Filter struct {
	Input     Node
	Condition Expr
}

// Assignment defines a column. One that only passes a column of the input on has that column on both sides.
type Assignment struct {
	Column *Column
	Expr   Expr
}

// Project computes its columns from each row of its input.
type Project struct {
	Input Node
	Exprs []Assignment
}

// SetCall is a call of a set-returning function, with a column for each of the function's.
type SetCall struct {
	Func *functions.Function
	Args []Expr
	Cols []*Column
}

// Expand joins each input row with the rows of set-returning functions. They advance in step, and the shorter
// are padded with NULL. A function in FROM expands the one row of an empty Values.
type Expand struct {
	Input Node
	Calls []SetCall
	// Ordinality, if set, counts the rows of each input row from 1.
	Ordinality *Column
}

// JoinKind says which rows a join makes of the pairs that match.
type JoinKind uint8

// The kinds of join. A right join is a Left join with its inputs swapped.
const (
	Inner JoinKind = iota
	Left
	Full
	// Single is a Left join that fails with 21000 if a left row has several matches.
	Single
	// Semi keeps the left rows with a match, and Anti those without.
	Semi
	Anti
	// Mark keeps all left rows, and adds whether each has a match. That is never NULL.
	Mark
)

// JoinKey is an equality that a join hashes on. Its sides are as those of a Compare.
type JoinKey struct {
	Left, Right Expr
	// NullsMatch makes it IS NOT DISTINCT FROM.
	NullsMatch bool
}

// Join pairs the rows that agree on all Keys and pass Condition. Without keys it tries all pairs.
type Join struct {
	Kind        JoinKind
	Left, Right Node
	Keys        []JoinKey
	// Condition may be nil.
	Condition Expr
	// Marker is the added column of a Mark join.
	Marker *Column
	// Lateral lets Right refer to Left's columns. The optimizer removes it.
	Lateral bool
	// BuildLeft holds Left in memory and streams Right past it, not the other way. Every kind allows both.
	BuildLeft bool
	// Cells, in a join without keys, finds the pairs that pass FindContainment's test through a tree of the shapes'
	// cells, which is made for about so many Points.
	Cells  bool
	Points float64
}

// SortKey is one term of an order.
type SortKey struct {
	Column     *Column
	Descending bool
	NullsFirst bool
}

// AggregateCall is one aggregate of an Aggregate.
type AggregateCall struct {
	Column *Column
	Func   *functions.Function
	Args   []Expr
	// Filter may be nil.
	Filter Expr
	// The optimizer turns Distinct and OrderBy, whose columns are the input's, into other nodes.
	Distinct bool
	OrderBy  []SortKey
}

// Aggregate makes a row for each group. Without keys it makes exactly one; without calls it is DISTINCT.
type Aggregate struct {
	Input Node
	Keys  []Assignment
	Calls []AggregateCall
	// Sets, if not nil, are grouping sets, as indexes into Keys, and SetIndex is an integer column that tells
	// which a row belongs to. The optimizer turns them into other nodes.
	Sets     [][]int
	SetIndex *Column
}

// Sort orders its input.
type Sort struct {
	Input Node
	Keys  []SortKey
}

// Limit skips Offset rows and keeps Count. Both are bigints that refer to no column of the input; nil and NULL
// mean none. Directly above a Sort it runs as a top-N.
type Limit struct {
	Input         Node
	Count, Offset Expr
	// WithTies also keeps the peers of the last row. The input is then a Sort.
	WithTies bool
}

// SetKind is a set operation.
type SetKind uint8

// The set operations.
const (
	Union SetKind = iota
	Intersect
	Except
)

// Branch is an input whose columns From supply, one for one, the columns of the node above.
type Branch struct {
	Input Node
	From  []*Column
}

// SetOp combines branches whose types agree. A Union has any number of them, the others two.
// The optimizer leaves only UNION ALL.
type SetOp struct {
	Kind     SetKind
	All      bool
	Branches []Branch
	Cols     []*Column
}

// Shared names rows that several places of a plan read. Its pointer is its identity.
type Shared struct{ Name string }

// With computes Definition at most once, when a SharedScan inside Input first reads it.
type With struct {
	Shared     *Shared
	Definition Branch
	Input      Node
	// Materialized forbids copying the definition to where it is read.
	Materialized bool
}

// Recursive yields Anchor's rows, then repeats Step until that makes none. Inside Step, a SharedScan reads the
// rows of the round before.
type Recursive struct {
	Shared       *Shared
	Anchor, Step Branch
	// Distinct drops the rows that were seen before.
	Distinct bool
	Cols     []*Column
}

// SharedScan reads the rows of an enclosing With or Recursive. Cols[i] is their column Ordinals[i].
type SharedScan struct {
	Shared   *Shared
	Cols     []*Column
	Ordinals []int
}

// Columns implements Node.
func (n *Scan) Columns() []*Column { return n.Cols }

// Columns implements Node.
func (n *Values) Columns() []*Column { return n.Cols }

// Columns implements Node.
func (n *Filter) Columns() []*Column { return n.Input.Columns() }

// Columns implements Node.
func (n *Project) Columns() []*Column { return Defined(n.Exprs) }

// Columns implements Node.
func (n *Expand) Columns() []*Column {
	cols := slices.Clone(n.Input.Columns())
	for _, c := range n.Calls {
		cols = append(cols, c.Cols...)
	}
	if n.Ordinality != nil {
		cols = append(cols, n.Ordinality)
	}
	return cols
}

// Columns implements Node.
func (n *Join) Columns() []*Column {
	switch n.Kind {
	case Semi, Anti:
		return n.Left.Columns()
	case Mark:
		return append(slices.Clone(n.Left.Columns()), n.Marker)
	default:
		return slices.Concat(n.Left.Columns(), n.Right.Columns())
	}
}

// Columns implements Node.
func (n *Aggregate) Columns() []*Column {
	cols := Defined(n.Keys)
	for _, c := range n.Calls {
		cols = append(cols, c.Column)
	}
	if n.SetIndex != nil {
		cols = append(cols, n.SetIndex)
	}
	return cols
}

// Columns implements Node.
func (n *Sort) Columns() []*Column { return n.Input.Columns() }

// Columns implements Node.
func (n *Limit) Columns() []*Column { return n.Input.Columns() }

// Columns implements Node.
func (n *SetOp) Columns() []*Column { return n.Cols }

// Columns implements Node.
func (n *With) Columns() []*Column { return n.Input.Columns() }

// Columns implements Node.
func (n *Recursive) Columns() []*Column { return n.Cols }

// Columns implements Node.
func (n *SharedScan) Columns() []*Column { return n.Cols }

// Defined returns the columns that assignments define.
func Defined(assignments []Assignment) []*Column {
	cols := make([]*Column, len(assignments))
	for i, a := range assignments {
		cols[i] = a.Column
	}
	return cols
}
