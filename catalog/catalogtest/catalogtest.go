// Package catalogtest builds tables for tests.
package catalogtest

import (
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Storage returns settings with the best kernels, no memory limit, and segments of the given size.
func Storage(t testing.TB, segmentRows int) catalog.Storage {
	t.Helper()
	k, err := kernels.New(kernels.Best())
	if err != nil {
		t.Fatal(err)
	}
	return catalog.Storage{Kernels: k, SegmentRows: segmentRows, Threads: 2, Style: types.DefaultStyle()}
}

// Table returns a table in the schema public that holds the given rows.
func Table(t testing.TB, name string, columns []catalog.Column, rows [][]types.Value) *catalog.Table {
	t.Helper()
	return Insert(t, Storage(t, 0), &catalog.Table{Schema: "public", Name: name, Columns: columns}, rows)
}

// Insert returns the table with more rows.
func Insert(t testing.TB, st catalog.Storage, table *catalog.Table, rows [][]types.Value) *catalog.Table {
	t.Helper()
	w := table.NewWriter(st)
	defer w.Close()
	for _, row := range rows {
		if err := w.AppendRow(row); err != nil {
			t.Fatal(err)
		}
	}
	table, err := w.Finish(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// Text returns the live rows of a table in order, each as its values joined by "|", with NULL as "∅".
func Text(table *catalog.Table) []string {
	var rows []string
	style := types.DefaultStyle()
	for _, id := range RowIDs(table) {
		fields := make([]string, len(table.Columns))
		for i, value := range table.Row(id) {
			if fields[i] = "∅"; !value.Null {
				fields[i] = string(types.AppendText(nil, table.Columns[i].Type, value, style))
			}
		}
		rows = append(rows, strings.Join(fields, "|"))
	}
	return rows
}

// RowIDs returns the identifiers of the live rows of a table, in order.
func RowIDs(table *catalog.Table) []int64 {
	var ids []int64
	for i, s := range table.Segments {
		for row := range s.Rows {
			if !s.Deleted.Has(row) {
				ids = append(ids, int64(segment.PlaceOf(i, row)))
			}
		}
	}
	return ids
}
