//go:build unix

package kernels

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// eachScanTrial is eachTrial with few lengths in short mode: these kernels have many forms, and leave tails to Go.
func eachScanTrial(t *testing.T, test func(*trial)) {
	t.Helper()
	eachTrial(t, func(tr *trial) {
		if !testing.Short() || tr.n == 64 || tr.n == 100 || tr.n >= 577 {
			test(tr)
		}
	})
}

// packed returns random integers of a width, and the same packed against a guard page.
func (tr *trial) packed(width int) ([]uint32, Packed) {
	skip := pick(tr, 0, 0, 0, 0, 0, 8, 3)
	values := make([]uint32, skip+tr.n)
	for i := range values {
		values[i] = anInteger[uint32](tr) & (1<<width - 1)
	}
	p := AsPacked(values)
	if width < 32 {
		p = Pack(values, width)
	}
	p.data = filled(tr, p.Bytes(), func(i int) byte { return p.data[i] })
	return values[skip:], p.Slice(skip, len(values))
}

func (tr *trial) packedWidth() int { return pick(tr, 8, 16, 32, 1+tr.IntN(MaxPackedWidth)) }

func (tr *trial) rangeWithin(width int) (lo, hi uint32) {
	a, b := anInteger[uint32](tr)&(1<<width-1), anInteger[uint32](tr)&(1<<width-1)
	return min(a, b), max(a, b)
}

func TestScanPacked(t *testing.T) {
	eachScanTrial(t, func(tr *trial) {
		widths, arenas := []int{tr.packedWidth()}, tr.arenas
		for width := 1; width <= MaxPackedWidth && tr.n == largeTrial; width++ {
			widths = append(widths, width)
		}
		for _, width := range append(widths, 32) {
			tr.arenas = arenas
			values, p := tr.packed(width)
			lo, hi := tr.rangeWithin(width)
			tr.filters(fmt.Sprint("range of width ", width), func(bits []uint64) { tr.set.RangePacked(bits, p, lo, hi) },
				func(i int) bool { return lo <= values[i] && values[i] <= hi })
			if set := [4]uint64{tr.Uint64(), tr.Uint64(), tr.Uint64(), tr.Uint64()}; width <= 8 {
				tr.filters(fmt.Sprint("set of width ", width), func(bits []uint64) { tr.set.InSetPacked(bits, p, &set) },
					func(i int) bool { return isSet(set[:], int(values[i])) })
			}

			dst, base := buffer[int64](tr, tr.n), anInteger[int64](tr)
			tr.set.WidenPacked(dst, p, base)
			same(tr, fmt.Sprint("widening ", width), dst, expected(tr, func(i int) int64 { return base + int64(values[i]) }))

			rows := filled(tr, tr.n, func(int) uint32 { return uint32(pick(tr, 0, tr.n-1, tr.IntN(tr.n), tr.IntN(tr.n))) })
			tr.set.GatherPacked(dst, p, rows, base)
			same(tr, fmt.Sprint("gathering ", width), dst, expected(tr, func(i int) int64 { return base + int64(values[rows[i]]) }))
		}
	})
}

func TestScanGatherChecksRows(t *testing.T) {
	eachTier(t, func(t *testing.T, set *Set) {
		defer func() {
			if recover() == nil {
				t.Error("a row out of range was read")
			}
		}()
		rows := make([]uint32, 32)
		rows[5] = 1000
		set.GatherPacked(make([]int64, 32), Pack(make([]uint8, 1000), 5), rows, 0)
	})
}

func TestScanSelection(t *testing.T) {
	eachScanTrial(t, func(tr *trial) {
		width := tr.packedWidth()
		keys, packedKeys := tr.packed(width)
		values, src := tr.packed(tr.packedWidth())
		sel, base := Selection{Bits: tr.bitmap(), Keys: packedKeys}, anInteger[int64](tr)
		sel.Lo, sel.Hi = tr.rangeWithin(width)
		var wantRows []uint32
		var wantValues []int64
		for i, key := range keys {
			if isSet(sel.Bits, i) && sel.Lo <= key && key <= sel.Hi {
				wantRows, wantValues = append(wantRows, uint32(i+77)), append(wantValues, base+int64(values[i]))
			}
		}
		arenas := tr.arenas
		dst := buffer[int64](tr, tr.n)
		same(tr, "direct", dst[:tr.set.SelectDirect(dst, sel, src, base)], wantValues)
		tr.arenas = arenas
		rows := buffer[uint32](tr, tr.n)
		same(tr, "indirect", rows[:tr.set.SelectIndirect(rows, sel, 77)], wantRows)
	})
}

func TestScanStreaming(t *testing.T) {
	eachScanTrial(t, func(tr *trial) {
		src, dst := integers[int64](tr, tr.n), buffer[int64](tr, tr.n)
		tr.set.StreamInts(dst, src)
		same(tr, "streaming", dst, src)
	})
}

func TestScanExceeds(t *testing.T) {
	eachScanTrial(t, func(tr *trial) {
		for _, test := range []func(*trial){
			tryExceeds[uint8, uint8], tryExceeds[uint8, uint16], tryExceeds[uint8, uint32],
			tryExceeds[uint16, uint8], tryExceeds[uint16, uint16], tryExceeds[uint16, uint32],
			tryExceeds[uint32, uint8], tryExceeds[uint32, uint16], tryExceeds[uint32, uint32],
		} {
			arenas := tr.arenas
			test(tr)
			tr.arenas = arenas
		}
	})
}

func tryExceeds[A, B narrow](tr *trial) {
	a, b := integers[A](tr, tr.n), integers[B](tr, tr.n)
	typical := int64(anInteger[A](tr)) - int64(anInteger[B](tr))
	for _, margin := range []int64{typical, pick[int64](tr, -2, -1, 0, 1, math.MinInt64, math.MaxInt64)} {
		tr.filters(fmt.Sprintf("%T - %T > %d", a, b, margin), func(bits []uint64) { Exceeds(tr.set, bits, a, b, margin) },
			func(i int) bool { return int64(a[i])-int64(b[i]) > margin })
	}
}

func TestScanFillsLanes(t *testing.T) {
	eachScanTrial(t, func(tr *trial) {
		rows, lanes := tr.bitmap(), tr.set.ScanLanes()
		bits := filled(tr, len(rows)+1, func(int) uint64 { return 0 })
		copy(bits, rows)
		want := make([]uint32, tr.set.Count(bits))
		positions(want, bits, 5)
		dst, active := buffer[uint32](tr, 64*len(bits)), buffer[uint64](tr, len(bits))
		for _, how := range []Filling{FillDivergent, FillPartial, FillBuffered} {
			threshold := pick(tr, 1, lanes, 1+tr.IntN(lanes))
			what := fmt.Sprintf("filling %d to %d", how, threshold)
			n := tr.set.FillLanes(how, dst, active, bits, 5, threshold)
			var got []uint32
			counts := make([]int, n/lanes)
			for lane, row := range dst[:n] {
				if isSet(active, lane) {
					got = append(got, row)
					counts[lane/lanes]++
				}
			}
			same(tr, what, got, want)
			if n > 0 && slices.Min(counts) == 0 || n > lanes && how != FillDivergent && slices.Min(counts[:n/lanes-1]) < threshold {
				tr.Fatalf("%s: the vectors have %v rows", what, counts)
			}
			twin := make([]uint64, len(bits))
			fillLanes(how, lanes, dst, twin, bits, 5, threshold)
			same(tr, what, active, twin)
		}
	})
}
