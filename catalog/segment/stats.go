package segment

import "github.com/simdsrv/simdsrv/sql/types"

// Stats describes one column of a list of segments. Deleted rows count until their segment is rewritten.
type Stats struct {
	// Distinct estimates the number of different values, NULL aside. It is exact if the column is Unique or has
	// one dictionary.
	Distinct float64
	Nulls    int64
	// Min and Max bound the values. They are NULL if no bounds are known, as for strings without a dictionary.
	Min, Max types.Value
	// Sorted says that the values never decrease, from the first segment to the last, and that none is NULL.
	// Unique adds that none repeats. Both are proofs, not estimates.
	Sorted, Unique bool
}

// Summarize returns the statistics of the column with the given ordinal and type.
func Summarize(_ []*Segment, _ int, _ types.Type) Stats {
	return Stats{Min: types.Null(), Max: types.Null()}
}

// Bytes returns the memory that segments take, with each of their dictionaries counted once.
func Bytes(segments []*Segment) int64 {
	var bytes int64
	for _, s := range segments {
		bytes += s.Bytes()
	}
	return bytes
}
