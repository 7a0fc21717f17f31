package main

import "fmt"

func (e *emitter) decode() {
	for _, w := range []width{1, 2, 4, 8} {
		e.kernel(fmt.Sprint("widen", w.bits()), fmt.Sprintf("(dst []int64, src []%s, base int64)", w.goType()), func() {
			dst, src, base := e.slice("dst", 8), e.slice("src", w), e.broadcastParam(8, "base")
			e.mapRows("src", []cursor{dst, src}, func(row int) vector {
				if row == 0 && w < 8 {
					e.readAhead(src, blockRows)
				}
				return e.add(8, e.extend(w, 8, src.at(row)), base)
			})
		})
		e.gatherRows(fmt.Sprint("gather", w.bits()), w, 8)
	}
	e.gatherRows("gatherRows", 4, 4)
}

// gatherRows is scalar: a vector gather that feeds nothing but a store does not repay its bounds check.
func (e *emitter) gatherRows(field string, from, to width) {
	const signature = "(dst []%[1]s, src []%[2]s, rows []uint32, base %[1]s, prefetch bool) int"
	e.sharedKernel(field, fmt.Sprintf(signature, to.goType(), from.goType()), func() {
		dst, base := e.slice("dst", to), e.param("base")
		e.checkedAccess("rows", "src", from, func(element memory, i scalar, row int) {
			value := e.loadScalar(from, element)
			e.ADDQ(base, value)
			e.storeScalar(to, dst.index(i, row), value)
		})
	})
}
