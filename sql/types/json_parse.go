package types

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const (
	// MaxJSONDepth is how deeply arrays and objects may nest.
	MaxJSONDepth = 10000
	maxJSONBSize = 1<<28 - 1
)

func errJSONBSize() error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "total size of jsonb elements exceeds the maximum of %d bytes", maxJSONBSize)
}

// jsonParser reads RFC 8259. Without build, it only checks the syntax.
type jsonParser struct {
	rest  string
	build bool
}

// ParseJSON reads JSON text. It refuses escapes that text cannot hold: \u0000 and lone surrogates.
func ParseJSON(s string) (JSONNode, error) { return (&jsonParser{s, true}).document() }

// CheckJSON checks the syntax of JSON text.
func CheckJSON(s string) error {
	_, err := (&jsonParser{rest: s}).document()
	return err
}

func errJSON(detail string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidTextRepresentation, "invalid input syntax for type json").WithDetail(detail, args...)
}

func (p *jsonParser) document() (JSONNode, error) {
	node, err := p.value(0)
	if p.skip(""); err == nil && p.rest != "" {
		err = p.expected("end of input")
	}
	return node, err
}

// skip consumes spaces and then a token, if it is there.
func (p *jsonParser) skip(token string) (found bool) {
	for p.rest != "" && isSpace(p.rest[0]) && p.rest[0] != '\v' && p.rest[0] != '\f' {
		p.rest = p.rest[1:]
	}
	p.rest, found = strings.CutPrefix(p.rest, token)
	return found
}

func isWordByte(c byte) bool { return isLetter(c) || isDigit(c) || c == '_' || c >= utf8.RuneSelf }

// scalarToken returns the number or word that the input begins with. Its kind is JSONString if it is invalid.
func (p *jsonParser) scalarToken() (text string, kind JSONKind) {
	n, valid := jsonNumber(p.rest)
	text = p.rest[:max(n+span(p.rest[n:], isWordByte), 1)]
	switch {
	case valid && len(text) == n:
		return text, JSONNumber
	case text == "true" || text == "false":
		return text, JSONBool
	case text == "null":
		return text, JSONNull
	}
	return text, JSONString
}

func (p *jsonParser) expected(what string) error {
	if p.rest == "" {
		return errJSON("The input string ended unexpectedly.")
	}
	text, kind := p.scalarToken()
	if source := p.rest; text == `"` {
		if _, err := p.text(); err != nil {
			return err
		}
		text = source[:len(source)-len(p.rest)]
	} else if kind == JSONString && !oneOf("{}[],:", text[0]) {
		return errJSON(`Token "%s" is invalid.`, text)
	}
	return errJSON(`Expected %s, but found "%s".`, what, text)
}

// jsonNumber returns the length of what looks like a number at the start of s, and whether it is one.
func jsonNumber(s string) (n int, valid bool) {
	accept := func(set string) bool {
		found := n < len(s) && oneOf(set, s[n])
		if found {
			n++
		}
		return found
	}
	digits := func() bool {
		count := span(s[n:], isDigit)
		n += count
		return count > 0
	}
	accept("-")
	if valid = accept("0") || digits(); n == 0 {
		return 0, false
	}
	if accept(".") {
		valid = digits() && valid
	}
	if accept("eE") {
		accept("+-")
		valid = digits() && valid
	}
	return n, valid
}

func (p *jsonParser) value(depth int) (node JSONNode, err error) {
	p.skip("")
	source := p.rest
	switch {
	case depth > MaxJSONDepth:
		return node, sqlerr.New(sqlerr.StatementTooComplex, "JSON is nested more than %d levels deep", MaxJSONDepth)
	case source == "":
		return node, p.expected("JSON value")
	case p.skip("["):
		node.Kind = JSONArray
		node.Items, err = p.items("]", depth)
	case p.skip("{"):
		node.Kind = JSONObject
		node.Items, err = p.items("}", depth)
	case source[0] == '"':
		node.Kind = JSONString
		node.Text, err = p.text()
	default:
		if node.Text, node.Kind = p.scalarToken(); node.Kind == JSONString {
			return node, p.expected("JSON value")
		}
		p.rest = source[len(node.Text):]
	}
	node.Raw = source[:len(source)-len(p.rest)]
	return node, err
}

func (p *jsonParser) items(closer string, depth int) (items []JSONNode, err error) {
	for first := true; !p.skip(closer); first = false {
		if !first && !p.skip(",") {
			return nil, p.expected(`"," or "` + closer + `"`)
		}
		var key string
		if closer == "}" {
			if key, err = p.key(first); err != nil {
				return nil, err
			}
		}
		item, err := p.value(depth + 1)
		if err != nil {
			return nil, err
		}
		if item.Key = key; p.build {
			items = append(items, item)
		}
	}
	return items, nil
}

func (p *jsonParser) key(first bool) (string, error) {
	if p.skip(""); !strings.HasPrefix(p.rest, `"`) {
		if first {
			return "", p.expected(`string or "}"`)
		}
		return "", p.expected("string")
	}
	key, err := p.text()
	if err == nil && !p.skip(":") {
		err = p.expected(`":"`)
	}
	return key, err
}

// text reads the string that the input begins with.
func (p *jsonParser) text() (string, error) {
	source := p.rest
	var decoded []byte
	for p.rest = p.rest[1:]; ; {
		n := span(p.rest, func(c byte) bool { return c >= ' ' && c != '"' && c != '\\' })
		plain := p.rest[:n]
		switch p.rest = p.rest[n:]; {
		case p.rest == "" || p.rest == `\`:
			return "", errJSON(`Token "%s" is invalid.`, source)
		case p.rest[0] < ' ':
			return "", errJSON("Character with value 0x%02x must be escaped.", p.rest[0])
		case p.rest[0] == '"':
			if p.rest = p.rest[1:]; decoded == nil {
				return plain, nil
			}
			return view(append(decoded, plain...)), nil
		}
		r, err := p.escape()
		if err != nil {
			return "", err
		}
		if p.build {
			decoded = utf8.AppendRune(append(decoded, plain...), r)
		}
	}
}

func (p *jsonParser) escape() (rune, error) {
	if i := strings.IndexByte(jsonEscapes, p.rest[1]); i >= 0 {
		p.rest = p.rest[2:]
		return rune(jsonEscaped[i]), nil
	}
	if r, _ := utf8.DecodeRuneInString(p.rest[1:]); r != 'u' {
		return 0, errJSON(`Escape sequence "\%c" is invalid.`, r)
	}
	r, ok := p.codeUnit()
	switch {
	case !ok:
		return 0, errJSON(`"\u" must be followed by four hexadecimal digits.`)
	case p.build && r == 0:
		return 0, sqlerr.New(sqlerr.UntranslatableCharacter, "unsupported Unicode escape sequence").
			WithDetail(`\u0000 cannot be converted to text.`)
	case p.build && utf16.IsSurrogate(r):
		low, _ := p.codeUnit()
		if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
			return 0, errJSON("Unicode low surrogate must follow a high surrogate.")
		}
	}
	return r, nil
}

// codeUnit reads \uXXXX.
func (p *jsonParser) codeUnit() (rune, bool) {
	if len(p.rest) < 6 || p.rest[:2] != `\u` {
		return 0, false
	}
	unit, err := strconv.ParseUint(p.rest[2:6], 16, 16)
	p.rest = p.rest[6:]
	return rune(unit), err == nil
}
