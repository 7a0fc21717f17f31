package main

import "math"

func (e *emitter) arithmetic() {
	e.combineInts("addInts", func(a, b vector) vector { return e.add(8, a, b) })
	e.combineInts("subInts", func(a, b vector) vector { return e.sub(8, a, b) })
	e.combineInts("mulInts", e.multiply)
	e.combineInts("mulNarrow", func(a, b vector) vector { return e.apply(e.VPMULDQ, a, b) })

	e.kernel("subtractFrom", "(dst, src []int64, base int64)", func() {
		dst, src, base := e.slice("dst", 8), e.slice("src", 8), e.broadcastParam(8, "base")
		e.mapRows("src", []cursor{dst, src}, func(row int) vector { return e.sub(8, base, src.at(row)) })
	})
	e.kernel("affine", "(dst, src []int64, mul, add int64)", func() {
		dst, src, mul, add := e.slice("dst", 8), e.slice("src", 8), e.broadcastParam(8, "mul"), e.broadcastParam(8, "add")
		e.mapRows("src", []cursor{dst, src}, func(row int) vector {
			return e.add(8, e.multiply(e.load(src.at(row)), mul), add)
		})
	})
	e.kernel("mulAdd", "(dst, src []int64, mul int64)", func() {
		dst, src, mul := e.slice("dst", 8), e.slice("src", 8), e.broadcastParam(8, "mul")
		e.mapRows("src", []cursor{dst, src}, func(row int) vector {
			return e.add(8, e.multiply(e.load(src.at(row)), mul), dst.at(row))
		})
	})

	e.combineFloats("addFloats", e.VADDPD, false)
	e.combineFloats("subFloats", e.VSUBPD, false)
	e.combineFloats("mulFloats", e.VMULPD, true)
	e.combineFloats("divFloats", e.VDIVPD, true)
}

func (e *emitter) combineInts(field string, combine func(a, b vector) vector) {
	e.kernel(field, "(dst, a, b []int64)", func() {
		dst, a, b := e.slice("dst", 8), e.slice("a", 8), e.slice("b", 8)
		e.mapRows("a", []cursor{dst, a, b}, func(row int) vector { return combine(e.load(a.at(row)), e.load(b.at(row))) })
	})
}

// combineFloats finds suspects in the bits of each magnitude: adding 1 to an exponent of all ones carries
// into the sign, and so does subtracting 1 from zero.
func (e *emitter) combineFloats(field string, combine instruction, zeroIsSuspect bool) {
	e.kernel(field, "(dst, a, b []float64) (suspect bool)", func() {
		dst, a, b := e.slice("dst", 8), e.slice("a", 8), e.slice("b", 8)
		suspects, unsigned := e.zero(), e.constant(8, math.MaxInt64)
		e.mapRows("a", []cursor{dst, a, b}, func(row int) vector {
			v := e.apply(combine, e.load(a.at(row)), b.at(row))
			magnitude := e.and(v, unsigned)
			e.orInto(suspects, e.add(8, magnitude, e.stored(8, 1<<52)))
			if zeroIsSuspect {
				e.orInto(suspects, e.sub(8, magnitude, e.stored(8, 1)))
			}
			return v
		})
		suspect := e.GP8()
		e.testAny(8, e.negative(8, suspects))
		e.SETNE(suspect)
		e.result(0, suspect)
	})
}
