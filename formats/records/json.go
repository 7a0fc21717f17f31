package records

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/kernels"
)

// JSON is the Syntax of a run of objects: one a line, spread over lines, or the elements of one array.
type JSON struct {
	// Array says that they are in an array, whose bracket precedes Offset.
	Array bool
	// Features says that they are GeoJSON's.
	Features bool
	// Offset and Line are where the objects start.
	Offset int
	Line   int64
	// lines says that each has one line, and enclosed that their array is a member of an object.
	lines, enclosed bool
}

const jsonSpace = " \t\r\n"

// LooksLikeJSON reports whether text starts with an object, or with an array of them.
func LooksLikeJSON(head []byte) bool {
	rest := bytes.TrimLeft(bytes.TrimPrefix(bytes.TrimLeft(head, jsonSpace), []byte("[")), jsonSpace)
	return len(rest) > 0 && rest[0] == '{' && bytes.HasPrefix(bytes.TrimLeft(rest[1:], jsonSpace), []byte(`"`))
}

// SniffJSON tells from the start of a file how its objects are laid out.
func SniffJSON(head []byte) *JSON {
	rest := bytes.TrimLeft(head, jsonSpace)
	if len(rest) > 0 && rest[0] == '[' {
		offset := len(head) - len(rest) + 1
		return &JSON{Array: true, Offset: offset, Line: 1 + CountLines(head[:offset])}
	}
	return &JSON{Line: 1, lines: json.Valid(rest[:lineLength(rest)])}
}

// Cut implements Syntax.
func (j *JSON) Cut(_ *kernels.Set, data []byte) (cut int) {
	if j.lines {
		return afterLastBreak(data)
	}
	for text := view(data); ; {
		rest := strings.TrimLeft(text[cut:], jsonSpace+",")
		if rest == "" || rest[0] == ']' { // the end of the array stays with the end of the file
			return cut
		} else if rest[0] != '{' { // the scanner will object
			return len(data)
		}
		start := len(text) - len(rest) - cut
		size := nestedLength(text[cut+start:])
		if size < 0 {
			return cut
		}
		cut += start + size
	}
}

// stringLength returns the size of the string that s starts with, quotes included, or -1.
func stringLength(s string) (size int, escaped bool) {
	for at := 1; at < len(s); at++ {
		switch s[at] {
		case '"':
			return at + 1, escaped
		case '\\':
			at, escaped = at+1, true
		case '\n', '\r':
			return -1, false
		}
	}
	return -1, false
}

// nestedLength returns the size of the object or array that s starts with, or -1. It checks only the depth.
func nestedLength(s string) int {
	for at, depth := 0, 0; at < len(s); at++ {
		switch s[at] {
		case '"':
			size, _ := stringLength(s[at:])
			if at += size - 1; size < 0 {
				return -1
			}
		case '{', '[':
			depth++
		case '}', ']':
			if depth--; depth == 0 {
				return at + 1
			}
		}
	}
	return -1
}

// NewScanner implements Syntax.
func (j *JSON) NewScanner(*kernels.Set) Scanner {
	objects := objectScanner{syntax: j, index: map[string]int{}}
	if j.Features {
		return &featureScanner{features: objects, properties: objectScanner{index: map[string]int{}}}
	}
	return &objects
}

// objectScanner numbers the keys of a part as they first come.
type objectScanner struct {
	syntax *JSON
	// closed says that the part had the end of the array.
	closed bool
	keys   []string
	index  map[string]int
	cells  []infer.Cell
	// seen has, for each key, the last object that had it.
	seen    []int
	objects int

	rest string
	line int64
}

func (s *objectScanner) Headings() []string { return s.keys }

func (s *objectScanner) Regular() bool { return false }

func (s *objectScanner) Complete() bool { return s.closed || !s.syntax.Array }

func (s *objectScanner) reset(part []byte, line int64) {
	clear(s.index)
	s.keys, s.cells, s.seen, s.rest, s.line, s.closed = nil, s.cells[:0], s.seen[:0], view(part), line, false
}

