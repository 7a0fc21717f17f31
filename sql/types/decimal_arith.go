package types

import (
	"math/big"
	"math/bits"
)

// Add returns d + e at the larger of their scales.
func (d Decimal) Add(e Decimal) (Decimal, error) {
	if d.shape == e.shape && d.small() && e.wide == nil {
		if sum, ok := d.mag.add(e.mag); ok {
			return Decimal{mag: sum, shape: d.shape}, nil
		}
	}
	if d.form|e.form != formFinite {
		return addSpecial(d, e), nil
	}
	scale := int(max(d.scale, e.scale))
	if a, b, ok := align(d, e); ok {
		if d.neg != e.neg {
			if a.less(b) {
				return fromMagnitude(b.sub(a), scale, e.neg), nil
			}
			return fromMagnitude(a.sub(b), scale, d.neg), nil
		}
		if sum, ok := a.add(b); ok {
			return fromMagnitude(sum, scale, d.neg), nil
		}
	}
	z := d.coefficientAt(scale)
	return NewDecimalBig(z.Add(z, e.coefficientAt(scale)), scale)
}

func addSpecial(d, e Decimal) Decimal {
	switch {
	case d.Finite():
		return e
	case e.Finite() || d == e:
		return d
	}
	return DecimalNaN()
}

// Sub returns d - e at the larger of their scales.
func (d Decimal) Sub(e Decimal) (Decimal, error) { return d.Add(e.Neg()) }

// Mul returns d × e at the sum of their scales.
func (d Decimal) Mul(e Decimal) (Decimal, error) {
	if d.form|e.form != formFinite {
		if d.IsNaN() || e.IsNaN() || d.IsZero() || e.IsZero() {
			return DecimalNaN(), nil
		}
		return DecimalInf(d.Sign() * e.Sign()), nil
	}
	scale := int(d.scale + e.scale)
	if d.wide == nil && e.wide == nil && scale <= MaxNumericScale {
		if product, ok := d.mag.mul(e.mag); ok {
			return fromMagnitude(product, scale, d.neg != e.neg), nil
		}
	}
	z := d.Coefficient()
	return fromBig(z.Mul(z, e.Coefficient()), scale).Round(min(scale, MaxNumericScale)).checked()
}

// Div returns d ÷ e with at least 16 significant digits, at the scale that PostgreSQL chooses.
func (d Decimal) Div(e Decimal) (Decimal, error) {
	if d.form|e.form != formFinite || e.IsZero() {
		return divSpecial(d, e)
	}
	if d.wide == nil && e.wide == nil && d.mag.hi|e.mag.hi == 0 {
		if q, ok := divWords(d, e); ok {
			return q, nil
		}
	}
	dWeight, dFirst := d.LeadingGroup()
	eWeight, eFirst := e.LeadingGroup()
	return d.DivAt(e, quotientScale(dWeight-eWeight, dFirst <= eFirst, max(d.scale, e.scale)))
}

// quotientScale takes the difference of the operands' leading groups' positions, and whether the dividend's is no greater.
func quotientScale(weight int, smaller bool, least int32) int {
	if smaller {
		weight--
	}
	return min(max(16-4*weight, int(least)), MaxNumericPrecision)
}

// divWords is Div for coefficients of 64 bits, unless the dividend must be shifted by more than a word.
func divWords(d, e Decimal) (Decimal, bool) {
	dWeight, dFirst := leadingGroup(d.mag.lo, int(d.scale))
	eWeight, eFirst := leadingGroup(e.mag.lo, int(e.scale))
	scale := quotientScale(dWeight-eWeight, dFirst <= eFirst, max(d.scale, e.scale))
	shift := scale + int(e.scale-d.scale)
	if shift < 0 || shift > 19 {
		return Decimal{}, false
	}
	hi, lo := bits.Mul64(d.mag.lo, powersOfTen[shift].lo)
	lo, carry := bits.Add64(lo, e.mag.lo/2, 0)
	var q uint128
	q.hi, hi = bits.Div64(0, hi+carry, e.mag.lo)
	q.lo, _ = bits.Div64(hi, lo, e.mag.lo)
	return fromMagnitude(q, scale, d.neg != e.neg), true
}

