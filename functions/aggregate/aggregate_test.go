package aggregate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/aggregate"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func accumulator(t *testing.T, name string, arg types.Kind, groups int) functions.Accumulator {
	var table functions.Table
	table.Add(aggregate.Functions()...)
	k, err := kernels.New(kernels.Best())
	if err != nil {
		t.Fatal(err)
	}
	f := table.Exact(name, arg)
	a := f.Aggregate(&functions.Site{Env: &functions.Env{Kernels: k}, Types: f.Args, Result: f.Result})
	a.Grow(groups)
	return a
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func sum(values []types.Decimal) (total types.Decimal) {
	for _, d := range values {
		total = must(total.Add(d))
	}
	return total
}

// The batches differ in scale and size, so that sums overflow, change form, and merge across forms.
func TestNumericAggregatesAreExactInEveryForm(t *testing.T) {
	random, numeric := rand.New(rand.NewPCG(1, 1)), types.Of(types.Numeric)
	for name, definition := range map[string]func([]types.Decimal) types.Decimal{
		"sum": sum,
		"avg": func(v []types.Decimal) types.Decimal { return must(sum(v).Div(types.NewDecimal(int64(len(v)), 0))) },
		"min": func(v []types.Decimal) types.Decimal { return slices.MinFunc(v, types.Decimal.Cmp) },
		"max": func(v []types.Decimal) types.Decimal { return slices.MaxFunc(v, types.Decimal.Cmp) },
	} {
		for range 1000 {
			groups := []int{1, 5, 100}[random.IntN(3)]
			parts := []functions.Accumulator{accumulator(t, name, types.Numeric, groups), accumulator(t, name, types.Numeric, groups)}
			values, scales, shift := make([][]types.Decimal, groups), 1+random.IntN(4), []int{0, 6, 20, 63}[random.IntN(4)]
			for range random.IntN(8) {
				var v vector.Vector
				ids, scale := make([]uint32, 1+random.IntN(60)), []int{2, 0, 5, 19}[random.IntN(scales)]
				for i := range v.ResetDecimals(len(ids)) {
					ids[i], v.Decs[i] = uint32(random.IntN(groups)), types.NewDecimal(int64(random.Uint64())>>shift, scale)
					values[ids[i]] = append(values[ids[i]], v.Decs[i])
				}
				if random.IntN(8) > 0 {
					v.Narrow()
				}
				must(0, parts[random.IntN(2)].Update(ids, []*vector.Vector{&v}))
			}
			all := make([]uint32, groups)
			for g := range all {
				all[g] = uint32(g)
			}
			var out vector.Vector
			must(0, parts[0].Merge(all, parts[1], all))
			must(0, parts[0].Result(&out, 0, groups))
			for g, members := range values {
				got := out.Value(numeric, g)
				// Which of several equal values min and max return depends on the order of the merges.
				if got.Null != (members == nil) || members != nil && (got.Dec.Cmp(definition(members)) != 0 ||
					name != "min" && name != "max" && got.Dec.Scale() != definition(members).Scale()) {
					t.Fatalf("%s of %v: got %+v", name, members, got)
				}
			}
		}
	}
}

func TestFloatSumOverflowsOnlyFromFiniteValues(t *testing.T) {
	for _, c := range []struct {
		kind   types.Kind
		values []float64
		fails  bool
	}{
		{types.Float8, []float64{1e308, 1e308}, true},
		{types.Float4, []float64{math.MaxFloat32, math.MaxFloat32}, true},
		{types.Float8, []float64{1e308, math.Inf(1), 1e308, math.Inf(-1)}, false},
	} {
		var v vector.Vector
		copy(v.ResetFloats(len(c.values)), c.values)
		if err := accumulator(t, "sum", c.kind, 1).Update(make([]uint32, v.N), []*vector.Vector{&v}); (err != nil) != c.fails {
			t.Errorf("sum of %v: got error %v", c.values, err)
		}
	}
}
