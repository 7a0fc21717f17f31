package types

import (
	"math"
	"math/big"
	"math/bits"
)

// uint128 is the magnitude of a Decimal's coefficient.
type uint128 struct{ hi, lo uint64 }

// maxPow10 is the largest power of ten that a uint128 holds.
const maxPow10 = 38

var powersOfTen = func() (t [maxPow10 + 1]uint128) {
	t[0].lo = 1
	for i := 1; i < len(t); i++ {
		t[i], _ = t[i-1].mul(uint128{lo: 10})
	}
	return t
}()

// Pow10 returns 10ⁿ for n in 0..18.
func Pow10(n int) int64 { return int64(powersOfTen[:19][n].lo) }

func (a uint128) isZero() bool { return a.hi|a.lo == 0 }

func (a uint128) less(b uint128) bool { return a.hi < b.hi || a.hi == b.hi && a.lo < b.lo }

func (a uint128) add(b uint128) (sum uint128, ok bool) {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	hi, carry := bits.Add64(a.hi, b.hi, carry)
	return uint128{hi, lo}, carry == 0
}

func (a uint128) sub(b uint128) uint128 {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	return uint128{a.hi - b.hi - borrow, lo}
}

func (a uint128) mul(b uint128) (product uint128, ok bool) {
	hi, lo := bits.Mul64(a.lo, b.lo)
	if a.hi|b.hi == 0 {
		return uint128{hi, lo}, true
	}
	if a.hi == 0 {
		a, b = b, a
	}
	over, cross := bits.Mul64(a.hi, b.lo)
	hi, carry := bits.Add64(hi, cross, 0)
	return uint128{hi, lo}, b.hi|over|carry == 0
}

// shift multiplies by 10ⁿ.
func (a uint128) shift(n int) (shifted uint128, ok bool) {
	if n == 0 || a.isZero() {
		return a, true
	}
	if n > maxPow10 {
		return a, false
	}
	return a.mul(powersOfTen[n])
}

func (a uint128) divMod(b uint128) (q, r uint128) {
	if b.hi == 0 {
		if a.hi >= b.lo {
			q.hi, a.hi = a.hi/b.lo, a.hi%b.lo
		}
		q.lo, r.lo = bits.Div64(a.hi, a.lo, b.lo)
		return q, r
	}
	// The divisor's top 64 bits give an estimate that, less one, is the quotient or one short of it.
	n := uint(bits.LeadingZeros64(b.hi))
	estimate, _ := bits.Div64(a.hi>>1, a.hi<<63|a.lo>>1, b.hi<<n|b.lo>>(64-n))
	q.lo = max(estimate>>(63-n), 1) - 1
	product, _ := b.mul(q)
	if r = a.sub(product); !r.less(b) {
		q.lo++
		r = r.sub(b)
	}
	return q, r
}

// divRound divides and rounds half up.
func (a uint128) divRound(b uint128) uint128 {
	q, r := a.divMod(b)
	if !r.less(b.sub(r)) {
		q, _ = q.add(uint128{lo: 1})
	}
	return q
}

// root returns the integer square root of a number below 2¹²⁷: a float's, refined by a step of Newton's method.
func (a uint128) root() uint64 {
	x := uint64(math.Sqrt(float64(a.hi)*(1<<64) + float64(a.lo)))
	if x == 0 {
		return 0
	}
	q, _ := bits.Div64(a.hi, a.lo, x)
	// The step never falls short.
	for x = x/2 + q/2 + x&q&1; ; x-- {
		if hi, lo := bits.Mul64(x, x); !a.less(uint128{hi, lo}) {
			return x
		}
	}
}

// digits returns the number of decimal digits, 0 for zero.
func (a uint128) digits() int {
	width := bits.Len64(a.lo)
	if a.hi != 0 {
		width = 64 + bits.Len64(a.hi)
	}
	n := width * 1233 >> 12 // 1233/4096 is just under log₁₀2
	if !a.less(powersOfTen[n]) {
		n++
	}
	return n
}

func (a uint128) big() *big.Int {
	z := new(big.Int).SetUint64(a.hi)
	return z.Lsh(z, 64).Or(z, new(big.Int).SetUint64(a.lo))
}

// BigPow10 returns 10ⁿ.
func BigPow10(n int) *big.Int {
	if n <= maxPow10 {
		return powersOfTen[n].big()
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
}
