package datetime

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// maxTableDays keeps a dayTable in the cache.
const maxTableDays = 1 << 15

// dayTable evaluates a function of the date alone. A column spans few days, so once it has seen more rows than
// days, it tabulates the function and spares each row the calendar.
type dayTable struct {
	// key names the function that values holds.
	key    field
	days   scalar.Range
	values []int64
	bounds scalar.Range
	// rows counts the rows since the table was last filled.
	rows int64
}

// eval sets c.Out to f of the date of each lane of v, a vector of dates or timestamps, unless one is infinite.
func (t *dayTable) eval(c *functions.Call, v *vector.Vector, k types.Kind, key field, f func(date int64) int64) bool {
	days, ok := scalar.Within(c, v, finite(k))
	if !ok {
		return false
	}
	dates := vector.Values[int64](v)
	if k != date {
		scalar.Quotient(c, v, types.MicrosPerDay, scalar.Down)
		dates, days = c.Out.Ints, scalar.Declared(c.Out)
	}
	out := c.Out.ResetInts(c.N)
	if days.Min == days.Max {
		c.Out.Min = f(days.Min)
		c.Out.Max = c.Out.Min
		vector.Fill(out, c.Out.Min)
		return true
	}
	if t.rows += int64(c.N); !t.cover(days, key, f) {
		for i, d := range dates {
			out[i] = f(d)
		}
		scalar.Measured(c, c.Out).Bound(c.Out)
		return true
	}
	values, first := t.values, t.days.Min
	for i, d := range dates {
		out[i] = values[d-first]
	}
	t.bounds.Bound(c.Out)
	return true
}

// cover makes the table hold f for days, if the rows so far pay for that.
func (t *dayTable) cover(days scalar.Range, key field, f func(date int64) int64) bool {
	if t.values != nil && t.key == key {
		if t.days.Covers(days) {
			return true
		}
		if both := days.Union(t.days); both.Max-both.Min < maxTableDays {
			days = both
		}
	}
	size := days.Max - days.Min + 1
	if size > min(t.rows, maxTableDays) {
		return false
	}
	t.key, t.days, t.rows, t.values = key, days, 0, vector.Resize(t.values, int(size))
	for i := range t.values {
		t.values[i] = f(days.Min + int64(i))
	}
	t.bounds = scalar.Range{Min: slices.Min(t.values), Max: slices.Max(t.values)}
	return true
}
