package types

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Parse reads the text form of a value, and applies t's modifier as an assignment does.
// The value may share memory with s.
func Parse(t Type, s string, st *Style) (v Value, err error) {
	if err = CheckText(s); err != nil {
		return v, err
	}
	if t.IsVector() {
		v.Str, err = parseVector(t.Elem(), s)
		return v, err
	}
	if t.Array {
		v.Str, err = parseArray(t.Elem(), s, st)
		return v, err
	}
	switch rep := t.Rep(); {
	case t.Kind == Interval:
		var span Span
		span, err = ParseSpan(s, t.Mod, st.Intervals)
		v.Str = span.Pack()
	case rep == RepInt:
		v.Int, err = parseIntRep(t.Kind, s, st)
	case rep == RepFloat:
		v.Float, err = ParseFloat(t.Kind, s)
	case rep == RepDecimal:
		v.Dec, err = ParseDecimal(s)
	default:
		v.Str, err = parseStringRep(t, s)
	}
	if err != nil {
		return Value{}, err
	}
	return Fit(t, v, false)
}

func parseIntRep(k Kind, s string, st *Style) (int64, error) {
	switch k {
	case Bool:
		b, err := ParseBool(s)
		return BoolValue(b).Int, err
	case Date:
		return ParseDate(s, st)
	case Time:
		return ParseTime(s, st)
	case Timestamp:
		return ParseTimestamp(s, st)
	case TimestampTZ:
		return ParseTimestampTZ(s, st)
	case TID:
		return 0, errNoInput(Of(k))
	case Byte:
		return ParseByte(s), nil
	case RegClass, RegType, RegProc, RegProcedure, RegNamespace, RegRole:
		return parseAlias(k, s, st)
	default:
		return ParseInt(k, s)
	}
}

func parseStringRep(t Type, s string) (string, error) {
	switch t.Kind {
	case Unknown, Text, Varchar, Char:
		return s, nil
	case Name:
		return ClipName(s), nil
	case Bytea:
		return parseBytea(s)
	case UUID:
		return parseUUID(s)
	case Point, Box, Polygon:
		return parseGeometry(t.Kind, s)
	case JSON:
		return s, CheckJSON(s)
	case JSONB:
		return CanonicalJSONB(s)
	case Void:
		return "", nil
	default:
		return "", errNoInput(t)
	}
}

func errNoInput(t Type) error {
	if t.Kind == Record {
		return sqlerr.New(sqlerr.FeatureNotSupported, "input of anonymous composite types is not implemented")
	}
	return sqlerr.New(sqlerr.FeatureNotSupported, "cannot accept a value of type %s", t)
}

// Fit applies t's modifier to a value: it rounds, pads or cuts. Only an explicit cast may cut more than spaces.
func Fit(t Type, v Value, explicit bool) (fitted Value, err error) {
	if t.Mod < 0 || v.Null {
		return v, nil
	}
	switch elem := t.Elem(); {
	case t.Array:
		v.Str, err = MapArray(elem, elem, v.Str, func(e Value) (Value, error) { return Fit(elem, e, explicit) })
	case t.Kind == Numeric:
		v.Dec, err = v.Dec.Fit(t)
	case t.Kind == Char || t.Kind == Varchar:
		var padding int
		v.Str, padding, err = FitString(t, v.Str, explicit)
		v.Str += strings.Repeat(" ", padding)
	case t.Kind == Interval:
		var span Span
		span, err = UnpackSpan(v.Str).fit(t.Mod)
		v.Str = span.Pack()
	case t.Rep() == RepInt && FiniteTimestamp(v.Int):
		v.Int = RoundMicros(v.Int, int(min(t.Mod, maxTimePrecision)))
	}
	return v, err
}

// AppendText appends the text form of a value that is not NULL.
func AppendText(dst []byte, t Type, v Value, st *Style) []byte {
	if t.IsVector() {
		return appendVector(dst, t.Elem(), v.Str)
	}
	if t.Array {
		return appendArray(dst, t.Elem(), v.Str, st)
	}
	switch t.Kind {
	case Bool:
		return append(dst, "ft"[v.Int&1])
	case RegClass, RegType, RegProc, RegProcedure, RegNamespace, RegRole:
		return appendAlias(dst, t.Kind, v.Int, st)
	case Int2, Int4, Int8, OID, XID:
		return strconv.AppendInt(dst, v.Int, 10)
	case Float4, Float8:
		return AppendFloat(dst, t.Kind, v.Float, st.ExtraFloatDigits)
	case Numeric:
		return v.Dec.Append(dst)
	case Bytea:
		return appendBytea(dst, v.Str, st.ByteaEscape)
	case Date:
		return st.appendDate(dst, v.Int)
	case Time:
		return AppendTime(dst, v.Int)
	case Timestamp:
		return st.appendTimestamp(dst, v.Int, nil)
	case TimestampTZ:
		return st.appendTimestamp(dst, v.Int, st.Zone)
	case Interval:
		return st.appendSpan(dst, UnpackSpan(v.Str))
	case UUID:
		return appendUUID(dst, v.Str)
	case Point, Box, Polygon:
		return appendGeometry(dst, t.Kind, v.Str, st.ExtraFloatDigits)
	case Record:
		return appendRecord(dst, v.Str, st)
	case TID:
		return fmt.Appendf(dst, "(%d,%d)", v.Int>>32, uint32(v.Int)+1)
	case Byte:
		return appendByte(dst, byte(v.Int))
	default:
		return append(dst, v.Str...)
	}
}
