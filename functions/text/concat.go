package text

import (
	"strconv"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

func concatFunctions() []*functions.Function {
	stringAgg := varlen.Collector{Piece: stringAggPiece}
	return []*functions.Function{
		scalar.Define("||", join, text, text, text),
		scalar.Define("||", join, bytea, bytea, bytea),
		scalar.Stable(scalar.Define("||", joinCast, text, text, types.AnyNonArray)),
		scalar.Stable(scalar.Define("||", joinCast, text, types.AnyNonArray, text)),
		variadic(scalar.Define("concat", concat, text, types.Any)),
		variadic(scalar.Define("concat_ws", concatWithSeparator, text, text, types.Any)),
		stringAgg.Aggregate("string_agg", types.Of(text), functions.Args(text, text)...),
		stringAgg.Aggregate("string_agg", types.Of(bytea), functions.Args(bytea, bytea)...),
	}
}

// variadic marks a function that prints any number of values, NULLs among them.
func variadic(f *functions.Function) *functions.Function {
	f.Variadic, f.AcceptsNull = true, true
	return scalar.Stable(f)
}

func join(c *functions.Call) error {
	a, b := strs(c, 0), strs(c, 1)
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		w.Reserve(len(a[i]) + len(b[i]))
		w.Bytes = append(append(w.Bytes, a[i]...), b[i]...)
		return nil
	})
}

func joinCast(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		for arg, t := range c.Types {
			addCast(w, t, varlen.Arg(c, arg, i))
		}
		return nil
	})
}

// addCast appends a value as a cast to text spells it, which for two types is not their output form.
func addCast(w *varlen.Writer, t types.Type, v types.Value) {
	switch {
	case t.Is(boolean):
		w.Add(strconv.FormatBool(v.Int != 0))
	case t.Is(char):
		w.Add(types.TrimPadding(v.Str))
	default:
		w.AddText(t, v)
	}
}

func concat(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		addSeparated(w, c, i, 0, "")
		return nil
	})
}

func concatWithSeparator(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		if separator := varlen.Arg(c, 0, i); separator.Null {
			w.SetNull()
		} else {
			addSeparated(w, c, i, 1, separator.Str)
		}
		return nil
	})
}

// addSeparated appends a row's arguments from the given one on, leaving out NULLs.
func addSeparated(w *varlen.Writer, c *functions.Call, row, first int, separator string) {
	before := ""
	for arg := first; arg < len(c.Args); arg++ {
		if v := varlen.Arg(c, arg, row); !v.Null {
			w.Add(before)
			w.AddText(c.Types[arg], v)
			before = separator
		}
	}
}

func stringAggPiece(dst []byte, _ *functions.Site, row []types.Value, first bool) ([]byte, bool, error) {
	if !first {
		dst = append(dst, row[1].Str...) // a NULL delimiter is empty
	}
	return append(dst, row[0].Str...), !row[0].Null, nil
}
