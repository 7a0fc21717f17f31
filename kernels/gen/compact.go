package main

import (
	"fmt"
	"math"
)

// sparseRows is the most rows in a word that are cheaper to move one by one.
const sparseRows = 8

func (e *emitter) compaction() {
	for _, w := range []width{1, 2, 4, 8} {
		signature := fmt.Sprintf("(dst []int64, src []%s, bits []uint64, base int64) (words, count int)", w.goType())
		e.kernel(fmt.Sprint("select", w.bits()), signature, func() { e.selectRows(w) })
	}
	e.kernel("positions", "(dst []uint32, bits []uint64, base uint32) (words, count int)", e.positions)
	e.kernel("found", "(positions, values, src []uint32, base uint32) (rows, count int)", e.found)
	e.kernel("expandBits", "(dst []int64, bits []uint64)", e.expandBits)
	e.kernel("countUpTo", "(bits []uint64, limit int) (words, count int)", e.countUpTo)
}

// compaction says how to write the rows of one word of a bitmap.
type compaction struct {
	width width // of an output
	step  int   // the rows that some handles, and the outputs that it may overwrite

	// one returns the output for a row. If the carry flag is set there is no such row, and any value will do.
	one func(row scalar) scalar
	// some writes the outputs of those of the step rows from row on that are chosen.
	some func(out cursor, row int, chosen scalar)
	// all writes exactly 64 outputs.
	all func(out cursor)
	// next moves on to the next word.
	next func()
}

// compact runs c over the parameters "dst" and "bits" while there is room, and returns the words and rows done.
func (e *emitter) compact(c compaction) {
	dst, bits, words := e.slice("dst", c.width), e.slice("bits", 8), e.length("bits")
	room, word, count := e.length("dst"), e.zeroScalar(), e.zeroScalar()
	again, sparse, full := e.newLabel("word"), e.newLabel("sparse"), e.newLabel("full")
	next, done := e.newLabel("next"), e.newLabel("done")

	e.place(again)
	e.CMPQ(word, words)
	e.JGE(done)
	live, rows := e.loadScalar(8, bits.index(word, 0)), e.GP64()
	out := cursor{e.address(dst.index(count, 0)), c.width}
	e.POPCNTQ(live, rows)
	e.CMPQ(rows, imm(wordRows))
	e.JE(full)
	e.CMPQ(e.address(memory{Base: count, Index: rows, Scale: 1, Disp: c.step}), room)
	e.JG(done)
	e.ADDQ(rows, count)
	e.CMPQ(rows, imm(sparseRows))
	e.JBE(sparse)
	e.compactDense(c, out, live)
	e.JMP(next)

	e.place(full)
	e.ADDQ(count, rows)
	e.CMPQ(rows, room)
	e.JG(done)
	e.MOVQ(rows, count)
	c.all(out)
	e.JMP(next)

	e.place(sparse)
	e.compactSparse(c, out, live)
	e.TESTQ(live, live)
	e.JNZ(sparse)

	e.place(next)
	c.next()
	e.INCQ(word)
	e.JMP(again)
	e.place(done)
	e.result(0, word)
	e.result(1, count)
}

func (e *emitter) compactDense(c compaction, out cursor, live scalar) {
	for row := 0; row < wordRows; row += c.step {
		chosen := e.GP64()
		e.RORXQ(control(row), live, chosen)
		e.ANDL(imm(1<<c.step-1), chosen.As32())
		c.some(out, row, chosen)
		e.POPCNTL(chosen.As32(), chosen.As32())
		e.LEAQ(out.index(chosen, 0), out.ptr)
	}
}

// compactSparse moves a few rows whether or not there are so many, because a branch on each would mispredict.
func (e *emitter) compactSparse(c compaction, out cursor, live scalar) {
	for i := range unroll {
		row := e.GP64()
		e.TZCNTQ(live, row)
		e.storeScalar(c.width, out.at(i), c.one(row))
		e.BLSRQ(live, live)
	}
	e.advance(unroll, out)
}

