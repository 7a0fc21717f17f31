package mysql

import (
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/datetime"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const (
	daysPerWeek   = 7
	monthsPerYear = 12
	microDigits   = 6
)

func dateFunctions() []*functions.Function {
	fns := []*functions.Function{
		define("date_add", scalar.Binary(addToDate), date, date, types.Interval),
		define("timestampdiff", functions.Map3(difference), bigint, text, timestamp, timestamp),
		define("last_day", partial1(lastDay), date, date),
		orElse(0, define("week", partial2(func(d, mode int64) (int64, bool, error) {
			_, week := weekOf(d, mode)
			return week, types.FiniteDate(d), nil
		}), integer, date, bigint)),
		orElse(0, define("yearweek", partial2(func(d, mode int64) (int64, bool, error) {
			year, week := weekOf(d, mode|countsFromOne)
			return year*100 + week, types.FiniteDate(d), nil
		}), integer, date, bigint)),
		define("cut_seconds", partial2(cutSeconds), timestamp, timestamp, bigint),
		scalar.Stable(define("convert_tz", functions.Map3(convertZone), timestamp, timestamp, text, text)),
		define("date_format", dateFormat, text, timestamp, text),
		define("str_to_date", partial2(strToDate), timestamp, text, text),
	}
	for _, k := range []types.Kind{timestamp, types.TimestampTZ, text} {
		fns = append(fns, settled(k, define("date_add", addToMoment, timestamp, k, types.Interval)))
	}
	for _, k := range []types.Kind{timestamp, types.TimestampTZ, text, date, types.Time} {
		fns = append(fns, settled(k, define("clock_field", clockField, integer, text, k)))
	}
	return fns
}

// settled marks a function of a value whose reading depends on the session.
func settled(k types.Kind, f *functions.Function) *functions.Function {
	if k == types.TimestampTZ || k == text {
		return scalar.Stable(f)
	}
	return f
}

// moment returns an argument as a timestamp on the session's clock. A time is one on day zero.
func moment(c *functions.Call, arg, row int) (int64, error) {
	switch t, v := c.Types[arg], varlen.Arg(c, arg, row); {
	case t.Is(date):
		return types.Midnight(v.Int)
	case t.Is(types.TimestampTZ):
		return types.LocalOf(c.Env.Style.Zone, v.Int)
	case t.Rep() == types.RepString:
		return types.ParseTimestamp(v.Str, c.Env.Style)
	default:
		return v.Int, nil
	}
}

func addToDate(d int64, span string) (int64, error) {
	ts, err := types.Midnight(d)
	if err != nil || !types.FiniteDate(d) {
		return d, err
	}
	ts, err = datetime.Shift(ts, types.UnpackSpan(span), time.UTC)
	d, _ = types.SplitTimestamp(ts)
	return d, err
}

func addToMoment(c *functions.Call) error {
	return functions.Each(c, func(row int) (int64, error) {
		ts, err := moment(c, 0, row)
		if err != nil {
			return 0, err
		}
		return datetime.Shift(ts, types.UnpackSpan(varlen.Arg(c, 1, row).Str), time.UTC)
	})
}

func errUnit(name string) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, `unit "%s" not recognized`, name)
}

func clockField(c *functions.Call) error {
	return eachDefined(c, func(row int) (int64, bool, error) {
		ts, err := moment(c, 1, row)
		if err != nil && c.Types[1].Rep() == types.RepString {
			ts, err = types.ParseTime(varlen.Arg(c, 1, row).Str, c.Env.Style)
		}
		if err != nil || !types.FiniteTimestamp(ts) {
			return 0, false, err
		}
		switch t, name := civilOf(ts), varlen.Arg(c, 0, row).Str; name {
		case "hour":
			return int64(t.hour), true, nil
		case "minute":
			return int64(t.minute), true, nil
		case "second":
			return int64(t.second), true, nil
		case "microsecond":
			return int64(t.micros), true, nil
		default:
			return 0, false, errUnit(name)
		}
	})
}

// difference counts the whole units from one time to another.
func difference(_ *functions.Call, name string, from, to int64) (int64, error) {
	micros, ok := types.SubInt(to, from)
	if !ok || !types.FiniteTimestamp(from) || !types.FiniteTimestamp(to) {
		return 0, types.ErrIntervalRange()
	}
	switch unit := types.ParseUnit(name); {
	case name == "week":
		return micros / (daysPerWeek * types.MicrosPerDay), nil
	case unit.Micros() > 0:
		return micros / unit.Micros(), nil
	case unit.Months() == 0:
		return 0, errUnit(name)
	case from > to:
		return -wholeMonths(to, from) / unit.Months(), nil
	default:
		return wholeMonths(from, to) / unit.Months(), nil
	}
}

func wholeMonths(from, to int64) int64 {
	split := func(ts int64) (months, rest int64) {
		d, micros := types.SplitTimestamp(ts)
		year, month, day := types.Civil(d)
		return int64(year*monthsPerYear + month), int64(day)*types.MicrosPerDay + micros
	}
	first, firstRest := split(from)
	last, lastRest := split(to)
	return last - first - truthValue(lastRest < firstRest)
}

func lastDay(d int64) (int64, bool) {
	year, month, _ := types.Civil(d)
	return types.DateOf(year, month, types.DaysInMonth(year, month)), types.FiniteDate(d)
}

// The bits of WEEK's mode.
const (
	startsOnMonday = 1 << iota
	countsFromOne  // days outside a year's weeks belong to those of its neighbour, not to week 0
	otherFirstWeek
)

// weekOf numbers a date's week. Week 1 is the first whole one of a year, or the first with four days in it.
func weekOf(d, mode int64) (year, week int64) {
	firstDay, fourDays := mode&startsOnMonday, (mode&startsOnMonday != 0) != (mode&otherFirstWeek != 0)
	start := func(year int) int64 {
		inFirstWeek := types.DateOf(year, 1, daysPerWeek)
		if fourDays {
			inFirstWeek = types.DateOf(year, 1, 4)
		}
		return inFirstWeek - (int64(types.Weekday(inFirstWeek))-firstDay+daysPerWeek)%daysPerWeek
	}
	y, _, _ := types.Civil(d)
	switch {
	case mode&countsFromOne == 0:
	case d < start(y):
		y--
	case d >= start(y+1):
		y++
	}
	return int64(y), (d - start(y) + daysPerWeek) / daysPerWeek
}

func cutSeconds(ts, digits int64) (int64, bool, error) {
	if digits < 0 || digits > microDigits {
		return 0, false, sqlerr.New(sqlerr.InvalidParameterValue, "precision must be between 0 and %d", microDigits)
	}
	_, micros := types.SplitTimestamp(ts)
	return ts - micros%types.Pow10(microDigits-int(digits)), types.FiniteTimestamp(ts), nil
}

func convertZone(c *functions.Call, ts int64, from, to string) (int64, error) {
	zones := functions.StateOf[[2]scalar.Memo[*time.Location]](c)
	source, err := zones[0].Get(from, c.Env.Style.OffsetOrZone)
	if err != nil {
		return 0, err
	}
	target, err := zones[1].Get(to, c.Env.Style.OffsetOrZone)
	if err != nil {
		return 0, err
	}
	if ts, err = types.InstantOf(source, ts); err != nil {
		return 0, err
	}
	return types.LocalOf(target, ts)
}
