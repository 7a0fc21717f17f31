package text

import (
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

func splitFunctions() []*functions.Function {
	toArray := returningArray(scalar.Define("string_to_array", stringToArray, text, text, text, text))
	toTable := scalar.Define("string_to_table", nil, text, text, text, text)
	toTable.Expand = func(c *functions.Call, row int) (functions.Generator, error) {
		return varlen.Column(types.Of(text), fields(c, row)), nil
	}
	for _, f := range []*functions.Function{toArray, toTable} {
		f.AcceptsNull, f.Defaults = true, []types.Value{types.Null()}
	}
	return []*functions.Function{scalar.Define("split_part", functions.Map3(splitPart), text, text, text, integer), toArray, toTable}
}

func splitPart(_ *functions.Call, s, delimiter string, n int64) (string, error) {
	switch {
	case n == 0:
		return "", invalidParameter("field position must not be zero")
	case delimiter == "" && (n == 1 || n == -1):
		return s, nil
	case delimiter == "":
		return "", nil
	case n < 0:
		n += int64(strings.Count(s, delimiter)) + 2
	}
	for part := range strings.SplitSeq(s, delimiter) {
		if n--; n == 0 {
			return part, nil
		}
	}
	return "", nil
}

// fields returns the parts of a row's string, one at each call. A NULL delimiter parts every character.
func fields(c *functions.Call, row int) func() (types.Value, bool) {
	s, delimiter, null := varlen.Arg(c, 0, row), varlen.Arg(c, 1, row), varlen.Arg(c, 2, row)
	rest, more := s.Str, !s.Null && s.Str != ""
	return func() (types.Value, bool) {
		var part string
		switch {
		case !more:
			return types.Value{}, false
		case delimiter.Null:
			_, size := utf8.DecodeRuneInString(rest)
			part, rest, more = rest[:size], rest[size:], size < len(rest)
		case delimiter.Str == "":
			part, more = rest, false
		default:
			part, rest, more = strings.Cut(rest, delimiter.Str)
		}
		if !null.Null && part == null.Str {
			return types.Null(), true
		}
		return types.Value{Str: part}, true
	}
}

func stringToArray(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		if c.Args[0].IsNull(i) {
			w.SetNull()
		}
		addElements(w, fields(c, i))
		return nil
	})
}

func addElements(w *varlen.Writer, next func() (types.Value, bool)) {
	for v, ok := next(); ok; v, ok = next() {
		w.AddElement(types.Of(text), v)
	}
}
