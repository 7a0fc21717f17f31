package group

import (
	"math"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// directIndex is an array with a slot for each combination of keys.
type directIndex struct {
	axes  []axis
	slots []uint32
	// offsets has each row's slot, and lanes a key with its NULLs replaced.
	offsets, lanes []int64
	missing        vector.Bitmap
}

// axis is the values that one key may take: integers, scaled numerics or the codes of one dictionary.
type axis struct {
	keys.Range
	dict  *vector.Dictionary
	scale int
	// nullable adds a place after Hi.
	nullable bool
}

const (
	// The array may have this many slots for each group; or, up to freeSlots, this many for each row seen.
	slotsPerGroup = 16
	slotsPerRow   = 256
	freeSlots     = 1 << 18
)

func axisOf(v *vector.Vector, bounds keys.Range) axis {
	return axis{bounds, v.Dict, v.Scale, v.Nulls != nil}
}

func (a axis) size() float64 {
	if a.nullable {
		return float64(a.Span()) + 2
	}
	return float64(a.Span()) + 1
}

func (a axis) hasFormOf(v *vector.Vector) bool {
	return (v.Rep == types.RepInt || v.Dict != nil) && v.Dict == a.dict && v.Scale == a.scale
}

func looseBounds(v *vector.Vector) keys.Range { return keys.Range{Lo: v.Min, Hi: v.Max} }

func (x *index) fitsDirect(b *vector.Batch) bool {
	for i, a := range x.axes {
		v := b.Col(i)
		if !a.hasFormOf(v) || v.Nulls != nil && !a.nullable {
			return false
		}
		if !a.Covers(looseBounds(v)) && !a.Covers(keys.BoundsOf(x.run.Kernels, v)) {
			return false
		}
	}
	return x.axes != nil
}

// planDirect lays out an array for the groups so far and the batch, if a small enough one will do.
func (x *index) planDirect(b *vector.Batch) bool {
	limit := float64(max(slotsPerGroup*x.Keys.N, min(freeSlots, slotsPerRow*x.rows)))
	// The bounds that come with a vector often hold for the batches to come, so they are tried first.
	tight := func(v *vector.Vector) keys.Range { return keys.BoundsOf(x.run.Kernels, v) }
	for _, boundsOf := range []func(*vector.Vector) keys.Range{looseBounds, tight} {
		axes, size := make([]axis, len(x.types)), 1.0
		for i := range axes {
			var ok bool
			if axes[i], ok = x.widen(i, b.Col(i), boundsOf); !ok {
				return false
			}
			size *= axes[i].size()
		}
		if size <= limit {
			x.buildDirect(axes, int(size))
			return true
		}
	}
	return false
}

// widen returns an axis that takes v and the stored values of a key.
func (x *index) widen(key int, v *vector.Vector, boundsOf func(*vector.Vector) keys.Range) (axis, bool) {
	stored := &x.Keys.Columns[key].Vector
	if a := axisOf(v, keys.Nothing()); !a.hasFormOf(v) || stored.N > 0 && !a.hasFormOf(stored) {
		return a, false
	}
	a := axisOf(v, boundsOf(v))
	a.nullable = a.nullable || stored.Nulls != nil
	if x.axes == nil {
		a.Range = a.Union(keys.BoundsOf(x.run.Kernels, stored))
		return a, true
	}
	// An axis that grows at least doubles, so that keys that creep cost few rebuilds.
	old := x.axes[key]
	a.Range = a.Union(old.Range)
	step := int64(old.Span()) + 1
	if a.Lo < old.Lo && old.Lo > math.MinInt64+step {
		a.Lo = min(a.Lo, old.Lo-step)
	}
	if a.Hi > old.Hi && old.Hi < math.MaxInt64-step {
		a.Hi = max(a.Hi, old.Hi+step)
	}
	return a, true
}

func (x *index) buildDirect(axes []axis, size int) {
	x.dropDirect()
	x.axes, x.slots = axes, vector.Alloc[uint32](x.run.Memory, size)
	vector.Fill(x.slots, kernels.Miss)
	x.eachStored(func(b *vector.Batch, first int) {
		offsets, lowest := x.offsetsOf(b)
		for i, offset := range offsets {
			x.slots[offset-lowest] = uint32(first + i)
		}
	})
}

func (x *index) dropDirect() {
	vector.Free(x.run.Memory, x.slots)
	x.axes, x.slots = nil, nil
}

// offsetsOf returns each row's slot, plus lowest. The sums may wrap; their differences from lowest do not.
func (x *index) offsetsOf(b *vector.Batch) (offsets []int64, lowest int64) {
	stride := int64(1)
	for i, a := range x.axes {
		values := x.lanesOf(b.Col(i), a)
		switch {
		case len(x.axes) == 1:
			offsets = values
		case i == 0:
			x.offsets = append(x.offsets[:0], values...)
			offsets = x.offsets
		default:
			x.run.Kernels.MulAdd(offsets, values, stride)
		}
		lowest += a.Lo * stride
		stride *= int64(a.size())
	}
	return offsets, lowest
}

func (x *index) lanesOf(v *vector.Vector, a axis) []int64 {
	values := vector.Values[int64](v)
	if v.Nulls == nil {
		return values
	}
	x.lanes = append(x.lanes[:0], values...)
	for i := range v.Nulls.All() {
		x.lanes[i] = a.Hi + 1
	}
	return x.lanes
}

func (x *index) mapDirect(b *vector.Batch) {
	offsets, lowest := x.offsetsOf(b)
	x.run.Kernels.Lookup(x.groups, x.slots, offsets, lowest)
	x.missing = vector.Ones(x.missing, b.N)
	x.run.Kernels.Range32(x.missing, x.groups, kernels.Miss, kernels.Miss)
	for i := range x.missing.All() {
		slot := &x.slots[offsets[i]-lowest]
		if *slot == kernels.Miss {
			*slot = uint32(x.Keys.N + len(x.fresh))
			x.fresh = append(x.fresh, uint32(i))
		}
		x.groups[i] = *slot
	}
	x.store(b, x.fresh)
}
