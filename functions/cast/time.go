package cast

import (
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func (m conversions) addTimes() {
	timestamp := types.Of(types.Timestamp)
	zoned := func(context functions.CastContext, eval scalar.Eval) conversion {
		return conversion{eval: eval, context: context, volatility: functions.Stable}
	}
	m.add(types.Date, types.Timestamp, conversion{eval: dateToTimestamp})
	m.add(types.Date, types.TimestampTZ, zoned(functions.Implicit, then(dateToTimestamp, timestamp, toInstant)))
	m.add(types.Timestamp, types.TimestampTZ, zoned(functions.Implicit, toInstant))
	m.add(types.Timestamp, types.Date, total(functions.Assignment, timestampToDate))
	m.add(types.Timestamp, types.Time, total(functions.Assignment, timestampToTime))
	m.add(types.TimestampTZ, types.Timestamp, zoned(functions.Assignment, toLocal))
	m.add(types.TimestampTZ, types.Date, zoned(functions.Assignment, then(toLocal, timestamp, timestampToDate)))
	m.add(types.TimestampTZ, types.Time, zoned(functions.Assignment, then(toLocal, timestamp, timestampToTime)))
	m.add(types.Time, types.Interval, total(functions.Implicit,
		scalar.Total(func(micros int64) string { return types.Span{Micros: micros}.Pack() })))
	m.add(types.Interval, types.Time, total(functions.Assignment, scalar.Total(func(s string) int64 {
		_, timeOfDay := types.SplitTimestamp(types.UnpackSpan(s).Micros)
		return timeOfDay
	})))
}

func finiteTimestamps() scalar.Range {
	return scalar.Range{Min: types.MinTimestamp, Max: types.MaxTimestamp}
}

func toInstant(c *functions.Call) error {
	zone := c.Env.Style.Zone
	if zone == time.UTC {
		return scalar.Identity(c)
	}
	return scalar.Unary(func(local int64) (int64, error) { return types.InstantOf(zone, local) })(c)
}

func toLocal(c *functions.Call) error {
	zone := c.Env.Style.Zone
	if functions.StateOf[scalar.Localizer](c).Into(c, c.Args[0], zone) {
		return nil
	}
	return scalar.Unary(func(instant int64) (int64, error) { return types.LocalOf(zone, instant) })(c)
}

func dateToTimestamp(c *functions.Call) error {
	if scalar.Affine(c, c.Args[0], types.MicrosPerDay, 0, finiteTimestamps()) {
		return nil
	}
	return scalar.Unary(types.Midnight)(c)
}

func timestampToDate(c *functions.Call) error {
	if _, finite := scalar.Within(c, c.Args[0], finiteTimestamps()); finite {
		scalar.Quotient(c, c.Args[0], types.MicrosPerDay, scalar.Down)
		return nil
	}
	out := c.Out.ResetInts(c.N)
	for i, ts := range vector.Values[int64](c.Args[0]) {
		if out[i], _ = types.SplitTimestamp(ts); !types.FiniteTimestamp(ts) {
			out[i] = ts >> 32 // the same extreme, of an int32
		}
	}
	return nil
}

func timestampToTime(c *functions.Call) error {
	out := c.Out.ResetInts(c.N)
	for i, ts := range vector.Values[int64](c.Args[0]) {
		if _, out[i] = types.SplitTimestamp(ts); !types.FiniteTimestamp(ts) {
			c.Out.SetNull(i)
		}
	}
	scalar.RangeOf(types.Time).Bound(c.Out)
	return nil
}
