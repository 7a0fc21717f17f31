//go:build unix

package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestClaimBuckets(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		size := 1
		for 8*size <= tr.n || tr.n == largeTrial && !testing.Short() && size < arenaBytes/64 {
			size *= 2
		}
		empty := Bucket{Values: [8]uint32(slices.Repeat([]uint32{Miss}, 8))}
		table, twin := filled(tr, size, func(int) Bucket { return empty }), slices.Repeat([]Bucket{empty}, size)
		hashes, dst, fresh := integers[uint64](tr, tr.n), buffer[uint32](tr, tr.n), buffer[uint32](tr, tr.n)
		want, wantFresh := make([]uint32, tr.n), make([]uint32, tr.n)
		wantFresh = wantFresh[:claimBuckets(want, wantFresh, twin, hashes, 1<<31, false)]
		same(tr, "fresh rows", fresh[:tr.set.ClaimBuckets(dst, fresh, table, hashes, 1<<31)], wantFresh)
		same(tr, "values", dst, want)
		same(tr, "table", table, twin)
		tr.set.ProbeBuckets(dst, table, hashes)
		same(tr, "probed values", dst, want)
	})
}

func TestNumberRuns(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		keys, want := integers[int64](tr, tr.n), []uint32{}
		if slices.Sort(keys); tr.n > 0 && tr.IntN(3) == 0 {
			keys[tr.IntN(tr.n)] = 0
		}
		groups, starts := buffer[uint32](tr, tr.n), buffer[uint32](tr, max(0, tr.n-1))
		count, sorted := tr.set.NumberRuns(groups, starts, keys, 7)
		if same(tr, "sorted", []bool{sorted}, []bool{slices.IsSorted(keys)}); !sorted {
			return
		}
		same(tr, "groups", groups, expected(tr, func(i int) uint32 {
			if i > 0 && keys[i] != keys[i-1] {
				want = append(want, uint32(i))
			}
			return 7 + uint32(len(want))
		}))
		same(tr, "starts", starts[:count], want)
	})
}

func TestSketch(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		keep := pick[uint64](tr, math.MaxUint64, ^uint64(0xfe))
		hashes := filled(tr, tr.n, func(int) uint64 { return anInteger[uint64](tr) & keep })
		got, want := &filled(tr, 1, func(int) Sketch { return Sketch{} })[0], [sketchBitmaps]uint32{}
		tr.set.AddToSketch(got, hashes)
		sketch(&want, hashes)
		same(tr, "bitmaps", got[:], want[:])
	})
}

func TestSketchEstimate(t *testing.T) {
	for _, n := range []int{0, 1000, 10_000, 200_000} {
		var halves [2]Sketch
		for i := range 2 * n {
			sketch((*[sketchBitmaps]uint32)(&halves[i%2]), []uint64{HashInt(int64(i%n), 7)})
		}
		halves[0].Merge(&halves[1])
		if got := halves[0].Estimate(); math.Abs(float64(got-n)) > 0.15*float64(n) {
			t.Errorf("estimated %d of %d", got, n)
		}
	}
}

func eachGroupTable(test func(scheme Scheme, wide bool)) {
	for scheme := range Cuckoo + 1 {
		test(scheme, false)
		test(scheme, true)
	}
}

// numbering checks results of MapGroups against a map.
type numbering map[uint64]uint32

func (known numbering) check(t *testing.T, wide bool, keys []uint64, groups, fresh []uint32) {
	t.Helper()
	keep := uint64(math.MaxUint64) >> (32 * bit(!wide))
	for _, row := range fresh {
		if _, ok := known[keys[row]&keep]; ok {
			t.Fatalf("key %#x has a second group", keys[row])
		}
		known[keys[row]&keep] = uint32(len(known))
	}
	for row, key := range keys {
		if want, ok := known[key&keep]; !ok || groups[row] != want {
			t.Fatalf("row %d with key %#x: got group %d, want %d (%t)", row, key, groups[row], want, ok)
		}
	}
}

func TestMapGroups(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		n, scheme, wide := min(tr.n, GroupRows), Scheme(tr.n%3), tr.n/3%2 == 0
		slots := 4
		for slots <= 2*n {
			slots *= 2
		}
		table, known := NewGroupTable(scheme, wide, buffer[uint32](tr, GroupTableWords(slots, wide)), tr.Uint32()), numbering{}
		keys, groups, fresh := integers[uint64](tr, n), buffer[uint32](tr, n), buffer[uint32](tr, n)
		for ok, pass := true, 0; ok && pass < 2; pass++ {
			var added int
			added, ok = tr.set.MapGroups(table, groups, fresh, keys)
			known.check(tr.T, wide, keys, groups, fresh[:added])
			for i := 0; i < n; i += 2 {
				keys[i] = tr.Uint64() % 64
			}
		}
	})
}

func TestGroupTablesFillTo97Percent(t *testing.T) {
	const slots, batch = 8192, 200
	eachTier(t, func(t *testing.T, set *Set) {
		eachGroupTable(func(scheme Scheme, wide bool) {
			random, known := rand.New(rand.NewPCG(1, uint64(scheme))), numbering{}
			table := NewGroupTable(scheme, wide, make([]uint32, GroupTableWords(slots, wide)), 1)
			keys, groups, fresh := make([]uint64, batch), make([]uint32, batch), make([]uint32, batch)
			var all []uint64
			mapKeys := func(keys []uint64) {
				added, ok := set.MapGroups(table, groups, fresh, keys)
				if known.check(t, wide, keys, groups, fresh[:added]); !ok {
					t.Fatalf("scheme %d failed with %d groups", scheme, table.Len)
				}
				for _, row := range fresh[:added] {
					all = append(all, keys[row])
				}
			}
			for table.Len < slots*97/100 {
				for i := range keys {
					keys[i] = HashInt(int64(table.Len+random.IntN(batch/4)), 3)
				}
				mapKeys(keys)
			}
			for range 2 {
				for chunk := range slices.Chunk(all, batch) {
					mapKeys(chunk)
				}
				table = NewGroupTable(scheme, wide, table.slots, 2)
				for chunk := range slices.Chunk(all, batch) {
					if !set.AddGroups(table, chunk) {
						t.Fatalf("scheme %d failed to rebuild %d groups", scheme, table.Len)
					}
				}
			}
		})
	})
}

func TestCuckooCycleLosesNoRow(t *testing.T) {
	eachTier(t, func(t *testing.T, set *Set) {
		table := NewGroupTable(Cuckoo, true, make([]uint32, GroupTableWords(256, true)), 1)
		keys, groups, fresh := make([]uint64, 100), make([]uint32, 100), make([]uint32, 100)
		for i := range keys {
			keys[i] = uint64(i%40) << 32
		}
		added, ok := set.MapGroups(table, groups, fresh, keys)
		if (numbering{}).check(t, true, keys, groups, fresh[:added]); ok {
			t.Error("40 keys fit two buckets")
		}
	})
}
