package infer

import (
	"strconv"
	"strings"
)

// Mark is a decimal mark.
type Mark uint8

// The marks. Each has the other, a space or an apostrophe between thousands.
const (
	AnyMark Mark = iota
	Point
	Comma
)

// traits are the ways in which numbers are written.
type traits uint16

const (
	hasFraction   traits = 1 << iota
	hasExponent          // 1.5e3 or 1e+3
	bareExponent         // 12e3, which may be a code
	grouped              // between thousands there is something
	weaklyGrouped        // that is a point or a plain space, as in addresses and telephone numbers
	leadingZero          // 007, or +4917012345
	notFinite
	beyondBigint
	respelled // PostgreSQL would not read it as it is
)

// extent says how much room numbers take.
type extent struct {
	// whole and scale count the digits before and after the mark, and needed those after it up to the last that
	// is not zero. digits counts all from the first that is not zero.
	whole, scale, needed, digits int
	traits                       traits
}

func (e *extent) add(o extent) {
	e.whole, e.scale, e.needed, e.digits = max(e.whole, o.whole), max(e.scale, o.scale), max(e.needed, o.needed), max(e.digits, o.digits)
	e.traits |= o.traits
}

// maxExponent keeps a number within the range of a double.
const maxExponent = 307

// readNumber appends s as PostgreSQL spells it, and reports whether s is a number with the given mark.
func readNumber(dst []byte, s string, mark Mark) (_ []byte, e extent, ok bool) {
	start := len(dst)
	rest, negative, accounting := cutSign(s)
	if negative {
		dst = append(dst, '-')
	}
	if isNotFinite(rest, rest != s) {
		return append(dst, rest...), extent{traits: notFinite}, !accounting && (s[0] == '-') == negative
	}
	first := len(dst)
	if dst, rest, e.traits, ok = readWhole(dst, rest, mark); !ok {
		return dst, e, false
	}
	whole, fraction := len(dst)-first, ""
	if rest != "" && rest[0] == ".,"[mark-Point] {
		n := countDigits(rest[1:])
		fraction, rest, e.traits = rest[1:1+n], rest[1+n:], e.traits|hasFraction
		if dst = append(append(dst, '.'), fraction...); n == 0 {
			return dst, e, false
		}
	}
	if whole+len(fraction) == 0 || accounting && e.traits&(hasFraction|grouped) == 0 {
		return dst, e, false
	}
	e.whole, e.scale, e.needed, e.digits = whole, len(fraction), len(strings.TrimRight(fraction, "0")), whole+len(fraction)
	if whole == 0 || dst[first] == '0' {
		e.digits = len(strings.TrimLeft(fraction, "0"))
	}
	if whole > 1 && dst[first] == '0' || s[0] == '+' && whole > 6 && fraction == "" {
		e.traits |= leadingZero
	}
	if !fitsBigint(string(dst[first : first+whole])) {
		e.traits |= beyondBigint
	}
	if rest != "" {
		dst, ok = append(dst, rest...), e.shift(rest)
	}
	if string(dst[start:]) != s {
		e.traits |= respelled
	}
	return dst, e, ok
}

func fitsBigint(digits string) bool {
	const largest = "9223372036854775807"
	return len(digits) < len(largest) || len(digits) == len(largest) && digits <= largest
}

// cutSign also takes the typographer's minus, and the accountant's brackets and trailing minus.
func cutSign(s string) (rest string, negative, accounting bool) {
	switch last := len(s) - 1; {
	case s[0] == '-' || s[0] == '+':
		return s[1:], s[0] == '-', false
	case strings.HasPrefix(s, "−"):
		return s[len("−"):], true, false
	case s[0] == '(' && s[last] == ')':
		return s[1:last], true, true
	case s[last] == '-':
		return s[:last], true, true
	default:
		return s, false, false
	}
}

func isNotFinite(s string, signed bool) bool {
	return s != "" && !isDigit(s[0]) && (!signed && (s == "NaN" || s == "nan") || strings.EqualFold(s, "inf") || strings.EqualFold(s, "infinity"))
}

