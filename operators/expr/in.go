package expr

import (
	"cmp"
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// shortList is the most constants that are compared one by one, with kernels. More, or strings, are searched for
// each row.
const shortList = 16

// In tests arg against a list.
func In(arg Node, list []Node) Node {
	var constants []types.Value
	var compared []Node
	for _, item := range list {
		if c, ok := item.(*constNode); ok && !c.value.Null && (len(list) > shortList || len(list) > 1 && TypeOf(arg).Bytewise()) {
			constants = append(constants, c.value)
		} else {
			compared = append(compared, item)
		}
	}
	search, words := searcher(TypeOf(arg), constants), wordsOf(TypeOf(arg), list)
	return predicate(append([]Node{arg}, compared...), func(s *scope) decider {
		e := &inList{
			arg: arg.open(s), items: s.openAll(compared), search: search,
			comparer: keys.NewComparer(s.w.Kernels, TypeOf(arg)), words: wordSearch{k: s.w.Kernels, wanted: words},
		}
		return e.decide
	})
}

type inList struct {
	arg      evaluator
	items    []evaluator
	search   func(bits vector.Bitmap, v *vector.Vector)
	comparer *keys.Comparer
	words    wordSearch

	found, equal, nulls vector.Bitmap
}

func (e *inList) decide(b *vector.Batch, bits vector.Bitmap) (vector.Bitmap, error) {
	v, err := e.arg(b)
	if err != nil {
		return nil, err
	}
	bits.AndNot(v.Nulls)
	if e.words.wanted != nil && v.Dict == nil && !v.Const {
		e.words.keep(bits, v.Strs)
		return v.Nulls, nil
	}
	e.found, e.nulls = vector.Zeros(e.found, b.N), vector.Zeros(e.nulls, b.N)
	e.nulls.Or(v.Nulls)
	if e.search != nil {
		copy(e.found, bits)
		e.search(e.found, v)
	}
	for _, eval := range e.items {
		item, err := eval(b)
		if err != nil {
			return nil, err
		}
		e.equal = append(e.equal[:0], bits...)
		e.comparer.Apply(e.equal, kernels.Eq, v, item)
		e.equal.AndNot(item.Nulls)
		e.found.Or(e.equal)
		e.nulls.Or(item.Nulls)
	}
	copy(bits, e.found)
	if e.nulls.AndNot(e.found); !e.nulls.Any() {
		return nil, nil
	}
	return e.nulls, nil
}

// searcher returns a function that clears the bits of rows that are not among values, or nil without values.
func searcher(t types.Type, values []types.Value) func(vector.Bitmap, *vector.Vector) {
	switch {
	case len(values) == 0:
		return nil
	case t.Rep() == types.RepInt:
		return searchSorted(values, func(v types.Value) int64 { return v.Int }, cmp.Compare[int64])
	case t.Rep() == types.RepFloat:
		return searchSorted(values, func(v types.Value) float64 { return v.Float }, types.CompareFloats)
	case t.Rep() == types.RepDecimal:
		return searchSorted(values, func(v types.Value) types.Decimal { return v.Dec }, types.Decimal.Cmp)
	case t.Bytewise():
		return searchStrings(values)
	default:
		return searchSorted(values, func(v types.Value) string { return v.Str }, keys.StringOrder(t))
	}
}

func searchSorted[T vector.Scalar](
	values []types.Value, field func(types.Value) T, order func(a, b T) int,
) func(vector.Bitmap, *vector.Vector) {
	sorted := make([]T, len(values))
	for i, v := range values {
		sorted[i] = field(v)
	}
	slices.SortFunc(sorted, order)
	return func(bits vector.Bitmap, v *vector.Vector) {
		rows := vector.Values[T](v)
		for i := range bits.All() {
			if _, found := slices.BinarySearchFunc(sorted, rows[i], order); !found {
				bits.Clear(i)
			}
		}
	}
}

// searchStrings rules most rows out by their length and their bytes at both ends, and hashes only the others.
func searchStrings(values []types.Value) func(vector.Bitmap, *vector.Vector) {
	const markBits = 13
	markOf := func(s string) int {
		if s == "" {
			return 0
		}
		return int((uint32(len(s))<<16 | uint32(s[0])<<8 | uint32(s[len(s)-1])) * 0x9E3779B1 >> (32 - markBits))
	}
	members, marks := make(map[string]bool, len(values)), vector.Zeros(nil, 1<<markBits)
	for _, v := range values {
		members[v.Str] = true
		marks.Set(markOf(v.Str))
	}
	return func(bits vector.Bitmap, v *vector.Vector) {
		rows := vector.Values[string](v)
		for i := range bits.All() {
			if !marks.Has(markOf(rows[i])) || !members[rows[i]] {
				bits.Clear(i)
			}
		}
	}
}
