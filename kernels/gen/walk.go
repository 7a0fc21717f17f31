package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

const (
	// walkRows is kernels.WalkRows, and walkRoom leaves space after them for a whole vector.
	walkRows = 1024
	walkRoom = walkRows + blockRows
)

// walkSignature returns that of a kernel with the given parameters beside those that a walk reads.
func walkSignature(w width, more string) string {
	return fmt.Sprintf("(out *[2][%d]uint32, words []uint%d, threshold int, %s) (done, count, steps, active int)", walkRoom, w.bits(), more)
}

// walk is a loop in which each lane takes a word of the input through a table, for as many steps as that word needs.
// Its methods are the strategies for the lanes that finish early (Lang et al., section 5).
type walk struct {
	*emitter
	// The attributes of the lanes are word, row and slot.
	tuples
	word, row, slot vector
	words           cursor
	done, count     scalar
	steps, active   memory

	// home returns the first slot of each word.
	home func(word vector) vector
	// visit takes one step, and clears the bits of live that need no other.
	visit func()
}

// walkStrategies returns them in the order of kernels.Walk's values.
func walkStrategies() []func(*walk) {
	return []func(*walk){
		(*walk).divergent, (*walk).partialInOrder,
		func(k *walk) { k.buffered(false, false) },
		func(k *walk) { k.buffered(false, true) },
		func(k *walk) { k.buffered(true, true) },
		(*walk).materialize,
	}
}

func (e *emitter) newWalk(w width) *walk {
	k := &walk{emitter: e, tuples: e.newTuples(w, 3, false), words: e.slice("words", w), done: e.zeroScalar(), count: e.zeroScalar()}
	k.word, k.row, k.slot = k.attributes[0], k.attributes[1], k.attributes[2]
	k.steps, k.active = e.AllocLocal(8), e.AllocLocal(8)
	e.MOVQ(k.done, k.steps)
	e.MOVQ(k.done, k.active)
	return k
}

func (k *walk) finish() {
	for i, result := range []op{k.done, k.count, k.steps, k.active} {
		k.result(i, k.copyScalar(result))
	}
}

// tally counts a step that has the given lanes at work.
func (k *walk) tally(set scalar) {
	k.INCQ(k.steps)
	k.ADDQ(k.countLanes(set), k.active)
}

func (k *walk) step() {
	k.tally(k.live)
	k.visit()
}

// output appends the chosen lanes to the two lists of the parameter "out": the selective store.
func (k *walk) output(chosen scalar, lists ...vector) {
	compress, out := k.compressor(k.width, chosen), cursor{k.param("out"), 4}
	for i, v := range lists {
		if v = compress(v); k.width == 8 {
			low, _ := k.halves(v, v)
			v = low()
		}
		k.store(out.index(k.count, i*walkRoom), v)
	}
	k.ADDQ(k.countLanes(chosen), k.count)
}

// unlessInput jumps if less than a vector of words is left.
func (k *walk) unlessInput(to label) {
	k.CMPQ(k.address(memory{Base: k.done, Disp: k.lanes(k.width)}), k.length("words"))
	k.JG(to)
}

func (k *walk) nextRows() vector {
	return k.add(k.width, k.laneNumbers(k.width), k.broadcastScalar(k.width, k.done))
}

// eachVector runs body with each vector of the input in the lanes.
func (k *walk) eachVector(body func()) {
	again, end := k.newLabel("vector"), k.newLabel("end")
	k.place(again)
	k.unlessInput(end)
	k.move(k.word, k.words.index(k.done, 0))
	k.move(k.row, k.nextRows())
	k.move(k.slot, k.home(k.word))
	k.MOVQ(k.allLanes(k.width), k.live)
	k.ADDQ(imm(k.lanes(k.width)), k.done)
	body()
	k.JMP(again)
	k.place(end)
}

