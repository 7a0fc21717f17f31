package records

import (
	"slices"
	"strconv"
	"strings"

	"github.com/simdsrv/simdsrv/formats/infer"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// maxTitleRows bounds the search for a header.
const maxTitleRows = 50

// titleRows returns how many records precede the header. Nothing is skipped unless what follows looks like one.
func titleRows(rows []row, width int) int {
	comments := slices.IndexFunc(rows, func(r row) bool { return r.filled > 0 && !strings.HasPrefix(r.cells[0], "#") })
	if comments > 0 && isFull(rows[comments], width) {
		if v := compare(rows[comments], rows[comments+1:]); v.words > 0 && len(v.values) == 0 {
			return comments
		}
	}
	header, lone := 0, true
	for ; header < min(len(rows), maxTitleRows) && !isFull(rows[header], width); header++ {
		r := rows[header]
		if comment := strings.HasPrefix(r.cells[0], "#"); !comment {
			if lone = lone && r.filled <= 1; r.filled > max(2, width/2) {
				return 0
			}
		}
	}
	if header >= len(rows)-1 || !isFull(rows[header], width) {
		return 0
	}
	v := compare(rows[header], rows[header+1:])
	if v.words > 0 {
		return header
	}
	if later := headerAfterGap(rows[:min(len(rows), maxTitleRows)], header, width); later > 0 {
		return later
	}
	if lone && len(v.values) == v.years {
		return header
	}
	return 0
}

// headerAfterGap finds a header below an empty line. In a narrow table, a title is as wide as a row.
func headerAfterGap(rows []row, from, width int) int {
	gap := slices.IndexFunc(rows[from:], func(r row) bool { return r.filled == 0 })
	if header := from + gap + 1; gap > 0 && width <= 3 && header < len(rows) && isFull(rows[header], width) {
		if v := compare(rows[header], rows[header+1:]); v.words > 0 && len(v.values) == 0 {
			return header
		}
	}
	return 0
}

// isFull reports whether a record has enough cells for a header. That of an index column may be empty.
func isFull(r row, width int) bool {
	return len(r.cells) == width && !r.broken && (2*r.filled > width || width == 2 && r.cells[0] == "" && r.filled == 1)
}

// verdict compares the first record with those below.
type verdict struct {
	// words counts its cells of text above numbers, dates and the like.
	words int
	// values holds its cells that are no text. Of those, years counts the ones that name a period above values of
	// another kind, as in a table with a column for each year or day.
	values []string
	years  int
}

func compare(first row, below []row) (v verdict) {
	for i, cell := range first.cells {
		var typed, texts, periods int
		for _, r := range below {
			if len(r.cells) != len(first.cells) {
				continue
			}
			switch class := infer.Classify(r.cells[i]); {
			case class == infer.Text:
				texts++
			case class >= infer.Boolean:
				if typed++; isPeriod(r.cells[i], class) {
					periods++
				}
			}
		}
		switch class := infer.Classify(cell); {
		case class == infer.Text && typed > texts:
			v.words++
		case class >= infer.Boolean && class != infer.Text:
			if v.values = append(v.values, strings.TrimSpace(cell)); isPeriod(cell, class) && 2*periods < typed+texts {
				v.years++
			}
		}
	}
	return v
}

func isPeriod(cell string, class infer.Class) bool {
	year, err := strconv.Atoi(strings.TrimSpace(cell))
	return class == infer.Date || err == nil && year >= 1900 && year <= 2100
}

// hasHeader reports whether the first record is a header. One of nothing but text is taken for one.
func hasHeader(first row, below []row, given *bool) (bool, error) {
	if given != nil {
		return *given, nil
	}
	v := compare(first, below)
	numbered := len(v.values) > 1
	for i, value := range v.values {
		numbered = numbered && value == strconv.Itoa(i)
	}
	switch {
	case len(v.values) == 0, v.years == len(v.values) && v.years+v.words > 1, v.words > len(v.values):
		return true, nil
	case v.words == 0 && v.years < len(v.values) && !numbered:
		return false, nil
	default:
		return false, sqlerr.New(sqlerr.DataException, "line %d is ambiguous: it may be a header or a row", first.line).
			WithHint("Give --header yes or --header no.")
	}
}
