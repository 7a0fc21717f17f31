package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// openTables emits the vertical hash tables and the Bloom filter of Polychroniou et al. (sections 5 and 6).
func (e *emitter) openTables() {
	for _, w := range []width{4, 8} {
		table := fmt.Sprintf("table []uint%d, wrap, strides, shift uint64", w.bits())
		emit := func(field, more string, body func(*openWalk)) {
			e.kernel(fmt.Sprintf("open%d.%s", w.bits(), field), walkSignature(w, table+more), func() {
				k := e.newOpenWalk(w)
				body(k)
				k.finish()
			})
		}
		for i, strategy := range walkStrategies() {
			emit(fmt.Sprintf("probe[%d]", i), "", func(k *openWalk) {
				k.visit = k.probe
				strategy(k.walk)
			})
		}
		emit("probeCuckoo", "", (*openWalk).probeCuckoo)
		emit("insert", ", rows []uint32", (*openWalk).insert)
		emit("insertCuckoo", ", rows []uint32", (*openWalk).insertCuckoo)
	}
	e.kernel("probeBits", walkSignature(4, "filter []uint32, wrap uint64"), e.probeBits)
	e.kernel("narrowInts", "(dst []uint32, src []int64, lowest int64, seed uint32)", e.narrowInts)
	e.kernel("lowHalves", "(dst []uint32, src []uint64)", func() {
		dst, src := e.slice("dst", 4), e.slice("src", 8)
		e.mapRows("src", []cursor{dst, src}, func(row int) vector {
			low, _ := e.halves(e.pair(src, row))
			return low()
		})
	})
}

// scramble is kernels.scramble.
func (e *emitter) scramble(v vector, factor uint64) vector {
	v = e.mul32(v, e.stored(4, factor))
	return e.xor(v, e.apply(e.VPSRLD, v, imm(16)))
}

// strideOf is kernels.strideOf.
func (e *emitter) strideOf(word vector) vector {
	return e.scramble(e.scramble(word, 0x9e3779b1), 0x85ebca6b)
}

func (e *emitter) narrowInts() {
	dst, src := e.slice("dst", 4), e.slice("src", 8)
	lowest, seed, zero := e.broadcastParam(8, "lowest"), e.broadcastParam(4, "seed"), e.zero()
	e.mapRows("src", []cursor{dst, src}, func(row int) vector {
		a, b := e.pair(src, row)
		low, high := e.halves(e.sub(8, a, lowest), e.sub(8, b, lowest))
		v := e.blend(e.equal(4, high(), zero), low(), e.load(e.stored(4, math.MaxUint32)))
		return e.scramble(e.scramble(e.scramble(e.xor(v, seed), 0x7feb352d), 0x846ca68b), 0x2c1b3c6d)
	})
}

// openWalk is a walk through a kernels.OpenTable.
type openWalk struct {
	*walk
	table                cursor
	wrap, strides, shift memory
}

func (e *emitter) newOpenWalk(w width) *openWalk {
	k := &openWalk{walk: e.newWalk(w), table: e.slice("table", w)}
	param := func(name string) memory {
		m := e.AllocLocal(e.size)
		e.store(m, e.broadcastParam(w, name))
		return m
	}
	k.wrap, k.strides, k.shift = param("wrap"), param("strides"), param("shift")
	k.home = func(word vector) vector {
		return k.within(e.apply(byWidth(w, nil, nil, e.VPSRLVD, e.VPSRLVQ), word, k.shift), word)
	}
	return k
}

// within returns the slot with the part of the first operand, and the place in that part of the second.
func (k *openWalk) within(part, place vector) vector {
	return k.xor(part, k.and(k.xor(part, place), k.wrap))
}

func (k *openWalk) stride() vector {
	var v vector
	if k.width == 4 {
		v = k.strideOf(k.word)
	} else {
		v = k.apply(k.VPSRLQ, k.word, imm(32))
	}
	return k.or(k.and(v, k.strides), k.stored(k.width, 1))
}

