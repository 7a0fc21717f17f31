package types

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The limits of numeric.
const (
	// MaxNumericDigits is the most digits before the decimal point.
	MaxNumericDigits = 131072
	// MaxNumericScale is the most digits after the decimal point.
	MaxNumericScale = 16383
	// MaxNumericPrecision is the largest declared precision, and the largest scale of an inexact result.
	MaxNumericPrecision = 1000
)

// Decimal is a value of type numeric: a coefficient times 10^-scale, an infinity, or NaN.
// It is immutable, and its zero value is 0.
type Decimal struct {
	mag uint128
	// wide is the magnitude if and only if mag cannot hold it.
	wide *big.Int
	shape
}

// shape is apart because the compiler keeps in registers only structs of up to four fields.
type shape struct {
	scale int32
	// neg is never set for zero or NaN.
	neg  bool
	form decimalForm
}

type decimalForm uint8

const (
	formFinite decimalForm = iota
	formInfinite
	formNaN
)

// NewDecimal returns coef × 10^-scale. The scale is not negative.
func NewDecimal(coef int64, scale int) Decimal {
	sign := coef >> 63
	return Decimal{mag: uint128{lo: uint64(coef ^ sign - sign)}, shape: shape{scale: int32(scale), neg: coef < 0}}
}

// NewDecimal128 is NewDecimal for a two's complement coefficient of 128 bits.
func NewDecimal128(hi int64, lo uint64, scale int) Decimal {
	mag := uint128{uint64(hi), lo}
	if hi < 0 {
		mag = uint128{}.sub(mag)
	}
	return Decimal{mag: mag, shape: shape{scale: int32(scale), neg: hi < 0}}
}

// NewDecimalBig returns coef × 10^-scale, or an error if numeric cannot hold it. It takes ownership of coef.
func NewDecimalBig(coef *big.Int, scale int) (Decimal, error) {
	return fromBig(coef, scale).checked()
}

// DecimalNaN returns NaN, which equals itself and is larger than every number.
func DecimalNaN() Decimal { return Decimal{shape: shape{form: formNaN}} }

// DecimalInf returns the infinity with the given sign.
func DecimalInf(sign int) Decimal { return Decimal{shape: shape{form: formInfinite, neg: sign < 0}} }

func fromMagnitude(mag uint128, scale int, neg bool) Decimal {
	return Decimal{mag: mag, shape: shape{scale: int32(scale), neg: neg && !mag.isZero()}}
}

func fromBig(coef *big.Int, scale int) Decimal {
	d := Decimal{shape: shape{scale: int32(scale), neg: coef.Sign() < 0}}
	if coef.BitLen() > 128 {
		d.wide = coef.Abs(coef)
		return d
	}
	var buf [16]byte
	coef.FillBytes(buf[:])
	d.mag = uint128{binary.BigEndian.Uint64(buf[:]), binary.BigEndian.Uint64(buf[8:])}
	return d
}

// checked refuses a value with too many digits.
func (d Decimal) checked() (Decimal, error) {
	const surelyFits = 3 * MaxNumericDigits // bits
	if d.scale > MaxNumericScale || d.wide != nil && d.wide.BitLen() > surelyFits && d.Exponent() > MaxNumericDigits {
		return Decimal{}, ErrNumericOverflow()
	}
	return d, nil
}

// ErrNumericOverflow is the error for a value beyond the limits of numeric.
func ErrNumericOverflow() error {
	return sqlerr.New(sqlerr.NumericValueOutOfRange, "value overflows numeric format")
}

// ErrDivisionByZero is the error for a zero divisor of any type.
func ErrDivisionByZero() error { return sqlerr.New(sqlerr.DivisionByZero, "division by zero") }

// Scaled returns the coefficient at the display scale, unless d is not finite or an int64 cannot hold it.
func (d Decimal) Scaled() (coef int64, scale int, ok bool) {
	limit := uint64(math.MaxInt64)
	coef = int64(d.mag.lo)
	if d.neg {
		limit, coef = limit+1, -coef
	}
	return coef, int(d.scale), d.small() && d.mag.hi == 0 && d.mag.lo <= limit
}

