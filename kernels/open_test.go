//go:build unix

package kernels

import (
	"fmt"
	"math"
	mathbits "math/bits"
	"slices"
	"testing"
)

// eachWalk is eachTrial for the lengths that a walk takes, and with -short only for a few.
func eachWalk(t *testing.T, test func(*trial)) {
	t.Helper()
	eachTrial(t, func(tr *trial) {
		if tr.n <= WalkRows && (!testing.Short() || tr.n%23 == 1 || tr.n == 577) {
			test(tr)
		}
	})
}

func TestOpenTables(t *testing.T) {
	for _, scheme := range []OpenScheme{OpenLinear, OpenDouble, OpenCuckoo} {
		t.Run(fmt.Sprint(scheme), func(t *testing.T) {
			eachWalk(t, func(tr *trial) {
				arenas := tr.arenas
				checkOpenTable[uint32](tr, scheme)
				tr.arenas = arenas
				checkOpenTable[uint64](tr, scheme)
			})
		})
	}
}

func checkOpenTable[W Word](tr *trial, scheme OpenScheme) {
	pool := []W{0, ^W(0)}
	for range pick(tr, 0, tr.n/4, 4*tr.n) {
		pool = append(pool, W(tr.Uint64()))
	}
	words := filled(tr, tr.n, func(int) W { return pick(tr, pool...) })
	rows := filled(tr, tr.n, func(i int) uint32 { return uint32(i) })
	parts, slots, m := pick(tr, 1, 4), 2<<mathbits.Len(uint(tr.n)), &buffer[Matches](tr, 1)[0]
	var table *OpenTable[W]
	for arenas := tr.arenas; ; slots *= 2 {
		tr.arenas = arenas
		table = NewOpenTable(tr.set, scheme, buffer[W](tr, 2*slots*parts), parts)
		if scheme != OpenCuckoo && tr.IntN(4) == 0 {
			table.InsertShared(m, words, rows)
			break
		}
		if table.Insert(m, words, rows) {
			break
		}
	}
	holders := map[W]uint32{}
	for row, word := range words {
		if !slices.Contains(m.Rows(), uint32(row)) {
			if _, twice := holders[word]; twice {
				tr.Fatalf("%d rows: word %x is in the table twice", tr.n, word)
			}
			holders[word] = uint32(row)
		}
	}
	for i, row := range m.Rows() {
		if holder, ok := holders[words[row]]; !ok || holder != m.Found()[i] || len(holders)+len(m.Rows()) != tr.n {
			tr.Fatalf("%d rows: row %d is paired with %d, want %d, once", tr.n, row, m.Found()[i], holder)
		}
	}
	for i := range words {
		words[i] = pick(tr, words[i], words[i], W(tr.Uint64()), pick(tr, pool...))
	}
	want := expected(tr, func(i int) uint32 {
		if row, ok := holders[words[i]]; ok {
			return row
		}
		return Miss
	})
	for walk := range walks {
		table.Probe(m, words, walk, tr.IntN(table.Lanes()+2))
		got := expected(tr, func(int) uint32 { return Miss })
		for i, row := range m.Rows() {
			if got[row] != Miss || m.Active > m.Lanes {
				tr.Fatalf("walk %d: row %d is found twice, or %d of %d lanes are active", walk, row, m.Active, m.Lanes)
			}
			got[row] = m.Found()[i]
		}
		same(tr, fmt.Sprint("walk ", walk), got, want)
	}
}

