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
		percents := vector.Values[float64](c.Args[0])
		return functions.Each(c, func(i int) (int64, error) { return picks(percents[i], rand.Uint64()) })
	}, types.Bool, types.Float4)
	repeatable := scalar.Define("$repeatable_sample", func(c *functions.Call) error {
		percents, seeds, ids := vector.Values[float64](c.Args[0]), vector.Values[float64](c.Args[1]), vector.Values[int64](c.Args[2])
		var dice rand.PCG
		return functions.Each(c, func(i int) (int64, error) {
			if math.IsNaN(seeds[i]) {
				return 0, sqlerr.New(sqlerr.InvalidTablesampleRepeat, "TABLESAMPLE REPEATABLE parameter must be a number")
			}
			dice.Seed(math.Float64bits(seeds[i]), uint64(ids[i]))
			return picks(percents[i], dice.Uint64())
		})
	}, types.Bool, types.Float4, types.Float8, types.Int8)
	fresh.Volatility = functions.Volatile
	return []*functions.Function{fresh, repeatable}
}

func picks(percent float64, draw uint64) (int64, error) {
	if !(percent >= 0 && percent <= 100) {
		return 0, sqlerr.New(sqlerr.InvalidTablesampleArgument, "sample percentage must be between 0 and 100")
	}
	const bits = 53
	return types.BoolValue(float64(draw>>(64-bits)) < percent/100*(1<<bits)).Int, nil
}
