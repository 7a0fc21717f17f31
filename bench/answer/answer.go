// Package answer decides whether a query's rows agree with a reference's.
// It knows nothing of where either came from.
package answer

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Kind says how the values of a column are compared.
type Kind uint8

// The kinds of column.
const (
	Text  Kind = iota // byte for byte
	Exact             // as exact numbers, whatever their scale
	Float             // within tolerance, because the reference computed in floating point
)

const tolerance = 1e-9

// Null stands for NULL in a row. No SQL text can hold it.
const Null = "\x00"

// Row is the text of one row's values.
type Row []string

// Reference is the expected result of a query.
type Reference struct {
	Names []string
	Kinds []Kind
	Rows  []Row
}

// Check returns an error that describes the first difference between got and the reference's answer to sql.
// Rows that tie in ORDER BY may come in any order, and a LIMIT may keep any of those that tie at its edge.
func Check(sql string, got []Row, reference func(sql string) (Reference, error)) error {
	want, err := reference(sql)
	if err != nil {
		return err
	}
	if len(got) != len(want.Rows) {
		return fmt.Errorf("%d rows, want %d", len(got), len(want.Rows))
	}
	if len(got) > 0 && len(got[0]) != len(want.Kinds) {
		return fmt.Errorf("%d columns, want %d", len(got[0]), len(want.Kinds))
	}
	if want.inOrder(got, allColumns(len(want.Kinds))) == nil {
		return nil
	}
	if err := want.inOrder(got, sortKeys(sql, want.Names)); err != nil {
		return err
	}
	candidates, err := reference(withoutLimit(sql))
	if err != nil {
		return err
	}
	return candidates.contains(got)
}

// inOrder compares some columns, row by row.
func (r Reference) inOrder(got []Row, columns []int) error {
	for i, row := range got {
		if !r.equalRows(row, r.Rows[i], columns) {
			return fmt.Errorf("row %d is %q, want %q", i+1, row, r.Rows[i])
		}
	}
	return nil
}

// contains pairs each row of got with a different row of the reference.
func (r Reference) contains(got []Row) error {
	unpaired := map[string][]Row{}
	for _, row := range r.Rows {
		key := r.exactKey(row)
		unpaired[key] = append(unpaired[key], row)
	}
	columns := allColumns(len(r.Kinds))
next:
	for i, row := range got {
		key := r.exactKey(row)
		rows := unpaired[key]
		for j := range rows {
			if r.equalRows(row, rows[j], columns) {
				rows[j] = rows[0]
				unpaired[key] = rows[1:]
				continue next
			}
		}
		return fmt.Errorf("row %d, %q, is not in the reference's answer", i+1, row)
	}
	return nil
}

func (r Reference) exactKey(row Row) string {
	var key []byte
	for c, kind := range r.Kinds {
		if kind != Float {
			key = strconv.AppendQuote(key, canonical(kind, row[c]))
		}
	}
	return string(key)
}

func (r Reference) equalRows(a, b Row, columns []int) bool {
	for _, c := range columns {
		if !equal(r.Kinds[c], a[c], b[c]) {
			return false
		}
	}
	return true
}

func equal(kind Kind, a, b string) bool {
	if kind != Float || a == b {
		return canonical(kind, a) == canonical(kind, b)
	}
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return errX == nil && errY == nil && (math.Abs(x-y) <= tolerance*min(math.Abs(x), math.Abs(y)) || roundedApart(a, x, y))
}

// roundedApart reports whether got, which is x, may be an exact half rounded away from zero, where the reference's
// y fell short of the half in floating point: 23/40 to two places is 0.58, not 0.57.
func roundedApart(got string, x, y float64) bool {
	_, places, ok := strings.Cut(got, ".")
	unit := math.Copysign(math.Pow10(-len(places)), x)
	return ok && math.Abs(x-unit-y) <= tolerance*math.Abs(unit)
}

func canonical(kind Kind, value string) string {
	if kind == Exact && strings.Contains(value, ".") {
		if number, ok := new(big.Rat).SetString(value); ok {
			return number.RatString()
		}
	}
	return value
}

func allColumns(n int) []int {
	columns := make([]int, n)
	for i := range columns {
		columns[i] = i
	}
	return columns
}
