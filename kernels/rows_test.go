//go:build unix

package kernels

import (
	"math"
	mathbits "math/bits"
	"slices"
	"testing"
	"unsafe"
)

func TestWiden(t *testing.T) {
	testWiden(t, (*Set).Widen8)
	testWiden(t, (*Set).Widen16)
	testWiden(t, (*Set).Widen32)
}

func testWiden[T narrow](t *testing.T, kernel func(*Set, []int64, []T, int64)) {
	eachTrial(t, func(tr *trial) {
		dst, src, base := buffer[int64](tr, tr.n), integers[T](tr, tr.n), anInteger[int64](tr)
		kernel(tr.set, dst, src, base)
		same(tr, "widen", dst, expected(tr, func(i int) int64 { return base + int64(src[i]) }))
	})
}

func TestGather(t *testing.T) {
	testGather(t, -7, (*Set).Gather8)
	testGather(t, 1<<40, (*Set).Gather16)
	testGather(t, math.MaxInt64, (*Set).Gather32)
	testGather(t, 0, func(s *Set, dst, src []int64, rows []uint32, _ int64) { s.GatherInts(dst, src, rows) })
	testGather(t, 0, func(s *Set, dst, src, rows []uint32, _ uint32) {
		copy(dst, rows)
		s.GatherRows(dst, src, dst)
	})
}

func testGather[D, S integer](t *testing.T, base D, kernel func(*Set, []D, []S, []uint32, D)) {
	eachTrial(t, func(tr *trial) {
		dst, src := buffer[D](tr, tr.n), integers[S](tr, tr.tableSize(int(unsafe.Sizeof(S(0)))))
		rows := filled(tr, tr.n, func(int) uint32 { return tr.Uint32N(uint32(len(src))) })
		kernel(tr.set, dst, src, rows, base)
		same(tr, "gather", dst, expected(tr, func(i int) D { return base + D(src[rows[i]]) }))
		if tr.n > 0 {
			rows[tr.IntN(tr.n)] = pick(tr, uint32(len(src)), Miss)
			panicsInGo(tr.T, func() { kernel(tr.set, dst, src, rows, base) })
		}
	})
}

// panicsInGo checks that call panics, and not because it touched a guard page.
func panicsInGo(t *testing.T, call func()) {
	t.Helper()
	defer func() {
		r := recover()
		if _, fault := r.(interface{ Addr() uintptr }); r == nil || fault {
			t.Fatalf("got %v, want a panic from a check", r)
		}
	}()
	call()
}

func TestSelect(t *testing.T) {
	testSelect(t, -7, (*Set).WidenSelected8)
	testSelect(t, 1<<40, (*Set).WidenSelected16)
	testSelect(t, math.MaxInt64, (*Set).WidenSelected32)
	testSelect(t, 0, func(s *Set, dst, src []int64, bits []uint64, _ int64) int { return s.CompressInts(dst, src, bits) })
	testSelect(t, 0, func(s *Set, dst, src []int64, bits []uint64, _ int64) int {
		return copy(dst, src[:s.CompressInts(src, src, bits)])
	})
}

func testSelect[T integer](t *testing.T, base int64, kernel func(*Set, []int64, []T, []uint64, int64) int) {
	eachTrial(t, func(tr *trial) {
		src, bits := integers[T](tr, tr.n), tr.bitmap()
		want := selected(tr, bits, func(i int) int64 { return base + int64(src[i]) })
		dst := buffer[int64](tr, len(want)+pick(tr, 0, 3, 8))
		same(tr, "select", dst[:kernel(tr.set, dst, src, bits, base)], want)
	})
}

func selected[T any](tr *trial, bits []uint64, value func(i int) T) (s []T) {
	for i := range tr.n {
		if isSet(bits, i) {
			s = append(s, value(i))
		}
	}
	return s
}

func TestBitmaps(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		bits, base := tr.bitmap(), tr.Uint32()
		want := selected(tr, bits, func(i int) uint32 { return base + uint32(i) })
		dst := buffer[uint32](tr, len(want)+pick(tr, 0, 7, 16))
		same(tr, "Positions", dst[:tr.set.Positions(dst, bits, base)], want)
		same(tr, "Count", []int{tr.set.Count(bits)}, []int{len(want)})

		flags := buffer[int64](tr, tr.n)
		tr.set.ExpandBits(flags, bits)
		same(tr, "ExpandBits", flags, expected(tr, func(i int) int64 { return int64(bit(isSet(bits, i))) }))
	})
}

func TestCountUpTo(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		bits, limit := integers[uint64](tr, tr.n), tr.IntN(1+tr.n*wordRows)
		var wantWords, want int
		for ; wantWords < tr.n && want+mathbits.OnesCount64(bits[wantWords]) <= limit; wantWords++ {
			want += mathbits.OnesCount64(bits[wantWords])
		}
		for _, limit := range []int{limit, want} {
			words, count := tr.set.CountUpTo(bits, limit)
			same(tr, "words and count", []int{words, count}, []int{wantWords, want})
		}
	})
}

func TestFound(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		bits := tr.bitmap()
		src := filled(tr, tr.n, func(i int) uint32 { return tr.Uint32N(Miss) | uint32(bit(isSet(bits, i))-1) })
		wantRows := selected(tr, bits, func(i int) uint32 { return uint32(i) })
		wantValues := selected(tr, bits, func(i int) uint32 { return src[i] })
		rows := buffer[uint32](tr, len(wantRows)+pick(tr, 0, 16))
		values := pick(tr, src, buffer[uint32](tr, len(wantRows)+pick(tr, 0, 16)))
		count := tr.set.Found(rows, values, src)
		same(tr, "positions", rows[:count], wantRows)
		same(tr, "values", values[:count], wantValues)
	})
}

