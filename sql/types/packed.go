package types

import (
	"encoding/binary"
	"iter"
	"math"
	"math/big"
	"slices"
)

// An array's string form is its elements, one after another, so the empty string is the empty array and
// joining two forms joins the arrays. An element is a varint of its length plus one, 0 for NULL, and then its bytes.

// AppendElement appends a value of type elem, which may be NULL, to an array's string form.
func AppendElement(dst []byte, elem Type, v Value) []byte {
	if v.Null {
		return append(dst, 0)
	}
	var buf [32]byte
	switch elem.Rep() {
	case RepInt:
		return appendChunk(dst, view(binary.AppendVarint(buf[:0], v.Int)))
	case RepFloat:
		return appendChunk(dst, view(binary.BigEndian.AppendUint64(buf[:0], math.Float64bits(v.Float))))
	case RepDecimal:
		return appendChunk(dst, view(v.Dec.appendPacked(buf[:0])))
	default:
		return appendChunk(dst, v.Str)
	}
}

func appendChunk(dst []byte, s string) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(s))+1), s...)
}

func head(s string) []byte { return []byte(s[:min(len(s), binary.MaxVarintLen64)]) }

func nextChunk(s string) (chunk string, null bool, rest string) {
	size, n := binary.Uvarint(head(s))
	if size == 0 {
		return "", true, s[1:]
	}
	end := n + int(size) - 1
	return s[n:end], false, s[end:]
}

// NextElement returns the first element of an array that is not empty, and the array of the others.
func NextElement(elem Type, array string) (v Value, rest string) {
	chunk, null, rest := nextChunk(array)
	if null {
		return Null(), rest
	}
	switch elem.Rep() {
	case RepInt:
		v.Int, _ = binary.Varint(head(chunk))
	case RepFloat:
		v.Float = math.Float64frombits(binary.BigEndian.Uint64(head(chunk)))
	case RepDecimal:
		v.Dec = unpackDecimal(chunk)
	default:
		v.Str = chunk
	}
	return v, rest
}

// Elements iterates over an array whose elements have type elem.
func Elements(elem Type, array string) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for rest := array; rest != ""; {
			var v Value
			if v, rest = NextElement(elem, rest); !yield(v) {
				return
			}
		}
	}
}

// ArrayLen returns the number of elements of an array.
func ArrayLen(array string) int {
	n := 0
	for ; array != ""; n++ {
		_, _, array = nextChunk(array)
	}
	return n
}

// PackArray returns the string form of an array.
func PackArray(elem Type, values []Value) string {
	var packed []byte
	for _, v := range values {
		packed = AppendElement(packed, elem, v)
	}
	return view(packed)
}

// UnpackArray is the inverse of PackArray.
func UnpackArray(elem Type, array string) []Value { return slices.Collect(Elements(elem, array)) }

// MapArray returns the array of f of each element that is not NULL.
func MapArray(from, to Type, array string, f func(Value) (Value, error)) (string, error) {
	packed := make([]byte, 0, len(array))
	for v := range Elements(from, array) {
		if !v.Null {
			var err error
			if v, err = f(v); err != nil {
				return "", err
			}
		}
		if packed = AppendElement(packed, to, v); len(packed) > MaxValueSize {
			return "", errArraySize()
		}
	}
	return view(packed), nil
}

// Field is one field of a record. Its name plays no part in comparisons.
type Field struct {
	Name  string
	Type  Type
	Value Value
}

// AppendField appends a field to a record's string form, which is its fields one after another.
func AppendField(dst []byte, f Field) []byte {
	dst = append(dst, byte(f.Type.Kind), byte(BoolValue(f.Type.Array).Int))
	return AppendElement(appendChunk(dst, f.Name), f.Type, f.Value)
}

// Fields iterates over a record. The fields' types have no modifiers.
func Fields(record string) iter.Seq[Field] {
	return func(yield func(Field) bool) {
		for rest := record; rest != ""; {
			f := Field{Type: Type{Kind: Kind(rest[0]), Array: rest[1] != 0, Mod: NoMod}}
			f.Name, _, rest = nextChunk(rest[2:])
			if f.Value, rest = NextElement(f.Type, rest); !yield(f) {
				return
			}
		}
	}
}

// PackRecord returns the string form of a record.
func PackRecord(fields []Field) string {
	var packed []byte
	for _, f := range fields {
		packed = AppendField(packed, f)
	}
	return view(packed)
}

// UnpackRecord is the inverse of PackRecord.
func UnpackRecord(record string) []Field { return slices.Collect(Fields(record)) }

// appendPacked appends the form and sign, two bytes of scale, and the magnitude in 8, 16 or more bytes.
func (d Decimal) appendPacked(dst []byte) []byte {
	dst = append(dst, byte(d.form)<<1|byte(BoolValue(d.neg).Int), byte(d.scale>>8), byte(d.scale))
	if d.wide != nil {
		return append(dst, d.wide.Bytes()...)
	}
	if d.mag.hi != 0 {
		dst = binary.BigEndian.AppendUint64(dst, d.mag.hi)
	}
	return binary.BigEndian.AppendUint64(dst, d.mag.lo)
}

func unpackDecimal(s string) Decimal {
	d := Decimal{shape: shape{form: decimalForm(s[0] >> 1), neg: s[0]&1 != 0, scale: int32(s[1])<<8 | int32(s[2])}}
	var buf [16]byte
	if s = s[3:]; len(s) > len(buf) {
		d.wide = new(big.Int).SetBytes([]byte(s))
		return d
	}
	copy(buf[len(buf)-len(s):], s)
	d.mag = uint128{binary.BigEndian.Uint64(buf[:]), binary.BigEndian.Uint64(buf[8:])}
	return d
}
