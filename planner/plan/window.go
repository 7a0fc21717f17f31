package plan

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
)

// Window adds to each row the results of window functions that share a partitioning and an order.
type Window struct {
	Input       Node
	PartitionBy []*Column
	OrderBy     []SortKey
	Calls       []WindowCall
}

// WindowCall is a window function, or an aggregate over a frame.
type WindowCall struct {
	Column *Column
	Func   *functions.Function
	Args   []*Column
	// Filter is a boolean column, or nil.
	Filter *Column
	Frame  Frame
}

// FrameMode is the unit of a frame's offsets.
type FrameMode uint8

// The frame modes.
const (
	Range FrameMode = iota
	Rows
	Groups
)

// BoundKind is the kind of a frame's end.
type BoundKind uint8

// The kinds of bound, from first to last.
const (
	UnboundedPreceding BoundKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// Bound is one end of a frame.
type Bound struct {
	Kind BoundKind
	// Offset is set for Preceding and Following, and refers to no column. In Rows and Groups mode it is a bigint.
	// In Range mode it is a bigint for an integer order key, an interval for a key of time, a double precision
	// for a float key, and a numeric for a numeric key.
	Offset Expr
}

// Exclusion names the rows that a frame leaves out.
type Exclusion uint8

// The exclusions.
const (
	ExcludeNone Exclusion = iota
	ExcludeCurrentRow
	ExcludeGroup
	ExcludeTies
)

// Frame is the part of a partition that a row's function sees.
type Frame struct {
	Mode       FrameMode
	Start, End Bound
	Exclude    Exclusion
}

// Columns implements Node.
func (n *Window) Columns() []*Column {
	cols := slices.Clone(n.Input.Columns())
	for _, c := range n.Calls {
		cols = append(cols, c.Column)
	}
	return cols
}
