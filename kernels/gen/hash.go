package main

func (e *emitter) hashing() {
	e.kernel("hashInts", "(dst []uint64, src []int64, seed uint64)", func() {
		dst, src, seed, mix := e.slice("dst", 8), e.slice("src", 8), e.broadcastParam(8, "seed"), e.mixer()
		e.mapRows("src", []cursor{dst, src}, func(row int) vector { return mix(e.xor(seed, src.at(row))) })
	})
	e.kernel("combineInts", "(hashes []uint64, src []int64)", func() {
		hashes, src, mix := e.slice("hashes", 8), e.slice("src", 8), e.mixer()
		e.mapRows("src", []cursor{hashes, src}, func(row int) vector {
			return mix(e.xor(e.load(hashes.at(row)), src.at(row)))
		})
	})
	e.sharedKernel("probeBuckets", "(dst []uint32, table []Bucket, hashes []uint64, prefetch bool)", e.probeBuckets)
	e.sharedKernel("prefetchBuckets", "(table []Bucket, hashes []uint64)", e.prefetchBuckets)
	e.sharedKernel("probeRanks", "(dst []uint32, keys []int64, lowest int64, words []uint64, prefetch bool)", e.probeRanks)
	e.sharedKernel("lookup", "(dst, table []uint32, index []int64, lowest int64, prefetch bool)", e.lookup)
}

// mixer returns the rounds of kernels.HashInt.
func (e *emitter) mixer() func(vector) vector {
	var factors []vector
	for _, factor := range []uint64{0x9e3779b6, 0xd6e8feba, 0xb5297a4e, 0xe46b9c96, 0xc2b2ae3a} {
		factors = append(factors, e.constant(8, factor))
	}
	return func(h vector) vector {
		for round, factor := range factors {
			if round > 0 {
				h = e.apply(e.VPSHUFD, h, control(0xb1))
			}
			h = e.xor(h, e.apply(e.VPMULUDQ, h, factor))
		}
		return h
	}
}

// bucketFinder returns a function that addresses a bucket of the parameter "table", wrapping its number.
func (e *emitter) bucketFinder() func(number scalar) memory {
	const bucketShift = 6
	table, last := e.slice("table", 1), e.length("table")
	e.DECQ(last)
	return func(number scalar) memory {
		offset := e.copyScalar(number)
		e.ANDQ(last, offset)
		e.SHLQ(imm(bucketShift), offset)
		e.ADDQ(table.ptr, offset)
		return memory{Base: offset}
	}
}

func (e *emitter) prefetchBuckets() {
	hashes, bucket := e.slice("hashes", 8), e.bucketFinder()
	e.loop("hashes", 1, []cursor{hashes}, func() { e.PREFETCHT1(bucket(e.loadScalar(4, hashes.at(0).Offset(4)))) })
}

// probeBuckets branches only when a bucket is full and lacks the tag. A bucket's tags are one AVX2 vector.
func (e *emitter) probeBuckets() {
	const lastTag, values = 28, 32
	dst, hashes, bucket, one := e.slice("dst", 4), e.slice("hashes", 8), e.bucketFinder(), e.constant(4, 1)
	home := func(i scalar, row int) scalar { return e.loadScalar(4, hashes.index(i, row).Offset(4)) }
	e.randomAccess("hashes", func(i scalar, row int) memory { return bucket(home(i, row)) }, func(i scalar, _ label) {
		for row := range unroll {
			tag, number, again := e.or(e.broadcast(4, hashes.index(i, row)), one), home(i, row), e.newLabel("bucket")
			e.place(again)
			at := bucket(number)
			slot := e.maskBits(4, e.equal(4, tag, at))
			e.TZCNTL(slot.As32(), slot.As32())
			miss := e.carryMask()
			e.ANDL(imm(7), slot.As32())
			value := e.loadScalar(4, at.Offset(values).Idx(slot, 4))
			e.ORL(miss.As32(), value.As32())
			e.INCQ(number)
			e.TESTL(miss.As32(), at.Offset(lastTag))
			e.JNZ(again)
			e.storeScalar(4, dst.index(i, row), value)
		}
	})
}

// probeDirect looks up element (key-lowest)>>shift of a table, and writes Miss for a key out of range.
// decode turns an element into the result, and may clear the mask found.
func (e *emitter) probeDirect(keys, table string, w width, shift int, decode func(element, distance, found scalar)) {
	dst, src, elements := e.slice("dst", 4), e.slice(keys, 8), e.slice(table, w)
	size, lowest := e.length(table), e.param("lowest")
	locate := func(i scalar, row int) (distance, index scalar) {
		distance = e.loadScalar(8, src.index(i, row))
		e.SUBQ(lowest, distance)
		if shift == 0 {
			return distance, distance
		}
		index = e.copyScalar(distance)
		e.SHRQ(imm(shift), index)
		return distance, index
	}
	target := func(i scalar, row int) memory {
		_, index := locate(i, row)
		// A prefetch of an unmapped address does not fault, but it walks the page tables.
		e.confine(index, size)
		return elements.index(index, 0)
	}
	e.randomAccess(keys, target, func(i scalar, _ label) {
		for row := range unroll {
			distance, index := locate(i, row)
			found := e.confine(index, size)
			element := e.loadScalar(w, elements.index(index, 0))
			decode(element, distance, found)
			e.NOTL(found.As32())
			e.ORL(found.As32(), element.As32())
			e.storeScalar(4, dst.index(i, row), element)
		}
	})
}

func (e *emitter) lookup() { e.probeDirect("index", "table", 4, 0, func(_, _, _ scalar) {}) }

func (e *emitter) probeRanks() {
	e.probeDirect("keys", "words", 8, 5, func(word, distance, found scalar) {
		// Shifting the key's bit out into the carry leaves the keys below it.
		below := e.GP32()
		e.NOTL(distance.As32())
		e.SHLXL(distance.As32(), word.As32(), below)
		e.ADDL(below, below)
		e.ANDQ(e.carryMask(), found)
		e.POPCNTL(below, below)
		e.SHRQ(imm(32), word)
		e.ADDL(below, word.As32())
	})
}
