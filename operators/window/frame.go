package window

import (
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Mode is the unit of a frame's offsets.
type Mode uint8

// The modes.
const (
	Range Mode = iota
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
	// Offset serves Preceding and Following. It is a bigint, except in Range mode, where it is an interval for
	// a key of time, a double precision for a float key, and a numeric for a numeric key.
	Offset types.Value
}

func (b Bound) hasOffset() bool { return b.Kind == Preceding || b.Kind == Following }

// steps returns how many rows or groups the bound lies after the current one.
func (b Bound) steps() int {
	switch steps := int(min(b.Offset.Int, vector.MaxRows)); b.Kind {
	case UnboundedPreceding:
		return -vector.MaxRows
	case Preceding:
		return -steps
	case Following:
		return steps
	case UnboundedFollowing:
		return vector.MaxRows
	}
	return 0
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
	Mode       Mode
	Start, End Bound
	Exclude    Exclusion
}

func (f Frame) validate() error {
	for i, b := range []Bound{f.Start, f.End} {
		switch side := [...]string{"starting", "ending"}[i]; {
		case !b.hasOffset():
		case b.Offset.Null:
			return sqlerr.New(sqlerr.NullValueNotAllowed, "frame %s offset must not be null", side)
		case f.Mode != Range && b.Offset.Int < 0:
			return sqlerr.New(sqlerr.InvalidPrecedingOrFollowingSize, "frame %s offset must not be negative", side)
		}
	}
	return nil
}

// edge returns the position at which a place's frame starts, or the one before which it ends.
// The edges of ascending places never descend.
type edge func(p place) (int, error)

// edge returns one worker's finder of the start of frames, or of their end.
func (win *Window) edge(mode Mode, b Bound, end bool) edge {
	steps := b.steps() + count(end)
	switch {
	case mode == Rows:
		return func(p place) (int, error) { return win.positionsOf(p.partition).clamp(p.position + steps), nil }
	case mode == Range && b.hasOffset():
		return win.rangeEdge(b, end)
	}
	return func(p place) (int, error) {
		return int(win.groups[win.groupsOf(p.partition).clamp(p.group+steps)]), nil
	}
}

// pieces is a frame after its exclusion: the rows before those left out, the current row if it alone is
// put back, and the rows after. Any may be empty.
type pieces [3]span

// framer finds frames for one worker.
type framer struct {
	*layout
	start, end edge
	exclude    Exclusion
}

func (win *Window) newFramer(f Frame) *framer {
	return &framer{&win.layout, win.edge(f.Mode, f.Start, false), win.edge(f.Mode, f.End, true), f.Exclude}
}

// find sets out to the frame of a place.
func (f *framer) find(out *pieces, p place) error {
	from, err := f.start(p)
	if err != nil {
		return err
	}
	to, err := f.end(p)
	frame, current := span{from, max(from, to)}, span{p.position, p.position + 1}
	if f.exclude == ExcludeNone {
		*out = pieces{frame}
		return err
	}
	excluded, restored := current, span{}
	if f.exclude != ExcludeCurrentRow {
		excluded = f.peersOf(p.group)
	}
	if f.exclude == ExcludeTies {
		restored = span{frame.clamp(current.from), frame.clamp(current.to)}
	}
	*out = pieces{{frame.from, frame.clamp(excluded.from)}, restored, {frame.clamp(excluded.to), frame.to}}
	return err
}
