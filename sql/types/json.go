package types

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
)

// JSONKind is the kind of a JSON value. The kinds are in jsonb's order.
type JSONKind uint8

// The kinds of JSON value.
const (
	JSONNull JSONKind = iota
	JSONString
	JSONNumber
	JSONBool
	JSONArray
	JSONObject
)

// JSONNode is a parsed JSON value.
type JSONNode struct {
	Kind JSONKind
	// Raw is the value's source text, without the spaces around it.
	Raw string
	// Text is a string without its quotes and escapes; for other scalars it is Raw.
	Text string
	// Key is the value's name in the object that holds it.
	Key string
	// Items are an array's elements or an object's members, in source order and with any duplicate keys.
	Items []JSONNode
}

// CanonicalJSONB returns the value of type jsonb that JSON text stands for.
func CanonicalJSONB(s string) (string, error) {
	node, err := ParseJSON(s)
	if err != nil {
		return "", err
	}
	out, err := AppendJSONB(make([]byte, 0, len(s)), node)
	return view(out), err
}

// AppendJSONB appends jsonb's canonical text of a node, of which it reads all but Raw: keys sorted by length
// and then bytes, only the last of equal keys, and numbers as numeric shows them.
func AppendJSONB(dst []byte, node JSONNode) ([]byte, error) {
	switch node.Kind {
	case JSONString:
		return AppendJSONString(dst, node.Text), nil
	case JSONNumber:
		d, err := ParseDecimal(node.Text)
		return d.Append(dst), err
	case JSONArray:
		dst, err := appendJSONItems(append(dst, '['), node.Items, false)
		return append(dst, ']'), err
	case JSONObject:
		dst, err := appendJSONItems(append(dst, '{'), canonicalMembers(node.Items), true)
		return append(dst, '}'), err
	case JSONNull:
		return append(dst, "null"...), nil
	default:
		return append(dst, node.Text...), nil
	}
}

func appendJSONItems(dst []byte, items []JSONNode, keyed bool) (out []byte, err error) {
	for i, item := range items {
		if i > 0 {
			dst = append(dst, ", "...)
		}
		if keyed {
			dst = append(AppendJSONString(dst, item.Key), ": "...)
		}
		if dst, err = AppendJSONB(dst, item); err != nil {
			return nil, err
		}
		if len(dst) > maxJSONBSize {
			return nil, errJSONBSize()
		}
	}
	return dst, nil
}

func canonicalMembers(members []JSONNode) []JSONNode {
	members = slices.Clone(members)
	slices.Reverse(members)
	slices.SortStableFunc(members, func(a, b JSONNode) int {
		return cmp.Or(cmp.Compare(len(a.Key), len(b.Key)), strings.Compare(a.Key, b.Key))
	})
	return slices.CompactFunc(members, func(a, b JSONNode) bool { return a.Key == b.Key })
}

// The bytes that JSON escapes with a letter, and those letters.
const (
	jsonEscaped = "\"\\\b\f\n\r\t/"
	jsonEscapes = `"\bfnrt/`
)

// AppendJSONString appends text as a JSON string.
func AppendJSONString(dst []byte, s string) []byte {
	dst = append(dst, '"')
	for i := range len(s) {
		if c := s[i]; c >= ' ' && c != '"' && c != '\\' {
			dst = append(dst, c)
		} else if letter := strings.IndexByte(jsonEscaped, c); letter >= 0 {
			dst = append(dst, '\\', jsonEscapes[letter])
		} else {
			dst = fmt.Appendf(dst, `\u%04x`, c)
		}
	}
	return append(dst, '"')
}

func appendJSONBKey(dst []byte, canonical string) []byte {
	if canonical == "[]" {
		return append(dst, 0) // PostgreSQL sorts an outermost empty array before everything
	}
	node, _ := ParseJSON(canonical) // a jsonb value is valid
	return appendNodeKey(dst, node)
}

func appendNodeKey(dst []byte, node JSONNode) []byte {
	dst = append(dst, 1+byte(node.Kind))
	switch node.Kind {
	case JSONNumber:
		d, _ := ParseDecimal(node.Text)
		return d.appendKey(dst)
	case JSONArray, JSONObject:
		dst = binary.BigEndian.AppendUint32(dst, uint32(len(node.Items)))
		for _, item := range node.Items {
			dst = appendNodeKey(append(append(dst, item.Key...), 0), item)
		}
		return dst
	default:
		return append(append(dst, node.Text...), 0)
	}
}
