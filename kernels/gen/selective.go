package main

import (
	"fmt"
	"math/bits"

	"github.com/mmcloughlin/avo/operand"
)

// This file has the fundamental operations of Polychroniou et al. (2015, section 3), for lanes of 4 or 8 bytes.
// A set of lanes is a scalar with a bit for each.

// allLanes returns the set of every lane.
func (e *emitter) allLanes(w width) scalar {
	r := e.GP64()
	e.MOVL(operand.U32(1<<e.lanes(w)-1), r.As32())
	return r
}

// without returns a &^ b.
func (e *emitter) without(a, b scalar) scalar {
	r := e.GP64()
	e.ANDNQ(a, b, r)
	return r
}

func (e *emitter) countLanes(set scalar) scalar {
	r := e.GP64()
	e.POPCNTQ(set, r)
	return r
}

// firstLanes returns the set of the first count lanes, or of all if there are fewer. The count is below 256.
func (e *emitter) firstLanes(w width, count scalar) scalar {
	r := e.allLanes(w)
	e.BZHIQ(count, r, r)
	return r
}

// bitsMask is the inverse of maskBits.
func (e *emitter) bitsMask(w width, set scalar) mask {
	if e.evex {
		k := e.K()
		e.KMOVW(set.As32(), k)
		return k
	}
	own := e.table(fmt.Sprint("laneBits", w.bits()), w, e.lanes(w), func(i int) uint64 { return 1 << i })
	return e.equal(w, e.and(e.broadcastScalar(w, set), own), own)
}

// blendInto copies the lanes of m from src to dst.
func (e *emitter) blendInto(w width, m mask, dst vector, src op) {
	switch {
	case e.evex && w == 4:
		e.VMOVDQU32(src, m, dst)
	case e.evex:
		e.VMOVDQU64(src, m, dst)
	case w == 4:
		e.VBLENDVPS(m, src, dst, dst)
	default:
		e.VBLENDVPD(m, src, dst, dst)
	}
}

// expander returns a function that copies the first lanes of src into the chosen lanes of dst. With src in memory
// it is the selective load, and may read a whole vector.
func (e *emitter) expander(w width, chosen scalar) func(dst vector, src op) {
	m := e.bitsMask(w, chosen)
	if e.evex {
		return func(dst vector, src op) { byWidth(w, nil, nil, e.VPEXPANDD, e.VPEXPANDQ)(src, m, dst) }
	}
	order := e.expansion(w, chosen)
	return func(dst vector, src op) { e.blendInto(w, m, dst, e.apply(e.VPERMD, order, src)) }
}

// expansion is the inverse of permutation.
func (e *emitter) expansion(w width, chosen scalar) vector {
	dwords := int(w) / 4
	table := e.table(fmt.Sprint("expand", w.bits()), 1, 8<<e.lanes(w), func(i int) uint64 {
		lanes, part := uint(i/8), i%8
		return uint64(bits.OnesCount(lanes&(1<<(part/dwords)-1))*dwords + part%dwords)
	})
	return e.extend(1, 4, cursor{e.address(table), 8}.index(chosen, 0))
}

// gatherAt loads the lanes of a set from base + index*scale. The others become zero; on AVX2 they read base itself.
func (e *emitter) gatherAt(w width, base memory, index vector, scale uint8, set scalar) vector {
	m := e.bitsMask(w, set)
	if e.evex {
		v, gather := e.zero(), e.VPGATHERDD
		if w == 8 {
			gather = e.VPGATHERQQ
		}
		gather(base.Idx(index, scale), m, v)
		return v
	}
	return e.and(m, e.gatherScaled(w, base, e.spill(e.and(m, index)), scale))
}

// scatterAt stores the lanes of a set at base + index*scale. Of several with one index, the last wins.
// AVX2 has no scatter: each lane is stored by itself, and to the stack if it is not in the set.
func (e *emitter) scatterAt(w width, base memory, index vector, scale uint8, set scalar, v vector) {
	if e.evex {
		scatter := e.VPSCATTERDD
		if w == 8 {
			scatter = e.VPSCATTERQQ
		}
		scatter(v, e.bitsMask(w, set), base.Idx(index, scale))
		return
	}
	indexes, values := e.spill(index), e.spill(v)
	nowhere := e.address(e.AllocLocal(8))
	for lane := range e.lanes(w) {
		at := e.address(base.Idx(e.loadScalar(w, indexes.Offset(lane*int(w))), scale))
		e.BTL(imm(lane), set.As32())
		e.CMOVQCC(nowhere, at)
		e.storeScalar(w, memory{Base: at}, e.loadScalar(w, values.Offset(lane*int(w))))
	}
}
