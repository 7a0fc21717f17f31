package main

import (
	"fmt"
	"math"
	"math/bits"
)

// The layouts of kernels.probe and of the lanes of a kernels.GroupTable.
const (
	probeFactor = 4 * iota
	probeShift
	probeFlip
	probeStep
	probeLast
	probeSink
	probeEvict

	laneRows = 1024
)

func (e *emitter) grouping() {
	e.sharedKernel("claimBuckets",
		"(dst, fresh []uint32, table []Bucket, hashes []uint64, next uint32, prefetch bool) int", e.claimBuckets)
	e.sharedKernel("numberRuns",
		"(groups, starts []uint32, keys, before []int64, group, row uint32) (count int, sorted bool)", e.numberRuns)
	e.kernel("sketch", "(bitmaps *[256]uint32, hashes []uint64)", e.sketch)
	e.kernel("loadLanes", "(lanes []uint32, words []uint64, tag, seed uint32)", e.loadLanes)
	for i, halves := range []int{1, 2} {
		e.kernel(fmt.Sprintf("findGroups[%d]", i),
			"(table, lanes []uint32, n int, p *[7]uint32, groups, fresh []uint32, next uint32) (kept, added int)",
			func() { e.newRound(halves).find() })
		e.kernel(fmt.Sprintf("placeGroups[%d]", i), "(table, lanes []uint32, n int, p *[7]uint32) int",
			func() { e.newRound(halves).settle() })
	}
}

// numberRuns looks up the running counts of a vector's changes in a table, which has room for 8 lanes only.
func (e *emitter) numberRuns() {
	table := e.table("runningCounts", 1, 8<<8, func(i int) uint64 { return uint64(bits.OnesCount(uint(i / 8 & (2<<(i%8) - 1)))) })
	groups, starts, keys, before := e.slice("groups", 4), e.slice("starts", 4), e.slice("keys", 8), e.slice("before", 8)
	group, row, step := e.broadcastParam(4, "group"), e.broadcastParam(4, "row"), e.constant(4, uint64(e.lanes(4)))
	counts, count, descents := cursor{e.address(table), 8}, e.zeroScalar(), e.zero()
	e.loop("keys", e.lanes(4), []cursor{groups, keys, before}, func() {
		changes := e.zeroScalar()
		for at := 0; at < e.lanes(4); at += e.lanes(8) {
			key, last := e.load(keys.at(at)), e.load(before.at(at))
			e.orInto(descents, e.greater(8, last, key))
			ascents := e.maskBits(8, e.greater(8, key, last))
			e.SHLQ(imm(at), ascents)
			e.ORQ(ascents, changes)
		}
		e.store(groups.at(0), e.add(4, e.add(4, group, e.broadcastScalar(4, count)), e.extend(1, 4, counts.index(changes, 0))))
		e.store(starts.index(count, 0), e.add(4, row, e.chosenLanes(changes)))
		e.ADDQ(e.countLanes(changes), count)
		e.VPADDD(step, row, row)
	})
	sorted := e.GP8()
	e.testAny(8, descents)
	e.SETEQ(sorted)
	e.result(0, count)
	e.result(1, sorted)
}

// claimBuckets branches only when a bucket is full and lacks the tag.
func (e *emitter) claimBuckets() {
	const values = 32
	dst, fresh, hashes := e.slice("dst", 4), e.slice("fresh", 4), e.slice("hashes", 8)
	bucket, one, empty, next := e.bucketFinder(), e.constant(4, 1), e.zero(), e.param("next")
	// From here on, fresh is indexed by group.
	before := e.copyScalar(next)
	e.SHLQ(imm(2), before)
	e.SUBQ(before, fresh.ptr)
	home := func(i scalar, row int) scalar { return e.loadScalar(4, hashes.index(i, row).Offset(4)) }
	e.randomAccess("hashes", func(i scalar, row int) memory { return bucket(home(i, row)) }, func(i scalar, _ label) {
		for row := range unroll {
			e.storeScalar(4, fresh.index(next, 0), e.address(memory{Base: i, Disp: row}))
			tag, number, again := e.or(e.broadcast(4, hashes.index(i, row)), one), home(i, row), e.newLabel("bucket")
			e.place(again)
			at := bucket(number)
			tags := e.load(at)
			slot := e.maskBits(4, e.either(e.equal(4, tags, tag), e.equal(4, tags, empty)))
			e.INCQ(number)
			e.TZCNTL(slot.As32(), slot.As32())
			e.JC(again)
			value := e.loadScalar(4, at.Offset(values).Idx(slot, 4))
			e.CMPL(value.As32(), imm(-1))
			e.CMOVLCC(next.As32(), value.As32())
			e.SBBQ(imm(-1), next)
			e.VMOVD(tag.AsX(), at.Idx(slot, 4))
			e.storeScalar(4, at.Offset(values).Idx(slot, 4), value)
			e.storeScalar(4, dst.index(i, row), value)
		}
	})
	e.SUBQ(e.param("next"), next)
	e.result(0, next)
}

