package json

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

// containmentFunctions gives each operator a name too, for drivers that take ? for a parameter.
func containmentFunctions() []*functions.Function {
	var fns []*functions.Function
	for name, f := range map[string]*functions.Function{
		"jsonb_contains":   scalar.Define("@>", containment, boolean, jsonb, jsonb),
		"jsonb_contained":  scalar.Define("<@", scalar.Swapped(containment), boolean, jsonb, jsonb),
		"jsonb_exists":     scalar.Define("?", scalar.Binary(exists), boolean, jsonb, text),
		"jsonb_exists_any": withArray(1, "?|", existsEach(false), boolean, jsonb, text),
		"jsonb_exists_all": withArray(1, "?&", existsEach(true), boolean, jsonb, text),
	} {
		named := *f
		named.Name = name
		fns = append(fns, f, &named)
	}
	return fns
}

// name returns what ? and - match an item by: its key, or itself if it is a string in an array.
func (it item) name() (name string, ok bool) {
	switch {
	case it.key != "":
		return it.key.unquoted(), true
	case it.value.isString():
		return it.value.unquoted(), true
	}
	return "", false
}

func (v value) hasName(wanted string) bool {
	if v.isString() {
		return v.unquoted() == wanted
	}
	for it := range v.items {
		if name, ok := it.name(); ok && name == wanted {
			return true
		}
	}
	return false
}

func exists(document, name string) (int64, error) {
	return types.BoolValue(value(document).hasName(name)).Int, nil
}

// existsEach tests for all the names of an array, or for any. NULLs among them are passed over.
func existsEach(all bool) scalar.Eval {
	return func(c *functions.Call) error {
		meter, documents, names := meter{env: c.Env}, strs(c, 0), strs(c, 1)
		return varlen.EachValue(c, func(i int) (types.Value, error) {
			for name := range types.Elements(types.Of(text), names[i]) {
				if meter.spend(len(documents[i])); !name.Null && value(documents[i]).hasName(name.Str) != all {
					return types.BoolValue(!all), nil
				}
			}
			return types.BoolValue(all), nil
		})
	}
}

// meter counts the bytes that a search reads, which may be many times its input, and looks for a cancel now and then.
type meter struct {
	env  *functions.Env
	read int
}

const pollBytes = 1 << 20

func (m *meter) spend(bytes int) {
	if m.read += bytes; m.read > pollBytes {
		m.read = 0
		varlen.Poll(m.env)
	}
}

func containment(c *functions.Call) error {
	meter, outer, inner := meter{env: c.Env}, strs(c, 0), strs(c, 1)
	return varlen.EachValue(c, func(i int) (types.Value, error) {
		a, b := value(outer[i]), value(inner[i])
		if a.isArray() && b.isScalar() { // only at the top does an array contain a bare scalar
			return types.BoolValue(meter.anyContains(a, b)), nil
		}
		return types.BoolValue(meter.contains(a, b)), nil
	})
}

func (m *meter) contains(a, b value) bool {
	m.spend(len(a) + len(b))
	switch {
	case a.typeName() != b.typeName():
		return false
	case a.isObject():
		return m.containsMembers(a, b)
	case a.isArray():
		for it := range b.items {
			if !m.anyContains(a, it.value) {
				return false
			}
		}
		return true
	case a == b || a.typeName() != "number":
		return a == b
	}
	x, _ := types.ParseDecimal(string(a)) // a number in jsonb is a numeric
	y, _ := types.ParseDecimal(string(b))
	return x.Cmp(y) == 0
}

func (m *meter) anyContains(array, b value) bool {
	for it := range array.items {
		if m.contains(it.value, b) {
			return true
		}
	}
	return false
}

// containsMembers reads both objects once, since their keys are in the same order.
func (m *meter) containsMembers(a, b value) bool {
	members := a.cursor()
	for wanted := range b.items {
		it, ok := members.next()
		for ok && it.key != wanted.key {
			it, ok = members.next()
		}
		if !ok || !m.contains(it.value, wanted.value) {
			return false
		}
	}
	return true
}