func (e *emitter) selectRows(w width) {
	src, base, bases := e.slice("src", w), e.param("base"), e.broadcastParam(8, "base")
	// An absent row reads a line that is in the cache, rather than one of a word that may be dead.
	harmless := e.bitmap().ptr
	decode := func(row int) vector { return e.add(8, e.extend(w, 8, src.at(row)), bases) }
	c := compaction{
		width: 8, step: e.lanes(8),
		one: func(row scalar) scalar {
			at := e.address(src.index(row, 0))
			e.CMOVQCS(harmless, at)
			value := e.loadScalar(w, memory{Base: at})
			e.ADDQ(base, value)
			return value
		},
		some: func(out cursor, row int, chosen scalar) { e.store(out.at(0), e.compressor(8, chosen)(decode(row))) },
		all: func(out cursor) {
			for row := 0; row < wordRows; row += e.lanes(8) {
				e.store(out.at(row), decode(row))
			}
		},
		next: func() {
			e.readAhead(src, wordRows)
			e.advance(wordRows, src)
		},
	}
	if !e.evex && w < 8 {
		// Compressing before widening halves the look-ups of permutations.
		c.step = e.lanes(4)
		c.some = func(out cursor, row int, chosen scalar) {
			packed, upper := e.compressor(4, chosen)(e.extend(w, 4, src.at(row))), e.XMM()
			e.VEXTRACTI128(control(1), packed, upper)
			e.store(out.at(0), e.add(8, e.extend(4, 8, packed.AsX()), bases))
			e.store(out.at(4), e.add(8, e.extend(4, 8, upper), bases))
		}
	}
	e.compact(c)
}

func (e *emitter) positions() {
	base, bases := e.param("base"), e.broadcastParam(4, "base")
	numbered := func(lanes vector, row int) vector { return e.add(4, e.add(4, bases, e.stored(4, uint64(row))), lanes) }
	e.compact(compaction{
		width: 4, step: e.lanes(4),
		one: func(row scalar) scalar {
			e.ADDQ(base, row)
			return row
		},
		some: func(out cursor, row int, chosen scalar) { e.store(out.at(0), numbered(e.chosenLanes(chosen), row)) },
		all: func(out cursor) {
			lanes := e.laneNumbers(4)
			for row := 0; row < wordRows; row += e.lanes(4) {
				e.store(out.at(row), numbered(lanes, row))
			}
		},
		next: func() {
			e.ADDQ(imm(wordRows), base)
			e.VPADDD(e.stored(4, wordRows), bases, bases)
		},
	})
}

func (e *emitter) found() {
	positions, values, src := e.slice("positions", 4), e.slice("values", 4), e.slice("src", 4)
	n, lastStart, row, count := e.length("src"), e.length("values"), e.zeroScalar(), e.zeroScalar()
	e.SUBQ(imm(e.lanes(4)), lastStart)
	miss, step := e.constant(4, math.MaxUint32), e.constant(4, uint64(e.lanes(4)))
	numbers := e.add(4, e.broadcastParam(4, "base"), e.laneNumbers(4))
	again, done := e.newLabel("loop"), e.newLabel("done")

	e.place(again)
	e.CMPQ(row, n)
	e.JGE(done)
	e.CMPQ(count, lastStart)
	e.JG(done)
	v := e.load(src.index(row, 0))
	hits := e.maskBits(4, e.equal(4, v, miss))
	e.XORL(imm(1<<e.lanes(4)-1), hits.As32())
	compress := e.compressor(4, hits)
	e.store(positions.index(count, 0), compress(numbers))
	e.store(values.index(count, 0), compress(v))
	e.POPCNTL(hits.As32(), hits.As32())
	e.ADDQ(hits, count)
	e.VPADDD(step, numbers, numbers)
	e.ADDQ(imm(e.lanes(4)), row)
	e.JMP(again)
	e.place(done)
	e.result(0, row)
	e.result(1, count)
}

func (e *emitter) expandBits() {
	dst, bits, one, lanes := e.slice("dst", 8), e.bitmap(), e.constant(8, 1), e.laneNumbers(8)
	e.loop("dst", wordRows, []cursor{dst, bits}, func() {
		word := e.apply(e.VPSRLVQ, e.broadcast(8, bits.at(0)), lanes)
		for row := 0; row < wordRows; row += e.lanes(8) {
			e.store(dst.at(row), e.and(e.apply(e.VPSRLQ, word, imm(row)), one))
		}
	})
}

// countUpTo adds up the bytes' counts of a block, which stay below 256, before it sums the lanes.
func (e *emitter) countUpTo() {
	bits, limit, countBytes, zero := e.slice("bits", 8), e.param("limit"), e.byteCounter(), e.zero()
	words, count, full := e.zeroScalar(), e.zeroScalar(), e.newLabel("full")
	e.loop("bits", blockRows, []cursor{bits}, func() {
		counts := countBytes(e.load(bits.at(0)))
		for word := e.lanes(8); word < blockRows; word += e.lanes(8) {
			counts = e.add(1, counts, countBytes(e.load(bits.at(word))))
		}
		total := e.sumLanes(8, e.apply(func(o ...op) { e.VPSADBW(o[0], o[1], o[2]) }, counts, zero))
		e.ADDQ(count, total)
		e.CMPQ(total, limit)
		e.JG(full)
		e.MOVQ(total, count)
		e.ADDQ(imm(blockRows), words)
	})
	e.place(full)
	e.result(0, words)
	e.result(1, count)
}