// readWhole appends the digits before the mark, without what is between their groups.
func readWhole(dst []byte, s string, mark Mark) (_ []byte, rest string, t traits, ok bool) {
	n := countDigits(s)
	dst, rest = append(dst, s[:n]...), s[n:]
	if n == 0 || n > 3 || s[0] == '0' || rest == "" {
		return dst, rest, 0, true
	}
	for _, separator := range [...]string{",."[mark-Point:][:1], " ", "\u00a0", "\u202f", "'", "’"} {
		if !strings.HasPrefix(rest, separator) {
			continue
		}
		for strings.HasPrefix(rest, separator) {
			rest = rest[len(separator):]
			// India groups by two, except for the last three digits.
			if n = countDigits(rest); n != 3 && (n != 2 || separator != ",") {
				return dst, rest, 0, false
			}
			dst, rest = append(dst, rest[:n]...), rest[n:]
		}
		if separator == "." || separator == " " {
			t = weaklyGrouped
		}
		return dst, rest, t | grouped, n == 3
	}
	return dst, rest, 0, true
}

// shift applies an exponent, and reports whether s is one.
func (e *extent) shift(s string) bool {
	if len(s) < 2 || s[0]|0x20 != 'e' {
		return false
	}
	exponent, err := strconv.Atoi(s[1:])
	if err != nil || exponent < -maxExponent || exponent > maxExponent {
		return false
	}
	if e.traits&hasFraction == 0 && isDigit(s[1]) {
		e.traits |= bareExponent
	} else {
		e.traits |= hasExponent
	}
	e.whole, e.scale, e.needed = max(e.whole+exponent, 0), max(e.scale-exponent, 0), max(e.needed-exponent, 0)
	return true
}

// numbers tallies the numbers of a column under each mark.
type numbers struct {
	// plain is the most digits of an integer, which every mark reads alike.
	plain int
	under [Comma + 1]extent
	// refuted has, for each mark, the first number that it cannot read.
	refuted [Comma + 1]Sample
	// doubtful is the first number that the marks read differently.
	doubtful Sample
}

// addPlain is a short cut for 123 and -123.45. It reports whether it has taken s.
func (n *numbers) addPlain(s string) bool {
	if s[0] == '-' {
		s = s[1:]
	}
	whole := countDigits(s)
	switch {
	case whole == 0 || whole > 1 && s[0] == '0' || !fitsBigint(s[:whole]):
		return false
	case whole == len(s):
		n.plain = max(n.plain, whole)
		return true
	}
	e, scale := &n.under[Point], len(s)-whole-1
	if s[whole] != '.' || !n.refuted[Comma].found() || scale == 0 || scale > e.scale || countDigits(s[whole+1:]) != scale {
		return false
	}
	for needed := scale; needed > e.needed; needed-- {
		if s[whole+needed] != '0' {
			e.needed = needed
		}
	}
	e.whole = max(e.whole, whole)
	if s[0] != '0' {
		e.digits = max(e.digits, whole+scale)
	}
	return true
}

// add reports whether a cell is a number under some mark.
func (n *numbers) add(at Sample, kind Kind) bool {
	var buffers [2][40]byte
	byPoint, point, fitsPoint := readNumber(buffers[0][:0], at.Text, Point)
	byComma, comma, fitsComma := readNumber(buffers[1][:0], at.Text, Comma)
	if kind == Literal {
		if fitsComma = false; point.traits&bareExponent != 0 {
			point.traits |= hasExponent
		}
	}
	if fitsPoint {
		n.under[Point].add(point)
	}
	if fitsComma {
		n.under[Comma].add(comma)
	}
	switch {
	case fitsPoint && fitsComma:
		if string(byPoint) != string(byComma) {
			n.doubtful.note(at)
		}
	case fitsPoint:
		n.refuted[Comma].note(at)
	case fitsComma:
		n.refuted[Point].note(at)
	}
	return fitsPoint || fitsComma
}

func (n *numbers) merge(o *numbers) {
	n.plain = max(n.plain, o.plain)
	n.doubtful.note(o.doubtful)
	for mark := Point; mark <= Comma; mark++ {
		n.under[mark].add(o.under[mark])
		n.refuted[mark].note(o.refuted[mark])
	}
}

// proven returns the one mark that reads all the numbers, if there is just one. Addresses such as 100.200.100.200
// prove nothing.
func (n *numbers) proven() Mark {
	switch point, comma := !n.refuted[Point].found(), !n.refuted[Comma].found(); {
	case point && !comma:
		return Point
	case comma && !point && n.under[Comma].traits&hasFraction != 0:
		return Comma
	default:
		return AnyMark
	}
}
