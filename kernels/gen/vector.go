package main

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"
)

// instruction is one of avo's, with the destination last.
type instruction = func(...op)

// byWidth picks among the forms of an instruction for 1, 2, 4 and 8 bytes.
func byWidth(w width, forms ...instruction) instruction { return forms[bits.TrailingZeros(uint(w))] }

func (e *emitter) newVector() vector {
	if e.evex {
		return e.ZMM()
	}
	return e.YMM()
}

// apply returns f of the operands. Only the last may be in memory or immediate, as the assembler's first.
func (e *emitter) apply(f instruction, operands ...op) vector {
	dst := e.newVector()
	reversed := []op{dst}
	for _, o := range operands {
		reversed = append([]op{o}, reversed...)
	}
	f(reversed...)
	return dst
}

// bitwise picks the form of a logical instruction, which EVEX names differently.
func (e *emitter) bitwise(vex func(a, b, dst op), evex instruction) instruction {
	if e.evex {
		return evex
	}
	return func(o ...op) { vex(o[0], o[1], o[2]) }
}

func (e *emitter) and(a, b op) vector { return e.apply(e.bitwise(e.VPAND, e.VPANDQ), a, b) }
func (e *emitter) or(a, b op) vector  { return e.apply(e.bitwise(e.VPOR, e.VPORQ), a, b) }
func (e *emitter) xor(a, b op) vector { return e.apply(e.bitwise(e.VPXOR, e.VPXORQ), a, b) }

// notAnd returns ^a & b.
func (e *emitter) notAnd(a, b op) vector { return e.apply(e.bitwise(e.VPANDN, e.VPANDNQ), a, b) }

// orInto sets acc |= v.
func (e *emitter) orInto(acc vector, v op) { e.bitwise(e.VPOR, e.VPORQ)(v, acc, acc) }

func (e *emitter) add(w width, a, b op) vector {
	return e.apply(byWidth(w, e.VPADDB, e.VPADDW, e.VPADDD, e.VPADDQ), a, b)
}

func (e *emitter) sub(w width, a, b op) vector {
	return e.apply(byWidth(w, e.VPSUBB, e.VPSUBW, e.VPSUBD, e.VPSUBQ), a, b)
}

// multiply returns the low 64 bits of each product.
func (e *emitter) multiply(a, b vector) vector {
	if e.evex {
		return e.apply(e.VPMULLQ, a, b)
	}
	high := func(v vector) vector { return e.apply(e.VPSRLQ, v, imm(32)) }
	cross := e.add(8, e.apply(e.VPMULUDQ, high(a), b), e.apply(e.VPMULUDQ, a, high(b)))
	return e.add(8, e.apply(e.VPMULUDQ, a, b), e.apply(e.VPSLLQ, cross, imm(32)))
}

func (e *emitter) move(to, from op) {
	if e.evex {
		e.VMOVDQU64(from, to)
	} else {
		e.VMOVDQU(from, to)
	}
}

func (e *emitter) load(from op) vector {
	v := e.newVector()
	e.move(v, from)
	return v
}

func (e *emitter) store(m memory, v vector) { e.move(m, v) }

// extend zero-extends elements into wider lanes.
func (e *emitter) extend(from, to width, src op) vector {
	switch {
	case from == to:
		return e.load(src)
	case to == 4:
		return e.apply(byWidth(from, e.VPMOVZXBD, e.VPMOVZXWD), src)
	}
	return e.apply(byWidth(from, e.VPMOVZXBQ, e.VPMOVZXWQ, e.VPMOVZXDQ), src)
}

func (e *emitter) zero() vector {
	v := e.newVector()
	if e.evex {
		e.idiom(x86.VPXORQ(v, v, v))
	} else {
		e.VPXOR(v, v, v)
	}
	return v
}

// idiom emits an instruction whose result ignores its inputs, which avo would keep live from the function's start.
func (e *emitter) idiom(i *ir.Instruction, err error) {
	must(err)
	i.CancellingInputs = true
	e.Instruction(i)
}

