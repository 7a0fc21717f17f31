// Package datetime defines the operators and functions of dates, times, timestamps and intervals.
// It knows nothing of plans.
package datetime

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Short names for the signatures.
const (
	date        = types.Date
	clock       = types.Time
	timestamp   = types.Timestamp
	timestamptz = types.TimestampTZ
	interval    = types.Interval
	int4        = types.Int4
	float8      = types.Float8
	text        = types.Text
)

// Functions returns the family.
func Functions() []*functions.Function {
	fns := slices.Concat(arithmeticFunctions(), intervalFunctions(), extractFunctions(), truncateFunctions(),
		constructorFunctions(), zoneFunctions(), ageFunctions(), overlapFunctions(), seriesFunctions())
	for _, f := range fns {
		if slices.Contains(f.Args, types.Of(timestamptz)) && f.Result != types.Of(interval) && f.Name != "timezone" {
			scalar.Stable(f) // it may depend on the session's zone
		}
	}
	return fns
}

// finite returns the finite values of a date, time or timestamp kind.
func finite(k types.Kind) scalar.Range {
	switch k {
	case date:
		return scalar.Range{Min: types.MinDate, Max: types.MaxDate}
	case clock:
		return scalar.RangeOf(clock)
	default:
		return scalar.Range{Min: types.MinTimestamp, Max: types.MaxTimestamp}
	}
}

func floorDiv(a, b int64) int64 { return a/b + a%b>>63 }
