package kernels

import (
	"math"
	mathbits "math/bits"
)

// Op is a comparison operator.
type Op uint8

// The comparison operators.
const (
	Eq Op = iota
	Ne
	Lt
	Le
	Gt
	Ge
)

// compareLoop ANDs into bits the result of one comparison, XORed with invert.
type compareLoop[T any] func(bits []uint64, a, b []T, invert uint64)

type predicateLoops struct {
	range8        func(bits []uint64, src []uint8, lo, hi uint8)
	range16       func(bits []uint64, src []uint16, lo, hi uint16)
	range32       func(bits []uint64, src []uint32, lo, hi uint32)
	range64       func(bits []uint64, src []int64, lo, hi int64)
	rangeFloats   func(bits []uint64, src []float64, lo, hi float64, invert uint64)
	equalInts     compareLoop[int64]
	greaterInts   compareLoop[int64]
	equalFloats   compareLoop[float64]
	greaterFloats compareLoop[float64]
}

func portablePredicates() predicateLoops {
	return predicateLoops{
		range8: inRange[uint8], range16: inRange[uint16], range32: inRange[uint32], range64: inRange[int64],
		rangeFloats: rangeFloats,
		equalInts:   equalInts, greaterInts: greaterInts, equalFloats: equalFloats, greaterFloats: greaterFloats,
	}
}

// Range8 keeps in bits the rows with lo <= src[i] <= hi. Like all predicates, it skips words that are zero.
func (s *Set) Range8(bits []uint64, src []uint8, lo, hi uint8) { runRange(s.range8, bits, src, lo, hi) }

// Range16 keeps in bits the rows with lo <= src[i] <= hi.
func (s *Set) Range16(bits []uint64, src []uint16, lo, hi uint16) {
	runRange(s.range16, bits, src, lo, hi)
}

// Range32 keeps in bits the rows with lo <= src[i] <= hi.
func (s *Set) Range32(bits []uint64, src []uint32, lo, hi uint32) {
	runRange(s.range32, bits, src, lo, hi)
}

// RangeInts keeps in bits the rows with lo <= src[i] <= hi.
func (s *Set) RangeInts(bits []uint64, src []int64, lo, hi int64) {
	runRange(s.range64, bits, src, lo, hi)
}

func runRange[T integer](loop func([]uint64, []T, T, T), bits []uint64, src []T, lo, hi T) {
	bits = bitmapOf(bits, len(src))
	if lo > hi {
		clear(bits)
		return
	}
	n := wholeWords(len(src))
	loop(bits[:n/wordRows], src[:n], lo, hi)
	inRange(bits[n/wordRows:], src[n:], lo, hi)
}

// CompareInts keeps in bits the rows with a[i] op b[i], for each element of a.
func (s *Set) CompareInts(bits []uint64, op Op, a, b []int64) {
	if op == Eq || op == Ne {
		runCompare(s.equalInts, equalInts, bits, op, a, b)
	} else {
		runCompare(s.greaterInts, greaterInts, bits, op, a, b)
	}
}

// CompareFloats keeps in bits the rows with a[i] op b[i]. NaN equals itself and exceeds all else.
func (s *Set) CompareFloats(bits []uint64, op Op, a, b []float64) {
	if op == Eq || op == Ne {
		runCompare(s.equalFloats, equalFloats, bits, op, a, b)
	} else {
		runCompare(s.greaterFloats, greaterFloats, bits, op, a, b)
	}
}

// runCompare derives op from "equal" or "greater" by swapping the operands and inverting the result.
func runCompare[T any](loop, tail compareLoop[T], bits []uint64, op Op, a, b []T) {
	bits, b = bitmapOf(bits, len(a)), first(b, len(a))
	if op == Lt || op == Ge {
		a, b = b, a
	}
	invert := -bit(op == Ne || op == Le || op == Ge)
	n := wholeWords(len(a))
	loop(bits[:n/wordRows], a[:n], b[:n], invert)
	tail(bits[n/wordRows:], a[n:], b[n:], invert)
}

