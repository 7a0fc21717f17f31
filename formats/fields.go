package formats

import (
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// field is a value of a line, with its quotes and escapes resolved.
type field struct {
	text string
	null bool
}

// fieldCutter cuts lines into fields. It visits only delimiters, quotes and escapes.
type fieldCutter struct {
	format *Format
	k      *kernels.Set
	// arena holds the fields that are not a plain part of their line.
	arena   vector.Vector
	scratch []byte
	// unicode is set once an escape has made a character of several bytes.
	unicode bool

	// text is a run of lines. Its marks have been listed up to scanned, and stops holds those not yet passed.
	text    []byte
	scanned int
	marks   vector.Bitmap
	listed  []uint32
	stops   []uint32
}

// windowBytes is how much text has its marks listed at once.
const windowBytes = 8 << 10

// reset starts on the lines of text from an offset.
func (c *fieldCutter) reset(text []byte, from int) { c.text, c.scanned, c.stops = text, from, nil }

// list finds the marks of the next window. Past the text there is always one.
func (c *fieldCutter) list() {
	window := c.text[c.scanned:min(c.scanned+windowBytes, len(c.text))]
	c.marks, c.listed = vector.Resize(c.marks, vector.Words(len(window))), vector.Resize(c.listed, len(window)+1)
	f := c.format
	c.k.MatchBytes(c.marks, window, f.delimiter, f.quote, f.quote, f.quote)
	c.stops = c.listed[:c.k.Positions(c.listed[:cap(c.listed)], c.marks, uint32(c.scanned))]
	if c.scanned += len(window); c.scanned == len(c.text) {
		c.stops = append(c.stops, uint32(c.scanned))
	}
}

// cut appends the fields of the next line to fields. It stops early once there are more than limit.
func (c *fieldCutter) cut(fields []field, line span, limit int) ([]field, error) {
	text, null, delimiter := view(c.text), c.format.null, c.format.delimiter
	from, to, stops := int(line.from), int(line.to), c.stops
	for len(fields) <= limit {
		for len(stops) == 0 || int(stops[0]) < from {
			if len(stops) > 0 {
				stops = stops[1:]
			} else {
				c.list()
				stops = c.stops
			}
		}
		end := int(stops[0])
		if end >= to {
			s := text[from:to]
			fields = append(fields, field{s, s == null})
			break
		}
		if stops = stops[1:]; text[end] == delimiter {
			s := text[from:end]
			fields, from = append(fields, field{s, s == null}), end+1
			continue
		}
		f, size, err := c.decode(text[from:to])
		if err != nil {
			return nil, err
		}
		if fields, from = append(fields, f), from+size+1; from > to {
			break
		}
	}
	c.stops = stops
	return fields, nil
}

// decode reads the field that s starts with, which has a quote or an escape, and returns how much of s it takes.
func (c *fieldCutter) decode(s string) (f field, size int, err error) {
	if c.format.csv {
		f.text, size, err = c.unquote(s)
		return f, size, err
	}
	if f.text, size = c.unescape(s); s[:size] == c.format.null {
		return field{s[:size], true}, size, nil
	}
	return f, size, types.CheckText(f.text)
}

func (c *fieldCutter) unquote(s string) (text string, size int, err error) {
	delimiter, quote, escape := c.format.delimiter, c.format.quote, c.format.escape
	if s[0] == quote {
		end := 1 + strings.IndexByte(s[1:], quote)
		if end > 0 && (end+1 == len(s) || s[end+1] == delimiter) && (escape == quote || strings.IndexByte(s[1:end], escape) < 0) {
			return s[1:end], end + 1, nil
		}
	}
	out, quoted := c.scratch[:0], false
	for ; size < len(s) && (quoted || s[size] != delimiter); size++ {
		switch b := s[size]; {
		case quoted && b == escape && size+1 < len(s) && (s[size+1] == quote || s[size+1] == escape):
			size++
			out = append(out, s[size])
		case b == quote:
			quoted = !quoted
		default:
			out = append(out, b)
		}
	}
	if c.scratch = out; quoted {
		return "", 0, malformed("unterminated CSV quoted field")
	}
	return c.arena.Intern(out), size, nil
}

func (c *fieldCutter) unescape(s string) (text string, size int) {
	if null := c.format.null; null == `\N` && strings.HasPrefix(s, null) && (len(s) == 2 || s[2] == c.format.delimiter) {
		return "", 2
	}
	out := c.scratch[:0]
	for size < len(s) && s[size] != c.format.delimiter {
		b := s[size]
		if size++; b == '\\' {
			if size == len(s) {
				break
			}
			var n int
			b, n = escaped(s[size:])
			size, c.unicode = size+n, c.unicode || b >= utf8.RuneSelf
		}
		out = append(out, b)
	}
	c.scratch = out
	return c.arena.Intern(out), size
}

// escaped reads what follows a backslash, and returns how much of s that is.
func escaped(s string) (b byte, size int) {
	if b, size = number(s, 8, 3); size > 0 {
		return b, size
	}
	if b, size = number(s[1:], 16, 2); size > 0 && s[0] == 'x' {
		return b, size + 1
	}
	if i := strings.IndexByte(escapeLetters, s[0]); i >= 0 {
		return controls[i], 1
	}
	return s[0], 1
}

// number reads up to limit digits in a base, and keeps the lowest byte of their value.
func number(s string, base byte, limit int) (value byte, size int) {
	for ; size < min(limit, len(s)); size++ {
		digit := s[size] - '0'
		if letter := s[size] | 0x20 - 'a'; letter < 6 {
			digit = 10 + letter
		} else if digit > 9 {
			break
		}
		if digit >= base {
			break
		}
		value = value*base + digit
	}
	return value, size
}
