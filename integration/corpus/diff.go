package corpus

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxRowsShown bounds the rows that one difference prints.
const maxRowsShown = 12

// Diff describes how got, which this runner received, differs from want. It returns "" if they agree.
func (r *Runner) Diff(want, got Outcome) string {
	if want.Code != got.Code {
		return fmt.Sprintf("want %s\n got %s", want.ending(), got.ending())
	}
	if len(want.Results) != len(got.Results) {
		return fmt.Sprintf("want %d completed statements\n got %d", len(want.Results), len(got.Results))
	}
	for i, s := range nonEmptyStatements(want.SQL)[:len(want.Results)] {
		w, g := want.Results[i], got.Results[i]
		if !slices.Equal(w.Columns, g.Columns) {
			return fmt.Sprintf("want columns%s\n got columns%s", w.header(), g.header())
		}
		if r.protocol == ExtendedBinary {
			w, g = throughDriver(r.types, w, g)
		}
		if diff := diffRows(s, w, g); diff != "" {
			return diff
		}
		if w.Tag != g.Tag {
			return fmt.Sprintf("want tag %s\n got tag %s", w.Tag, g.Tag)
		}
	}
	return ""
}

func (o Outcome) ending() string {
	if o.Code == "" {
		return "no error"
	}
	return "error " + o.Code + ": " + o.Message
}

func diffRows(s statement, want, got Result) string {
	order := rowOrder{tolerances: make([]float64, max(len(want.Columns), 1))}
	if s.sums() {
		for i, column := range want.Columns {
			order.tolerances[i] = map[string]float64{"float4": 1e-5, "float8": 1e-11}[column.Type]
		}
	}
	lines := order.unmatched(want.Rows, got.Rows)
	if len(lines) == 0 && s.isOrdered() {
		for i := range want.Rows {
			if order.compare(want.Rows[i], got.Rows[i]) != 0 {
				return fmt.Sprintf("the order differs from row %d on\nwant |%s\n got |%s", i+1, formatCells(want.Rows[i]), formatCells(got.Rows[i]))
			}
		}
	}
	if len(lines) == 0 {
		return ""
	}
	if len(lines) > maxRowsShown {
		lines = append(lines[:maxRowsShown], fmt.Sprintf("and %d more", len(lines)-maxRowsShown))
	}
	return fmt.Sprintf("want %d rows, got %d; those that differ:\n     :%s\n%s", len(want.Rows), len(got.Rows), want.header(), strings.Join(lines, "\n"))
}

// rowOrder compares rows. A column with a relative tolerance is compared as a number.
type rowOrder struct{ tolerances []float64 }

func (o rowOrder) compare(a, b []string) int {
	for i := range min(len(a), len(b)) {
		if c := compareCells(a[i], b[i], o.tolerances[i]); c != 0 {
			return c
		}
	}
	return cmp.Compare(len(a), len(b))
}

func compareCells(a, b string, tolerance float64) int {
	if tolerance == 0 {
		return cmp.Compare(a, b)
	}
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	switch {
	case errX != nil || errY != nil:
		return cmp.Compare(a, b)
	case math.Abs(x-y) <= tolerance*min(math.Abs(x), math.Abs(y)):
		return 0
	default:
		return cmp.Compare(x, y)
	}
}

// unmatched returns a line for each row that only one side has.
func (o rowOrder) unmatched(want, got [][]string) []string {
	want, got = slices.SortedFunc(slices.Values(want), o.compare), slices.SortedFunc(slices.Values(got), o.compare)
	var lines []string
	for len(want) > 0 || len(got) > 0 {
		switch {
		case len(got) == 0 || len(want) > 0 && o.compare(want[0], got[0]) < 0:
			lines, want = append(lines, "want |"+formatCells(want[0])), want[1:]
		case len(want) == 0 || o.compare(want[0], got[0]) > 0:
			lines, got = append(lines, " got |"+formatCells(got[0])), got[1:]
		default:
			want, got = want[1:], got[1:]
		}
	}
	return lines
}
