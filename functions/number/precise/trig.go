package precise

import "math"

// π/2 in three parts.
const (
	halfPi1 = 0x1.921fb54442d18p0
	halfPi2 = 0x1.1a62633145c07p-54
	halfPi3 = math.Pi/2 - halfPi1 - halfPi2
)

// reducible reports whether three parts of π/2 suffice to reduce x. It leaves zero, with its sign, to package math.
func reducible(x float64) bool { return x != 0 && math.Abs(x) < 1<<40 }

// sine returns the sine of x plus a number of quarter turns.
func sine(x float64, quarters int64) pair {
	n := math.RoundToEven(x / halfPi1)
	r := pair{hi: x}.add(exactProduct(-n, halfPi1)).add(exactProduct(-n, halfPi2)).add(exactProduct(-n, halfPi3))
	quarters += int64(n)
	var y pair
	if square := r.mul(r).neg(); quarters&1 == 0 {
		y = taylor(square, 1, 2).mul(r)
	} else {
		y = taylor(square, 0, 2)
	}
	if quarters&2 != 0 {
		return y.neg()
	}
	return y
}

// Sin returns the sine.
func Sin(x float64) float64 {
	if !reducible(x) {
		return math.Sin(x)
	}
	return sine(x, 0).hi
}

// Cos returns the cosine.
func Cos(x float64) float64 {
	if !reducible(x) {
		return math.Cos(x)
	}
	return sine(x, 1).hi
}

// Tan returns the tangent.
func Tan(x float64) float64 {
	if !reducible(x) {
		return math.Tan(x)
	}
	return sine(x, 0).div(sine(x, 1)).hi
}

// angle returns the direction of the point (x, y): an estimate, plus the angle that remains after turning back by it.
func angle(y, x pair) float64 {
	estimate := math.Atan2(y.hi, x.hi)
	if size := math.Hypot(x.hi, y.hi); estimate == 0 || !(size > 1e-150 && size < 1e150) {
		return estimate
	}
	sin, cos := sine(estimate, 0), sine(estimate, 1)
	return estimate + y.mul(cos).add(x.mul(sin).neg()).hi/(x.hi*cos.hi+y.hi*sin.hi)
}

// otherLeg returns √(1 - x²).
func otherLeg(x float64) pair {
	square := exactSum(1, x).mul(exactSum(1, -x))
	root := math.Sqrt(square.hi)
	if root == 0 {
		return pair{}
	}
	return exactSum(root, square.add(exactProduct(-root, root)).hi/(2*root))
}

// Atan2 returns the arc tangent of y/x, in the quadrant of the point (x, y).
func Atan2(y, x float64) float64 { return angle(pair{hi: y}, pair{hi: x}) }

// Atan returns the arc tangent.
func Atan(x float64) float64 { return Atan2(x, 1) }

// Asin returns the arc sine.
func Asin(x float64) float64 { return angle(pair{hi: x}, otherLeg(x)) }

// Acos returns the arc cosine.
func Acos(x float64) float64 { return angle(otherLeg(x), pair{hi: x}) }
