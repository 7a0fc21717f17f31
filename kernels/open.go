package kernels

import (
	mathbits "math/bits"
	"sync/atomic"
	"unsafe"
)

// WalkRows is the most rows in one call of a kernel that walks a table.
const WalkRows = 1024

// Word is a well-mixed key, from HashInts or NarrowInts. Any value will do, zero included.
type Word interface{ uint32 | uint64 }

// OpenScheme is where a word goes if its first slot is taken (Polychroniou et al., 2015, sections 5.1 to 5.3).
type OpenScheme uint8

// The schemes.
const (
	OpenLinear OpenScheme = iota
	OpenDouble
	OpenCuckoo
)

// Walk is what a probe does about the lanes that finish early (Lang et al., 2020, sections 4 and 5).
type Walk uint8

// The walks. The three buffered ones keep the rows in the first lanes of no registers, of the spare ones, or of all.
const (
	WalkDivergent Walk = iota
	WalkPartial
	WalkBufferedRandom
	WalkBufferedMixed
	WalkBufferedCompressed
	WalkMaterialize
	walks
)

type walkLists = [2][WalkRows + blockRows]uint32

// Matches is the result of a walk: pairs of an input's row and a table's row, in any order.
type Matches struct {
	lists walkLists
	count int
	// Lanes is the lanes of all vector steps, and Active those that held a row. Both are 0 on the portable tier.
	Lanes, Active int
}

// Rows returns the input's row of each pair.
func (m *Matches) Rows() []uint32 { return m.lists[0][:m.count] }

// Found returns the table's row of each pair.
func (m *Matches) Found() []uint32 { return m.lists[1][:m.count] }

func (m *Matches) add(row, found uint32) {
	m.lists[0][m.count], m.lists[1][m.count] = row, found
	m.count++
}

// A vector loop leaves the words from done on, fewer than a vector, to scalar code. The portable tier has none.
type (
	probeLoop[W Word] func(out *walkLists, words []W, threshold int, table []W, wrap, strides, shift uint64) (done, count, steps, active int)

	insertLoop[W Word] func(
		out *walkLists, words []W, threshold int, table []W, wrap, strides, shift uint64, rows []uint32,
	) (done, count, steps, active int)
)

type wordLoops[W Word] struct {
	probe                [walks]probeLoop[W]
	probeCuckoo          probeLoop[W]
	insert, insertCuckoo insertLoop[W]
}

type openLoops struct {
	open32     wordLoops[uint32]
	open64     wordLoops[uint64]
	probeBits  func(out *walkLists, words []uint32, threshold int, filter []uint32, wrap uint64) (done, count, steps, active int)
	narrowInts func(dst []uint32, src []int64, lowest int64, seed uint32)
	lowHalves  func(dst []uint32, src []uint64)
}

func portableOpenTables() openLoops { return openLoops{narrowInts: narrowInts, lowHalves: lowHalves} }

// OpenTable maps distinct words to rows below 2^31, by open addressing with a key in each lane. It consists of equal
// parts, chosen by a word's top bits, which different goroutines may fill. Its user leaves an empty slot in each.
type OpenTable[W Word] struct {
	scheme OpenScheme
	// slots has a word and then a row for each. An empty one is all ones.
	slots         []W
	wrap, strides W
	shift         uint
	loops         *wordLoops[W]
	lanes         int
}

// NewOpenTable empties memory and makes a table of it, with two elements a slot. The numbers of parts and of slots in
// a part are powers of two, the second at least 2. There are at most 2^31 slots.
func NewOpenTable[W Word](s *Set, scheme OpenScheme, memory []W, parts int) *OpenTable[W] {
	slots, size := len(memory)/2, int(unsafe.Sizeof(W(0)))
	needPowerOfTwo(slots)
	needPowerOfTwo(slots / parts / 2)
	memory[0] = ^W(0)
	for n := 1; n < len(memory); n *= 2 {
		copy(memory[n:], memory[:n])
	}
	t := &OpenTable[W]{scheme: scheme, slots: memory, wrap: W(slots/parts - 1), lanes: s.lanesOf(size)}
	t.shift = uint(8*size - mathbits.TrailingZeros(uint(slots)))
	if scheme != OpenLinear {
		t.strides = t.wrap
	}
	var narrow bool
	if t.loops, narrow = any(&s.open32).(*wordLoops[W]); !narrow {
		t.loops, _ = any(&s.open64).(*wordLoops[W])
	}
	return t
}

// lanesOf returns how many elements of a size a vector holds.
func (s *Set) lanesOf(size int) int {
	return [...]int{Portable: size, AVX2: 32, AVX512: 64}[s.tier] / size
}

// Lanes returns how many words a vector holds.
func (t *OpenTable[W]) Lanes() int { return t.lanes }

func (t *OpenTable[W]) home(word W) W { return word>>(t.shift&63)&^t.wrap | word&t.wrap }

