package datetime

import (
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// field is a part that extract can take: a types.Unit, or one of the constants below.
type field = types.Unit

const (
	dayOfWeek field = types.Millennium + 1 + iota
	isoDayOfWeek
	dayOfYear
	isoYear
	julian
	epoch
	zoneSeconds
	zoneHour
	zoneMinute
)

var otherFields = map[string]field{
	"dow": dayOfWeek, "isodow": isoDayOfWeek, "doy": dayOfYear, "isoyear": isoYear, "julian": julian, "j": julian, "jd": julian,
	"epoch": epoch, "timezone": zoneSeconds, "timezone_hour": zoneHour, "timezone_minute": zoneMinute,
}

// resolveField returns the field with a name, if check accepts it for the kind.
func resolveField(name string, k types.Kind, check func(field, types.Kind) (known, supported bool)) (field, error) {
	name = strings.ToLower(name)
	f, ok := otherFields[name]
	if !ok {
		f = types.ParseUnit(name)
	}
	switch known, supported := check(f, k); {
	case f == types.NoUnit || !known:
		return f, sqlerr.New(sqlerr.InvalidParameterValue, `unit "%s" not recognized for type %s`, name, types.Of(k))
	case !supported:
		return f, sqlerr.New(sqlerr.FeatureNotSupported, `unit "%s" not supported for type %s`, name, types.Of(k))
	}
	return f, nil
}

func ofClock(f field) bool { return f <= types.Hour }

func ofCalendar(f field) bool { return f >= types.Day && f <= isoYear }

// grows reports whether a field has a limit at infinity.
func grows(f field) bool {
	return f >= types.Year && f <= types.Millennium || f >= isoYear && f <= epoch
}

// calendarField returns a field of a finite date.
func calendarField(f field, d int64) int64 {
	year, month, day := types.Civil(d)
	switch f {
	case types.Day:
		return int64(day)
	case types.Month:
		return int64(month)
	case types.Quarter:
		return int64(month+2) / 3
	case types.Decade:
		return floorDiv(int64(year), 10)
	case dayOfWeek:
		return int64(types.Weekday(d))
	case isoDayOfWeek:
		return d - types.Monday(d) + 1
	case dayOfYear:
		return d - types.DateOf(year, 1, 1) + 1
	case types.Week:
		_, week := types.ISOWeek(d)
		return int64(week)
	case isoYear:
		year, _ = types.ISOWeek(d)
		f = types.Year
	}
	// Years, centuries and millennia count from 1 and from -1: there is no 0.
	n := floorDiv(int64(year)-1, f.Months()/12)
	return n + 1 + n>>63
}

// clockField returns a field of a time, of either sign, as a coefficient at the scale that clockScale gives.
func clockField(f field, micros int64) int64 {
	switch f {
	case types.Hour:
		return micros / types.MicrosPerHour
	case types.Minute:
		return micros / types.MicrosPerMinute % 60
	default:
		return micros % types.MicrosPerMinute
	}
}

func clockScale(f field) int {
	switch f {
	case types.Second:
		return microDigits
	case types.Millisecond:
		return 3
	default:
		return 0
	}
}

// microDigits is the scale of a number of seconds.
const microDigits = 6
