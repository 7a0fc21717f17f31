package main

import (
	"fmt"
	"math"
)

// cells emits the geospatial join of Lang et al. (section 6.3), and the exact test that completes it.
func (e *emitter) cells() {
	e.kernel("cellKeys", "(dst []int64, xs, ys []float64, left, bottom, scaleX, scaleY float64)", e.cellKeys)
	for i, strategy := range walkStrategies() {
		signature := fmt.Sprintf(
			"(out *[2][%d]uint32, words []int64, threshold int, slots []uint32, rootBits uint64) (done, count, steps, active int)", walkRoom)
		e.kernel(fmt.Sprintf("walkCells[%d]", i), signature, func() {
			k := e.newCellWalk()
			strategy(k)
			k.finish()
		})
	}
	e.kernel("inRings", "(verdicts []uint8, points []float64, rings []uint64, vertices []float64, clearance float64)", e.inRings)
}

func (e *emitter) cellKeys() {
	dst, xs, ys := e.slice("dst", 8), e.slice("xs", 8), e.slice("ys", 8)
	axis := func(src cursor, origin, scale string) func(row int) vector {
		from, factor := e.broadcastParam(8, origin), e.broadcastParam(8, scale)
		return func(row int) vector {
			scaled := e.apply(e.VMULPD, e.apply(e.VSUBPD, e.load(src.at(row)), from), factor)
			return e.apply(e.VADDPD, scaled, e.stored(8, math.Float64bits(0x1p52)))
		}
	}
	column, line := axis(xs, "left", "scaleX"), axis(ys, "bottom", "scaleY")
	e.mapRows("xs", []cursor{dst, xs, ys}, func(row int) vector {
		return e.or(e.apply(e.VPSLLQ, line(row), imm(32)), e.and(column(row), e.stored(8, math.MaxUint32)))
	})
}

// newCellWalk returns a walk down a kernels.CellTree. Each step shifts two bits of each half out of a lane's word.
func (e *emitter) newCellWalk() *walk {
	k, slots := e.newWalk(8), e.slice("slots", 4)
	rootBits := e.spill(e.broadcastParam(8, "rootBits"))
	otherBits := e.spill(e.sub(8, e.constant(8, 32), rootBits))
	k.home = func(word vector) vector {
		top := e.apply(e.VPSRLVQ, e.apply(e.VPSRLQ, word, imm(32)), otherBits)
		left := e.apply(e.VPSRLVQ, e.and(word, e.stored(8, math.MaxUint32)), otherBits)
		return e.or(e.apply(e.VPSLLVQ, top, rootBits), left)
	}
	k.visit = func() {
		read := e.gatherAt(8, slots.at(0), k.slot, 4, k.live)
		high := e.apply(e.VPSLLQ, read, imm(32))
		k.output(e.maskBits(8, e.greater(8, high, e.zero())), k.row, read)
		e.MOVQ(e.maskBits(8, e.negative(8, high)), k.live)

		rest := e.apply(e.VPSLLVQ, k.word, rootBits)
		part := e.or(e.and(e.apply(e.VPSRLQ, rest, imm(60)), e.stored(8, 12)), e.and(e.apply(e.VPSRLQ, rest, imm(30)), e.stored(8, 3)))
		e.move(k.slot, e.add(8, e.and(read, e.stored(8, math.MaxInt32)), part))
		e.move(k.word, e.apply(e.VPSLLQ, k.word, imm(2)))
	}
	return k
}

// inRings takes one point at a time, and an edge of its ring in each lane.
func (e *emitter) inRings() {
	const unsure, spare, ahead = 2, 8, 8
	verdicts, points, rings := e.slice("verdicts", 1), e.slice("points", 16), e.slice("rings", 8)
	vertices, clearance := e.slice("vertices", 8), e.broadcastParam(8, "clearance")
	limit, last := e.length("vertices"), e.address(rings.index(e.length("rings"), -1))
	e.SHRQ(imm(1), limit)
	e.SUBQ(imm(spare), limit)
	start := func(ring memory) scalar {
		at := e.loadScalar(4, ring)
		e.SHLQ(imm(4), at)
		e.ADDQ(vertices.ptr, at)
		return at
	}
	e.loop("rings", 1, []cursor{verdicts, points, rings}, func() {
		later := e.address(rings.at(ahead))
		e.CMPQ(later, last)
		e.CMOVQHI(last, later)
		later = start(memory{Base: later})
		for line := range 4 {
			e.PREFETCHT0(memory{Base: later, Disp: 64 * line})
		}

		done, edges, end := e.newLabel("decided"), e.loadScalar(4, rings.at(0).Offset(4)), e.loadScalar(4, rings.at(0))
		e.MOVB(imm(unsure), verdicts.at(0))
		e.ADDQ(edges, end)
		e.CMPQ(end, limit)
		e.JGE(done)
		inside, doubts := e.wind(cursor{start(rings.at(0)), 16}, edges, points.at(0), clearance)
		e.TESTQ(doubts, doubts)
		e.JNZ(done)
		e.TESTQ(inside, inside)
		e.SETNE(verdicts.at(0))
		e.place(done)
	})
}

// wind returns numbers that are not zero if a point is in a ring, and if it is too nearly in line with a vertex to
// tell. Each truth value is the sign of a lane.
func (e *emitter) wind(ring cursor, edges scalar, point memory, clearance vector) (inside, doubts scalar) {
	lanes := e.lanes(8)
	x, y := e.broadcast(8, point), e.broadcast(8, point.Offset(8))
	minus := func(a, b op) vector { return e.apply(e.VSUBPD, a, b) }
	small := func(v vector) vector { return minus(e.and(v, e.stored(8, math.MaxInt64)), clearance) }
	signs := func(v vector) scalar { return e.maskBits(8, e.negative(8, v)) }
	relative := func(first int) (vector, vector) {
		a, b := e.load(ring.at(first)), ring.at(first+lanes/2)
		return minus(e.apply(e.VUNPCKLPD, a, b), x), minus(e.apply(e.VUNPCKHPD, a, b), y)
	}
	// Unpacking leaves the edges in this order.
	order := e.table(fmt.Sprint("unpacked", lanes), 8, lanes, func(i int) uint64 { return uint64(i/2 + i%2*lanes/2) })
	valid := e.sub(8, e.load(order), e.broadcastScalar(8, edges))
	winding, touched, near, again := e.zeroScalar(), e.zero(), e.zero(), e.newLabel("edges")

	e.place(again)
	ax, ay := relative(0)
	bx, by := relative(1)
	e.orInto(near, e.and(valid, e.or(small(bx), small(by))))
	area := minus(e.apply(e.VMULPD, minus(bx, ax), by), e.apply(e.VMULPD, minus(by, ay), bx))
	crosses, spans := e.and(valid, e.xor(ay, by)), e.xor(ax, bx)
	e.orInto(touched, e.and(e.and(crosses, spans), small(area)))
	right := e.and(crosses, e.or(e.and(spans, e.xor(area, by)), e.notAnd(e.or(ax, bx), crosses)))
	e.ADDQ(e.countLanes(signs(e.and(right, ay))), winding)
	e.SUBQ(e.countLanes(signs(e.and(right, by))), winding)
	e.move(valid, e.add(8, valid, e.stored(8, uint64(lanes))))
	e.advance(lanes, ring)
	e.SUBQ(imm(lanes), edges)
	e.JG(again)

	e.ORQ(signs(touched), winding)
	return winding, signs(near)
}
