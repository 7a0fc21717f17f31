package types

import (
	"strconv"
	"strings"
	"unsafe"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// view returns b as a string without copying. The string must not outlive b's contents.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

func isSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

func isDigit(c byte) bool { return c-'0' <= 9 }

func isLetter(c byte) bool { return c|0x20-'a' <= 'z'-'a' }

func oneOf(set string, c byte) bool { return strings.IndexByte(set, c) >= 0 }

// span returns the length of the prefix of s whose bytes are in a class.
func span(s string, class func(byte) bool) int {
	n := 0
	for n < len(s) && class(s[n]) {
		n++
	}
	return n
}

func allDigits(s string) bool { return s != "" && span(s, isDigit) == len(s) }

func skipSpace(s string) string { return s[span(s, isSpace):] }

func trimSpace(s string) string {
	for s != "" && isSpace(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return skipSpace(s)
}

func cutSign(s string) (rest string, sign int) {
	if s != "" && s[0] == '-' {
		return s[1:], -1
	}
	if s != "" && s[0] == '+' {
		return s[1:], 1
	}
	return s, 1
}

// digitsValue reads 1 to 18 digits and nothing else.
func digitsValue(s string) (v int64, ok bool) {
	for i := range len(s) {
		c := s[i] - '0'
		if c > 9 {
			return 0, false
		}
		v = v*10 + int64(c)
	}
	return v, uint(len(s)-1) < 18
}

func appendZeros(dst []byte, n int) []byte {
	for range n {
		dst = append(dst, '0')
	}
	return dst
}

// AppendPadded appends v, which is not negative, with leading zeros up to a width.
func AppendPadded(dst []byte, v int64, width int) []byte {
	digits := max(uint128{lo: uint64(v)}.digits(), 1)
	return strconv.AppendInt(appendZeros(dst, width-digits), v, 10)
}

func errSyntax(typeName, input string) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidTextRepresentation, `invalid input syntax for type %s: "%s"`, typeName, input)
}

func errBinaryLength(have, want int) error {
	if have < want {
		return sqlerr.New(sqlerr.ProtocolViolation, "insufficient data left in message")
	}
	return sqlerr.New(sqlerr.InvalidBinaryRepresentation, "incorrect binary data format")
}
