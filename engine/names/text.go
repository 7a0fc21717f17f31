package names

import (
	"strings"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Split reads identifiers that a separator divides, and reports whether the text is well formed.
func Split(text string, separator byte) (items []string, ok bool) {
	for rest := strings.TrimSpace(text); rest != ""; {
		item, after, ok := Cut(rest, string(separator)+" \t\r\n")
		if !ok {
			return nil, false
		}
		items = append(items, item)
		if after = strings.TrimSpace(after); after == "" {
			break
		}
		if rest = strings.TrimSpace(after[1:]); after[0] != separator || rest == "" {
			return nil, false
		}
	}
	return items, true
}

// Cut reads the identifier with which s starts. One in double quotes is kept as it is. Any other ends before
// one of the characters of stop, and is folded to lower case.
func Cut(s, stop string) (identifier, rest string, ok bool) {
	if !strings.HasPrefix(s, `"`) {
		end := strings.IndexAny(s, stop)
		if end < 0 {
			end = len(s)
		}
		return types.ClipName(strings.Map(foldASCII, s[:end])), s[end:], end > 0
	}
	for i := 1; i < len(s); i++ {
		switch {
		case strings.HasPrefix(s[i:], `""`):
			i++
		case s[i] == '"':
			return types.ClipName(strings.ReplaceAll(s[1:i], `""`, `"`)), s[i+1:], true
		}
	}
	return "", "", false
}

func foldASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}

// Parse reads a relation's name from a string, such as the argument of nextval.
func Parse(text string) (ast.Name, error) {
	parts, ok := Split(text, '.')
	if !ok || len(parts) == 0 {
		return ast.Name{}, sqlerr.New(sqlerr.InvalidName, "invalid name syntax")
	}
	if len(parts) > 3 {
		return ast.Name{}, sqlerr.New(sqlerr.SyntaxError, "improper relation name (too many dotted names): %s", text)
	}
	parts = append(make([]string, 3-len(parts)), parts...)
	return ast.Name{Database: parts[0], Schema: parts[1], Name: parts[2]}, nil
}
