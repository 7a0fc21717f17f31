package statistics

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

// bitState is the result so far of an operation on bits. A boolean is one bit.
type bitState struct {
	bits int64
	seen bool
}

func bitFold(op func(a, b int64) int64) fold[bitState] {
	add := func(s *bitState, x int64) {
		if s.seen {
			x = op(s.bits, x)
		}
		*s = bitState{x, true}
	}
	return fold[bitState]{
		update: eachValue(func(s *bitState, x int64) error { add(s, x); return nil }),
		merge: func(s, other *bitState) error {
			if other.seen {
				add(s, other.bits)
			}
			return nil
		},
		result: func(_ *functions.Site, s *bitState) (types.Value, error) {
			return types.Value{Int: s.bits, Null: !s.seen}, nil
		},
	}
}

func logicFunctions() []*functions.Function {
	and := bitFold(func(a, b int64) int64 { return a & b })
	or := bitFold(func(a, b int64) int64 { return a | b })
	xor := bitFold(func(a, b int64) int64 { return a ^ b })
	fns := []*functions.Function{
		and.define("bool_and", types.Bool, types.Bool),
		and.define("every", types.Bool, types.Bool),
		or.define("bool_or", types.Bool, types.Bool),
	}
	for _, k := range []types.Kind{types.Int2, types.Int4, types.Int8} {
		fns = append(fns, and.define("bit_and", k, k), or.define("bit_or", k, k), xor.define("bit_xor", k, k))
	}
	return fns
}
