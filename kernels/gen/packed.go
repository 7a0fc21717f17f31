package main

import "fmt"

// scanning emits the kernels that only table scans use.
func (e *emitter) scanning() {
	e.kernel("rangePacked", "(bits []uint64, "+packedParams("src")+", lo, hi uint32)", e.rangePacked)
	e.kernel("inSetPacked", "(bits []uint64, "+packedParams("src")+", set [8]uint64)", e.inSetPacked)
	e.kernel("widenPacked", "(dst []int64, "+packedParams("src")+", base int64)", e.widenPacked)
	e.kernel("gatherPacked", "(dst []int64, src []byte, width, last uint32, rows []uint32, base int64) uint64", e.gatherPacked)
	e.selectionScans()
	e.columnPairs()
	e.laneFillings()
}

// packedParams declares the parameters that describe a kernels.Packed.
func packedParams(name string) string {
	return fmt.Sprintf("%[1]s []byte, %[1]sWidth int, %[1]sLayout []uint32", name)
}

// unpacker reads packed integers into 32-bit lanes.
type unpacker struct {
	*emitter
	// Eight integers take as many bytes as one takes bits.
	ptr, bitWidth              scalar
	parts, bytes, shifts, mask vector
}

func (e *emitter) unpacker(name string) unpacker {
	layout := e.slice(name+"Layout", 4)
	vector := func(i int) vector { return e.load(layout.at(i * blockRows)) }
	return unpacker{e, e.slice(name, 1).ptr, e.param(name + "Width"), vector(0), vector(1), vector(2), vector(3)}
}

// next returns the next vector of integers.
func (u unpacker) next() vector {
	aligned := u.apply(u.VPSHUFB, u.apply(u.VPERMD, u.parts, memory{Base: u.ptr}), u.bytes)
	u.skip(u.lanes(4))
	return u.and(u.apply(u.VPSRLVD, aligned, u.shifts), u.mask)
}

func (u unpacker) skip(rows int) {
	u.LEAQ(memory{Base: u.ptr, Index: u.bitWidth, Scale: uint8(rows / 8)}, u.ptr)
}

// eachLiveWord runs body, which takes 64 integers from each input, for the words of the parameter "bits" that are
// not zero.
func (e *emitter) eachLiveWord(inputs []unpacker, body func(word memory, live scalar)) {
	bits := e.slice("bits", 8)
	e.loop("bits", 1, []cursor{bits}, func() {
		live, dead, next := e.loadScalar(8, bits.at(0)), e.newLabel("dead"), e.newLabel("next")
		e.TESTQ(live, live)
		e.JZ(dead)
		body(bits.at(0), live)
		e.JMP(next)
		e.place(dead)
		for _, u := range inputs {
			u.skip(wordRows)
		}
		e.place(next)
	})
}

// outsideRange returns a test for 32-bit lanes that lie outside the parameters "lo" and "hi". See rangeInts.
func (e *emitter) outsideRange() func(vector) mask {
	shift := e.sub(4, e.constant(4, 1<<31), e.broadcastParam(4, "lo"))
	limit := e.add(4, shift, e.broadcastParam(4, "hi"))
	return func(v vector) mask { return e.greater(4, e.add(4, shift, v), limit) }
}

// storeWidened stores the 32-bit lanes of v as 64-bit integers, plus bases.
func (e *emitter) storeWidened(out cursor, row int, v, bases vector) {
	lower, upper := v.AsX(), e.XMM()
	if e.evex {
		lower, upper = v.AsY(), e.YMM()
		e.VEXTRACTI64X4(control(1), v, upper)
	} else {
		e.VEXTRACTI128(control(1), v, upper)
	}
	e.store(out.at(row), e.add(8, e.extend(4, 8, lower), bases))
	e.store(out.at(row+e.lanes(8)), e.add(8, e.extend(4, 8, upper), bases))
}

func (e *emitter) rangePacked() {
	src, outside := e.unpacker("src"), e.outsideRange()
	e.eachLiveWord([]unpacker{src}, func(word memory, live scalar) {
		e.ANDNQ(live, e.collect(4, func(int) mask { return outside(src.next()) }), live)
		e.MOVQ(live, word)
	})
}

// inSetPacked keeps the set in a register, and shifts each row's bit of it into the sign.
func (e *emitter) inSetPacked() {
	src, set, low5 := e.unpacker("src"), e.load(e.array("set", 4).at(0)), e.constant(4, 31)
	e.eachLiveWord([]unpacker{src}, func(word memory, _ scalar) {
		e.ANDQ(e.collect(4, func(int) mask {
			v := src.next()
			return e.negative(4, e.apply(e.VPSLLVD, e.apply(e.VPERMD, e.apply(e.VPSRLD, v, imm(5)), set), e.notAnd(v, low5)))
		}), word)
	})
}

func (e *emitter) widenPacked() {
	dst, src, bases := e.slice("dst", 8), e.unpacker("src"), e.broadcastParam(8, "base")
	e.loop("dst", e.lanes(4), []cursor{dst}, func() { e.storeWidened(dst, 0, src.next(), bases) })
}

// gatherPacked loads the four bytes in which each integer starts, or else the last four of all.
func (e *emitter) gatherPacked() {
	dst, src, rows, size := e.slice("dst", 8), e.slice("src", 4), e.slice("rows", 4), e.length("src")
	e.SUBQ(imm(4), size)
	lastStart, lastRow, bases := e.broadcastScalar(4, size), e.broadcastParam(4, "last"), e.broadcastParam(8, "base")
	widths, one, highest := e.broadcastParam(4, "width"), e.constant(4, 1), e.zero()
	keep, starts := e.sub(4, e.apply(e.VPSLLVD, one, widths), one), e.AllocLocal(e.size)
	e.loop("rows", e.lanes(4), []cursor{dst, rows}, func() {
		e.VPMAXUD(rows.at(0), highest, highest)
		positions := e.apply(e.VPMULLD, e.apply(e.VPMINUD, lastRow, rows.at(0)), widths)
		start := e.apply(e.VPMINUD, e.apply(e.VPSRLD, positions, imm(3)), lastStart)
		e.store(starts, start)
		shifts := e.sub(4, positions, e.apply(e.VPSLLD, start, imm(3)))
		e.storeWidened(dst, 0, e.and(e.apply(e.VPSRLVD, e.gatherScaled(4, src.at(0), starts, 1), shifts), keep), bases)
	})
	e.result(0, e.fold(4, highest, func(a, b vector) vector { return e.apply(e.VPMAXUD, a, b) }))
}