// sketch scatters only while a lane's bit is missing, which is soon rare, and again if a conflict has lost it.
func (e *emitter) sketch() {
	bitmaps, hashes := cursor{e.param("bitmaps"), 4}, e.slice("hashes", 8)
	e.loop("hashes", e.lanes(4), []cursor{hashes}, func() {
		low, _ := e.halves(e.pair(hashes, 0))
		hash := low()
		index, rest := e.and(hash, e.stored(4, 0xff)), e.apply(e.VPSRLD, hash, imm(8))
		bit, at := e.and(rest, e.sub(4, e.zero(), rest)), e.spill(index)
		again, done := e.newLabel("check"), e.newLabel("present")
		e.place(again)
		had := e.gather(bitmaps, at)
		missing := e.maskBits(4, e.greater(4, e.notAnd(had, bit), e.zero()))
		e.TESTL(missing.As32(), missing.As32())
		e.JZ(done)
		// Lanes that miss nothing must not undo the others, so all take the place of the first that does.
		lacking := e.greater(4, e.notAnd(had, bit), e.zero())
		e.TZCNTL(missing.As32(), missing.As32())
		first := e.broadcastScalar(4, missing)
		orFirst := func(v vector) vector { return e.blend(lacking, v, e.apply(e.VPERMD, first, v)) }
		e.scatter(bitmaps, e.spill(orFirst(index)), orFirst(e.or(had, bit)))
		e.JMP(again)
		e.place(done)
	})
}

func (e *emitter) loadLanes() {
	lanes, words, seed := e.slice("lanes", 4), e.slice("words", 8), e.broadcastParam(4, "seed")
	tags := e.add(4, e.broadcastParam(4, "tag"), e.laneNumbers(4))
	e.loop("words", e.lanes(4), []cursor{lanes, words}, func() {
		low, high := e.halves(e.pair(words, 0))
		mixed := e.xor(low(), seed)
		for _, factor := range []uint64{0x7feb352d, 0x846ca68b} {
			mixed = e.mul32(e.xor(mixed, e.apply(e.VPSRLD, mixed, imm(16))), e.stored(4, factor))
		}
		e.store(lanes.at(0), tags)
		e.store(lanes.at(laneRows), e.xor(mixed, e.apply(e.VPSRLD, mixed, imm(16))))
		e.store(lanes.at(2*laneRows), high())
		e.VPADDD(e.stored(4, uint64(e.lanes(4))), tags, tags)
	})
}

// round is one probe by each pending lane of a group table. A lane and a slot both have a number, which is a
// row or a group, and then the halves of a key.
type round struct {
	*emitter
	pending     cursor
	fields      []cursor // of slot 0
	probe, kept scalar
}

func (e *emitter) newRound(halves int) round {
	r := round{e, e.slice("lanes", 4), []cursor{e.slice("table", 4)}, e.param("p"), e.zeroScalar()}
	for half := range halves {
		r.fields = append(r.fields, cursor{e.address(r.fields[0].at(1 + half)), 4})
	}
	return r
}

func (r round) setting(offset int) vector { return r.broadcast(4, memory{Base: r.probe, Disp: offset}) }

