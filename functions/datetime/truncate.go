package datetime

import (
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func truncateFunctions() []*functions.Function {
	return []*functions.Function{
		scalar.Define("date_trunc", truncateTimestamps(timestamp), timestamp, text, timestamp),
		scalar.Define("date_trunc", truncateTimestamps(timestamptz), timestamptz, text, timestamptz),
		scalar.Define("date_trunc", truncateTimestamps(timestamptz), timestamptz, text, timestamptz, text),
		scalar.Define("date_trunc", truncateIntervals, interval, text, interval),
		scalar.Define("date_bin", functions.Map3(bin), timestamp, interval, timestamp, timestamp),
		scalar.Define("date_bin", functions.Map3(bin), timestamptz, interval, timestamptz, timestamptz),
	}
}

func truncatable(f field, k types.Kind) (known, supported bool) {
	return f <= types.Millennium || f >= zoneSeconds, f <= types.Millennium && (k != interval || f != types.Week)
}

// truncateDate returns the first day of the day, week, month or longer unit that holds a date.
func truncateDate(unit types.Unit, d int64) int64 {
	switch unit {
	case types.Day:
		return d
	case types.Week:
		return types.Monday(d)
	}
	year, month, _ := types.Civil(d)
	first := int64(0)
	if unit >= types.Century {
		first = 12 // centuries begin in the year 1
	}
	months := floorDiv(int64(12*year+month-1)-first, unit.Months())*unit.Months() + first
	years := floorDiv(months, 12)
	return types.DateOf(int(years), int(months-12*years)+1, 1)
}

func truncate(unit types.Unit, ts int64, zone *time.Location) (int64, error) {
	if !types.FiniteTimestamp(ts) {
		return ts, nil
	}
	d, timeOfDay := types.SplitTimestamp(types.ToLocal(zone, ts))
	if unit < types.Day {
		return ts - timeOfDay%unit.Micros(), nil
	}
	return types.CheckTimestamp(types.FromLocal(zone, truncateDate(unit, d)*types.MicrosPerDay))
}

// truncateAll is the fast path for finite timestamps and one zone.
func truncateAll(c *functions.Call, unit types.Unit, zone *time.Location, state *fieldState) bool {
	local, ok := state.local.Local(c, c.Args[1], zone)
	length := unit.Micros()
	switch {
	case !ok || length == 1 || !allFinite(c, local, timestamp):
		return false
	case length == 0 || unit == types.Day && zone != time.UTC:
		midnight := func(d int64) int64 { return types.FromLocal(zone, truncateDate(unit, d)*types.MicrosPerDay) }
		return state.table.eval(c, local, timestamp, unit, midnight) && c.Out.Min >= types.MinTimestamp
	}
	scalar.Quotient(c, local, length, scalar.Down)
	k, out := c.Env.Kernels, c.Out.Ints
	if k.Affine(out, out, length, 0); zone != time.UTC {
		k.SubInts(out, out, local.Ints)
		k.AddInts(out, out, vector.Values[int64](c.Args[1]))
	}
	scalar.Measured(c, c.Out).Bound(c.Out)
	return true
}

func truncateTimestamps(k types.Kind) scalar.Eval {
	resolve := func(name string) (field, error) { return resolveField(name, k, truncatable) }
	return func(c *functions.Call) error {
		state := functions.StateOf[fieldState](c)
		if c.Args[0].Const && len(c.Args) == 2 {
			if unit, err := state.field.Get(c.Args[0].Strs[0], resolve); err == nil && truncateAll(c, unit, zoneOf(c, k), state) {
				return nil
			}
		}
		names, values, zone := vector.Values[string](c.Args[0]), vector.Values[int64](c.Args[1]), zoneOf(c, k)
		return functions.Each(c, func(i int) (int64, error) {
			unit, err := state.field.Get(names[i], resolve)
			if len(c.Args) > 2 && err == nil {
				zone, err = state.zone.Get(c.Args[2].Value(c.Types[2], i).Str, c.Env.Style.NamedZone)
			}
			if err != nil {
				return 0, err
			}
			return truncate(unit, values[i], zone)
		})
	}
}

func truncateIntervals(c *functions.Call) error {
	units := functions.StateOf[scalar.Memo[field]](c)
	return spans2(func(name, packed string) (types.Span, error) {
		unit, err := units.Get(name, func(name string) (field, error) { return resolveField(name, interval, truncatable) })
		s := types.UnpackSpan(packed)
		switch {
		case err != nil:
		case unit > types.Day:
			s = types.Span{Months: s.Months - s.Months%int32(unit.Months())}
		case unit == types.Day:
			s.Micros = 0
		default:
			s.Micros -= s.Micros % unit.Micros()
		}
		return s, err
	})(c)
}

func bin(_ *functions.Call, packed string, ts, origin int64) (int64, error) {
	span := types.UnpackSpan(packed)
	stride, strideFits := fixedLength(span, time.UTC)
	distance, distanceFits := types.SubInt(ts, origin)
	switch {
	case !types.FiniteTimestamp(ts):
		return ts, nil
	case !types.FiniteTimestamp(origin):
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "origin out of range")
	case span.Months != 0:
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "timestamps cannot be binned into intervals containing months or years")
	case strideFits && stride <= 0:
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "stride must be greater than zero")
	case !strideFits || !distanceFits:
		return 0, types.ErrIntervalRange()
	}
	past := distance % stride
	if start, ok := types.SubInt(ts, past+past>>63&stride); ok {
		return types.CheckTimestamp(start)
	}
	return 0, types.ErrTimestampRange()
}
