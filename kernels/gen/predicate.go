package main

import "fmt"

func (e *emitter) predicates() {
	for _, w := range []width{1, 2, 4, 8} {
		e.rangeInts(w)
	}
	e.kernel("rangeFloats", "(bits []uint64, src []float64, lo, hi float64, invert uint64)", func() {
		src, lo, hi := e.slice("src", 8), e.broadcastParam(8, "lo"), e.broadcastParam(8, "hi")
		e.invertibleFilter("src", []cursor{src}, func(row int) mask {
			v := e.load(src.at(row))
			return e.both(e.compareFloats(lo, floatAtMost, v), e.compareFloats(v, floatAtMost, hi))
		})
	})
	e.compare("equalInts", "int64", func(a, b vector) mask { return e.equal(8, a, b) })
	e.compare("greaterInts", "int64", func(a, b vector) mask { return e.greater(8, a, b) })
	e.compare("equalFloats", "float64", func(a, b vector) mask {
		bothNaN := e.both(e.compareFloats(a, floatUnordered, a), e.compareFloats(b, floatUnordered, b))
		return e.either(e.compareFloats(a, floatEqual, b), bothNaN)
	})
	e.compare("greaterFloats", "float64", func(a, b vector) mask {
		return e.both(e.compareFloats(a, floatNotAtMost, b), e.compareFloats(b, floatOrdered, b))
	})
}

// rangeInts tests value-lo > hi-lo without sign, which is a signed test once both sides have their top bit flipped.
func (e *emitter) rangeInts(w width) {
	e.kernel(fmt.Sprint("range", w.bits()), fmt.Sprintf("(bits []uint64, src []%[1]s, lo, hi %[1]s)", w.goType()), func() {
		src := e.slice("src", w)
		shift := e.sub(w, e.constant(w, 1<<(w.bits()-1)), e.broadcastParam(w, "lo"))
		limit := e.add(w, shift, e.broadcastParam(w, "hi"))
		e.filter("src", []cursor{src}, func(scalar) scalar {
			outside := e.collect(w, func(row int) mask { return e.greater(w, e.add(w, shift, src.at(row)), limit) })
			e.NOTQ(outside)
			return outside
		})
	})
}

func (e *emitter) compare(field, element string, test func(a, b vector) mask) {
	e.kernel(field, fmt.Sprintf("(bits []uint64, a, b []%s, invert uint64)", element), func() {
		a, b := e.slice("a", 8), e.slice("b", 8)
		e.invertibleFilter("a", []cursor{a, b}, func(row int) mask { return test(e.load(a.at(row)), e.load(b.at(row))) })
	})
}

// invertibleFilter filters on a test of 64-bit lanes, XORed with the parameter "invert".
func (e *emitter) invertibleFilter(over string, inputs []cursor, test func(row int) mask) {
	invert := e.param("invert")
	e.filter(over, inputs, func(scalar) scalar {
		found := e.collect(8, test)
		e.XORQ(invert, found)
		return found
	})
}
