package records

import (
	"bytes"
	"math/bits"
	"strings"
	"unsafe"

	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/vector"
)

// Dialect is the Syntax of delimited text. A quote opens a field only at its start, spaces aside; elsewhere it is
// a character like any other. Lines end in any way, and those without a value are no records.
type Dialect struct {
	// Quote is 0 if nothing is quoted. Inside quotes, Escape precedes a quote or itself.
	Delimiter, Quote, Escape byte
	// Ending is how the first line ends.
	Ending string
	// Null is a further spelling of NULL, beside an empty field.
	Null string
	// Trim drops the spaces around a field without quotes. AllQuoted makes "" a NULL too.
	Trim, AllQuoted bool
	// Headings has an entry for each field. Those of a file without a header are empty.
	Headings []string
}

// Cut implements Syntax. It visits only quotes and escapes.
func (d *Dialect) Cut(k *kernels.Set, data []byte) int {
	if d.Quote == 0 {
		return afterLastBreak(data)
	}
	marks := make(vector.Bitmap, vector.Words(len(data)))
	k.MatchBytes(marks, data, d.Quote, d.Escape, d.Quote, d.Escape)
	// Only the end of data can hold the last line end, so that is all that is searched, unless it has none.
	const tail = 4 << 10
	if cut := d.lastBreak(data, marks, len(data)-tail); cut > 0 {
		return cut
	}
	return d.lastBreak(data, marks, 0)
}

// lastBreak returns where the last record starts, or 0 if that is not past from.
func (d *Dialect) lastBreak(data []byte, marks vector.Bitmap, from int) (cut int) {
	quoted, outside, next := false, 0, 0
	search := func(end int) {
		if start := max(outside, from); start < end {
			if after := afterLastBreak(data[start:min(end+1, len(data))]); after > 0 {
				cut = start + after
			}
		}
	}
	for w, word := range marks {
		for ; word != 0; word &= word - 1 {
			switch at := w<<6 + bits.TrailingZeros64(word); {
			case at < next:
			case !quoted:
				if quoted = data[at] == d.Quote && d.startsField(data[:at]); quoted {
					search(at)
				}
			case d.escapes(view(data), at):
				next = at + 2
			case data[at] == d.Quote:
				quoted, outside = false, at
			}
		}
	}
	if !quoted {
		search(len(data))
	}
	return cut
}

func (d *Dialect) startsField(before []byte) bool {
	for i := len(before) - 1; i >= 0; i-- {
		if b := before[i]; b != ' ' || b == d.Delimiter {
			return d.endsField(b)
		}
	}
	return true
}

func (d *Dialect) endsField(b byte) bool { return b == d.Delimiter || b == '\n' || b == '\r' }

// escapes reports whether a byte inside quotes takes the next one with it.
func (d *Dialect) escapes(text string, at int) bool {
	return text[at] == d.Escape && at+1 < len(text) && (text[at+1] == d.Quote || text[at+1] == d.Escape)
}

// NewScanner implements Syntax.
func (d *Dialect) NewScanner(k *kernels.Set) Scanner { return &fieldScanner{d: d, k: k} }

// fieldScanner visits only delimiters, quotes and line ends.
type fieldScanner struct {
	d     *Dialect
	k     *kernels.Set
	marks vector.Bitmap
	// stops lists those bytes of the text, and then its end.
	stops []uint32
	cells []infer.Cell

	text string
	// at is where the next field starts, and stop the index of the first stop from there on.
	at, stop int
	line     int64
	regular  bool
	// quotedCells counts the fields of the last record that had quotes.
	quotedCells int
}

func (s *fieldScanner) Headings() []string { return s.d.Headings }

func (s *fieldScanner) Regular() bool { return s.regular }

func (s *fieldScanner) Complete() bool { return true }

func (s *fieldScanner) reset(part []byte, line int64) {
	s.marks = vector.Resize(s.marks, vector.Words(len(part)))
	s.k.MatchBytes(s.marks, part, s.d.Delimiter, s.d.Quote, '\n', '\r')
	count := 0
	for _, word := range s.marks {
		count += bits.OnesCount64(word)
	}
	s.stops = vector.Resize(s.stops, count+1)
	s.k.Positions(s.stops[:cap(s.stops)], s.marks, 0)
	s.stops[count] = uint32(len(part))
	s.text, s.at, s.stop, s.line = view(part), 0, 0, line
	s.regular = s.d.Quote != 0 && s.d.Escape == s.d.Quote && !bytes.Contains(part, []byte(`\.`))
}

func (s *fieldScanner) Scan(part []byte, line int64, visit func([]infer.Cell, int64) error) error {
	for s.reset(part, line); s.at < len(s.text); {
		line = s.line
		switch err := s.record(); {
		case err != nil:
			return err
		case s.blank():
			s.regular = false
			continue
		case len(s.cells) != len(s.d.Headings):
			return malformed(line, "has %d fields, but the table has %d columns", len(s.cells), len(s.d.Headings)).
				WithHint("If the guess is wrong, give --delimiter, --quote, --skip for lines above the table, or --footer for lines below it.")
		}
		if s.d.Trim || s.d.AllQuoted || s.d.Null != "" {
			s.findNulls()
		}
		if err := visit(s.cells, line); err != nil {
			return err
		}
	}
	return nil
}

