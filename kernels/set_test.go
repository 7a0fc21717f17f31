package kernels

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestTiers(t *testing.T) {
	t.Logf("this CPU runs %v", Available())
	for tier := Portable; tier <= AVX512; tier++ {
		if parsed, err := ParseTier(tier.String()); parsed != tier || err != nil {
			t.Errorf("ParseTier(%q) = %v, %v", tier, parsed, err)
		}
		set, err := New(tier)
		if (err == nil) != (tier <= Best()) || err == nil && set.Tier() != tier {
			t.Errorf("New(%v) gave error %v on a CPU with %v", tier, err, Best())
		}
	}
	if _, err := ParseTier("sse2"); err == nil {
		t.Error("ParseTier accepted an unknown name")
	}
}

func TestMember8DoesNotAllocate(t *testing.T) {
	s, err := New(Best())
	if err != nil {
		t.Fatal(err)
	}
	bits, src, set := []uint64{1}, make([]uint8, wordRows), []uint64{1}
	if allocs := testing.AllocsPerRun(10, func() { s.Member8(bits, src, 0, set) }); allocs != 0 {
		t.Errorf("got %v allocations a call", allocs)
	}
}

func insert(table []Bucket, hash uint64, value uint32) {
	for slot := hash >> 32 * 8; ; slot++ {
		if bucket := &table[slot/8%uint64(len(table))]; bucket.Tags[slot%8] == 0 {
			bucket.Tags[slot%8], bucket.Values[slot%8] = Tag(hash), value
			return
		}
	}
}

const (
	benchRows = 1024
	// benchBatches is enough that neither the branch predictor nor the cache learns the input.
	benchBatches = 1024
)

// bench times a kernel on each tier. Its argument is the first row of a batch.
func bench(b *testing.B, name string, kernel func(s *Set, row int)) {
	b.Helper()
	for _, tier := range Available() {
		b.Run(name+"/"+tier.String(), func(b *testing.B) {
			s, err := New(tier)
			if err != nil {
				b.Fatal(err)
			}
			for i := 0; b.Loop(); i++ {
				kernel(s, i%benchBatches*benchRows)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/benchRows, "ns/row")
		})
	}
}

// column returns random values below limit, a batch at a time.
func column[T integer | uint64 | float64](limit uint64) func(row int) []T {
	values := make([]T, benchRows*benchBatches)
	for i := range values {
		values[i] = T(rand.Uint64N(limit))
	}
	return func(row int) []T { return values[row : row+benchRows] }
}

// selection returns bitmaps that hold one row in every so many, a batch at a time.
func selection(every int) func(row int) []uint64 {
	bits := make([]uint64, benchRows*benchBatches/wordRows)
	for i := range benchRows * benchBatches {
		bits[i/wordRows] |= bit(rand.IntN(every) == 0) << (i % wordRows)
	}
	return func(row int) []uint64 { return bits[row/wordRows:][:benchRows/wordRows] }
}

func BenchmarkDecode(b *testing.B) {
	dst, src, rows, large := make([]int64, benchRows), column[uint16](1<<16), column[uint32](1<<23), make([]uint32, 1<<23)
	for i := range large {
		large[i] = uint32(i)
	}
	bench(b, "Widen16", func(s *Set, row int) { s.Widen16(dst, src(row), 1) })
	bench(b, "Gather32", func(s *Set, row int) { s.Gather32(dst, large, rows(row), 1) })
}

func BenchmarkPredicates(b *testing.B) {
	all, bits := selection(1), make([]uint64, benchRows/wordRows)
	live := func() []uint64 { return bits[:copy(bits, all(0))] }
	codes, dates, keys := column[uint8](256), column[uint16](2500), column[uint32](200_000)
	hashes, set := column[uint64](1<<63), make([]uint64, 4096)
	bench(b, "Range16", func(s *Set, row int) { s.Range16(live(), dates(row), 100, 400) })
	bench(b, "InSet8", func(s *Set, row int) { s.InSet8(live(), codes(row), (*[4]uint64)(set)) })
	bench(b, "Member32", func(s *Set, row int) { s.Member32(live(), keys(row), 0, set) })
	bench(b, "BloomProbe", func(s *Set, row int) { s.BloomProbe(live(), hashes(row), set) })
}

func BenchmarkCompaction(b *testing.B) {
	rows, dst, src := make([]uint32, benchRows+16), make([]int64, benchRows+8), column[uint32](1<<20)
	for name, bits := range map[string]func(int) []uint64{"dense": selection(2), "sparse": selection(50)} {
		bench(b, "Positions/"+name, func(s *Set, row int) { s.Positions(rows, bits(row), 0) })
		bench(b, "WidenSelected32/"+name, func(s *Set, row int) { s.WidenSelected32(dst, src(row), bits(row), 1) })
	}
}

func BenchmarkArithmetic(b *testing.B) {
	ints, x := make([]int64, benchRows), column[int64](1<<20)(0)
	floats, y := make([]float64, benchRows), column[float64](1<<20)(0)
	bench(b, "MulInts", func(s *Set, _ int) { s.MulInts(ints, x, x) })
	bench(b, "MulNarrow", func(s *Set, _ int) { s.MulNarrow(ints, x, x) })
	bench(b, "MulFloats", func(s *Set, _ int) { s.MulFloats(floats, y, y) })
}

func BenchmarkHashing(b *testing.B) {
	const keyRange = 1 << 20
	keys, hashes, dst := column[int64](keyRange), make([]uint64, benchRows), make([]uint32, benchRows)
	table, words := make([]Bucket, keyRange/8), make([]uint64, keyRange/32)
	for key := range keyRange / 2 {
		insert(table, HashInt(int64(key), 1), uint32(key))
	}
	bench(b, "HashInts", func(s *Set, row int) { s.HashInts(hashes, keys(row), 1) })
	bench(b, "ProbeRanks", func(s *Set, row int) { s.ProbeRanks(dst, keys(row), 0, words) })
	bench(b, "HashInts+ProbeBuckets", func(s *Set, row int) {
		s.HashInts(hashes, keys(row), 1)
		s.ProbeBuckets(dst, table, hashes)
	})
}

func BenchmarkAggregation(b *testing.B) {
	src := column[int64](1 << 20)(0)
	for name, size := range map[string]uint64{"4": 4, "8": 8, "9": 9, "1M": 1 << 20} {
		totals, groups := make([]int64, size), column[uint32](size)
		bench(b, "SumByGroup/"+name, func(s *Set, row int) { s.SumByGroup(totals, groups(row), src) })
		bench(b, "CountByGroup/"+name, func(s *Set, row int) { s.CountByGroup(totals, groups(row)) })
	}
}

func BenchmarkBytes(b *testing.B) {
	text, bits := strings.Repeat("some plain words", benchRows/16), make([]uint64, benchRows/wordRows)
	src := []byte(text)
	bench(b, "MatchBytes", func(s *Set, _ int) { s.MatchBytes(bits, src, ',', '"', '\r', '\n') })
	bench(b, "Index", func(s *Set, _ int) { s.Index(text, "special") })
}
