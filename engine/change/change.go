// Package change runs the statements that change a table's rows: INSERT, UPDATE, DELETE, MERGE and COPY FROM.
// Each hands the rows of a query, or of the client, to the table's writer. It knows nothing of sessions.
package change

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// applier does what a bind.Write says with each batch of its query.
type applier struct {
	*bind.Write
	writer   *catalog.Writer
	style    *types.Style
	affected int64
	// returning gets the rows of RETURNING.
	returning func(*vector.Batch) error

	// kept lists the rows of a batch that count, and rows and selected show them.
	kept     []uint32
	rows     vector.Rows
	selected *vector.Batch
	// row, checks and returned show the spans of a batch.
	row, checks, returned *vector.Batch
}

func (a *applier) apply(b *vector.Batch) (err error) {
	if a.RowID >= 0 {
		if b, err = a.deleteOld(b); err != nil || b.N == 0 {
			return err
		}
	}
	if a.Kind != bind.Delete {
		if b, err = a.appendNew(b); err != nil || b.N == 0 {
			return err
		}
	}
	a.affected += int64(b.N)
	if a.Returning.To > a.Returning.From {
		return a.returning(show(&a.returned, b, a.Returning))
	}
	return nil
}

// show makes *view, which may be nil at first, a span of b's columns.
func show(view **vector.Batch, b *vector.Batch, span bind.Span) *vector.Batch {
	if *view == nil {
		*view = vector.NewBatch(span.To - span.From)
	}
	(*view).N = b.N
	for i := span.From; i < span.To; i++ {
		(*view).Alias(i-span.From, b, i)
	}
	return *view
}

// keep returns the rows of b that a.kept lists. Each batch is narrowed at most once.
func (a *applier) keep(b *vector.Batch) *vector.Batch {
	if len(a.kept) == b.N {
		return b
	}
	if a.selected == nil {
		a.selected = vector.NewBatch(b.Width())
	}
	a.rows.SetList(a.kept)
	a.selected.Select(b, &a.rows)
	return a.selected
}

// deleteOld deletes the rows that b replaces, and returns b without those that were deleted before, or have
// no successor.
func (a *applier) deleteOld(b *vector.Batch) (*vector.Batch, error) {
	ids := b.Col(a.RowID)
	a.kept = a.kept[:0]
	for i, id := range vector.Values[int64](ids) {
		switch {
		case ids.IsNull(i) || a.writer.Delete(id):
			if a.Kind == bind.Merge && vector.Values[int64](b.Col(a.Removes))[i] != 0 {
				a.affected++
			} else {
				a.kept = append(a.kept, uint32(i))
			}
		case a.Kind == bind.Insert:
			return nil, errAffectedTwice()
		case a.Kind == bind.Merge:
			return nil, sqlerr.New(sqlerr.CardinalityViolation, "MERGE command cannot affect row a second time").
				WithHint("Make sure that no two rows of the source match one row of the table.")
		}
	}
	return a.keep(b), nil
}

func errAffectedTwice() error {
	return sqlerr.New(sqlerr.CardinalityViolation, "ON CONFLICT DO UPDATE command cannot affect row a second time").
		WithHint("Make sure that no two of the rows to insert have the same key.")
}

// appendNew adds b's new rows, and returns b without those that ON CONFLICT DO NOTHING skips.
func (a *applier) appendNew(b *vector.Batch) (_ *vector.Batch, err error) {
	row, checks := show(&a.row, b, a.Row), show(&a.checks, b, a.Checks)
	if len(a.Arbiters) == 0 {
		err = a.writer.Append(row)
	} else {
		err = a.appendArbitrated(b, row, checks)
	}
	if err == nil {
		err = verify(a.Table, row, checks, a.style)
	}
	if err == nil && a.DoNothing && len(a.Arbiters) > 0 {
		b = a.keep(b)
	}
	return b, err
}

// appendArbitrated adds rows one by one, as each may conflict with those before it. An invalid row is added
// whether it conflicts or not, so that it fails.
func (a *applier) appendArbitrated(b, row, checks *vector.Batch) error {
	values := make([]types.Value, len(a.Table.Columns))
	a.kept = a.kept[:0]
	for i := range row.N {
		valid := true
		for j, c := range a.Table.Columns {
			values[j] = row.Col(j).Value(c.Type, i)
			valid = valid && (!c.NotNull || !values[j].Null)
		}
		for j := range a.Table.Checks {
			valid = valid && checks.Col(j).Value(types.Of(types.Bool), i) != types.BoolValue(false)
		}
		isUpdate := a.RowID >= 0 && !b.Col(a.RowID).IsNull(i)
		if valid && !isUpdate && a.conflicts(values) {
			if a.DoNothing {
				continue
			}
			return errAffectedTwice()
		}
		if err := a.writer.AppendRow(values); err != nil {
			return err
		}
		a.kept = append(a.kept, uint32(i))
	}
	return nil
}

func (a *applier) conflicts(row []types.Value) bool {
	return slices.ContainsFunc(a.Arbiters, func(index *catalog.Index) bool {
		_, found := a.writer.Conflict(index, row)
		return found
	})
}

// FirstFalse returns the first row in which a boolean is false, or -1. NULL is not false.
func FirstFalse(v *vector.Vector) int {
	for i, x := range vector.Values[int64](v) {
		if x == 0 && !v.IsNull(i) {
			return i
		}
	}
	return -1
}

// verify fails for the first of the rows that violates a CHECK constraint of t, given a boolean for each.
// Of several that one row violates, it names the first in the alphabet.
func verify(t *catalog.Table, rows, passed *vector.Batch, style *types.Style) error {
	first, name := rows.N, ""
	for i, check := range t.Checks {
		if row := FirstFalse(passed.Col(i)); row >= 0 && (row < first || row == first && check.Name < name) {
			first, name = row, check.Name
		}
	}
	if first == rows.N {
		return nil
	}
	err := sqlerr.New(sqlerr.CheckViolation, `new row for relation "%s" violates check constraint "%s"`, t.Name, name)
	err.Detail, err.Schema, err.Table, err.Constraint = t.FailingRow(rows, first, style), t.Schema, t.Name, name
	return &catalog.RowError{Row: first, Err: err}
}
