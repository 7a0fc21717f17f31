package parquet

import (
	"encoding/binary"
	"math"
	"math/big"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// wideDigits is the precision that other programs' decimals end at.
const wideDigits = 38

// target is a column that is being written.
type target struct {
	name  string
	t     types.Type
	style *types.Style
	// elements is its part of the schema, and encode appends a value in the plain encoding.
	elements []format.SchemaElement
	encode   encoder
}

type encoder func(dst []byte, v types.Value) []byte

func (c *target) physical() format.Type { return c.elements[len(c.elements)-1].Type.V }

// countNulls counts the levels that have no value.
func (c *target) countNulls(levels []int32) (n int64) {
	for _, level := range levels {
		if int(level) < len(c.elements) { // each element may be absent
			n++
		}
	}
	return n
}

// choose settles how the column is stored, given its first rows.
func (c *target) choose(first *vector.Vector) {
	var leaf format.SchemaElement
	if c.t.Kind == types.Numeric {
		leaf, c.encode = c.decimal(first)
	} else {
		leaf, c.encode = c.scalar()
	}
	leaf.Name, leaf.RepetitionType = c.name, thrift.New(format.Optional)
	if c.t.Array {
		list := groupElement(c.name, format.Optional, 1)
		list.LogicalType.Value, list.ConvertedType, leaf.Name = &format.ListType{}, thrift.New(deprecated.List), "element"
		c.elements = append(c.elements, list, groupElement("list", format.Repeated, 1))
	}
	c.elements = append(c.elements, leaf)
}

// leafOf returns an element. Older readers know only its converted type, of which there is at most one.
func leafOf(physical format.Type, logical format.LogicalTypeValue, converted ...deprecated.ConvertedType) format.SchemaElement {
	e := format.SchemaElement{Type: thrift.New(physical), LogicalType: format.LogicalType{Value: logical}}
	if physical == format.FixedLenByteArray {
		e.TypeLength = thrift.New[int32](16)
	}
	if len(converted) > 0 {
		e.ConvertedType = thrift.New(converted[0])
	}
	return e
}

func append32(dst []byte, v types.Value) []byte {
	return binary.LittleEndian.AppendUint32(dst, uint32(v.Int))
}

func append64(dst []byte, v types.Value) []byte {
	return binary.LittleEndian.AppendUint64(dst, uint64(v.Int))
}

func appendString(dst []byte, v types.Value) []byte {
	return append(binary.LittleEndian.AppendUint32(dst, uint32(len(v.Str))), v.Str...)
}

// scalar stores a type that Parquet does not have as its text.
func (c *target) scalar() (format.SchemaElement, encoder) {
	micros := format.TimeUnit{Value: &format.MicroSeconds{}}
	switch c.t.Kind {
	case types.Bool:
		return leafOf(format.Boolean, nil), func(dst []byte, v types.Value) []byte { return append(dst, byte(v.Int)) }
	case types.Int2:
		return leafOf(format.Int32, &format.IntType{BitWidth: 16, IsSigned: true}, deprecated.Int16), append32
	case types.Int4:
		return leafOf(format.Int32, nil), append32
	case types.Int8:
		return leafOf(format.Int64, nil), append64
	case types.Float4:
		return leafOf(format.Float, nil), func(dst []byte, v types.Value) []byte {
			return binary.LittleEndian.AppendUint32(dst, math.Float32bits(float32(v.Float)))
		}
	case types.Float8:
		return leafOf(format.Double, nil), func(dst []byte, v types.Value) []byte {
			return binary.LittleEndian.AppendUint64(dst, math.Float64bits(v.Float))
		}
	case types.Date:
		return leafOf(format.Int32, &format.DateType{}, deprecated.Date), c.since1970(append32, epochDays, math.MaxInt32)
	case types.Time:
		return leafOf(format.Int64, &format.TimeType{Unit: micros}), append64
	case types.Timestamp, types.TimestampTZ:
		logical := &format.TimestampType{IsAdjustedToUTC: c.t.Kind == types.TimestampTZ, Unit: micros}
		return leafOf(format.Int64, logical, deprecated.TimestampMicros), c.since1970(append64, epochMicros, math.MaxInt64)
	case types.UUID:
		return leafOf(format.FixedLenByteArray, &format.UUIDType{}), func(dst []byte, v types.Value) []byte { return append(dst, v.Str...) }
	case types.Bytea:
		return leafOf(format.ByteArray, nil), appendString
	case types.JSON, types.JSONB:
		return leafOf(format.ByteArray, &format.JsonType{}, deprecated.Json), appendString
	default:
		var text []byte
		return leafOf(format.ByteArray, &format.StringType{}, deprecated.UTF8), func(dst []byte, v types.Value) []byte {
			text = types.AppendText(text[:0], c.t.Elem(), v, c.style)
			return appendString(dst, types.Value{Str: view(text)})
		}
	}
}

func (c *target) since1970(put encoder, epoch, infinity int64) encoder {
	return func(dst []byte, v types.Value) []byte {
		switch {
		case v.Int < -infinity:
			v.Int = -infinity
		case v.Int < infinity-epoch:
			v.Int += epoch
		case v.Int < infinity:
			panic(sqlerr.New(sqlerr.DatetimeFieldOverflow, `a value of column "%s" is out of range for Parquet`, c.name))
		}
		return put(dst, v)
	}
}

// decimal gives a numeric without a declared scale the largest one of its first rows. No value is ever rounded.
func (c *target) decimal(first *vector.Vector) (format.SchemaElement, encoder) {
	digits, scale, declared := c.t.Elem().NumericScale()
	if !declared || scale < 0 || scale > digits || digits > wideDigits {
		digits, scale = wideDigits, min(largestScale(c.t, first), wideDigits)
	}
	physical, t := format.FixedLenByteArray, types.NumericOf(digits, scale)
	if digits <= scaledDigits {
		physical = format.Int64
	}
	e := leafOf(physical, &format.DecimalType{Precision: int32(digits), Scale: int32(scale)}, deprecated.Decimal)
	e.Precision, e.Scale = thrift.New(int32(digits)), thrift.New(int32(scale))
	modulus := new(big.Int).Lsh(big.NewInt(1), 128)
	return e, func(dst []byte, v types.Value) []byte {
		d, err := v.Dec.Fit(t)
		if err != nil || !d.Finite() || d.Cmp(v.Dec) != 0 {
			panic(sqlerr.New(sqlerr.NumericValueOutOfRange, `the value %s of column "%s" does not fit Parquet's decimal(%d,%d)`, v.Dec, c.name, digits, scale).
				WithHint("Cast the column to a numeric with a precision and a scale, to double precision or to text."))
		}
		switch coef, _, small := d.Scaled(); {
		case physical == format.Int64:
			return append64(dst, types.Value{Int: coef})
		case small:
			return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, uint64(coef>>63)), uint64(coef))
		default:
			return append(dst, new(big.Int).Mod(d.Coefficient(), modulus).FillBytes(make([]byte, 16))...)
		}
	}
}

func largestScale(t types.Type, v *vector.Vector) (scale int) {
	for row := range v.N {
		value := v.Value(t, row)
		scale = max(scale, value.Dec.Scale())
		for element := range types.Elements(t.Elem(), value.Str) {
			scale = max(scale, element.Dec.Scale())
		}
	}
	return scale
}