func TestIntArithmetic(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		a, b, out := integers[int64](tr, tr.n), integers[int64](tr, tr.n), buffer[int64](tr, tr.n)
		s, mul, add := tr.set, pick(tr, 1, -1, 100, anInteger[int64](tr)), anInteger[int64](tr)
		check := func(name string, kernel func(dst, a, b []int64), op func(x, y int64) int64) {
			dst, want := pick(tr, out, a), expected(tr, func(i int) int64 { return op(a[i], b[i]) })
			kernel(dst, a, b)
			same(tr, name, dst, want)
		}
		check("AddInts", s.AddInts, func(x, y int64) int64 { return x + y })
		check("SubInts", s.SubInts, func(x, y int64) int64 { return x - y })
		check("MulInts", s.MulInts, func(x, y int64) int64 { return x * y })
		check("Affine", func(dst, a, _ []int64) { s.Affine(dst, a, mul, add) }, func(x, _ int64) int64 { return x*mul + add })
		check("MulAdd", func(dst, a, b []int64) { s.MulAdd(dst[:copy(dst, a)], b, mul) },
			func(x, y int64) int64 { return x + y*mul })
		for i := range a {
			a[i], b[i] = int64(int32(a[i])), int64(int32(b[i]))
		}
		check("MulNarrow", s.MulNarrow, func(x, y int64) int64 { return x * y })
	})
}

func TestFloatArithmetic(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		ordinary := func(int) float64 { return tr.NormFloat64() }
		a, b, dst := filled(tr, tr.n, ordinary), filled(tr, tr.n, ordinary), buffer[float64](tr, tr.n)
		check := func(name string, kernel func(dst, a, b []float64) bool, zero bool, op func(x, y float64) float64) {
			got, want := kernel(dst, a, b), false
			same(tr, name, expected(tr, func(i int) uint64 { return math.Float64bits(dst[i]) }), expected(tr, func(i int) uint64 {
				x := op(a[i], b[i])
				want = want || math.IsInf(x, 0) || math.IsNaN(x) || zero && x == 0
				return math.Float64bits(x)
			}))
			same(tr, name+" suspect", []bool{got}, []bool{want})
		}
		for range 3 {
			check("AddFloats", tr.set.AddFloats, false, func(x, y float64) float64 { return x + y })
			check("SubFloats", tr.set.SubFloats, false, func(x, y float64) float64 { return x - y })
			check("MulFloats", tr.set.MulFloats, true, func(x, y float64) float64 { return x * y })
			check("DivFloats", tr.set.DivFloats, true, func(x, y float64) float64 { return x / y })
			if tr.n > 0 {
				i := tr.IntN(tr.n)
				a[i], b[i] = pick(tr, specialFloats()...), pick(tr, specialFloats()...)
			}
		}
	})
}

func TestReductions(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		src := filled(tr, tr.n, func(int) int64 { return int64(tr.Uint64()) })
		want := []int64{0, math.MaxInt64, math.MinInt64}
		for _, x := range src {
			want[0], want[1], want[2] = want[0]+x, min(want[1], x), max(want[2], x)
		}
		lo, hi := tr.set.MinMax(src)
		same(tr, "sum, min and max", []int64{tr.set.SumInts(src), lo, hi}, want)
	})
}

func TestByGroup(t *testing.T) {
	for few := range fewGroups + 2 {
		eachTrial(t, func(tr *trial) {
			size := few
			if few == 0 {
				size = tr.tableSize(8)
			}
			sums, counts, src := integers[int64](tr, size), integers[int64](tr, size), integers[int64](tr, tr.n)
			groups := filled(tr, tr.n, func(int) uint32 { return tr.Uint32N(uint32(size)) })
			wantSums, wantCounts := slices.Clone(sums), slices.Clone(counts)
			for i, g := range groups {
				wantSums[g] += src[i]
				wantCounts[g]++
			}
			tr.set.SumByGroup(sums, groups, src)
			tr.set.CountByGroup(counts, groups)
			same(tr, "SumByGroup", sums, wantSums)
			same(tr, "CountByGroup", counts, wantCounts)
			if tr.n > 0 {
				groups[tr.IntN(tr.n)] = pick(tr, uint32(size), Miss)
				panicsInGo(tr.T, func() { tr.set.SumByGroup(sums, groups, src) })
				panicsInGo(tr.T, func() { tr.set.CountByGroup(counts, groups) })
			}
		})
	}
}

func TestShortSlicesPanic(t *testing.T) {
	eachTier(t, func(t *testing.T, s *Set) {
		long, short, full := make([]int64, 128), make([]int64, 127, 256), []uint64{math.MaxUint64, math.MaxUint64}
		panicsInGo(t, func() { s.AddInts(short, long, long) })
		panicsInGo(t, func() { s.AddInts(long, long, short) })
		panicsInGo(t, func() { s.RangeInts(full[:1], long, 0, 1) })
		panicsInGo(t, func() { s.CompressInts(short, long, full) })
		panicsInGo(t, func() { s.Positions(make([]uint32, 127, 256), full, 0) })
		panicsInGo(t, func() { s.Found(make([]uint32, 127), make([]uint32, 128), make([]uint32, 128)) })
		panicsInGo(t, func() { s.ProbeBuckets(make([]uint32, 16), make([]Bucket, 3), make([]uint64, 16)) })
		panicsInGo(t, func() { s.BloomProbe(full, make([]uint64, 128), nil) })
	})
}
