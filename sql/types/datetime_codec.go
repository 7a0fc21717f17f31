package types

import (
	"bytes"
	"time"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// twoDigits reads s[i:i+2]. Anything but digits gives a value too large for any field.
func twoDigits(s string, i int) int {
	tens, ones := s[i]-'0', s[i+1]-'0'
	if tens > 9 || ones > 9 {
		return 10000
	}
	return int(tens*10 + ones)
}

// isoDate reads the yyyy-mm-dd that s begins with.
func isoDate(s string) (date int64, ok bool) {
	if len(s) < 10 || s[4] != '-' || s[7] != '-' {
		return 0, false
	}
	year, month, day := twoDigits(s, 0)*100+twoDigits(s, 2), twoDigits(s, 5), twoDigits(s, 8)
	if year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 28 && day > DaysInMonth(year, month) {
		return 0, false
	}
	return DateOf(year, month, day), true
}

// isoTime reads the hh:mm:ss[.ffffff] that s begins with.
func isoTime(s string) (micros int64, rest string, ok bool) {
	if len(s) < 8 || s[2] != ':' || s[5] != ':' {
		return 0, "", false
	}
	c := clock{hour: int64(twoDigits(s, 0)), minute: int64(twoDigits(s, 3)), second: int64(twoDigits(s, 6))}
	if rest = s[8:]; rest != "" && rest[0] == '.' {
		n := span(rest[1:], isDigit)
		if c.micros, ok = digitsValue(rest[1 : 1+n]); !ok || n > maxTimePrecision {
			return 0, "", false
		}
		c.micros, rest = c.micros*Pow10(maxTimePrecision-n), rest[1+n:]
	}
	return c.total(), rest, c.hour < 24 && c.minute < 60 && c.second < 60
}

// isoTimestamp reads the date and time that s begins with, or a lone date.
func isoTimestamp(s string) (ts int64, rest string, ok bool) {
	date, ok := isoDate(s)
	if !ok || len(s) == 10 {
		return date * MicrosPerDay, "", ok
	}
	micros, rest, ok := isoTime(s[11:])
	return date*MicrosPerDay + micros, rest, ok && (s[10] == ' ' || s[10] == 'T')
}

// isoOffset reads Z, ±hh or ±hh:mm.
func isoOffset(s string) (offset int64, ok bool) {
	body, sign := cutSign(s)
	if len(body) == len(s) || len(body) != 2 && (len(body) != 5 || body[2] != ':') {
		return 0, s == "Z"
	}
	c := clock{hour: int64(twoDigits(body, 0))}
	if len(body) == 5 {
		c.minute = int64(twoDigits(body, 3))
	}
	return int64(sign) * c.total(), c.hour < 16 && c.minute < 60
}

// ParseDate reads the text form of a date.
func ParseDate(s string, st *Style) (int64, error) {
	if date, ok := isoDate(s); ok && len(s) == 10 {
		return date, nil
	}
	m, err := readMoment(Date, s, st)
	switch {
	case err != nil:
		return 0, err
	case m.infinity > 0:
		return DateInfinity, nil
	case m.infinity < 0:
		return DateNegInfinity, nil
	case m.date() < MinDate || m.date() > MaxDate:
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, `date out of range: "%s"`, s)
	}
	return m.date(), nil
}

// ParseTime reads the text form of a time of day.
func ParseTime(s string, st *Style) (int64, error) {
	if micros, rest, ok := isoTime(s); ok && rest == "" {
		return micros, nil
	}
	m, err := readMoment(Time, s, st)
	return m.total(), err
}

// ParseTimestamp reads the text form of a timestamp. A zone in it is checked and has no effect.
func ParseTimestamp(s string, st *Style) (int64, error) {
	if ts, rest, ok := isoTimestamp(s); ok && rest == "" {
		return ts, nil
	}
	return parseMoment(Timestamp, s, st)
}

// ParseTimestampTZ reads the text form of a timestamptz, which is in the session's zone unless it names one.
func ParseTimestampTZ(s string, st *Style) (int64, error) {
	if ts, rest, ok := isoTimestamp(s); ok {
		if rest == "" {
			return FromLocal(st.Zone, ts), nil
		}
		if offset, ok := isoOffset(rest); ok {
			return ts - offset, nil
		}
	}
	return parseMoment(TimestampTZ, s, st)
}