// drain steps until no lane is live.
func (k *walk) drain() {
	again, end := k.newLabel("drain"), k.newLabel("drained")
	k.place(again)
	k.TESTQ(k.live, k.live)
	k.JZ(end)
	k.step()
	k.JMP(again)
	k.place(end)
}

func (k *walk) divergent() { k.eachVector(k.drain) }

// partial refills the idle lanes from memory when fewer than the threshold are live (sections 4.1 and 5.2).
// With a threshold of all lanes, it is the loop of Polychroniou et al. The rows are what rows returns.
func (k *walk) partial(rows func() op) {
	again, step, dry := k.newLabel("again"), k.newLabel("step"), k.newLabel("dry")
	k.place(again)
	k.CMPQ(k.countLanes(k.live), k.param("threshold"))
	k.JGE(step)
	k.unlessInput(dry)
	idle := k.without(k.allLanes(k.width), k.live)
	expand := k.expander(k.width, idle)
	expand(k.word, k.words.index(k.done, 0))
	expand(k.row, rows())
	k.blendInto(k.width, k.bitsMask(k.width, idle), k.slot, k.home(k.word))
	k.ADDQ(k.countLanes(idle), k.done)
	k.MOVQ(k.allLanes(k.width), k.live)
	k.place(step)
	k.step()
	k.JMP(again)
	k.place(dry)
	k.TESTQ(k.live, k.live)
	k.JNZ(step)
}

func (k *walk) partialInOrder() { k.partial(func() op { return k.nextRows() }) }

// buffered parks the rows of a vector that falls below the threshold in spare registers, until they and the rows of
// a later one reach it together (section 5.1). The flags say which of the two keep their rows in the first lanes.
func (k *walk) buffered(compressLanes, compressBuffer bool) {
	k.compressed = compressLanes
	buffer := k.newTuples(k.width, len(k.attributes), compressBuffer)
	k.eachVector(func() {
		step := k.newLabel("step")
		park := k.newLabel("park")
		k.place(step)
		k.step()
		if compressLanes {
			k.compressTuples(k.tuples)
		}
		rows, threshold := k.countLanes(k.live), k.param("threshold")
		k.CMPQ(rows, threshold)
		k.JGE(step)
		k.ADDQ(k.countLanes(buffer.live), rows)
		k.CMPQ(rows, threshold)
		k.JL(park)
		k.refill(k.tuples, buffer)
		k.JMP(step)
		k.place(park)
		k.refill(buffer, k.tuples)
	})
	for i, v := range k.attributes {
		k.move(v, buffer.attributes[i])
	}
	k.MOVQ(buffer.live, k.live)
	k.drain()
}

// materialize gives every row one step, and queues in memory those that need another (section 6.2).
// No step waits for the one before it.
func (k *walk) materialize() {
	w := k.width
	queue, queued := cursor{k.address(k.AllocLocal(len(k.attributes) * walkRoom * int(w))), w}, k.zeroScalar()
	stepAndQueue := func() {
		k.step()
		compress := k.compressor(w, k.live)
		for i, v := range k.attributes {
			k.store(queue.index(queued, i*walkRoom), compress(v))
		}
		k.ADDQ(k.countLanes(k.live), queued)
	}
	k.eachVector(stepAndQueue)

	round, again, end := k.newLabel("round"), k.newLabel("queued"), k.newLabel("end")
	k.place(round)
	k.TESTQ(queued, queued)
	k.JZ(end)
	left, at := k.copyScalar(queued), k.zeroScalar()
	k.XORL(queued.As32(), queued.As32())
	k.place(again)
	for i, v := range k.attributes {
		k.move(v, queue.index(at, i*walkRoom))
	}
	count := k.copyScalar(operand.U32(k.lanes(w)))
	k.CMPQ(left, count)
	k.CMOVQLT(left, count)
	k.MOVQ(k.firstLanes(w, count), k.live)
	stepAndQueue()
	k.ADDQ(imm(k.lanes(w)), at)
	k.SUBQ(imm(k.lanes(w)), left)
	k.JG(again)
	k.JMP(round)
	k.place(end)
}
