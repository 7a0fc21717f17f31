package main

// lineWords is the number of 64-bit words in a cache line. A part's buffer is a ring of two lines.
const lineWords = 8

func (e *emitter) partitioning() {
	e.kernel("digits", "(parts []uint32, keys []uint64, shift uint64, last uint32)", func() {
		parts, keys := e.slice("parts", 4), e.slice("keys", 8)
		shift, last := e.broadcastParam(8, "shift"), e.broadcastParam(4, "last")
		e.mapRows("keys", []cursor{parts, keys}, func(row int) vector {
			a, b := e.pair(keys, row)
			low, _ := e.halves(e.apply(e.VPSRLVQ, a, shift), e.apply(e.VPSRLVQ, b, shift))
			return e.and(low(), last)
		})
	})
	e.kernel("searchRanges", "(parts []uint32, keys, splitters []uint64)", e.searchRanges)
	e.kernel("histogram", "(replicas, parts []uint32, last uint32)", e.histogram)
	e.kernel("destinations", "(places, parts, next []uint32, last uint32)", e.destinations)
	e.kernel("shuffle", "(dst, src []uint64, places []uint32, last uint32)", func() {
		dst, src, places := e.slice("dst", 8), e.slice("src", 8), e.slice("places", 4)
		last := e.broadcastParam(4, "last")
		e.loop("src", e.lanes(4), []cursor{src, places}, func() {
			e.scatterWords(dst, e.apply(e.VPMINUD, last, places.at(0)), src, func(int) {})
		})
	})
	e.kernel("bufferedShuffle", "(dst, src []uint64, places, parts, starts []uint32, lines []uint64, last, lastPart uint32)",
		e.bufferedShuffle)
}

// scatterWords stores a word of src for each 32-bit index. It calls then after each vector of words.
func (e *emitter) scatterWords(dst cursor, indexes vector, src cursor, then func(row int)) {
	at := e.spill(indexes)
	for row := 0; row < e.lanes(4); row += e.lanes(8) {
		e.scatter(dst, at.Offset(4*row), e.load(src.at(row)))
		then(row)
	}
}

// searchRanges runs the searches of a block together, so that their gathers overlap.
func (e *emitter) searchRanges() {
	parts, keys, splitters, sign := e.slice("parts", 4), e.slice("keys", 8), e.slice("splitters", 8), e.constant(8, 1<<63)
	e.loop("keys", blockRows, []cursor{parts, keys}, func() {
		var found, signed []vector
		for row := 0; row < blockRows; row += e.lanes(8) {
			found, signed = append(found, e.zero()), append(signed, e.xor(sign, keys.at(row)))
		}
		step, again, done := e.length("splitters"), e.newLabel("level"), e.newLabel("found")
		e.place(again)
		e.SHRQ(imm(1), step)
		e.JZ(done)
		steps, middles := e.broadcastScalar(8, step), cursor{e.address(splitters.index(step, -1)), 8}
		for i, part := range found {
			splitter := e.xor(e.gather(middles, e.spill(part)), sign)
			e.addWhere(e.greater(8, signed[i], splitter), part, steps)
		}
		e.JMP(again)
		e.place(done)
		for i := 0; i < len(found); i += 2 {
			low, _ := e.halves(found[i], found[i+1])
			e.store(parts.at(i*e.lanes(8)), low())
		}
	})
}

// histogram gives each lane counts of its own, so that lanes never conflict.
func (e *emitter) histogram() {
	replicas, parts, last, lanes := e.slice("replicas", 4), e.slice("parts", 4), e.broadcastParam(4, "last"), e.laneNumbers(4)
	e.loop("parts", e.lanes(4), []cursor{parts}, func() {
		at := e.spill(e.add(4, e.mul32(e.and(last, parts.at(0)), e.stored(4, uint64(e.lanes(4)))), lanes))
		e.scatter(replicas, at, e.add(4, e.gather(replicas, at), e.stored(4, 1)))
	})
}

