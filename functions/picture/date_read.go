package picture

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// slot is a quantity that a picture can read.
type slot uint8

const (
	year slot = iota
	century
	era
	month
	day
	dayOfYear
	weekday
	week
	weekOfMonth
	julian
	hour
	meridiem
	minute
	second
	secondOfDay
	fraction
	zoneHour
	zoneMinute
	unused
	slots
)

// calendar tells the fields of the two ways to number days, which a picture may not mix.
type calendar uint8

const (
	gregorian calendar = 1 << iota
	isoWeeks
)

// numberFields says where each numeric keyword goes, and how many digits it takes when no separator follows.
var numberFields = map[string]struct {
	slot     slot
	width    int
	calendar calendar
}{
	"YYYY": {year, 4, gregorian}, "YYY": {year, 3, gregorian}, "YY": {year, 2, gregorian}, "Y": {year, 1, gregorian},
	"IYYY": {year, 4, isoWeeks}, "IYY": {year, 3, isoWeeks}, "IY": {year, 2, isoWeeks}, "I": {year, 1, isoWeeks},
	"Y,YYY": {year, 5, gregorian}, "CC": {century, 2, 0}, "Q": {unused, 1, 0}, "J": {julian, 1, 0},
	"MM": {month, 2, gregorian}, "DD": {day, 2, gregorian}, "DDD": {dayOfYear, 3, gregorian}, "IDDD": {dayOfYear, 3, isoWeeks},
	"D": {unused, 1, gregorian}, "ID": {weekday, 1, isoWeeks},
	"WW": {week, 2, gregorian}, "IW": {week, 2, isoWeeks}, "W": {weekOfMonth, 1, gregorian},
	"HH": {hour, 2, 0}, "HH12": {hour, 2, 0}, "HH24": {hour, 2, 0}, "MI": {minute, 2, 0}, "SS": {second, 2, 0},
	"SSSS": {secondOfDay, 4, 0}, "SSSSS": {secondOfDay, 4, 0}, "MS": {fraction, 3, 0}, "US": {fraction, 6, 0},
	"FF1": {fraction, 1, 0}, "FF2": {fraction, 2, 0}, "FF3": {fraction, 3, 0},
	"FF4": {fraction, 4, 0}, "FF5": {fraction, 5, 0}, "FF6": {fraction, 6, 0},
	"TZH": {zoneHour, 2, 0}, "TZM": {zoneMinute, 2, 0},
}

// dateReader gathers the fields of one input. A field of zero counts as not given.
type dateReader struct {
	input, rest string
	fields      [slots]int
	calendar    calendar
	// skipped counts the input's separators that no separator of the picture has matched.
	skipped             int
	zoneSign, precision int
	exact, twelveHours  bool
	shortYear           bool
}

func errFormat(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidDatetimeFormat, format, args...)
}

func isSeparator(c byte) bool { return c < 0x7F && !isDigit(c) && !isLetter(c) }

func (r *dateReader) skipSpaces() {
	if !r.exact {
		trimmed := strings.TrimLeft(r.rest, " \t\n\r\v\f")
		r.rest, r.skipped = trimmed, r.skipped+len(r.rest)-len(trimmed)
	}
}

func (r *dateReader) read(nodes []node) error {
	for i := 0; i < len(nodes) && r.rest != ""; i++ {
		n := nodes[i]
		if r.exact = r.exact || n.key == "FX"; i == 0 || n.key != "" {
			r.skipSpaces()
		}
		if n.key == "" {
			r.matchLiteral(n)
			continue
		}
		if err := r.readField(n, n.fill || n.ordinal != "" || !digitFollows(nodes[i+1:])); err != nil {
			return err
		}
		r.skipped = 0
		r.skipSpaces()
	}
	if r.calendar == gregorian|isoWeeks {
		return errFormat("invalid combination of date conventions").
			WithHint("Do not mix Gregorian and ISO week date conventions in a formatting template.")
	}
	return nil
}

func digitFollows(nodes []node) bool {
	if len(nodes) == 0 {
		return false
	}
	_, numeric := numberFields[nodes[0].key]
	return numeric && nodes[0].key != "TZH" || isDigit(nodes[0].text[0])
}

// matchLiteral lets a separator match one separator or nothing, and any other character match any one.
func (r *dateReader) matchLiteral(n node) {
	separator := !n.quoted && isSeparator(n.text[0])
	switch {
	case !r.exact && separator && r.rest != "" && isSeparator(r.rest[0]):
		r.rest = r.rest[1:]
	case !r.exact && (separator || r.skipped > 0):
		r.skipped--
	default:
		r.rest = skipCharacter(r.rest)
	}
}

func (r *dateReader) set(n node, s slot, value int) error {
	if old := r.fields[s]; s != unused && old != 0 && old != value {
		return errFormat(`conflicting values for "%s" field in formatting string`, n.text).
			WithDetail("This value contradicts a previous setting for the same field type.")
	}
	r.fields[s] = value
	return nil
}