func parseMoment(k Kind, s string, st *Style) (int64, error) {
	m, err := readMoment(k, s, st)
	switch {
	case err != nil:
		return 0, err
	case m.infinity > 0:
		return TimestampInfinity, nil
	case m.infinity < 0:
		return TimestampNegInfinity, nil
	}
	timeOfDay := m.total()
	if k == TimestampTZ && m.zone == nil {
		timeOfDay -= m.offset
	} else if k == TimestampTZ {
		midnight := m.date() * MicrosPerDay // if this wraps, JoinTimestamp refuses the date
		timeOfDay = FromLocal(m.zone, midnight+timeOfDay) - midnight
	}
	ts, err := JoinTimestamp(m.date(), timeOfDay)
	if err != nil {
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, `timestamp out of range: "%s"`, s)
	}
	return ts, nil
}

func appendTwo(dst []byte, separator byte, v int) []byte {
	return append(dst, separator, '0'+byte(v/10), '0'+byte(v%10))
}

// appendCivil appends a finite date without its era.
func appendCivil(dst []byte, date int64) (out []byte, era string) {
	year, month, day := Civil(date)
	year, era = yearOfEra(year)
	return appendTwo(appendTwo(AppendPadded(dst, int64(year), 4), '-', month), '-', day), era
}

func yearOfEra(year int) (_ int, era string) {
	if year <= 0 {
		return 1 - year, " BC"
	}
	return year, ""
}

func appendInfinity(dst []byte, v int64) []byte {
	if v < 0 {
		dst = append(dst, '-')
	}
	return append(dst, "infinity"...)
}

// AppendDate appends the text form of a date.
func AppendDate(dst []byte, date int64) []byte {
	if !FiniteDate(date) {
		return appendInfinity(dst, date)
	}
	dst, era := appendCivil(dst, date)
	return append(dst, era...)
}

// AppendTime appends the text form of a time of day.
func AppendTime(dst []byte, micros int64) []byte { return appendClock(dst, uint64(micros)) }

func appendClock(dst []byte, micros uint64) []byte {
	seconds := int(micros / MicrosPerSecond)
	dst = appendTwo(appendTwo(AppendPadded(dst, int64(seconds/3600), 2), ':', seconds/60%60), ':', seconds%60)
	if fraction := micros % MicrosPerSecond; fraction != 0 {
		dst = bytes.TrimRight(AppendPadded(append(dst, '.'), int64(fraction), maxTimePrecision), "0")
	}
	return dst
}

// AppendTimestamp appends the text form of a timestamp.
func AppendTimestamp(dst []byte, ts int64) []byte { return AppendTimestampTZ(dst, ts, nil) }

// AppendTimestampTZ appends the text form of a timestamptz as seen in a zone, or that of a timestamp if zone is nil.
func AppendTimestampTZ(dst []byte, ts int64, zone *time.Location) []byte {
	if !FiniteTimestamp(ts) {
		return appendInfinity(dst, ts)
	}
	var offset int64
	if zone != nil {
		_, offset = ZoneAt(zone, ts)
	}
	date, timeOfDay := SplitTimestamp(ts + offset)
	dst, era := appendCivil(dst, date)
	dst = AppendTime(append(dst, ' '), timeOfDay)
	if zone != nil {
		dst = AppendOffset(dst, offset)
	}
	return append(dst, era...)
}

// AppendOffset appends a zone's offset as ±hh, with minutes and seconds only if it has them.
func AppendOffset(dst []byte, offset int64) []byte {
	sign, seconds := byte('+'), int(offset/MicrosPerSecond)
	if seconds < 0 {
		sign, seconds = '-', -seconds
	}
	dst = AppendPadded(append(dst, sign), int64(seconds/3600), 2)
	if seconds%3600 != 0 {
		dst = appendTwo(dst, ':', seconds/60%60)
	}
	if seconds%60 != 0 {
		dst = appendTwo(dst, ':', seconds%60)
	}
	return dst
}
