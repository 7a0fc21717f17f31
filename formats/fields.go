package formats

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// field is a value that is not a plain part of its line.
type field struct {
	text          string
	null, missing bool
}

// special, as the start of a span, says that its end is the index of a field.
const special = math.MaxUint32

// fieldCutter cuts lines into fields. It visits only delimiters, and the fields that have a quote or an escape.
type fieldCutter struct {
	format *Format
	k      *kernels.Set

	// fields holds those that special spans refer to, and arena their text.
	fields  []field
	arena   vector.Vector
	scratch []byte
	// unicode is set once an escape has made a character of several bytes.
	unicode bool

	// text is a run of lines. Its delimiters have been listed up to scanned, and stops holds those not yet passed.
	text    string
	scanned int
	marks   vector.Bitmap
	listed  []uint32
	stops   []uint32
	// nextQuote is the first quote or escape at or after some earlier field, or the end of the text.
	nextQuote int
}

// windowBytes is how much text has its delimiters listed at once.
const windowBytes = 8 << 10

// reset starts on the lines of text from an offset.
func (c *fieldCutter) reset(text []byte, from int) {
	c.text, c.scanned, c.stops, c.nextQuote, c.fields = view(text), from, nil, -1, c.fields[:0]
}

// at returns the field that a span stands for.
func (c *fieldCutter) at(s span) field {
	if s.from == special {
		return c.fields[s.to]
	}
	text := c.text[s.from:s.to]
	return field{text: text, null: text == c.format.null}
}

func (c *fieldCutter) add(f field) span {
	c.fields = append(c.fields, f)
	return span{special, uint32(len(c.fields) - 1)}
}

// stop returns the first delimiter at or after an offset, or the end of the text.
func (c *fieldCutter) stop(from int) int {
	for {
		for ; len(c.stops) > 0; c.stops = c.stops[1:] {
			if at := int(c.stops[0]); at >= from {
				return at
			}
		}
		if c.scanned == len(c.text) {
			return c.scanned
		}
		window, b := bytesOf(c.text[c.scanned:min(c.scanned+windowBytes, len(c.text))]), c.format.delimiter
		c.marks, c.listed = vector.Resize(c.marks, vector.Words(len(window))), vector.Resize(c.listed, len(window))
		c.k.MatchBytes(c.marks, window, b, b, b, b)
		c.stops = c.listed[:c.k.Positions(c.listed[:cap(c.listed)], c.marks, uint32(c.scanned))]
		c.scanned += len(window)
	}
}

// quote returns the first quote or escape at or after an offset, or the end of the text.
func (c *fieldCutter) quote(from int) int {
	if c.nextQuote < from {
		c.nextQuote = len(c.text)
		if i := strings.IndexByte(c.text[from:], c.format.quote); i >= 0 {
			c.nextQuote = from + i
		}
	}
	return c.nextQuote
}

// cut fills spans with the fields of the next line, and returns how many that has, or len(spans)+1 for more.
func (c *fieldCutter) cut(spans []span, line span) (int, error) {
	from, to := int(line.from), int(line.to)
	for n := 0; n < len(spans); {
		end := min(c.stop(from), to)
		plain := min(c.quote(from), to)
		if end < plain {
			// This is the usual case: a run of fields that end at a delimiter before any quote.
			run := 0
			for _, stop := range c.stops[:min(len(c.stops), len(spans)-n)] {
				if int(stop) >= plain {
					break
				}
				spans[n+run], from = span{uint32(from), stop}, int(stop)+1
				run++
			}
			n, c.stops = n+run, c.stops[run:]
			continue
		}
		spans[n] = span{uint32(from), uint32(end)}
		if plain < end {
			f, size, err := c.decode(c.text[from:to])
			if err != nil {
				return 0, err
			}
			spans[n], end = c.add(f), from+size
		}
		if n, from = n+1, end+1; end == to {
			return n, nil
		}
	}
	return len(spans) + 1, nil
}

// decode reads the field that s starts with, which has a quote or an escape, and returns how much of s it takes.
func (c *fieldCutter) decode(s string) (f field, size int, err error) {
	if c.format.csv {
		f.text, size, err = c.unquote(s)
		return f, size, err
	}
	if f.text, size = c.unescape(s); s[:size] == c.format.null {
		return field{text: s[:size], null: true}, size, nil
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