func (k *openWalk) nextSlot() vector {
	stride, linear := k.load(k.stored(k.width, 1)), k.newLabel("linear")
	k.CMPL(k.strides, imm(0))
	k.JE(linear)
	k.move(stride, k.stride())
	k.place(linear)
	return k.within(k.slot, k.add(k.width, k.slot, stride))
}

// otherSlot returns the second place of a word in a cuckoo table, given either.
func (k *openWalk) otherSlot() vector { return k.xor(k.slot, k.stride()) }

// index returns the distance of slots from the table's start, in units of 8 bytes.
func (k *openWalk) index(slot vector) vector {
	if k.width == 4 {
		return slot
	}
	return k.add(8, slot, slot)
}

// entries is the contents of a slot for each lane, the lanes in which it is taken, and those that find their word.
type entries struct {
	word, row    vector
	taken, found scalar
}

// gatherSlots returns the words and the rows of slots. The lanes outside the set hold anything.
// On AVX2 one load fetches both halves of a slot, in an order that the shuffles undo.
func (k *openWalk) gatherSlots(index vector, set scalar) (word, row vector) {
	w := k.width
	if k.evex {
		return k.gatherAt(w, k.table.at(0), index, 8, set), k.gatherAt(w, k.table.at(1), index, 8, set)
	}
	at := k.spill(k.and(index, k.bitsMask(w, set)))
	slot := func(lane int) memory { return k.table.at(0).Idx(k.loadScalar(w, at.Offset(lane*int(w))), 8) }
	if w == 4 {
		four := func(first int) vector {
			return k.assemble(8, func(i int) memory { return slot(first + i%2 + i/2*4) })
		}
		a, b := four(0), four(2)
		return k.apply(k.VSHUFPS, a, b, control(0x88)), k.apply(k.VSHUFPS, a, b, control(0xdd))
	}
	two := func(first int) vector {
		v := k.YMM()
		k.VBROADCASTI128(slot(first), v)
		k.VINSERTI128(control(1), slot(first+2), v, v)
		return v
	}
	a, b := two(0), two(1)
	return k.apply(k.VPUNPCKLQDQ, a, b), k.apply(k.VPUNPCKHQDQ, a, b)
}

func (k *openWalk) read(slot vector, set scalar) entries {
	w, s := k.width, entries{}
	s.word, s.row = k.gatherSlots(k.index(slot), set)
	s.taken = k.without(set, k.maskBits(w, k.negative(w, s.row)))
	s.found = k.maskBits(w, k.equal(w, s.word, k.word))
	k.ANDQ(s.taken, s.found)
	return s
}

// probe is a step of algorithms 5 and 8.
func (k *openWalk) probe() {
	s := k.read(k.slot, k.live)
	k.output(s.found, k.row, s.row)
	k.MOVQ(k.without(s.taken, s.found), k.live)
	k.move(k.slot, k.nextSlot())
}

// probeCuckoo is algorithm 9.
func (k *openWalk) probeCuckoo() {
	k.eachVector(func() {
		k.tally(k.live)
		first := k.read(k.slot, k.live)
		rest := k.without(k.live, first.found)
		k.tally(rest)
		second := k.read(k.otherSlot(), rest)
		k.blendInto(k.width, k.bitsMask(k.width, rest), first.row, second.row)
		k.ORQ(second.found, first.found)
		k.output(first.found, k.row, first.row)
	})
}

// claim writes the lanes of a set to their slots, and returns those that no other overwrote. Rows are distinct,
// so scattering them and gathering them back shows the conflicts.
func (k *openWalk) claim(set scalar) scalar {
	w, index := k.width, k.index(k.slot)
	k.scatterAt(w, k.table.at(1), index, 8, set, k.row)
	won := k.maskBits(w, k.equal(w, k.gatherAt(w, k.table.at(1), index, 8, set), k.row))
	k.ANDQ(set, won)
	k.scatterAt(w, k.table.at(0), index, 8, won, k.word)
	return won
}

func (k *openWalk) givenRows() op { return k.extend(4, k.width, k.slice("rows", 4).index(k.done, 0)) }

