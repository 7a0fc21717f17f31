// Package cast defines the conversions between types, and the contexts in which each applies.
// It knows nothing of plans.
package cast

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// conversion turns values of one type into another, without regard to modifiers.
type conversion struct {
	// eval is nil if the values stay as they are.
	eval       scalar.Eval
	context    functions.CastContext
	infallible bool
	volatility functions.Volatility
}

// conversions is pg_cast: the conversions between scalar kinds, by source and target.
type conversions map[[2]types.Kind]conversion

func (m conversions) add(from, to types.Kind, c conversion) { m[[2]types.Kind{from, to}] = c }

// casts holds the functions between two types without modifiers.
type casts struct {
	context functions.CastContext
	// plain leaves the target's modifier out; fitted and cutting apply it, the latter as an explicit cast does.
	plain, fitted, cutting *functions.Function
}

// NewFinder returns the finder of all casts. It gives the same function each time for the same question.
// Each is named as its target type is in pg_type, and is declared without modifiers.
func NewFinder() functions.CastFinder {
	m := conversions{}
	m.addNumbers()
	m.addStrings()
	m.addTimes()
	m.addJSON()
	m.addGeometry()
	m.addAliases()
	table, all := map[[2]types.Type]casts{}, types.All()
	for _, from := range all {
		for _, to := range all {
			if conv, ok := m.between(from, to); ok {
				table[[2]types.Type{from, to}] = conv.casts(from, to)
			}
		}
	}
	return func(from, to types.Type, context functions.CastContext) *functions.Function {
		switch found := table[[2]types.Type{from.Base(), to.Base()}]; {
		case found.context > context:
			return nil
		case to.Mod == types.NoMod || from == to:
			return found.plain
		case context == functions.Explicit:
			return found.cutting
		default:
			return found.fitted
		}
	}
}

func (conv conversion) casts(from, to types.Type) casts {
	define := func(eval scalar.Eval, infallible bool) *functions.Function {
		return &functions.Function{
			Name: to.Name(), Args: []types.Type{from}, Result: to, Eval: eval, Infallible: infallible, Volatility: conv.volatility,
		}
	}
	c := casts{context: conv.context, plain: define(conv.eval, conv.infallible)}
	if conv.eval == nil {
		c.plain = define(scalar.Identity, true)
	}
	c.fitted = define(then(conv.eval, to, fit(to, false)), false)
	if c.cutting = c.fitted; isString(to.Elem()) {
		c.cutting = define(then(conv.eval, to, fit(to, true)), to.Kind == types.Varchar && (conv.infallible || conv.eval == nil))
	}
	return c
}

func isString(t types.Type) bool { return t.Category() == 'S' }

func (m conversions) between(from, to types.Type) (conversion, bool) {
	switch {
	case from == to:
		return conversion{}, true
	case from.Kind >= types.Any || to.Kind >= types.Any:
		return conversion{}, false
	case from.Array && to.Array:
		conv, ok := m.between(from.Elem(), to.Elem())
		if conv.eval != nil {
			conv.eval = eachElement(conv.eval)
		}
		return conv, ok
	}
	if conv, ok := m[[2]types.Kind{from.Kind, to.Kind}]; ok && !from.Array && !to.Array {
		return conv, true
	}
	switch {
	case from.Is(types.Unknown):
		return fromText(to, functions.Implicit), true
	case isString(to):
		return toText(from, to), true
	case isString(from):
		return fromText(to, functions.Explicit), true
	}
	return conversion{}, false
}

// stage is a call that a cast makes as one of its steps.
type stage struct {
	call    functions.Call
	in, out vector.Vector
}

// run evaluates a step with the given types. The result is in s.out.
func (s *stage) run(env *functions.Env, eval scalar.Eval, from, to types.Type, arg *vector.Vector) error {
	if s.call.Out == nil {
		s.call = functions.Call{
			Site: functions.Site{Types: []types.Type{from}, Result: to},
			Args: make([]*vector.Vector, 1), Out: &s.out,
		}
	}
	s.call.Env, s.call.Args[0], s.call.N, s.call.Nulls = env, arg, arg.N, arg.Nulls
	err := eval(&s.call)
	if err == nil {
		s.out.AddNulls(arg.Nulls)
	}
	return err
}

// then runs first, which may be nil and yields the type middle, and second on its result.
func then(first scalar.Eval, middle types.Type, second scalar.Eval) scalar.Eval {
	if first == nil {
		return second
	}
	return func(c *functions.Call) error {
		stages := functions.StateOf[[2]stage](c)
		if err := stages[0].run(c.Env, first, c.Types[0], middle, c.Args[0]); err != nil {
			return err
		}
		err := stages[1].run(c.Env, second, middle, c.Result, &stages[0].out)
		c.Out.Share(&stages[1].out)
		return err
	}
}

// eachElement converts each array by running eval over its elements, a batch of them at a time.
func eachElement(eval scalar.Eval) scalar.Eval {
	return func(c *functions.Call) error {
		from, to, arrays := c.Types[0].Elem(), c.Result.Elem(), vector.Values[string](c.Args[0])
		var values []types.Value
		return varlen.Each(c, func(w *varlen.Writer, row int) error {
			s := varlen.StateOf[stage](w)
			for rest := arrays[row]; rest != ""; {
				for values = values[:0]; len(values) < vector.BatchRows && rest != ""; {
					var v types.Value
					v, rest = types.NextElement(from, rest)
					values = append(values, v)
				}
				s.in.ResetFor(from, len(values))
				for i, v := range values {
					s.in.Set(i, v)
				}
				if err := s.run(c.Env, eval, from, to, &s.in); err != nil {
					return err
				}
				for i := range values {
					w.AddElement(to, s.out.Value(to, i))
				}
			}
			return nil
		})
	}
}

// eachValue is the general loop, for conversions that are rare or costly anyway.
// A string may be far larger than its source, so it counts against the memory budget.
func eachValue(f func(*functions.Call, types.Value) (types.Value, error)) scalar.Eval {
	return func(c *functions.Call) error {
		if c.Result.Rep() == types.RepString {
			return varlen.Each(c, func(w *varlen.Writer, row int) error {
				v, err := f(c, c.Args[0].Value(c.Types[0], row))
				w.Add(v.Str)
				return err
			})
		}
		c.Out.ResetFor(c.Result, c.N)
		for i := range c.N {
			v := c.Args[0].Value(c.Types[0], i)
			if !v.Null {
				var err error
				if v, err = f(c, v); err != nil {
					return err
				}
			}
			c.Out.Set(i, v)
		}
		c.Out.Narrow()
		return nil
	}
}
