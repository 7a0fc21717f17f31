package sort

import (
	"math"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// sieve compares the rows of a batch with a bound, a key at a time.
type sieve struct {
	kernels *kernels.Set
	// before are the rows known to precede the bound, and tied those that equal it in the keys so far.
	before, tied vector.Bitmap
	ahead        vector.Bitmap
}

func (s *sieve) reset(n int) {
	s.before, s.tied = vector.Zeros(s.before, n), vector.Ones(s.tied, n)
}

// dropBehindTail drops the rows that lose on the first key to each of the batch's last n rows.
// That keeps input in reverse order cheap, although all of it beats the bound.
func (s *sieve) dropBehindTail(v *vector.Vector, key Key, n int) {
	if n >= v.N || v.Const || v.Nulls != nil || v.Ints == nil {
		return
	}
	least, greatest := s.kernels.MinMax(v.Ints[v.N-n:])
	if key.Descending {
		s.kernels.RangeInts(s.tied, v.Ints, least, math.MaxInt64)
	} else {
		s.kernels.RangeInts(s.tied, v.Ints, math.MinInt64, greatest)
	}
}

// compare decides the tied rows that differ from the bound in one key.
func (s *sieve) compare(v *vector.Vector, key Key, bound types.Value) {
	s.ahead = append(s.ahead[:0], s.tied...)
	if bound.Null {
		if !key.NullsFirst {
			s.ahead.AndNot(v.Nulls)
			s.before.Or(s.ahead)
		}
		s.tied.And(v.Nulls)
		return
	}
	if key.NullsFirst {
		s.ahead.And(v.Nulls)
		s.before.Or(s.ahead)
	}
	s.tied.AndNot(v.Nulls)
	copy(s.ahead, s.tied)
	s.compareValues(v, key, bound)
	s.before.Or(s.ahead)
}

// compareValues keeps in s.ahead the rows that precede the bound, and in s.tied those that equal it.
func (s *sieve) compareValues(v *vector.Vector, key Key, bound types.Value) {
	switch {
	case v.Const:
		order := types.Compare(key.Type, v.Value(key.Type, 0), bound)
		s.compareEach(key, func(int) int { return order })
	case v.Dict != nil:
		code, exact := slices.BinarySearchFunc(v.Dict.Values, bound, func(entry string, bound types.Value) int {
			return types.Compare(key.Type, types.Value{Str: entry}, bound)
		})
		s.compareInts(v.Ints, key, int64(code), exact)
	case key.Type.Rep() == types.RepInt:
		s.compareInts(v.Ints, key, bound.Int, true)
	case v.Rep == types.RepFloat:
		op := kernels.Lt
		if key.Descending {
			op = kernels.Gt
		}
		s.kernels.CompareFloatConst(s.ahead, op, v.Floats, bound.Float)
		s.kernels.CompareFloatConst(s.tied, kernels.Eq, v.Floats, bound.Float)
	case v.Rep == types.RepString && key.Type.Bytewise():
		s.compareEach(key, func(row int) int { return strings.Compare(v.Strs[row], bound.Str) })
	default:
		if coef, scale, ok := bound.Dec.Scaled(); ok && v.Rep == types.RepInt && scale == v.Scale {
			s.compareInts(v.Ints, key, coef, true)
			return
		}
		s.compareEach(key, func(row int) int { return types.Compare(key.Type, v.Value(key.Type, row), bound) })
	}
}

// compareInts takes a bound that is x, or if not exact, between x-1 and x.
func (s *sieve) compareInts(ints []int64, key Key, x int64, exact bool) {
	if exact {
		s.kernels.RangeInts(s.tied, ints, x, x)
	} else {
		clear(s.tied)
	}
	switch {
	case key.Descending:
		s.kernels.RangeInts(s.ahead, ints, x, math.MaxInt64)
	case exact:
		s.kernels.RangeInts(s.ahead, ints, math.MinInt64, x)
	default:
		s.kernels.RangeInts(s.ahead, ints, math.MinInt64, x-1)
	}
	s.ahead.AndNot(s.tied)
}

func (s *sieve) compareEach(key Key, compare func(row int) int) {
	for row := range s.tied.All() {
		order := compare(row)
		if order != 0 {
			s.tied.Clear(row)
		}
		if order == 0 || order > 0 != key.Descending {
			s.ahead.Clear(row)
		}
	}
}
