package parquet

import (
	"encoding/binary"
	"math"
	"math/big"
	"time"
	"unsafe"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const (
	// epochDays and epochMicros lead from 1970 to 2000.
	epochDays   = types.UnixEpoch / 86400
	epochMicros = types.UnixEpoch * types.MicrosPerSecond
	// scaledDigits always fit an int64, and maxDigits is the most that a numeric can be declared with.
	scaledDigits = 18
	maxDigits    = 1000
)

// scalar returns the type of an element's values and how to decode them, or nil if it has none.
func scalar(e *format.SchemaElement) (types.Type, func() values) {
	physical, size := e.Type.V, width(e)
	integer, binary := physical == format.Int32 || physical == format.Int64, physical == format.ByteArray || physical == format.FixedLenByteArray
	if physical != format.ByteArray && size <= 0 {
		return types.Type{}, nil
	}
	switch a := annotation(e).(type) {
	case nil, *format.NullType, *format.BsonType, *format.GeometryType, *format.GeographyType:
		return unannotated(e)
	case *format.IntType:
		if integer {
			return integers(size, a)
		}
	case *format.DecimalType:
		if (integer || binary) && a.Scale >= 0 && a.Scale <= a.Precision && a.Precision >= 1 && a.Precision <= maxDigits {
			return decimals(size, integer, a)
		}
	case *format.DateType:
		if physical == format.Int32 {
			return types.Of(types.Date), ints(size, 0, toDate)
		}
	case *format.TimeType:
		if integer && a.Unit.Value != nil {
			return types.Of(types.Time), ints(size, 0, toTime(a.Unit.Value.Duration()))
		}
	case *format.TimestampType:
		if kind := types.Timestamp; physical == format.Int64 && a.Unit.Value != nil {
			if a.IsAdjustedToUTC {
				kind = types.TimestampTZ
			}
			return types.Of(kind), ints(size, 0, toTimestamp(a.Unit.Value.Duration()))
		}
	case *format.StringType, *format.EnumType:
		if binary {
			return types.Of(types.Text), texts(size)
		}
	case *format.JsonType:
		if binary {
			return types.Of(types.JSON), each(size, 0, func(b []byte) string { return must(types.Parse(types.Of(types.JSON), view(b), nil)).Str })
		}
	case *format.UUIDType:
		if size == 16 {
			return types.Of(types.UUID), each(size, 0, view)
		}
	case *format.Float16Type:
		if size == 2 {
			return types.Of(types.Float4), each(size, 0, half)
		}
	}
	return types.Type{}, nil
}

func unannotated(e *format.SchemaElement) (types.Type, func() values) {
	switch size := width(e); e.Type.V {
	case format.Boolean:
		return types.Of(types.Bool), each(size, 0, func(b []byte) int64 { return int64(b[0] & 1) })
	case format.Int32, format.Int64:
		return integers(size, &format.IntType{BitWidth: int8(8 * size), IsSigned: true})
	case format.Int96:
		return types.Of(types.Timestamp), each(size, 0, int96)
	case format.Float:
		return types.Of(types.Float4), each(size, 0, func(b []byte) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))) })
	case format.Double:
		return types.Of(types.Float8), each(size, 0, func(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) })
	default:
		if e.ConvertedType.Valid && e.ConvertedType.V == deprecated.Interval && size == 12 {
			return types.Of(types.Interval), each(size, 0, interval)
		}
		return types.Of(types.Bytea), each(size, 0, view)
	}
}

func integers(size int, a *format.IntType) (types.Type, func() values) {
	within := func(k types.Kind) (types.Type, func() values) {
		lo, hi := types.Bounds(k)
		return types.Of(k), ints(size, 0, func(out []int64) { checkRange(out, lo, hi, k) })
	}
	switch {
	case size == 8 && a.IsSigned:
		return types.Of(types.Int8), ints(size, 0, nil)
	case size == 8:
		return types.NumericOf(20, 0), each(size, 0, func(b []byte) types.Decimal { return types.NewDecimal128(0, binary.LittleEndian.Uint64(b), 0) })
	case a.BitWidth == 8 || a.BitWidth == 16 && a.IsSigned:
		return within(types.Int2)
	case a.BitWidth == 16 || a.IsSigned:
		return types.Of(types.Int4), ints(size, 0, nil)
	default:
		return types.Of(types.Int8), each(size, 0, func(b []byte) int64 { return int64(binary.LittleEndian.Uint32(b)) })
	}
}

func checkRange(values []int64, lo, hi int64, k types.Kind) {
	for _, x := range values {
		if x < lo || x > hi {
			panic(outOfRange(k))
		}
	}
}

