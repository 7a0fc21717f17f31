package cast

import (
	"strconv"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

func (m conversions) addStrings() {
	const implicit = functions.Implicit
	unpad := total(implicit, scalar.Total(types.TrimPadding))
	boolText := total(functions.Assignment, scalar.Total(func(b int64) string { return strconv.FormatBool(b != 0) }))
	// A dictionary of text is not in the order of char, so these casts are no mere relabeling.
	undictionary := scalar.Total(func(s string) string { return s })
	for _, k := range []types.Kind{types.Text, types.Varchar, types.Char} {
		m.add(types.Bool, k, boolText)
		m.add(k, types.Byte, total(functions.Assignment, scalar.Total(types.ParseByte)))
		if k != types.Char {
			m.add(types.Char, k, unpad)
			m.add(k, types.Name, total(implicit, scalar.Total(types.ClipName)))
			m.add(k, types.Char, total(implicit, undictionary))
		}
	}
	m.add(types.Text, types.Varchar, conversion{})
	m.add(types.Varchar, types.Text, conversion{})
	m.add(types.Name, types.Text, conversion{})
	m.add(types.Name, types.Varchar, assignment(nil))
	m.add(types.Name, types.Char, total(functions.Assignment, undictionary))
	m.add(types.NodeTree, types.Text, conversion{})
	m.add(types.Char, types.Name, total(implicit, scalar.Total(func(s string) string { return types.TrimPadding(types.ClipName(s)) })))
	m.add(types.Byte, types.Text, total(implicit, toText(types.Of(types.Byte), types.Of(types.Text)).eval))
}

// styled says whether the text form of a type depends on the session's settings.
func styled(t types.Type) functions.Volatility {
	if t.Kind.IsAlias() {
		return functions.Stable
	}
	switch t.Kind {
	case types.Float4, types.Float8, types.Bytea, types.Date, types.Time, types.Timestamp, types.TimestampTZ, types.Interval, types.Record:
		return functions.Stable
	default:
		return functions.Immutable
	}
}

// toText converts any type to a string type through its text form.
func toText(from, to types.Type) conversion {
	eval := func(c *functions.Call) error {
		return varlen.Each(c, func(w *varlen.Writer, row int) error {
			if w.AddText(c.Types[0], c.Args[0].Value(from, row)); to.Kind == types.Name {
				w.Bytes = w.Bytes[:len(types.ClipName(varlen.View(w.Bytes)))]
			}
			return nil
		})
	}
	return conversion{eval: eval, context: functions.Assignment, infallible: from.Kind != types.Record, volatility: styled(from)}
}

// fromText converts a string to any type through its text form.
func fromText(to types.Type, context functions.CastContext) conversion {
	eval := eachValue(func(c *functions.Call, v types.Value) (types.Value, error) {
		defer c.Env.Memory.Release(varlen.Borrow(c.Env.Memory, to, v.Str))
		return types.Parse(to, v.Str, c.Env.Style)
	})
	return conversion{eval: eval, context: context, volatility: styled(to)}
}
