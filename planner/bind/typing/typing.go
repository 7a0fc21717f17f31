// Package typing holds PostgreSQL's rules of type resolution: the common type of several values, the choice
// among overloads, and the meaning of polymorphic types. It knows nothing of expressions or of syntax.
package typing

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Rules resolves types under a set of casts. It ignores the modifiers of the types that it is given.
type Rules struct {
	Cast functions.CastFinder
}

// Coercible reports whether a value converts without a written cast.
func (r Rules) Coercible(from, to types.Type) bool {
	from, to = from.Base(), to.Base()
	return from == to || from.Is(types.Unknown) || r.Cast(from, to, functions.Implicit) != nil
}

// Common returns the type that values which share a column, as in CASE or UNION, are converted to, and -1.
// If one is of another category than those before it, Common returns their type and its index.
func (r Rules) Common(inputs []types.Type) (common types.Type, misfit int) {
	common = types.Of(types.Unknown)
	for i, t := range inputs {
		switch t = t.Base(); {
		case t == common || t.Is(types.Unknown):
		case common.Is(types.Unknown):
			common = t
		case t.Category() != common.Category():
			return common, i
		case !common.Preferred() && r.Coercible(common, t) && !r.Coercible(t, common):
			common = t
		}
	}
	if common.Is(types.Unknown) {
		common = types.Of(types.Text)
	}
	return common, -1
}

// Unify returns the common type, if there is one that all inputs convert to.
func (r Rules) Unify(inputs []types.Type) (types.Type, bool) {
	common, misfit := r.Common(inputs)
	if misfit >= 0 {
		return common, false
	}
	for _, t := range inputs {
		if !r.Coercible(t, common) {
			return common, false
		}
	}
	return common, true
}

// WithCommonModifier gives common the modifier of the inputs, if all are of that type and have the same.
func WithCommonModifier(common types.Type, inputs []types.Type) types.Type {
	for _, t := range inputs {
		if t != inputs[0] || t.Base() != common {
			return common
		}
	}
	return inputs[0]
}
