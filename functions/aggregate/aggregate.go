// Package aggregate has the aggregates that most queries use: count, sum, avg, min, max and any_value. Each keeps
// a flat array by group, and updates it from one column at a time (VIP, section 3.5).
package aggregate

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Functions returns the family.
func Functions() []*functions.Function {
	all := []*functions.Function{
		define("count", types.Int8, newCount),
		define("count", types.Int8, newCount, types.Any),
		define("sum", types.Float4, newFloatSum, types.Float4),
		define("sum", types.Float8, newFloatSum, types.Float8),
		define("avg", types.Float8, newFloatAverage, types.Float4),
		define("avg", types.Float8, newFloatAverage, types.Float8),
		define("sum", types.Int8, newExactSum, types.Int2),
		define("sum", types.Int8, newExactSum, types.Int4),
		define("sum", types.Numeric, newExactSum, types.Int8),
		define("sum", types.Numeric, newExactSum, types.Numeric),
		define("any_value", types.AnyElement, newAnyValue, types.AnyElement),
	}
	for _, k := range []types.Kind{types.Int2, types.Int4, types.Int8, types.Numeric} {
		all = append(all, define("avg", types.Numeric, newExactAverage, k))
	}
	ordered := functions.Args(
		types.Int2, types.Int4, types.Int8, types.Float4, types.Float8, types.Numeric, types.Text, types.Char, types.Date,
		types.Time, types.Timestamp, types.TimestampTZ, types.Interval, types.OID, types.TID,
	)
	for _, t := range append(ordered, types.ArrayOf(types.Of(types.AnyElement))) {
		all = append(all,
			&functions.Function{Name: "min", Args: []types.Type{t}, Result: t, Aggregate: newExtreme(false)},
			&functions.Function{Name: "max", Args: []types.Type{t}, Result: t, Aggregate: newExtreme(true)})
	}
	return all
}

func define(
	name string, result types.Kind, create func(*functions.Site) functions.Accumulator, args ...types.Kind,
) *functions.Function {
	return &functions.Function{Name: name, Args: functions.Args(args...), Result: types.Of(result), Aggregate: create}
}
