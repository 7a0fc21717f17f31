package types

import (
	"math"
	"strings"
	"time"
)

// fieldSet records which parts of a date and time the input has given. None may be given twice.
type fieldSet uint16

const (
	hasYear fieldSet = 1 << iota
	hasMonth
	hasDay
	hasTime
	hasZone
	hasEra
	hasMeridiem
	hasWeekday
	hasDate = hasYear | hasMonth | hasDay
)

// moment gathers a date and time from tokens. Ambiguous dates are read in the style's order.
type moment struct {
	style *Style
	seen  fieldSet

	year, month, day, dayOfYear int
	clock
	// zone is nil when offset gives the zone.
	zone   *time.Location
	offset int64
	// infinity is the sign of an infinite value.
	infinity int

	timeOnly, textMonth, shortYear, exactYear, bc, pm bool
	// prefix is the word t or j, which says how to read the next token.
	prefix string
}

func readMoment(k Kind, s string, st *Style) (moment, error) {
	m := moment{style: st, zone: st.Zone, timeOnly: k == Time}
	var buf [maxTokens]token
	tokens, err := tokenize(buf[:0], s)
	for i := 0; err == nil && i < len(tokens); i++ {
		err = m.read(tokens[i])
	}
	if err == nil && m.infinity == 0 {
		err = m.finish()
	}
	return m, inputError(err, k, s)
}

func (m *moment) mark(fields fieldSet) error {
	if m.seen&fields != 0 {
		return errBadFormat
	}
	m.seen |= fields
	return nil
}

func (m *moment) has(fields fieldSet) bool { return m.seen&fields == fields }

func (m *moment) read(t token) (err error) {
	prefix := m.prefix
	if m.prefix = ""; prefix == "j" && t.kind != tokenNumber {
		return errBadFormat
	}
	switch t.kind {
	case tokenClock:
		if m.clock, err = readClock(t.text, false); err != nil {
			return err
		}
		return m.mark(hasTime)
	case tokenSigned:
		return m.setOffset(t.text)
	case tokenWord:
		return m.readWord(t.text)
	case tokenDate:
		return m.readDateOrZone(t.text)
	default:
		if prefix == "j" {
			return m.readJulian(t.text)
		}
		return m.readNumber(t.text)
	}
}

func (m *moment) setOffset(s string) (err error) {
	if m.offset, err = readOffset(s); err != nil {
		return err
	}
	m.zone = nil
	return m.mark(hasZone)
}

func (m *moment) setZone(name string) (err error) {
	if m.zone, err = m.style.NamedZone(name); err != nil {
		return err
	}
	return m.mark(hasZone)
}

func (m *moment) setDate(date int64) error {
	m.year, m.month, m.day = Civil(date)
	m.exactYear = true
	return m.mark(hasDate)
}

func (m *moment) readJulian(s string) error {
	day, rest, err := readInt(s, math.MaxInt32)
	if err != nil {
		return err
	}
	if rest != "" {
		fraction, err := readFraction(rest)
		if m.micros = int64(fraction * MicrosPerDay); err != nil || m.mark(hasTime) != nil {
			return errBadFormat
		}
	}
	return m.setDate(day - JulianEpoch)
}

func (m *moment) readDateOrZone(s string) error {
	if !m.has(hasMonth|hasDay) && (!m.timeOnly || m.seen == 0 && strings.Count(s, "-") != 1) {
		return m.readDate(s)
	}
	if !isDigit(s[0]) {
		return m.setZone(s)
	}
	dash := strings.IndexByte(s, '-')
	if dash < 0 {
		return errBadFormat
	}
	if err := m.setOffset(s[dash:]); err != nil {
		return err
	}
	return m.readPacked(s[:dash])
}

// readDate reads a whole date whose parts are joined by punctuation. A month's name is placed first.
func (m *moment) readDate(s string) error {
	parts := strings.FieldsFunc(s, func(r rune) bool { return !isDigit(byte(r)) && !isLetter(byte(r)) })
	for _, part := range parts {
		if !allDigits(part) {
			if m.month, m.textMonth = monthNumber(part), true; m.month == 0 || m.mark(hasMonth) != nil {
				return errBadFormat
			}
		}
	}
	for _, part := range parts {
		if allDigits(part) {
			if err := m.readDatePart(part); err != nil {
				return err
			}
		}
	}
	if m.seen&^hasZone != hasDate {
		return errBadFormat
	}
	return nil
}

func (m *moment) readNumber(s string) error {
	whole := span(s, isDigit)
	switch pointed := whole < len(s); {
	case m.timeOnly || m.has(hasDate):
		return m.readPacked(s)
	case pointed && m.seen&hasDate == 0:
		return m.readDate(s)
	case pointed || whole >= 6 && (m.seen&hasDate == 0 || !m.has(hasTime)):
		return m.readPacked(s)
	}
	return m.readDatePart(s)
}

