package main

import (
	"math/bits"

	"github.com/mmcloughlin/avo/x86"
)

// These are the steps of vertical algorithms, in which each lane works on a row of its own.

// local returns space on the stack that starts a cache line, at the cost of a register. Go aligns frames to only
// 8 bytes, and a load waits long for a store that spans two lines.
func (e *emitter) local(size int) memory {
	start := e.address(e.AllocLocal(size + lineBytes).Offset(lineBytes - 1))
	e.ANDQ(imm(-lineBytes), start)
	return memory{Base: start}
}

// spill puts a vector on the stack, where gather and scatter take their indexes from.
func (e *emitter) spill(v vector) memory {
	allocate := e.AllocLocal
	if e.evex {
		allocate = e.local
	}
	m := allocate(e.size)
	e.store(m, v)
	return m
}

// scatter stores the lanes of v in table, at signed 32-bit indexes in memory. Of lanes that share an index, the
// last wins. AVX2 has no scatter, so scalar stores stand in (Polychroniou et al., 2015, section 3).
func (e *emitter) scatter(table cursor, indexes memory, v vector) {
	w := table.width
	if e.evex {
		all := e.K()
		e.idiom(x86.KXNORW(all, all, all))
		if w == 4 {
			e.VPSCATTERDD(v, all, table.at(0).Idx(e.load(indexes), 4))
		} else {
			e.VPSCATTERQQ(v, all, table.at(0).Idx(e.extend(4, 8, indexes), 8))
		}
		return
	}
	values := e.spill(v)
	for lane := range e.lanes(w) {
		i := e.GP64()
		e.MOVLQSX(indexes.Offset(4*lane), i)
		e.storeScalar(w, table.index(i, 0), e.loadScalar(w, values.Offset(lane*int(w))))
	}
}

// blend takes the 32-bit lanes of m from yes, and the others from no.
func (e *emitter) blend(m mask, yes, no vector) vector {
	v := e.newVector()
	if e.evex {
		// avo takes every masked instruction to read its destination, and would keep that live from the function's start.
		i, err := x86.VPBLENDMD(yes, no, m, v)
		must(err)
		i.Inputs = []op{yes, no, m}
		e.Instruction(i)
	} else {
		e.VPBLENDVB(m, yes, no, v)
	}
	return v
}

// reverse turns the order of the 32-bit lanes around.
func (e *emitter) reverse(v vector) vector {
	const most = 16
	order := e.table("reversed", 4, most, func(i int) uint64 { return uint64(most - 1 - i) })
	return e.apply(e.VPERMD, e.load(order), v)
}

// mul32 returns the low 32 bits of each product.
func (e *emitter) mul32(a, b op) vector { return e.apply(e.VPMULLD, a, b) }

// halves returns the low and the high halves of two vectors of 64-bit lanes, as 32-bit lanes in order.
func (e *emitter) halves(a, b vector) (low, high func() vector) {
	pick := func(which int) func() vector {
		return func() vector {
			mixed := e.apply(e.VSHUFPS, a, b, control(which))
			if !e.evex {
				return e.apply(e.VPERMQ, mixed, control(0xd8))
			}
			order := e.table("evenThenOdd", 8, 8, func(i int) uint64 { return uint64(2*i%8 + i/4) })
			return e.apply(e.VPERMQ, e.load(order), mixed)
		}
	}
	return pick(0x88), pick(0xdd)
}

// pair loads the 64-bit elements that fill one vector of 32-bit lanes.
func (e *emitter) pair(src cursor, row int) (a, b vector) {
	return e.load(src.at(row)), e.load(src.at(row + e.lanes(8)))
}

// ranks numbers, from 0, the 32-bit lanes named by the bits of chosen. The others are undefined.
func (e *emitter) ranks(chosen scalar) vector {
	if e.evex {
		k, v := e.K(), e.ZMM()
		e.KMOVW(chosen.As32(), k)
		e.VPEXPANDD_Z(e.laneNumbers(4), k, v)
		return v
	}
	table := e.table("ranks", 1, 8<<8, func(i int) uint64 { return uint64(bits.OnesCount(uint(i / 8 & (1<<(i%8) - 1)))) })
	return e.extend(1, 4, cursor{e.address(table), 8}.index(chosen, 0))
}

// contend settles which of the lanes of m get the element of table that they index: the first for each. They
// scatter their tags, which differ, and gather them back. The other lanes write to the element sink instead.
func (e *emitter) contend(table cursor, m mask, indexes, sink, tags vector) (won mask) {
	targets := e.blend(m, indexes, sink)
	e.scatter(table, e.spill(e.reverse(targets)), e.reverse(tags))
	return e.both(m, e.equal(4, tags, e.gather(table, e.spill(targets))))
}
