package datetime

import (
	"math"
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func constructorFunctions() []*functions.Function {
	named := func(f *functions.Function, names ...string) *functions.Function {
		f.ArgNames = names[:len(f.Args)]
		return f
	}
	stamp := []string{"year", "month", "mday", "hour", "min", "sec", "timezone"}
	makeInterval := named(scalar.Define("make_interval", makeIntervals, interval, int4, int4, int4, int4, int4, int4, float8),
		"years", "months", "weeks", "days", "hours", "mins", "secs")
	makeInterval.Defaults = make([]types.Value, len(makeInterval.Args))
	return []*functions.Function{
		named(scalar.Define("make_date", scalar.Tight(functions.Map3(makeDate)), date, int4, int4, int4), "year", "month", "day"),
		named(scalar.Define("make_time", functions.Map3(makeTime), clock, int4, int4, float8), stamp[3:]...),
		named(scalar.Define("make_timestamp", makeTimestamps, timestamp, int4, int4, int4, int4, int4, float8), stamp...),
		named(scalar.Stable(scalar.Define("make_timestamptz", makeTimestamps, timestamptz, int4, int4, int4, int4, int4, float8)), stamp...),
		named(scalar.Stable(scalar.Define("make_timestamptz", makeTimestamps, timestamptz, int4, int4, int4, int4, int4, float8, text)), stamp...),
		makeInterval,
		scalar.Define("to_timestamp", scalar.Unary(fromUnix), timestamptz, float8),
	}
}

// makeDate takes a negative year as one BC.
func makeDate(_ *functions.Call, year, month, day int64) (int64, error) {
	y := int(year - year>>63)
	if year == 0 || month < 1 || month > 12 || day < 1 || int(day) > types.DaysInMonth(y, int(month)) {
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "date field value out of range: %d-%02d-%02d", y, month, day)
	}
	d := types.DateOf(y, int(month), int(day))
	if !finite(date).Has(d) {
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "date out of range: %d-%02d-%02d", y, month, day)
	}
	return d, nil
}

func makeTime(_ *functions.Call, hour, minute int64, seconds float64) (int64, error) {
	micros, ok := scalar.FloatToInt(seconds * types.MicrosPerSecond)
	total := hour*types.MicrosPerHour + minute*types.MicrosPerMinute + micros
	if !ok || min(hour, minute, micros) < 0 || hour > 24 || minute > 59 || micros > types.MicrosPerMinute || total > types.MicrosPerDay {
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "time field value out of range: %d:%02d:%02.6g", hour, minute, seconds)
	}
	return total, nil
}

func intArgs(c *functions.Call, n int) [][]int64 {
	args := make([][]int64, n)
	for i := range args {
		args[i] = vector.Values[int64](c.Args[i])
	}
	return args
}

func makeTimestamps(c *functions.Call) error {
	a, seconds, zone := intArgs(c, 5), vector.Values[float64](c.Args[5]), zoneOf(c, c.Result.Kind)
	return functions.Each(c, func(i int) (int64, error) {
		d, err := makeDate(c, a[0][i], a[1][i], a[2][i])
		if err != nil {
			return 0, err
		}
		timeOfDay, err := makeTime(c, a[3][i], a[4][i], seconds[i])
		if err == nil && len(c.Args) > 6 {
			zone, err = functions.StateOf[scalar.Memo[*time.Location]](c).Get(c.Args[6].Value(c.Types[6], i).Str, c.Env.Style.OffsetOrZone)
		}
		if err != nil {
			return 0, err
		}
		local, err := types.JoinTimestamp(d, timeOfDay)
		if err != nil {
			return 0, err
		}
		return types.InstantOf(zone, local)
	})
}

func makeIntervals(c *functions.Call) error {
	a, seconds := intArgs(c, 6), vector.Values[float64](c.Args[6])
	return eachSpan(c, func(i int) (types.Span, error) {
		fraction, fits := scalar.FloatToInt(seconds[i] * types.MicrosPerSecond)
		micros, ok := types.AddInt(a[4][i]*types.MicrosPerHour+a[5][i]*types.MicrosPerMinute, fraction)
		if !fits || !ok {
			return types.Span{}, types.ErrIntervalRange()
		}
		return types.NewSpan(12*a[0][i]+a[1][i], 7*a[2][i]+a[3][i], micros)
	})
}

func fromUnix(seconds float64) (int64, error) {
	ts, ok := scalar.FloatToInt((seconds - types.UnixEpoch) * types.MicrosPerSecond)
	switch {
	case math.IsNaN(seconds):
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "timestamp cannot be NaN")
	case math.IsInf(seconds, 1):
		return types.TimestampInfinity, nil
	case math.IsInf(seconds, -1):
		return types.TimestampNegInfinity, nil
	case !ok || !finite(timestamp).Has(ts):
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, `timestamp out of range: "%.6g"`, seconds)
	}
	return ts, nil
}
