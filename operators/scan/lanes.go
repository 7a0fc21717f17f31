package scan

import (
	"cmp"
	"math/bits"
	"time"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/vector"
)

// AllowIdleLanes lets the scan's batches have idle lanes (see vector.Batch). The caller knows that they reach an
// aggregation through nothing but projections without effects.
func (s *Scan) AllowIdleLanes() { s.idleLanes = true }

// filler is a worker's state for deciding which lanes the rows that pass take on their way to an aggregation
// (Lane refill, sections 5 and 6.1).
type filler struct {
	*reader
	next      operators.Consumer
	refill    tuning.Refill
	threshold *tuning.Threshold
	// chosen has the strategies that the usage knows of.
	chosen map[tuning.Refill]bool

	// lanes has the row in each lane, and active a bit for each lane that is not idle.
	lanes                 []uint32
	input, active, vacant vector.Bitmap
	idle                  []uint32
	// The morsel has so far passed on activeLanes rows in allLanes lanes.
	activeLanes, allLanes int
}

// stretchRows is the most live rows that go on with one threshold.
const stretchRows = 8 * vector.BatchRows

func newFiller(r *reader, next operators.Consumer) *filler {
	forced := &r.w.Forced
	return &filler{
		reader: r, next: next, refill: forced.Refill, threshold: forced.NewThreshold(r.w.Kernels.ScanLanes()),
		chosen: map[tuning.Refill]bool{},
	}
}

// pass passes on the live rows, and times each stretch of them for the threshold to adapt.
func (f *filler) pass() error {
	f.activeLanes, f.allLanes = 0, 0
	defer func() { f.usage.AddLanes(f.activeLanes, f.allLanes) }()
	for start := 0; start < len(f.live); {
		words, live := f.w.Kernels.CountUpTo(f.live[start:], stretchRows)
		end := start + words
		if live > 0 {
			began := time.Now()
			if err := f.passStretch(start, end, live); err != nil {
				return err
			}
			f.threshold.Observe(live, time.Since(began))
			f.activeLanes += live
		}
		start = end
	}
	return nil
}

func (f *filler) passStretch(start, end, live int) error {
	span := f.rowsIn(start, end)
	nearlyFull := float64(live) >= tuning.MaskedShare*float64(span)
	refill := cmp.Or(f.refill, tuning.RefillMaterialize)
	if f.refill == "" && nearlyFull && live < span && live*f.w.Kernels.ScanLanes() >= span*f.threshold.Lanes() {
		refill = tuning.RefillDivergent
	}
	if !f.chosen[refill] {
		f.chosen[refill] = true
		f.usage.Chose("refill_strategy", string(refill))
	}
	switch {
	case refill == tuning.RefillMaterialize:
		f.allLanes += live
		return f.pushLive(f.next, start, end)
	case refill == tuning.RefillPartial:
		return f.fill(kernels.FillPartial, start, end)
	case refill == tuning.RefillBuffered:
		return f.fill(kernels.FillBuffered, start, end)
	case nearlyFull:
		// No vector is likely to be empty, so the columns are decoded where they stand.
		return f.pushLanes(f.live[start:end], func(first, n int) { f.rows.SetRangeExcept(f.from+start<<6+first, n, f.idle) })
	default:
		return f.fill(kernels.FillDivergent, start, end)
	}
}

// fill passes on some words of the live rows as vectors of row numbers, from which the columns are gathered.
func (f *filler) fill(how kernels.Filling, start, end int) error {
	f.input = append(append(f.input[:0], f.live[start:end]...), 0)
	f.lanes, f.active = vector.Resize(f.lanes, len(f.input)<<6), vector.Resize(f.active, len(f.input))
	filled := f.w.Kernels.FillLanes(how, f.lanes, f.active, f.input, uint32(f.from+start<<6), f.threshold.Lanes())
	return f.pushLanes(f.active[:vector.Words(filled)], func(first, n int) {
		rows := f.lanes[first:][:n]
		vector.RepeatAt(rows, f.idle)
		f.rows.SetList(rows)
	})
}

// pushLanes makes batches of lanes, each from an active lane to an active lane. name sets f.rows to some of them.
func (f *filler) pushLanes(active vector.Bitmap, name func(first, n int)) error {
	const batchWords = vector.BatchRows >> 6
	defer func() { f.batch.Idle = nil }()
	for word := 0; word < len(active); {
		if active[word] == 0 {
			word++
			continue
		}
		words := active[word:min(word+batchWords, len(active))]
		for words[len(words)-1] == 0 {
			words = words[:len(words)-1]
		}
		first, end := bits.TrailingZeros64(words[0]), len(words)<<6-bits.LeadingZeros64(words[len(words)-1])
		f.listIdle(words, first, end)
		name(word<<6+first, end-first)
		f.view()
		f.batch.Idle = f.idle
		f.allLanes += end - first
		if err := f.next.Push(f.batch); err != nil {
			return err
		}
		if err := f.w.Check(); err != nil {
			return err
		}
		word += len(words)
	}
	return nil
}

// listIdle lists the lanes from first to end that are not active, counting from first.
func (f *filler) listIdle(active vector.Bitmap, first, end int) {
	f.vacant = vector.Ones(f.vacant, end)
	f.vacant.AndNot(active)
	f.vacant[0] &^= 1<<first - 1
	f.idle = vector.Resize(f.idle, end)
	f.idle = f.idle[:f.w.Kernels.Positions(f.idle, f.vacant, uint32(-first))]
}
