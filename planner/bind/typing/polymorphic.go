package typing

import "github.com/simdsrv/simdsrv/sql/types"

// Instance is what the polymorphic types of a signature stand for in one call.
type Instance struct {
	// element is Unknown if only untyped literals stood for it.
	element, compatible types.Type
}

// Instantiate reports whether inputs fit the parameters, and what that makes of the polymorphic ones.
func (r Rules) Instantiate(params, inputs []types.Type) (Instance, bool) {
	in := Instance{element: types.Of(types.Unknown)}
	var compatible []types.Type
	for i, p := range params {
		t := inputs[i].Base()
		switch {
		case p.Kind == types.Any || t.Is(types.Unknown):
			continue
		case !polymorphic(p):
			if !r.Coercible(t, p) {
				return in, false
			}
			continue
		case p.Array && !t.Array, p.Kind == types.AnyNonArray && t.Array:
			return in, false
		case p.Array:
			t = t.Elem()
		}
		switch {
		case p.Kind == types.AnyCompatible:
			compatible = append(compatible, t)
		case in.element.Is(types.Unknown):
			in.element = t
		case in.element != t:
			return in, false
		}
	}
	var ok bool
	in.compatible, ok = r.Unify(compatible)
	return in, ok
}

func polymorphic(t types.Type) bool {
	return t.Kind == types.AnyElement || t.Kind == types.AnyNonArray || t.Kind == types.AnyCompatible
}

// Apply returns the type that a declared type stands for. Its kind is Unknown if the call does not tell.
// An array of arrays has no type, and then ok is false.
func (in Instance) Apply(declared types.Type) (t types.Type, ok bool) {
	switch {
	case !polymorphic(declared):
		return declared, true
	case declared.Kind == types.AnyCompatible:
		t = in.compatible
	default:
		t = in.element
	}
	if declared.Array {
		return types.ArrayOf(t), !t.Array
	}
	return t, true
}
