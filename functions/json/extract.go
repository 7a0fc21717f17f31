package json

import (
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

func extractFunctions(k types.Kind) []*functions.Function {
	fns := []*functions.Function{
		scalar.Define(prefixed(k, "typeof"), scalar.Unary(func(s string) (string, error) { return valueOf(s).typeName(), nil }), text, k),
		scalar.Define(prefixed(k, "array_length"), scalar.Unary(arrayLength), integer, k),
	}
	for _, form := range []struct {
		arrow, suffix string
		result        types.Kind
	}{{">", "", k}, {">>", "_text", text}} {
		path := scalar.Define(prefixed(k, "extract_path"+form.suffix), extract(byArguments), form.result, k, text)
		path.Variadic = true
		fns = append(fns, path,
			scalar.Define("-"+form.arrow, extract(byKey), form.result, k, text),
			scalar.Define("-"+form.arrow, extract(byIndex), form.result, k, integer),
			withArray(1, "#"+form.arrow, extract(byPath), form.result, k, text))
	}
	if k == jsonb {
		fns = append(fns,
			scalar.Define("$element", extract(byArguments), jsonb, jsonb, text),
			scalar.Define("$element", extract(bySubscript), jsonb, jsonb, integer))
	}
	return fns
}

func arrayLength(document string) (int64, error) {
	v := valueOf(document)
	switch {
	case v.isScalar():
		return 0, invalidParameter("cannot get array length of a scalar")
	case v.isObject():
		return 0, invalidParameter("cannot get array length of a non-array")
	}
	return v.length(), nil
}

// extract makes the Eval of a function that picks a part of its first argument.
func extract(pick func(c *functions.Call, row int, v value) value) scalar.Eval {
	return func(c *functions.Call) error {
		documents := strs(c, 0)
		return varlen.EachValue(c, func(i int) (types.Value, error) {
			return pick(c, i, valueOf(documents[i])).as(c.Result.Kind), nil
		})
	}
}

func byKey(c *functions.Call, row int, v value) value { return v.member(varlen.Arg(c, 1, row).Str) }

func byIndex(c *functions.Call, row int, v value) value {
	index := varlen.Arg(c, 1, row).Int
	if c.Types[0].Is(jsonb) && v.isScalar() && (index == 0 || index == -1) {
		return v // to this operator, a jsonb scalar is an array of itself
	}
	return v.element(index)
}

func bySubscript(c *functions.Call, row int, v value) value {
	return v.step(strconv.FormatInt(varlen.Arg(c, 1, row).Int, 10))
}

func byArguments(c *functions.Call, row int, v value) value {
	for arg := 1; arg < len(c.Args); arg++ {
		v = v.step(varlen.Arg(c, arg, row).Str)
	}
	return v
}

func byPath(c *functions.Call, row int, v value) value {
	for step := range types.Elements(types.Of(text), varlen.Arg(c, 1, row).Str) {
		if step.Null {
			return ""
		}
		v = v.step(step.Str)
	}
	return v
}

// step follows one element of a path: a key of an object or an index of an array.
func (v value) step(name string) value {
	if !v.isArray() {
		return v.member(name)
	}
	if index, ok := pathIndex(name); ok {
		return v.element(index)
	}
	return ""
}

func pathIndex(name string) (index int64, ok bool) {
	index, err := strconv.ParseInt(strings.TrimLeft(name, " \t\r\n"), 10, 32)
	return index, err == nil
}
