package datetime

import (
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func arithmeticFunctions() (fns []*functions.Function) {
	plus := func(eval scalar.Eval, result, a, b types.Kind) {
		fns = append(fns, scalar.Define("+", eval, result, a, b), scalar.Define("+", scalar.Swapped(eval), result, b, a))
	}
	minus := func(eval scalar.Eval, result, a, b types.Kind) {
		fns = append(fns, scalar.Define("-", eval, result, a, b))
	}
	plus(addDays(1), date, date, int4)
	minus(addDays(-1), date, date, int4)
	minus(subtractDates, int4, date, date)
	plus(scalar.Binary(dateAndTime), timestamp, date, clock)
	plus(addToTime(1), clock, clock, interval)
	minus(addToTime(-1), clock, clock, interval)
	minus(spans2(func(a, b int64) (types.Span, error) { return types.Span{Micros: a - b}, nil }), interval, clock, clock)
	for _, k := range []types.Kind{date, timestamp, timestamptz} {
		plus(addInterval(k, false), max(k, timestamp), k, interval)
		minus(addInterval(k, true), max(k, timestamp), k, interval)
		if k != date {
			minus(spans2(subtractTimestamps), interval, k, k)
		}
		fns = append(fns, scalar.Infallible(scalar.Define("isfinite",
			scalar.Total(func(x int64) int64 { return types.BoolValue(finite(k).Has(x)).Int }), types.Bool, k)))
	}
	return fns
}

func allFinite(c *functions.Call, v *vector.Vector, k types.Kind) bool {
	_, ok := scalar.Within(c, v, finite(k))
	return ok
}

func addDays(sign int64) scalar.Eval {
	general := scalar.Binary(func(d, days int64) (int64, error) {
		if !types.FiniteDate(d) {
			return d, nil
		}
		if d += sign * days; !finite(date).Has(d) {
			return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "date out of range")
		}
		return d, nil
	})
	return func(c *functions.Call) error {
		if allFinite(c, c.Args[0], date) && scalar.Linear(c, c.Args[0], 1, c.Args[1], sign, finite(date)) {
			return nil
		}
		return general(c)
	}
}

func subtractDates(c *functions.Call) error {
	a, b := c.Args[0], c.Args[1]
	if allFinite(c, a, date) && allFinite(c, b, date) && scalar.Linear(c, a, 1, b, -1, scalar.RangeOf(int4)) {
		return nil
	}
	return scalar.Binary(func(a, b int64) (int64, error) {
		if !types.FiniteDate(a) || !types.FiniteDate(b) {
			return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "cannot subtract infinite dates")
		}
		return a - b, nil
	})(c)
}

func dateAndTime(d, timeOfDay int64) (int64, error) {
	midnight, err := types.Midnight(d)
	if err != nil || !types.FiniteDate(d) {
		return midnight, err
	}
	return types.CheckTimestamp(midnight + timeOfDay)
}

func addToTime(sign int64) scalar.Eval {
	return scalar.Binary(func(timeOfDay int64, span string) (int64, error) {
		return shiftTime(timeOfDay, sign*types.UnpackSpan(span).Micros), nil
	})
}

// shiftTime wraps around midnight.
func shiftTime(timeOfDay, micros int64) int64 {
	_, wrapped := types.SplitTimestamp(timeOfDay + micros%types.MicrosPerDay)
	return wrapped
}

func subtractTimestamps(a, b int64) (types.Span, error) {
	if !types.FiniteTimestamp(a) || !types.FiniteTimestamp(b) {
		return types.Span{}, sqlerr.New(sqlerr.DatetimeFieldOverflow, "cannot subtract infinite timestamps")
	}
	micros, ok := types.SubInt(a, b)
	if !ok {
		return types.Span{}, types.ErrIntervalRange()
	}
	return types.Span{Days: int32(micros / types.MicrosPerDay), Micros: micros % types.MicrosPerDay}, nil
}

// zoneOf returns the zone in which the calendar of a kind's values is read.
func zoneOf(c *functions.Call, k types.Kind) *time.Location {
	if k == timestamptz {
		return c.Env.Style.Zone
	}
	return time.UTC
}

// addMonths stops at the end of the month.
func addMonths(d, months int64) int64 {
	year, month, day := types.Civil(d)
	months += int64(month - 1)
	years := floorDiv(months, 12)
	year, month = year+int(years), int(months-12*years)+1
	return types.DateOf(year, month, min(day, types.DaysInMonth(year, month)))
}

// moveDate keeps the local time of day of a finite timestamp while its date moves.
func moveDate(ts int64, zone *time.Location, months, days int32) (int64, error) {
	d, timeOfDay := types.SplitTimestamp(types.ToLocal(zone, ts))
	if months != 0 {
		d = addMonths(d, int64(months))
	}
	local, err := types.JoinTimestamp(d+int64(days), timeOfDay)
	if err != nil {
		return 0, err
	}
	return types.InstantOf(zone, local)
}

// Shift adds an interval to a timestamp: the months, then the days, in a zone's calendar, then the time.
// The zone of a timestamp without one is time.UTC.
func Shift(ts int64, span types.Span, zone *time.Location) (_ int64, err error) {
	if !types.FiniteTimestamp(ts) {
		return ts, nil
	}
	if span.Months != 0 {
		ts, err = moveDate(ts, zone, span.Months, 0)
	}
	if span.Days != 0 && err == nil {
		ts, err = moveDate(ts, zone, 0, span.Days)
	}
	if err != nil {
		return 0, err
	}
	if sum, ok := types.AddInt(ts, span.Micros); ok {
		return types.CheckTimestamp(sum)
	}
	return 0, types.ErrTimestampRange()
}

func addInterval(k types.Kind, subtract bool) scalar.Eval {
	unpack := func(s string) (types.Span, error) {
		if subtract {
			return types.Span{}.Sub(types.UnpackSpan(s))
		}
		return types.UnpackSpan(s), nil
	}
	general := functions.Map2(func(c *functions.Call, ts int64, s string) (int64, error) {
		span, err := unpack(s)
		if k == date && err == nil {
			ts, err = types.Midnight(ts)
		}
		if err != nil {
			return 0, err
		}
		return Shift(ts, span, zoneOf(c, k))
	})
	return func(c *functions.Call) error {
		if c.Args[1].Const {
			if span, err := unpack(c.Args[1].Strs[0]); err == nil && addFixedLength(c, k, span) {
				return nil
			}
		}
		return general(c)
	}
}

// fixedLength returns the length of an interval, if that is the same from wherever in a zone it starts.
func fixedLength(span types.Span, zone *time.Location) (micros int64, ok bool) {
	days, fits := types.MulInt(int64(span.Days), types.MicrosPerDay)
	micros, ok = types.AddInt(days, span.Micros)
	return micros, ok && fits && span.Months == 0 && (span.Days == 0 || zone == time.UTC)
}

// addFixedLength is the fast path for an interval that is equally long for every row.
func addFixedLength(c *functions.Call, k types.Kind, span types.Span) bool {
	unit := int64(1)
	if k == date {
		unit = types.MicrosPerDay
	}
	length, ok := fixedLength(span, zoneOf(c, k))
	return ok && allFinite(c, c.Args[0], k) && scalar.Affine(c, c.Args[0], unit, length, finite(timestamp))
}
