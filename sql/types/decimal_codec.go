package types

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// ParseScaled is the fast path for a numeric of the form [-]digits[.digits] with at most 18 digits.
// It returns the coefficient at the scale as written. If it declines, use ParseDecimal.
func ParseScaled(s string) (coef int64, scale int, ok bool) {
	neg := len(s) > 0 && s[0] == '-'
	if neg {
		s = s[1:]
	}
	point, digits := -1, len(s)
	for i := range len(s) {
		switch c := s[i] - '0'; {
		case c <= 9:
			coef = coef*10 + int64(c)
		case s[i] == '.' && point < 0:
			point, digits, scale = i, digits-1, len(s)-1-i
		default:
			return 0, 0, false
		}
	}
	if neg {
		coef = -coef
	}
	return coef, scale, digits > 0 && digits <= 18
}

// ParseDecimal reads the text form of a numeric.
func ParseDecimal(s string) (Decimal, error) {
	if coef, scale, ok := ParseScaled(s); ok {
		return NewDecimal(coef, scale), nil
	}
	text := strings.ToLower(trimSpace(s))
	body, sign := cutSign(text)
	switch {
	case text == "nan":
		return DecimalNaN(), nil
	case body == "inf" || body == "infinity":
		return DecimalInf(sign), nil
	}
	mantissa, exponentText, hasExponent := strings.Cut(body, "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := whole + fraction
	if !allDigits(digits) {
		return Decimal{}, errSyntax("numeric", s)
	}
	scale := len(fraction)
	if hasExponent {
		if unsigned, _ := cutSign(exponentText); !allDigits(unsigned) {
			return Decimal{}, errSyntax("numeric", s)
		}
		exponent, err := strconv.ParseInt(exponentText, 10, 31)
		if err != nil {
			return Decimal{}, ErrNumericOverflow()
		}
		scale -= int(exponent)
	}
	return fromDigits(digits, scale, sign < 0)
}

// fromDigits returns digits × 10^-scale for a scale of either sign.
func fromDigits(digits string, scale int, neg bool) (Decimal, error) {
	digits = strings.TrimLeft(digits, "0")
	if scale > MaxNumericScale || digits != "" && len(digits)-scale > MaxNumericDigits {
		return Decimal{}, ErrNumericOverflow()
	}
	d := Decimal{shape: shape{scale: int32(scale), neg: neg && digits != ""}}
	if len(digits) <= maxPow10 {
		for i := range len(digits) {
			d.mag, _ = d.mag.shift(1)
			d.mag, _ = d.mag.add(uint128{lo: uint64(digits[i] - '0')})
		}
	} else {
		z, _ := new(big.Int).SetString(digits, 10)
		d = fromBig(z, scale)
		d.neg = neg
	}
	return d.widen(max(scale, 0)), nil
}

// DecimalFromFloat converts a float of 32 or 64 bits with the 6 or 15 digits that it surely holds.
func DecimalFromFloat(f float64, bitSize int) Decimal {
	switch {
	case math.IsNaN(f):
		return DecimalNaN()
	case math.IsInf(f, 0):
		return DecimalInf(int(math.Copysign(1, f)))
	}
	var buf [32]byte
	digits, exponent := floatDigits(buf[:0], f, sureDigits(bitSize), bitSize)
	d, _ := fromDigits(string(digits), len(digits)-1-exponent, f < 0) // no float exceeds numeric's limits
	return d
}

// Float32 returns the nearest float32, which is an infinity if d is too large.
func (d Decimal) Float32() float64 {
	if !d.Finite() {
		return d.Float64()
	}
	return d.parseAsFloat(32)
}

func (d Decimal) parseAsFloat(bitSize int) float64 {
	var buf [64]byte
	f, _ := strconv.ParseFloat(view(d.Append(buf[:0])), bitSize) // out of range yields the infinity
	return f
}

// appendDigits appends the magnitude of the coefficient.
func (d Decimal) appendDigits(dst []byte) []byte {
	switch {
	case d.wide != nil:
		return d.wide.Append(dst, 10)
	case d.mag.hi == 0:
		return strconv.AppendUint(dst, d.mag.lo, 10)
	}
	high, low := d.mag.divMod(powersOfTen[18])
	return AppendPadded(Decimal{mag: high}.appendDigits(dst), int64(low.lo), 18)
}

// Append appends the text form.
func (d Decimal) Append(dst []byte) []byte {
	if d.neg {
		dst = append(dst, '-')
	}
	switch {
	case d.IsNaN():
		return append(dst, "NaN"...)
	case d.IsInf():
		return append(dst, "Infinity"...)
	}
	var buf [40]byte
	digits := d.appendDigits(buf[:0])
	return appendPointed(dst, digits, len(digits)-int(d.scale))
}

// appendPointed appends digits with a decimal point after the first `whole` of them, adding zeros on either side as needed.
func appendPointed(dst, digits []byte, whole int) []byte {
	switch {
	case whole >= len(digits):
		return appendZeros(append(dst, digits...), whole-len(digits))
	case whole > 0:
		return append(append(append(dst, digits[:whole]...), '.'), digits[whole:]...)
	}
	return append(appendZeros(append(dst, '0', '.'), -whole), digits...)
}

// AppendScaled appends the text form of coef × 10^-scale.
func AppendScaled(dst []byte, coef int64, scale int) []byte {
	return NewDecimal(coef, scale).Append(dst)
}

// String returns the text form.
func (d Decimal) String() string { return string(d.Append(nil)) }

// Fit rounds d to the scale of the numeric type t, and checks t's precision.
func (d Decimal) Fit(t Type) (Decimal, error) {
	precision, scale, ok := t.NumericScale()
	if !ok || d.IsNaN() {
		return d, nil
	}
	d = d.Round(scale)
	if d.IsZero() || d.Finite() && d.Exponent() <= precision-scale {
		return d, nil
	}
	problem := "must round to an absolute value less than 10^" + strconv.Itoa(precision-scale)
	if d.IsInf() {
		problem = "cannot hold an infinite value"
	} else if precision == scale {
		problem = "must round to an absolute value less than 1"
	}
	return d, sqlerr.New(sqlerr.NumericValueOutOfRange, "numeric field overflow").
		WithDetail("A field with precision %d, scale %d %s.", precision, scale, problem)
}

// The sign words of the binary form.
const (
	wirePositive = 0x0000
	wireNegative = 0x4000
	wireNaN      = 0xC000
	wireInf      = 0xD000
	wireNegInf   = 0xF000
)

// appendBinary appends four words (count, weight, sign, scale) and then the digits in base 10000.
func (d Decimal) appendBinary(dst []byte) []byte {
	sign := [...]uint16{wireNegInf, wireNegative, wirePositive, wirePositive, wireInf, wireNaN}[d.rank()+2]
	var buf [48]byte
	digits, weight, scale := buf[:0], 0, int(d.scale)
	if d.IsInf() {
		scale = 32 // what PostgreSQL sends: the bits of its header that hold a finite value's scale
	} else if d.Finite() && !d.IsZero() {
		exponent := d.Exponent()
		weight = (exponent - 1) >> 2
		digits = bytes.TrimRight(d.appendDigits(appendZeros(digits, -exponent&3)), "0")
		digits = appendZeros(digits, -len(digits)&3)
	}
	for _, word := range [...]uint16{uint16(len(digits) / 4), uint16(weight), sign, uint16(scale)} {
		dst = binary.BigEndian.AppendUint16(dst, word)
	}
	for ; len(digits) > 0; digits = digits[4:] {
		group, _ := digitsValue(view(digits[:4]))
		dst = binary.BigEndian.AppendUint16(dst, uint16(group))
	}
	return dst
}

func parseBinaryDecimal(b []byte) (Decimal, error) {
	word := func(i int) int { return int(binary.BigEndian.Uint16(b[2*i:])) }
	if len(b) < 8 {
		return Decimal{}, errBinaryLength(len(b), 8)
	}
	count, weight, sign, scale := word(0), int(int16(word(1))), word(2), word(3)
	invalid := func(what string) (Decimal, error) {
		return Decimal{}, sqlerr.New(sqlerr.InvalidBinaryRepresentation, `invalid %s in external "numeric" value`, what)
	}
	switch {
	case len(b) != 8+2*count:
		return Decimal{}, errBinaryLength(len(b), 8+2*count)
	case scale > MaxNumericScale:
		return invalid("scale")
	case sign == wireNaN:
		return DecimalNaN(), nil
	case sign == wireInf || sign == wireNegInf:
		return Decimal{shape: shape{form: formInfinite, neg: sign == wireNegInf}}, nil
	case sign != wirePositive && sign != wireNegative:
		return invalid("sign")
	}
	var buf [48]byte
	digits := buf[:0]
	for i := range count {
		if word(4+i) > 9999 {
			return invalid("digit")
		}
		digits = AppendPadded(digits, int64(word(4+i)), 4)
	}
	written := 4 * (count - 1 - weight)
	if hidden := written - scale; hidden > 0 {
		digits, written = digits[:max(len(digits)-hidden, 0)], scale
	}
	d, err := fromDigits(view(digits), written, sign == wireNegative)
	return d.Round(scale), err
}

// appendKey appends the class, the exponent and the significant digits in pairs. The end mark keeps
// a negative number, whose bytes are inverted, from sorting as a prefix.
func (d Decimal) appendKey(dst []byte) []byte {
	dst = append(dst, byte(d.rank()+3))
	if !d.Finite() || d.IsZero() {
		return dst
	}
	var buf [48]byte
	digits := d.appendDigits(buf[:0])
	start, exponent := len(dst), len(digits)-int(d.scale)+MaxNumericScale
	dst = append(dst, byte(exponent>>16), byte(exponent>>8), byte(exponent))
	digits = bytes.TrimRight(digits, "0")
	for digits = appendZeros(digits, len(digits)&1); len(digits) > 0; digits = digits[2:] {
		dst = append(dst, 1+(digits[0]-'0')*10+digits[1]-'0')
	}
	dst = append(dst, 0)
	if d.neg {
		for i := start; i < len(dst); i++ {
			dst[i] = ^dst[i]
		}
	}
	return dst
}
