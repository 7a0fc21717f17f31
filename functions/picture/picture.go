// Package picture defines to_char, to_date, to_timestamp and to_number, which write and read values by a
// picture such as 'YYYY-MM-DD' or '9,999.00'. Names and symbols are those of the C locale. It knows nothing of plans.
package picture

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// maxPicture bounds the memory of a compiled picture, and the length of what it writes.
const maxPicture = 1 << 13

// Functions returns the family.
func Functions() []*functions.Function {
	const text = types.Text
	fns := []*functions.Function{
		scalar.Define("to_date", reader(compileDate, readDate), types.Date, text, text),
		scalar.Define("to_timestamp", reader(compileDate, readTimestamp), types.TimestampTZ, text, text),
		scalar.Define("to_number", reader(compileNumber, readNumber), types.Numeric, text, text),
	}
	for _, k := range []types.Kind{types.Timestamp, types.TimestampTZ, types.Interval} {
		fns = append(fns, scalar.Define("to_char", writer(compileDate, writeDate), text, k, text))
	}
	for _, k := range []types.Kind{types.Int4, types.Int8, types.Numeric, types.Float4, types.Float8} {
		fns = append(fns, scalar.Define("to_char", writer(compileNumber, writeNumber), text, k, text))
	}
	for _, f := range fns {
		scalar.Stable(f)
	}
	return fns
}

type state[P any] struct {
	picture scalar.Memo[P]
	buf     []byte
}

// writer makes a to_char. Its write returns nil for NULL.
func writer[P any](compile func(string) (P, error), write func([]byte, P, types.Kind, types.Value, *types.Style) ([]byte, error)) scalar.Eval {
	return func(c *functions.Call) error {
		s, pictures := functions.StateOf[state[P]](c), vector.Values[string](c.Args[1])
		return functions.Each(c, func(i int) (string, error) {
			p, err := s.picture.Get(pictures[i], compile)
			if err != nil {
				return "", err
			}
			s.buf, err = write(vector.Resize(s.buf, 1)[:0], p, c.Types[0].Kind, c.Args[0].Value(c.Types[0], i), c.Env.Style)
			if s.buf == nil {
				c.Out.SetNull(i)
			}
			return c.Out.Intern(s.buf), err
		})
	}
}

// reader makes a function that reads text by a picture.
func reader[P any](compile func(string) (P, error), read func(string, P, *types.Style) (types.Value, error)) scalar.Eval {
	return func(c *functions.Call) error {
		s := functions.StateOf[state[P]](c)
		texts, pictures := vector.Values[string](c.Args[0]), vector.Values[string](c.Args[1])
		c.Out.ResetFor(c.Result, c.N)
		for i := range c.N {
			v := types.Null()
			if !c.Nulls.Has(i) {
				p, err := s.picture.Get(pictures[i], compile)
				if err == nil {
					v, err = read(texts[i], p, c.Env.Style)
				}
				if err != nil {
					return err
				}
			}
			c.Out.Set(i, v)
		}
		c.Out.Narrow()
		return nil
	}
}

// node is a keyword of a picture, or one literal character.
type node struct {
	// key is the keyword in upper case, or "" for a literal.
	key string
	// text is the keyword as written, or the character.
	text   string
	quoted bool
	// fill drops a field's padding, and ordinal is its suffix TH or th. Both apply to dates only.
	fill    bool
	ordinal string
}

// scan splits a picture into nodes. A keyword stands in upper or lower case, and one of titled also capitalized.
// Where one keyword begins another, the longer comes first.
func scan(picture string, keywords, titled []string) (nodes []node, err error) {
	if len(picture) > maxPicture {
		return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "format string is longer than %d bytes", maxPicture)
	}
	for quoted := false; picture != ""; {
		if picture[0] == '"' {
			quoted, picture = !quoted, picture[1:]
			continue
		}
		if len(picture) > 1 && picture[0] == '\\' && (quoted || picture[1] == '"') {
			picture = picture[1:]
		}
		_, size := utf8.DecodeRuneInString(picture)
		n := node{text: picture[:size], quoted: quoted}
		for i := 0; i < len(keywords) && !quoted && n.key == ""; i++ {
			key := keywords[i]
			if text := picture[:min(len(key), len(picture))]; strings.EqualFold(text, key) &&
				(text == key || text == strings.ToLower(key) || slices.Contains(titled, text)) {
				n = node{key: key, text: text}
			}
		}
		nodes, picture = append(nodes, n), picture[len(n.text):]
	}
	return nodes, nil
}

// appendLike appends a capitalized word in the letter case of a keyword.
func appendLike(dst []byte, word string, keyword string) []byte {
	for i, c := range []byte(word) {
		if model := keyword[min(i, 1)]; isLetter(c) && (model < 'a' && model != '.' || keyword[0] < 'a' && model == '.') {
			c &^= 0x20
		} else if isLetter(c) {
			c |= 0x20
		}
		dst = append(dst, c)
	}
	return dst
}

func appendSpaces(dst []byte, n int) []byte {
	for range n {
		dst = append(dst, ' ')
	}
	return dst
}

// appendOrdinal appends st, nd, rd or th for the digits that number ends with.
func appendOrdinal(dst, number []byte, keyword string) []byte {
	suffix, n := "th", len(number)
	if last := number[n-1]; last >= '1' && last <= '3' && (n == 1 || number[n-2] != '1') {
		suffix = [...]string{"st", "nd", "rd"}[last-'1']
	}
	return appendLike(dst, suffix, keyword)
}

// roman returns the numeral for 1 to 3999.
func roman(n int) string {
	const letters = "IVXLCDM  "
	var numeral []byte
	for place := 3; place >= 0; place-- {
		digit := n / int(types.Pow10(place)) % 10
		for _, offset := range [...]string{"", "0", "00", "000", "01", "1", "10", "100", "1000", "02"}[digit] {
			numeral = append(numeral, letters[2*place+int(offset-'0')])
		}
	}
	return string(numeral)
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

// startsWithAny reports whether the first byte of s is in a set.
func startsWithAny(s, set string) bool { return s != "" && strings.IndexByte(set, s[0]) >= 0 }

// skipCharacter drops the first character, if there is one.
func skipCharacter(s string) string {
	_, size := utf8.DecodeRuneInString(s)
	return s[size:]
}
