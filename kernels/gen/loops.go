package main

// cursor points into a slice.
type cursor struct {
	ptr   scalar
	width width // 0 for a bitmap
}

// slice returns a cursor at the start of a slice or string parameter.
func (e *emitter) slice(name string, w width) cursor {
	ptr := e.GP64()
	e.Load(e.Param(name).Base(), ptr)
	return cursor{ptr, w}
}

// array returns a cursor at the start of an array parameter.
func (e *emitter) array(name string, w width) cursor {
	first, err := e.Param(name).Index(0).Resolve()
	must(err)
	return cursor{e.address(first.Addr), w}
}

// bitmap returns a cursor at the start of the parameter "bits".
func (e *emitter) bitmap() cursor { return e.slice("bits", 0) }

// at addresses the element that lies a fixed number of rows ahead.
func (c cursor) at(row int) memory { return memory{Base: c.ptr, Disp: row * int(c.width)} }

// index addresses element i+row.
func (c cursor) index(i scalar, row int) memory { return c.at(row).Idx(i, uint8(c.width)) }

func (e *emitter) advance(rows int, cursors ...cursor) {
	for _, c := range cursors {
		e.ADDQ(imm(rows*max(c.width.bits(), 1)/8), c.ptr)
	}
}

// loop runs body for every step rows of a slice parameter, and moves the cursors along.
func (e *emitter) loop(over string, step int, cursors []cursor, body func()) {
	left, again, done := e.length(over), e.newLabel("loop"), e.newLabel("done")
	e.TESTQ(left, left)
	e.JZ(done)
	e.place(again)
	body()
	e.advance(step, cursors...)
	e.SUBQ(imm(step), left)
	e.JG(again)
	e.place(done)
}

const (
	lineBytes = 64
	// aheadBytes is how far ahead a column is prefetched. The CPU's own prefetcher stops at the end of each page.
	aheadBytes = 4096
)

// readAhead prefetches as much of a column as so many rows take. Past the slice's end, that serves the next batch.
func (e *emitter) readAhead(c cursor, rows int) {
	for at := 0; at < rows*int(c.width); at += lineBytes {
		e.PREFETCHT1(c.at(0).Offset(aheadBytes + at))
	}
}

// mapRows stores in the first cursor, a vector at a time, what value computes for those rows.
func (e *emitter) mapRows(over string, cursors []cursor, value func(row int) vector) {
	dst := cursors[0]
	e.loop(over, blockRows, cursors, func() {
		for row := 0; row < blockRows; row += e.lanes(dst.width) {
			e.store(dst.at(row), value(row))
		}
	})
}

// filter ANDs into each live word of the parameter "bits" the rows that test finds.
func (e *emitter) filter(over string, inputs []cursor, test func(live scalar) scalar) {
	bits := e.bitmap()
	e.loop(over, wordRows, append(inputs, bits), func() {
		live, dead := e.loadScalar(8, bits.at(0)), e.newLabel("dead")
		e.TESTQ(live, live)
		e.JZ(dead)
		for _, input := range inputs {
			e.readAhead(input, wordRows)
		}
		e.ANDQ(test(live), bits.at(0))
		e.place(dead)
	})
}

const (
	// unroll is the number of rows in one step of a scalar loop.
	unroll = 4
	// prefetchRows is enough to keep a core's miss buffers full.
	prefetchRows = 32
)

// randomAccess runs body for rows i to i+unroll-1 of a slice parameter. If the parameter "prefetch" is set,
// it first touches the address that target gives for each row. Body may jump to stop; the result is the last i.
func (e *emitter) randomAccess(over string, target func(i scalar, row int) memory, body func(i scalar, stop label)) scalar {
	n, i, ahead := e.length(over), e.zeroScalar(), e.zeroScalar()
	early, plain, stop := e.newLabel("prefetching"), e.newLabel("plain"), e.newLabel("stop")
	prefetch := e.param("prefetch")
	e.TESTQ(prefetch, prefetch)
	e.JZ(plain)

	e.place(early)
	e.CMPQ(ahead, n)
	e.JGE(plain)
	for row := range unroll {
		e.PREFETCHT0(target(ahead, row))
	}
	e.ADDQ(imm(unroll), ahead)
	e.CMPQ(ahead, imm(prefetchRows))
	e.JLE(early)
	body(i, stop)
	e.ADDQ(imm(unroll), i)
	e.JMP(early)

	e.place(plain)
	e.CMPQ(i, n)
	e.JGE(stop)
	body(i, stop)
	e.ADDQ(imm(unroll), i)
	e.JMP(plain)
	e.place(stop)
	return i
}

// checkedAccess visits the element of a table that each of the 32-bit indexes names, and returns from the
// function how many it visited. It stops at the step that holds an index out of range.
func (e *emitter) checkedAccess(indexes, table string, w width, visit func(element memory, i scalar, row int)) {
	from, into, size := e.slice(indexes, 4), e.slice(table, w), e.length(table)
	target := func(i scalar, row int) memory { return into.index(e.loadScalar(4, from.index(i, row)), 0) }
	e.result(0, e.randomAccess(indexes, target, func(i scalar, stop label) {
		var elements [unroll]memory
		for row := range elements {
			elements[row] = target(i, row)
			e.CMPQ(elements[row].Index, size)
			e.JAE(stop)
		}
		for row, element := range elements {
			visit(element, i, row)
		}
	}))
}