// stride is odd, so a path covers its whole part.
func (t *OpenTable[W]) stride(word W) W {
	switch {
	case t.strides == 0:
		return 1
	case unsafe.Sizeof(word) == 4:
		return W(strideOf(uint32(word)))&t.strides | 1
	}
	return W(uint64(word)>>32)&t.strides | 1
}

func (t *OpenTable[W]) next(slot, word W) W { return slot&^t.wrap | (slot+t.stride(word))&t.wrap }

func (t *OpenTable[W]) at(slot W) *[2]W { return (*[2]W)(t.slots[2*int(slot):]) }

// Probe finds the words, which it numbers from 0. Where the walk has one, the threshold is the fewest live lanes with
// which a vector goes on. A cuckoo table needs no walk.
func (t *OpenTable[W]) Probe(m *Matches, words []W, walk Walk, threshold int) {
	var done, steps int
	loop := t.loops.probe[walk]
	if t.scheme == OpenCuckoo {
		loop = t.loops.probeCuckoo
	}
	if m.reset(len(words)); loop != nil {
		done, m.count, steps, m.Active = loop(
			&m.lists, words, min(max(threshold, 1), t.lanes), t.slots, uint64(t.wrap), uint64(t.strides), uint64(t.shift))
		m.Lanes = steps * t.lanes
	}
	for i := done; i < len(words); i++ {
		word := words[i]
		slot := t.home(word)
		entry := t.at(slot)
		if t.scheme == OpenCuckoo && entry[0] != word {
			entry = t.at(slot ^ t.stride(word))
		}
		for t.scheme != OpenCuckoo && entry[0] != word && entry[1] != ^W(0) {
			slot = t.next(slot, word)
			entry = t.at(slot)
		}
		if entry[0] == word && entry[1] != ^W(0) {
			m.add(uint32(i), uint32(entry[1]))
		}
	}
}

func (m *Matches) reset(rows int) {
	if rows > WalkRows {
		panic("kernels: too many rows for a walk")
	}
	m.count, m.Lanes, m.Active = 0, 0, 0
}

// Insert adds words with their rows, which are distinct. A row whose word has a row already stays out, and is paired
// with that one in m. It reports false if a cuckoo table ran into a cycle, which leaves the table of no use.
func (t *OpenTable[W]) Insert(m *Matches, words []W, rows []uint32) bool {
	rows = first(rows, len(words))
	var done, steps int
	loop := t.loops.insert
	if t.scheme == OpenCuckoo {
		loop = t.loops.insertCuckoo
	}
	if m.reset(len(words)); loop != nil {
		done, m.count, steps, m.Active = loop(&m.lists, words, t.lanes, t.slots, uint64(t.wrap), uint64(t.strides), uint64(t.shift), rows)
		if m.Lanes = steps * t.lanes; m.count < 0 {
			m.count = 0
			return false
		}
	}
	for i := done; i < len(words); i++ {
		word := words[i]
		slot := t.home(word)
		for t.at(slot)[0] != word && t.at(slot)[1] != ^W(0) {
			if t.scheme == OpenCuckoo {
				slot ^= t.stride(word)
				break
			}
			slot = t.next(slot, word)
		}
		if entry := t.at(slot); entry[0] == word && entry[1] != ^W(0) {
			m.add(rows[i], uint32(entry[1]))
		} else if !t.place(slot, [2]W{word, W(rows[i])}) {
			return false
		}
	}
	return true
}

// place puts an entry in a slot, and moves what it evicts to its other slot.
func (t *OpenTable[W]) place(slot W, entry [2]W) bool {
	const mostEvictions = 512
	for range mostEvictions {
		if entry, *t.at(slot) = *t.at(slot), entry; entry[1] == ^W(0) {
			return true
		}
		slot ^= t.stride(entry[0])
	}
	return false
}

// InsertShared is Insert for goroutines that fill one part together, which takes atomic writes and so has no vector
// form. It is given the words of all rows, and the rows to add. The scheme is not OpenCuckoo.
func (t *OpenTable[W]) InsertShared(m *Matches, words []W, rows []uint32) {
	m.reset(len(rows))
	for _, row := range rows {
		word := words[row]
		for slot := t.home(word); ; slot = t.next(slot, word) {
			entry := t.at(slot)
			holder := claimRow(&entry[1], row)
			if holder == row {
				entry[0] = word
				break
			}
			// The holder may not have written its word yet.
			if words[holder] == word {
				m.add(row, holder)
				break
			}
		}
	}
}

// claimRow writes row to a slot if that is empty, and returns the slot's row.
func claimRow[W Word](at *W, row uint32) uint32 {
	if unsafe.Sizeof(*at) == 4 {
		p := (*uint32)(unsafe.Pointer(at))
		if atomic.LoadUint32(p) == Miss {
			atomic.CompareAndSwapUint32(p, Miss, row)
		}
		return atomic.LoadUint32(p)
	}
	p := (*uint64)(unsafe.Pointer(at))
	if atomic.LoadUint64(p) == ^uint64(0) {
		atomic.CompareAndSwapUint64(p, ^uint64(0), uint64(row))
	}
	return uint32(atomic.LoadUint64(p))
}