// each runs body for each vector of lanes, with the indexes of their slots. It packs to the front the lanes that
// body does not finish, as body leaves them.
func (r round) each(body func(lane []vector, slots vector) (finished mask)) {
	i, again, done := r.zeroScalar(), r.newLabel("lanes"), r.newLabel("done")
	r.place(again)
	r.CMPQ(i, r.param("n"))
	r.JGE(done)
	var lane []vector
	for field := range r.fields {
		lane = append(lane, r.load(r.pending.index(i, field*laneRows)))
	}
	home := r.apply(r.VPSRLVD, r.mul32(lane[1], r.setting(probeFactor)), r.setting(probeShift))
	slots := r.and(r.add(4, r.xor(home, r.setting(probeFlip)), r.setting(probeStep)), r.setting(probeLast))
	left := r.maskBits(4, body(lane, r.apply(r.VPSLLD, slots, imm(len(r.fields)-1))))
	r.XORL(imm(1<<r.lanes(4)-1), left.As32())
	compress := r.compressor(4, left)
	for field, v := range lane {
		r.store(r.pending.index(r.kept, field*laneRows), compress(v))
	}
	r.POPCNTL(left.As32(), left.As32())
	r.ADDQ(left, r.kept)
	r.ADDQ(imm(r.lanes(4)), i)
	r.JMP(again)
	r.place(done)
	r.result(0, r.kept)
}

// write stores the winners' values of some fields, from the first given on.
func (r round) write(won mask, slots vector, first int, values []vector) {
	at := r.spill(r.blend(won, slots, r.setting(probeSink)))
	for i, v := range values {
		r.scatter(r.fields[first+i], at, v)
	}
}

// find lets lanes take empty slots before it compares keys, so that a duplicate matches the lane that it lost to.
func (r round) find() {
	added := r.zeroScalar()
	r.each(func(lane []vector, slots vector) mask {
		rows, at, known := lane[0], r.spill(slots), r.newLabel("known")
		groups := r.gather(r.fields[0], at)
		empty := r.equal(4, groups, r.stored(4, math.MaxUint32))
		r.testAny(4, empty)
		r.JZ(known)
		won := r.contend(r.fields[0], empty, slots, r.setting(probeSink), rows)
		winners, next := r.maskBits(4, won), r.param("next")
		r.ADDQ(added, next)
		r.write(won, slots, 0, append([]vector{r.add(4, r.broadcastScalar(4, next), r.ranks(winners))}, lane[1:]...))
		r.store(r.slice("fresh", 4).index(added, 0), r.compressor(4, winners)(rows))
		r.POPCNTL(winners.As32(), winners.As32())
		r.ADDQ(winners, added)
		r.move(groups, r.gather(r.fields[0], at))
		r.place(known)
		// A lane with another key's group overwrites it in a later round.
		r.storeAscending(r.slice("groups", 4), rows, groups)
		match := r.equal(4, lane[1], r.gather(r.fields[1], at))
		if len(lane) > 2 {
			match = r.both(match, r.equal(4, lane[2], r.gather(r.fields[2], at)))
		}
		return match
	})
	r.result(1, added)
}

// storeAscending is scatter for indexes that ascend. In a first round they have no gaps, and one store does.
func (r round) storeAscending(dst cursor, indexes, v vector) {
	first, scattered, done := r.GP64(), r.newLabel("scattered"), r.newLabel("stored")
	r.VMOVD(indexes.AsX(), first.As32())
	r.testAny(4, r.greater(4, indexes, r.add(4, r.broadcast(4, indexes.AsX()), r.laneNumbers(4))))
	r.JNZ(scattered)
	r.store(dst.index(first, 0), v)
	r.JMP(done)
	r.place(scattered)
	r.scatter(dst, r.spill(indexes), v)
	r.place(done)
}

// settle swaps each lane that gets a slot with what the slot held. A lane that then holds no group has finished.
func (r round) settle() {
	r.each(func(lane []vector, slots vector) mask {
		at, miss := r.spill(slots), r.stored(4, math.MaxUint32)
		held := []vector{r.gather(r.fields[0], at)}
		wanted := r.equal(4, r.or(held[0], r.setting(probeEvict)), miss)
		won := r.contend(r.fields[0], wanted, slots, r.setting(probeSink), lane[0])
		for _, field := range r.fields[1:] {
			held = append(held, r.gather(field, at))
		}
		r.write(won, slots, 1, lane[1:])
		for field := range lane {
			lane[field] = r.blend(won, held[field], lane[field])
		}
		return r.equal(4, lane[0], miss)
	})
}
