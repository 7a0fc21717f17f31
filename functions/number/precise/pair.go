// Package precise computes elementary functions with about 70 bits and rounds once, so that nearly every result
// is the correctly rounded one. That is what PostgreSQL gets from its C library, and package math is often
// one digit off it. It knows nothing of SQL.
package precise

import "math"

// pair is the unevaluated sum of two floats, of which lo is below the last bit of hi
// (Dekker, "A floating-point technique for extending the available precision", 1971).
type pair struct{ hi, lo float64 }

func exactSum(a, b float64) pair {
	s := a + b
	v := s - a
	return pair{s, (a - (s - v)) + (b - v)}
}

func exactProduct(a, b float64) pair {
	p := float64(a * b) // the conversion forbids fusing this product into a later sum
	return pair{p, math.FMA(a, b, -p)}
}

func (a pair) neg() pair { return pair{-a.hi, -a.lo} }

func (a pair) add(b pair) pair {
	s := exactSum(a.hi, b.hi)
	return exactSum(s.hi, s.lo+(a.lo+b.lo))
}

func (a pair) mul(b pair) pair {
	p := exactProduct(a.hi, b.hi)
	return exactSum(p.hi, p.lo+(a.hi*b.lo+a.lo*b.hi))
}

func (a pair) div(b pair) pair {
	q := a.hi / b.hi
	return exactSum(q, a.add(b.mul(pair{hi: -q})).hi/b.hi)
}

// inverseFactorials holds 1/n!, enough of them for Taylor series at arguments below 1.
var inverseFactorials = func() (t [24]pair) {
	t[0].hi = 1
	for n := 1; n < len(t); n++ {
		t[n] = t[n-1].div(pair{hi: float64(n)})
	}
	return t
}()

// taylor returns the sum over i of xⁱ / (first + stride×i)!.
func taylor(x pair, first, stride int) (sum pair) {
	for n := len(inverseFactorials) - stride + first; n >= 0; n -= stride {
		sum = sum.mul(x).add(inverseFactorials[n])
	}
	return sum
}