// A table that is nearly full has many evictions of words that come again.
func TestCuckooKeepsOneCopyOrGivesUp(t *testing.T) {
	eachWalk(t, func(tr *trial) {
		const slots = 64
		distinct, m := pick(tr, 28, 28, 2*slots), new(Matches)
		seed := tr.Uint64()
		words := expected(tr, func(int) uint32 { return uint32(HashInt(int64(tr.IntN(distinct)), seed)) })
		table := NewOpenTable(tr.set, OpenCuckoo, buffer[uint32](tr, 2*slots), 1)
		inserted := table.Insert(m, words, expected(tr, func(i int) uint32 { return uint32(i) }))
		if held := len(slices.Compact(slices.Sorted(slices.Values(words)))); inserted && (held > slots || held != tr.n-len(m.Rows())) {
			tr.Fatalf("%d rows of %d words: %d repeats", tr.n, held, len(m.Rows()))
		}
	})
}

// A home then takes most bits of a 32-bit word, and the second slot must still be independent of it.
func TestLargeCuckooTableFills(t *testing.T) {
	if testing.Short() {
		t.Skip("the same on every tier")
	}
	s, err := New(Best())
	if err != nil {
		t.Fatal(err)
	}
	const slots = 4 << 20
	table, m := NewOpenTable(s, OpenCuckoo, make([]uint32, 2*slots), 1), new(Matches)
	keys, words, rows := make([]int64, WalkRows), make([]uint32, WalkRows), make([]uint32, WalkRows)
	for from := 0; from < slots*2/5; from += WalkRows {
		for i := range keys {
			keys[i], rows[i] = int64(from+i)*0x2545f491%(1<<31), uint32(from+i)
		}
		if s.NarrowInts(words, keys, 0, 0x9e3779b9); !table.Insert(m, words, rows) {
			t.Fatalf("a cycle after %d keys", from)
		}
	}
}

func TestRefillKeepsLanesBusy(t *testing.T) {
	eachTier(t, func(t *testing.T, set *Set) {
		t.Helper()
		words, rows, m := make([]uint32, WalkRows), make([]uint32, WalkRows), new(Matches)
		for i := range words {
			words[i], rows[i] = uint32(HashInt(int64(i), 1)), uint32(i)
		}
		table := NewOpenTable(set, OpenLinear, make([]uint32, 2*WalkRows), 1)
		table.Insert(m, words[:WalkRows*3/4], rows)
		for walk := range walks {
			table.Probe(m, words, walk, table.Lanes())
			if busy := 10*m.Active > 8*m.Lanes; set.Tier() != Portable && busy == (walk == WalkDivergent) {
				t.Errorf("walk %d: %d of %d lanes are active", walk, m.Active, m.Lanes)
			}
		}
	})
}

func TestNarrowWords(t *testing.T) {
	eachWalk(t, func(tr *trial) {
		lowest := anInteger[int64](tr)
		src := filled(tr, tr.n, func(int) int64 {
			return lowest + pick(tr, 0, -1, math.MaxUint32-1, 1<<32, int64(tr.Uint32()), tr.Int64())
		})
		got, want := buffer[uint32](tr, tr.n), make([]uint32, tr.n)
		tr.set.NarrowInts(got, src, lowest, 7)
		narrowInts(want, src, lowest, 7)
		same(tr, "NarrowInts", got, want)
		hashes := integers[uint64](tr, tr.n)
		tr.set.LowHalves(got, hashes)
		same(tr, "LowHalves", got, expected(tr, func(i int) uint32 { return uint32(hashes[i]) }))
	})
}

func TestProbeFilter(t *testing.T) {
	eachWalk(t, func(tr *trial) {
		filter := filled(tr, 1<<tr.IntN(8), func(int) uint32 { return tr.Uint32() | tr.Uint32() })
		words, m := integers[uint32](tr, tr.n), &buffer[Matches](tr, 1)[0]
		var want []uint32
		for i, word := range words {
			bits := FilterBits(word, len(filter))
			if !slices.ContainsFunc(bits[:], func(b uint32) bool { return filter[b/32]>>(b%32)&1 == 0 }) {
				want = append(want, uint32(i))
			}
		}
		tr.set.ProbeFilter(m, words, filter)
		same(tr, "ProbeFilter", slices.Sorted(slices.Values(m.Rows())), want)
	})
}
