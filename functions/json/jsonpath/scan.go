package jsonpath

import (
	"regexp"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// scanner takes tokens off a path. Its methods pass over white space, and panic with a *sqlerr.Error.
type scanner struct{ rest string }

const (
	spaces      = " \t\r\n\f"
	punctuation = `?%$.[]{}()|&!=<>@#,*:-+/\"`
)

func (s *scanner) fail() *sqlerr.Error {
	if s.peek("") && s.rest == "" {
		return sqlerr.New(sqlerr.SyntaxError, "syntax error at end of jsonpath input")
	}
	return sqlerr.New(sqlerr.SyntaxError, `syntax error at or near "%.20s" of jsonpath input`, s.rest)
}

func (s *scanner) peek(token string) bool {
	s.rest = strings.TrimLeft(s.rest, spaces)
	return strings.HasPrefix(s.rest, token)
}

// take consumes the first of the tokens that comes next, and returns it or "".
func (s *scanner) take(tokens ...string) string {
	for _, token := range tokens {
		if s.peek(token) {
			s.rest = s.rest[len(token):]
			return token
		}
	}
	return ""
}

func (s *scanner) expect(token string) {
	if s.take(token) == "" {
		panic(s.fail())
	}
}

func (s *scanner) expectEnd() {
	if strings.TrimLeft(s.rest, spaces) != "" {
		panic(s.fail())
	}
}

// adjacentWord consumes a name that no space precedes. It may be empty.
func (s *scanner) adjacentWord() string {
	n := strings.IndexAny(s.rest, spaces+punctuation)
	if n < 0 {
		n = len(s.rest)
	}
	word := s.rest[:n]
	s.rest = s.rest[n:]
	return word
}

func (s *scanner) word() string {
	s.rest = strings.TrimLeft(s.rest, spaces)
	return s.adjacentWord()
}

func (s *scanner) keyword(wanted string) bool {
	ahead := *s
	found := strings.EqualFold(ahead.word(), wanted)
	if found {
		*s = ahead
	}
	return found
}

func (s *scanner) expectKeyword(wanted string) {
	if !s.keyword(wanted) {
		panic(s.fail())
	}
}

var numeral = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)

// numeral consumes a number, and returns its text or "".
func (s *scanner) numeral() string {
	s.rest = strings.TrimLeft(s.rest, spaces)
	return s.take(numeral.FindString(s.rest))
}

var (
	quoted = regexp.MustCompile(`(?s)^"(?:[^"\\]|\\.)*"`)
	// foreign matches each escape and each character that JSON spells in another way.
	foreign = regexp.MustCompile(`(?s)\\u\{|\\.|[\x01-\x1f]`)
)

// text consumes a string in quotes, and returns its content.
func (s *scanner) text() string {
	if !s.peek(`"`) || !quoted.MatchString(s.rest) {
		panic(s.fail())
	}
	node, err := types.ParseJSON(foreign.ReplaceAllStringFunc(s.take(quoted.FindString(s.rest)), asJSONEscape))
	if err != nil {
		panic(sqlerr.New(sqlerr.SyntaxError, "invalid escape in a string of jsonpath input"))
	}
	return node.Text
}

func asJSONEscape(escape string) string {
	switch escape {
	case `\u{`:
		panic(sqlerr.Unsupported(`the escape \u{...} in a JSON path`))
	case `\b`, `\f`, `\n`, `\r`, `\t`, `\u`:
		return escape
	case `\v`:
		return `\u000b`
	case `\x`:
		return `\u00`
	}
	spelled := types.AppendJSONString(nil, strings.TrimPrefix(escape, `\`))
	return string(spelled[1 : len(spelled)-1])
}
