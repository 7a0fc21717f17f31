package main

import (
	"math"
	"math/bits"
)

// directProbes emits the look-ups in arrays that a key addresses itself.
func (e *emitter) directProbes() {
	e.kernel("lookup", "(dst, table []uint32, keys []int64, lowest int64)", func() {
		table := e.slice("table", 4)
		e.probeDirect(0, func(_ vector, places memory) (vector, vector) { return e.gather(table, places), nil })
	})
	e.kernel("lookupSmall", "(dst []uint32, table [32]uint32, keys []int64, lowest int64)", e.lookupSmall)
	e.kernel("probeRanks", "(dst []uint32, table []uint64, keys []int64, lowest int64)", e.probeRanks)
}

// distances returns value-lowest in 32-bit lanes, or all ones where that does not fit.
func (e *emitter) distances(src cursor, row int, lowest vector) vector {
	if src.width < 8 {
		return e.sub(4, e.extend(src.width, 4, src.at(row)), lowest)
	}
	a, b := e.pair(src, row)
	a, b = e.sub(8, a, lowest), e.sub(8, b, lowest)
	if e.evex {
		v := e.ZMM()
		narrow := func(wide vector) vector {
			half := e.YMM()
			e.VPMOVUSQD(wide, half)
			return half
		}
		e.VINSERTI64X4(control(1), narrow(b), narrow(a).AsZ(), v)
		return v
	}
	low, high := e.apply(e.VSHUFPS, a, b, control(0x88)), e.apply(e.VSHUFPS, a, b, control(0xdd))
	// The shuffles leave pairs of rows from a and from b in turn.
	return e.apply(e.VPERMQ, e.orMiss(low, e.equal(4, high, e.zero())), control(0xd8))
}

// orMiss returns v in the lanes of m, and all ones in the others.
func (e *emitter) orMiss(v vector, m mask) vector {
	miss := e.stored(4, math.MaxUint32)
	if e.evex {
		return e.blend(m, v, e.broadcast(4, miss))
	}
	return e.or(v, e.notAnd(m, miss))
}

// probeDirect looks up element (key-lowest)>>shift of the parameter "table", and writes Miss for a key out of range.
// A first pass leaves the places in dst, so that the loads of the second wait for nothing and their misses overlap.
// fetch returns the results, and all ones in the lanes that have none, or nil.
func (e *emitter) probeDirect(shift int, fetch func(distance vector, places memory) (result, absent vector)) {
	lowest, size := e.broadcastParam(8, "lowest"), e.length("table")
	e.SHLQ(imm(shift), size)
	e.DECQ(size)
	last := e.broadcastScalar(4, size)

	dst, keys := e.slice("dst", 4), e.slice("keys", 8)
	e.mapRows("keys", []cursor{dst, keys}, func(row int) vector {
		return e.apply(e.VPSRLD, e.apply(e.VPMINUD, e.distances(keys, row, lowest), last), imm(shift))
	})
	dst, keys = e.slice("dst", 4), e.slice("keys", 8)
	e.mapRows("keys", []cursor{dst, keys}, func(row int) vector {
		distance := e.distances(keys, row, lowest)
		result, absent := fetch(distance, dst.at(row))
		if absent != nil {
			e.orInto(result, absent)
		}
		return e.orMiss(result, e.equal(4, e.apply(e.VPMINUD, distance, last), distance))
	})
}

// lookupSmall keeps a table of two vectors in registers. Its last element stands for all that are out of range.
func (e *emitter) lookupSmall() {
	table, lanes := e.array("table", 4), e.lanes(4)
	low, high := e.load(table.at(0)), e.load(table.at(lanes))
	lastLow, last := e.constant(4, uint64(lanes-1)), e.constant(4, uint64(2*lanes-1))
	dst, keys, lowest := e.slice("dst", 4), e.slice("keys", 8), e.broadcastParam(8, "lowest")
	e.mapRows("keys", []cursor{dst, keys}, func(row int) vector {
		place := e.apply(e.VPMINUD, e.distances(keys, row, lowest), last)
		return e.blend(e.greater(4, place, lastLow), e.apply(e.VPERMD, place, high), e.apply(e.VPERMD, place, low))
	})
}

func (e *emitter) probeRanks() {
	table, low5, ones, countBytes := e.slice("table", 8), e.constant(4, 31), e.constant(1, 1), e.byteCounter()
	countBits := func(v vector) vector { return e.apply(e.VPSRLD, e.mul32(countBytes(v), ones), imm(24)) }
	e.probeDirect(5, func(distance vector, places memory) (rank, absent vector) {
		words := func(first int) vector {
			return e.assemble(8, func(lane int) memory { return table.index(e.loadScalar(4, places.Offset(4*(first+lane))), 0) })
		}
		present, before := e.halves(words(0), words(e.lanes(8)))
		// Shifting the key's bit out leaves those of the keys below it.
		upTo := e.apply(e.VPSLLVD, present(), e.notAnd(distance, low5))
		return e.add(4, before(), countBits(e.add(4, upTo, upTo))), e.notAnd(e.apply(e.VPSRAD, upTo, imm(31)), e.stored(4, math.MaxUint32))
	})
}

// byteCounter returns a function that counts the bits of each byte, by a table of nibbles.
func (e *emitter) byteCounter() func(vector) vector {
	counts := e.load(e.table("nibbleBits", 1, 64, func(i int) uint64 { return uint64(bits.OnesCount(uint(i % 16))) }))
	nibble := e.constant(1, 15)
	return func(v vector) vector {
		low, high := e.and(v, nibble), e.and(e.apply(e.VPSRLD, v, imm(4)), nibble)
		return e.add(1, e.apply(e.VPSHUFB, counts, low), e.apply(e.VPSHUFB, counts, high))
	}
}
