package records

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Given is what the user has said of delimited text. What is zero or nil is guessed.
type Given struct {
	Delimiter, Escape byte
	Quote             *byte
	Header            *bool
	// Skip is the number of lines above the table.
	Skip *int
	Null string
	Trim bool
}

// Layout is where a table lies in delimited text, and how it is written.
type Layout struct {
	Dialect
	// HeaderLine is 0 if there is no header.
	HeaderLine int64
	// Title is the first of the lines above the table that were skipped on a guess, and Skipped their number.
	Title   string
	Skipped int64
	// Offset and Line are where the rows start.
	Offset int
	Line   int64
}

// sampleRows is how many records the guess rests on.
const sampleRows = 500

// row is a record of the sample.
type row struct {
	cells []string
	// filled counts the cells with more than spaces, and quoted those in quotes.
	filled, quoted int
	// broken says that it does not parse.
	broken         bool
	start, end     int
	line, nextLine int64
}

// Sniff guesses the layout of a file from its start. If whole is set, that is all of it.
func Sniff(k *kernels.Set, head []byte, whole bool, given Given) (*Layout, error) {
	if cut := afterLastBreak(head); !whole && cut > 0 {
		head = head[:cut]
	}
	from, line := 0, int64(1)
	if given.Skip != nil {
		for ; line <= int64(*given.Skip) && from < len(head); line++ {
			from += lineLength(head[from:])
		}
	} else if first := strings.Trim(string(head[:min(lineLength(head), 16)]), "\"\r\n"); len(first) == 5 && strings.EqualFold(first[:4], "sep=") {
		from, line, given.Delimiter = lineLength(head), 2, cmp.Or(given.Delimiter, first[4]) // Excel's way to name it
	}
	d, rows, width := chooseDialect(k, head[from:], line, given)
	if given.Delimiter == 0 && d.Delimiter == ',' && width > 1 && isNumberList(rows) {
		given.Delimiter = ';'
		d, rows, width = chooseDialect(k, head[from:], line, given)
	}
	if !slices.ContainsFunc(rows, func(r row) bool { return r.filled > 0 }) {
		return nil, sqlerr.New(sqlerr.BadCopyFileFormat, "the file has no header and no rows")
	}
	l := &Layout{Dialect: d}
	if err := l.place(rows, width, given); err != nil {
		return nil, err
	}
	l.Offset += from
	if l.Offset == len(head) && !whole {
		return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "the table does not start within the first %d bytes", len(head))
	}
	rest := head[l.Offset:]
	first := rest[:lineLength(rest)]
	l.Ending = cmp.Or(string(first[len(bytes.TrimRight(first, "\r\n")):]), "\n")
	return l, nil
}

// isNumberList reports whether rows are one heading above numbers whose commas were taken for delimiters.
func isNumberList(rows []row) bool {
	return len(rows[0].cells) == 1 && rows[0].filled == 1 && !slices.ContainsFunc(rows[1:], func(r row) bool {
		return r.filled > 0 && (r.quoted > 0 || infer.Classify(strings.Join(r.cells, ",")) != infer.Number)
	})
}

// lineLength returns the size of the first line, with its end.
func lineLength(data []byte) int {
	switch i := bytes.IndexAny(data, "\r\n"); {
	case i < 0:
		return len(data)
	case bytes.HasPrefix(data[i:], []byte("\r\n")):
		return i + 2
	default:
		return i + 1
	}
}

