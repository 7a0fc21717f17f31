package vector

import "github.com/simdsrv/simdsrv/sql/types"

// Unsigned returns the same memory as words, which is how hashes travel in a vector.
func Unsigned(ints []int64) []uint64 { return cast[uint64](ints) }

// Shuffled empties b into a new builder, where row i becomes row places[i]. Values of 64 bits are left to move.
func (b *Builder) Shuffled(places []uint32, move func(dst, src []uint64)) *Builder {
	to := NewBuilder(b.account)
	to.Rep, to.N, to.Dict, to.Scale, to.Min, to.Max, to.Resident = b.Rep, b.N, b.Dict, b.Scale, b.Min, b.Max, b.Resident
	switch {
	case b.Rep == types.RepInt || b.Dict != nil:
		move(cast[uint64](extend(to, &to.Ints, &to.own.ints, b.N)), cast[uint64](b.Ints))
	case b.Rep == types.RepFloat:
		move(cast[uint64](extend(to, &to.Floats, &to.own.floats, b.N)), cast[uint64](b.Floats))
	case b.Rep == types.RepDecimal:
		scatter(extend(to, &to.Decs, &to.own.decs, b.N), b.Decs, places)
	default:
		scatter(extend(to, &to.Strs, &to.own.strs, b.N), b.Strs, places)
	}
	if b.Nulls != nil {
		to.appendNulls(nil, 0)
		for row := range b.Nulls.All() {
			to.Nulls.Set(int(places[row]))
		}
	}
	to.shaped, to.heapBytes, b.heapBytes = b.shaped, b.heapBytes, 0
	b.Clear()
	return to
}

func scatter[T any](dst, src []T, places []uint32) {
	for i, value := range src {
		dst[places[i]] = value
	}
}
