package types

import (
	"math"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Units of time.
const (
	MicrosPerSecond = 1_000_000
	MicrosPerMinute = 60 * MicrosPerSecond
	MicrosPerHour   = 60 * MicrosPerMinute
	MicrosPerDay    = 24 * MicrosPerHour
)

// The infinities, and the inclusive ranges of finite dates and timestamps.
const (
	DateInfinity         = math.MaxInt32
	DateNegInfinity      = math.MinInt32
	TimestampInfinity    = math.MaxInt64
	TimestampNegInfinity = math.MinInt64

	MinDate      = -JulianEpoch // 4714-11-24 BC
	MaxDate      = 2145031948   // 5874897-12-31
	MinTimestamp = MinDate * MicrosPerDay
	MaxTimestamp = 106751983*MicrosPerDay - 1 // the end of 294276
)

const (
	// JulianEpoch is the Julian day number of day 0.
	JulianEpoch = 2451545
	// UnixEpoch is the number of seconds from 1970 to day 0.
	UnixEpoch = 946684800
)

// The calendar repeats every era of 400 years. Counting from 1 March of a far-off era keeps every
// quantity positive and puts the leap day last, so that the conversions need no branch.
const (
	daysPerEra = 146097
	eraShift   = 1 << 23
	yearShift  = 400*eraShift - 2000
	dayShift   = daysPerEra*eraShift - 60
)

// DateOf returns the date of a year, month and day in the proleptic Gregorian calendar. Year 0 is 1 BC.
// The month is 1 to 12; a day past the month's end runs on into the next.
func DateOf(year, month, day int) int64 {
	if month <= 2 {
		year, month = year-1, month+12
	}
	y := uint64(int64(year) + yearShift)
	return int64(y*365+y/4-y/100+y/400) + int64((153*(month-3)+2)/5+day-1) - dayShift
}

// Civil is the inverse of DateOf (Neri and Schneider, "Euclidean affine functions", 2022).
func Civil(date int64) (year, month, day int) {
	n := 4*uint64(date+dayShift) + 3
	inCentury := uint32(n%daysPerEra) | 3
	inYear := inCentury % 1461 / 4
	packed := 2141*inYear + 197913
	nextYear := int((305 - inYear) >> 31)
	year = int(int64(100*(n/daysPerEra))+int64(inCentury/1461)-yearShift) + nextYear
	return year, int(packed>>16) - 12*nextYear, int(packed&0xFFFF/2141) + 1
}

// DaysInMonth returns the length of a month.
func DaysInMonth(year, month int) int {
	if month != 2 {
		return 30 + (month+month>>3)&1
	}
	if year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return 28
}

// Weekday returns 0 for Sunday to 6 for Saturday.
func Weekday(date int64) int { return int(uint64(date+dayShift+3) % 7) }

// SplitTimestamp returns the date and the time of day of a finite timestamp.
func SplitTimestamp(ts int64) (date, timeOfDay int64) {
	date, timeOfDay = ts/MicrosPerDay, ts%MicrosPerDay
	borrow := timeOfDay >> 63
	return date + borrow, timeOfDay + borrow&MicrosPerDay
}

// JoinTimestamp is the inverse of SplitTimestamp. The time may run a day past either end; the result is checked.
func JoinTimestamp(date, timeOfDay int64) (int64, error) {
	if date < MinDate-2 || date > MaxTimestamp/MicrosPerDay+2 {
		return 0, ErrTimestampRange()
	}
	return CheckTimestamp(date*MicrosPerDay + timeOfDay)
}

// CheckTimestamp refuses a value outside the range of finite timestamps.
func CheckTimestamp(ts int64) (int64, error) {
	if ts < MinTimestamp || ts > MaxTimestamp {
		return 0, ErrTimestampRange()
	}
	return ts, nil
}

// ErrTimestampRange is the error for a computed timestamp that is out of range.
func ErrTimestampRange() error {
	return sqlerr.New(sqlerr.DatetimeFieldOverflow, "timestamp out of range")
}

// FiniteDate reports whether a date is not an infinity.
func FiniteDate(date int64) bool { return date != DateInfinity && date != DateNegInfinity }

// FiniteTimestamp reports whether a timestamp is not an infinity.
func FiniteTimestamp(ts int64) bool { return ts != TimestampInfinity && ts != TimestampNegInfinity }

// RoundMicros rounds half away from zero to a precision of 0 to 6 digits of a second.
func RoundMicros(micros int64, precision int) int64 {
	unit := Pow10(maxTimePrecision - precision)
	rest := micros % unit
	return micros - rest + 2*rest/unit*unit
}

// Midnight returns the timestamp at which a date begins.
func Midnight(date int64) (int64, error) {
	switch {
	case date == DateInfinity:
		return TimestampInfinity, nil
	case date == DateNegInfinity:
		return TimestampNegInfinity, nil
	case date > MaxTimestamp/MicrosPerDay:
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "date out of range for timestamp")
	}
	return date * MicrosPerDay, nil
}

// Monday returns the first day of the ISO week of a date.
func Monday(date int64) int64 { return date - int64(Weekday(date)+6)%7 }

// ISOWeek returns the ISO 8601 year and week of a date. A week belongs to the year of its Thursday.
func ISOWeek(date int64) (year, week int) {
	thursday := Monday(date) + 3
	year, _, _ = Civil(thursday)
	return year, int(thursday-DateOf(year, 1, 1))/7 + 1
}
