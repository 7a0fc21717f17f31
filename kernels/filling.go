package kernels

import mathbits "math/bits"

// Filling is a way to put the rows that pass a filter into the lanes of vectors (Lang et al., "Make the Most out of
// Your SIMD Investments", 2020, section 5). Each keeps the rows in order.
type Filling uint8

// The fillings.
const (
	// FillDivergent leaves each row in its lane, and only drops the vectors that have none.
	FillDivergent Filling = iota
	// FillPartial keeps a thin vector's rows in their register, and refills the other lanes from the input.
	FillPartial
	// FillBuffered moves a thin vector's rows to a second register, and refills later vectors from that.
	FillBuffered
)

// fillingLoops are nil on the portable tier.
type fillingLoops struct {
	fillLanes [3]func(dst []uint32, active, bits []uint64, base uint32, threshold int) int
}

// ScanLanes returns the number of lanes in a vector of FillLanes. The portable tier takes that of AVX2.
func (s *Set) ScanLanes() int {
	if s.tier == AVX512 {
		return 16
	}
	return 8
}

// FillLanes writes vectors of lanes to dst, with base + i for each row i in bits, and returns the number of lanes.
// It sets the bits of active for the lanes that hold a row; the others hold anything. Unless the filling is
// divergent, each vector but the last has at least threshold rows.
//
// The last word of bits is zero, which lets the loops read ahead. dst and active have a place for each of its bits.
func (s *Set) FillLanes(how Filling, dst []uint32, active, bits []uint64, base uint32, threshold int) int {
	dst, active = first(dst, len(bits)*wordRows), first(active, len(bits))
	if bits[len(bits)-1] != 0 {
		panic("kernels: a bitmap does not end with a spare word")
	}
	clear(active)
	threshold = min(max(threshold, 1), s.ScanLanes())
	if loop := s.fillLanes[how]; loop != nil {
		return loop(dst, active, bits[:len(bits)-1], base, threshold)
	}
	return fillLanes(how, s.ScanLanes(), dst, active, bits, base, threshold)
}

func fillLanes(how Filling, lanes int, dst []uint32, active, bits []uint64, base uint32, threshold int) (n int) {
	// The held rows stand at the start of the vector dst[n:].
	held := 0
	emit := func(mask uint64) {
		active[n/wordRows] |= mask << (n % wordRows)
		n += lanes
	}
	for row, end := 0, (len(bits)-1)*wordRows; row < end; {
		take := lanes
		if how == FillPartial {
			take -= held
		}
		from := base + uint32(row)
		fresh := (bits[row/wordRows]>>(row%wordRows) | bits[row/wordRows+1]<<(wordRows-row%wordRows)) & (1<<take - 1)
		row += take
		switch count := held + mathbits.OnesCount64(fresh); {
		case fresh == 0:
		case how == FillDivergent || how == FillPartial && count >= threshold:
			for i := range take {
				dst[n+held+i] = from + uint32(i)
			}
			emit(fresh<<held | (1<<held - 1))
			held = 0
		default:
			positions(dst[n+held:], []uint64{fresh}, from)
			if held = count; held >= threshold {
				emit(1<<min(held, lanes) - 1)
				held = max(held-lanes, 0)
			}
		}
	}
	if held > 0 {
		emit(1<<held - 1)
	}
	return n
}
