package precise

import (
	"math"
	"testing"
)

// The results are PostgreSQL's, on glibc.
func TestLastDigits(t *testing.T) {
	for i, c := range []struct {
		f       func(float64) float64
		x, want float64
	}{
		{Exp, 1, 2.718281828459045},
		{Exp, -0.37, 0.6907343306373547},
		{Exp, 700.5, 1.6721859620674984e+304},
		{Exp, 1e-10, 1.0000000001},
		{Log, 10, 2.302585092994046},
		{Log, 0.999999, -1.000000500029089e-06},
		{Log, 1.0000000000000002, 2.2204460492503128e-16},
		{Log, 5e-324, -744.4400719213812},
		{Log10, 1000, 3},
		{Log10, 2, 0.3010299956639812},
		{Log10, 0.001, -3},
		{Log10, 0.37, -0.431798275933005},
		{Sin, 3.141592653589793, 1.2246467991473532e-16},
		{Sin, 1e9, 0.5458434494486996},
		{Sin, -0.4, -0.3894183423086505},
		{Cos, 1.5707963267948966, 6.123233995736766e-17},
		{Cos, 2, -0.4161468365471424},
		{Tan, 0.7853981633974483, 0.9999999999999999},
		{Tan, 1.5, 14.101419947171719},
		{Asin, 0.5, 0.5235987755982989},
		{Asin, -1, -1.5707963267948966},
		{Asin, 0.999, 1.526071239626163},
		{Acos, 0.5, 1.0471975511965979},
		{Acos, 1, 0},
		{Acos, -0.999, 3.09686756642106},
		{Atan, 2, 1.1071487177940904},
		{Atan, 1e-5, 9.999999999666668e-06},
	} {
		if got := c.f(c.x); got != c.want {
			t.Errorf("case %d: f(%v) = %v, want %v", i, c.x, got, c.want)
		}
	}
}

func TestExactPowers(t *testing.T) {
	for n := range 23 {
		if got := Pow(-10, float64(n)); got != math.Pow10(n)*float64(1-n%2*2) {
			t.Errorf("(-10)^%d = %v", n, got)
		}
		if got := Pow(float64(n*n), 0.5); got != float64(n) {
			t.Errorf("%d^0.5 = %v", n*n, got)
		}
	}
}
