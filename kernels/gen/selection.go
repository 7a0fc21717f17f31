package main

import "fmt"

func (e *emitter) selectionScans() {
	condition := "bits []uint64, " + packedParams("keys") + ", lo, hi uint32"
	e.kernel("selectDirect", "(dst []int64, "+condition+", "+packedParams("src")+", base int64) int", func() {
		src, bases := e.unpacker("src"), e.broadcastParam(8, "base")
		e.selectionScan(8, []unpacker{src}, func(out cursor, _ memory, _ int, chosen scalar) {
			e.storeWidened(out, 0, e.compressor(4, chosen)(src.next()), bases)
		})
	})
	e.kernel("selectIndirect", "(dst []uint32, "+condition+", base uint32) int", func() {
		var firstRows vector
		e.selectionScan(4, nil, func(out cursor, word memory, row int, chosen scalar) {
			if row == 0 {
				first := e.address(word)
				e.SUBQ(e.bitmap().ptr, first)
				firstRows = e.broadcastScalar(4, e.address(memory{Base: e.param("base"), Index: first, Scale: wordRows / 8}))
			}
			e.store(out.at(0), e.add(4, e.add(4, firstRows, e.stored(4, uint64(row))), e.chosenLanes(chosen)))
		})
	})
	e.kernel("streamLines", "(dst, src []int64)", func() {
		dst, src := e.slice("dst", 8), e.slice("src", 8)
		e.loop("src", e.lanes(8), []cursor{dst, src}, func() { e.VMOVNTDQ(e.load(src.at(0)), dst.at(0)) })
		e.SFENCE()
	})
}

// selectionScan tests the keys a vector at a time, has store write the chosen lanes of each to the parameter "dst",
// and returns from the function how many there were.
func (e *emitter) selectionScan(w width, payloads []unpacker, store func(out cursor, word memory, row int, chosen scalar)) {
	dst, count, keys, outside := e.slice("dst", w), e.zeroScalar(), e.unpacker("keys"), e.outsideRange()
	e.eachLiveWord(append(payloads, keys), func(word memory, live scalar) {
		for row := 0; row < wordRows; row += e.lanes(4) {
			chosen := e.maskBits(4, outside(keys.next()))
			e.ANDNQ(live, chosen, chosen)
			e.ANDL(imm(1<<e.lanes(4)-1), chosen.As32())
			e.SHRQ(imm(e.lanes(4)), live)
			store(cursor{e.address(dst.index(count, 0)), w}, word, row, chosen)
			e.POPCNTL(chosen.As32(), chosen.As32())
			e.ADDQ(chosen, count)
		}
	})
	e.result(0, count)
}

// columnPairs compares two columns in lanes of their own width, or of 32 bits if their widths differ.
func (e *emitter) columnPairs() {
	widths := []width{1, 2, 4}
	for i, aWidth := range widths {
		for j, bWidth := range widths {
			signature := fmt.Sprintf("(bits []uint64, a []%[1]s, b []%[2]s, margin %[1]s, invert uint64)", aWidth.goType(), bWidth.goType())
			e.kernel(fmt.Sprintf("exceeds[%d][%d]", i, j), signature, func() { e.exceeds(aWidth, bWidth) })
		}
	}
}

func (e *emitter) exceeds(aWidth, bWidth width) {
	w := aWidth
	if bWidth != w {
		w = 4
	}
	a, b, margin, invert := e.slice("a", aWidth), e.slice("b", bWidth), e.broadcastParam(w, "margin"), e.param("invert")
	least, greatest := byWidth(w, e.VPMINUB, e.VPMINUW, e.VPMINUD), byWidth(w, e.VPMAXUB, e.VPMAXUW, e.VPMAXUD)
	e.NOTQ(invert)
	e.filter("a", []cursor{a, b}, func(scalar) scalar {
		atMost := e.collect(w, func(row int) mask {
			reduced := e.sub(w, e.apply(greatest, e.extend(aWidth, w, a.at(row)), margin), margin)
			return e.equal(w, e.apply(least, e.extend(bWidth, w, b.at(row)), reduced), reduced)
		})
		e.XORQ(invert, atMost)
		return atMost
	})
}
