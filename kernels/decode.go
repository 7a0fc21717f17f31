package kernels

import "unsafe"

// coldRows is the length from which a gather's source is taken to be out of the cache, as a stored column is.
const coldRows = 1 << 16

// gatherLoop fills a prefix of dst and returns its length. It stops before a row that is out of range.
type gatherLoop[D, S any] func(dst []D, src []S, rows []uint32, base D, prefetch bool) int

type decodeLoops struct {
	widen8     func(dst []int64, src []uint8, base int64)
	widen16    func(dst []int64, src []uint16, base int64)
	widen32    func(dst []int64, src []uint32, base int64)
	widen64    func(dst, src []int64, base int64)
	gather8    gatherLoop[int64, uint8]
	gather16   gatherLoop[int64, uint16]
	gather32   gatherLoop[int64, uint32]
	gather64   gatherLoop[int64, int64]
	gatherRows gatherLoop[uint32, uint32]
}

func portableDecode() decodeLoops {
	return decodeLoops{
		widen8: widen[uint8], widen16: widen[uint16], widen32: widen[uint32], widen64: widen[int64],
		gather8: gather[int64, uint8], gather16: gather[int64, uint16], gather32: gather[int64, uint32],
		gather64: gather[int64, int64], gatherRows: gather[uint32, uint32],
	}
}

// Widen8 sets dst[i] = base + src[i] for each element of src.
func (s *Set) Widen8(dst []int64, src []uint8, base int64) { runWiden(s.widen8, dst, src, base) }

// Widen16 sets dst[i] = base + src[i] for each element of src.
func (s *Set) Widen16(dst []int64, src []uint16, base int64) { runWiden(s.widen16, dst, src, base) }

// Widen32 sets dst[i] = base + src[i] for each element of src.
func (s *Set) Widen32(dst []int64, src []uint32, base int64) { runWiden(s.widen32, dst, src, base) }

func runWiden[T integer](loop func([]int64, []T, int64), dst []int64, src []T, base int64) {
	dst = first(dst, len(src))
	n := wholeBlocks(len(src))
	loop(dst[:n], src[:n], base)
	widen(dst[n:], src[n:], base)
}

func widen[T integer](dst []int64, src []T, base int64) {
	dst = dst[:len(src)]
	for i, v := range src {
		dst[i] = base + int64(v)
	}
}

// Gather8 sets dst[i] = base + src[rows[i]] for each element of rows.
func (s *Set) Gather8(dst []int64, src []uint8, rows []uint32, base int64) {
	runGather(s.gather8, dst, src, rows, base)
}

// Gather16 sets dst[i] = base + src[rows[i]] for each element of rows.
func (s *Set) Gather16(dst []int64, src []uint16, rows []uint32, base int64) {
	runGather(s.gather16, dst, src, rows, base)
}

// Gather32 sets dst[i] = base + src[rows[i]] for each element of rows.
func (s *Set) Gather32(dst []int64, src []uint32, rows []uint32, base int64) {
	runGather(s.gather32, dst, src, rows, base)
}

// GatherInts sets dst[i] = src[rows[i]] for each element of rows, in order.
func (s *Set) GatherInts(dst, src []int64, rows []uint32) { runGather(s.gather64, dst, src, rows, 0) }

// GatherRows sets dst[i] = src[rows[i]] for each element of rows, in order.
func (s *Set) GatherRows(dst, src, rows []uint32) { runGather(s.gatherRows, dst, src, rows, 0) }

func runGather[D, S integer](loop gatherLoop[D, S], dst []D, src []S, rows []uint32, base D) {
	dst = first(dst, len(rows))
	n := wholeBlocks(len(rows))
	n = loop(dst[:n], src, rows[:n], base, len(src) >= coldRows)
	gather(dst[n:], src, rows[n:], base, false)
}

func gather[D, S integer](dst []D, src []S, rows []uint32, base D, _ bool) int {
	dst = dst[:len(rows)]
	for i, row := range rows {
		dst[i] = base + D(src[row])
	}
	return len(rows)
}

// exceedsCache reports whether random accesses to s are worth prefetching.
func exceedsCache[T any](s []T) bool { return len(s)*int(unsafe.Sizeof(s[0])) > prefetchBytes }
