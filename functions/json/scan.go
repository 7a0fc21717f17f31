package json

import (
	"strings"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// value is the text of one valid JSON value, without space around it. The empty value stands for none.
type value string

func valueOf(document string) value { return value(strings.Trim(document, " \t\r\n")) }

func (v value) is(first byte) bool { return v != "" && v[0] == first }

func (v value) isObject() bool { return v.is('{') }

func (v value) isArray() bool { return v.is('[') }

func (v value) isString() bool { return v.is('"') }

func (v value) isScalar() bool { return !v.isObject() && !v.isArray() }

func (v value) typeName() string {
	switch v[0] {
	case '{':
		return "object"
	case '[':
		return "array"
	case '"':
		return "string"
	case 't', 'f':
		return "boolean"
	case 'n':
		return "null"
	}
	return "number"
}

// unquoted returns a string's content. It panics with an error for the escapes that json admits and text cannot hold.
func (v value) unquoted() string {
	if strings.IndexByte(string(v), '\\') < 0 {
		return string(v[1 : len(v)-1])
	}
	node, err := types.ParseJSON(string(v))
	if err != nil {
		panic(sqlerr.From(err))
	}
	return node.Text
}

// as returns the SQL value of a kind: for text, a string loses its quotes and null becomes NULL.
func (v value) as(k types.Kind) types.Value {
	switch {
	case v == "", k == text && v == "null":
		return types.Null()
	case k == text && v.isString():
		return types.Value{Str: v.unquoted()}
	}
	return types.Value{Str: string(v)}
}

// cutToken returns the first string, scalar or punctuation mark of s, which is "" at its end.
func cutToken(s string) (token value, rest string) {
	for s != "" && s[0] <= ' ' {
		s = s[1:]
	}
	n := min(1, len(s))
	switch {
	case s == "" || isPunctuation(s[0]):
	case s[0] == '"':
		for ; s[n] != '"'; n++ {
			if s[n] == '\\' {
				n++
			}
		}
		n++
	default:
		for n < len(s) && s[n] > ' ' && !isPunctuation(s[n]) {
			n++
		}
	}
	return value(s[:n]), s[n:]
}

func isPunctuation(c byte) bool { return c == ',' || c == ':' || nesting(c) != 0 }

func nesting(c byte) int {
	switch c {
	case '{', '[':
		return 1
	case '}', ']':
		return -1
	}
	return 0
}

// cutValue returns the value that s begins with, or "" if it begins with the end of an array or object.
func cutValue(s string) (v value, rest string) {
	token, rest := cutToken(s)
	start, depth := len(s)-len(rest)-len(token), nesting(token[0])
	if depth < 0 {
		return "", s
	}
	for depth > 0 {
		token, rest = cutToken(rest)
		depth += nesting(token[0])
	}
	return value(s[start : len(s)-len(rest)]), rest
}

// item is an element of an array, or a member of an object with its key, still in quotes.
type item struct{ key, value value }

// cursor steps through the items of an array or object.
type cursor struct {
	rest  string
	keyed bool
}

func (v value) cursor() cursor {
	if v.isScalar() {
		return cursor{}
	}
	return cursor{string(v[1:]), v.isObject()}
}

func (c *cursor) next() (it item, ok bool) {
	if c.rest == "" {
		return it, false
	}
	if it.value, c.rest = cutValue(c.rest); it.value == "" {
		return it, false
	}
	if c.keyed {
		_, c.rest = cutToken(c.rest)
		it.key = it.value
		it.value, c.rest = cutValue(c.rest)
	}
	_, c.rest = cutToken(c.rest) // a comma, or the closing bracket, after which nothing is left
	return it, true
}

// items yields the items of an array or object, and none for a scalar.
func (v value) items(yield func(item) bool) {
	c := v.cursor()
	for it, ok := c.next(); ok && yield(it); {
		it, ok = c.next()
	}
}

func (v value) length() (n int64) {
	for range v.items {
		n++
	}
	return n
}

// member returns the last member with a key, if v is an object.
func (v value) member(key string) (found value) {
	if !v.isObject() {
		return ""
	}
	for it := range v.items {
		if it.key.unquoted() == key {
			found = it.value
		}
	}
	return found
}

// element returns an element, counted from the end if the index is negative, if v is an array.
func (v value) element(index int64) value {
	if !v.isArray() {
		return ""
	}
	if index < 0 {
		index += v.length()
	}
	for it := range v.items {
		if index--; index == -1 {
			return it.value
		}
	}
	return ""
}
