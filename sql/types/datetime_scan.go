package types

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The ways in which a date, time or interval can be wrong. inputError adds the input to them.
var (
	errBadFormat = errors.New("bad format")
	errField     = errors.New("field out of range")
	errDayMonth  = errors.New("day or month out of range")
	errOffset    = errors.New("zone offset out of range")
)

func inputError(err error, k Kind, input string) error {
	switch {
	case errors.Is(err, errBadFormat):
		name := strings.TrimSuffix(kinds[k].display, " without time zone")
		return sqlerr.New(sqlerr.InvalidDatetimeFormat, `invalid input syntax for type %s: "%s"`, name, input)
	case errors.Is(err, errOffset):
		return sqlerr.New(sqlerr.InvalidTimeZoneDisplacement, `time zone displacement out of range: "%s"`, input)
	case errors.Is(err, errField) && k == Interval:
		return sqlerr.New(sqlerr.IntervalFieldOverflow, `interval field value out of range: "%s"`, input)
	case errors.Is(err, errField):
		return sqlerr.New(sqlerr.DatetimeFieldOverflow, `date/time field value out of range: "%s"`, input)
	case errors.Is(err, errDayMonth):
		return sqlerr.From(inputError(errField, k, input)).WithHint(`Perhaps you need a different "datestyle" setting.`)
	}
	return err
}

type tokenKind uint8

const (
	tokenNumber tokenKind = iota // 12, 1.5
	tokenClock                   // 12:30
	tokenDate                    // 2024-01-02, jan/2/24, and zone names, which look alike
	tokenWord                    // jan, days, -infinity
	tokenSigned                  // +05:30, -3
)

type token struct {
	kind tokenKind
	text string
}

const maxTokens = 25

func among(set string) func(byte) bool {
	return func(c byte) bool { return isDigit(c) || oneOf(set, c) }
}

// tokenize splits a date, time or interval into lower-case tokens. Other punctuation separates them.
func tokenize(tokens []token, s string) ([]token, error) {
	for s = strings.ToLower(s); s != ""; {
		var t token
		n := 0
		switch c := s[0]; {
		case isDigit(c):
			t.kind, n = scanDigits(s)
		case c == '.':
			t.kind, n = tokenNumber, 1+span(s[1:], isDigit)
		case isLetter(c):
			t.kind, n = scanLetters(s)
		case c == '+' || c == '-':
			if rest := skipSpace(s[1:]); len(rest) < len(s)-1 {
				s = s[:1] + rest
			}
			if t.kind, n = tokenWord, 1+span(s[1:], isLetter); len(s) > 1 && isDigit(s[1]) {
				t.kind, n = tokenSigned, 1+span(s[1:], among(":.-"))
			} else if n == 1 {
				return nil, errBadFormat
			}
		case isSpace(c) || c > ' ' && c < 0x7F:
			s = s[1:]
			continue
		}
		if n == 0 || len(tokens) == maxTokens {
			return nil, errBadFormat
		}
		t.text, s = s[:n], s[n:]
		tokens = append(tokens, t)
	}
	return tokens, nil
}

func scanDigits(s string) (kind tokenKind, length int) {
	n := span(s, isDigit)
	if n == len(s) || !oneOf(":-/.", s[n]) {
		return tokenNumber, n
	}
	separator := s[n]
	if separator == ':' {
		return tokenClock, span(s, among(":."))
	}
	second := span(s[n+1:], isDigit)
	n += 1 + second
	switch {
	case second == 0:
		return tokenDate, n + span(s[n:], func(c byte) bool { return isDigit(c) || isLetter(c) || c == separator })
	case n < len(s) && s[n] == separator:
		return tokenDate, n + span(s[n:], func(c byte) bool { return isDigit(c) || c == separator })
	case separator == '.':
		return tokenNumber, n
	}
	return tokenDate, n
}

func scanLetters(s string) (kind tokenKind, length int) {
	n := span(s, isLetter)
	if n == len(s) {
		return tokenWord, n
	}
	next := s[n]
	if next == '-' || next == '/' || next == '.' || (next == '+' || isDigit(next)) && !isKeyword(s[:n]) {
		return tokenDate, span(s, func(c byte) bool { return isLetter(c) || among("+-/_.:")(c) })
	}
	return tokenWord, n
}

// isKeyword reports whether a word stands alone even when a number follows at once, unlike the UTC of UTC+3.
func isKeyword(word string) bool {
	switch word {
	case "t", "j", "y", "m", "d", "h", "s", "am", "pm", "ad", "bc":
		return true
	}
	return monthNumber(word) != 0
}

// readInt reads the digits that s begins with.
func readInt(s string, limit int64) (v int64, rest string, err error) {
	n := span(s, isDigit)
	if n == 0 {
		return 0, s, nil
	}
	if v, err = strconv.ParseInt(s[:n], 10, 64); err != nil || v > limit {
		return 0, "", errField
	}
	return v, s[n:], nil
}

// readFraction reads all of s, which is empty or a point and digits.
func readFraction(s string) (float64, error) {
	if s == "" || s == "." {
		return 0, nil
	}
	if s[0] != '.' || !allDigits(s[1:]) {
		return 0, errBadFormat
	}
	f, _ := strconv.ParseFloat(s, 64) // the syntax is checked, and the value is at most 1
	return f, nil
}

// clock is a time of day, or the hours, minutes and seconds of an interval.
type clock struct{ hour, minute, second, micros int64 }

func (c clock) total() int64 {
	return ((c.hour*60+c.minute)*60+c.second)*MicrosPerSecond + c.micros
}

func (c *clock) setFraction(s string) error {
	f, err := readFraction(s)
	c.micros = int64(math.RoundToEven(f * MicrosPerSecond))
	return err
}

// readClock reads h:m, m:s.f or h:m:s[.f]. With minutesFirst, two numbers are always m:s.
func readClock(s string, minutesFirst bool) (c clock, err error) {
	var parts [3]int64
	n := 0
	for more := true; more; n++ {
		if n == len(parts) {
			return c, errBadFormat
		}
		if parts[n], s, err = readInt(s, math.MaxInt64); err != nil {
			return c, err
		}
		s, more = strings.CutPrefix(s, ":")
	}
	if c = (clock{parts[0], parts[1], parts[2], 0}); n == 2 && (s != "" || minutesFirst) {
		c = clock{0, parts[0], parts[1], 0}
	}
	if err = c.setFraction(s); err == nil && (c.minute > 59 || c.second > 60) {
		err = errField
	}
	return c, err
}

// readOffset reads ±h, ±hmm, ±h:m or ±h:m:s, as microseconds east of UTC.
func readOffset(s string) (int64, error) {
	body, sign := cutSign(s)
	var c clock
	var err error
	if strings.Contains(body, ".") || strings.Contains(body, "-") {
		return 0, errBadFormat
	}
	if c, err = readClock(body, false); errors.Is(err, errBadFormat) {
		return 0, err
	}
	if len(body) > 2 && allDigits(body) {
		c.hour, c.minute = c.hour/100, c.hour%100
	}
	if err != nil || c.hour > 15 || c.minute > 59 || c.second > 59 {
		return 0, errOffset
	}
	return int64(sign) * c.total(), nil
}