func (s *fieldScanner) blank() bool {
	for _, c := range s.cells {
		if c.Text != "" && (c.Text[0] > ' ' || strings.Trim(c.Text, " \t\r\n\x1a") != "") { // DOS ends a file with ^Z
			return false
		}
	}
	return true
}

func (s *fieldScanner) findNulls() {
	for i, c := range s.cells {
		if c.Kind != infer.Null && (c.Text == "" && s.d.AllQuoted || c.Text != "" && c.Text == s.d.Null) {
			s.cells[i], s.regular = infer.Cell{}, false
		}
	}
}

// record reads the cells of the next record, and its line end.
func (s *fieldScanner) record() error {
	text, stops, delimiter, quote := s.text, s.stops, s.d.Delimiter, s.d.Quote
	cells, at, stop := s.cells[:0], s.at, s.stop
	for s.quotedCells = 0; ; at, stop = at+1, stop+1 {
		end := int(stops[stop])
		cell := infer.Cell{Text: text[at:end], Kind: infer.Untyped}
		if end < len(text) && text[end] == quote || s.d.Trim {
			var err error
			s.at, s.stop = at, stop
			if cell, err = s.field(); err != nil {
				return err
			}
			stop = s.stop
			end = int(stops[stop])
		} else if at == end {
			cell.Kind = infer.Null
		}
		if cells, at = append(cells, cell), end; at == len(text) || text[at] != delimiter {
			break
		}
		if len(cells) == MaxColumns {
			return ErrTooWide()
		}
	}
	s.cells, s.at, s.stop = cells, at, stop
	s.endLine()
	return nil
}

func (s *fieldScanner) endLine() {
	if s.at == len(s.text) {
		return
	}
	size := 1
	if strings.HasPrefix(s.text[s.at:], "\r\n") {
		size = 2
	}
	s.regular = s.regular && size == len(s.d.Ending) && s.text[s.at] == s.d.Ending[0]
	s.at, s.stop, s.line = s.at+size, s.stop+size, s.line+1
}

// field reads any field, and leaves s.stop at its end.
func (s *fieldScanner) field() (infer.Cell, error) {
	end := int(s.stops[s.stop])
	if end < len(s.text) && s.text[end] == s.d.Quote && (end == s.at || strings.Trim(s.text[s.at:end], " ") == "") {
		s.regular = s.regular && end == s.at
		return s.quoted(end + 1)
	}
	for ; end < len(s.text) && s.text[end] == s.d.Quote; end = int(s.stops[s.stop]) {
		s.stop, s.regular = s.stop+1, false
	}
	text := s.text[s.at:end]
	if s.d.Trim {
		text, s.regular = strings.TrimSpace(text), false
	}
	if text == "" {
		return infer.Cell{}, nil
	}
	return infer.Cell{Text: text, Kind: infer.Untyped}, nil
}

// quoted reads a field from just after its opening quote.
func (s *fieldScanner) quoted(from int) (infer.Cell, error) {
	const hint = `If quotes mean nothing here, give --quote none. If a backslash escapes them, give --escape backslash.`
	d, opened := s.d, s.line
	end, escaped := s.closingQuote(from)
	if end < 0 {
		return infer.Cell{}, malformed(opened, "opens a quote that is never closed").WithHint(hint)
	}
	text := s.text[from:end]
	for s.stop++; int(s.stops[s.stop]) <= end; s.stop++ {
		if at := int(s.stops[s.stop]); s.text[at] == '\n' || s.text[at] == '\r' && s.text[at+1] != '\n' {
			s.line++
		}
	}
	if next := int(s.stops[s.stop]); next > end+1 || next < len(s.text) && !d.endsField(s.text[next]) {
		if s.regular = false; strings.Trim(s.text[end+1:next], " ") != "" || next < len(s.text) && !d.endsField(s.text[next]) {
			return infer.Cell{}, malformed(opened, "has a field that goes on after its closing quote").WithHint(hint)
		}
	}
	if s.quotedCells++; escaped {
		text = d.unescape(text)
	}
	return infer.Cell{Text: text, Kind: infer.Untyped}, nil
}

// closingQuote returns where that is, or -1, and whether an escape precedes it.
func (s *fieldScanner) closingQuote(from int) (end int, escaped bool) {
	d := s.d
	for at := from; at < len(s.text); at++ {
		if d.Escape == d.Quote {
			skip := strings.IndexByte(s.text[at:], d.Quote)
			if at += skip; skip < 0 {
				break
			}
		}
		if d.escapes(s.text, at) {
			at, escaped = at+1, true
		} else if s.text[at] == d.Quote {
			return at, escaped
		}
	}
	return -1, false
}

func (d *Dialect) unescape(text string) string {
	out := make([]byte, 0, len(text))
	for at := 0; at < len(text); at++ {
		if d.escapes(text, at) {
			at++
		}
		out = append(out, text[at])
	}
	return view(out)
}

// view returns a string that holds only until b changes.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
