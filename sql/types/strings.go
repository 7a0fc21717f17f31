package types

import (
	"encoding/hex"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// MaxValueSize is the size in bytes of the largest value that is built from smaller ones.
const MaxValueSize = 1<<30 - 1

// maxNameLength is the size in bytes of the longest name.
const maxNameLength = 63

// checkSize stops output that grows faster than its input, from code that has no way to return an error.
func checkSize(n int) {
	if n > MaxValueSize/4 {
		panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "text of a nested value exceeds %d bytes", MaxValueSize/4))
	}
}

// CheckText refuses bytes that are not UTF-8, and the zero byte.
func CheckText(s string) error {
	if utf8.ValidString(s) && strings.IndexByte(s, 0) < 0 {
		return nil
	}
	for {
		r, n := utf8.DecodeRuneInString(s)
		if r == 0 || r == utf8.RuneError && n == 1 {
			break
		}
		s = s[n:]
	}
	claimed := 1
	if lead := s[0]; lead >= 0xC0 && lead < 0xF8 {
		claimed = max(2, int(lead>>4)-11)
	}
	return sqlerr.New(sqlerr.CharacterNotInRepertoire, `invalid byte sequence for encoding "UTF8": %s`,
		fmt.Sprintf("% #x", s[:min(claimed, len(s))]))
}

// TrimPadding returns a char value without its trailing spaces.
func TrimPadding(s string) string {
	for s != "" && s[len(s)-1] == ' ' {
		s = s[:len(s)-1]
	}
	return s
}

// ClipName cuts text to the length of a name, between characters.
func ClipName(s string) string {
	if len(s) <= maxNameLength {
		return s
	}
	n := maxNameLength
	for n > 0 && !utf8.RuneStart(s[n]) {
		n--
	}
	return s[:n]
}

// FitString cuts s to the declared length of a char or varchar, and returns how many spaces must pad it.
// Only an explicit cast may cut anything but spaces.
func FitString(t Type, s string, explicit bool) (cut string, padding int, err error) {
	limit, ok := t.Length()
	if !ok || t.Kind == Varchar && len(s) <= limit {
		return s, 0, nil
	}
	count := 0
	for i := range s {
		if count == limit {
			if !explicit && TrimPadding(s[i:]) != "" {
				return "", 0, sqlerr.New(sqlerr.StringDataRightTruncation, "value too long for type %s", t)
			}
			return s[:i], 0, nil
		}
		count++
	}
	if t.Kind == Varchar {
		return s, 0, nil
	}
	return s, limit - count, nil
}

// ParseBool reads the text form of a boolean: any unambiguous prefix of its words, in any letter case.
func ParseBool(s string) (bool, error) {
	text := trimSpace(s)
	for i, word := range [...]string{"true", "false", "1", "0", "yes", "no", "on", "off"} {
		if text != "" && len(text) <= len(word) && strings.EqualFold(text, word[:len(text)]) && (word[0] != 'o' || len(text) > 1) {
			return i%2 == 0, nil
		}
	}
	return false, errSyntax("boolean", s)
}

// octalByte reads the \ooo that s begins with.
func octalByte(s string) (b byte, ok bool) {
	if len(s) < 4 || s[0] != '\\' || s[1]-'0' > 3 || s[2]-'0' > 7 || s[3]-'0' > 7 {
		return 0, false
	}
	return (s[1]-'0')<<6 | (s[2]-'0')<<3 | (s[3] - '0'), true
}

func appendOctal(dst []byte, b byte) []byte {
	return append(dst, '\\', '0'+b>>6, '0'+b>>3&7, '0'+b&7)
}

// ParseByte reads the text form of a "char".
func ParseByte(s string) int64 {
	if b, ok := octalByte(s); ok && len(s) == 4 {
		return int64(b)
	}
	if s == "" {
		return 0
	}
	return int64(s[0])
}

func appendByte(dst []byte, b byte) []byte {
	switch {
	case b == 0:
		return dst
	case b >= utf8.RuneSelf:
		return appendOctal(dst, b)
	}
	return append(dst, b)
}

func parseBytea(s string) (string, error) {
	if digits, ok := strings.CutPrefix(s, `\x`); ok {
		return parseHex(digits)
	}
	out := make([]byte, 0, len(s))
	for s != "" {
		b, isOctal := octalByte(s)
		switch {
		case isOctal:
			out, s = append(out, b), s[4:]
		case s[0] != '\\':
			out, s = append(out, s[0]), s[1:]
		case strings.HasPrefix(s, `\\`):
			out, s = append(out, '\\'), s[2:]
		default:
			return "", sqlerr.New(sqlerr.InvalidTextRepresentation, "invalid input syntax for type bytea")
		}
	}
	return view(out), nil
}

func hexDigit(c byte) (value byte, ok bool) {
	if isDigit(c) {
		return c - '0', true
	}
	return c | 0x20 - 'a' + 10, c|0x20-'a' < 6
}

func parseHex(s string) (string, error) {
	out := make([]byte, 0, len(s)/2)
	for s = skipSpace(s); s != ""; s = skipSpace(s) {
		var b byte
		for range 2 {
			if s == "" {
				return "", sqlerr.New(sqlerr.InvalidParameterValue, "invalid hexadecimal data: odd number of digits")
			}
			digit, ok := hexDigit(s[0])
			if !ok {
				r, _ := utf8.DecodeRuneInString(s)
				return "", sqlerr.New(sqlerr.InvalidParameterValue, `invalid hexadecimal digit: "%c"`, r)
			}
			b, s = b<<4|digit, s[1:]
		}
		out = append(out, b)
	}
	return view(out), nil
}

func appendBytea(dst []byte, s string, escape bool) []byte {
	if !escape {
		return hex.AppendEncode(append(dst, `\x`...), []byte(s))
	}
	for _, b := range []byte(s) {
		switch {
		case b == '\\':
			dst = append(dst, b, b)
		case b < ' ' || b > '~':
			dst = appendOctal(dst, b)
		default:
			dst = append(dst, b)
		}
	}
	return dst
}

const uuidSize = 16

// parseUUID reads 32 hexadecimal digits, perhaps in braces, with a hyphen allowed after any group of four.
func parseUUID(s string) (string, error) {
	rest := s
	if strings.HasPrefix(s, "{") && strings.HasSuffix(s, "}") {
		rest = s[1 : len(s)-1]
	}
	out := make([]byte, 0, uuidSize)
	for len(out) < uuidSize && len(rest) >= 4 {
		var err error
		if out, err = hex.AppendDecode(out, []byte(rest[:4])); err != nil {
			break
		}
		if rest = rest[4:]; len(out) < uuidSize {
			rest = strings.TrimPrefix(rest, "-")
		}
	}
	if len(out) < uuidSize || rest != "" {
		return "", errSyntax("uuid", s)
	}
	return view(out), nil
}

func appendUUID(dst []byte, s string) []byte {
	const digits = "0123456789abcdef"
	for i := range len(s) {
		if i == 4 || i == 6 || i == 8 || i == 10 {
			dst = append(dst, '-')
		}
		dst = append(dst, digits[s[i]>>4], digits[s[i]&15])
	}
	return dst
}
