package json

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/types"
)

// appendValue appends the JSON form of any SQL value.
func appendValue(dst []byte, t types.Type, v types.Value, st *types.Style) []byte {
	varlen.CheckSize(len(dst) + len(v.Str))
	switch {
	case v.Null:
		return append(dst, "null"...)
	case t.Array || t.Kind == types.Record:
		return appendComposite(dst, t, v.Str, ",", st)
	}
	switch t.Kind {
	case types.JSON, jsonb:
		return append(dst, v.Str...)
	case boolean:
		return strconv.AppendBool(dst, v.Int != 0)
	case types.Int2, types.Int4, types.Int8, types.Float4, types.Float8, types.Numeric:
		start := len(dst)
		if dst = types.AppendText(dst, t, v, st); dst[len(dst)-1] <= '9' {
			return dst
		}
		return appendQuoted(dst[:start], t, v, st) // NaN or an infinity
	default:
		return appendQuoted(dst, t, v, st)
	}
}

// appendComposite appends an array or a record.
func appendComposite(dst []byte, t types.Type, packed, separator string, st *types.Style) []byte {
	before := ""
	if t.Array {
		dst = append(dst, '[')
		for v := range types.Elements(t.Elem(), packed) {
			dst, before = appendValue(append(dst, before...), t.Elem(), v, st), separator
		}
		return append(dst, ']')
	}
	dst = append(dst, '{')
	for f := range types.Fields(packed) {
		dst = append(types.AppendJSONString(append(dst, before...), f.Name), ':')
		dst, before = appendValue(dst, f.Type, f.Value, st), separator
	}
	return append(dst, '}')
}

// appendQuoted appends a scalar as a JSON string.
func appendQuoted(dst []byte, t types.Type, v types.Value, st *types.Style) []byte {
	var buffer [64]byte
	switch t.Kind {
	case text, types.Varchar, types.Unknown:
		return types.AppendJSONString(dst, v.Str)
	case boolean:
		return types.AppendJSONString(dst, strconv.FormatBool(v.Int != 0))
	case types.Date: // whatever DateStyle says
		return types.AppendJSONString(dst, varlen.View(types.AppendDate(buffer[:0], v.Int)))
	case types.Timestamp:
		return types.AppendJSONString(dst, varlen.View(isoTimestamp(types.AppendTimestamp(buffer[:0], v.Int))))
	case types.TimestampTZ:
		return types.AppendJSONString(dst, varlen.View(isoTimestamp(types.AppendTimestampTZ(buffer[:0], v.Int, st.Zone))))
	default:
		return types.AppendJSONString(dst, varlen.View(types.AppendText(buffer[:0], t, v, st)))
	}
}

// isoTimestamp turns a timestamp's text into ISO 8601's strict form: a T before the time, minutes in the offset.
func isoTimestamp(s []byte) []byte {
	space := bytes.IndexByte(s, ' ')
	if space < 0 { // an infinity
		return s
	}
	s[space] = 'T'
	end := len(bytes.TrimSuffix(s, []byte(" BC")))
	if sign := s[end-len("+00")]; sign == '+' || sign == '-' {
		return slices.Insert(s, end, ':', '0', '0')
	}
	return s
}

// appendKey appends the key of an object's member.
func appendKey(dst []byte, t types.Type, v types.Value, st *types.Style) ([]byte, error) {
	switch {
	case v.Null:
		return nil, invalidParameter("field name must not be null")
	case t.Array || t.Kind == types.Record || t.Kind == types.JSON || t.Kind == jsonb:
		return nil, invalidParameter("key value must be scalar, not array, composite, or json")
	}
	return appendQuoted(dst, t, v, st), nil
}
