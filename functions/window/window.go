// Package window declares the functions that exist only over a window. It knows nothing of how they are computed.
package window

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
)

// The window functions.
const (
	RowNumber functions.WindowKind = iota + 1
	Rank
	DenseRank
	PercentRank
	CumeDist
	Ntile
	Lag
	Lead
	FirstValue
	LastValue
	NthValue
)

// Functions returns their signatures.
func Functions() []*functions.Function {
	declare := func(name string, kind functions.WindowKind, result types.Kind, args ...types.Kind) *functions.Function {
		return &functions.Function{
			Name: name, Window: kind, Args: functions.Args(args...), Result: types.Of(result), AcceptsNull: true,
		}
	}
	const element, common = types.AnyElement, types.AnyCompatible
	return []*functions.Function{
		declare("row_number", RowNumber, types.Int8),
		declare("rank", Rank, types.Int8),
		declare("dense_rank", DenseRank, types.Int8),
		declare("percent_rank", PercentRank, types.Float8),
		declare("cume_dist", CumeDist, types.Float8),
		declare("ntile", Ntile, types.Int4, types.Int4),
		declare("lag", Lag, element, element),
		declare("lag", Lag, element, element, types.Int4),
		declare("lag", Lag, common, common, types.Int4, common),
		declare("lead", Lead, element, element),
		declare("lead", Lead, element, element, types.Int4),
		declare("lead", Lead, common, common, types.Int4, common),
		declare("first_value", FirstValue, element, element),
		declare("last_value", LastValue, element, element),
		declare("nth_value", NthValue, element, element, types.Int4),
	}
}
