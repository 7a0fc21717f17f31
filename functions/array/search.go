package array

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func searchFunctions() []*functions.Function {
	t := signatures()
	find := acceptingNull(define("array_position", comparing(position), t.integer, t.compatibleArray, t.compatible, t.integer))
	find.Defaults = []types.Value{{Int: 0}}
	fns := []*functions.Function{
		find,
		acceptingNull(define("array_positions", comparing(positions), t.integers, t.compatibleArray, t.compatible)),
		acceptingNull(define("array_remove", comparing(replace), t.compatibleArray, t.compatibleArray, t.compatible)),
		acceptingNull(define("array_replace", comparing(replace), t.compatibleArray, t.compatibleArray, t.compatible, t.compatible)),
		define("@>", comparing(holds(true)), t.boolean, t.array, t.array),
		define("<@", scalar.Swapped(comparing(holds(true))), t.boolean, t.array, t.array),
		define("&&", comparing(holds(false)), t.boolean, t.array, t.array),
	}
	for op, accepts := range map[string]orders{
		"=": {1: true}, "<>": {true, false, true}, "<": {true}, "<=": {true, true}, ">": {2: true}, ">=": {false, true, true},
	} {
		fns = append(fns, acceptingNull(define("$any"+op, accepts.anyElement, t.boolean, t.element, t.array)))
	}
	return fns
}

// comparing passes on the element type of the first argument, if it has an equality.
func comparing(eval func(c *functions.Call, elem types.Type) error) scalar.Eval {
	return func(c *functions.Call) error {
		elem := c.Types[0].Elem()
		if !elem.Comparable() {
			return sqlerr.New(sqlerr.UndefinedFunction, "could not identify an equality operator for type %s", elem)
		}
		return eval(c, elem)
	}
}

// same is IS NOT DISTINCT FROM.
func same(t types.Type, a, b types.Value) bool {
	if a.Null || b.Null {
		return a.Null == b.Null
	}
	return types.Compare(t, a, b) == 0
}

func position(c *functions.Call, elem types.Type) error {
	return varlen.EachValue(c, func(i int) (types.Value, error) {
		array, wanted, start := varlen.Arg(c, 0, i), varlen.Arg(c, 1, i), varlen.Arg(c, 2, i)
		if start.Null && array.Str != "" {
			return start, sqlerr.New(sqlerr.NullValueNotAllowed, "initial position must not be null")
		}
		lower := c.Types[0].LowerBound()
		n := max(start.Int, lower)
		for v := range types.Elements(elem, skip(array.Str, n-lower)) {
			if same(elem, v, wanted) {
				return types.Value{Int: n}, nil
			}
			n++
		}
		return types.Null(), nil
	})
}

func positions(c *functions.Call, elem types.Type) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		array, wanted := varlen.Arg(c, 0, i), varlen.Arg(c, 1, i)
		if array.Null {
			w.SetNull()
		}
		n := c.Types[0].LowerBound() - 1
		for v := range types.Elements(elem, array.Str) {
			if n++; same(elem, v, wanted) {
				w.AddElement(types.Of(types.Int4), types.Value{Int: n})
			}
		}
		return nil
	})
}

// replace removes the matching elements if it is given nothing to put in their place.
func replace(c *functions.Call, elem types.Type) error {
	return varlen.Each(c, func(w *varlen.Writer, i int) error {
		array, wanted := varlen.Arg(c, 0, i), varlen.Arg(c, 1, i)
		if array.Null {
			w.SetNull()
		}
		for v := range types.Elements(elem, array.Str) {
			if !same(elem, v, wanted) {
				w.AddElement(elem, v)
			} else if len(c.Args) > 2 {
				w.AddElement(elem, varlen.Arg(c, 2, i))
			}
		}
		return nil
	})
}

// holds tests whether the first array holds all elements of the second, or any. NULL is held by nothing.
func holds(all bool) func(*functions.Call, types.Type) error {
	return func(c *functions.Call, elem types.Type) error {
		set, containers, wanted := functions.StateOf[elementSet](c), arrays(c, 0), arrays(c, 1)
		return functions.Each(c, func(i int) (int64, error) {
			set.load(elem, containers[i], len(wanted[i]))
			for v := range types.Elements(elem, wanted[i]) {
				if (!v.Null && set.has(elem, v)) != all {
					return types.BoolValue(!all).Int, nil
				}
			}
			return types.BoolValue(all).Int, nil
		})
	}
}

// elementSet searches an array, through a hash table if both it and the list of things to find are long.
type elementSet struct {
	array string
	keys  map[string]struct{}
	key   []byte
}

// shortArray is the size in bytes up to which scanning beats hashing.
const shortArray = 128

func (s *elementSet) load(elem types.Type, array string, wantedBytes int) {
	if s.keys != nil && array == s.array {
		return
	}
	if s.array, s.keys = array, nil; min(len(array), wantedBytes) <= shortArray {
		return
	}
	s.keys = map[string]struct{}{}
	for v := range types.Elements(elem, array) {
		if !v.Null {
			s.key = types.AppendKey(s.key[:0], elem, v)
			s.keys[string(s.key)] = struct{}{}
		}
	}
}

func (s *elementSet) has(elem types.Type, wanted types.Value) bool {
	if s.keys != nil {
		s.key = types.AppendKey(s.key[:0], elem, wanted)
		_, found := s.keys[string(s.key)]
		return found
	}
	for v := range types.Elements(elem, s.array) {
		if same(elem, v, wanted) {
			return true
		}
	}
	return false
}

// orders says whether a comparison is true when its left side is less, equal and greater.
type orders [3]bool

// anyElement is x op ANY (array).
func (accepts orders) anyElement(c *functions.Call) error {
	elem := c.Types[1].Elem()
	return varlen.EachValue(c, func(i int) (types.Value, error) {
		x, array := varlen.Arg(c, 0, i), varlen.Arg(c, 1, i)
		unknown := array.Null
		for v := range types.Elements(elem, array.Str) {
			if x.Null || v.Null {
				unknown = true
			} else if accepts[types.Compare(elem, x, v)+1] {
				return types.BoolValue(true), nil
			}
		}
		return types.Value{Null: unknown}, nil
	})
}
