package kernels

import "math"

type (
	intLoop   func(dst, a, b []int64)
	floatLoop func(dst, a, b []float64) (suspect bool)
)

type arithmeticLoops struct {
	addInts, subInts, mulInts, mulNarrow       intLoop
	addFloats, subFloats, mulFloats, divFloats floatLoop

	subtractFrom func(dst, src []int64, base int64)
	affine       func(dst, src []int64, mul, add int64)
	mulAdd       func(dst, src []int64, mul int64)
}

func portableArithmetic() arithmeticLoops {
	return arithmeticLoops{
		addInts: addInts, subInts: subInts, mulInts: mulInts, mulNarrow: mulNarrow,
		addFloats: addFloats, subFloats: subFloats, mulFloats: mulFloats, divFloats: divFloats,
		subtractFrom: subtractFrom, affine: affine, mulAdd: mulAdd,
	}
}

// AddInts sets dst[i] = a[i] + b[i] for each element of a. Like all integer kernels, it wraps.
func (s *Set) AddInts(dst, a, b []int64) { runInts(s.addInts, addInts, dst, a, b) }

// SubInts sets dst[i] = a[i] - b[i] for each element of a.
func (s *Set) SubInts(dst, a, b []int64) { runInts(s.subInts, subInts, dst, a, b) }

// MulInts sets dst[i] = a[i] * b[i] for each element of a.
func (s *Set) MulInts(dst, a, b []int64) { runInts(s.mulInts, mulInts, dst, a, b) }

// MulNarrow is a faster MulInts for operands that fit in an int32.
func (s *Set) MulNarrow(dst, a, b []int64) { runInts(s.mulNarrow, mulNarrow, dst, a, b) }

func runInts(loop, tail intLoop, dst, a, b []int64) {
	dst, b = first(dst, len(a)), first(b, len(a))
	n := wholeBlocks(len(a))
	loop(dst[:n], a[:n], b[:n])
	tail(dst[n:], a[n:], b[n:])
}

// Affine sets dst[i] = src[i]*mul + add for each element of src.
func (s *Set) Affine(dst, src []int64, mul, add int64) {
	dst = first(dst, len(src))
	n := wholeBlocks(len(src))
	switch mul {
	case 1:
		s.widen64(dst[:n], src[:n], add)
	case -1:
		s.subtractFrom(dst[:n], src[:n], add)
	default:
		s.affine(dst[:n], src[:n], mul, add)
	}
	affine(dst[n:], src[n:], mul, add)
}

// MulAdd adds src[i]*mul to dst[i] for each element of src.
func (s *Set) MulAdd(dst, src []int64, mul int64) {
	dst = first(dst, len(src))
	n := wholeBlocks(len(src))
	s.mulAdd(dst[:n], src[:n], mul)
	mulAdd(dst[n:], src[n:], mul)
}

// AddFloats sets dst[i] = a[i] + b[i] for each element of a, and reports whether any result is infinite or NaN.
// Of two NaN operands, either may give the result its payload.
func (s *Set) AddFloats(dst, a, b []float64) (suspect bool) {
	return runFloats(s.addFloats, addFloats, dst, a, b)
}

// SubFloats is AddFloats for a[i] - b[i].
func (s *Set) SubFloats(dst, a, b []float64) (suspect bool) {
	return runFloats(s.subFloats, subFloats, dst, a, b)
}

// MulFloats is AddFloats for a[i] * b[i]. A zero is suspect too, because it may be an underflow.
func (s *Set) MulFloats(dst, a, b []float64) (suspect bool) {
	return runFloats(s.mulFloats, mulFloats, dst, a, b)
}

// DivFloats is MulFloats for a[i] / b[i].
func (s *Set) DivFloats(dst, a, b []float64) (suspect bool) {
	return runFloats(s.divFloats, divFloats, dst, a, b)
}

func runFloats(loop, tail floatLoop, dst, a, b []float64) bool {
	dst, b = first(dst, len(a)), first(b, len(a))
	n := wholeBlocks(len(a))
	suspect := loop(dst[:n], a[:n], b[:n])
	return tail(dst[n:], a[n:], b[n:]) || suspect
}

// mapInts is small enough to be inlined together with op.
func mapInts(dst, a, b []int64, op func(x, y int64) int64) {
	dst, b = dst[:len(a)], b[:len(a)]
	for i, x := range a {
		dst[i] = op(x, b[i])
	}
}

func addInts(dst, a, b []int64) { mapInts(dst, a, b, func(x, y int64) int64 { return x + y }) }
func subInts(dst, a, b []int64) { mapInts(dst, a, b, func(x, y int64) int64 { return x - y }) }
func mulInts(dst, a, b []int64) { mapInts(dst, a, b, func(x, y int64) int64 { return x * y }) }

func mulNarrow(dst, a, b []int64) {
	mapInts(dst, a, b, func(x, y int64) int64 { return int64(int32(x)) * int64(int32(y)) })
}

func subtractFrom(dst, src []int64, base int64) { affine(dst, src, -1, base) }

func affine(dst, src []int64, mul, add int64) {
	mapInts(dst, src, src, func(x, _ int64) int64 { return x*mul + add })
}

func mulAdd(dst, src []int64, mul int64) {
	mapInts(dst, src, dst, func(x, sum int64) int64 { return sum + x*mul })
}

// mapFloats reports whether the magnitude of any result lies outside [least, MaxFloat64].
func mapFloats(dst, a, b []float64, least float64, op func(x, y float64) float64) (suspect bool) {
	for i, x := range a {
		dst[i] = op(x, b[i])
		if size := math.Abs(dst[i]); !(size >= least && size <= math.MaxFloat64) {
			suspect = true
		}
	}
	return suspect
}

func addFloats(dst, a, b []float64) bool {
	return mapFloats(dst, a, b, 0, func(x, y float64) float64 { return x + y })
}

func subFloats(dst, a, b []float64) bool {
	return mapFloats(dst, a, b, 0, func(x, y float64) float64 { return x - y })
}

func mulFloats(dst, a, b []float64) bool {
	return mapFloats(dst, a, b, math.SmallestNonzeroFloat64, func(x, y float64) float64 { return x * y })
}

func divFloats(dst, a, b []float64) bool {
	return mapFloats(dst, a, b, math.SmallestNonzeroFloat64, func(x, y float64) float64 { return x / y })
}
