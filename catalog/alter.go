package catalog

import (
	"context"
	"slices"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// AddColumn returns the table with another column, in which every row has the given value.
func (t *Table) AddColumn(st Storage, column Column, value types.Value) (_ *Table, err error) {
	defer sqlerr.Recover(&err)
	if column.NotNull && value.Null && t.Rows() > 0 {
		return nil, t.containsNulls(column.Name)
	}
	next := t.Clone()
	next.Columns = append(next.Columns, column)
	segments, all := make([]*segment.Segment, len(t.Segments)), make([]int, len(t.Segments))
	for i, s := range t.Segments {
		c := segment.Constant(st.Kernels, st.Account, column.Type, value, s.Rows)
		segments[i], all[i] = s.WithColumns(append(slices.Clip(s.Columns), c)), i
	}
	if err := segment.Unify(context.Background(), st.means(), segments, all, len(t.Columns), column.Type); err != nil {
		return nil, err
	}
	return next.WithSegments(segments), nil
}

// DropColumn returns the table without a column, and without the indexes and constraints that use it.
func (t *Table) DropColumn(ordinal int) *Table {
	next := t.Clone()
	next.Columns = slices.Delete(next.Columns, ordinal, ordinal+1)
	next.Indexes = renumber(next.Indexes, ordinal, func(x *Index) *[]int { return &x.Columns })
	next.Checks = renumber(next.Checks, ordinal, func(c *Check) *[]int { return &c.Columns })
	next.ForeignKeys = renumber(next.ForeignKeys, ordinal, func(k *ForeignKey) *[]int { return &k.Columns })
	segments := make([]*segment.Segment, len(t.Segments))
	for i, s := range t.Segments {
		segments[i] = s.WithColumns(slices.Concat(s.Columns[:ordinal], s.Columns[ordinal+1:]))
	}
	return next.WithSegments(segments)
}

// renumber removes, in place, the items that use a dropped column, and lowers the later ordinals of the others.
func renumber[T any](items []T, dropped int, columns func(*T) *[]int) []T {
	items = slices.DeleteFunc(items, func(item T) bool { return slices.Contains(*columns(&item), dropped) })
	for i := range items {
		ordinals := columns(&items[i])
		*ordinals = slices.Clone(*ordinals)
		for j, ordinal := range *ordinals {
			if ordinal > dropped {
				(*ordinals)[j]--
			}
		}
	}
	return items
}

// SetNotNull returns the table with NULL forbidden in a column, unless a row has one there.
func (t *Table) SetNotNull(ordinal int) (*Table, error) {
	var live vector.Bitmap
	for _, s := range t.Segments {
		live = append(live[:0], s.Columns[ordinal].Nulls...)
		if len(live) > 0 {
			live.AndNot(s.Deleted)
		}
		if live.Any() {
			return nil, t.containsNulls(t.Columns[ordinal].Name)
		}
	}
	next := t.Clone()
	next.Columns[ordinal].NotNull = true
	return next, nil
}

func (t *Table) containsNulls(column string) error {
	err := sqlerr.New(sqlerr.NotNullViolation, `column "%s" of relation "%s" contains null values`, column, t.Name)
	err.Schema, err.Table, err.Column = t.Schema, t.Name, column
	return err
}

// AddIndex returns the table with another index, unless that is unique and two rows share a key.
func (t *Table) AddIndex(ctx context.Context, st Storage, index Index) (_ *Table, err error) {
	defer sqlerr.Recover(&err)
	if index.Unique {
		key := t.keyOf(&index, st)
		place, err := key.FirstDuplicate(ctx, st.Account, nil, t.Segments)
		if err != nil {
			return nil, err
		}
		if place != segment.NoPlace {
			at, row := place.Split()
			err := sqlerr.New(sqlerr.UniqueViolation, `could not create unique index "%s"`, index.Name).
				WithDetail("Key %s is duplicated.", t.showKey(&index, key.At(nil, t.Segments[at], row), st.Style))
			err.Schema, err.Table, err.Constraint = t.Schema, t.Name, index.Name
			return nil, err
		}
	}
	next := t.Clone()
	next.Indexes = append(next.Indexes, index)
	return next, nil
}
