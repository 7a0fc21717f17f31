package estimate_test

import (
	"testing"

	"github.com/simdsrv/simdsrv/planner/optimize/optimizetest"
)

func TestRows(t *testing.T) {
	f := optimizetest.Shop(t)
	const tolerance = 1.6
	for sql, rows := range map[string]float64{
		"SELECT * FROM sale WHERE amount BETWEEN 3 AND 5":                                       6000,
		"SELECT * FROM sale WHERE coupon IS NULL":                                               10000,
		"SELECT * FROM sale WHERE item IN (1, 2, 3) OR store = 7":                               260,
		"SELECT store, amount FROM sale GROUP BY store, amount, id % 1 LIMIT 7":                 7,
		"SELECT id % 12 FROM sale GROUP BY 1":                                                   12,
		"SELECT * FROM generate_series(1, 500)":                                                 500,
		"SELECT * FROM sale JOIN item ON item.id = item WHERE kind = 'kind 7'":                  400,
		"SELECT * FROM sale JOIN item ON item.id = item WHERE name LIKE 'item 1%'":              2220,
		"SELECT * FROM sale JOIN store ON store.id = store WHERE amount = 1 AND coupon IS NULL": 2000,
		"SELECT * FROM sale a JOIN sale b USING (id, item)":                                     20000,
		"SELECT * FROM item WHERE id IN (SELECT id FROM store)":                                 100,
		"SELECT * FROM item WHERE id NOT IN (SELECT id FROM store)":                             900,
		"SELECT * FROM store LEFT JOIN sale ON store = store.id":                                20000,
	} {
		q := f.Optimize(t, f.Bind(t, sql))
		if got := q.Estimates[q.Root]; got < rows/tolerance || got > rows*tolerance {
			t.Errorf("%s: expects %.0f rows, but there are about %.0f", sql, got, rows)
		}
	}
}
