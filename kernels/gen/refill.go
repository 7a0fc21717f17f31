package main

// tuples is rows in registers, an attribute a vector (Lang et al., "Make the most out of your SIMD investments").
type tuples struct {
	width      width
	attributes []vector
	// live is the set of lanes that hold a row. If compressed, they are the first ones.
	live       scalar
	compressed bool
}

// newTuples returns registers without a live lane.
func (e *emitter) newTuples(w width, attributes int, compressed bool) tuples {
	t := tuples{width: w, live: e.zeroScalar(), compressed: compressed}
	for range attributes {
		t.attributes = append(t.attributes, e.zero())
	}
	return t
}

// compressTuples moves the live lanes to the front.
func (e *emitter) compressTuples(t tuples) {
	compress := e.compressor(t.width, t.live)
	for _, v := range t.attributes {
		e.move(v, compress(v))
	}
	e.PEXTQ(t.live, t.live, t.live)
}

// refill moves as many rows as fit from src to the idle lanes of dst, with one permutation for all attributes
// (section 4.2). A side that is compressed needs no compress or expand to compute it, and stays so (section 4.3).
func (e *emitter) refill(dst, src tuples) {
	w, filled := dst.width, e.GP64()
	e.PEXTQ(src.live, src.live, filled)
	e.PDEPQ(e.without(e.allLanes(w), dst.live), filled, filled)

	// An order numbers the parts that a permutation moves, which on AVX2 are 4 bytes whatever the lanes are.
	part, permute := width(4), e.VPERMD
	if e.evex && w == 8 {
		part, permute = 8, e.VPERMQ
	}
	from := func(lane scalar) vector {
		if part < w {
			e.ADDQ(lane, lane)
		}
		return e.add(part, e.laneNumbers(part), e.broadcastScalar(part, lane))
	}
	var order vector
	if src.compressed {
		e.SHRXQ(e.countLanes(filled), src.live, src.live)
		first := e.countLanes(src.live)
		if dst.compressed {
			e.SUBQ(e.countLanes(dst.live), first)
		}
		order = from(first)
	} else {
		order = e.compressor(w, src.live)(e.laneNumbers(part))
		taken := e.firstLanes(w, e.countLanes(filled))
		e.PDEPQ(src.live, taken, taken)
		e.XORQ(taken, src.live)
		if dst.compressed {
			back := e.countLanes(dst.live)
			e.NEGQ(back)
			order = e.apply(permute, from(back), order)
		}
	}
	if !dst.compressed {
		e.expander(w, filled)(order, order)
	}
	m := e.bitsMask(w, filled)
	for i, v := range dst.attributes {
		e.blendInto(w, m, v, e.apply(permute, order, src.attributes[i]))
	}
	e.ORQ(filled, dst.live)
}
