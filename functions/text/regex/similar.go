package regex

import (
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// NoEscape stands for an empty ESCAPE clause.
const NoEscape rune = -1

// FromSimilar translates a pattern of SIMILAR TO into a regular expression. The part between two escaped double
// quotes becomes its only group.
func FromSimilar(pattern string, escape rune) (string, error) {
	var b strings.Builder
	b.WriteString("^(?:")
	separators := []string{"){1,1}?(", "){1,1}(?:"}
	var brackets bracketTracker
	escaped := false
	for _, c := range pattern {
		switch {
		case escaped && c == '"' && brackets.depth == 0:
			if len(separators) == 0 {
				return "", sqlerr.New(sqlerr.InvalidUseOfEscapeCharacter,
					"SQL regular expression may not contain more than two escape-double-quote separators")
			}
			b.WriteString(separators[0])
			separators = separators[1:]
		case escaped:
			b.WriteString(`\` + string(c))
			brackets.sawMember = true
		case c == escape:
		case brackets.inside(c) && c != '\\':
			b.WriteRune(c)
		default:
			b.WriteString(similarToken(c))
		}
		escaped = !escaped && c == escape
	}
	return b.String() + ")$", nil
}

func similarToken(c rune) string {
	switch c {
	case '%':
		return ".*"
	case '_':
		return "."
	case '(':
		return "(?:"
	case '\\', '.', '^', '$':
		return `\` + string(c)
	}
	return string(c)
}

// bracketTracker follows bracket expressions, in which a leading ] is a member and classes nest.
type bracketTracker struct {
	depth               int
	sawMember, sawCaret bool
}

// inside takes the next character, and reports whether it belongs to a bracket expression.
func (t *bracketTracker) inside(c rune) bool {
	switch {
	case t.depth == 0 && c != '[':
		return false
	case t.depth == 0:
		*t = bracketTracker{depth: 1}
	case c == '^' && !t.sawMember && !t.sawCaret:
		t.sawCaret = true
	case c == ']' && t.sawMember:
		t.depth--
	default:
		if t.sawMember = true; c == '[' {
			t.depth++
		}
	}
	return true
}
