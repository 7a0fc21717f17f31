package types

import (
	"errors"
	"math"
	"slices"
	"strings"
)

// spanBuilder sums the parts of an interval. Its first error sticks.
type spanBuilder struct {
	months, days, micros int64
	seen                 uint16
	err                  error
	// oneSign lets a leading minus apply to all fields, unless another has a sign.
	oneSign bool
}

func (b *spanBuilder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// mark refuses a unit that was given before.
func (b *spanBuilder) mark(units ...Unit) {
	for _, unit := range units {
		if b.seen&(1<<unit) != 0 {
			b.fail(errBadFormat)
		}
		b.seen |= 1 << unit
	}
}

func (b *spanBuilder) accumulate(total *int64, count, size int64) {
	product, fits := MulInt(count, size)
	sum, ok := AddInt(*total, product)
	if *total = sum; !fits || !ok {
		b.fail(errField)
	}
}

// add adds a count of a unit. The fraction spills into smaller units, but from years no further than months.
func (b *spanBuilder) add(unit Unit, count int64, fraction float64) {
	if unit >= Day && count != int64(int32(count)) {
		b.fail(errField)
	}
	switch {
	case unit == NoUnit || unit == Quarter:
		b.fail(errBadFormat)
	case unit >= Year:
		b.accumulate(&b.months, count, unit.Months())
		b.months += int64(math.RoundToEven(fraction * float64(unit.Months()/12) * 12))
	case unit == Month:
		b.accumulate(&b.months, count, 1)
		b.addDays(0, fraction*DaysPerMonth)
	case unit == Week:
		b.addDays(count*7, fraction*7)
	case unit == Day:
		b.addDays(count, fraction)
	default:
		b.accumulate(&b.micros, count, unit.Micros())
		b.addMicros(fraction * float64(unit.Micros()))
	}
}

func (b *spanBuilder) addDays(days int64, more float64) {
	whole, fraction := math.Modf(more)
	b.accumulate(&b.days, days+int64(whole), 1)
	b.addMicros(fraction * MicrosPerDay)
}

func (b *spanBuilder) addMicros(micros float64) {
	whole, fraction := math.Modf(micros)
	b.accumulate(&b.micros, int64(whole+math.RoundToEven(fraction)), 1)
}

// ParseSpan reads the text form of an interval. The modifier gives the unit of a bare number; it is not applied.
func ParseSpan(s string, mod int32, style IntervalStyle) (Span, error) {
	b := spanBuilder{oneSign: style == SQLIntervals}
	if b.readWords(s, mod); errors.Is(b.err, errBadFormat) && strings.HasPrefix(s, "P") {
		b = spanBuilder{}
		b.readISO(s[1:])
	}
	span := Span{Micros: b.micros, Days: int32(b.days), Months: int32(b.months)}
	if int64(span.Days) != b.days {
		b.fail(errField)
	} else if int64(span.Months) != b.months {
		b.fail(ErrIntervalRange())
	}
	return span, inputError(b.err, Interval, s)
}

func defaultUnit(mod int32) Unit {
	switch lastField(mod) {
	case maskYear:
		return Year
	case maskMonth:
		return Month
	case maskDay:
		return Day
	case maskHour:
		return Hour
	case maskMinute:
		return Minute
	}
	return Second
}

// readWords reads the forms "1 day 2 hours ago" and "1-2 3 4:05:06" from the right, so that a unit precedes its number.
func (b *spanBuilder) readWords(s string, mod int32) {
	var buf [maxTokens]token
	tokens, err := tokenize(buf[:0], s)
	b.err = err
	unit, ago := defaultUnit(mod), false
	negative := b.oneSign && len(tokens) > 1 && tokens[0].text[0] == '-' &&
		!slices.ContainsFunc(tokens[1:], func(t token) bool { return t.kind == tokenSigned })
	if negative {
		tokens[0].text = "+" + tokens[0].text[1:]
	}
	for i := len(tokens) - 1; i >= 0 && b.err == nil; i-- {
		switch t := tokens[i]; {
		case t.text == "ago":
			unit, ago = NoUnit, true
		case t.kind == tokenWord:
			if unit = ParseUnit(t.text); unit == NoUnit {
				b.fail(errBadFormat)
			}
		case strings.Contains(t.text, ":"):
			b.readClock(t.text, mod>>16 == maskMinute|maskSecond)
			unit = Day
		default:
			if unit = b.readCount(t.text, unit); unit == Hour {
				unit = Day
			}
		}
	}
	if b.seen == 0 {
		b.fail(errBadFormat)
	}
	if ago != negative {
		micros := b.micros
		b.months, b.days, b.micros = -b.months, -b.days, 0
		b.accumulate(&b.micros, micros, -1)
	}
}

func (b *spanBuilder) readClock(s string, minutesFirst bool) {
	body, sign := cutSign(s)
	c, err := readClock(body, minutesFirst)
	b.fail(err)
	b.mark(Hour, Minute, Second, Millisecond, Microsecond)
	b.accumulate(&b.micros, int64(sign)*c.hour, MicrosPerHour)
	c.hour = 0
	b.accumulate(&b.micros, c.total(), int64(sign))
}

// readCount reads a number of a unit, or years-months, and returns the unit that it used.
func (b *spanBuilder) readCount(s string, unit Unit) Unit {
	body, sign := cutSign(s)
	count, rest, err := readInt(body, math.MaxInt64)
	b.fail(err)
	if monthsText, ok := strings.CutPrefix(rest, "-"); ok {
		var months int64
		months, rest, err = readInt(monthsText, 11)
		if b.fail(err); rest != "" {
			b.fail(errBadFormat)
		}
		b.add(Year, int64(sign)*count, 0)
		unit, count = Month, months
	}
	fraction, err := readFraction(rest)
	b.fail(err)
	b.add(unit, int64(sign)*count, float64(sign)*fraction)
	if b.mark(unit); unit == Second && fraction != 0 {
		b.mark(Millisecond, Microsecond)
	}
	return unit
}

// readISO reads what follows the P of an ISO 8601 duration: 1Y2M3DT4H5M6S, 0001-02-03T04:05:06 or 00010203T040506.
func (b *spanBuilder) readISO(s string) {
	if s == "" {
		b.fail(errBadFormat)
	}
	date, timeOfDay, _ := strings.Cut(s, "T")
	if len(date) == 8 && allDigits(date) {
		date = date[:4] + "-" + date[4:6] + "-" + date[6:]
	}
	if len(timeOfDay) == 6 && allDigits(timeOfDay) {
		timeOfDay = timeOfDay[:2] + ":" + timeOfDay[2:4] + ":" + timeOfDay[4:]
	}
	b.readISOPart(date, "YMDW", '-', []Unit{Year, Month, Day, Week})
	b.readISOPart(timeOfDay, "HMS", ':', []Unit{Hour, Minute, Second})
}

// readISOPart reads numbers that are either each followed by their unit's letter, or separated and in the units' order.
func (b *spanBuilder) readISOPart(s, letters string, separator byte, units []Unit) {
	lettered := strings.ContainsAny(s, letters)
	for position := 0; s != "" && b.err == nil; position++ {
		body, sign := cutSign(s)
		n := span(body, among("."))
		count, rest, err := readInt(body[:n], 1e15)
		b.fail(err)
		fraction, err := readFraction(rest)
		b.fail(err)
		unit := NoUnit
		if s = body[n:]; lettered && s != "" && strings.Contains(letters, s[:1]) {
			unit = units[strings.IndexByte(letters, s[0])]
		} else if !lettered && position < 3 && (s == "" || s[0] == separator) {
			unit = units[position]
		}
		if n == 0 || s != "" && s[0] == separator && len(s) == 1 {
			b.fail(errBadFormat)
		}
		b.add(unit, int64(sign)*count, float64(sign)*fraction)
		s = s[min(1, len(s)):]
	}
}
