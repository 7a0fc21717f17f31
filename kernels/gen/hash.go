package main

func (e *emitter) hashing() {
	e.kernel("hashInts", "(dst []uint64, src []int64, seed uint64)", func() {
		dst, src, seed, mix := e.slice("dst", 8), e.slice("src", 8), e.broadcastParam(8, "seed"), e.mixer()
		e.mapRows("src", []cursor{dst, src}, func(row int) vector {
			if row == 0 {
				e.readAhead(src, blockRows)
			}
			return mix(e.xor(seed, src.at(row)))
		})
	})
	e.kernel("combineInts", "(hashes []uint64, src []int64)", func() {
		hashes, src, mix := e.slice("hashes", 8), e.slice("src", 8), e.mixer()
		e.mapRows("src", []cursor{hashes, src}, func(row int) vector {
			return mix(e.xor(e.load(hashes.at(row)), src.at(row)))
		})
	})
	e.sharedKernel("probeBuckets", "(dst []uint32, table []Bucket, hashes []uint64, prefetch bool)", e.probeBuckets)
	e.sharedKernel("prefetchBuckets", "(table []Bucket, hashes []uint64)", e.prefetchBuckets)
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
