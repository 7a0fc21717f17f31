package json

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func buildFunctions(k types.Kind) []*functions.Function {
	result := types.Of(k)
	arrayAgg := varlen.Collector{Piece: elementPiece, Finish: enclosing(k, "[", "]")}
	objectAgg := varlen.Collector{Piece: memberPiece, Finish: enclosing(k, "{ ", " }")}
	twoArrays := withArray(0, prefixed(k, "object"), building(objectFromArrays), k, text, text)
	twoArrays.Args[1] = twoArrays.Args[0]
	fns := []*functions.Function{
		scalar.Stable(scalar.Define("to_"+result.Name(), building(convert), k, types.AnyElement)),
		withArray(0, prefixed(k, "object"), building(objectFromArrays), k, text), twoArrays,
		arrayAgg.Aggregate(prefixed(k, "agg"), result, types.Of(types.AnyElement)),
		objectAgg.Aggregate(prefixed(k, "object_agg"), result, functions.Args(types.Any, types.Any)...),
	}
	for name, eval := range map[string]scalar.Eval{"build_array": building(buildArray), "build_object": building(buildObject)} {
		f := scalar.Stable(scalar.Define(prefixed(k, name), eval, k, types.Any))
		f.Variadic, f.AcceptsNull = true, true
		fns = append(fns, f, scalar.Define(f.Name, eval, k))
	}
	return fns
}

func jsonOnlyBuilders() []*functions.Function {
	fns := []*functions.Function{
		scalar.Define("row_to_json", building(convertComposite), types.JSON, types.Record, boolean),
		withArray(0, "array_to_json", building(convertComposite), types.JSON, types.AnyElement, boolean),
	}
	for _, f := range fns {
		f.Volatility, f.Defaults = functions.Stable, []types.Value{types.BoolValue(false)}
	}
	return fns
}

// building makes the Eval of a function that writes JSON text, which is then made canonical if the result is jsonb.
func building(write func(w *varlen.Writer, c *functions.Call, row int) error) scalar.Eval {
	return func(c *functions.Call) error {
		return varlen.Each(c, func(w *varlen.Writer, row int) error {
			if err := write(w, c, row); err != nil || !c.Result.Is(jsonb) || len(w.Bytes) == 0 {
				return err
			}
			defer c.Env.Memory.Release(varlen.Borrow(c.Env.Memory, c.Result, varlen.View(w.Bytes)))
			canonical, err := types.CanonicalJSONB(string(w.Bytes))
			w.Bytes = w.Bytes[:0]
			w.Add(canonical)
			return err
		})
	}
}

func addArgument(w *varlen.Writer, c *functions.Call, arg, row int) {
	v := varlen.Arg(c, arg, row)
	w.Reserve(len(v.Str) + varlen.Overhead)
	w.Bytes = appendValue(w.Bytes, c.Types[arg], v, c.Env.Style)
}

func convert(w *varlen.Writer, c *functions.Call, row int) error {
	addArgument(w, c, 0, row)
	return nil
}

func convertComposite(w *varlen.Writer, c *functions.Call, row int) error {
	separator := ","
	if lineFeeds := varlen.Arg(c, 1, row).Int != 0; lineFeeds {
		separator = ",\n "
	}
	w.Bytes = appendComposite(w.Bytes, c.Types[0], varlen.Arg(c, 0, row).Str, separator, c.Env.Style)
	return nil
}

func buildArray(w *varlen.Writer, c *functions.Call, row int) error {
	w.Add("[")
	for arg := range c.Args {
		if arg > 0 {
			w.Add(", ")
		}
		addArgument(w, c, arg, row)
	}
	w.Add("]")
	return nil
}

func buildObject(w *varlen.Writer, c *functions.Call, row int) (err error) {
	if len(c.Args)%2 != 0 {
		return invalidParameter("argument list must have even number of elements")
	}
	w.Add("{")
	for arg := 0; arg < len(c.Args); arg += 2 {
		if arg > 0 {
			w.Add(", ")
		}
		if w.Bytes, err = appendKey(w.Bytes, c.Types[arg], varlen.Arg(c, arg, row), c.Env.Style); err != nil {
			return err
		}
		w.Add(" : ")
		addArgument(w, c, arg+1, row)
	}
	w.Add("}")
	return nil
}

// objectFromArrays takes keys and values from two arrays, or in turn from one.
func objectFromArrays(w *varlen.Writer, c *functions.Call, row int) error {
	t, keys := types.Of(text), varlen.Arg(c, 0, row).Str
	values := &keys
	if len(c.Args) == 2 {
		if values = new(varlen.Arg(c, 1, row).Str); types.ArrayLen(keys) != types.ArrayLen(*values) {
			return sqlerr.New(sqlerr.ArraySubscriptError, "mismatched array dimensions")
		}
	} else if types.ArrayLen(keys)%2 != 0 {
		return sqlerr.New(sqlerr.ArraySubscriptError, "array must have even number of elements")
	}
	w.Add("{")
	for before := ""; keys != ""; before = ", " {
		var key, member types.Value
		key, keys = types.NextElement(t, keys)
		member, *values = types.NextElement(t, *values)
		if key.Null {
			return sqlerr.New(sqlerr.NullValueNotAllowed, "null value not allowed for object key")
		}
		w.Bytes = types.AppendJSONString(append(w.Bytes, before...), key.Str)
		w.Bytes = appendValue(append(w.Bytes, " : "...), t, member, c.Env.Style)
	}
	w.Add("}")
	return nil
}

func elementPiece(dst []byte, site *functions.Site, row []types.Value, first bool) ([]byte, bool, error) {
	t := site.Types[0]
	if !first {
		if dst = append(dst, ", "...); !row[0].Null && (t.Array || t.Kind == types.Record) {
			dst = append(dst, "\n "...)
		}
	}
	return appendValue(dst, t, row[0], site.Env.Style), true, nil
}

func memberPiece(dst []byte, site *functions.Site, row []types.Value, first bool) ([]byte, bool, error) {
	if !first {
		dst = append(dst, ", "...)
	}
	dst, err := appendKey(dst, site.Types[0], row[0], site.Env.Style)
	return appendValue(append(dst, " : "...), site.Types[1], row[1], site.Env.Style), true, err
}

func enclosing(k types.Kind, opening, closing string) func(string) (string, error) {
	return func(items string) (string, error) {
		if k == jsonb {
			return types.CanonicalJSONB(opening + items + closing)
		}
		return opening + items + closing, nil
	}
}
