package kernels

import (
	"encoding/binary"
	"unsafe"
)

// Packed is a run of unsigned integers of one width, bit after bit, least significant first: the horizontal bit
// packing of Polychroniou and Ross, "Towards Practical Vectorized Analytical Query Engines", 2019, section 3.2.
// It has fewer than 2^31 bits.
type Packed struct {
	data []byte
	// first, which is below 8, counts the integers in data that precede the run.
	width, first, rows int
}

const (
	// MaxPackedWidth is the most bits that lie within four bytes wherever they start.
	MaxPackedWidth = 25
	// widestVector is the bytes that a loop may load to unpack one vector.
	widestVector = 64
)

// Pack returns a copy of src, whose values fit in width bits, from 1 to MaxPackedWidth.
func Pack[T narrow](src []T, width int) Packed {
	// Whole words can then be stored, and loaded at any row.
	const spare = 4
	data := make([]byte, 0, (len(src)*width+7)/8+spare)
	var word uint64
	filled := 0
	for _, x := range src {
		word |= uint64(x) << (filled & 63)
		if filled += width; filled >= 32 {
			data, word, filled = binary.LittleEndian.AppendUint32(data, uint32(word)), word>>32, filled-32
		}
	}
	return Packed{data: binary.LittleEndian.AppendUint32(data, uint32(word))[:cap(data)], width: width, rows: len(src)}
}

// AsPacked returns src itself, which on a little-endian CPU is packed to the width of T.
func AsPacked[T narrow](src []T) Packed {
	size := int(unsafe.Sizeof(T(0)))
	return Packed{data: unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(src))), len(src)*size), width: 8 * size, rows: len(src)}
}

// Len returns the number of integers.
func (p Packed) Len() int { return p.rows }

// Width returns the bits that each takes.
func (p Packed) Width() int { return p.width }

// Bytes returns the bytes that all take.
func (p Packed) Bytes() int { return (p.rows*p.width + 7) / 8 }

// Slice is p[from:to]. Kernels are fast on a slice that starts at a multiple of 8.
func (p Packed) Slice(from, to int) Packed {
	if from < 0 || from > to || to > p.rows {
		panic("kernels: a slice of packed integers is out of range")
	}
	start := p.first + from
	return Packed{p.data[start/8*p.width:], p.width, start % 8, to - from}
}

// At is p[i].
func (p Packed) At(i int) uint32 {
	if uint(i) >= uint(p.rows) {
		panic("kernels: an index of packed integers is out of range")
	}
	return p.at(i)
}

func (p *Packed) at(i int) uint32 {
	position := uint((p.first + i) * p.width)
	rest := p.data[position/8:]
	if len(rest) < 4 {
		var last [4]byte
		copy(last[:], rest)
		rest = last[:]
	}
	return binary.LittleEndian.Uint32(rest) >> (position % 8) & (1<<uint(p.width) - 1)
}

// unpacking is four vectors that turn the bytes of one width into 32-bit lanes: the 32-bit parts that each quarter
// of a vector needs, each lane's bytes among those, its shift, and its mask.
type unpacking [4 * blockRows]uint32

func unpackingOf(width int) (u unpacking) {
	for lane := range blockRows {
		firstPart := lane &^ 3 * width / 32
		start := lane*width - 32*firstPart
		u[lane] = uint32(firstPart + lane%4)
		u[blockRows+lane] = (uint32(start/8)*0x01010101 + 0x03020100) & 0x0f0f0f0f
		u[2*blockRows+lane] = uint32(start % 8)
		u[3*blockRows+lane] = 1<<width - 1
	}
	return u
}

// packedLoops are nil on the portable tier, which leaves every row to the tail.
type packedLoops struct {
	unpackings [33]unpacking

	rangePacked func(bits []uint64, src []byte, srcWidth int, srcLayout []uint32, lo, hi uint32)
	inSetPacked func(bits []uint64, src []byte, srcWidth int, srcLayout []uint32, set [8]uint64)
	widenPacked func(dst []int64, src []byte, srcWidth int, srcLayout []uint32, base int64)
	// gatherPacked reads row last in place of any higher one, and returns the highest that it was asked for.
	gatherPacked func(dst []int64, src []byte, width, last uint32, rows []uint32, base int64) uint64
}

func portablePacking() (loops packedLoops) {
	for width := range loops.unpackings {
		loops.unpackings[width] = unpackingOf(width)
	}
	return loops
}

// unpackable returns how many of the first rows of p this tier's vectors can load.
func (s *Set) unpackable(p Packed) int {
	if s.tier == Portable || p.first != 0 || len(p.data) < widestVector {
		return 0
	}
	return min(p.rows, (len(p.data)-widestVector)*8/p.width)
}

// RangePacked keeps in bits the rows with lo <= src[i] <= hi. It unpacks them in registers only.
func (s *Set) RangePacked(bits []uint64, src Packed, lo, hi uint32) {
	bits = bitmapOf(bits, src.rows)
	if lo > hi {
		clear(bits)
		return
	}
	words := s.unpackable(src) / wordRows
	if words > 0 {
		s.rangePacked(bits[:words], src.data, src.width, s.unpackings[src.width][:], lo, hi)
	}
	for w := words; w < len(bits); w++ {
		bits[w] = passing(w, bits[w], func(i int) bool { return src.at(i)-lo <= hi-lo })
	}
}

// InSetPacked is InSet8 for integers of at most 8 bits.
func (s *Set) InSetPacked(bits []uint64, src Packed, set *[4]uint64) {
	bits = bitmapOf(bits, src.rows)
	words := s.unpackable(src) / wordRows
	if words > 0 {
		s.inSetPacked(bits[:words], src.data, src.width, s.unpackings[src.width][:], [8]uint64{set[0], set[1], set[2], set[3]})
	}
	for w := words; w < len(bits); w++ {
		bits[w] = passing(w, bits[w], func(i int) bool {
			x := src.at(i)
			return set[x/64]>>(x%64)&1 != 0
		})
	}
}

// WidenPacked sets dst[i] = base + src[i] for each element of src.
func (s *Set) WidenPacked(dst []int64, src Packed, base int64) {
	dst = first(dst, src.rows)
	n := wholeBlocks(s.unpackable(src))
	if n > 0 {
		s.widenPacked(dst[:n], src.data, src.width, s.unpackings[src.width][:], base)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = base + int64(src.at(i))
	}
}

// GatherPacked sets dst[i] = base + src[rows[i]] for each element of rows.
func (s *Set) GatherPacked(dst []int64, src Packed, rows []uint32, base int64) {
	dst = first(dst, len(rows))
	n := 0
	if s.unpackable(src) > 0 {
		n = wholeBlocks(len(rows))
		if s.gatherPacked(dst[:n], src.data, uint32(src.width), uint32(src.rows-1), rows[:n], base) >= uint64(src.rows) {
			n = 0 // so that At panics
		}
	}
	for i := n; i < len(rows); i++ {
		dst[i] = base + int64(src.At(int(rows[i])))
	}
}
