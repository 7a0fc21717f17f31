package types

import (
	"cmp"
	"encoding/binary"
	"strconv"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// DaysPerMonth is the length of a month wherever intervals are compared or divided.
const DaysPerMonth = 30

// Span is a value of type interval, unpacked. Months and days vary in length, so they are kept apart.
type Span struct {
	Micros       int64
	Days, Months int32
}

const spanSize = 16

// UnpackSpan reads an interval's string form. Any other string, such as a NULL's, gives an arbitrary span.
func UnpackSpan(s string) Span {
	var b [spanSize]byte
	copy(b[:], s)
	return Span{
		Micros: int64(binary.BigEndian.Uint64(b[:])),
		Days:   int32(binary.BigEndian.Uint32(b[8:])),
		Months: int32(binary.BigEndian.Uint32(b[12:])),
	}
}

// AppendPacked appends the string form, which is also the binary form.
func (s Span) AppendPacked(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint64(dst, uint64(s.Micros))
	dst = binary.BigEndian.AppendUint32(dst, uint32(s.Days))
	return binary.BigEndian.AppendUint32(dst, uint32(s.Months))
}

// Pack returns the string form.
func (s Span) Pack() string { return string(s.AppendPacked(make([]byte, 0, spanSize))) }

// ErrIntervalRange is the error for a computed interval that is out of range.
func ErrIntervalRange() error {
	return sqlerr.New(sqlerr.DatetimeFieldOverflow, "interval out of range")
}

// length returns the span as whole days and a remainder that is not negative.
func (s Span) length() (days, micros int64) {
	days, micros = SplitTimestamp(s.Micros)
	return days + int64(s.Days) + DaysPerMonth*int64(s.Months), micros
}

// Cmp compares lengths, with months of 30 days and days of 24 hours.
func (s Span) Cmp(t Span) int {
	sDays, sMicros := s.length()
	tDays, tMicros := t.length()
	return cmp.Or(cmp.Compare(sDays, tDays), cmp.Compare(sMicros, tMicros))
}

// Append appends the text form.
func (s Span) Append(dst []byte) []byte {
	start, afterNegative := len(dst), false
	begin := func(v int64) {
		if len(dst) > start {
			dst = append(dst, ' ')
		}
		if afterNegative && v > 0 {
			dst = append(dst, '+')
		}
		afterNegative = v < 0
	}
	for i, v := range [...]int64{int64(s.Months / 12), int64(s.Months % 12), int64(s.Days)} {
		if v == 0 {
			continue
		}
		begin(v)
		if dst = append(strconv.AppendInt(dst, v, 10), [...]string{" year", " mon", " day"}[i]...); v != 1 {
			dst = append(dst, 's')
		}
	}
	if s.Micros == 0 && len(dst) > start {
		return dst
	}
	if begin(s.Micros); s.Micros < 0 {
		return appendClock(append(dst, '-'), -uint64(s.Micros))
	}
	return appendClock(dst, uint64(s.Micros))
}

// lastField returns the mask of the smallest field that an interval's modifier keeps.
func lastField(mod int32) int32 {
	for _, field := range [...]int32{maskSecond, maskMinute, maskHour, maskDay, maskMonth} {
		if mod>>16&field != 0 {
			return field
		}
	}
	return maskYear
}

// fit drops the fields below the last of a modifier, and rounds to its precision.
func (s Span) fit(mod int32) (Span, error) {
	switch lastField(mod) {
	case maskYear:
		s = Span{Months: s.Months / 12 * 12}
	case maskMonth:
		s = Span{Months: s.Months}
	case maskDay:
		s.Micros = 0
	case maskHour:
		s.Micros -= s.Micros % MicrosPerHour
	case maskMinute:
		s.Micros -= s.Micros % MicrosPerMinute
	}
	if precision := mod & anyPrecision; precision <= maxTimePrecision {
		rounded := RoundMicros(s.Micros, int(precision))
		if rounded != 0 && rounded^s.Micros < 0 {
			return s, ErrIntervalRange()
		}
		s.Micros = rounded
	}
	return s, nil
}