// chooseDialect returns the dialect in which most records have one width, with those records and that width.
func chooseDialect(k *kernels.Set, data []byte, line int64, given Given) (best Dialect, rows []row, width int) {
	quote := byte('"')
	if given.Quote != nil {
		quote = *given.Quote
	}
	// The comma loses a tie to the first two, because it is also a decimal mark.
	delimiters, escapes := []byte("\t;,|"), []byte{quote, '\\'}
	if given.Delimiter != 0 {
		delimiters = []byte{given.Delimiter}
	}
	if given.Escape != 0 {
		escapes = []byte{given.Escape}
	}
	most := -1
	for _, escape := range escapes {
		for _, delimiter := range delimiters {
			d := Dialect{Delimiter: delimiter, Quote: quote, Escape: escape, Null: given.Null}
			candidate := d.sample(k, data, line)
			usual, count := usualWidth(candidate)
			if usual == 1 { // any delimiter that is absent gives this
				count = 0
			}
			if count > most || count == most && (usual == 1 && delimiter == ',' && escape == best.Escape || usual > width && best.Delimiter == ',') {
				best, rows, width, most = d, candidate, usual, count
			}
		}
	}
	return best, rows, width
}

func (d *Dialect) sample(k *kernels.Set, data []byte, line int64) (rows []row) {
	s := fieldScanner{d: d, k: k}
	s.reset(data, line)
	for len(rows) < sampleRows && s.at < len(data) {
		r, stop := row{start: s.at, line: s.line}, s.stop
		if r.broken = s.record() != nil; r.broken {
			s.at, s.stop, s.line = r.start+lineLength(data[r.start:]), stop, r.line+1
			for s.stop < len(s.stops)-1 && int(s.stops[s.stop]) < s.at {
				s.stop++
			}
			s.cells = append(s.cells[:0], infer.Cell{Text: s.text[r.start:s.at]})
		}
		for _, c := range s.cells {
			if r.cells = append(r.cells, c.Text); strings.TrimSpace(c.Text) != "" {
				r.filled++
			}
		}
		r.quoted, r.end, r.nextLine = s.quotedCells, s.at, s.line
		rows = append(rows, r)
	}
	return rows
}

// usualWidth returns the commonest number of cells, and how many records have it.
func usualWidth(rows []row) (width, count int) {
	counts := map[int]int{}
	width = 1
	for _, r := range rows {
		if n := len(r.cells); r.filled > 0 && !r.broken {
			if counts[n]++; counts[n] > count || counts[n] == count && n > width {
				width, count = n, counts[n]
			}
		}
	}
	return width, count
}

// place finds the header and the first row.
func (l *Layout) place(rows []row, width int, given Given) error {
	start := slices.IndexFunc(rows, func(r row) bool { return r.filled > 0 })
	if given.Skip == nil && (given.Header == nil || *given.Header) {
		if header := start + titleRows(rows[start:], width); header > start {
			l.Title, l.Skipped = strings.TrimSpace(strings.Join(rows[start].cells, " ")), rows[header].line-1
			start = header
		}
	}
	first, below := rows[start], slices.DeleteFunc(slices.Clone(rows[start+1:]), func(r row) bool { return r.filled == 0 || r.broken })
	l.Headings, l.Offset, l.Line = make([]string, len(first.cells)), first.start, first.line
	padded := func(r row) bool {
		return len(r.cells) > 1 && !slices.ContainsFunc(r.cells[1:], func(s string) bool { return s != "" && s[0] != ' ' })
	}
	l.Trim = given.Trim || first.filled > 1 && padded(first)
	l.AllQuoted = first.quoted == len(first.cells) && !slices.ContainsFunc(below, func(r row) bool { return r.quoted < len(r.cells) })
	header, err := hasHeader(first, below, given.Header)
	if !header || first.broken { // the scanner will report a broken one
		return err
	}
	l.Headings, l.HeaderLine, l.Offset, l.Line = nil, first.line, first.end, first.nextLine
	for _, cell := range first.cells {
		l.Headings = append(l.Headings, strings.Clone(cell))
	}
	// Some programs end each row with a delimiter, but not the header.
	if n := len(first.cells); len(below) > 1 && !slices.ContainsFunc(below, func(r row) bool { return len(r.cells) != n+1 || r.cells[n] != "" }) {
		l.Headings = append(l.Headings, "")
	}
	return nil
}
