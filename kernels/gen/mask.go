package main

import "github.com/mmcloughlin/avo/reg"

// mask holds a truth value for each lane: a mask register on AVX-512, and lanes of all ones or zeros on AVX2.
type mask = reg.Register

func (e *emitter) newMask() mask {
	if e.evex {
		return e.K()
	}
	return e.YMM()
}

func (e *emitter) equal(w width, a, b op) mask {
	m := e.newMask()
	byWidth(w, e.VPCMPEQB, e.VPCMPEQW, e.VPCMPEQD, e.VPCMPEQQ)(b, a, m)
	return m
}

// greater compares signed integers.
func (e *emitter) greater(w width, a, b op) mask {
	m := e.newMask()
	byWidth(w, e.VPCMPGTB, e.VPCMPGTW, e.VPCMPGTD, e.VPCMPGTQ)(b, a, m)
	return m
}

// The predicates of VCMPPD. Only floatUnordered and floatNotAtMost hold when an operand is NaN.
const (
	floatEqual     = 0x00
	floatUnordered = 0x03
	floatOrdered   = 0x07
	floatAtMost    = 0x12
	floatNotAtMost = 0x16
)

func (e *emitter) compareFloats(a vector, predicate int, b vector) mask {
	m := e.newMask()
	e.VCMPPD(control(predicate), b, a, m)
	return m
}

func (e *emitter) both(a, b mask) mask {
	if !e.evex {
		return e.and(a, b)
	}
	m := e.K()
	e.KANDQ(a, b, m)
	return m
}

func (e *emitter) either(a, b mask) mask {
	if !e.evex {
		return e.or(a, b)
	}
	m := e.K()
	e.KORQ(a, b, m)
	return m
}

// negative returns a mask that is fit only for maskBits and collect, which on AVX2 read just the sign.
func (e *emitter) negative(w width, v vector) mask {
	if !e.evex {
		return v
	}
	return e.greater(w, e.zero(), v)
}

// maskBits returns a bit for each lane. On AVX2 there is no such instruction for lanes of 2 bytes.
func (e *emitter) maskBits(w width, m mask) scalar {
	r := e.GP64()
	switch {
	case e.evex:
		e.KMOVQ(m, r)
	case w == 1:
		e.VPMOVMSKB(m, r.As32())
	case w == 4:
		e.VMOVMSKPS(m, r.As32())
	default:
		e.VMOVMSKPD(m, r.As32())
	}
	return r
}

// testAny clears the zero flag if any lane of m is true.
func (e *emitter) testAny(w width, m mask) {
	r := e.maskBits(w, m)
	e.TESTQ(r, r)
}

// collect tests the 64 rows of a word, a vector at a time, and returns a bit for each.
func (e *emitter) collect(w width, test func(row int) mask) scalar {
	if !e.evex && w == 2 {
		return e.collect(1, func(row int) mask {
			interleaved := e.apply(e.VPACKSSWB, test(row), test(row+e.lanes(2)))
			return e.apply(e.VPERMQ, interleaved, control(0xd8))
		})
	}
	word := e.maskBits(w, test(0))
	for row := e.lanes(w); row < wordRows; row += e.lanes(w) {
		part := e.maskBits(w, test(row))
		e.SHLQ(imm(row), part)
		e.ORQ(part, word)
	}
	return word
}

// addWhere adds v to acc in the 64-bit lanes of m.
func (e *emitter) addWhere(m mask, acc, v vector) {
	if e.evex {
		e.VPADDQ(v, acc, m, acc)
	} else {
		e.VPADDQ(e.and(m, v), acc, acc)
	}
}

// countWhere subtracts minusOne from acc in the 32-bit lanes of m.
func (e *emitter) countWhere(m mask, acc, minusOne vector) {
	if e.evex {
		e.VPSUBD(minusOne, acc, m, acc)
	} else {
		e.VPSUBD(m, acc, acc)
	}
}

// compressor returns a function that moves the lanes named by the bits of chosen to the front of a vector.
// AVX2 has no compress, so a table of permutations stands in (Polychroniou et al., 2015, section 3).
func (e *emitter) compressor(w width, chosen scalar) func(vector) vector {
	if e.evex {
		k := e.K()
		e.KMOVW(chosen.As32(), k)
		return func(v vector) vector {
			packed := e.ZMM()
			if w == 4 {
				e.VPCOMPRESSD_Z(v, k, packed)
			} else {
				e.VPCOMPRESSQ_Z(v, k, packed)
			}
			return packed
		}
	}
	order := e.permutation(w, chosen)
	return func(v vector) vector { return e.apply(e.VPERMD, order, v) }
}

// chosenLanes returns the numbers of the 32-bit lanes named by the bits of chosen.
func (e *emitter) chosenLanes(chosen scalar) vector {
	if e.evex {
		return e.compressor(4, chosen)(e.laneNumbers(4))
	}
	return e.permutation(4, chosen)
}

// permutation returns the numbers of the 32-bit parts of the chosen lanes of an AVX2 vector.
func (e *emitter) permutation(w width, chosen scalar) vector {
	dwords := int(w) / 4
	name := map[width]string{4: "compress32", 8: "compress64"}[w]
	table := e.table(name, 1, 8<<e.lanes(w), func(i int) uint64 {
		lanes, wanted := i/8, i%8
		for part := range 8 {
			if lanes>>(part/dwords)&1 == 0 {
				continue
			}
			if wanted--; wanted < 0 {
				return uint64(part)
			}
		}
		return 0
	})
	return e.extend(1, 4, cursor{e.address(table), 8}.index(chosen, 0))
}
