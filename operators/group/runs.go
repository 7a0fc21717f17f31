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
	groups, fresh := x.groups[:len(keys)], x.fresh[:len(keys)+1]
	before, started := uint32(x.Keys.N)-1, uint32(0)
	if x.Keys.N == 0 || keys[0] != x.floor {
		fresh[0], started = 0, 1
	}
	last := keys[0]
	for i, key := range keys {
		if key < last {
			return false
		}
		fresh[started] = uint32(i)
		started += differ(key, last)
		groups[i], last = before+started, key
	}
	x.floor, x.fresh = last, fresh[:started]
	x.store(b, x.fresh)
	return true
}

// differ compiles to code without a branch, which the lengths of runs would defeat.
func differ(a, b int64) uint32 {
	var d uint32
	if a != b {
		d = 1
	}
	return d
}

// firstKey and lastKey bound the keys of runs.
func (x *index) firstKey() int64 { return x.Keys.Columns[0].Ints[0] }
func (x *index) lastKey() int64  { return x.floor }
