package group

import (
	"math"

	"github.com/simdsrv/simdsrv/vector"
)

const minKey = math.MinInt64

// mapRuns maps a batch whose keys go on in order, and otherwise reports false, having changed nothing.
func (x *index) mapRuns(b *vector.Batch) bool {
	v := b.Col(0)
	keys := vector.Values[int64](v)
	if v.Nulls != nil || keys[0] < x.floor {
		return false
	}
	fresh, started := x.fresh[:len(keys)], 0
	if x.Keys.N == 0 || keys[0] != x.floor {
		fresh[0], started = 0, 1
	}
	more, sorted := x.run.Kernels.NumberRuns(x.groups, fresh[started:], keys, uint32(x.Keys.N+started-1))
	if !sorted {
		return false
	}
	x.floor, x.fresh = keys[len(keys)-1], fresh[:started+more]
	x.store(b, x.fresh)
	return true
}

// firstKey and lastKey bound the keys of runs.
func (x *index) firstKey() int64 { return x.Keys.Columns[0].Ints[0] }
func (x *index) lastKey() int64  { return x.floor }