func outOfRange(k types.Kind) error {
	return sqlerr.New(sqlerr.NumericValueOutOfRange, "a value is out of range for its type %s", types.Of(k))
}

func decimals(size int, integer bool, a *format.DecimalType) (types.Type, func() values) {
	t, scale := types.NumericOf(int(a.Precision), int(a.Scale)), int(a.Scale)
	if a.Precision > scaledDigits && !integer {
		return t, each(size, 0, func(b []byte) types.Decimal { return must(wideDecimal(b, scale).Fit(t)) })
	}
	if scale > scaledDigits {
		return t, nil
	}
	most := types.Pow10(min(int(a.Precision), scaledDigits)) - 1
	if integer {
		return t, ints(size, scale, func(out []int64) { checkRange(out, -most, most, types.Numeric) })
	}
	return t, each(size, scale, func(b []byte) int64 {
		hi, lo, ok := int128(b)
		if x := int64(lo); !ok || hi != x>>63 || x < -most || x > most {
			panic(outOfRange(types.Numeric))
		}
		return int64(lo)
	})
}

// int128 reads two's complement with the highest byte first.
func int128(b []byte) (hi int64, lo uint64, ok bool) {
	if len(b) > 0 {
		hi = int64(int8(b[0])) >> 8
	}
	lo = uint64(hi)
	for _, next := range b {
		if hi<<8>>8 != hi {
			return 0, 0, false
		}
		hi, lo = hi<<8|int64(lo>>56), lo<<8|uint64(next)
	}
	return hi, lo, true
}

func wideDecimal(b []byte, scale int) types.Decimal {
	if hi, lo, ok := int128(b); ok {
		return types.NewDecimal128(hi, lo, scale)
	}
	if len(b) > maxDigits {
		panic(outOfRange(types.Numeric))
	}
	x := new(big.Int).SetBytes(b)
	if b[0] >= 0x80 {
		x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return must(types.NewDecimalBig(x, scale))
}

// toDate and toTimestamp take the extremes of their integers for the infinities, as DuckDB writes those.
func toDate(values []int64) {
	for i, x := range values {
		switch date := x - epochDays; {
		case date >= types.MinDate && date <= types.MaxDate:
			values[i] = date
		case x == math.MaxInt32:
			values[i] = types.DateInfinity
		case x <= -math.MaxInt32:
			values[i] = types.DateNegInfinity
		default:
			panic(outOfRange(types.Date))
		}
	}
}

func toTimestamp(unit time.Duration) func([]int64) {
	return func(values []int64) {
		for i, x := range values {
			switch {
			case x == math.MaxInt64:
				values[i] = types.TimestampInfinity
			case x <= -math.MaxInt64:
				values[i] = types.TimestampNegInfinity
			default:
				if x = toMicros(x, unit); x < types.MinTimestamp+epochMicros {
					panic(outOfRange(types.Timestamp))
				}
				values[i] = x - epochMicros
			}
		}
	}
}

func toTime(unit time.Duration) func([]int64) {
	return func(values []int64) {
		for i, x := range values {
			values[i] = toMicros(x, unit)
		}
		checkRange(values, 0, types.MicrosPerDay, types.Time)
	}
}

// toMicros cuts nanoseconds off, so that no instant moves to the next day.
func toMicros(x int64, unit time.Duration) int64 {
	switch {
	case unit == time.Microsecond:
		return x
	case unit == time.Millisecond:
		micros, ok := types.MulInt(x, 1000)
		if !ok {
			panic(outOfRange(types.Timestamp))
		}
		return micros
	case x < 0:
		return (x+1)/1000 - 1
	default:
		return x / 1000
	}
}

// int96 reads nanoseconds since midnight and a Julian day.
func int96(b []byte) int64 {
	nanos, day := int64(binary.LittleEndian.Uint64(b)), int64(int32(binary.LittleEndian.Uint32(b[8:])))
	return must(types.CheckTimestamp(must(types.Midnight(day-types.JulianEpoch)) + toMicros(nanos, time.Nanosecond)))
}

func interval(b []byte) string {
	part := func(i int) int64 { return int64(binary.LittleEndian.Uint32(b[4*i:])) }
	return must(types.NewSpan(part(0), part(1), 1000*part(2))).Pack()
}

func half(b []byte) float64 {
	bits := binary.LittleEndian.Uint16(b)
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	x := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		x = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		x = math.Inf(1)
	case exponent == 31:
		x = math.NaN()
	}
	return math.Copysign(x, float64(int16(bits)|1))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(sqlerr.From(err))
	}
	return value
}

// view returns a string that holds only until b changes.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
