package geometric

import (
	"math"

	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/sql/types"
)

// The arithmetic here fails as that of double precision does, but by panicking, so that formulas stay readable.

func checked(result float64, mayBeInfinite, mayBeZero bool) float64 {
	if _, err := scalar.CheckFloat(result, mayBeInfinite, mayBeZero); err != nil {
		panic(err)
	}
	return result
}

func add(a, b float64) float64 { return checked(a+b, scalar.Infinite(a) || scalar.Infinite(b), true) }

func sub(a, b float64) float64 { return add(a, -b) }

func mul(a, b float64) float64 {
	return checked(float64(a*b), scalar.Infinite(a) || scalar.Infinite(b), a == 0 || b == 0)
}

func div(a, b float64) float64 {
	if b == 0 && !math.IsNaN(a) {
		panic(types.ErrDivisionByZero())
	}
	return checked(a/b, scalar.Infinite(a), a == 0 || scalar.Infinite(b))
}

// hypotenuse rounds as PostgreSQL's does, which math.Hypot does not on every architecture.
func hypotenuse(x, y float64) float64 {
	if scalar.Infinite(x) || scalar.Infinite(y) {
		return math.Inf(1)
	}
	long, short := max(math.Abs(x), math.Abs(y)), min(math.Abs(x), math.Abs(y))
	if short == 0 {
		return long
	}
	ratio := short / long
	return checked(long*math.Sqrt(1+float64(ratio*ratio)), false, false)
}

// The comparisons are fuzzy, and false of NaN.

func equal(a, b float64) bool   { return a == b || math.Abs(a-b) <= geometry.Epsilon }
func less(a, b float64) bool    { return a+geometry.Epsilon < b }
func atMost(a, b float64) bool  { return a <= b+geometry.Epsilon }
func greater(a, b float64) bool { return less(b, a) }
func atLeast(a, b float64) bool { return atMost(b, a) }
