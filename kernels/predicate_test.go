//go:build unix

package kernels

import (
	"cmp"
	"math"
	"strings"
	"testing"
	"unsafe"
)

func TestRange(t *testing.T) {
	testRange(t, (*Set).Range8)
	testRange(t, (*Set).Range16)
	testRange(t, (*Set).Range32)
	testRange(t, (*Set).RangeInts)
}

func testRange[T integer](t *testing.T, kernel func(*Set, []uint64, []T, T, T)) {
	eachTrial(t, func(tr *trial) {
		src := integers[T](tr, tr.n)
		for range 4 {
			lo, hi := anInteger[T](tr), anInteger[T](tr)
			tr.filters("range", func(bits []uint64) { kernel(tr.set, bits, src, lo, hi) },
				func(i int) bool { return lo <= src[i] && src[i] <= hi })
		}
	})
}

func holds(op Op, order int) bool {
	return [...]bool{Eq: order == 0, Ne: order != 0, Lt: order < 0, Le: order <= 0, Gt: order > 0, Ge: order >= 0}[op]
}

func TestCompareInts(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		a := integers[int64](tr, tr.n)
		b := filled(tr, tr.n, func(i int) int64 { return pick(tr, a[i], anInteger[int64](tr)) })
		for op := Eq; op <= Ge; op++ {
			tr.filters("CompareInts", func(bits []uint64) { tr.set.CompareInts(bits, op, a, b) },
				func(i int) bool { return holds(op, cmp.Compare(a[i], b[i])) })
		}
	})
}

func TestCompareFloats(t *testing.T) {
	// cmp.Compare puts NaN first, so comparing the negations in reverse puts it last.
	order := func(x, y float64) int { return cmp.Compare(-y, -x) }
	floats := specialFloats()
	eachTrial(t, func(tr *trial) {
		special := func(int) float64 { return pick(tr, floats...) }
		a, b := filled(tr, tr.n, special), filled(tr, tr.n, special)
		for op := Eq; op <= Ge; op++ {
			c := special(0)
			tr.filters("CompareFloats", func(bits []uint64) { tr.set.CompareFloats(bits, op, a, b) },
				func(i int) bool { return holds(op, order(a[i], b[i])) })
			tr.filters("CompareFloatConst", func(bits []uint64) { tr.set.CompareFloatConst(bits, op, a, c) },
				func(i int) bool { return holds(op, order(a[i], c)) })
		}
	})
}

func TestInSet8(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		src, set := integers[uint8](tr, tr.n), integers[uint64](tr, 4)
		tr.filters("InSet8", func(bits []uint64) { tr.set.InSet8(bits, src, (*[4]uint64)(set)) },
			func(i int) bool { return isSet(set, int(src[i])) })
	})
}

func TestMember(t *testing.T) {
	testMember(t, (*Set).Member8)
	testMember(t, (*Set).Member16)
	testMember(t, (*Set).Member32)
	testMember(t, (*Set).MemberInts)
}

func testMember[T integer](t *testing.T, kernel func(*Set, []uint64, []T, int64, []uint64)) {
	eachTrial(t, func(tr *trial) {
		set, src := integers[uint64](tr, tr.tableSize(8)-tr.IntN(2)), buffer[T](tr, tr.n)
		size := int64(64 * len(set))
		for _, sorted := range []bool{true, true, false, false} {
			offset := pick(tr, 0, tr.Int64N(size+1), -int64(anInteger[T](tr)), -int64(anInteger[T](tr)), anInteger[int64](tr))
			position := tr.Int64N(size+1) - 40
			for i := range src {
				if position += tr.Int64N(4); !sorted {
					position = pick(tr, tr.Int64N(size+20)-10, tr.Int64N(size+1), tr.Int64N(size+1)+1<<32)
				}
				src[i] = T(position - offset)
			}
			tr.filters("member", func(bits []uint64) { kernel(tr.set, bits, src, offset, set) }, func(i int) bool {
				at := int64(src[i]) + offset
				return at >= 0 && at < size && isSet(set, int(at))
			})
		}
	})
}

func TestBloomProbe(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		hashes, filter := integers[uint64](tr, tr.n), buffer[uint64](tr, 1<<tr.IntN(7))
		clear(filter)
		for _, hash := range hashes[:tr.n/3] {
			filter[BloomWord(hash, len(filter))] |= BloomMask(hash)
		}
		tr.filters("BloomProbe", func(bits []uint64) { tr.set.BloomProbe(bits, hashes, filter) }, func(i int) bool {
			return filter[BloomWord(hashes[i], len(filter))]&BloomMask(hashes[i]) == BloomMask(hashes[i])
		})
	})
}

func TestMatchBytes(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		src, bits := integers[uint8](tr, tr.n), tr.bitmap()
		want := make([]uint64, len(bits))
		for i, x := range src {
			want[i/64] |= bit(x == 0 || x == ',' || x == 0x80 || x == math.MaxUint8) << (i % 64)
		}
		tr.set.MatchBytes(bits, src, 0, ',', 0x80, math.MaxUint8)
		same(tr, "MatchBytes", bits, want)
	})
}

func TestASCII(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		src := filled(tr, tr.tableSize(1)+min(tr.n, largeTrial-tr.n), func(int) byte { return byte(tr.IntN(128)) })
		before := tr.set.ASCII(src)
		src[tr.IntN(len(src))] |= 0x80
		same(tr, "ASCII", []bool{before, tr.set.ASCII(src)}, []bool{true, false})
	})
}

func TestIndex(t *testing.T) {
	eachTrial(t, func(tr *trial) {
		rarity := pick(tr, 2, 5, 100)
		letter := func(int) byte { return 'a' + byte(bit(tr.IntN(rarity) == 0)) }
		haystack := asString(filled(tr, tr.n, letter))
		for _, size := range []int{tr.IntN(4), 3 + tr.IntN(12), shortNeedle + tr.IntN(60)} {
			needle := asString(filled(tr, size, letter))
			if start := tr.n - size - pick(tr, 0, tr.IntN(tr.n+1)); start >= 0 && tr.IntN(2) == 0 {
				needle = haystack[start : start+size]
			}
			same(tr, "Index", []int{tr.set.Index(haystack, needle)}, []int{strings.Index(haystack, needle)})
		}
	})
}

func TestIndexInLongText(t *testing.T) {
	if testing.Short() {
		t.Skip("the text is too long for an emulator")
	}
	eachTier(t, func(t *testing.T, s *Set) {
		// Every position is a candidate for the last needle, and matches half a megabyte of it.
		run := strings.Repeat("a", 1<<19)
		text := strings.Repeat(run, 16)
		for _, needle := range []string{"needle", "abaaa", run + "b" + run + run} {
			if got := s.Index(text, needle); got != -1 {
				t.Errorf("found an absent needle of %d bytes at %d", len(needle), got)
			}
			if got := s.Index(text+needle+text[:100], needle); got != len(text) {
				t.Errorf("found a needle of %d bytes at %d, want %d", len(needle), got, len(text))
			}
		}
	})
}

// asString keeps the bytes where they are, next to their guard page.
func asString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
