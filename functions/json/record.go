package json

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// recordFunctions returns those that make rows of objects. The first argument of a populate function only names a type.
func recordFunctions(k types.Kind) []*functions.Function {
	member := scalar.Stable(scalar.Define("member", memberAsResult, types.Any, k, text))
	var fns []*functions.Function
	for verb, args := range map[string][]types.Kind{"to": {k}, "populate": {text, k}} {
		for noun, many := range map[string]bool{"_record": false, "_recordset": true} {
			f := scalar.Define(prefixed(k, verb+noun), nil, k, args...)
			f.Member, f.AcceptsNull = member, !many
			f.Expand = func(c *functions.Call, row int) (functions.Generator, error) {
				return objects(f.Name, varlen.Arg(c, len(args)-1, row), k, many)
			}
			fns = append(fns, f)
		}
	}
	return fns
}

// objects yields a document that is an object, or those in an array.
func objects(function string, document types.Value, k types.Kind, many bool) (functions.Generator, error) {
	v := valueOf(document.Str)
	switch {
	case document.Null:
		v = "[{}]"
	case !many:
		v = "[" + v + "]"
	case !v.isArray():
		return nil, invalidParameter("cannot call %s on a non-array", function)
	}
	for it := range v.items {
		if !it.value.isObject() {
			return nil, invalidParameter("%s needs an object for each row", function)
		}
	}
	items := v.cursor()
	return varlen.Column(types.Of(k), func() (types.Value, bool) {
		it, ok := items.next()
		return it.value.as(k), ok
	}), nil
}

func memberAsResult(c *functions.Call) error {
	documents := strs(c, 0)
	return varlen.EachValue(c, func(i int) (types.Value, error) {
		return asType(byKey(c, i, valueOf(documents[i])), c.Result, c.Env.Style)
	})
}

// asType reads a value as one of any type: an array by its elements, and a string by its content.
func asType(v value, t types.Type, style *types.Style) (types.Value, error) {
	switch {
	case v == "" || v == "null":
		return types.Null(), nil
	case t.Is(types.JSON) || t.Is(jsonb):
		return types.Parse(t, string(v), style)
	case !t.Array || v.isString():
		return types.Parse(t, v.as(text).Str, style)
	case !v.isArray():
		return types.Value{}, sqlerr.New(sqlerr.InvalidTextRepresentation, "expected JSON array")
	}
	var packed []byte
	for it := range v.items {
		if it.value.isArray() {
			return types.Value{}, sqlerr.Unsupported("an array of more than one dimension")
		}
		element, err := asType(it.value, t.Elem(), style)
		if err != nil {
			return element, err
		}
		packed = types.AppendElement(packed, t.Elem(), element)
	}
	return types.Value{Str: string(packed)}, nil
}
