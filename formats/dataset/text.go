package dataset

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/formats/records"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// text is how a file of text is written.
type text struct {
	compression, encoding string
	// mark is the size of the byte-order mark, and footer the number of lines to drop.
	mark, footer int
	syntax       records.Syntax
	// layout is set for delimited text.
	layout *records.Layout
	// start is where the records start, in the decoded text.
	start extent

	// headings names the fields. For JSON, whose objects have them in any order, keys finds them.
	headings []string
	keys     map[string]int
	// lastLabel is how the last row starts.
	lastLabel string
	// regular says that COPY's CSV form finds the same fields.
	regular bool
	// parts lists the runs of records, if those can be read straight from the file.
	parts []extent
}

// decoded returns the text from its start. The caller calls done.
func (t *text) decoded(h *handle) (_ io.Reader, done func(), err error) {
	raw, _, err := records.Decompress(io.NewSectionReader(h, 0, h.size))
	if err != nil {
		return nil, nil, readFailure(err)
	}
	done = func() { _ = raw.Close() } // reading has told of any damage
	if _, err := io.CopyN(io.Discard, raw, int64(t.mark)); err != nil {
		done()
		return nil, nil, readFailure(err)
	}
	r := records.Decode(raw, t.encoding)
	if t.footer > 0 {
		r = records.WithoutFooter(r, t.footer)
	}
	return r, done, nil
}

// body is decoded from the first record on.
func (t *text) body(h *handle) (io.Reader, func(), error) {
	r, done, err := t.decoded(h)
	if err == nil {
		if _, err = io.CopyN(io.Discard, r, t.start.offset); err != nil {
			done()
		}
	}
	return r, done, readFailure(err)
}

// misencoded is the error of text that is not in its encoding.
type misencoded struct{ line int64 }

func (m misencoded) Error() string { return fmt.Sprintf("line %d is not valid", m.line) }

// check finds what no text can hold. Data starts on the given line.
func (t *text) check(data []byte, line int64) error {
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return sqlerr.New(sqlerr.CharacterNotInRepertoire, "line %d has a zero byte, which text cannot hold", line+records.CountLines(data[:at])).
			WithHint("If the file is text, give --encoding.")
	}
	if t.encoding == records.UTF8 && utf8.Valid(data) {
		return nil
	}
	for at := 0; ; { // a decoder leaves U+FFFD for what it cannot read
		next := bytes.IndexRune(data[at:], utf8.RuneError)
		if next < 0 {
			return nil
		}
		_, size := utf8.DecodeRune(data[at+next:])
		if at += next + size; size == 1 || !strings.HasPrefix(t.encoding, "utf-") {
			return misencoded{line + records.CountLines(data[:at])}
		}
	}
}

// findEncoding reports whether the file or the user names one. Otherwise it is UTF-8 until that fails.
func (t *text) findEncoding(h *handle, given string) (known bool, err error) {
	raw, compression, err := records.Decompress(io.NewSectionReader(h.file, 0, h.size))
	if err != nil {
		return false, readFailure(err)
	}
	defer raw.Close() //nolint:errcheck // Reading tells of any damage.
	start, err := io.ReadAll(io.LimitReader(raw, 4))
	if t.encoding, t.mark = records.MarkedEncoding(start); t.mark == 0 {
		t.encoding = cmp.Or(given, t.encoding)
	}
	known, t.encoding, t.compression = t.encoding != "", cmp.Or(t.encoding, records.UTF8), compression
	return known, readFailure(err)
}

func (t *text) isWestern(h *handle) bool {
	r, done, err := t.decoded(h)
	if err != nil {
		return false
	}
	defer done()
	western, err := records.IsWestern(r)
	return western && err == nil
}

// fieldOf returns the field that a part has at some index of its headings. It may be a new one.
func (t *text) fieldOf(local int, headings []string) int {
	if t.layout != nil {
		return local
	}
	field, known := t.keys[headings[local]]
	if !known {
		field, t.headings = len(t.headings), append(t.headings, headings[local])
		t.keys[headings[local]] = field
	}
	return field
}

func (t *text) describe() string {
	var facts []string
	switch j, _ := t.syntax.(*records.JSON); {
	case j != nil && j.Features:
		facts = []string{"GeoJSON"}
	case j != nil:
		facts = []string{"JSON"}
	case t.layout.HeaderLine == 0:
		facts = []string{fmt.Sprintf("delimiter %q", t.layout.Delimiter), "no header"}
	default:
		facts = []string{fmt.Sprintf("delimiter %q", t.layout.Delimiter), fmt.Sprintf("header on line %d", t.layout.HeaderLine)}
	}
	if l := t.layout; l != nil && l.Escape != l.Quote {
		facts = append(facts, fmt.Sprintf("escape %q", l.Escape))
	}
	return strings.TrimSuffix(strings.Join(append(facts, t.encoding, t.compression), ", "), ", ")
}