// destinations serializes conflicts: in each pass the first lane of each part drops out, and the others count one
// more. The counters themselves are the array that detects the conflicts, and the element after them is its sink.
func (e *emitter) destinations() {
	places, parts, next := e.slice("places", 4), e.slice("parts", 4), e.slice("next", 4)
	last, lanes, one := e.broadcastParam(4, "last"), e.laneNumbers(4), e.constant(4, 1)
	sink := e.add(4, last, one)
	e.loop("parts", e.lanes(4), []cursor{places, parts}, func() {
		part := e.and(last, parts.at(0))
		at, waiting, again := e.spill(part), e.load(one), e.newLabel("conflict")
		place := e.gather(next, at)
		e.place(again)
		e.move(waiting, e.blend(e.contend(next, e.equal(4, waiting, one), part, sink, lanes), e.zero(), waiting))
		e.VPADDD(waiting, place, place)
		e.testAny(4, e.equal(4, waiting, one))
		e.JNZ(again)
		e.store(places.at(0), place)
		e.scatter(next, at, e.add(4, place, one))
	})
}

// bufferedShuffle flushes after each vector of words. That has no more words than a line, so a ring never overflows.
func (e *emitter) bufferedShuffle() {
	src, places, parts, lines := e.slice("src", 8), e.slice("places", 4), e.slice("parts", 4), e.slice("lines", 8)
	last, lastPart, lineEnd := e.broadcastParam(4, "last"), e.broadcastParam(4, "lastPart"), e.constant(4, lineWords-1)
	e.loop("src", e.lanes(4), []cursor{src, places, parts}, func() {
		place := e.apply(e.VPMINUD, last, places.at(0))
		ring := e.apply(e.VPSLLD, e.and(lastPart, parts.at(0)), imm(4))
		slot := e.or(ring, e.and(place, e.stored(4, 2*lineWords-1)))
		ends, placeAt, slotAt := e.maskBits(4, e.equal(4, e.and(place, lineEnd), lineEnd)), e.spill(place), e.spill(slot)
		e.scatterWords(lines, slot, src, func(row int) {
			full, again, done := e.copyScalar(ends), e.newLabel("flush"), e.newLabel("flushed")
			e.ANDL(imm((1<<e.lanes(8)-1)<<row), full.As32())
			e.JZ(done)
			e.place(again)
			lane := e.GP64()
			e.TZCNTL(full.As32(), lane.As32())
			e.flushLine(lines, e.loadScalar(4, slotAt.Idx(lane, 4)), e.loadScalar(4, placeAt.Idx(lane, 4)))
			e.BLSRL(full.As32(), full.As32())
			e.JNZ(again)
			e.place(done)
		})
	})
	e.SFENCE()
}

// flushLine copies the line that ends at a slot of the buffers to the line of "dst" that ends at a place. It
// streams the line, unless the part starts within it.
func (e *emitter) flushLine(lines cursor, slot, place scalar) {
	part, partial, done := e.copyScalar(slot), e.newLabel("partial"), e.newLabel("copied")
	e.SHRL(imm(4), part.As32())
	start, dst := e.loadScalar(4, e.slice("starts", 4).index(part, 0)), e.slice("dst", 8)
	e.CMPQ(e.address(memory{Base: place, Disp: 1 - lineWords}), start)
	e.JL(partial)
	for word := 1 - lineWords; word <= 0; word += e.lanes(8) {
		e.VMOVNTDQ(e.load(lines.index(slot, word)), dst.index(place, word))
	}
	e.JMP(done)
	e.place(partial)
	e.storeScalar(8, dst.index(place, 0), e.loadScalar(8, lines.index(slot, 0)))
	e.DECQ(slot)
	e.DECQ(place)
	e.CMPQ(place, start)
	e.JGE(partial)
	e.place(done)
}