// insert is algorithm 7. The loser of a conflict looks at the same slot again, as the winner may have its word.
func (k *openWalk) insert() {
	k.visit = func() {
		s := k.read(k.slot, k.live)
		k.output(s.found, k.row, s.row)
		k.XORQ(k.claim(k.without(k.live, s.taken)), k.live)
		k.XORQ(s.found, k.live)
		k.blendInto(k.width, k.bitsMask(k.width, s.taken), k.slot, k.nextSlot())
	}
	k.partial(k.givenRows)
}

// insertCuckoo is algorithm 10, extended to words that repeat. It returns a count of -1 if it gives up.
func (k *openWalk) insertCuckoo() {
	const mostSteps = 4 * walkRows
	w, evicted, cycle, end := k.width, k.zeroScalar(), k.newLabel("cycle"), k.newLabel("end")
	k.visit = func() {
		k.CMPQ(k.steps, imm(mostSteps))
		k.JG(cycle)
		// A new row whose home has another word tries its second slot. No slot empties, so a free home means a new word.
		s := k.read(k.slot, k.live)
		moving := k.without(k.without(s.taken, s.found), evicted)
		target := k.load(k.slot)
		k.blendInto(w, k.bitsMask(w, moving), target, k.otherSlot())
		second := k.read(target, moving)
		m := k.bitsMask(w, moving)
		k.blendInto(w, m, s.word, second.word)
		k.blendInto(w, m, s.row, second.row)
		k.ORQ(second.found, s.found)
		k.XORQ(moving, s.taken)
		k.ORQ(second.taken, s.taken)
		k.output(s.found, k.row, s.row)
		k.XORQ(s.found, k.live)

		was := k.load(k.slot)
		k.move(k.slot, target)
		won := k.claim(k.without(k.live, k.awaiting(evicted)))
		m = k.bitsMask(w, won)
		k.blendInto(w, m, k.word, s.word)
		k.blendInto(w, m, k.row, s.row)
		k.blendInto(w, m, was, k.otherSlot())
		k.move(k.slot, was)
		k.XORQ(k.without(won, s.taken), k.live)
		k.ORQ(won, evicted)
		k.ANDQ(k.live, evicted)
	}
	k.partial(k.givenRows)
	k.JMP(end)
	k.place(cycle)
	k.MOVQ(operand.I32(-1), k.count)
	k.place(end)
}

// awaiting returns the new lanes whose word is out of the table for now, in one of the evicted lanes.
func (k *openWalk) awaiting(evicted scalar) scalar {
	w, again, end := k.width, k.newLabel("evicted"), k.newLabel("end")
	words, left, equal, lane := k.spill(k.word), k.copyScalar(evicted), k.zeroScalar(), k.GP64()
	k.place(again)
	k.TZCNTQ(left, lane)
	k.JCS(end)
	k.ORQ(k.maskBits(w, k.equal(w, k.word, k.broadcast(w, words.Idx(lane, uint8(w))))), equal)
	k.BLSRQ(left, left)
	k.JMP(again)
	k.place(end)
	return k.without(equal, evicted)
}

// probeBits tests one bit a step, so that most rows leave after the first. A row's high half counts its bits.
func (e *emitter) probeBits() {
	const bitsPerWord, oneBit = 4, 1 << 16
	k, filter, wrap := e.newWalk(4), e.slice("filter", 4), e.broadcastParam(4, "wrap")
	k.home = func(word vector) vector { return word }
	k.visit = func() {
		held := e.gatherAt(4, filter.at(0), e.apply(e.VPSRLD, e.and(k.slot, wrap), imm(5)), 4, k.live)
		atSign := e.apply(e.VPSLLVD, held, e.notAnd(k.slot, e.stored(4, 31)))
		e.ANDQ(e.maskBits(4, e.negative(4, atSign)), k.live)
		e.move(k.row, e.add(4, k.row, e.stored(4, oneBit)))
		passed := e.maskBits(4, e.greater(4, k.row, e.stored(4, bitsPerWord*oneBit-1)))
		e.ANDQ(k.live, passed)
		k.output(passed, e.and(k.row, e.stored(4, oneBit-1)))
		e.XORQ(passed, k.live)
		e.move(k.slot, e.add(4, k.slot, e.strideOf(k.word)))
	}
	k.partialInOrder()
	k.finish()
}
