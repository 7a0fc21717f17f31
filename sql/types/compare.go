package types

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Compare returns -1, 0 or 1 as a is before, equal to or after b in SQL order. Neither is NULL.
func Compare(t Type, a, b Value) int {
	switch rep := t.Rep(); {
	case rep == RepInt:
		return cmp.Compare(a.Int, b.Int)
	case rep == RepFloat:
		return CompareFloats(a.Float, b.Float)
	case rep == RepDecimal:
		return a.Dec.Cmp(b.Dec)
	case t.Is(Char):
		return strings.Compare(TrimPadding(a.Str), TrimPadding(b.Str))
	case t.Is(Interval):
		return UnpackSpan(a.Str).Cmp(UnpackSpan(b.Str))
	case t.Array || t.Kind == Record || t.Kind == JSONB:
		return bytes.Compare(AppendKey(nil, t, a), AppendKey(nil, t, b))
	}
	return strings.Compare(a.Str, b.Str)
}

// AppendKey appends bytes whose order and equality are those of Compare. One key may be a prefix of another.
func AppendKey(dst []byte, t Type, v Value) []byte {
	switch rep := t.Rep(); {
	case rep == RepInt:
		return appendIntKey(dst, v.Int)
	case rep == RepFloat:
		return appendIntKey(dst, FloatKey(v.Float))
	case rep == RepDecimal:
		return v.Dec.appendKey(dst)
	case t.Array:
		for e := range Elements(t.Elem(), v.Str) {
			dst = appendMemberKey(dst, t.Elem(), e)
		}
		return dst
	case t.Kind == Record:
		for f := range Fields(v.Str) {
			dst = appendMemberKey(dst, f.Type, f.Value)
		}
		return dst
	case t.Kind == Char:
		return append(dst, TrimPadding(v.Str)...)
	case t.Kind == Interval:
		days, micros := UnpackSpan(v.Str).length()
		return appendIntKey(appendIntKey(dst, days), micros)
	case t.Kind == JSONB:
		return appendJSONBKey(dst, v.Str)
	}
	return append(dst, v.Str...)
}

func appendIntKey(dst []byte, v int64) []byte {
	return binary.BigEndian.AppendUint64(dst, uint64(v)^1<<63)
}

// appendMemberKey appends the key of an element or a field, with NULL last. A string's key is followed
// by 0 0, and a 0 within it by 255, so that no member's key is a prefix of another's.
func appendMemberKey(dst []byte, t Type, v Value) []byte {
	switch {
	case !t.Comparable():
		// Only the values of a record tell the types of its fields.
		panic(sqlerr.New(sqlerr.UndefinedFunction, "could not identify a comparison function for type %s", t))
	case v.Null:
		return append(dst, 2)
	case t.Rep() != RepString:
		return AppendKey(append(dst, 1), t, v)
	}
	dst = append(dst, 1)
	for _, b := range AppendKey(nil, t, v) {
		if dst = append(dst, b); b == 0 {
			dst = append(dst, 0xFF)
		}
	}
	return append(dst, 0, 0)
}
