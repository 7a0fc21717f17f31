package types

// Value is one SQL value, in the field that its type's Rep names. It serves constants, parameters and
// other single values; columns of values are vectors.
type Value struct {
	Null  bool
	Int   int64
	Float float64
	Str   string
	Dec   Decimal
}

// Null returns the NULL of any type.
func Null() Value { return Value{Null: true} }

// BoolValue returns a boolean.
func BoolValue(b bool) Value {
	if b {
		return Value{Int: 1}
	}
	return Value{}
}
