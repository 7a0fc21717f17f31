package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

// filler is the state of a loop that puts the rows of a bitmap into vectors of row numbers.
type filler struct {
	*emitter
	dst, active, bits cursor
	// row is the next row of the input, and filled the lanes written so far.
	row, end, base, threshold, filled scalar
	// The first count lanes of held have rows that wait for more.
	count      scalar
	held, iota vector
}

func (e *emitter) laneFillings() {
	const signature = "(dst []uint32, active, bits []uint64, base uint32, threshold int) int"
	for i, step := range []func(filler, label){filler.divergent, filler.partial, filler.buffered} {
		e.kernel(fmt.Sprintf("fillLanes[%d]", i), signature, func() { e.fillLanes(step) })
	}
}

// fillLanes runs step, which may jump to its label to go on, until the input ends, and then passes on what is held.
func (e *emitter) fillLanes(step func(f filler, again label)) {
	f := filler{
		emitter: e, dst: e.slice("dst", 4), active: e.slice("active", 1), bits: e.slice("bits", 1),
		row: e.zeroScalar(), end: e.length("bits"), base: e.param("base"), threshold: e.param("threshold"),
		filled: e.zeroScalar(), count: e.zeroScalar(), held: e.zero(), iota: e.laneNumbers(4),
	}
	e.SHLQ(imm(6), f.end)
	again, flush, done := e.newLabel("loop"), e.newLabel("flush"), e.newLabel("done")
	e.place(again)
	e.CMPQ(f.row, f.end)
	e.JGE(flush)
	step(f, again)
	e.JMP(again)
	e.place(flush)
	e.TESTQ(f.count, f.count)
	e.JZ(done)
	f.emit(f.held, f.firstLanes(f.count))
	e.place(done)
	e.result(0, f.filled)
}

func (f filler) eighth(n scalar) scalar {
	r := f.copyScalar(n)
	f.SHRQ(imm(3), r)
	return r
}

// take returns the next rows of the input in the lanes from skipped on, and a bit for each that is in the bitmap.
func (f filler) take(skipped scalar) (rows vector, passed scalar) {
	passed, shift := f.loadScalar(4, f.bits.index(f.eighth(f.row), 0)), f.copyScalar(f.row)
	f.ANDL(imm(7), shift.As32())
	f.SHRXQ(shift, passed, passed)
	if skipped != nil {
		f.SHLXQ(skipped, passed, passed)
		f.SUBQ(skipped, f.row)
	}
	rows = f.add(4, f.iota, f.broadcastScalar(4, f.address(memory{Base: f.base, Index: f.row, Scale: 1})))
	f.ADDQ(imm(f.lanes(4)), f.row)
	f.ANDL(imm(1<<f.lanes(4)-1), passed.As32())
	return rows, passed
}

// firstLanes returns a bit for each lane below n.
func (f filler) firstLanes(n scalar) scalar {
	r := f.GP64()
	f.MOVL(operand.U32(1<<f.lanes(4)-1), r.As32())
	f.BZHIQ(n, r, r)
	return r
}

// behindHeld returns the held rows, followed by the other lanes of v.
func (f filler) behindHeld(v vector) vector {
	return f.blend(f.greater(4, f.broadcastScalar(4, f.count), f.iota), f.held, v)
}

func (f filler) emit(rows vector, active scalar) {
	f.store(f.dst.index(f.filled, 0), rows)
	if at := f.active.index(f.eighth(f.filled), 0); f.evex {
		f.MOVW(active.As16(), at)
	} else {
		f.MOVB(active.As8(), at)
	}
	f.ADDQ(imm(f.lanes(4)), f.filled)
}

func (f filler) divergent(again label) {
	rows, passed := f.take(nil)
	f.TESTQ(passed, passed)
	f.JZ(again)
	f.emit(rows, passed)
}

// partial refills compressed lanes from memory (Lang et al., 2020, sections 4.1 and 5.2).
func (f filler) partial(again label) {
	fresh, active := f.take(f.count)
	f.TESTQ(active, active)
	f.JZ(again)
	rows, thin := f.behindHeld(fresh), f.newLabel("thin")
	f.ORQ(f.firstLanes(f.count), active)
	f.POPCNTQ(active, f.count)
	f.CMPQ(f.count, f.threshold)
	f.JL(thin)
	f.emit(rows, active)
	f.XORL(f.count.As32(), f.count.As32())
	f.JMP(again)
	f.place(thin)
	f.move(f.held, f.compressor(4, active)(rows))
}

// buffered refills compressed lanes from a register with random ones (sections 4.2 and 5.1). Rotating the new rows
// behind the held ones brings those that do not fit to the front, where they are held next.
func (f filler) buffered(again label) {
	fresh, passed := f.take(nil)
	f.TESTQ(passed, passed)
	f.JZ(again)
	rotated := f.apply(f.VPERMD, f.sub(4, f.iota, f.broadcastScalar(4, f.count)), f.compressor(4, passed)(fresh))
	f.move(f.held, f.behindHeld(rotated))
	f.POPCNTQ(passed, passed)
	f.ADDQ(passed, f.count)
	f.CMPQ(f.count, f.threshold)
	f.JL(again)
	f.emit(f.held, f.firstLanes(f.count))
	f.move(f.held, rotated)
	none := f.zeroScalar()
	f.SUBQ(imm(f.lanes(4)), f.count)
	f.CMOVQLT(none, f.count)
}
