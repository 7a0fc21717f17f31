package segment

import (
	"math"

	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Stats describes one column of a list of segments. Deleted rows count until their segment is rewritten.
type Stats struct {
	// Distinct estimates the number of different values, NULL aside. It is exact if the column is Unique or has
	// one dictionary.
	Distinct float64
	Nulls    int64
	// Min and Max bound the values. They are NULL if no bounds are known, as for strings without a dictionary.
	Min, Max types.Value
	// Sorted says that the values never decrease, from the first segment to the last, and that none is NULL.
	// Unique adds that none repeats. Both are proofs, not estimates.
	Sorted, Unique bool
}

// tally gathers the statistics of a column, a segment at a time. A copy goes on independently.
type tally struct {
	Stats
	t         types.Type
	rows      int64
	unbounded bool
	// dict is the dictionary that all segments have, if there is one.
	dict   *vector.Dictionary
	sketch sketch
}

func newTally(t types.Type) *tally {
	return &tally{t: t, Stats: Stats{Min: types.Null(), Max: types.Null(), Sorted: true, Unique: true}}
}

func (y *tally) add(c *Column, rows int) {
	if y.rows == 0 {
		y.dict = c.Dict
	} else if y.dict != c.Dict {
		y.dict = nil
	}
	y.rows += int64(rows)
	y.Nulls += int64(c.NullCount)
	y.Sorted, y.Unique = y.Sorted && c.Sorted, y.Unique && c.Strict
	if c.derived.sketch != nil {
		y.sketch.merge(c.derived.sketch)
	} else {
		y.sketch.addColumn(c, rows)
	}
	switch {
	case c.NullCount == rows:
	case c.Offsets != nil:
		y.unbounded = true
	default:
		y.widen(c.bounds(y.t))
	}
}

func (y *tally) widen(lo, hi types.Value) {
	if y.Min.Null {
		y.Min, y.Max = lo, hi
		return
	}
	step := types.Compare(y.t, lo, y.Max)
	y.Sorted, y.Unique = y.Sorted && step >= 0, y.Unique && step > 0
	if types.Compare(y.t, lo, y.Min) < 0 {
		y.Min = lo
	}
	if types.Compare(y.t, hi, y.Max) > 0 {
		y.Max = hi
	}
}

// bounds returns the least and the greatest value of a column that has some, and no slab.
func (c *Column) bounds(t types.Type) (lo, hi types.Value) {
	if c.Floats != nil || c.Decs != nil {
		return c.Value(t, c.lowest), c.Value(t, c.highest)
	}
	return c.decode(t, c.Min), c.decode(t, c.Max)
}

func (y *tally) stats() Stats {
	s := y.Stats
	values := float64(y.rows - y.Nulls)
	switch {
	case s.Unique:
		s.Distinct = values
	case y.dict != nil:
		s.Distinct = min(values, float64(len(y.dict.Values)))
	default:
		s.Distinct = min(values, math.Round(y.sketch.estimate()))
	}
	if y.unbounded {
		s.Min, s.Max = types.Null(), types.Null()
	} else if y.t.Rep() == types.RepInt && !s.Min.Null {
		s.Distinct = min(s.Distinct, float64(uint64(s.Max.Int-s.Min.Int))+1)
	}
	return s
}
