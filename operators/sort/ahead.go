package sort

const (
	// aheadItems is how many items have their keys fetched together.
	aheadItems = 256
	// From coldRows on, the keys do not stay in the cache.
	coldRows = 128 << 10
)

// fetchAhead reads the numbers after a cursor for those of some sorted items that tie, and returns where it stopped.
// Their rows lie anywhere, and a short run of ties would wait for its few cache misses alone.
func (s *spanSorter) fetchAhead(rest span, at cursor) int {
	if len(s.items) < coldRows || rest.len() < aheadItems/4 || s.fields[at.field].kind == text {
		return rest.to
	}
	items, end := s.at(rest)[:min(rest.len(), aheadItems)], s.numberWord(at).to
	for ; at != end && at.field <= end.field; at = (cursor{field: at.field + 1}) {
		if f := &s.fields[at.field]; f.kind == number {
			s.fetched += sumOfTies(items, f.ints, s.rowMask)
		}
	}
	return rest.from + len(items)
}

func sumOfTies(items []uint64, ints []int64, rowMask uint64) (sum int64) {
	for i := 1; i < len(items)-1; i++ {
		if min(items[i]^items[i-1], items[i]^items[i+1]) <= rowMask {
			sum += ints[items[i]&rowMask]
		}
	}
	return sum
}
