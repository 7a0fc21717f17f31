package types

import (
	"encoding/binary"
	"math"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const jsonbVersion = 1

// AppendBinary appends the binary form of a value that is not NULL.
func AppendBinary(dst []byte, t Type, v Value) []byte {
	if t.Array {
		return appendBinaryArray(dst, t, v.Str)
	}
	switch t.Kind {
	case Bool, Byte:
		return append(dst, byte(v.Int))
	case Int2:
		return binary.BigEndian.AppendUint16(dst, uint16(v.Int))
	case Int4, Date, OID, XID, RegClass, RegType, RegProc, RegProcedure, RegNamespace, RegRole:
		return binary.BigEndian.AppendUint32(dst, uint32(v.Int))
	case Int8, Time, Timestamp, TimestampTZ:
		return binary.BigEndian.AppendUint64(dst, uint64(v.Int))
	case TID:
		return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint32(dst, uint32(v.Int>>32)), uint16(v.Int+1))
	case Float4:
		return binary.BigEndian.AppendUint32(dst, math.Float32bits(float32(v.Float)))
	case Float8:
		if math.IsNaN(v.Float) {
			return binary.BigEndian.AppendUint64(dst, 0x7FF8<<48) // C's NaN; Go's has its lowest bit set
		}
		return binary.BigEndian.AppendUint64(dst, math.Float64bits(v.Float))
	case Numeric:
		return v.Dec.appendBinary(dst)
	case JSONB:
		return append(append(dst, jsonbVersion), v.Str...)
	case Point, Box, Polygon:
		return appendBinaryGeometry(dst, t.Kind, v.Str)
	case Record:
		return appendBinaryRecord(dst, v.Str)
	default:
		return append(dst, v.Str...)
	}
}

// ParseBinary reads the binary form of a value, and applies t's modifier as an assignment does.
// The value shares no memory with b.
func ParseBinary(t Type, b []byte) (v Value, err error) {
	switch size := int(t.Size()); {
	case t.Array:
		v.Str, err = parseBinaryArray(t, b)
		return v, err
	case t.Kind == TID:
		err = errNoInput(t)
	case t.Kind == Numeric:
		v.Dec, err = parseBinaryDecimal(b)
	case t.Kind.IsGeometric():
		v.Str, err = parseBinaryGeometry(t.Kind, b)
	case t.Rep() == RepString && t.Kind != Interval && t.Kind != UUID:
		v.Str, err = parseBinaryString(t, b)
	case len(b) != size:
		err = errBinaryLength(len(b), size)
	case t.Kind == Float4:
		v.Float = float64(math.Float32frombits(binary.BigEndian.Uint32(b)))
	case t.Kind == Float8:
		v.Float = math.Float64frombits(binary.BigEndian.Uint64(b))
	case t.Rep() == RepInt:
		v.Int, err = parseBinaryInt(t.Kind, b)
	default:
		v.Str = string(b)
	}
	if err != nil {
		return Value{}, err
	}
	return Fit(t, v, false)
}

func parseBinaryInt(k Kind, b []byte) (int64, error) {
	v := int64(int8(b[0]))
	for _, next := range b[1:] {
		v = v<<8 | int64(next)
	}
	switch {
	case k == Bool:
		return BoolValue(v != 0).Int, nil
	case k == Byte || k.unsigned():
		return v & (1<<(8*len(b)) - 1), nil
	case k == Date && FiniteDate(v) && (v < MinDate || v > MaxDate), k == Time && (v < 0 || v > MicrosPerDay):
		return 0, sqlerr.New(sqlerr.DatetimeFieldOverflow, "%s out of range", kinds[k].name)
	case (k == Timestamp || k == TimestampTZ) && FiniteTimestamp(v):
		return CheckTimestamp(v)
	}
	return v, nil
}

func parseBinaryString(t Type, b []byte) (string, error) {
	switch {
	case t.Kind == Bytea:
		return string(b), nil
	case t.Kind == Record || t.Kind == NodeTree || t.Kind == ACLItem:
		return "", errNoInput(t)
	case t.Kind == Name && len(b) > maxNameLength:
		return "", sqlerr.New(sqlerr.NameTooLong, "identifier too long")
	case t.Kind == JSONB:
		if len(b) == 0 || b[0] != jsonbVersion {
			return "", sqlerr.New(sqlerr.InvalidBinaryRepresentation, "unsupported jsonb version number")
		}
		b = b[1:]
	}
	s := string(b)
	if err := CheckText(s); err != nil {
		return "", err
	}
	return parseStringRep(t, s)
}
