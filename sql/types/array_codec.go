package types

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func errArraySize() error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "array size exceeds the maximum allowed (%d)", MaxValueSize)
}

func errMultidimensional() error { return sqlerr.Unsupported("an array of more than one dimension") }

func errLowerBound() error { return sqlerr.Unsupported("an array whose lower bound is not 1") }

// arrayScanner splits the text form of an array into the texts of its elements.
type arrayScanner struct{ input, rest, delimiter string }

func (a *arrayScanner) malformed(detail string) error {
	return sqlerr.New(sqlerr.InvalidTextRepresentation, `malformed array literal: "%s"`, a.input).WithDetail("%s", detail)
}

// skip consumes spaces and then c, if it is there.
func (a *arrayScanner) skip(c string) (found bool) {
	a.rest, found = strings.CutPrefix(skipSpace(a.rest), c)
	return found
}

func (a *arrayScanner) unexpected() error {
	switch {
	case a.rest == "":
		return a.malformed("Unexpected end of input.")
	case oneOf(`{}\`, a.rest[0]) || a.rest[0] == a.delimiter[0]:
		return a.malformed(`Unexpected "` + a.rest[:1] + `" character.`)
	}
	return a.malformed("Unexpected array element.")
}

// dimension reads an optional [1:n]= and returns n, or -1.
func (a *arrayScanner) dimension() (int, error) {
	if !a.skip("[") {
		return -1, nil
	}
	bounds, rest, closed := strings.Cut(a.rest, "]")
	lowerText, upperText, hasLower := strings.Cut(bounds, ":")
	if !hasLower {
		lowerText, upperText = "1", bounds
	}
	lower, lowerErr := strconv.Atoi(lowerText)
	upper, upperErr := strconv.Atoi(upperText)
	switch a.rest = rest; {
	case !closed || lowerErr != nil || upperErr != nil:
		return 0, a.malformed(`"[" must introduce explicitly-specified array dimensions.`)
	case upper < lower:
		return 0, sqlerr.New(sqlerr.ArraySubscriptError, "upper bound cannot be less than lower bound")
	case a.skip("["):
		return 0, errMultidimensional()
	case !a.skip("="):
		return 0, a.malformed(`Missing "=" after array dimensions.`)
	case lower != 1:
		return 0, errLowerBound()
	}
	return upper, nil
}

// element reads up to the next delimiter or closing brace. Spaces around an element count only if quoted or escaped.
func (a *arrayScanner) element() (Value, error) {
	quoted := a.skip(`"`)
	var text []byte
	literal := 0 // the length of the text up to its last escape
	for {
		if a.rest == "" || a.rest == `\` {
			return Value{}, a.malformed("Unexpected end of input.")
		}
		switch c := a.rest[0]; {
		case c == '\\':
			text, a.rest = append(text, a.rest[1]), a.rest[2:]
			literal = len(text)
		case quoted && c == '"':
			a.rest = a.rest[1:]
			return Value{Str: view(text)}, nil
		case quoted || !oneOf(`{}"`, c) && c != a.delimiter[0]:
			text, a.rest = append(text, c), a.rest[1:]
		case len(text) == 0:
			return Value{}, a.unexpected()
		default:
			for len(text) > literal && isSpace(text[len(text)-1]) {
				text = text[:len(text)-1]
			}
			return Value{Str: view(text), Null: literal == 0 && strings.EqualFold(view(text), "null")}, nil
		}
	}
}

// texts returns the input as an array of text.
func (a *arrayScanner) texts() (string, error) {
	declared, err := a.dimension()
	switch {
	case err != nil:
		return "", err
	case !a.skip("{"):
		return "", a.malformed(`Array value must start with "{" or dimension information.`)
	case a.skip("{"):
		return "", errMultidimensional()
	}
	var packed []byte
	for count := 0; !a.skip("}"); count++ {
		if count > 0 && !a.skip(a.delimiter) {
			return "", a.unexpected()
		}
		v, err := a.element()
		if err != nil {
			return "", err
		}
		packed = AppendElement(packed, Of(Text), v)
	}
	if skipSpace(a.rest) != "" {
		return "", a.malformed("Junk after closing right brace.")
	}
	if declared >= 0 && declared != ArrayLen(view(packed)) {
		return "", a.malformed("Specified array dimensions do not match array contents.")
	}
	return view(packed), nil
}

func parseArray(elem Type, s string, st *Style) (string, error) {
	texts, err := (&arrayScanner{s, s, elem.Kind.Delimiter()}).texts()
	if err != nil {
		return "", err
	}
	return MapArray(Of(Text), elem, texts, func(v Value) (Value, error) { return Parse(elem, v.Str, st) })
}

// quoteTail quotes dst[start:] if it is empty or holds a space or a special byte. A backslash within
// is doubled, and a quote gets the escape before it.
func quoteTail(dst []byte, start int, force bool, special string, escape byte) []byte {
	if !force && len(dst) > start && !bytes.ContainsAny(dst[start:], special) {
		return dst
	}
	checkSize(len(dst) - start)
	text := string(dst[start:])
	dst = append(dst[:start], '"')
	for _, c := range []byte(text) {
		switch c {
		case '"':
			dst = append(dst, escape)
		case '\\':
			dst = append(dst, c)
		}
		dst = append(dst, c)
	}
	return append(dst, '"')
}

const alwaysQuoted = "\"\\ \t\n\r\v\f"

func appendArray(dst []byte, elem Type, array string, st *Style) []byte {
	delimiter := elem.Kind.Delimiter()
	special := "{}" + alwaysQuoted + delimiter
	dst = append(dst, '{')
	for v := range Elements(elem, array) {
		if start := len(dst); v.Null {
			dst = append(dst, "NULL"...)
		} else {
			dst = AppendText(dst, elem, v, st)
			dst = quoteTail(dst, start, bytes.EqualFold(dst[start:], []byte("null")), special, '\\')
		}
		dst = append(dst, delimiter...)
	}
	return append(bytes.TrimSuffix(dst, []byte(delimiter)), '}')
}

func appendRecord(dst []byte, record string, st *Style) []byte {
	dst = append(dst, '(')
	for f := range Fields(record) {
		if start := len(dst); !f.Value.Null {
			dst = quoteTail(AppendText(dst, f.Type, f.Value, st), start, false, "(),"+alwaysQuoted, '"')
		}
		dst = append(dst, ',')
	}
	return append(bytes.TrimSuffix(dst, []byte(",")), ')')
}

func appendWords(dst []byte, words ...int) []byte {
	for _, word := range words {
		dst = binary.BigEndian.AppendUint32(dst, uint32(word))
	}
	return dst
}

// appendSized appends a value's binary form after its length, which is -1 for NULL.
func appendSized(dst []byte, t Type, v Value) []byte {
	if dst = appendWords(dst, -1); v.Null {
		return dst
	}
	start := len(dst)
	dst = AppendBinary(dst, t, v)
	binary.BigEndian.PutUint32(dst[start-4:], uint32(len(dst)-start))
	return dst
}

func appendBinaryArray(dst []byte, t Type, array string) []byte {
	elem := t.Elem()
	if array == "" {
		return appendWords(dst, 0, 0, int(elem.OID()))
	}
	hasNullByte := len(dst) + 7
	dst = appendWords(dst, 1, 0, int(elem.OID()), ArrayLen(array), int(t.LowerBound()))
	for v := range Elements(elem, array) {
		if dst = appendSized(dst, elem, v); v.Null {
			dst[hasNullByte] = 1
		}
	}
	return dst
}

func appendBinaryRecord(dst []byte, record string) []byte {
	fields := UnpackRecord(record)
	dst = appendWords(dst, len(fields))
	for _, f := range fields {
		dst = appendSized(appendWords(dst, int(f.Type.OID())), f.Type, f.Value)
	}
	return dst
}

// binaryArrayHeader returns the number of elements and their bytes.
func binaryArrayHeader(t Type, b []byte) (count int, elements []byte, err error) {
	elem := t.Elem()
	word := func(i int) int { return int(int32(binary.BigEndian.Uint32(b[4*i:]))) }
	switch {
	case len(b) < 12 || word(0) == 1 && len(b) < 20:
		return 0, nil, errBinaryLength(len(b), 20)
	case word(0) < 0 || word(1)&^1 != 0:
		return 0, nil, sqlerr.New(sqlerr.InvalidBinaryRepresentation, "invalid array header")
	case uint32(word(2)) != elem.OID():
		return 0, nil, sqlerr.New(sqlerr.DatatypeMismatch,
			"binary data has array element type %d instead of expected %d (%s)", uint32(word(2)), elem.OID(), elem.Base())
	case word(0) == 0:
		return 0, b[12:], nil
	case word(0) > 1:
		return 0, nil, errMultidimensional()
	case word(3) < 0:
		return 0, nil, errArraySize()
	case word(3) > 0 && word(4) != int(t.LowerBound()):
		return 0, nil, errLowerBound()
	}
	return word(3), b[20:], nil
}

func parseBinaryArray(t Type, b []byte) (string, error) {
	elem := t.Elem()
	count, b, err := binaryArrayHeader(t, b)
	if err != nil {
		return "", err
	}
	var packed []byte
	for range count {
		if len(b) < 4 {
			return "", errBinaryLength(len(b), 4)
		}
		v, size := Null(), int(int32(binary.BigEndian.Uint32(b)))
		if b = b[4:]; size < -1 || size > len(b) || size < 0 && t.IsVector() {
			return "", sqlerr.New(sqlerr.InvalidBinaryRepresentation, "insufficient data left in message")
		}
		if size >= 0 {
			if v, err = ParseBinary(elem, b[:size]); err != nil {
				return "", err
			}
			b = b[size:]
		}
		if packed = AppendElement(packed, elem, v); len(packed) > MaxValueSize {
			return "", errArraySize()
		}
	}
	if len(b) > 0 {
		return "", errBinaryLength(len(b), 0)
	}
	return view(packed), nil
}
