// Package vector holds columns of values in flight: vectors, the batches that operators pass on, and the
// accounted memory behind them. It knows nothing of tables.
package vector

import (
	"math"

	"github.com/simdsrv/simdsrv/sql/types"
)

// Vector is a dense column of N values.
//
// Its slices may alias a table or another vector, so only the code that reset it may write to them, and
// they hold only until that code makes its next batch. The strings in it never change and may be kept.
// The lane of a NULL holds some harmless value: an integer within the bounds, a valid code.
type Vector struct {
	// Rep names the slice in use. A numeric is either RepDecimal or RepInt with a Scale.
	Rep types.Rep
	// Const says that the slice has one element, which stands for all rows.
	Const bool
	// Resident says that the strings' bytes belong to a table, so keeping them costs no memory.
	Resident bool
	N        int

	Ints   []int64
	Floats []float64
	Decs   []types.Decimal
	Strs   []string
	// Dict, if set on a RepString vector, holds the strings; Ints then holds codes into it.
	Dict *Dictionary
	// Nulls has a bit for each of the N rows, constant or not. It is nil if no row is NULL.
	Nulls Bitmap

	// Scale is the number of decimal places of a RepInt numeric. It is 0 for every other type.
	Scale int
	// Min and Max bound Ints, not always tightly.
	Min, Max int64

	own buffers
}

// buffers is the memory that a vector reuses from batch to batch.
type buffers struct {
	ints   []int64
	floats []float64
	decs   []types.Decimal
	strs   []string
	nulls  Bitmap
	text   []byte
}

// Scalar is the Go type of a representation.
type Scalar interface {
	int64 | float64 | string | types.Decimal
}

// Resize returns s with length n, reallocating it, without its contents, if it is too short.
// A few spare elements let compacting kernels store whole registers.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, max(n+n/8+8, min(2*cap(s), BatchRows+8)))
	}
	return s[:n]
}

func (v *Vector) reset(rep types.Rep, n int) {
	v.Rep, v.N, v.Const, v.Resident = rep, n, false, false
	v.Ints, v.Floats, v.Decs, v.Strs, v.Dict, v.Nulls = nil, nil, nil, nil, nil, nil
	v.Scale, v.Min, v.Max = 0, math.MinInt64, math.MaxInt64
}

// ResetInts makes v a vector of n integers, unbounded and not NULL, and returns them for the caller to fill.
func (v *Vector) ResetInts(n int) []int64 {
	v.reset(types.RepInt, n)
	v.own.ints = Resize(v.own.ints, n)
	v.Ints = v.own.ints
	return v.Ints
}

// ResetFloats is ResetInts for floats.
func (v *Vector) ResetFloats(n int) []float64 {
	v.reset(types.RepFloat, n)
	v.own.floats = Resize(v.own.floats, n)
	v.Floats = v.own.floats
	return v.Floats
}

// ResetDecimals is ResetInts for numerics that share no scale or pass 64 bits.
func (v *Vector) ResetDecimals(n int) []types.Decimal {
	v.reset(types.RepDecimal, n)
	v.own.decs = Resize(v.own.decs, n)
	v.Decs = v.own.decs
	return v.Decs
}

// ResetStrings is ResetInts for strings.
func (v *Vector) ResetStrings(n int) []string {
	v.reset(types.RepString, n)
	v.own.strs = Resize(v.own.strs, n)
	v.Strs = v.own.strs
	return v.Strs
}

// ResetCodes makes v a vector of n strings of dict, and returns the codes for the caller to fill.
func (v *Vector) ResetCodes(n int, dict *Dictionary) []int64 {
	codes := v.ResetInts(n)
	v.Rep, v.Dict, v.Min, v.Max = types.RepString, dict, 0, int64(len(dict.Values)-1)
	return codes
}

// Reset is the Reset method for T's representation.
func Reset[T Scalar](v *Vector, n int) []T {
	var out []T
	switch p := any(&out).(type) {
	case *[]int64:
		*p = v.ResetInts(n)
	case *[]float64:
		*p = v.ResetFloats(n)
	case *[]types.Decimal:
		*p = v.ResetDecimals(n)
	case *[]string:
		*p = v.ResetStrings(n)
	}
	return out
}

// Share makes v show src's values without copying them.
func (v *Vector) Share(src *Vector) {
	own := v.own
	*v = *src
	v.own = own
}

// SetConst makes v a vector of n rows that all hold one value of type t.
func (v *Vector) SetConst(t types.Type, value types.Value, n int) {
	switch t.Rep() {
	case types.RepInt:
		v.setConstInt(value.Int, 0)
	case types.RepFloat:
		v.ResetFloats(1)[0] = value.Float
	case types.RepString:
		v.ResetStrings(1)[0] = value.Str
	case types.RepDecimal:
		if coef, scale, ok := value.Dec.Scaled(); ok {
			v.setConstInt(coef, scale)
		} else {
			v.ResetDecimals(1)[0] = value.Dec
		}
	}
	if value.Null {
		v.SetNull(0)
	}
	v.Repeat(n)
}

func (v *Vector) setConstInt(x int64, scale int) {
	v.ResetInts(1)[0] = x
	v.Scale, v.Min, v.Max = scale, x, x
}

// Repeat turns a constant, or a vector of one row, into a constant of n rows.
func (v *Vector) Repeat(n int) {
	null := v.Nulls != nil && v.N > 0 && v.Nulls.Has(0)
	if v.Dict != nil {
		s := v.Dict.Values[v.Ints[0]]
		v.ResetStrings(1)[0] = s
	}
	v.Const, v.N, v.Nulls = true, n, nil
	if null {
		v.own.nulls = Ones(v.own.nulls, n)
		v.Nulls = v.own.nulls
	}
}
