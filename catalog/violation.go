package catalog

import (
	"strings"
	"unicode/utf8"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// RowError is a failure that one row has caused.
type RowError struct {
	// Row counts from 0: within the batch, or for a duplicate key among all rows that the writer was given.
	Row int
	Err error
}

func (e *RowError) Error() string { return e.Err.Error() }

// Unwrap returns the failure.
func (e *RowError) Unwrap() error { return e.Err }

// checkNotNull fails for the first row that has a NULL where none may be.
func (t *Table) checkNotNull(batch *vector.Batch, style *types.Style) error {
	first, name := batch.N, ""
	for i := range t.Columns {
		if !t.Columns[i].NotNull {
			continue
		}
		for row := range batch.Col(i).Nulls.All() {
			if row < first {
				first, name = row, t.Columns[i].Name
			}
			break
		}
	}
	if first == batch.N {
		return nil
	}
	err := sqlerr.New(sqlerr.NotNullViolation,
		`null value in column "%s" of relation "%s" violates not-null constraint`, name, t.Name)
	err.Detail, err.Schema, err.Table, err.Column = t.FailingRow(batch, first, style), t.Schema, t.Name, name
	return &RowError{Row: first, Err: err}
}

// FailingRow returns the detail of an error about a row of a batch that has the table's columns.
func (t *Table) FailingRow(batch *vector.Batch, row int, style *types.Style) string {
	const shownBytes = 64
	fields := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		fields[i] = Abridge(show(c.Type, batch.Col(i).Value(c.Type, row), style), shownBytes)
	}
	return "Failing row contains (" + strings.Join(fields, ", ") + ")."
}

// Abridge cuts text that a message quotes to at most limit bytes of whole characters, and marks the cut.
func Abridge(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	for limit > 0 && !utf8.RuneStart(text[limit]) {
		limit--
	}
	return text[:limit] + "..."
}

func show(t types.Type, value types.Value, style *types.Style) string {
	if value.Null {
		return "null"
	}
	return string(types.AppendText(nil, t, value, style))
}

// showKey writes a key as "(a, b)=(1, 2)".
func (t *Table) showKey(index *Index, values []types.Value, style *types.Style) string {
	names, fields := make([]string, len(values)), make([]string, len(values))
	for i, ordinal := range index.Columns {
		c := t.Columns[ordinal]
		names[i], fields[i] = quoteName(c.Name), show(c.Type, values[i], style)
	}
	return "(" + strings.Join(names, ", ") + ")=(" + strings.Join(fields, ", ") + ")"
}

// quoteName quotes a name unless it is a plain word in lower case.
func quoteName(name string) string {
	const letters = "abcdefghijklmnopqrstuvwxyz_"
	if strings.IndexAny(name, letters) == 0 && strings.Trim(name, letters+"0123456789") == "" {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
