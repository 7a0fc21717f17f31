package text

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func formatFunctions() []*functions.Function {
	return []*functions.Function{
		scalar.Stable(scalar.Define("format", format, text, text)),
		variadic(scalar.Define("format", format, text, text, types.Any)),
	}
}

func format(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		template := varlen.Arg(c, 0, i)
		if template.Null {
			w.SetNull()
			return nil
		}
		f := formatter{w: w, call: c, row: i, rest: template.Str}
		return f.run()
	})
}

// formatter expands one row's template, whose specifiers are %[position$][-][width | *[position$]]type.
type formatter struct {
	w    *varlen.Writer
	call *functions.Call
	row  int
	rest string
	used int // the argument used last
	err  error
}

func (f *formatter) run() error {
	for f.err == nil {
		plain, rest, found := strings.Cut(f.rest, "%")
		if f.w.Add(plain); !found {
			break
		}
		if f.rest = rest; f.accept("%") {
			f.w.Add("%")
		} else {
			f.specifier()
		}
	}
	return f.err
}

func (f *formatter) fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

func (f *formatter) accept(prefix string) (ok bool) {
	f.rest, ok = strings.CutPrefix(f.rest, prefix)
	return ok
}

func (f *formatter) number() (n int64, ok bool) {
	for ; f.rest != "" && isDigit(f.rest[0]); f.rest = f.rest[1:] {
		if n, ok = n*10+int64(f.rest[0]-'0'), true; n > math.MaxInt32 {
			f.fail(errNumberRange())
			return 0, false
		}
	}
	return n, ok
}

func errNumberRange() error {
	return sqlerr.New(sqlerr.NumericValueOutOfRange, "number is out of range")
}

// position reads n$ if that comes next, and returns 0 if not.
func (f *formatter) position() int {
	start := f.rest
	n, ok := f.number()
	if !ok || !f.accept("$") {
		f.rest = start
		return 0
	}
	if n == 0 {
		f.fail(invalidParameter("format specifies argument 0, but arguments are numbered from 1"))
	}
	return int(n)
}

// argument returns the argument at a position, or the next one for position 0.
func (f *formatter) argument(position int) (types.Type, types.Value) {
	if f.used++; position > 0 {
		f.used = position
	}
	if f.used >= len(f.call.Args) {
		f.fail(invalidParameter("too few arguments for format()"))
		return types.Of(text), types.Value{}
	}
	return f.call.Types[f.used], varlen.Arg(f.call, f.used, f.row)
}

func (f *formatter) width() int64 {
	if !f.accept("*") {
		n, _ := f.number()
		return n
	}
	t, v := f.argument(f.position())
	if v.Null {
		return 0
	}
	n, err := types.ParseInt(integer, string(types.AppendText(nil, t, v, f.call.Env.Style)))
	if err != nil {
		f.fail(err)
	} else if n == math.MinInt32 {
		f.fail(errNumberRange())
	}
	return n
}

func (f *formatter) specifier() {
	position, onLeft := f.position(), false
	for f.accept("-") {
		onLeft = true
	}
	width := f.width()
	verb, size := utf8.DecodeRuneInString(f.rest)
	if f.rest = f.rest[size:]; size == 0 {
		f.fail(invalidParameter("unterminated format() type specifier"))
	} else if !strings.ContainsRune("sIL", verb) {
		f.fail(invalidParameter(`unrecognized format() type specifier "%c"`, verb))
	}
	t, v := f.argument(position)
	s := f.convert(verb, t, v)
	if f.err != nil {
		return
	}
	padding := max(width, -width) - inCharacters.length(s)
	if onLeft || width < 0 {
		f.w.Add(s)
		f.w.AddRepeated(" ", padding)
	} else {
		f.w.AddRepeated(" ", padding)
		f.w.Add(s)
	}
}

func (f *formatter) convert(verb rune, t types.Type, v types.Value) string {
	s := ""
	if !v.Null {
		start := len(f.w.Bytes)
		f.w.AddText(t, v)
		s = cutTail(f.w, start)
	}
	switch {
	case verb == 'I' && v.Null:
		f.fail(sqlerr.New(sqlerr.NullValueNotAllowed, "null values cannot be formatted as an SQL identifier"))
	case verb == 'I':
		return ast.QuoteIdent(s)
	case verb == 'L' && v.Null:
		return "NULL"
	case verb == 'L':
		return QuoteLiteral(s)
	}
	return s
}
