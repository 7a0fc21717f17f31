// Package kernels holds the loops over flat slices from which operators are built, in three tiers:
// portable Go, AVX2 and AVX-512. It knows nothing of SQL, vectors or tables.
//
// Every kernel takes any length, touches no memory outside its slices, panics as an index expression
// would when a slice is too short, and gives the same result on every tier. An output may be the very
// slice that is an input. A compacting kernel may overwrite any part of its output past the count that
// it returns.
//
// A bitmap is a []uint64 with row i at bit i%64 of word i/64. Bits past the last row are zero on entry
// and stay zero.
//
// Assembly cannot be preempted, so a call should cover a batch or a segment, not a table.
package kernels

//go:generate go run -C gen . -dir ..

import (
	"fmt"
	"slices"
)

// Miss marks the absence of a value in the result of a look-up.
const Miss = ^uint32(0)

// Tier is an instruction set for which kernels exist. A higher tier implies the lower ones.
type Tier uint8

// The tiers, from lowest to highest.
const (
	Portable Tier = iota
	AVX2
	AVX512
)

// String returns the name that ParseTier accepts.
func (t Tier) String() string {
	switch t {
	case Portable:
		return "portable"
	case AVX2:
		return "avx2"
	case AVX512:
		return "avx512"
	}
	return fmt.Sprintf("tier(%d)", uint8(t))
}

// ParseTier returns the tier of the given name, whether or not this CPU has it.
func ParseTier(name string) (Tier, error) {
	for t := Portable; t <= AVX512; t++ {
		if name == t.String() {
			return t, nil
		}
	}
	return Portable, fmt.Errorf("unknown instruction set %q: choose avx512, avx2 or portable", name)
}

// Available returns the tiers that this CPU can run, from lowest to highest.
func Available() []Tier {
	return slices.Clip([]Tier{Portable, AVX2, AVX512}[:Best()+1])
}

// Set is the kernels of one tier. It is immutable and safe for concurrent use.
//
// Its fields are the loops that a tier may replace. They check nothing and take whole blocks only:
// the methods check lengths and finish the tail with the portable twin.
type Set struct {
	tier     Tier
	portable *Set
	decodeLoops
	predicateLoops
	exceedsLoops
	packedLoops
	selectionLoops
	fillingLoops
	memberLoops
	compactLoops
	arithmeticLoops
	hashLoops
	directLoops
	openLoops
	cellLoops
	groupLoops
	partitionLoops
	aggregateLoops
	byteLoops
}

// New returns the kernels of a tier, or an error if this CPU cannot run them.
func New(t Tier) (*Set, error) {
	if best := Best(); t > best {
		return nil, fmt.Errorf("this CPU lacks %s: its best instruction set is %s", t, best)
	}
	s := &Set{
		tier:            t,
		decodeLoops:     portableDecode(),
		predicateLoops:  portablePredicates(),
		packedLoops:     portablePacking(),
		memberLoops:     portableMembers(),
		compactLoops:    portableCompaction(),
		arithmeticLoops: portableArithmetic(),
		groupLoops:      portableGrouping(),
		partitionLoops:  portablePartitioning(),
		hashLoops:       portableHashing(),
		directLoops:     portableDirectProbes(),
		openLoops:       portableOpenTables(),
		cellLoops:       cellLoops{cellKeys: cellKeys},
		aggregateLoops:  portableAggregation(),
		byteLoops:       portableBytes(),
	}
	portable := *s
	portable.tier, portable.portable, s.portable = Portable, &portable, &portable
	s.accelerate()
	return s, nil
}

// Portable returns the portable kernels, for steps in which scalar code is the faster.
func (s *Set) Portable() *Set { return s.portable }

// Tier returns the tier of the kernels in s.
func (s *Set) Tier() Tier { return s.tier }

const (
	// blockRows divides the length given to a loop that has no bitmap.
	blockRows = 16
	// wordRows divides the length given to a loop that has one.
	wordRows = 64
	// prefetchBytes is the size past which a randomly accessed array is taken to miss the L2 cache.
	prefetchBytes = 512 << 10
)

// wholeBlocks rounds n down to a multiple of blockRows.
func wholeBlocks(n int) int { return n &^ (blockRows - 1) }

// wholeWords rounds n down to a multiple of wordRows.
func wholeWords(n int) int { return n &^ (wordRows - 1) }

// first returns s[:n], but panics if n exceeds the length of s rather than its capacity.
func first[T any](s []T, n int) []T { return s[:len(s):len(s)][:n] }

// bitmapOf returns the words of bits that cover n rows.
func bitmapOf(bits []uint64, n int) []uint64 { return first(bits, (n+wordRows-1)/wordRows) }

// bit converts without a branch.
func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// narrow is a width in which a column stores offsets from its base.
type narrow interface{ uint8 | uint16 | uint32 }

// integer is a stored or a decoded integer.
type integer interface{ narrow | int64 }
