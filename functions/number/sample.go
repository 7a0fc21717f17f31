package number

import (
	"math"
	"math/rand/v2"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// sampleFunctions returns the tests of TABLESAMPLE. Each takes a percentage, and the second a seed and a row's id.
func sampleFunctions() []*functions.Function {
	fresh := scalar.Define("$sample", func(c *functions.Call) error {
		return sample(c, func(int) uint64 { return rand.Uint64() })
	}, types.Bool, types.Float4)
	repeatable := scalar.Define("$repeatable_sample", func(c *functions.Call) error {
		if c.Args[1].IsNull(0) {
			return sqlerr.New(sqlerr.InvalidTablesampleRepeat, "TABLESAMPLE REPEATABLE parameter cannot be null")
		}
		seeds, ids := vector.Values[float64](c.Args[1]), vector.Values[int64](c.Args[2])
		var dice rand.PCG
		return sample(c, func(row int) uint64 {
			dice.Seed(math.Float64bits(seeds[row]), uint64(ids[row]))
			return dice.Uint64()
		})
	}, types.Bool, types.Float4, types.Float8, types.Int8)
	fresh.Volatility, fresh.AcceptsNull, repeatable.AcceptsNull = functions.Volatile, true, true
	return []*functions.Function{fresh, repeatable}
}

func sample(c *functions.Call, draw func(row int) uint64) error {
	percents := vector.Values[float64](c.Args[0])
	return functions.Each(c, func(i int) (int64, error) {
		if c.Args[0].IsNull(i) || !(percents[i] >= 0 && percents[i] <= 100) {
			return 0, sqlerr.New(sqlerr.InvalidTablesampleArgument, "sample percentage must be between 0 and 100")
		}
		const bits = 53
		return types.BoolValue(float64(draw(i)>>(64-bits)) < percents[i]/100*(1<<bits)).Int, nil
	})
}
