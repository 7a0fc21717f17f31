package text

import (
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/types"
)

// QuoteLiteral returns a string as a SQL constant.
func QuoteLiteral(s string) string {
	quoted := "'" + strings.ReplaceAll(s, "'", "''") + "'"
	if strings.Contains(s, `\`) {
		return "E" + strings.ReplaceAll(quoted, `\`, `\\`)
	}
	return quoted
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func quoteFunctions() []*functions.Function {
	parseIdent := withDefaults(returningArray(scalar.Define("parse_ident", parseIdent, text, text, boolean)), 1)
	parseIdent.ArgNames = []string{"str", "strict"}
	fns := []*functions.Function{
		scalar.Define("quote_ident", rewrite(func(w *varlen.Writer, s string) {
			w.Expect(2 * len(s))
			w.Add(ast.QuoteIdent(s))
		}), text, text),
		parseIdent,
		listKeywords(),
	}
	for _, k := range []types.Kind{text, types.AnyElement} {
		literal, nullable := scalar.Define("quote_literal", quoteValue, text, k), scalar.Define("quote_nullable", quoteValue, text, k)
		if nullable.AcceptsNull = true; k != text {
			literal, nullable = scalar.Stable(literal), scalar.Stable(nullable)
		}
		fns = append(fns, literal, nullable)
	}
	return fns
}

func quoteValue(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		if v := varlen.Arg(c, 0, i); v.Null {
			w.Add("NULL")
		} else {
			addCast(w, c.Types[0], v)
			w.Add(QuoteLiteral(cutTail(w, 0)))
		}
		return nil
	})
}

// cutTail removes and returns what has been written from an offset on.
func cutTail(w *varlen.Writer, from int) string {
	w.Expect(3 * (len(w.Bytes) - from)) // the caller quotes it
	tail := string(w.Bytes[from:])
	w.Bytes = w.Bytes[:from]
	return tail
}

func parseIdent(c *functions.Call) error {
	const space = " \t\n\r\f"
	s, strict := strs(c, 0), ints(c, 1)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		for rest, more := s[i], true; more; {
			var name string
			name, rest = cutIdent(strings.TrimLeft(rest, space))
			rest, more = strings.CutPrefix(strings.TrimLeft(rest, space), ".")
			if name == "" || !more && rest != "" && strict[i] != 0 {
				return invalidParameter(`string is not a valid identifier: "%s"`, s[i])
			}
			w.AddElement(types.Of(text), types.Value{Str: name})
		}
		return nil
	})
}

// cutIdent reads the identifier that s begins with; name is empty if there is none.
func cutIdent(s string) (name, rest string) {
	var out []byte
	for strings.HasPrefix(s, `"`) {
		part, after, closed := strings.Cut(s[1:], `"`)
		if !closed {
			return "", ""
		}
		if out, s = append(out, part...), after; !strings.HasPrefix(s, `"`) {
			return string(out), s
		}
		out = append(out, '"')
	}
	for i := range len(s) {
		c := s[i]
		if c-'A' < 26 {
			c += 'a' - 'A'
		}
		if c-'a' >= 26 && c != '_' && c < utf8.RuneSelf && (i == 0 || !isDigit(c) && c != '$') {
			break
		}
		out = append(out, c)
	}
	return string(out), s[len(out):]
}
