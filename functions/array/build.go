package array

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func buildFunctions() []*functions.Function {
	t := signatures()
	constructor, row := acceptingNull(define("$array", construct, t.array, t.any)), acceptingNull(define("$row", record, types.Of(types.Record), t.any))
	constructor.Variadic, row.Variadic = true, true
	aggregate, nonArray := varlen.Collector{Piece: aggregatePiece}, types.Of(types.AnyNonArray)
	fns := []*functions.Function{
		constructor, row,
		acceptingNull(define("array_fill", fill, t.array, t.element, t.integers)),
		acceptingNull(define("$set_element", setElement, t.array, t.array, t.integer, t.element)),
		define("trim_array", scalar.Binary(trim), t.array, t.array, t.integer),
		aggregate.Aggregate("array_agg", t.array, nonArray),
		aggregate.Aggregate("array_agg", t.array, t.array),
	}
	for name, args := range map[string][]types.Type{
		"array_append":  {t.compatibleArray, t.compatible},
		"array_prepend": {t.compatible, t.compatibleArray},
		"array_cat":     {t.compatibleArray, t.compatibleArray},
	} {
		fns = append(fns,
			acceptingNull(define(name, concatenate, t.compatibleArray, args...)),
			acceptingNull(define("||", concatenate, t.compatibleArray, args...)))
	}
	return fns
}

func construct(c *functions.Call) error {
	if len(c.Types) > 0 && c.Types[0].Array {
		return errDimensions()
	}
	return concatenate(c)
}

// concatenate joins arrays and elements. A NULL array is passed over, unless there is nothing else.
func concatenate(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		nullArrays := 0
		for arg, t := range c.Types {
			switch v := varlen.Arg(c, arg, i); {
			case !t.Array:
				w.AddElement(t, v)
			case v.Null:
				nullArrays++
			default:
				w.Add(v.Str)
			}
		}
		if nullArrays > 0 && nullArrays == len(c.Types) {
			w.SetNull()
		}
		return nil
	})
}

// record takes a name and a value for each field.
func record(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		for arg := 0; arg < len(c.Args); arg += 2 {
			f := types.Field{Name: varlen.Arg(c, arg, i).Str, Type: c.Types[arg+1], Value: varlen.Arg(c, arg+1, i)}
			w.Reserve(len(f.Name) + len(f.Value.Str) + varlen.Overhead)
			w.Bytes = types.AppendField(w.Bytes, f)
		}
		return nil
	})
}

// maxElements is PostgreSQL's limit on the length of an array.
const maxElements = 1<<27 - 1

func fill(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		dimensions := varlen.Arg(c, 1, i)
		var length types.Value
		if dimensions.Str != "" {
			length, _ = types.NextElement(types.Of(types.Int4), dimensions.Str)
		}
		switch {
		case dimensions.Null || length.Null:
			return sqlerr.New(sqlerr.NullValueNotAllowed, "dimension values cannot be null")
		case skip(dimensions.Str, 1) != "":
			return errDimensions()
		case length.Int < 0 || length.Int > maxElements:
			return errTooManyElements()
		}
		w.AddRepeated(string(types.AppendElement(nil, c.Types[0], varlen.Arg(c, 0, i))), length.Int)
		return nil
	})
}

func errTooManyElements() error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "array size exceeds the maximum allowed (%d)", maxElements)
}

// setElement is array[index] = value. NULLs fill a gap after the last element.
func setElement(c *functions.Call) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		array, index := varlen.Arg(c, 0, i).Str, varlen.Arg(c, 1, i)
		switch {
		case index.Null:
			return sqlerr.New(sqlerr.NullValueNotAllowed, "array subscript in assignment must not be null")
		case index.Int < 1 || index.Int > 1 && array == "":
			return sqlerr.Unsupported("an array that does not start at 1")
		case index.Int > maxElements:
			return errTooManyElements()
		}
		w.Add(first(array, index.Int-1))
		w.AddRepeated(string(types.AppendElement(nil, c.Types[2], types.Null())), index.Int-1-int64(types.ArrayLen(array)))
		w.AddElement(c.Types[2], varlen.Arg(c, 2, i))
		w.Add(skip(array, index.Int))
		return nil
	})
}

func trim(array string, n int64) (string, error) {
	length := int64(types.ArrayLen(array))
	if n < 0 || n > length {
		return "", sqlerr.New(sqlerr.ArraySubscriptError, "number of elements to trim must be between 0 and %d", length)
	}
	return first(array, length-n), nil
}

func aggregatePiece(dst []byte, site *functions.Site, row []types.Value, _ bool) ([]byte, bool, error) {
	if site.Types[0].Array {
		return nil, false, errDimensions()
	}
	return types.AppendElement(dst, site.Types[0], row[0]), true, nil
}
