package array

import (
	"fmt"
	"unsafe"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

func readFunctions() []*functions.Function {
	t := signatures()
	length := func(lower, upper int64) types.Value { return types.Value{Int: upper - lower + 1} }
	lower := func(lower, _ int64) types.Value { return types.Value{Int: lower} }
	upper := func(_, upper int64) types.Value { return types.Value{Int: upper} }
	one := func(_, _ int64) types.Value { return types.Value{Int: 1} }
	dimensions := func(lower, upper int64) types.Value { return types.Value{Str: fmt.Sprintf("[%d:%d]", lower, upper)} }
	toString := scalar.Stable(acceptingNull(define("array_to_string", toString, t.text, t.array, t.text, t.text)))
	toString.Defaults = []types.Value{types.Null()}
	return []*functions.Function{
		scalar.Infallible(define("$element", element, t.element, t.array, t.integer)),
		scalar.Infallible(scalar.Define("$element", scalar.Binary(nameByte), types.Byte, types.Name, types.Int4)),
		scalar.Infallible(define("$slice", functions.Map3(slice), t.array, t.array, t.integer, t.integer)),
		define("$field", field, t.any, types.Of(types.Record), t.integer),
		acceptingNull(define("$fields_null", fieldsNull, t.boolean, types.Of(types.Record), t.boolean)),
		scalar.Infallible(define("cardinality", scalar.Total(func(a string) int64 { return int64(types.ArrayLen(a)) }), t.integer, t.array)),
		scalar.Infallible(define("array_length", ofDimension(length), t.integer, t.array, t.integer)),
		scalar.Infallible(define("array_upper", ofDimension(upper), t.integer, t.array, t.integer)),
		scalar.Infallible(define("array_lower", ofDimension(lower), t.integer, t.array, t.integer)),
		scalar.Infallible(define("array_ndims", ofDimension(one), t.integer, t.array)),
		scalar.Infallible(define("array_dims", ofDimension(dimensions), t.text, t.array)),
		toString,
	}
}

// ofDimension makes the Eval of a property that is NULL for an empty array, and for any dimension but the first.
func ofDimension(property func(lower, upper int64) types.Value) scalar.Eval {
	return func(c *functions.Call) error {
		a := arrays(c, 0)
		return varlen.EachValue(c, func(i int) (types.Value, error) {
			if a[i] == "" || len(c.Args) > 1 && varlen.Arg(c, 1, i).Int != 1 {
				return types.Null(), nil
			}
			lower := c.Types[0].LowerBound()
			return property(lower, lower+int64(types.ArrayLen(a[i]))-1), nil
		})
	}
}

// landmarks remembers where every landmarkStep-th element of the last array starts, so that subscripting one
// long array for many rows takes constant time for each.
type landmarks struct {
	array   string
	offsets []int
}

const landmarkStep = 16

// from returns the array without its first n elements.
func (l *landmarks) from(array string, n int64) string {
	if n < landmarkStep {
		return skip(array, n)
	}
	if len(l.offsets) == 0 || len(array) != len(l.array) || unsafe.StringData(array) != unsafe.StringData(l.array) {
		l.array, l.offsets = array, append(l.offsets[:0], 0)
	}
	for int64(len(l.offsets)) <= n/landmarkStep {
		rest := skip(array[l.offsets[len(l.offsets)-1]:], landmarkStep)
		if rest == "" {
			return ""
		}
		l.offsets = append(l.offsets, len(array)-len(rest))
	}
	return skip(array[l.offsets[n/landmarkStep]:], n%landmarkStep)
}

func element(c *functions.Call) error {
	marks, a, index := functions.StateOf[landmarks](c), arrays(c, 0), ints(c, 1)
	return varlen.EachValue(c, func(i int) (types.Value, error) {
		skipped := index[i] - c.Types[0].LowerBound()
		rest := marks.from(a[i], skipped)
		if skipped < 0 || rest == "" {
			return types.Null(), nil
		}
		v, _ := types.NextElement(c.Types[0].Elem(), rest)
		return v, nil
	})
}

// nameByte subscripts a name, from 0, as the zero-filled buffer that it is in PostgreSQL.
func nameByte(name string, index int64) (int64, error) {
	if index < 0 || index >= int64(len(name)) {
		return 0, nil
	}
	return int64(name[index]), nil
}

func slice(c *functions.Call, array string, low, high int64) (string, error) {
	lower := c.Types[0].LowerBound()
	low = max(low, lower)
	return first(skip(array, low-lower), high-low+1), nil
}

// field takes a record and the 0-based number of one of its fields.
func field(c *functions.Call) error {
	records, number := arrays(c, 0), ints(c, 1)
	return varlen.EachValue(c, func(i int) (types.Value, error) {
		n := number[i]
		for f := range types.Fields(records[i]) {
			if n--; n < 0 {
				return f.Value, nil
			}
		}
		return types.Null(), nil
	})
}

// fieldsNull reports whether all of a record's fields are NULL, or, if its second argument is false, none is.
func fieldsNull(c *functions.Call) error {
	return varlen.EachValue(c, func(i int) (types.Value, error) {
		record, wantNull := varlen.Arg(c, 0, i), varlen.Arg(c, 1, i).Int != 0
		for f := range types.Fields(record.Str) {
			if f.Value.Null != wantNull {
				return types.BoolValue(false), nil
			}
		}
		return types.BoolValue(wantNull || !record.Null), nil
	})
}

func toString(c *functions.Call) error {
	elem := c.Types[0].Elem()
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		array, delimiter, null := varlen.Arg(c, 0, i), varlen.Arg(c, 1, i), varlen.Arg(c, 2, i)
		if array.Null || delimiter.Null {
			w.SetNull()
			return nil
		}
		before := ""
		for v := range types.Elements(elem, array.Str) {
			if v.Null && null.Null {
				continue
			}
			if w.Add(before); v.Null {
				w.Add(null.Str)
			} else {
				w.AddText(elem, v)
			}
			before = delimiter.Str
		}
		return nil
	})
}