func (r *dateReader) readField(n node, greedy bool) error {
	switch n.key {
	case "FX":
		return nil
	case "TZ", "OF":
		return sqlerr.New(sqlerr.FeatureNotSupported, `formatting field "%s" is only supported in to_char`, n.text)
	case "AM", "PM", "A.M.", "P.M.":
		r.twelveHours = true
		return r.readWord(n, meridiem, 0, 1, func(i int) string { return choices(n.key)[i] })
	case "AD", "BC", "A.D.", "B.C.":
		return r.readWord(n, era, 0, 1, func(i int) string { return choices(n.key)[i] })
	case "MONTH", "MON", "RM":
		r.calendar |= gregorian
		return r.readWord(n, month, 1, 12, func(i int) string {
			if n.key == "RM" {
				return roman(i)
			}
			return abbreviate(time.Month(i).String(), n.key == "MON")
		})
	case "DAY", "DY":
		return r.readWord(n, weekday, 1, 7, func(i int) string { return abbreviate(time.Weekday(i%7).String(), n.key == "DY") })
	}
	return r.readNumber(n, greedy)
}

func abbreviate(name string, short bool) string {
	if short {
		return name[:3]
	}
	return name
}

// readWord finds the number whose word is the longest that the input begins with.
func (r *dateReader) readWord(n node, s slot, first, last int, word func(int) string) error {
	found, length := 0, 0
	for i := first; i <= last; i++ {
		if w := word(i); len(w) > length && len(w) <= len(r.rest) && strings.EqualFold(w, r.rest[:len(w)]) {
			found, length = i, len(w)
		}
	}
	if length == 0 {
		given, _, _ := strings.Cut(r.rest, " ")
		return errFormat(`invalid value "%s" for "%s"`, given, n.text).
			WithDetail("The given value did not match any of the allowed values for this field.")
	}
	r.rest = r.rest[length:]
	return r.set(n, s, found)
}

// readDigits reads an integer: as long as it is if greedy, and otherwise of exactly the width.
func (r *dateReader) readDigits(n node, width int, greedy bool) (value, length int, err error) {
	text := strings.TrimLeft(r.rest, " ")
	field := text[:min(width, len(text))]
	for length < len(text) && (greedy || length < width) &&
		(isDigit(text[length]) || length == 0 && (text[0] == '-' || text[0] == '+') || n.key == "Y,YYY" && text[length] == ',' && length < 3) {
		length++
	}
	wide, err := strconv.ParseInt(strings.Replace(text[:length], ",", "", 1), 10, 32)
	switch {
	case !greedy && len(field) < width:
		return 0, 0, errFormat(`source string too short for "%s" formatting field`, n.text)
	case err != nil && wide != 0:
		return 0, 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, `value for "%s" in source string is out of range`, n.text)
	case err != nil || !greedy && length < width:
		return 0, 0, errFormat(`invalid value "%s" for "%s"`, strings.ToValidUTF8(field, ""), n.text)
	}
	if r.rest = text[length:]; n.ordinal != "" {
		r.rest = skipCharacter(skipCharacter(r.rest))
	}
	return int(wide), length, nil
}

func (r *dateReader) readNumber(n node, greedy bool) error {
	f := numberFields[n.key]
	if r.calendar |= f.calendar; f.slot == zoneHour {
		r.readZoneSign()
	}
	value, length, err := r.readDigits(n, f.width, greedy)
	switch {
	case err != nil:
		return err
	case f.slot == year && f.width < 4 && length < 4 && value < 1000:
		// The year that ends in these digits and is nearest to 2020.
		r.shortYear = f.width < 3
		if value += 2000; value >= 2520 {
			value -= 1000
		} else if value >= 2070 && value < 2100 {
			value -= 100
		}
	case n.key == "MS":
		value *= int(types.Pow10(6 - min(length, 3)))
	case f.slot == fraction:
		value, r.precision = value*int(types.Pow10(6-min(length, 6))), f.width
	case f.slot == zoneMinute:
		r.zoneSign = cmp.Or(r.zoneSign, 1)
	case n.key == "HH" || n.key == "HH12":
		r.twelveHours = true
	}
	if f.slot == fraction {
		r.fields[fraction] += value
		return nil
	}
	return r.set(n, f.slot, value)
}

// readZoneSign also takes a minus that was skipped as a separator.
func (r *dateReader) readZoneSign() {
	r.zoneSign = 1
	if startsWithAny(r.rest, "+- ") {
		r.rest, r.skipped = r.rest[1:], 1
	}
	if r.skipped > 0 && r.input[len(r.input)-len(r.rest)-1] == '-' {
		r.zoneSign = -1
	}
}