// CompareFloatConst keeps in bits the rows with a[i] op c. NaN equals itself and exceeds all else.
func (s *Set) CompareFloatConst(bits []uint64, op Op, a []float64, c float64) {
	bits = bitmapOf(bits, len(a))
	lo, hi, outside := floatInterval(op, c)
	n := wholeWords(len(a))
	s.rangeFloats(bits[:n/wordRows], a[:n], lo, hi, -bit(outside))
	rangeFloats(bits[n/wordRows:], a[n:], lo, hi, -bit(outside))
}

// floatInterval restates "x op c" as x lying inside or outside [lo, hi]. NaN is outside every interval.
func floatInterval(op Op, c float64) (lo, hi float64, outside bool) {
	inf := math.Inf(1)
	outside = op == Ne || op == Ge || op == Gt
	switch {
	case math.IsNaN(c) && (op == Le || op == Gt):
		return inf, -inf, op == Le
	case math.IsNaN(c):
		return -inf, inf, op == Eq || op == Ge
	case op == Eq || op == Ne:
		return c, c, outside
	case op == Le || op == Gt:
		return -inf, c, outside
	case c == -inf:
		return inf, -inf, outside
	}
	return -inf, math.Nextafter(c, -inf), outside
}

// passing returns those of the live rows of word w that pass a test. It is small enough to be inlined
// together with the test.
func passing(w int, live uint64, test func(row int) bool) (pass uint64) {
	for ; live != 0; live &= live - 1 {
		i := mathbits.TrailingZeros64(live)
		pass |= bit(test(w*wordRows+i)) << (i & 63)
	}
	return pass
}

// crowded reports whether testing all the rows of a word is cheaper than finding the live ones.
func crowded(live uint64) bool { return mathbits.OnesCount64(live) > wordRows/2 }

// everyRow is passing for all of the first 64 rows of src. Its test returns 0 or 1.
func everyRow[T any](src []T, test func(x T) uint64) (pass uint64) {
	for i := min(len(src), wordRows) - 1; i >= 0; i-- {
		pass = 2*pass + test(src[i])
	}
	return pass
}

func inRange[T integer](bits []uint64, src []T, lo, hi T) {
	span := uint64(hi) - uint64(lo)
	for w, live := range bits {
		if crowded(live) {
			bits[w] &= everyRow(src[w*wordRows:], func(x T) uint64 { return bit(uint64(x)-uint64(lo) <= span) })
		} else {
			bits[w] = passing(w, live, func(i int) bool { return uint64(src[i])-uint64(lo) <= span })
		}
	}
}

func rangeFloats(bits []uint64, src []float64, lo, hi float64, invert uint64) {
	for w, live := range bits {
		bits[w] = live&invert ^ passing(w, live, func(i int) bool { return bit(src[i] >= lo)&bit(src[i] <= hi) != 0 })
	}
}

func equalInts(bits []uint64, a, b []int64, invert uint64) {
	for w, live := range bits {
		bits[w] = live&invert ^ passing(w, live, func(i int) bool { return a[i] == b[i] })
	}
}

func greaterInts(bits []uint64, a, b []int64, invert uint64) {
	for w, live := range bits {
		bits[w] = live&invert ^ passing(w, live, func(i int) bool { return a[i] > b[i] })
	}
}

func equalFloats(bits []uint64, a, b []float64, invert uint64) {
	for w, live := range bits {
		bits[w] = live&invert ^ passing(w, live, func(i int) bool {
			return a[i] == b[i] || math.IsNaN(a[i]) && math.IsNaN(b[i])
		})
	}
}

func greaterFloats(bits []uint64, a, b []float64, invert uint64) {
	for w, live := range bits {
		bits[w] = live&invert ^ passing(w, live, func(i int) bool { return !(a[i] <= b[i]) && !math.IsNaN(b[i]) })
	}
}