func leadingGroup(coef uint64, scale int) (weight, first int) {
	if coef == 0 {
		return 0, 0
	}
	weight = (uint128{lo: coef}.digits() - scale - 1) >> 2
	drop := scale + 4*weight
	if drop <= 0 {
		return weight, int(coef * powersOfTen[-drop].lo)
	}
	return weight, int(coef / powersOfTen[drop].lo)
}

func divSpecial(d, e Decimal) (Decimal, error) {
	switch {
	case d.IsNaN() || e.IsNaN() || d.IsInf() && e.IsInf():
		return DecimalNaN(), nil
	case e.IsZero():
		return Decimal{}, ErrDivisionByZero()
	case d.IsInf():
		return DecimalInf(d.Sign() * e.Sign()), nil
	}
	return Decimal{}, nil
}

// LeadingGroup returns the position and value of a finite d's first nonzero digit in base 10000, or zeros.
// PostgreSQL stores numerics in that base and derives the scales of inexact results from these two.
func (d Decimal) LeadingGroup() (weight, first int) {
	if d.wide == nil && d.mag.hi == 0 {
		return leadingGroup(d.mag.lo, int(d.scale))
	}
	weight = (d.Exponent() - 1) >> 2
	drop := int(d.scale) + 4*weight
	if d.wide != nil {
		return weight, int(new(big.Int).Quo(d.wide, BigPow10(drop)).Int64())
	}
	q, _ := d.mag.divMod(powersOfTen[drop])
	return weight, int(q.lo)
}

// DivAt returns d ÷ e, rounded half away from zero to a scale that is not negative.
func (d Decimal) DivAt(e Decimal, scale int) (Decimal, error) {
	if d.form|e.form != formFinite || e.IsZero() {
		return divSpecial(d, e)
	}
	shift := scale + int(e.scale) - int(d.scale)
	if d.wide == nil && e.wide == nil && shift >= 0 {
		if q, ok := shiftedQuotient(d.mag, e.mag, shift); ok {
			return fromMagnitude(q, scale, d.neg != e.neg), nil
		}
	}
	a, b := d.coefficientAt(int(d.scale)+shift), e.coefficientAt(int(e.scale)-shift)
	return NewDecimalBig(bigDivRound(a, b), scale)
}

// shiftedQuotient returns a × 10^shift ÷ b, rounded. When the dividend is too wide it brings down
// as many zeros at a time as fit, as in long division.
func shiftedQuotient(a, b uint128, shift int) (uint128, bool) {
	var q uint128
	for {
		if dividend, ok := a.shift(shift); ok {
			high, fits := q.shift(shift)
			sum, ok := high.add(dividend.divRound(b))
			return sum, fits && ok
		}
		step := max(maxPow10-a.digits(), 0)
		if step == 0 && a.less(b) {
			return q, false
		}
		a, _ = a.shift(step)
		high, fits := q.shift(step)
		low, rest := a.divMod(b)
		sum, ok := high.add(low)
		if !fits || !ok {
			return q, false
		}
		q, a, shift = sum, rest, shift-step
	}
}

// bigDivRound divides and rounds half away from zero.
func bigDivRound(a, b *big.Int) *big.Int {
	q, r := new(big.Int).QuoRem(a, b, new(big.Int))
	if r.Lsh(r, 1).CmpAbs(b) >= 0 {
		q.Add(q, big.NewInt(int64(a.Sign()*b.Sign())))
	}
	return q
}

// DivTrunc returns d ÷ e, truncated to an integer.
func (d Decimal) DivTrunc(e Decimal) (Decimal, error) {
	if d.form|e.form != formFinite || e.IsZero() {
		return divSpecial(d, e)
	}
	if a, b, ok := align(d, e); ok {
		q, _ := a.divMod(b)
		return fromMagnitude(q, 0, d.neg != e.neg), nil
	}
	scale := int(max(d.scale, e.scale))
	z := d.coefficientAt(scale)
	return NewDecimalBig(z.Quo(z, e.coefficientAt(scale)), 0)
}

