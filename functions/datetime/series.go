package datetime

import (
	"cmp"
	"time"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
)

func seriesFunctions() (fns []*functions.Function) {
	for _, k := range []types.Kind{timestamp, timestamptz} {
		f := scalar.Series(func(c *functions.Call, args []types.Value) (functions.Generator, error) {
			return series(args[0].Int, args[1].Int, types.UnpackSpan(args[2].Str), zoneOf(c, k))
		}, k, k, interval)
		f.EstimateRows = func(args []types.Value) float64 {
			step := types.UnpackSpan(args[2].Str)
			step.Days, step.Months = step.Days+step.Months*types.DaysPerMonth, 0
			length, _ := fixedLength(step, time.UTC)
			return float64(scalar.ProgressionLen(args[0].Int, args[1].Int, length))
		}
		fns = append(fns, f)
	}
	return fns
}

func series(next, stop int64, step types.Span, zone *time.Location) (functions.Generator, error) {
	if length, ok := fixedLength(step, zone); ok && types.FiniteTimestamp(next) && types.FiniteTimestamp(stop) {
		return scalar.Progression(next, stop, length)
	}
	direction := step.Cmp(types.Span{})
	if direction == 0 {
		return nil, scalar.ErrZeroStep()
	}
	return scalar.Steps[int64](func() (value int64, ok bool, err error) {
		if value, ok = next, cmp.Compare(next, stop) != direction; ok {
			next, err = Shift(next, step, zone)
		}
		return value, ok, err
	}), nil
}