// broadcast fills every lane from memory or from the first lane of an XMM register.
func (e *emitter) broadcast(w width, from op) vector {
	return e.apply(byWidth(w, e.VPBROADCASTB, e.VPBROADCASTW, e.VPBROADCASTD, e.VPBROADCASTQ), from)
}

func (e *emitter) broadcastScalar(w width, r scalar) vector {
	x := e.XMM()
	e.VMOVQ(r, x)
	return e.broadcast(w, x)
}

func (e *emitter) broadcastParam(w width, name string) vector {
	return e.broadcastScalar(w, e.param(name))
}

// constant returns a register with value in every lane.
func (e *emitter) constant(w width, value uint64) vector {
	r := e.GP64()
	e.MOVQ(operand.U64(value), r)
	return e.broadcastScalar(w, r)
}

// stored returns a vector in memory with value in every lane, for loops that are short of registers.
func (e *emitter) stored(w width, value uint64) memory {
	return e.table(fmt.Sprintf("all%dx%x", w.bits(), value), w, 64/int(w), func(int) uint64 { return value })
}

// laneNumbers returns 0, 1, 2 and so on.
func (e *emitter) laneNumbers(w width) vector {
	return e.load(e.table(fmt.Sprintf("iota%d", w.bits()), w, 64/int(w), func(i int) uint64 { return uint64(i) }))
}

// fold combines all the lanes of v, which are 4 or 8 bytes wide.
func (e *emitter) fold(w width, v vector, combine func(a, b vector) vector) scalar {
	if e.evex {
		v = combine(v, e.apply(e.VSHUFI64X2, v, v, control(0x4e)))
		v = combine(v, e.apply(e.VSHUFI64X2, v, v, control(0xb1)))
	} else {
		v = combine(v, e.apply(e.VPERMQ, v, control(0x4e)))
	}
	v = combine(v, e.apply(e.VPSHUFD, v, control(0x4e)))
	r := e.GP64()
	if w == 4 {
		e.VMOVD(combine(v, e.apply(e.VPSHUFD, v, control(0xb1))).AsX(), r.As32())
	} else {
		e.VMOVQ(v.AsX(), r)
	}
	return r
}

func (e *emitter) sumLanes(w width, v vector) scalar {
	return e.fold(w, v, func(a, b vector) vector { return e.add(w, a, b) })
}

// gather loads the elements of table at a vector of signed indexes in memory, 4 or 8 bytes wide like them.
// The gather instructions are microcode on many CPUs, and half as fast as a broadcast and a blend for each lane.
func (e *emitter) gather(table cursor, indexes memory) vector {
	return e.gatherScaled(table.width, table.at(0), indexes, uint8(table.width))
}

// gatherScaled is gather for indexes that count units of scale bytes.
func (e *emitter) gatherScaled(w width, base, indexes memory, scale uint8) vector {
	return e.assemble(w, func(lane int) memory {
		i := e.GP64()
		if w == 4 {
			e.MOVLQSX(indexes.Offset(4*lane), i)
		} else {
			e.MOVQ(indexes.Offset(8*lane), i)
		}
		return base.Idx(i, scale)
	})
}

// assemble loads each lane, of 4 or 8 bytes, from an address of its own. Only 256 bits blend without a mask register.
func (e *emitter) assemble(w width, element func(lane int) memory) vector {
	const halfBytes = 32
	lanes, dwords := halfBytes/int(w), int(w)/4
	half := func(first int) vector {
		v := e.YMM()
		for lane := range lanes {
			loaded := v
			if lane > 0 {
				loaded = e.YMM()
			}
			byWidth(w, nil, nil, e.VPBROADCASTD, e.VPBROADCASTQ)(element(first+lane), loaded)
			if lane > 0 {
				e.VPBLENDD(control((1<<dwords-1)<<(lane*dwords)), loaded, v, v)
			}
		}
		return v
	}
	low := half(0)
	if !e.evex {
		return low
	}
	v := e.ZMM()
	e.VINSERTI64X4(control(1), half(lanes), low.AsZ(), v)
	return v
}
