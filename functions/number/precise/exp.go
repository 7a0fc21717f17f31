package precise

import "math"

const (
	// steps divide each doubling of the exponential.
	steps = 128
	// ln2Hi is the float nearest to ln 2.
	ln2Hi = 0x1.62e42fefa39efp-1
	// expLimit is past the arguments at which the exponential overflows and underflows.
	expLimit = 750
)

func stepsOfLn2(n float64) pair { return pair{ln2Hi, math.Ln2 - ln2Hi}.mul(pair{hi: n / steps}) }

// rootsOfTwo holds 2^(j/steps).
var rootsOfTwo = func() (t [steps]pair) {
	for j := range t {
		t[j] = taylor(stepsOfLn2(float64(j)), 0, 1)
	}
	return t
}()

// splitExp returns eˣ as 2ᵏ × root × (1 + small).
func splitExp(x pair) (k int, root, small pair) {
	n := math.RoundToEven(x.hi * (steps / math.Ln2))
	r := x.add(stepsOfLn2(-n))
	h := r.hi
	tail := h*r.lo + h*h*h*(1.0/6+h*(1.0/24+h*(1.0/120+h*(1.0/720+h/5040))))
	j := int(n) & (steps - 1)
	return (int(n) - j) / steps, rootsOfTwo[j], r.add(exactProduct(h, h/2)).add(pair{hi: tail})
}

func exp(x pair) float64 {
	k, root, small := splitExp(x)
	return math.Ldexp(root.add(root.mul(small)).hi, k)
}

// Exp returns eˣ.
func Exp(x float64) float64 {
	if math.Abs(x) < expLimit {
		return exp(pair{hi: x})
	}
	return math.Exp(x)
}

// log improves an estimate y by one step of Newton's method: ln x = y + ln(x × e⁻ʸ).
func log(x float64) pair {
	fraction, exponent := math.Frexp(x)
	y := math.Log(x)
	if exponent < -1000 { // math.Log is wrong for subnormal numbers on some platforms
		y = math.Log(fraction) + float64(exponent)*math.Ln2
	}
	k, root, small := splitExp(pair{hi: -y})
	near1 := root.mul(pair{hi: math.Ldexp(fraction, exponent+k)})
	return near1.add(pair{hi: -1}).add(near1.mul(small)).add(pair{hi: y})
}

func positiveFinite(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

// Log returns the natural logarithm.
func Log(x float64) float64 {
	if !positiveFinite(x) {
		return math.Log(x)
	}
	return log(x).hi
}

// Log10 returns the decimal logarithm. It rounds at the same steps as C libraries do, which split off the
// binary exponent and multiply it by log₁₀2 in two parts.
func Log10(x float64) float64 {
	const log2Hi, log2Lo = 0x1.34413509f6p-2, math.Ln2/math.Ln10 - 0x1.34413509f6p-2
	if !positiveFinite(x) {
		return math.Log(x)
	}
	fraction, exponent := math.Frexp(x)
	if exponent > 0 {
		fraction, exponent = 2*fraction, exponent-1
	}
	k := float64(exponent)
	return float64(k*log2Lo) + float64(math.Log10E*Log(fraction)) + float64(k*log2Hi)
}

// Pow returns xʸ, with the special cases of math.Pow.
func Pow(x, y float64) float64 {
	if y == 2 {
		return x * x
	}
	if !positiveFinite(math.Abs(x)) || !positiveFinite(math.Abs(y)) || x < 0 && y != math.Floor(y) {
		return math.Pow(x, y)
	}
	ln := log(math.Abs(x))
	magnitude := math.Exp(ln.hi * y)
	if math.Abs(ln.hi*y) < expLimit {
		magnitude = exp(ln.mul(pair{hi: y}))
	}
	if x < 0 && math.Mod(y, 2) != 0 {
		return -magnitude
	}
	return magnitude
}
