package group

import (
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// verticalIndex probes with a key in each lane. One integer of 32 bits is its own key; otherwise the key is the
// 64-bit hash, and is verified unless that is a bijection.
type verticalIndex struct {
	scheme kernels.Scheme
	wide   bool
	// lanesTable is nil before the first batch, and after a cycle. Then the next has at least leastSlots.
	lanesTable *kernels.GroupTable
	memory     []uint32
	leastSlots int
}

// hopelessSlots is the number of slots for each group from which a cycle is no matter of luck.
const hopelessSlots = 16

// schemeOf returns the scheme of a strategy, if that is vertical.
func schemeOf(strategy tuning.Aggregate) (kernels.Scheme, bool) {
	switch strategy {
	case tuning.AggregateLinear:
		return kernels.LinearProbing, true
	case tuning.AggregateTwoChoice:
		return kernels.TwoChoice, true
	default:
		return kernels.Cuckoo, strategy == tuning.AggregateCuckoo || strategy == tuning.AggregateVIP
	}
}

// startsVertical reports whether keys that fit no array are better off in a vertical table than in buckets.
func (x *index) startsVertical(b *vector.Batch) bool {
	return !x.inOrder && b.N >= tuning.VerticalBatch && x.staysVertical(b) && x.fits32Bits(&x.Keys.Columns[0].Vector)
}

// staysVertical reports whether the table, given a batch, is still in the cache and needs no check of the keys.
func (x *index) staysVertical(b *vector.Batch) bool {
	return x.Keys.N+b.N < tuning.VerticalGroups && x.isExact(b.Col(0)) && x.fits32Bits(b.Col(0))
}

// isExact reports whether v is the only key, and equal words mean equal keys.
func (x *index) isExact(v *vector.Vector) bool {
	return len(x.types) == 1 && x.types[0].Rep() == types.RepInt && v.Nulls == nil && x.Keys.Columns[0].Nulls == nil &&
		!x.run.CollideHashes
}

// mapVertical reports false if two keys share a hash, or no table will take them. The groups are valid even so.
func (x *index) mapVertical(b *vector.Batch) bool {
	v := b.Col(0)
	exact := x.isExact(v)
	if !x.wide && (!exact || !x.fits32Bits(v)) {
		x.wide, x.lanesTable = true, nil
	}
	if !x.makeVerticalRoom(x.Keys.N + b.N) {
		return false
	}
	var words []uint64
	if x.wide {
		words = x.hashesOf(b)
	} else {
		words = vector.Unsigned(vector.Values[int64](v))
	}
	added, ok := x.run.Kernels.MapGroups(x.lanesTable, x.groups, x.fresh[:b.N], words)
	x.fresh = x.fresh[:added]
	if x.storeHashed(b, x.fresh, words); !ok {
		x.abandonTable()
	}
	return exact || added == b.N || x.verify(b)
}

func (x *index) fits32Bits(v *vector.Vector) bool {
	narrow := keys.Range{Lo: math.MinInt32, Hi: math.MaxInt32}
	return narrow.Covers(looseBounds(v)) || narrow.Covers(keys.BoundsOf(x.run.Kernels, v))
}

func (x *index) abandonTable() { x.leastSlots, x.lanesTable = 2*x.lanesTable.Slots(), nil }

// verticalSlots returns the fewest slots that take n groups.
func (x *index) verticalSlots(n int) int {
	return max(4, max(n, x.expected)*100/x.run.Forced.AggregateLoad.Or(tuning.VerticalLoad)+1)
}

func (x *index) hasVerticalRoom(n int) bool {
	return x.lanesTable != nil && x.lanesTable.Slots() >= x.verticalSlots(n)
}

// makeVerticalRoom sees to a table that holds the groups, and takes n of them.
func (x *index) makeVerticalRoom(n int) bool {
	for !x.hasVerticalRoom(n) {
		slots := keys.PowerOfTwo(max(x.verticalSlots(n), x.leastSlots))
		if slots > kernels.MaxGroupSlots || x.leastSlots > hopelessSlots*n {
			return false
		}
		x.rebuildVertical(slots)
	}
	return true
}

func (x *index) rebuildVertical(slots int) {
	x.dropVertical()
	x.memory = vector.Alloc[uint32](x.run.Memory, kernels.GroupTableWords(slots, x.wide))
	x.lanesTable = kernels.NewGroupTable(x.scheme, x.wide, x.memory, uint32(x.run.Seed))
	words := vector.Unsigned(x.Keys.Columns[0].Ints)
	if x.wide {
		words = x.storedHashes()
	}
	for chunk := range slices.Chunk(words, kernels.GroupRows) {
		if !x.run.Kernels.AddGroups(x.lanesTable, chunk) {
			x.abandonTable()
			return
		}
	}
}

func (x *index) dropVertical() {
	vector.Free(x.run.Memory, x.memory)
	x.lanesTable, x.memory = nil, nil
}