// Coefficient returns a fresh copy of a finite d's coefficient at the display scale.
func (d Decimal) Coefficient() *big.Int { return d.coefficientAt(int(d.scale)) }

// coefficientAt returns the coefficient at a scale no less than d's.
func (d Decimal) coefficientAt(scale int) *big.Int {
	z := d.mag.big()
	if d.wide != nil {
		z.Set(d.wide)
	}
	if scale > int(d.scale) {
		z.Mul(z, BigPow10(scale-int(d.scale)))
	}
	if d.neg {
		z.Neg(z)
	}
	return z
}

// small reports whether d is finite with its magnitude in mag.
func (d Decimal) small() bool { return d.form == formFinite && d.wide == nil }

// HeapBytes returns the memory that d holds beyond its own size, which is none within 128 bits.
func (d Decimal) HeapBytes() int64 {
	if d.wide == nil {
		return 0
	}
	const header = 32
	return header + int64(cap(d.wide.Bits()))*bits.UintSize/8
}

// Scale returns the number of digits shown after the decimal point.
func (d Decimal) Scale() int { return int(d.scale) }

// Finite reports whether d is neither NaN nor an infinity.
func (d Decimal) Finite() bool { return d.form == formFinite }

// IsNaN reports whether d is NaN.
func (d Decimal) IsNaN() bool { return d.form == formNaN }

// IsInf reports whether d is an infinity.
func (d Decimal) IsInf() bool { return d.form == formInfinite }

// IsZero reports whether d is zero, at any scale.
func (d Decimal) IsZero() bool { return d.small() && d.mag.isZero() }

// Sign returns -1, 0 or 1. NaN, the largest value, has sign 1.
func (d Decimal) Sign() int {
	switch {
	case d.neg:
		return -1
	case d.IsZero():
		return 0
	}
	return 1
}

// Neg returns -d.
func (d Decimal) Neg() Decimal {
	d.neg = !d.neg && !d.IsZero() && !d.IsNaN()
	return d
}

// Abs returns d without its sign.
func (d Decimal) Abs() Decimal {
	d.neg = false
	return d
}

// Exponent returns the e with 10^(e-1) ≤ |d| < 10^e, for a finite d other than zero.
func (d Decimal) Exponent() int {
	if d.wide == nil {
		return d.mag.digits() - int(d.scale)
	}
	n := int(float64(d.wide.BitLen()) * (math.Ln2 / math.Ln10))
	if d.wide.Cmp(BigPow10(n)) >= 0 {
		n++
	}
	return n - int(d.scale)
}

// align returns two finite magnitudes at their larger scale, if they fit.
func align(d, e Decimal) (a, b uint128, ok bool) {
	if d.wide != nil || e.wide != nil {
		return a, b, false
	}
	if d.scale < e.scale {
		a, ok = d.mag.shift(int(e.scale - d.scale))
		return a, e.mag, ok
	}
	b, ok = e.mag.shift(int(d.scale - e.scale))
	return d.mag, b, ok
}

// rank orders the classes -Infinity, negative, zero, positive, Infinity and NaN.
func (d Decimal) rank() int { return d.Sign() * (1 + int(d.form)) }

// Cmp returns -1, 0 or 1 as d is less than, equal to or greater than e.
func (d Decimal) Cmp(e Decimal) int {
	if c := cmp.Compare(d.rank(), e.rank()); c != 0 || !d.Finite() {
		return c
	}
	a, b, ok := align(d, e)
	switch {
	case !ok:
		scale := int(max(d.scale, e.scale))
		return d.coefficientAt(scale).Cmp(e.coefficientAt(scale))
	case a == b:
		return 0
	case a.less(b) != d.neg:
		return -1
	}
	return 1
}

// Float64 returns the nearest float, which is an infinity if d is too large.
func (d Decimal) Float64() float64 {
	switch {
	case d.IsNaN():
		return math.NaN()
	case d.IsInf():
		return math.Inf(d.Sign())
	case d.wide == nil && d.mag.hi == 0 && bits.Len64(d.mag.lo) <= 53 && d.scale <= 22:
		// Both operands are exact, so the quotient is correctly rounded.
		return float64(d.Sign()) * float64(d.mag.lo) / math.Pow10(int(d.scale))
	}
	return d.parseAsFloat(64)
}
