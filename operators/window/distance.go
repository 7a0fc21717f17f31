package window

import (
	"cmp"
	"math"
	"time"

	"github.com/simdsrv/simdsrv/functions/datetime"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// ruler measures an offset along an order key, for frames in Range mode.
type ruler[T any] struct {
	value   func(row int) T
	compare func(a, b T) int
	// move returns the value at the offset from base.
	move func(base T) (target[T], error)
	// invalid says that the offset is negative or NaN. That is an error only once a row is measured.
	invalid bool
}

// target is where a ruler leads.
type target[T any] struct {
	value T
	// beyond is 1 or -1 if it lies above or below every value.
	beyond int
}

// rangeEdge returns the edge for a bound that is an offset from the one order key.
func (win *Window) rangeEdge(b Bound, end bool) edge {
	key := win.spec.OrderBy[0]
	v := win.column(key.Column)
	// down says that the offset is subtracted, and upper that the bound limits the key from above.
	down, upper := (b.Kind == Preceding) != key.Descending, end != key.Descending
	switch key.Type.Kind {
	case types.Float4, types.Float8:
		return measuredEdge(win, floatRuler(v, b.Offset.Float, down, upper), end)
	case types.Numeric:
		return measuredEdge(win, numericRuler(v, b.Offset.Dec, down, upper), end)
	case types.Date, types.Timestamp, types.TimestampTZ:
		return measuredEdge(win, timestampRuler(v, key.Type.Kind, types.UnpackSpan(b.Offset.Str), down, win.run.Style), end)
	case types.Interval:
		return measuredEdge(win, intervalRuler(v, types.UnpackSpan(b.Offset.Str), down), end)
	case types.Time:
		return measuredEdge(win, intRuler(v, types.UnpackSpan(b.Offset.Str).Micros, down), end)
	}
	return measuredEdge(win, intRuler(v, b.Offset.Int, down), end)
}

// measuredEdge searches once for each group of peers, onward from the edge that it found last.
func measuredEdge[T any](win *Window, r ruler[T], end bool) edge {
	key := win.spec.OrderBy[0]
	nulls, direction := win.column(key.Column).Nulls, 1-2*count(key.Descending)
	rowOf := func(group int) int { return int(win.order[win.groups[group]]) }
	measured, found := -1, 0
	return func(p place) (int, error) {
		switch {
		case p.group == measured:
			return int(win.groups[found]), nil
		case nulls.Has(rowOf(p.group)):
			return int(win.groups[p.group+count(end)]), nil
		case r.invalid:
			return 0, sqlerr.New(sqlerr.InvalidPrecedingOrFollowingSize, "invalid preceding or following size in window function")
		}
		to, err := r.move(r.value(rowOf(p.group)))
		if err != nil {
			return 0, err
		}
		groups := win.groupsOf(p.partition)
		measured, found = p.group, gallop(span{max(groups.from, found), groups.to}, func(group int) bool {
			row, order := rowOf(group), -to.beyond
			if nulls.Has(row) {
				return !key.NullsFirst
			}
			if order == 0 {
				order = r.compare(r.value(row), to.value)
			}
			return order*direction >= count(end)
		})
		return int(win.groups[found]), nil
	}
}

// gallop returns the first number in s that has reached some point, or s.to, in time logarithmic in its distance.
func gallop(s span, reached func(int) bool) int {
	for step := 1; s.from < s.to; step += min(step, vector.MaxRows) {
		probe := s.from + min(step-1, s.len()/2)
		if reached(probe) {
			s.to = probe
		} else {
			s.from = probe + 1
		}
	}
	return s.from
}

// everything is the target of infinity minus infinity, which admits every value but NaN.
func everything[T any](upper bool, lowest, highest T) target[T] {
	if upper {
		return target[T]{value: highest}
	}
	return target[T]{value: lowest}
}

func intRuler(v *vector.Vector, offset int64, down bool) ruler[int64] {
	sign := 1 - 2*count(down)
	return ruler[int64]{
		value: func(row int) int64 { return v.Ints[row] }, compare: cmp.Compare[int64], invalid: offset < 0,
		move: func(base int64) (target[int64], error) {
			sum, ok := types.AddInt(base, int64(sign)*offset)
			return target[int64]{sum, sign * count(!ok)}, nil
		},
	}
}

func floatRuler(v *vector.Vector, offset float64, down, upper bool) ruler[float64] {
	signed := offset * float64(1-2*count(down))
	return ruler[float64]{
		value: func(row int) float64 { return v.Floats[row] }, compare: types.CompareFloats, invalid: !(offset >= 0),
		move: func(base float64) (target[float64], error) {
			if math.IsNaN(base+signed) && !math.IsNaN(base) {
				return everything(upper, math.Inf(-1), math.Inf(1)), nil
			}
			return target[float64]{value: base + signed}, nil
		},
	}
}

func numericRuler(v *vector.Vector, offset types.Decimal, down, upper bool) ruler[types.Decimal] {
	invalid := offset.IsNaN() || offset.Sign() < 0
	if down {
		offset = offset.Neg()
	}
	return ruler[types.Decimal]{
		value: v.DecimalAt, compare: types.Decimal.Cmp, invalid: invalid,
		move: func(base types.Decimal) (target[types.Decimal], error) {
			sum, err := base.Add(offset)
			if sum.IsNaN() && !base.IsNaN() {
				return everything(upper, types.DecimalInf(-1), types.DecimalInf(1)), err
			}
			return target[types.Decimal]{value: sum}, err
		},
	}
}

func intervalRuler(v *vector.Vector, offset types.Span, down bool) ruler[types.Span] {
	move := types.Span.Add
	if down {
		move = types.Span.Sub
	}
	return ruler[types.Span]{
		value:   func(row int) types.Span { return types.UnpackSpan(v.StringAt(row)) },
		compare: types.Span.Cmp, invalid: offset.Cmp(types.Span{}) < 0,
		move: func(base types.Span) (target[types.Span], error) {
			sum, err := move(base, offset)
			return target[types.Span]{value: sum}, err
		},
	}
}

func timestampRuler(v *vector.Vector, kind types.Kind, offset types.Span, down bool, style *types.Style) ruler[int64] {
	r := ruler[int64]{
		value: func(row int) int64 { return v.Ints[row] }, compare: cmp.Compare[int64], invalid: offset.Cmp(types.Span{}) < 0,
	}
	zone := time.UTC
	switch kind {
	case types.TimestampTZ:
		zone = style.Zone
	case types.Date:
		r.value = func(row int) int64 { return midnight(v.Ints[row]) }
	}
	if down {
		offset = types.Span{Micros: -offset.Micros, Days: -offset.Days, Months: -offset.Months}
	}
	r.move = func(base int64) (target[int64], error) {
		if _, err := types.CheckTimestamp(base); err != nil && types.FiniteTimestamp(base) {
			return target[int64]{}, err
		}
		sum, err := datetime.Shift(base, offset, zone)
		return target[int64]{value: sum}, err
	}
	return r
}

// midnight returns the start of a date. A date too late for a timestamp gives one that is out of range.
func midnight(date int64) int64 {
	if !types.FiniteDate(date) {
		if date < 0 {
			return math.MinInt64
		}
		return math.MaxInt64
	}
	ts, err := types.JoinTimestamp(date, 0)
	if err != nil {
		return math.MaxInt64 - 1
	}
	return ts
}
