package formats

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/vector"
)

// lookahead is how far past a byte its meaning can depend: a backslash may start `\.` and a two-byte line end.
const lookahead = 3

// lineFramer finds the lines of text and CSV. It visits only line breaks, quotes and escapes.
type lineFramer struct {
	format *Format
	k      *kernels.Set
	marks  vector.Bitmap
	// ending is what ends lines. The first line decides.
	ending string

	// start is where the current line starts, and at how far it has been scanned.
	start, at int
	quoted    bool
	// shifts notes each record with line breaks inside quotes, which count as lines.
	shifts []shift
}

// shift says that, up to and including a record, there were so many quoted line breaks.
type shift struct{ record, breaks int64 }

func (l *lineFramer) restart(record int64) {
	l.start, l.at, l.quoted = 0, 0, false
	if last := len(l.shifts) - 1; last >= 0 && l.shifts[last].record == record {
		l.shifts = l.shifts[:last]
	}
}

func (l *lineFramer) line(record int64) int64 {
	i, _ := slices.BinarySearchFunc(l.shifts, record+1, func(s shift, r int64) int { return cmp.Compare(s.record, r) })
	if i == 0 {
		return record + 1
	}
	return record + 1 + l.shifts[i-1].breaks
}

func (l *lineFramer) frame(c *chunk, limit int, eof bool) (next int, ended bool, err error) {
	end := len(c.data)
	if !eof {
		end -= lookahead
	}
	if l.at < end {
		if ended, err = l.scan(c, end, limit); ended || err != nil || len(c.records) == limit {
			return l.start, ended, err
		}
	}
	if eof && l.start < len(c.data) {
		l.endLine(c, len(c.data), 0)
	}
	return l.start, eof, nil
}

// scan goes on up to end, unless it meets an end marker or the limit of records first.
func (l *lineFramer) scan(c *chunk, end, limit int) (ended bool, err error) {
	f, data, base := l.format, c.data, l.at
	if base == l.start && l.csvMarker(data[base:]) {
		return true, l.checkMarker(data[base+2:])
	}
	l.marks = vector.Resize(l.marks, vector.Words(end-base))
	l.k.MatchBytes(l.marks, data[base:end], '\n', '\r', f.quote, f.escape)
	for w, word := range l.marks {
		for ; word != 0; word &= word - 1 {
			at := base + w<<6 + bits.TrailingZeros64(word)
			switch b := data[at]; {
			case at < l.at:
			case l.quoted:
				l.insideQuotes(c, at)
			case b == '\n' || b == '\r':
				if err := l.lineBreak(c, at); err != nil || len(c.records) == limit {
					return false, err
				}
				if l.at < end && l.csvMarker(data[l.at:]) {
					return true, l.checkMarker(data[l.at+2:])
				}
			case f.csv:
				l.quoted = b == f.quote
			case at+1 < len(data) && data[at+1] == '.':
				return true, l.textMarker(c, at)
			default:
				l.at = at + 2
			}
		}
	}
	l.at = max(l.at, end)
	return false, nil
}

func (l *lineFramer) insideQuotes(c *chunk, at int) {
	f := l.format
	switch b := c.data[at]; {
	case b == f.quote:
		l.quoted = false
	case b == f.escape:
		if at+1 < len(c.data) && (c.data[at+1] == f.quote || c.data[at+1] == f.escape) {
			l.at = at + 2
		}
	case (b == '\n') == (l.ending == "\n"):
		l.countBreak(c.first + int64(len(c.records)))
	}
}

func (l *lineFramer) countBreak(record int64) {
	var last shift
	if n := len(l.shifts); n > 0 {
		if last = l.shifts[n-1]; last.record == record {
			l.shifts = l.shifts[:n-1]
		}
	}
	l.shifts = append(l.shifts, shift{record, last.breaks + 1})
}

func (l *lineFramer) lineBreak(c *chunk, at int) error {
	found := "\n"
	if c.data[at] == '\r' {
		if found = "\r"; l.ending != "\r" && at+1 < len(c.data) && c.data[at+1] == '\n' {
			found = "\r\n"
		}
	}
	if l.ending == "" {
		l.ending = found
	}
	if found != l.ending {
		return l.strayBreak(c.data[at])
	}
	l.endLine(c, at, len(found))
	return nil
}

func (l *lineFramer) endLine(c *chunk, at, ending int) {
	c.records = append(c.records, span{uint32(l.start), uint32(at)})
	l.start, l.at = at+ending, at+ending
}

func (l *lineFramer) strayBreak(b byte) error {
	name, escaped := "newline", `\n`
	if b == '\r' {
		name, escaped = "carriage return", `\r`
	}
	if l.format.csv {
		return malformed("unquoted %s found in data", name).WithHint("Use quoted CSV field to represent %s.", name)
	}
	return malformed("literal %s found in data", name).WithHint(`Use "%s" to represent %s.`, escaped, name)
}

// csvMarker reports whether a line of CSV is the end marker. Elsewhere in CSV, `\.` is data.
func (l *lineFramer) csvMarker(line []byte) bool {
	if !l.format.csv || len(line) < 3 || line[0] != '\\' || line[1] != '.' {
		return false
	}
	rest := view(line[2:])
	if l.ending == "\r\n" {
		return strings.HasPrefix(rest, "\r\n") || strings.HasPrefix(rest, "\r\r")
	}
	return rest[0] == '\n' || rest[0] == '\r'
}

// textMarker ends text data at a `\.`. What precedes that on its line is the last row.
func (l *lineFramer) textMarker(c *chunk, at int) error {
	err := l.checkMarker(c.data[at+2:])
	if err == nil && at > l.start {
		l.endLine(c, at, 0)
	}
	return err
}

// checkMarker requires that a line end of the usual kind follows an end marker.
func (l *lineFramer) checkMarker(rest []byte) error {
	text := view(rest)
	if l.ending == "\r\n" && strings.HasPrefix(text, "\r") {
		if text = text[1:]; strings.HasPrefix(text, "\n") {
			return nil
		}
	}
	switch {
	case text == "" || text[0] != '\n' && text[0] != '\r':
		return malformed("end-of-copy marker corrupt")
	case l.ending != "" && text[:1] != l.ending:
		return malformed("end-of-copy marker does not match previous newline style")
	}
	return nil
}
