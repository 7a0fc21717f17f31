package json

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

func rowFunctions(k types.Kind) []*functions.Function {
	keys := scalar.Define(prefixed(k, "object_keys"), nil, text, k)
	keys.Expand = func(c *functions.Call, row int) (functions.Generator, error) {
		items, err := open(c, row, keys.Name, "object")
		return varlen.Column(types.Of(text), func() (types.Value, bool) {
			it, ok := items.next()
			return it.key.as(text), ok
		}), err
	}
	return []*functions.Function{
		keys,
		members(prefixed(k, "each"), k, k), members(prefixed(k, "each_text"), k, text),
		elements(prefixed(k, "array_elements"), k, k), elements(prefixed(k, "array_elements_text"), k, text),
	}
}

// open returns a cursor over a row's first argument, which must be of a type of JSON.
func open(c *functions.Call, row int, function, typeName string) (*cursor, error) {
	v := valueOf(varlen.Arg(c, 0, row).Str)
	switch {
	case v.typeName() == typeName:
		return new(v.cursor()), nil
	case v.isScalar():
		return nil, invalidParameter("cannot call %s on a scalar", function)
	}
	return nil, invalidParameter("cannot call %s on a non-%s", function, typeName)
}

func members(name string, from, to types.Kind) *functions.Function {
	f := scalar.Define(name, nil, types.Record, from)
	f.Columns = []functions.Field{{Name: "key", Type: types.Of(text)}, {Name: "value", Type: types.Of(to)}}
	f.Expand = func(c *functions.Call, row int) (functions.Generator, error) {
		items, err := open(c, row, name, "object")
		return varlen.Rows(func(dst []types.Value) ([]types.Value, bool) {
			it, ok := items.next()
			return append(dst, it.key.as(text), it.value.as(to)), ok
		}, types.Of(text), types.Of(to)), err
	}
	return f
}

func elements(name string, from, to types.Kind) *functions.Function {
	f := scalar.Define(name, nil, to, from)
	f.Columns = []functions.Field{{Name: "value", Type: types.Of(to)}}
	f.Expand = func(c *functions.Call, row int) (functions.Generator, error) {
		items, err := open(c, row, name, "array")
		return varlen.Column(types.Of(to), func() (types.Value, bool) {
			it, ok := items.next()
			return it.value.as(to), ok
		}), err
	}
	return f
}
