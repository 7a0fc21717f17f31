package types

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// ParseFloat reads the text form of a Float4 or a Float8.
func ParseFloat(k Kind, s string) (float64, error) {
	bitSize := floatBits(k)
	if coef, scale, ok := ParseScaled(s); ok && bitSize == 64 && coef != 0 && max(coef, -coef) < 1<<53 {
		return float64(coef) / float64(Pow10(scale)), nil
	}
	text := trimSpace(s)
	body, _ := cutSign(text)
	exponentMarks := "eE"
	switch {
	case strings.EqualFold(body, "nan"):
		return math.NaN(), nil
	case len(body) > 2 && strings.EqualFold(body[:2], "0x"):
		if exponentMarks = "pP"; !strings.ContainsAny(body, exponentMarks) {
			text += "p0"
		}
	}
	f, err := strconv.ParseFloat(text, bitSize)
	if errors.Is(err, strconv.ErrSyntax) || strings.Contains(text, "_") {
		return 0, errSyntax(Of(k).String(), s)
	}
	if end := strings.IndexAny(body, exponentMarks); end >= 0 {
		body = body[:end]
	}
	if underflow := f == 0 && strings.Trim(body, "0.xX") != ""; err != nil || underflow {
		return 0, sqlerr.New(sqlerr.NumericValueOutOfRange, `"%s" is out of range for type %s`, s, Of(k))
	}
	return f, nil
}

func floatBits(k Kind) int {
	if k == Float4 {
		return 32
	}
	return 64
}

// sureDigits returns how many decimal digits survive a trip through a float.
func sureDigits(bitSize int) int {
	if bitSize == 32 {
		return 6
	}
	return 15
}

// floatDigits returns the significant digits of |f|, rounded to n or shortest for n = 0, and the exponent of the first.
func floatDigits(buf []byte, f float64, n, bitSize int) (digits []byte, exponent int) {
	buf = strconv.AppendFloat(buf, math.Abs(f), 'e', n-1, bitSize)
	mark := bytes.LastIndexByte(buf, 'e')
	magnitude, _ := digitsValue(view(buf[mark+2:]))
	if exponent = int(magnitude); buf[mark+1] == '-' {
		exponent = -exponent
	}
	if mark > 1 {
		buf[1] = buf[0]
		return buf[1 : 2+len(bytes.TrimRight(buf[2:mark], "0"))], exponent
	}
	return buf[:1], exponent
}

// shortestDigits is floatDigits with the fewest digits that are strictly nearer to f than to any other float.
// Package strconv also accepts a number that lies halfway between two.
func shortestDigits(buf []byte, f float64, bitSize int) (digits []byte, exponent int) {
	digits, exponent = floatDigits(buf, f, 0, bitSize)
	for n := len(digits) + 1; halfway(digits, exponent+1-len(digits), bitSize); n++ {
		digits, exponent = floatDigits(buf, f, n, bitSize)
	}
	return digits, exponent
}

// halfway reports whether digits × 10^zeros is an integer whose odd part has one bit more than a float holds.
func halfway(digits []byte, zeros, bitSize int) bool {
	if zeros < 0 {
		return false
	}
	tooWide := 54
	if bitSize == 32 {
		tooWide = 25
	}
	v, _ := digitsValue(view(digits))
	odd := uint64(v) >> bits.TrailingZeros64(uint64(v))
	for ; zeros > 0 && bits.Len64(odd) <= tooWide; zeros-- {
		odd *= 5
	}
	return bits.Len64(odd) == tooWide
}

// AppendFloat appends the text form of a Float4 or a Float8: the shortest that reads back exactly
// if extraDigits is positive, and otherwise that many digits fewer than the type surely holds.
func AppendFloat(dst []byte, k Kind, f float64, extraDigits int) []byte {
	if math.IsNaN(f) {
		return append(dst, "NaN"...)
	}
	if math.Signbit(f) {
		dst = append(dst, '-')
	}
	if math.IsInf(f, 0) {
		return append(dst, "Infinity"...)
	}
	var buf [64]byte
	var digits []byte
	var exponent int
	bitSize := floatBits(k)
	fixedBelow := sureDigits(bitSize)
	if extraDigits > 0 {
		digits, exponent = shortestDigits(buf[:0], f, bitSize)
	} else {
		fixedBelow = max(fixedBelow+extraDigits, 1)
		digits, exponent = floatDigits(buf[:0], f, fixedBelow, bitSize)
	}
	if exponent >= -4 && exponent < fixedBelow {
		return appendPointed(dst, digits, exponent+1)
	}
	if dst = appendPointed(dst, digits, 1); exponent < 0 {
		return AppendPadded(append(dst, "e-"...), int64(-exponent), 2)
	}
	return AppendPadded(append(dst, "e+"...), int64(exponent), 2)
}

// CompareFloats orders floats as SQL does: NaN equals itself and is the largest, and -0 equals 0.
func CompareFloats(a, b float64) int {
	return cmp.Compare(-b, -a) // Go puts NaN first
}

// FloatKey returns an integer whose order and equality are those of CompareFloats.
func FloatKey(f float64) int64 {
	if math.IsNaN(f) {
		return math.MaxInt64
	}
	key := int64(math.Float64bits(f))
	if key < 0 {
		return math.MinInt64 - key
	}
	return key
}
