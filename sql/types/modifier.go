package types

import (
	"fmt"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const (
	// modHeader is what PostgreSQL adds to the modifiers of strings and numerics.
	modHeader = 4
	// maxLength is the largest declared length of a string.
	maxLength = 10 << 20
	// maxTimePrecision is the most digits in a fraction of a second.
	maxTimePrecision = 6
)

// An interval's modifier is a mask of these fields above 16 bits of precision.
const (
	maskMonth    = 1 << 1
	maskYear     = 1 << 2
	maskDay      = 1 << 3
	maskHour     = 1 << 10
	maskMinute   = 1 << 11
	maskSecond   = 1 << 12
	maskAll      = 0x7FFF
	anyPrecision = 0xFFFF
)

var intervalFields = map[int32]string{
	maskAll:                         "",
	maskYear:                        " year",
	maskMonth:                       " month",
	maskDay:                         " day",
	maskHour:                        " hour",
	maskMinute:                      " minute",
	maskSecond:                      " second",
	maskYear | maskMonth:            " year to month",
	maskDay | maskHour:              " day to hour",
	maskDay | maskHour | maskMinute: " day to minute",
	maskDay | maskHour | maskMinute | maskSecond: " day to second",
	maskHour | maskMinute:                        " hour to minute",
	maskHour | maskMinute | maskSecond:           " hour to second",
	maskMinute | maskSecond:                      " minute to second",
}

// NumericOf returns the type numeric(precision, scale).
func NumericOf(precision, scale int) Type {
	return Type{Kind: Numeric, Mod: int32(precision<<16|scale&0x7FF) + modHeader}
}

// NumericScale returns the declared precision and scale of a numeric. The scale may be negative.
func (t Type) NumericScale() (precision, scale int, ok bool) {
	if t.Kind != Numeric || t.Mod < modHeader {
		return 0, 0, false
	}
	m := int(t.Mod - modHeader)
	return m >> 16, (m&0x7FF ^ 0x400) - 0x400, true
}

// Length returns the declared length of a char or varchar, in characters.
func (t Type) Length() (int, bool) {
	if t.Kind != Char && t.Kind != Varchar || t.Mod < modHeader {
		return 0, false
	}
	return int(t.Mod - modHeader), true
}

func errModifier(format string, args ...any) (int32, error) {
	return NoMod, sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
}

func modifier(k Kind, mods []int32) (int32, error) {
	if len(mods) == 0 {
		return NoMod, nil
	}
	switch k {
	case Numeric:
		return numericModifier(mods)
	case Interval:
		return intervalModifier(mods)
	case Char, Varchar, Time, Timestamp, TimestampTZ:
		if len(mods) > 1 {
			return errModifier("invalid type modifier")
		}
		if k == Char || k == Varchar {
			return lengthModifier(k, mods[0])
		}
		if mods[0] < 0 {
			return errModifier("%s(%d) precision must not be negative", kinds[k].name, mods[0])
		}
		return min(mods[0], maxTimePrecision), nil
	default:
		return NoMod, sqlerr.New(sqlerr.SyntaxError, `type modifier is not allowed for type "%s"`, kinds[k].name)
	}
}

func lengthModifier(k Kind, n int32) (int32, error) {
	name := "varchar"
	if k == Char {
		name = "char"
	}
	if n < 1 {
		return errModifier("length for type %s must be at least 1", name)
	}
	if n > maxLength {
		return errModifier("length for type %s cannot exceed %d", name, maxLength)
	}
	return n + modHeader, nil
}

func numericModifier(mods []int32) (int32, error) {
	precision, scale := int(mods[0]), 0
	if len(mods) == 2 {
		scale = int(mods[1])
	}
	switch {
	case len(mods) > 2:
		return errModifier("invalid NUMERIC type modifier")
	case precision < 1 || precision > MaxNumericPrecision:
		return errModifier("NUMERIC precision %d must be between 1 and %d", precision, MaxNumericPrecision)
	case scale < -MaxNumericPrecision || scale > MaxNumericPrecision:
		return errModifier("NUMERIC scale %d must be between -%[2]d and %[2]d", scale, MaxNumericPrecision)
	}
	return NumericOf(precision, scale).Mod, nil
}

func intervalModifier(mods []int32) (int32, error) {
	_, known := intervalFields[mods[0]]
	switch {
	case !known || len(mods) > 2:
		return errModifier("invalid INTERVAL type modifier")
	case len(mods) == 1 && mods[0] == maskAll:
		return NoMod, nil
	case len(mods) == 1:
		return mods[0]<<16 | anyPrecision, nil
	case mods[1] < 0:
		return errModifier("INTERVAL(%d) precision must not be negative", mods[1])
	}
	return mods[0]<<16 | min(mods[1], maxTimePrecision), nil
}

func intervalModString(mod int32) string {
	if precision := mod & anyPrecision; precision != anyPrecision {
		return fmt.Sprintf("%s(%d)", intervalFields[mod>>16], precision)
	}
	return intervalFields[mod>>16]
}