// readDatePart takes a number as the part of the date that its length and the parts so far suggest.
func (m *moment) readDatePart(s string) error {
	wide, _, err := readInt(s, math.MaxInt32)
	if err != nil {
		return err
	}
	v, long, seen := int(wide), len(s) >= 3, m.seen&hasDate
	switch {
	case seen == hasDate:
		return m.readPacked(s)
	case seen == hasYear && len(s) == 3 && v >= 1 && v <= 366:
		m.month, m.day, m.dayOfYear = 1, 1, v
		return m.mark(hasMonth | hasDay)
	case seen == hasMonth|hasDay || (long || m.style.Order == YMD) && (seen == 0 || seen == hasMonth && m.textMonth):
		m.year, m.shortYear = v, !long
		return m.mark(hasYear)
	case seen == hasYear|hasMonth && m.textMonth && long && m.shortYear: // what was taken for the year is the day
		m.year, v, m.shortYear = v, m.year, false
	case seen&hasMonth == 0 && (seen != 0 || m.style.Order != DMY):
		m.month = v
		return m.mark(hasMonth)
	}
	m.day = v
	return m.mark(hasDay)
}

// readPacked reads digits that run together: yymmdd, yyyymmdd, hhmm or hhmmss[.f].
func (m *moment) readPacked(s string) error {
	n := span(s, isDigit)
	v, _, err := readInt(s, math.MaxInt32*10000)
	switch {
	case err != nil:
		return err
	case n == len(s) && n >= 6 && !m.has(hasDate) && !m.timeOnly:
		m.year, m.month, m.day, m.shortYear = int(v/10000), int(v/100%100), int(v%100), n == 6
		return m.mark(hasDate)
	case n == 4:
		v *= 100
	case n != 6:
		return errBadFormat
	}
	m.clock = clock{hour: v / 10000, minute: v / 100 % 100, second: v % 100}
	if err := m.setFraction(s[n:]); err != nil {
		return err
	}
	return m.mark(hasTime)
}

func (m *moment) readWord(word string) error {
	switch word {
	case "at", "on":
		return nil
	case "t", "j", "jd", "julian":
		if m.prefix = word[:1]; word == "t" && m.has(hasDate) == m.timeOnly {
			return errBadFormat
		}
		return nil
	case "am", "pm":
		m.pm = word == "pm"
		return m.mark(hasMeridiem)
	case "ad", "bc":
		m.bc = word == "bc"
		return m.mark(hasEra)
	case "allballs":
		m.zone = nil
		return m.mark(hasTime | hasZone)
	case "now", "today", "tomorrow", "yesterday", "epoch", "infinity", "-infinity":
		return m.readSpecial(word)
	case "sun", "sunday", "mon", "monday", "tue", "tues", "tuesday", "wed", "weds", "wednesday",
		"thu", "thur", "thurs", "thursday", "fri", "friday", "sat", "saturday":
		return m.mark(hasWeekday)
	}
	if month := monthNumber(word); month != 0 {
		field := hasMonth
		if m.seen&(hasMonth|hasDay) == hasMonth && !m.textMonth && m.month >= 1 && m.month <= 31 {
			m.day, field = m.month, hasDay // the number before the name was the day
		}
		m.month, m.textMonth = month, true
		return m.mark(field)
	}
	if m.setZone(word) != nil {
		return errBadFormat
	}
	return nil
}

func (m *moment) readSpecial(word string) error {
	if m.timeOnly && word != "now" {
		return errBadFormat
	}
	local := ToLocal(m.style.Zone, m.style.Now)
	date, timeOfDay := SplitTimestamp(local)
	switch word {
	case "now":
		m.clock, m.zone, m.offset = clock{micros: timeOfDay}, nil, local-m.style.Now
		if err := m.mark(hasTime | hasZone); err != nil {
			return err
		}
	case "epoch":
		date, m.zone = DateOf(1970, 1, 1), nil
	case "tomorrow":
		date++
	case "yesterday":
		date--
	case "infinity", "-infinity":
		_, m.infinity = cutSign(word)
	}
	return m.setDate(date)
}

func monthNumber(word string) int {
	for month := time.January; month <= time.December; month++ {
		if name := month.String(); strings.EqualFold(word, name) || strings.EqualFold(word, name[:3]) {
			return int(month)
		}
	}
	if word == "sept" {
		return int(time.September)
	}
	return 0
}

// finish applies the era and the meridiem, and checks that the fields are complete and in range.
func (m *moment) finish() error {
	if m.has(hasMeridiem) {
		if m.hour > 12 {
			return errField
		}
		if m.hour %= 12; m.pm {
			m.hour += 12
		}
	}
	if m.hour > 24 || m.minute > 59 || m.second > 60 || m.total() > MicrosPerDay {
		return errField
	}
	if err := m.finishYear(); err != nil {
		return err
	}
	switch {
	case m.has(hasMonth) && (m.month < 1 || m.month > 12), m.has(hasDay) && (m.day < 1 || m.day > 31):
		return errDayMonth
	case m.has(hasDate) && m.day > DaysInMonth(m.year, m.month):
		return errField
	case m.prefix != "", m.timeOnly && !m.has(hasTime), !m.timeOnly && !m.has(hasDate):
		return errBadFormat
	}
	return nil
}

func (m *moment) finishYear() error {
	switch {
	case !m.has(hasYear) || m.exactYear:
	case m.shortYear && !m.bc:
		if m.year += 1900; m.year < 1970 {
			m.year += 100
		}
	case m.year == 0:
		return errField
	case m.bc:
		m.year = 1 - m.year
	}
	return nil
}

func (m *moment) date() int64 { return DateOf(m.year, m.month, m.day) + int64(max(m.dayOfYear-1, 0)) }
