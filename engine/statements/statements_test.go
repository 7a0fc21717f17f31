package statements

import (
	"slices"
	"testing"
	"time"
)

func TestRunsAddUp(t *testing.T) {
	var table Table
	for _, ms := range []int{2, 4, 4, 4, 5, 5, 7, 9} {
		table.Add(Key{Query: 1}, "q", time.Duration(ms)*time.Millisecond, 3)
	}
	e := table.Entries()[0]
	got := []float64{float64(e.Calls), float64(e.Rows), e.Min, e.Max, e.Mean, e.Total(), e.Deviation()}
	want := []float64{8, 24, 2, 9, 5, 40, 2}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return max(a-b, b-a) < 1e-9 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAFullTableKeepsWhatIsInUse(t *testing.T) {
	var table Table
	const runs = 3 * MaxEntries
	for i := range int64(runs) {
		table.Add(Key{Query: -1}, "often", 0, 0)
		table.Add(Key{Query: i}, "once", 0, 0)
	}
	all := table.Entries()
	if len(all) > MaxEntries || !slices.ContainsFunc(all, func(e Entry) bool { return e.Calls == runs }) {
		t.Errorf("the table has %d entries, or has lost the one in use", len(all))
	}
}

func TestResetByPattern(t *testing.T) {
	var table Table
	for _, key := range []Key{{1, 1, 1}, {1, 2, 2}, {2, 1, 1}} {
		table.Add(key, "", 0, 0)
	}
	table.Reset(Key{User: 1})
	if all := table.Entries(); len(all) != 1 || all[0].User != 2 {
		t.Errorf("left %v", all)
	}
}