func (s *objectScanner) Scan(part []byte, line int64, visit func([]infer.Cell, int64) error) error {
	s.reset(part, line)
	for s.skipSpace(); s.rest != ""; s.skipSpace() {
		if s.syntax.Array && s.take(',') {
			continue
		}
		if s.closed = s.syntax.Array && s.take(']'); s.closed {
			if s.skipSpace(); s.syntax.enclosed && !endsObject(s.rest) || !s.syntax.enclosed && s.rest != "" {
				return s.expected("the end of the file")
			}
			break
		}
		line = s.line
		if err := s.object(); err != nil {
			return err
		}
		if err := visit(s.cells, line); err != nil {
			return err
		}
	}
	return nil
}

func (s *objectScanner) skipSpace() {
	for ; s.rest != "" && s.rest[0] <= ' '; s.rest = s.rest[1:] {
		if s.rest[0] == '\n' || s.rest[0] == '\r' && !strings.HasPrefix(s.rest, "\r\n") {
			s.line++
		}
	}
}

// take passes a byte, and the spaces before it, if it comes next.
func (s *objectScanner) take(b byte) bool {
	if s.skipSpace(); s.rest == "" || s.rest[0] != b {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

func (s *objectScanner) expected(what string) error {
	found, _, _ := strings.Cut(s.rest[:min(len(s.rest), 20)], "\n")
	return malformed(s.line, "is not valid JSON: expected %s, found %q", what, strings.ToValidUTF8(found, ""))
}

func (s *objectScanner) object() error {
	if !s.take('{') {
		return s.expected("an object")
	}
	clear(s.cells)
	if s.objects++; s.take('}') {
		return nil
	}
	for column := -1; ; {
		s.skipSpace()
		key, ok := s.quoted()
		if !ok || !s.take(':') {
			return s.expected("a key and a colon")
		}
		if column = s.columnOf(key, column+1); column >= MaxColumns {
			return ErrTooWide()
		}
		if s.seen[column] == s.objects {
			return malformed(s.line, "has the key %q twice", key)
		}
		s.seen[column] = s.objects
		if s.cells[column], ok = s.value(); !ok {
			return s.expected("a value")
		}
		if s.take('}') {
			return nil
		}
		if !s.take(',') {
			return s.expected("a comma or a closing brace")
		}
	}
}

// columnOf returns the number of a key, which is most often the likely one.
func (s *objectScanner) columnOf(key string, likely int) int {
	if likely < len(s.keys) && s.keys[likely] == key {
		return likely
	}
	column, ok := s.index[key]
	if !ok {
		column, key = len(s.keys), strings.Clone(key)
		s.index[key], s.keys, s.cells, s.seen = column, append(s.keys, key), append(s.cells, infer.Cell{}), append(s.seen, 0)
	}
	return column
}

func (s *objectScanner) quoted() (string, bool) {
	size, escaped := stringLength(s.rest)
	if size < 0 || s.rest[0] != '"' {
		return "", false
	}
	text := s.rest[1 : size-1]
	if escaped {
		var unescaped string
		if json.Unmarshal([]byte(s.rest[:size]), &unescaped) != nil {
			return "", false
		}
		text = unescaped
	}
	s.rest = s.rest[size:]
	return text, true
}

func (s *objectScanner) value() (c infer.Cell, ok bool) {
	if s.skipSpace(); s.rest == "" {
		return c, false
	}
	size := 0
	switch s.rest[0] {
	case '"':
		text, ok := s.quoted()
		return infer.Cell{Text: text, Kind: infer.String}, ok
	case '{', '[':
		if size = nestedLength(s.rest); size < 0 {
			return c, false
		}
		c = infer.Cell{Text: s.rest[:size], Kind: infer.Nested}
		s.line += int64(strings.Count(c.Text, "\n"))
	default:
		for size < len(s.rest) && s.rest[size] > ' ' && s.rest[size] != ',' && s.rest[size] != '}' {
			size++
		}
		if text := s.rest[:size]; text != "null" {
			if c = (infer.Cell{Text: text, Kind: infer.Literal}); !isLiteral(text) {
				return c, false
			}
		}
	}
	s.rest = s.rest[size:]
	return c, true
}

// isLiteral also takes the words that Python writes for numbers that are not finite.
func isLiteral(s string) bool {
	switch s {
	case "true", "false", "NaN", "Infinity", "-Infinity":
		return true
	}
	for _, b := range []byte(s) {
		if b-'0' > 9 && b != '-' && b != '+' && b != '.' && b|0x20 != 'e' {
			return false
		}
	}
	return s != ""
}
