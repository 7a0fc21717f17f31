package typing

import (
	"slices"

	"github.com/simdsrv/simdsrv/sql/types"
)

// Choose returns these instead of an index.
const (
	NoMatch   = -1
	Ambiguous = -2
)

const stringCategory = 'S'

// Exact returns the index of the first signature that has just the inputs' types, or NoMatch.
func Exact(signatures [][]types.Type, inputs []types.Type) int {
	return slices.IndexFunc(signatures, func(params []types.Type) bool {
		return slices.EqualFunc(params, inputs, func(p, t types.Type) bool { return p == t.Base() })
	})
}

// ChooseOperator is Choose for an operator, whose untyped operand is first taken to be of the other's type.
func (r Rules) ChooseOperator(signatures [][]types.Type, inputs []types.Type) int {
	if known, ok := soleKnownType(inputs); ok && len(inputs) == 2 {
		if i := Exact(signatures, []types.Type{known, known}); i != NoMatch {
			return i
		}
	}
	return r.Choose(signatures, inputs)
}

// Choose returns the index of the signature that fits inputs best. All signatures are as long as inputs.
func (r Rules) Choose(signatures [][]types.Type, inputs []types.Type) int {
	if i := Exact(signatures, inputs); i != NoMatch {
		return i
	}
	c := contest{signatures: signatures, inputs: inputs}
	for i, params := range signatures {
		if _, ok := r.Instantiate(params, inputs); ok {
			c.alive = append(c.alive, i)
		}
	}
	if len(c.alive) == 0 {
		return NoMatch
	}
	c.keepBest(func(p, t types.Type) bool { return p == t })
	c.keepBest(func(p, t types.Type) bool { return p == t || p.Preferred() && p.Category() == t.Category() })
	c.guessCategories()
	if known, ok := soleKnownType(inputs); ok && len(c.alive) > 1 {
		assumed := slices.Repeat([]types.Type{known}, len(inputs))
		c.keep(func(params []types.Type) bool {
			_, ok := r.Instantiate(params, assumed)
			return ok
		})
	}
	if len(c.alive) > 1 {
		return Ambiguous
	}
	return c.alive[0]
}

// soleKnownType returns the type of the typed inputs, if they have one type and there are untyped ones too.
func soleKnownType(inputs []types.Type) (types.Type, bool) {
	known, untyped := types.Of(types.Unknown), false
	for _, t := range inputs {
		switch t = t.Base(); {
		case t.Is(types.Unknown):
			untyped = true
		case known.Is(types.Unknown):
			known = t
		case known != t:
			return known, false
		}
	}
	return known, untyped && !known.Is(types.Unknown)
}

// contest narrows the signatures that could take the inputs. At least one always stays alive.
type contest struct {
	signatures [][]types.Type
	inputs     []types.Type
	alive      []int
}

// keep drops the signatures that fail a test, unless all do.
func (c *contest) keep(test func(params []types.Type) bool) {
	passed := slices.DeleteFunc(slices.Clone(c.alive), func(i int) bool { return !test(c.signatures[i]) })
	if len(passed) > 0 {
		c.alive = passed
	}
}

// keepBest keeps the signatures that match the most typed inputs.
func (c *contest) keepBest(match func(param, input types.Type) bool) {
	score := func(params []types.Type) (n int) {
		for i, t := range c.inputs {
			if !t.Is(types.Unknown) && match(params[i], t.Base()) {
				n++
			}
		}
		return n
	}
	best := 0
	for _, i := range c.alive {
		best = max(best, score(c.signatures[i]))
	}
	c.keep(func(params []types.Type) bool { return score(params) == best })
}

// guess is what an untyped input is taken for.
type guess struct {
	position  int
	category  byte
	preferred bool
}

// guessCategories keeps the signatures that take the likeliest type for each untyped input.
func (c *contest) guessCategories() {
	var guesses []guess
	for i, t := range c.inputs {
		if t.Is(types.Unknown) {
			g, ok := c.guessAt(i)
			if !ok {
				return
			}
			guesses = append(guesses, g)
		}
	}
	c.keep(func(params []types.Type) bool {
		return !slices.ContainsFunc(guesses, func(g guess) bool {
			p := params[g.position]
			return p.Category() != g.category || g.preferred && !p.Preferred()
		})
	})
}

// guessAt picks strings if any signature takes one, or else the category that all take.
func (c *contest) guessAt(position int) (guess, bool) {
	g, agreed := guess{position: position, category: c.signatures[c.alive[0]][position].Category()}, true
	for _, i := range c.alive {
		switch p := c.signatures[i][position]; p.Category() {
		case g.category:
			g.preferred = g.preferred || p.Preferred()
		case stringCategory:
			g.category, g.preferred = stringCategory, p.Preferred()
		default:
			agreed = false
		}
	}
	return g, agreed || g.category == stringCategory
}
