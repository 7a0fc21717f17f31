package number

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func seriesFunctions() (fns []*functions.Function) {
	for _, k := range []types.Kind{types.Int4, types.Int8, types.Numeric} {
		start := integerSeries
		if k == types.Numeric {
			start = numericSeries
		}
		for _, f := range []*functions.Function{scalar.Series(start, k, k), scalar.Series(start, k, k, k)} {
			f.EstimateRows = func(args []types.Value) float64 { return seriesRows(k, args) }
			fns = append(fns, f)
		}
	}
	return fns
}

// stepOf returns a series' step, which is 1 unless given.
func stepOf(args []types.Value) types.Value {
	if len(args) > 2 {
		return args[2]
	}
	return types.Value{Int: 1, Dec: one()}
}

func seriesRows(k types.Kind, args []types.Value) float64 {
	if k != types.Numeric {
		return float64(scalar.ProgressionLen(args[0].Int, args[1].Int, stepOf(args).Int))
	}
	steps := (args[1].Dec.Float64() - args[0].Dec.Float64()) / stepOf(args).Dec.Float64()
	if steps >= 0 && !scalar.Infinite(steps) {
		return math.Floor(steps) + 1
	}
	return 0
}

func integerSeries(_ *functions.Call, args []types.Value) (functions.Generator, error) {
	return scalar.Progression(args[0].Int, args[1].Int, stepOf(args).Int)
}

func numericSeries(_ *functions.Call, args []types.Value) (functions.Generator, error) {
	for i, arg := range args {
		role := [...]string{"start value", "stop value", "step size"}[i]
		if arg.Dec.IsNaN() {
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, "%s cannot be NaN", role)
		}
		if arg.Dec.IsInf() {
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, "%s cannot be infinity", role)
		}
	}
	next, stop, step := args[0].Dec, args[1].Dec, stepOf(args).Dec
	if step.IsZero() {
		return nil, scalar.ErrZeroStep()
	}
	return scalar.Steps[decimal](func() (value decimal, ok bool, err error) {
		if value, ok = next, next.Cmp(stop) != step.Sign(); ok {
			next, err = next.Add(step)
		}
		return value, ok, err
	}), nil
}
