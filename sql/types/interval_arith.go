package types

import "math"

// NewSpan returns a span, or an error if its months or days are out of range.
func NewSpan(months, days, micros int64) (Span, error) {
	s := Span{Micros: micros, Days: int32(days), Months: int32(months)}
	if int64(s.Months) != months || int64(s.Days) != days {
		return Span{}, ErrIntervalRange()
	}
	return s, nil
}

// Add returns s + t, field by field.
func (s Span) Add(t Span) (Span, error) {
	micros, ok := AddInt(s.Micros, t.Micros)
	if !ok {
		return Span{}, ErrIntervalRange()
	}
	return NewSpan(int64(s.Months)+int64(t.Months), int64(s.Days)+int64(t.Days), micros)
}

// Sub returns s - t, field by field.
func (s Span) Sub(t Span) (Span, error) {
	micros, ok := SubInt(s.Micros, t.Micros)
	if !ok {
		return Span{}, ErrIntervalRange()
	}
	return NewSpan(int64(s.Months)-int64(t.Months), int64(s.Days)-int64(t.Days), micros)
}

// Mul returns s × factor.
func (s Span) Mul(factor float64) (Span, error) {
	return spill(float64(float64(s.Months)*factor), float64(float64(s.Days)*factor), float64(float64(s.Micros)*factor))
}

// Div returns s ÷ divisor.
func (s Span) Div(divisor float64) (Span, error) {
	if divisor == 0 {
		return Span{}, ErrDivisionByZero()
	}
	return spill(float64(s.Months)/divisor, float64(s.Days)/divisor, float64(s.Micros)/divisor)
}

// spill moves the fractions of months into days, and those of days into time. Each is first rounded
// to six places, so that a third of a month is ten days.
func spill(months, days, micros float64) (Span, error) {
	const secondsPerDay = MicrosPerDay / MicrosPerSecond
	tidy := func(x float64) float64 { return math.RoundToEven(x*1e6) / 1e6 }
	months, monthFraction := math.Modf(months)
	extraDays, extraFraction := math.Modf(tidy(monthFraction * DaysPerMonth))
	wholeDays := math.Trunc(days)
	seconds := tidy((days - wholeDays + extraFraction) * secondsPerDay)
	carried := math.Trunc(seconds / secondsPerDay)
	days = wholeDays + extraDays + carried
	micros = math.RoundToEven(micros + float64((seconds-carried*secondsPerDay)*MicrosPerSecond))
	if math.Abs(months) < 1<<32 && math.Abs(days) < 1<<32 && micros >= math.MinInt64 && micros < -math.MinInt64 {
		return NewSpan(int64(months), int64(days), int64(micros))
	}
	return Span{}, ErrIntervalRange()
}
