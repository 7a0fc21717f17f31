package mysql

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func stringFunctions() []*functions.Function {
	concatenate := define("concat", concat, text, text)
	concatenate.Variadic = true
	return []*functions.Function{
		concatenate,
		varlen.Collector{Piece: groupPiece}.Aggregate("mysql.group_concat", types.Of(text), functions.Args(types.Any, text)...),
		scalar.Stable(define("length", length, bigint, types.Any)),
		scalar.Stable(define("hex", hexadecimal, text, types.Any)),
		define("ascii", scalar.Total(firstByte), integer, text),
		orElse(math.MaxInt64, define("substring", total3(substring), text, text, bigint, bigint)),
		define("right", total2(right), text, text, bigint),
		define("substring_index", total3(substringIndex), text, text, text, bigint),
		orElse(1, define("locate", total3(locate), bigint, text, text, bigint)),
		define("strcmp", total2(func(a, b string) int64 { return int64(strings.Compare(a, b)) }), integer, text, text),
		define("find_in_set", total2(findInSet), bigint, text, text),
		define("trim", trim, text, text, text, boolean, boolean),
		define("format", total2(format), text, numeric, bigint),
		define("json_valid", scalar.Total(func(s string) int64 { return truthValue(types.CheckJSON(s) == nil) }), integer, text),
		define("json_unquote", scalar.Unary(unquote), text, text),
	}
}

func concat(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, row int) error {
		for i := range c.Args {
			w.Add(varlen.Arg(c, i, row).Str)
		}
		return nil
	})
}

func groupPiece(dst []byte, site *functions.Site, row []types.Value, first bool) ([]byte, bool, error) {
	if row[0].Null {
		return dst, false, nil
	}
	if !first {
		dst = append(dst, row[1].Str...)
	}
	return types.AppendText(dst, site.Types[0], row[0], site.Env.Style), true, nil
}

// bytesOf returns the bytes of the first argument if it is a string, and otherwise its text.
func bytesOf(c *functions.Call, row int) string {
	t, v := c.Types[0], varlen.Arg(c, 0, row)
	if t.Is(types.Bytea) || t.Category() == 'S' {
		return v.Str
	}
	return string(types.AppendText(nil, t, v, c.Env.Style))
}

func length(c *functions.Call) error {
	return functions.Each(c, func(row int) (int64, error) { return int64(len(bytesOf(c, row))), nil })
}

func hexadecimal(c *functions.Call) error {
	const digits = "0123456789ABCDEF"
	return varlen.Each(c, func(w *varlen.Writer, row int) error {
		s := bytesOf(c, row)
		if c.Types[0].Category() == 'N' {
			d, err := types.ParseDecimal(s)
			if err != nil {
				return err
			}
			n, err := decimalToInteger(d)
			w.Add(strings.ToUpper(strconv.FormatUint(uint64(n), len(digits))))
			return err
		}
		w.Reserve(2 * len(s))
		for i := range len(s) {
			w.Bytes = append(w.Bytes, digits[s[i]>>4], digits[s[i]&0xf])
		}
		return nil
	})
}

func firstByte(s string) int64 {
	if s == "" {
		return 0
	}
	return int64(s[0])
}

// offset returns the number of bytes in the first n characters.
func offset(s string, n int64) int {
	for i := range s {
		if n <= 0 {
			return i
		}
		n--
	}
	return len(s)
}

func characters(s string) int64 { return int64(utf8.RuneCountInString(s)) }

// substring counts a negative position from the end.
func substring(s string, position, n int64) string {
	if position < 0 {
		position += characters(s) + 1
	}
	if position <= 0 {
		return ""
	}
	s = s[offset(s, position-1):]
	return s[:offset(s, n)]
}

func right(s string, n int64) string { return s[offset(s, characters(s)-max(n, 0)):] }

// substringIndex returns what stands before the nth delimiter or, for a negative n, after that one from the end.
func substringIndex(s, delimiter string, n int64) string {
	if n == 0 || delimiter == "" {
		return ""
	}
	if n > 0 {
		var found bool
		rest := s
		for ; n > 0; n-- {
			if _, rest, found = strings.Cut(rest, delimiter); !found {
				return s
			}
		}
		return s[:len(s)-len(rest)-len(delimiter)]
	}
	end := len(s)
	for ; n < 0; n++ {
		if end = strings.LastIndex(s[:end], delimiter); end < 0 {
			return s
		}
	}
	return s[end+len(delimiter):]
}

func locate(part, s string, from int64) int64 {
	if from < 1 || from-1 > characters(s) {
		return 0
	}
	before, _, found := strings.Cut(s[offset(s, from-1):], part)
	if !found {
		return 0
	}
	return from + characters(before)
}

func findInSet(member, set string) (position int64) {
	for item := range strings.SplitSeq(set, ",") {
		if position++; item == member && set != "" {
			return position
		}
	}
	return 0
}

// trim takes a string, what to remove from it, and whether to do so at its start and at its end.
func trim(c *functions.Call) error {
	strs, parts := vector.Values[string](c.Args[0]), vector.Values[string](c.Args[1])
	leading, trailing := vector.Values[int64](c.Args[2]), vector.Values[int64](c.Args[3])
	return functions.Each(c, func(i int) (string, error) {
		s, part := strs[i], parts[i]
		for found := leading[i] != 0 && part != ""; found; {
			s, found = strings.CutPrefix(s, part)
		}
		for found := trailing[i] != 0 && part != ""; found; {
			s, found = strings.CutSuffix(s, part)
		}
		return s, nil
	})
}

// format writes a number with commas between its thousands.
func format(d decimal, places int64) string {
	const group = 3
	d = d.Round(int(max(0, min(places, maxScale))))
	if !d.Finite() {
		return d.String()
	}
	digits := d.Abs().String()
	whole, _, _ := strings.Cut(digits, ".")
	var out []byte
	if d.Sign() < 0 {
		out = append(out, '-')
	}
	for i := range len(whole) {
		if i > 0 && (len(whole)-i)%group == 0 {
			out = append(out, ',')
		}
		out = append(out, whole[i])
	}
	return string(out) + digits[len(whole):]
}

func unquote(s string) (string, error) {
	if len(s) < 2 || s[0] != '"' || s[len(s)-1] != '"' {
		return s, nil
	}
	node, err := types.ParseJSON(s)
	return node.Text, err
}
