package main

import "fmt"

// sparseMembers is the most live rows in a word that are cheaper to look up one by one.
const sparseMembers = 12

func (e *emitter) members() {
	e.kernel("inSet8", "(bits []uint64, src []uint8, set [4]uint64)", e.inSet8)
	for _, w := range []width{2, 4, 8} {
		signature := fmt.Sprintf("(bits []uint64, src []%s, lo int64, span, start uint32, set []uint64)", w.goType())
		e.kernel(fmt.Sprint("member", w.bits()), signature, func() { e.member(w) })
	}
	if e.evex {
		e.kernel("inSet16", "(bits []uint64, src []uint16, lo, span, start uint16, set [32]uint64)", e.inSet16)
	}
	e.kernel("bloomProbe", "(bits, hashes, filter []uint64)", e.bloomProbe)
}

// inSet8 finds each value's byte of the set by two shuffles, which yield 0 where the index has its top bit set.
func (e *emitter) inSet8() {
	src, set := e.slice("src", 1), e.array("set", 1)
	repeat := func(m memory) vector {
		if e.evex {
			return e.apply(e.VBROADCASTI32X4, m)
		}
		v := e.YMM()
		e.VBROADCASTI128(m, v)
		return v
	}
	low, high := repeat(set.at(0)), repeat(set.at(16))
	powers := e.constant(8, 0x8040201008040201)
	top, nibble, seven := e.constant(1, 0x80), e.constant(1, 15), e.constant(1, 7)
	e.filter("src", []cursor{src}, func(scalar) scalar {
		return e.collect(1, func(row int) mask {
			v := e.load(src.at(row))
			index := e.or(e.and(e.apply(e.VPSRLW, v, imm(3)), nibble), e.and(v, top))
			found := e.or(e.apply(e.VPSHUFB, low, index), e.apply(e.VPSHUFB, high, e.xor(index, top)))
			wanted := e.apply(e.VPSHUFB, powers, e.and(v, seven))
			return e.equal(1, e.and(found, wanted), wanted)
		})
	})
}

// inSet16 keeps the set in four registers, as 128 words of 16 bits, and permutes each pair of them.
func (e *emitter) inSet16() {
	src, set := e.slice("src", 2), e.array("set", 2)
	var quarters [4]vector
	for i := range quarters {
		quarters[i] = e.load(set.at(i * e.lanes(2)))
	}
	lo, span, start := e.broadcastParam(2, "lo"), e.broadcastParam(2, "span"), e.broadcastParam(2, "start")
	low4, one, upperHalf := e.constant(2, 15), e.constant(2, 1), e.constant(2, 1024)
	e.filter("src", []cursor{src}, func(scalar) scalar {
		return e.collect(2, func(row int) mask {
			distance := e.sub(2, e.load(src.at(row)), lo)
			position := e.add(2, distance, start)
			words, upperWords := e.apply(e.VPSRLW, position, imm(4)), e.apply(e.VPSRLW, position, imm(4))
			e.VPERMI2W(quarters[1], quarters[0], words)
			e.VPERMI2W(quarters[3], quarters[2], upperWords)
			upper, found := e.K(), e.K()
			e.VPTESTMW(upperHalf, position, upper)
			e.VMOVDQU16(upperWords, upper, words)
			e.VPTESTMW(one, e.apply(e.VPSRLVW, words, e.and(position, low4)), found)
			return e.both(found, e.equal(2, e.apply(e.VPMINUW, distance, span), distance))
		})
	})
}

// memberProbe is the state of a member kernel. It reads the set in 32-bit words.
type memberProbe struct {
	*emitter
	src, set cursor

	lo, span, start vector
	lastWindow      vector // the last word at which a whole vector of the set starts
	noWindow        vector // all ones if the set is smaller than a vector

	// For each row of a word, on the stack: its word of the set relative to the first row's, and the shift
	// that brings its bit to the sign, or leaves no bit if it is out of range.
	words, shifts memory
}

