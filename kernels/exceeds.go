package kernels

import "unsafe"

type exceedsLoops struct {
	// exceeds has, by the sizes of A and B halved, a loop with the signature of exceeding[A, B], or nil.
	exceeds [3][3]any
}

// Exceeds keeps in bits the rows with a[i] - b[i] > margin, for each element of a. The difference does not wrap.
func Exceeds[A, B narrow](s *Set, bits []uint64, a []A, b []B, margin int64) {
	bits, b = bitmapOf(bits, len(a)), first(b, len(a))
	if margin >= 0 {
		runExceeds(s, bits, a, b, margin, 0)
	} else {
		runExceeds(s, bits, b, a, ^margin, ^uint64(0))
	}
}

func runExceeds[A, B narrow](s *Set, bits []uint64, a []A, b []B, margin int64, invert uint64) {
	clamped, n := A(min(margin, int64(^A(0)))), 0
	if loop, ok := s.exceeds[unsafe.Sizeof(A(0))/2][unsafe.Sizeof(B(0))/2].(func([]uint64, []A, []B, A, uint64)); ok {
		n = wholeWords(len(a))
		loop(bits[:n/wordRows], a[:n], b[:n], clamped, invert)
	}
	exceeding(bits[n/wordRows:], a[n:], b[n:], clamped, invert)
}

func exceeding[A, B narrow](bits []uint64, a []A, b []B, margin A, invert uint64) {
	for w, live := range bits {
		bits[w] = live&invert ^ passing(w, live, func(i int) bool { return int64(a[i])-int64(b[i]) > int64(margin) })
	}
}
