package scalar

import (
	"math"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// ErrOverflow is the error for finite floats with an infinite result.
func ErrOverflow() error {
	return sqlerr.New(sqlerr.NumericValueOutOfRange, "value out of range: overflow")
}

// CheckFloat refuses an infinity or a zero that the operands do not account for.
func CheckFloat(result float64, mayBeInfinite, mayBeZero bool) (float64, error) {
	switch {
	case !mayBeInfinite && Infinite(result):
		return 0, ErrOverflow()
	case !mayBeZero && result == 0:
		return 0, sqlerr.New(sqlerr.NumericValueOutOfRange, "value out of range: underflow")
	}
	return result, nil
}

// Infinite reports whether f is either infinity.
func Infinite(f float64) bool { return math.Abs(f) > math.MaxFloat64 }

// FloatToInt rounds half to even, and reports whether an int64 holds the result.
func FloatToInt(f float64) (int64, bool) {
	f = math.RoundToEven(f)
	return int64(f), f >= math.MinInt64 && f < -math.MinInt64
}
