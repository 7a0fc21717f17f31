//go:build unix

package kernels

import (
	"math"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"syscall"
	"testing"
	"unsafe"
)

const (
	// largeTrial is the length of the trials whose tables are large enough to be prefetched.
	largeTrial = 1031
	arenaBytes = 2 * prefetchBytes
)

// trial is one call of a kernel on random input of n rows.
type trial struct {
	*testing.T
	*rand.Rand
	set *Set
	n   int

	arenas [][]byte // unused, each between two pages that fault
	atEnd  bool     // whether buffers touch the page after them, or the one before
}

// eachTrial runs test on every tier, for every length of tail, against both guard pages.
func eachTrial(t *testing.T, test func(*trial)) {
	t.Helper()
	lengths := []int{0, 320, 512, 577, 1024, largeTrial}
	for n := range 3 * wordRows {
		if !testing.Short() || n/wordRows == 1 {
			lengths = append(lengths, n)
		}
	}
	arenas := [][]byte{newArena(t), newArena(t), newArena(t), newArena(t)}
	eachTier(t, func(t *testing.T, set *Set) {
		debug.SetPanicOnFault(true)
		for _, n := range lengths {
			for side := range 2 {
				test(&trial{t, rand.New(rand.NewPCG(uint64(n), uint64(side))), set, n, arenas, side == 0})
			}
		}
	})
}

// eachTier runs test on every tier, or with -short on the best, which is what an emulator is there for.
func eachTier(t *testing.T, test func(*testing.T, *Set)) {
	t.Helper()
	for _, tier := range Available() {
		set, err := New(tier)
		if err != nil {
			t.Fatal(err)
		}
		if !testing.Short() || tier == Best() {
			t.Run(tier.String(), func(t *testing.T) { test(t, set) })
		}
	}
}

func newArena(t *testing.T) []byte {
	t.Helper()
	page := os.Getpagesize()
	all, err := syscall.Mmap(-1, 0, arenaBytes+2*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(all) })
	arena := all[page : page+arenaBytes]
	if err := syscall.Mprotect(arena, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	return arena
}

// buffer returns n elements of rubbish next to a guard page.
func buffer[T any](tr *trial, n int) []T {
	arena := tr.arenas[0]
	tr.arenas = tr.arenas[1:]
	start := unsafe.Pointer(&arena[0])
	if tr.atEnd && n > 0 {
		start = unsafe.Pointer(&arena[len(arena)-n*int(unsafe.Sizeof(*new(T)))])
	}
	return unsafe.Slice((*T)(start), n)
}

func filled[T any](tr *trial, n int, element func(i int) T) []T {
	s := buffer[T](tr, n)
	for i := range s {
		s[i] = element(i)
	}
	return s
}

// integers returns a mix of small, extreme and arbitrary values.
func integers[T integer | uint64](tr *trial, n int) []T {
	return filled(tr, n, func(int) T { return anInteger[T](tr) })
}

func anInteger[T integer | uint64](tr *trial) T {
	r := tr.Uint64()
	switch r % 5 {
	case 0:
		return T(r>>61) - 4
	case 1:
		return T(1)<<(8*unsafe.Sizeof(T(0))-1) + T(r>>62) - 2
	}
	return T(r)
}

func specialFloats() []float64 {
	return []float64{
		0, math.Copysign(0, -1), 1, -1, 1.5, math.NaN(), math.Inf(1), math.Inf(-1),
		math.MaxFloat64, -math.MaxFloat64, math.SmallestNonzeroFloat64,
	}
}

func pick[T any](tr *trial, from ...T) T { return from[tr.IntN(len(from))] }

// tableSize returns the length of a table of elements of the given size, which is large in a large trial.
func (tr *trial) tableSize(elementBytes int) int {
	if tr.n == largeTrial && !testing.Short() {
		return arenaBytes / elementBytes
	}
	return 1 + tr.IntN(1<<tr.IntN(9))
}

// bitmap returns a bitmap whose words are empty, full, sparse and dense.
func (tr *trial) bitmap() []uint64 {
	bits := filled(tr, (tr.n+63)/64, func(int) uint64 {
		r := tr.Uint64()
		return pick(tr, 0, math.MaxUint64, math.MaxUint64, r, r|tr.Uint64(), r&tr.Uint64()&tr.Uint64(), 1<<(r%64))
	})
	if tr.n%64 != 0 {
		bits[len(bits)-1] &= 1<<(tr.n%64) - 1
	}
	return bits
}

func isSet(bits []uint64, i int) bool { return bits[i/64]>>(i%64)&1 != 0 }

// expected returns the value of each row.
func expected[T any](tr *trial, value func(i int) T) []T {
	s := make([]T, tr.n)
	for i := range s {
		s[i] = value(i)
	}
	return s
}

func same[T comparable](tr *trial, what string, got, want []T) {
	if slices.Equal(got, want) {
		return
	}
	tr.Helper()
	i := 0
	for i < min(len(got), len(want)) && got[i] == want[i] {
		i++
	}
	tr.Fatalf("%s of %d rows, from element %d: got %v, want %v",
		what, tr.n, i, got[i:min(i+4, len(got))], want[i:min(i+4, len(want))])
}

// filters checks that a predicate keeps exactly the live rows that pass.
func (tr *trial) filters(what string, predicate func(bits []uint64), passes func(i int) bool) {
	arenas := tr.arenas
	bits := tr.bitmap()
	want := make([]uint64, len(bits))
	for i := range tr.n {
		want[i/64] |= bit(isSet(bits, i) && passes(i)) << (i % 64)
	}
	predicate(bits)
	same(tr, what, bits, want)
	tr.arenas = arenas
}
