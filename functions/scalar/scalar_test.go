package scalar

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/functest"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const lanes = 19

// randomInts returns a vector of a random width, which may be constant and may lack bounds.
func randomInts(r *rand.Rand) *vector.Vector {
	v, shift := new(vector.Vector), r.IntN(64)
	for i := range v.ResetInts(lanes) {
		v.Ints[i] = int64(r.Uint64()) >> shift
	}
	switch r.IntN(3) {
	case 0:
		v.SetConst(types.Of(types.Int8), types.Value{Int: v.Ints[0]}, lanes)
	case 1:
		v.Min, v.Max = slices.Min(v.Ints), slices.Max(v.Ints)
	}
	return v
}

func TestAgainstExactArithmetic(t *testing.T) {
	r, all := rand.New(rand.NewPCG(1, 2)), RangeOf(types.Int8)
	c := &functions.Call{Site: functions.Site{Env: functest.Env(t, "UTC")}, N: lanes, Out: new(vector.Vector)}
	accepted := 0
	for range 3000 {
		a, b := randomInts(r), randomInts(r)
		check := func(name string, ok bool, want func(x, y *big.Int) *big.Int) {
			for i := 0; ok && i < lanes; i++ {
				x, y, got := vector.Values[int64](a)[i], vector.Values[int64](b)[i], c.Out.Ints[i]
				if want(big.NewInt(x), big.NewInt(y)).Cmp(big.NewInt(got)) != 0 || !Declared(c.Out).Has(got) {
					t.Fatalf("%s of %d and %d is %d, within %v", name, x, y, got, Declared(c.Out))
				}
				accepted++
			}
		}
		check("sum", Linear(c, a, 1, b, 1, all), func(x, y *big.Int) *big.Int { return x.Add(x, y) })
		check("100x - y", Linear(c, a, 100, b, -1, all), func(x, y *big.Int) *big.Int { return x.Sub(x.Mul(x, big.NewInt(100)), y) })
		check("product", Product(c, a, b, all), func(x, y *big.Int) *big.Int { return x.Mul(x, y) })
		d := max(r.Int64()>>r.IntN(63), 2)
		for rounding, divide := range map[Rounding]func(x, d *big.Int) *big.Int{
			TowardZero: func(x, d *big.Int) *big.Int { return x.Quo(x, d) },
			Down:       func(x, d *big.Int) *big.Int { return x.Div(x, d) },
			Up:         func(x, d *big.Int) *big.Int { return x.Neg(x.Div(x.Neg(x), d)) },
			HalfAway: func(x, d *big.Int) *big.Int {
				x.SetString(new(big.Rat).SetFrac(x, d).FloatString(0), 10)
				return x
			},
		} {
			Quotient(c, a, d, rounding)
			check("quotient", true, func(x, _ *big.Int) *big.Int { return divide(x, big.NewInt(d)) })
		}
	}
	if accepted < 6*3000*lanes {
		t.Errorf("only %d lanes took the fast paths", accepted)
	}
}

func TestProgressionLen(t *testing.T) {
	for _, c := range [][4]int64{
		{1, 10, 3, 4}, {10, 1, -9, 2}, {1, 0, 1, 0}, {0, 0, math.MinInt64, 1}, {math.MinInt64, math.MaxInt64, math.MaxInt64, 3},
	} {
		if got := ProgressionLen(c[0], c[1], c[2]); got != c[3] {
			t.Errorf("%v: got %d", c, got)
		}
	}
}
