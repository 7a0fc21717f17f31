package main

import (
	"fmt"
	"math"
)

// fewGroups is the most groups whose totals are kept in registers, as in package kernels.
const fewGroups = 8

func (e *emitter) aggregation() {
	e.kernel("sumInts", "(src []int64) int64", e.sumInts)
	e.kernel("minMax", "(src []int64) (lo, hi int64)", e.minMax)

	const (
		sum   = "(sums []int64, groups []uint32, src []int64, prefetch bool) int"
		count = "(counts []int64, groups []uint32, prefetch bool) int"
	)
	e.sharedKernel("sumByGroup[0]", sum, func() {
		src := e.slice("src", 8)
		e.checkedAccess("groups", "sums", 8, func(total memory, i scalar, row int) {
			e.ADDQ(e.loadScalar(8, src.index(i, row)), total)
		})
	})
	e.sharedKernel("countByGroup[0]", count, func() {
		e.checkedAccess("groups", "counts", 8, func(total memory, _ scalar, _ int) { e.ADDQ(imm(1), total) })
	})
	for n := 1; n <= fewGroups; n++ {
		e.kernel(fmt.Sprintf("sumByGroup[%d]", n), sum, func() { e.sumFewGroups(n) })
		e.kernel(fmt.Sprintf("countByGroup[%d]", n), count, func() { e.countFewGroups(n) })
	}
}

// reduction folds a column of int64s.
type reduction struct {
	identity uint64
	combine  func(a, b vector) vector
}

// reduce returns from the function the result of each reduction over the parameter "src".
// Every vector of a block has its own accumulators, to keep the chains of dependencies short.
func (e *emitter) reduce(reductions ...reduction) {
	src, accumulators := e.slice("src", 8), make([][]vector, len(reductions))
	for r, reduction := range reductions {
		for range blockRows / e.lanes(8) {
			accumulators[r] = append(accumulators[r], e.constant(8, reduction.identity))
		}
	}
	e.loop("src", blockRows, []cursor{src}, func() {
		e.readAhead(src, blockRows)
		for i := range accumulators[0] {
			v := e.load(src.at(i * e.lanes(8)))
			for r, reduction := range reductions {
				e.move(accumulators[r][i], reduction.combine(accumulators[r][i], v))
			}
		}
	})
	for r, reduction := range reductions {
		all := accumulators[r][0]
		for _, next := range accumulators[r][1:] {
			all = reduction.combine(all, next)
		}
		e.result(r, e.fold(8, all, reduction.combine))
	}
}

func (e *emitter) sumInts() {
	e.reduce(reduction{0, func(a, b vector) vector { return e.add(8, a, b) }})
}

func (e *emitter) minMax() {
	least := func(a, b vector) vector { return e.apply(e.VPMINSQ, a, b) }
	greatest := func(a, b vector) vector { return e.apply(e.VPMAXSQ, a, b) }
	if !e.evex {
		choose := func(m mask, yes, no vector) vector {
			v := e.YMM()
			e.VBLENDVPD(m, yes, no, v)
			return v
		}
		least = func(a, b vector) vector { return choose(e.greater(8, a, b), b, a) }
		greatest = func(a, b vector) vector { return choose(e.greater(8, a, b), a, b) }
	}
	e.reduce(reduction{math.MaxInt64, least}, reduction{1 << 63, greatest})
}

// inRegisters accumulates n groups in masked registers (Polychroniou and Ross, "VIP: A SIMD Vectorized
// Analytical Query Engine", 2020). The last group is what the others leave of the grand total. If any group is
// out of range it changes nothing and returns 0.
func (e *emitter) inRegisters(totals string, n int, w width, inputs []cursor,
	update func(groups cursor, partial []vector), grandTotal func() scalar,
) {
	groups, highest, partial := e.slice("groups", 4), e.zero(), make([]vector, n-1)
	for g := range partial {
		partial[g] = e.zero()
	}
	e.loop("groups", e.lanes(4), append(inputs, groups), func() {
		e.VPMAXUD(groups.at(0), highest, highest)
		update(groups, partial)
	})

	consumed, done := e.zeroScalar(), e.newLabel("rejected")
	e.CMPQ(e.fold(4, highest, func(a, b vector) vector { return e.apply(e.VPMAXUD, a, b) }), imm(n))
	e.JAE(done)
	dst, rest := e.slice(totals, 8), grandTotal()
	for g, lanes := range partial {
		total := e.sumLanes(w, lanes)
		e.ADDQ(total, dst.at(g))
		e.SUBQ(total, rest)
	}
	e.ADDQ(rest, dst.at(n-1))
	e.MOVQ(e.length("groups"), consumed)
	e.place(done)
	e.result(0, consumed)
}

// groupNumbers returns a vector of each group's number but the last's: in a register, while there are enough.
func (e *emitter) groupNumbers(w width, n int) (numbers []op) {
	const spareRegisters = 10
	for g := range n - 1 {
		if numbers = append(numbers, e.stored(w, uint64(g))); n+g <= spareRegisters {
			numbers[g] = e.load(numbers[g])
		}
	}
	return numbers
}

func (e *emitter) sumFewGroups(n int) {
	src, all, numbers := e.slice("src", 8), e.zero(), e.groupNumbers(8, n)
	update := func(groups cursor, partial []vector) {
		for row := 0; row < e.lanes(4); row += e.lanes(8) {
			v, ids := e.load(src.at(row)), e.extend(4, 8, groups.at(row))
			e.VPADDQ(v, all, all)
			for g, sum := range partial {
				e.addWhere(e.equal(8, ids, numbers[g]), sum, v)
			}
		}
	}
	e.inRegisters("sums", n, 8, []cursor{src}, update, func() scalar { return e.sumLanes(8, all) })
}

func (e *emitter) countFewGroups(n int) {
	minusOne, numbers := e.constant(4, math.MaxUint32), e.groupNumbers(4, n)
	update := func(groups cursor, partial []vector) {
		ids := e.load(groups.at(0))
		for g, count := range partial {
			e.countWhere(e.equal(4, ids, numbers[g]), count, minusOne)
		}
	}
	e.inRegisters("counts", n, 4, nil, update, func() scalar { return e.length("groups") })
}