// member chooses for each word: few live rows are looked up singly, rows that fall close together (as sorted
// keys do) are served by one load and a permutation, and the others gather.
func (e *emitter) member(w width) {
	p := memberProbe{
		emitter: e, src: e.slice("src", w), set: e.slice("set", 4),
		lo: e.broadcastParam(max(w, 4), "lo"), span: e.broadcastParam(4, "span"), start: e.broadcastParam(4, "start"),
		words: e.local(2 * 4 * wordRows),
	}
	p.shifts = p.words.Offset(4 * wordRows)
	last := e.length("set")
	e.ADDQ(last, last)
	e.SUBQ(imm(e.lanes(4)), last)
	p.noWindow, p.lastWindow = e.broadcastScalar(4, e.carryMask()), e.broadcastScalar(4, last)

	e.filter("src", []cursor{p.src}, func(live scalar) scalar {
		found, count := e.GP64(), e.GP64()
		sparse, scattered, done := e.newLabel("sparse"), e.newLabel("scattered"), e.newLabel("tested")
		e.POPCNTQ(live, count)
		e.CMPQ(count, imm(sparseMembers))
		e.JBE(sparse)

		near, spread := p.locate()
		e.testAny(4, e.negative(4, e.or(spread, e.sub(4, e.load(e.stored(4, uint64(e.lanes(4)-1))), spread))))
		e.JNZ(scattered)
		window := e.load(near.at(0))
		e.MOVQ(p.test(func(words memory) vector { return e.apply(e.VPERMD, e.load(words), window) }), found)
		e.JMP(done)

		e.place(scattered)
		e.MOVQ(p.test(func(words memory) vector { return e.gather(near, words) }), found)
		e.JMP(done)

		e.place(sparse)
		e.MOVQ(p.testSingly(live), found)
		e.place(done)
		return found
	})
}

// locate fills the arrays on the stack. It returns the place in the set to which words are relative, and their OR.
func (p memberProbe) locate() (near cursor, spread vector) {
	var origin vector
	spread, low5 := p.load(p.noWindow), p.load(p.stored(4, 31))
	for row := 0; row < wordRows; row += p.lanes(4) {
		distance := p.distances(p.src, row, p.lo)
		clamped := p.apply(p.VPMINUD, distance, p.span)
		position := p.add(4, clamped, p.start)
		word := p.apply(p.VPSRLD, position, imm(5))
		if row == 0 {
			origin = p.apply(p.VPMINUD, p.broadcast(4, word.AsX()), p.lastWindow)
		}
		word = p.sub(4, word, origin)
		p.orInto(spread, word)
		p.store(p.words.Offset(4*row), word)
		p.store(p.shifts.Offset(4*row), p.orMiss(p.notAnd(position, low5), p.equal(4, clamped, distance)))
	}
	offset := p.GP64()
	p.VMOVD(origin.AsX(), offset.As32())
	return cursor{p.address(p.set.index(offset, 0)), 4}, spread
}

// test returns the rows whose bit is set, given a way to fetch a vector of their words.
func (p memberProbe) test(fetch func(words memory) vector) scalar {
	return p.collect(4, func(row int) mask {
		return p.negative(4, p.apply(p.VPSLLVD, fetch(p.words.Offset(4*row)), p.shifts.Offset(4*row)))
	})
}

func (p memberProbe) testSingly(live scalar) scalar {
	found, count, again := p.zeroScalar(), p.param("span"), p.newLabel("single")
	p.INCQ(count)
	p.place(again)
	row, word := p.GP64(), p.GP64()
	p.TZCNTQ(live, row)
	position := p.loadScalar(p.src.width, p.src.index(row, 0))
	p.SUBQ(p.param("lo"), position)
	inside := p.confine(position, count)
	p.ADDQ(p.param("start"), position)
	p.MOVQ(position, word)
	p.SHRQ(imm(5), word)
	p.SHRXL(position.As32(), p.set.index(word, 0), word.As32())
	p.ANDL(imm(1), inside.As32())
	p.ANDQ(inside, word)
	p.SHLXQ(row, word, word)
	p.ORQ(word, found)
	p.BLSRQ(live, live)
	p.JNZ(again)
	return found
}

func (e *emitter) bloomProbe() {
	hashes, filter, last := e.slice("hashes", 8), e.slice("filter", 8), e.length("filter")
	e.DECQ(last)
	wrap, one, low6, zero := e.broadcastScalar(8, last), e.constant(8, 1), e.constant(8, 63), e.zero()
	words := e.local(8 * wordRows)
	e.filter("hashes", []cursor{hashes}, func(scalar) scalar {
		for row := 0; row < wordRows; row += e.lanes(8) {
			e.store(words.Offset(8*row), e.and(e.apply(e.VPSRLQ, e.load(hashes.at(row)), imm(32)), wrap))
		}
		return e.collect(8, func(row int) mask {
			hash := e.load(hashes.at(row))
			wanted := e.apply(e.VPSLLVQ, one, e.and(hash, low6))
			for range 3 {
				hash = e.apply(e.VPSRLQ, hash, imm(6))
				e.orInto(wanted, e.apply(e.VPSLLVQ, one, e.and(hash, low6)))
			}
			return e.equal(8, e.notAnd(e.gather(filter, words.Offset(8*row)), wanted), zero)
		})
	})
}