// Mod returns the remainder of DivTrunc, which has the sign of d.
func (d Decimal) Mod(e Decimal) (Decimal, error) {
	switch {
	case e.IsZero() && !d.IsNaN():
		return Decimal{}, ErrDivisionByZero()
	case !d.Finite() || e.IsNaN():
		return DecimalNaN(), nil
	case e.IsInf():
		return d, nil
	}
	scale := int(max(d.scale, e.scale))
	if a, b, ok := align(d, e); ok {
		_, r := a.divMod(b)
		return fromMagnitude(r, scale, d.neg), nil
	}
	z := d.coefficientAt(scale)
	return fromBig(z.Rem(z, e.coefficientAt(scale)), scale), nil
}

// Round rounds half away from zero and shows that many digits. A negative scale rounds to tens, hundreds and so on.
func (d Decimal) Round(scale int) Decimal { return d.rescale(scale, true) }

// Trunc is Round, but toward zero.
func (d Decimal) Trunc(scale int) Decimal { return d.rescale(scale, false) }

func (d Decimal) rescale(scale int, round bool) Decimal {
	scale = min(max(scale, -MaxNumericDigits-1), MaxNumericScale)
	drop := int(d.scale) - scale
	switch {
	case drop == 0 || !d.Finite():
		return d
	case drop < 0:
		return d.widen(scale)
	case drop > maxPow10 && d.Exponent() < -scale:
		return Decimal{shape: shape{scale: int32(max(scale, 0))}}
	case d.wide != nil || drop > maxPow10:
		z := d.Coefficient()
		if round {
			z = bigDivRound(z, BigPow10(drop))
		} else {
			z.Quo(z, BigPow10(drop))
		}
		d = fromBig(z, scale)
	case round:
		d = fromMagnitude(d.mag.divRound(powersOfTen[drop]), scale, d.neg)
	default:
		q, _ := d.mag.divMod(powersOfTen[drop])
		d = fromMagnitude(q, scale, d.neg)
	}
	if scale < 0 {
		return d.widen(0)
	}
	return d
}

// widen appends zeros up to a larger scale.
func (d Decimal) widen(scale int) Decimal {
	if mag, ok := d.mag.shift(scale - int(d.scale)); ok && d.wide == nil {
		return fromMagnitude(mag, scale, d.neg)
	}
	return fromBig(d.coefficientAt(scale), scale)
}

// Floor returns the largest integer that is not above d.
func (d Decimal) Floor() Decimal {
	t := d.Trunc(0)
	if t.Cmp(d) <= 0 {
		return t
	}
	if mag, ok := t.mag.add(uint128{lo: 1}); ok && t.wide == nil {
		return fromMagnitude(mag, 0, true)
	}
	z := t.Coefficient()
	return fromBig(z.Sub(z, big.NewInt(1)), 0)
}

// Ceil returns the smallest integer that is not below d.
func (d Decimal) Ceil() Decimal { return d.Neg().Floor().Neg() }

// Reduce drops trailing fractional zeros, so that equal values have the same coefficient and scale.
func (d Decimal) Reduce() Decimal {
	if d.wide != nil {
		digits, zeros := d.appendDigits(nil), 0
		for zeros < int(d.scale) && digits[len(digits)-1-zeros] == '0' {
			zeros++
		}
		return d.Trunc(int(d.scale) - zeros)
	}
	if d.mag.isZero() {
		d.scale = 0
	}
	for ; d.scale > 0 && d.mag.hi != 0; d.scale-- {
		q, r := d.mag.divMod(uint128{lo: 10})
		if !r.isZero() {
			return d
		}
		d.mag = q
	}
	for ; d.scale > 0 && d.mag.lo%10 == 0; d.scale-- {
		d.mag.lo /= 10
	}
	return d
}

// Sqrt returns the square root of a d that is not negative, rounded to a scale.
func (d Decimal) Sqrt(scale int) Decimal {
	if !d.Finite() {
		return d
	}
	// The integer root is truncated, so one more digit decides the rounding exactly.
	longer := max(scale, (int(d.scale)+1)/2) + 1
	if square, ok := d.mag.shift(2*longer - int(d.scale)); ok && d.wide == nil && square.hi>>63 == 0 {
		return fromMagnitude(uint128{lo: square.root()}, longer, false).Round(scale)
	}
	z := d.coefficientAt(2 * longer)
	return fromBig(z.Sqrt(z), longer).Round(scale)
}
