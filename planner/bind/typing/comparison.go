package typing

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

// comparisons are the signatures that PostgreSQL has for = and its kin.
var comparisons = listComparisons()

// moments compare with each other, as the later one in this list.
var moments = []types.Kind{types.Date, types.Timestamp, types.TimestampTZ}

func listComparisons() [][]types.Type {
	anyArray := types.ArrayOf(types.Of(types.AnyElement))
	list := [][]types.Type{{anyArray, anyArray}}
	for _, t := range types.All() {
		if !t.Array && t.Comparable() && t.Kind < types.Any && t.Kind != types.Unknown && t.Kind != types.Varchar &&
			t.Kind != types.NodeTree && !t.Kind.IsAlias() {
			list = append(list, []types.Type{t, t})
		}
	}
	families := [][]types.Kind{
		{types.Int2, types.Int4, types.Int8}, {types.Float4, types.Float8}, {types.Text, types.Name}, moments,
	}
	for _, family := range families {
		for _, a := range family {
			for _, b := range family {
				if a != b {
					list = append(list, functions.Args(a, b))
				}
			}
		}
	}
	return list
}

// Comparison returns the types that two values are converted to in order to be compared. They are the same,
// or both integers, both floats, or both of text and name.
func (r Rules) Comparison(left, right types.Type) (l, rt types.Type, ok bool) {
	inputs := []types.Type{left, right}
	i := r.ChooseOperator(comparisons, inputs)
	if i < 0 {
		return left, right, false
	}
	l, rt = comparisons[i][0], comparisons[i][1]
	if l.Array {
		in, _ := r.Instantiate(comparisons[i], inputs)
		l, _ = in.Apply(l)
		return l, l, l.Comparable()
	}
	if a := slices.Index(moments, l.Kind); a >= 0 {
		l = types.Of(moments[max(a, slices.Index(moments, rt.Kind))])
		return l, l, true
	}
	return l, rt, true
}

// Interchangeable reports whether values of these types compare alike in whichever of them they are compared.
// That is not so of an integer and a float, which rounds, or of char and text, which differ on trailing spaces.
func Interchangeable(inputs []types.Type) bool {
	first := types.Of(types.Unknown)
	for _, t := range inputs {
		switch t = t.Base(); {
		case t.Is(types.Int2) || t.Is(types.Int4) || t.Is(types.Int8):
			t.Kind = types.Numeric
		case t.Is(types.Float4):
			t.Kind = types.Float8
		case t.Is(types.Varchar):
			t.Kind = types.Text
		case t.Is(types.Date):
			t.Kind = types.Timestamp
		}
		if first.Is(types.Unknown) {
			first = t
		} else if t != first && !t.Is(types.Unknown) {
			return false
		}
	}
	return true
}
