package types

import (
	"bytes"
	"strconv"
	"time"
)

// DateFormat is the part of DateStyle that says how dates are written.
type DateFormat uint8

// The formats.
const (
	ISODates DateFormat = iota
	SQLDates
	PostgresDates
	GermanDates
)

// DateOrder is the part of DateStyle that says what the numbers of an ambiguous date are.
type DateOrder uint8

// The orders of month, day and year.
const (
	MDY DateOrder = iota
	DMY
	YMD
)

// IntervalStyle says how intervals are written.
type IntervalStyle uint8

// The styles.
const (
	PostgresIntervals IntervalStyle = iota
	VerboseIntervals
	SQLIntervals
	ISOIntervals
)

// appendDate appends the text form of a date.
func (st *Style) appendDate(dst []byte, date int64) []byte {
	if st.Dates == ISODates || !FiniteDate(date) {
		return AppendDate(dst, date)
	}
	dst, era := st.appendCivil(dst, date)
	return append(dst, era...)
}

func (st *Style) appendCivil(dst []byte, date int64) (out []byte, era string) {
	year, first, second := Civil(date)
	if st.Order == DMY || st.Dates == GermanDates {
		first, second = second, first
	}
	year, era = yearOfEra(year)
	separator := [...]byte{SQLDates: '/', PostgresDates: '-', GermanDates: '.'}[st.Dates]
	dst = append(appendTwo(AppendPadded(dst, int64(first), 2), separator, second), separator)
	return AppendPadded(dst, int64(year), 4), era
}

// appendTimestamp is AppendTimestampTZ in any format.
func (st *Style) appendTimestamp(dst []byte, ts int64, zone *time.Location) []byte {
	if st.Dates == ISODates || !FiniteTimestamp(ts) {
		return AppendTimestampTZ(dst, ts, zone)
	}
	var abbreviation, era string
	if zone != nil {
		name, offset := ZoneAt(zone, ts)
		abbreviation, ts = " "+name, ts+offset
	}
	date, timeOfDay := SplitTimestamp(ts)
	if st.Dates == PostgresDates {
		var year int
		layout := "Mon Jan 02 "
		if st.Order == DMY {
			layout = "Mon 02 Jan "
		}
		day := timeOf(ts - timeOfDay).UTC()
		year, era = yearOfEra(day.Year())
		dst = AppendPadded(append(AppendTime(day.AppendFormat(dst, layout), timeOfDay), ' '), int64(year), 4)
	} else {
		dst, era = st.appendCivil(dst, date)
		dst = AppendTime(append(dst, ' '), timeOfDay)
	}
	return append(append(dst, abbreviation...), era...)
}

func (st *Style) appendSpan(dst []byte, s Span) []byte {
	switch st.Intervals {
	case VerboseIntervals:
		return s.appendVerbose(dst)
	case SQLIntervals:
		return s.appendSQL(dst)
	case ISOIntervals:
		return s.appendISO(dst)
	default:
		return s.Append(dst)
	}
}

// parts returns the years, months, days, hours, minutes and microseconds.
func (s Span) parts() [6]int64 {
	return [...]int64{
		int64(s.Months / 12), int64(s.Months % 12), int64(s.Days),
		s.Micros / MicrosPerHour, s.Micros % MicrosPerHour / MicrosPerMinute, s.Micros % MicrosPerMinute,
	}
}

// The indexes of two of the parts.
const hoursPart, secondsPart = 3, 5

func appendPart(dst []byte, index int, v int64) []byte {
	if index < secondsPart {
		return strconv.AppendInt(dst, v, 10)
	}
	dst = strconv.AppendFloat(dst, float64(v)/MicrosPerSecond, 'f', maxTimePrecision, 64)
	return bytes.TrimSuffix(bytes.TrimRight(dst, "0"), []byte("."))
}

func (s Span) appendISO(dst []byte) []byte {
	if s == (Span{}) {
		return append(dst, "PT0S"...)
	}
	dst = append(dst, 'P')
	for i, v := range s.parts() {
		if i == hoursPart && s.Micros != 0 {
			dst = append(dst, 'T')
		}
		if v != 0 {
			dst = append(appendPart(dst, i, v), "YMDHMS"[i])
		}
	}
	return dst
}

func (s Span) appendVerbose(dst []byte) []byte {
	dst = append(dst, '@')
	var sign int64 // of the first part that is not zero
	for i, v := range s.parts() {
		if v == 0 {
			continue
		}
		if sign == 0 {
			sign = v / max(v, -v)
		}
		v *= sign
		dst = append(appendPart(append(dst, ' '), i, v), [...]string{" year", " mon", " day", " hour", " min", " sec"}[i]...)
		if i < secondsPart && v != 1 || i == secondsPart && max(v, -v) != MicrosPerSecond {
			dst = append(dst, 's')
		}
	}
	return append(dst, [...]string{" ago", " 0", ""}[sign+1]...)
}

// appendSQL writes years and months, or days and time, under one sign. A span that is neither shows all, with a sign each.
func (s Span) appendSQL(dst []byte) []byte {
	negative, positive := s.Months < 0 || s.Days < 0 || s.Micros < 0, s.Months > 0 || s.Days > 0 || s.Micros > 0
	if !negative && !positive {
		return append(dst, '0')
	}
	mixed := negative && positive || s.Months != 0 && (s.Days != 0 || s.Micros != 0)
	start := len(dst)
	// begin starts a field, and returns the size of its value.
	begin := func(v int64) uint64 {
		first := len(dst) == start
		if !first {
			dst = append(dst, ' ')
		}
		if v < 0 && (mixed || first) {
			dst = append(dst, '-')
		} else if mixed {
			dst = append(dst, '+')
		}
		return uint64(max(v, -v))
	}
	if mixed || s.Months != 0 {
		months := begin(int64(s.Months))
		dst = strconv.AppendUint(append(strconv.AppendUint(dst, months/12, 10), '-'), months%12, 10)
	}
	if mixed || s.Days != 0 {
		days := begin(int64(s.Days))
		dst = strconv.AppendUint(dst, days, 10)
	}
	if mixed || s.Months == 0 {
		clock := appendClock(nil, begin(s.Micros))
		dst = append(dst, bytes.TrimPrefix(clock, []byte("0"))...)
	}
	return dst
}
