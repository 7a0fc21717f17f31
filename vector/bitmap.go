package vector

import (
	"iter"
	"math/bits"
)

// Bitmap has a bit a row, least significant first. Bits past the last row are zero.
type Bitmap []uint64

// Words returns the length of a bitmap of n rows.
func Words(n int) int { return (n + 63) >> 6 }

// Zeros returns a bitmap of n clear bits, reusing b.
func Zeros(b Bitmap, n int) Bitmap {
	b = Resize(b, Words(n))
	clear(b)
	return b
}

// Ones returns a bitmap of n set bits, reusing b.
func Ones(b Bitmap, n int) Bitmap {
	b = Resize(b, Words(n))
	Fill(b, ^uint64(0))
	b.trim(n)
	return b
}

// OnesExcept is Ones with the listed bits clear.
func OnesExcept(b Bitmap, n int, except []uint32) Bitmap {
	b = Ones(b, n)
	for _, i := range except {
		b.Clear(int(i))
	}
	return b
}

func (b Bitmap) trim(n int) {
	if n&63 != 0 {
		b[n>>6] &= 1<<(n&63) - 1
	}
}

// Has reports whether bit i is set. No bit of a nil bitmap is.
func (b Bitmap) Has(i int) bool { return b != nil && b[i>>6]>>(i&63)&1 != 0 }

// Set sets bit i.
func (b Bitmap) Set(i int) { b[i>>6] |= 1 << (i & 63) }

// Clear clears bit i.
func (b Bitmap) Clear(i int) { b[i>>6] &^= 1 << (i & 63) }

// Or sets the bits that are set in other, which may be nil.
func (b Bitmap) Or(other Bitmap) {
	for i, w := range other {
		b[i] |= w
	}
}

// And keeps the bits that are set in other. A nil other has none.
func (b Bitmap) And(other Bitmap) {
	for i, w := range other {
		b[i] &= w
	}
	clear(b[len(other):])
}

// AndNot clears the bits that are set in other, which may be nil.
func (b Bitmap) AndNot(other Bitmap) {
	for i, w := range other {
		b[i] &^= w
	}
}

// Any reports whether a bit is set.
func (b Bitmap) Any() bool {
	for _, w := range b {
		if w != 0 {
			return true
		}
	}
	return false
}

// All yields the positions of the set bits, in order. The loop's body may clear the bit it is given.
func (b Bitmap) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, w := range b {
			for ; w != 0; w &= w - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(w)) {
					return
				}
			}
		}
	}
}

// Extract returns n bits of src, starting at from, reusing b.
func Extract(b, src Bitmap, from, n int) Bitmap {
	b = Resize(b, Words(n))
	src, shift := src[from>>6:], from&63
	for i := range b {
		b[i] = src[i] >> shift
		if shift != 0 && i+1 < len(src) {
			b[i] |= src[i+1] << (64 - shift)
		}
	}
	b.trim(n)
	return b
}

// orAt sets the bits of src in b, starting at bit at.
func (b Bitmap) orAt(at int, src Bitmap) {
	b, shift := b[at>>6:], at&63
	for i, w := range src {
		b[i] |= w << shift
		if spill := w >> 1 >> (63 - shift); spill != 0 {
			b[i+1] |= spill
		}
	}
}
