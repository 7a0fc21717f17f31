package keys_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/operatortest"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func orders() map[kernels.Op][3]bool {
	return map[kernels.Op][3]bool{
		kernels.Eq: {false, true, false}, kernels.Ne: {true, false, true}, kernels.Lt: {true, false, false},
		kernels.Le: {true, true, false}, kernels.Gt: {false, false, true}, kernels.Ge: {false, true, true},
	}
}

// batchOf returns two columns of n rows. Each is at times a constant.
func batchOf(random *rand.Rand, n int, c operatortest.Column) *vector.Batch {
	b := vector.NewBatch(2)
	b.N = n
	for i := range 2 {
		rows := operatortest.NewTable(n, operatortest.Nullable(random, 10, c)).Rows
		if random.IntN(3) == 0 {
			vector.Fill(rows, rows[0])
		}
		c.Fill(b.Own(i), rows, 0)
	}
	return b
}

func TestComparingAndHashingAgreeWithTheTypes(t *testing.T) {
	random, r := rand.New(rand.NewPCG(1, 1)), operatortest.NewRun(t, vector.NewPool(1<<30))
	for _, c := range operatortest.Assorted(random) {
		columns := []types.Type{c.Type, c.Type}
		comparer, left, right := keys.NewComparer(r.Kernels, c.Type), keys.NewHasher(r, columns, []int{0}), keys.NewHasher(r, columns, []int{1})
		for range 100 {
			b := batchOf(random, operatortest.Pick(random, 2, 3, 130), c)
			same, leftHashes, rightHashes := vector.Ones(nil, b.N), left.Hash(b), right.Hash(b)
			comparer.Same(same, b.Col(0), b.Col(1))
			for op, holds := range orders() {
				bits := vector.Ones(nil, b.N)
				comparer.Apply(bits, op, b.Col(0), b.Col(1))
				for i := range b.N {
					x, y := b.Col(0).Value(c.Type, i), b.Col(1).Value(c.Type, i)
					equal := x.Null && y.Null
					if !x.Null && !y.Null {
						order := types.Compare(c.Type, x, y)
						if equal = order == 0; bits.Has(i) != holds[order+1] {
							t.Fatalf("%v: operator %d of %v and %v gives %v", c.Type, op, x, y, bits.Has(i))
						}
					}
					if same.Has(i) != equal || (leftHashes[i] == rightHashes[i]) != equal {
						t.Fatalf("%v: %v and %v are same: %v, with hashes %x and %x", c.Type, x, y, same.Has(i), leftHashes[i], rightHashes[i])
					}
				}
			}
		}
	}
}

func TestRangeOfAConstantThatTheColumnCannotHold(t *testing.T) {
	for _, text := range []string{"0", "2.5", "-2.504", "-0.001", "0.001", "7", "1e30", "-1e30", "92233720368547758.075", "NaN", "-Infinity"} {
		d, err := types.ParseDecimal(text)
		if err != nil {
			t.Fatal(err)
		}
		for op, holds := range orders() {
			if op == kernels.Ne {
				continue
			}
			within := keys.RangeOf(op, d, 2)
			for _, x := range []int64{math.MinInt64, -251, -250, -1, 0, 1, 249, 250, 251, 700, math.MaxInt64} {
				if got := within.Covers(keys.Range{Lo: x, Hi: x}); got != holds[types.NewDecimal(x, 2).Cmp(d)+1] {
					t.Errorf("operator %d of %d hundredths and %s gives %v", op, x, text, got)
				}
			}
		}
	}
}

func TestIntSetKeepsAllMembersAndFewOthers(t *testing.T) {
	r := operatortest.NewRun(t, vector.NewPool(1<<30))
	for _, c := range []struct {
		first, step int64
		exact       bool
		forced      tuning.Bloom
	}{
		{-40_000, 2, true, ""}, {math.MinInt64, 2, true, ""}, {math.MaxInt64 - 100_000, 2, true, ""},
		{-1 << 55, 1 << 40, false, ""}, {-1 << 55, 1 << 40, false, tuning.BloomVertical}, {0, 2, false, tuning.BloomVertical},
	} {
		r.Forced.Bloom = c.forced
		const n = 50_000
		var members vector.Vector
		others := make([]int64, n)
		for i := range members.ResetInts(n) {
			members.Ints[i] = c.first + int64(i)*c.step
			others[i] = members.Ints[i] + 1
		}
		set, err := keys.NewIntSet(r, &members, keys.BoundsOf(r.Kernels, &members))
		if err != nil {
			t.Fatal(err)
		}
		kept := func(values []int64) int {
			bits := vector.Ones(nil, n)
			set.Keep(r.Kernels, bits, values, nil)
			return r.Kernels.Count(bits)
		}
		if in, out := kept(members.Ints), kept(others); in != n || out > n/50 || c.exact && out > 0 {
			t.Errorf("%+v: keeps %d of %d members and %d others", c, in, n, out)
		}
	}
}
