package vector

import (
	"unsafe"

	"github.com/simdsrv/simdsrv/sql/types"
)

// Values returns v's N values as a plain slice, spelling out a constant, a dictionary or scaled numerics.
// It may write to v's spare buffers, so v must belong to the calling worker. The caller only reads the result.
func Values[T Scalar](v *Vector) []T {
	var out []T
	switch p := any(&out).(type) {
	case *[]int64:
		*p = spell(v, v.Ints, &v.own.ints)
	case *[]float64:
		*p = spell(v, v.Floats, &v.own.floats)
	case *[]types.Decimal:
		*p = v.decimals()
	case *[]string:
		*p = v.strings()
	}
	return out
}

func spell[T Scalar](v *Vector, values []T, spare *[]T) []T {
	if !v.Const {
		return values
	}
	return repeat(values[0], v.N, spare)
}

func repeat[T any](x T, n int, spare *[]T) []T {
	*spare = Resize(*spare, n)
	Fill(*spare, x)
	return *spare
}

// Fill sets every element of s to x.
func Fill[T any](s []T, x T) {
	if len(s) == 0 {
		return
	}
	s[0] = x
	for done := 1; done < len(s); done *= 2 {
		copy(s[done:], s[:done])
	}
}

func (v *Vector) decimals() []types.Decimal {
	switch {
	case v.Rep == types.RepDecimal:
		return spell(v, v.Decs, &v.own.decs)
	case v.Const:
		return repeat(types.NewDecimal(v.Ints[0], v.Scale), v.N, &v.own.decs)
	}
	v.own.decs = Resize(v.own.decs, v.N)
	for i, coef := range v.Ints {
		v.own.decs[i] = types.NewDecimal(coef, v.Scale)
	}
	return v.own.decs
}

func (v *Vector) strings() []string {
	if v.Dict == nil {
		return spell(v, v.Strs, &v.own.strs)
	}
	v.own.strs = Resize(v.own.strs, v.N)
	out, entries := v.own.strs, v.Dict.Values
	for i, code := range v.Ints {
		out[i] = entries[code]
	}
	return out
}

// Value returns one row, given the vector's type. It is for single values; loops use Values.
func (v *Vector) Value(t types.Type, row int) types.Value {
	if v.IsNull(row) {
		return types.Null()
	}
	if v.Const {
		row = 0
	}
	switch t.Rep() {
	case types.RepInt:
		return types.Value{Int: v.Ints[row]}
	case types.RepFloat:
		return types.Value{Float: v.Floats[row]}
	case types.RepDecimal:
		return types.Value{Dec: v.DecimalAt(row)}
	default:
		return types.Value{Str: v.StringAt(row)}
	}
}

// DecimalAt returns a row of a numeric vector that is not constant.
func (v *Vector) DecimalAt(row int) types.Decimal {
	if v.Rep == types.RepDecimal {
		return v.Decs[row]
	}
	return types.NewDecimal(v.Ints[row], v.Scale)
}

// StringAt returns a row of a string vector that is not constant.
func (v *Vector) StringAt(row int) string {
	if v.Dict != nil {
		return v.Dict.Values[v.Ints[row]]
	}
	return v.Strs[row]
}

// ResetFor makes v a vector of n rows of type t, for the caller to fill with Set.
func (v *Vector) ResetFor(t types.Type, n int) {
	switch t.Rep() {
	case types.RepInt:
		clear(v.ResetInts(n))
	case types.RepFloat:
		clear(v.ResetFloats(n))
	case types.RepDecimal:
		clear(v.ResetDecimals(n))
	case types.RepString:
		clear(v.ResetStrings(n))
	}
}

// Set writes one row of a vector made by ResetFor.
func (v *Vector) Set(row int, value types.Value) {
	switch {
	case value.Null:
		v.SetNull(row)
	case v.Rep == types.RepInt:
		v.Ints[row] = value.Int
	case v.Rep == types.RepFloat:
		v.Floats[row] = value.Float
	case v.Rep == types.RepDecimal:
		v.Decs[row] = value.Dec
	default:
		v.Strs[row] = value.Str
	}
}

// Narrow turns Decimals into scaled integers if all that are not NULL share a scale and fit.
// It leaves any other vector as it is.
func (v *Vector) Narrow() {
	if v.Rep != types.RepDecimal {
		return
	}
	v.own.ints = Resize(v.own.ints, len(v.Decs))
	ints, scale := v.own.ints, -1
	var lo, hi int64
	for i, d := range v.Decs {
		if v.IsNull(i) {
			ints[i] = 0
			continue
		}
		coef, s, ok := d.Scaled()
		if !ok || (scale >= 0 && s != scale) {
			return
		}
		ints[i], scale, lo, hi = coef, s, min(lo, coef), max(hi, coef)
	}
	v.Rep, v.Ints, v.Decs, v.Scale, v.Min, v.Max = types.RepInt, ints, nil, max(scale, 0), lo, hi
}

// textChunk caps the blocks that Intern carves strings from.
const textChunk = 32 << 10

// Intern copies b into an immutable string, without an allocation for each.
func (v *Vector) Intern(b []byte) string {
	if len(b) == 0 || len(b) > textChunk/4 {
		return string(b)
	}
	text := v.own.text
	if cap(text)-len(text) < len(b) {
		text = make([]byte, 0, min(textChunk, max(4*len(b), 4*cap(text))))
	}
	v.own.text = append(text, b...)
	return unsafe.String(&v.own.text[len(text)], len(b))
}

// IsNull reports whether a row is NULL.
func (v *Vector) IsNull(row int) bool { return v.Nulls.Has(row) }

// IsConstNull reports whether v is the constant NULL.
func (v *Vector) IsConstNull() bool { return v.Const && v.Nulls != nil }

// SetNull makes one row of a flat vector NULL.
func (v *Vector) SetNull(row int) { v.WritableNulls().Set(row) }

// AddNulls makes the rows set in nulls NULL too. A nil bitmap changes nothing.
func (v *Vector) AddNulls(nulls Bitmap) {
	if nulls == nil {
		return
	}
	v.Flatten()
	v.WritableNulls().Or(nulls)
}

// WritableNulls returns v.Nulls, after making it a bitmap that v owns.
func (v *Vector) WritableNulls() Bitmap {
	if len(v.Nulls) > 0 && len(v.own.nulls) > 0 && &v.Nulls[0] == &v.own.nulls[0] {
		return v.Nulls
	}
	v.own.nulls = Zeros(v.own.nulls, v.N)
	copy(v.own.nulls, v.Nulls)
	v.Nulls = v.own.nulls
	return v.Nulls
}

// Flatten spells out a constant, so that v's slice has N elements.
func (v *Vector) Flatten() {
	if !v.Const {
		return
	}
	switch v.Rep {
	case types.RepInt:
		v.Ints = Values[int64](v)
	case types.RepFloat:
		v.Floats = Values[float64](v)
	case types.RepDecimal:
		v.Decs = v.decimals()
	case types.RepString:
		v.Strs = v.strings()
	}
	v.Const = false
}

// Magnitude returns a bound on the absolute values of Ints.
func (v *Vector) Magnitude() uint64 {
	return max(uint64(-min(v.Min, 0)), uint64(max(v.Max, 0)))
}
