package main

func (e *emitter) bytes() {
	e.kernel("matchBytes", "(bits []uint64, src []byte, a, b, c, d byte)", e.matchBytes)
	e.kernel("ascii", "(src []byte) bool", e.ascii)
	e.kernel("candidates", "(text string, n int, needle string) (at int, mask uint64)", e.candidates)
}

func (e *emitter) matchBytes() {
	bits, src := e.bitmap(), e.slice("src", 1)
	a, b, c, d := e.broadcastParam(1, "a"), e.broadcastParam(1, "b"), e.broadcastParam(1, "c"), e.broadcastParam(1, "d")
	e.loop("src", wordRows, []cursor{bits, src}, func() {
		e.MOVQ(e.collect(1, func(row int) mask {
			v := e.load(src.at(row))
			return e.either(e.either(e.equal(1, v, a), e.equal(1, v, b)), e.either(e.equal(1, v, c), e.equal(1, v, d)))
		}), bits.at(0))
	})
}

func (e *emitter) ascii() {
	src, all := e.slice("src", 1), e.zero()
	e.loop("src", wordRows, []cursor{src}, func() {
		for row := 0; row < wordRows; row += e.lanes(1) {
			e.orInto(all, src.at(row))
		}
	})
	plain := e.GP8()
	e.testAny(1, e.negative(1, all))
	e.SETEQ(plain)
	e.result(0, plain)
}

func (e *emitter) candidates() {
	text, needle, n := e.slice("text", 1), e.slice("needle", 1), e.param("n")
	middle, last := e.length("needle"), e.length("needle")
	e.SHRQ(imm(1), middle)
	e.DECQ(last)
	at, found := e.zeroScalar(), e.zeroScalar()
	matcher := func(offset scalar) func(row int) mask {
		wanted, shifted := e.broadcast(1, needle.index(offset, 0)), cursor{e.address(text.index(offset, 0)), 1}
		return func(row int) mask { return e.equal(1, wanted, shifted.index(at, row)) }
	}
	starts, continues, ends := matcher(e.zeroScalar()), matcher(middle), matcher(last)
	again, done := e.newLabel("loop"), e.newLabel("done")

	e.place(again)
	e.CMPQ(at, n)
	e.JGE(done)
	e.PREFETCHT1(text.index(at, aheadBytes))
	e.ORQ(e.collect(1, func(row int) mask { return e.both(e.both(starts(row), continues(row)), ends(row)) }), found)
	e.JNZ(done)
	e.ADDQ(imm(wordRows), at)
	e.JMP(again)
	e.place(done)
	e.result(0, at)
	e.result(1, found)
}
