package property_test

import (
	"testing"

	"github.com/simdsrv/simdsrv/planner/optimize/optimizetest"
	"github.com/simdsrv/simdsrv/planner/optimize/property"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

// TestProofs asks about the first column of each query.
func TestProofs(t *testing.T) {
	f := optimizetest.Shop(t)
	for _, c := range []struct {
		sql             string
		notNull, unique bool
	}{
		{"SELECT id FROM sale", true, true},
		{"SELECT coupon FROM sale", false, false},
		{"SELECT coupon FROM sale WHERE coupon > 3", true, false},
		{"SELECT coupon FROM sale WHERE coupon > 3 OR id = 1", false, false},
		{"SELECT coupon FROM sale WHERE id = 7", false, true},
		{"SELECT coalesce(coupon, 0) FROM sale", true, false},
		{"SELECT coupon FROM sale GROUP BY coupon", false, true},
		{"SELECT store FROM sale GROUP BY store, amount", true, false},
		{"SELECT max(id) FROM sale WHERE amount > 99", false, true},
		{"SELECT a FROM note LIMIT 1", false, true},
		{"SELECT sale.id, name FROM sale JOIN item ON item.id = item", true, true},
		{"SELECT item.id FROM sale JOIN item ON item.id = item", true, false},
		{"SELECT sale.id, name FROM sale LEFT JOIN item ON item.id = coupon", true, true},
		{"SELECT id, b FROM region LEFT JOIN note ON a = id", true, false},
		{"SELECT region.id FROM store LEFT JOIN region ON region.id = store.id", false, false},
		{"SELECT store.id FROM store FULL JOIN item ON item.id = store.id", false, false},
		{"SELECT id FROM store UNION ALL SELECT id FROM region", true, false},
		{"SELECT id FROM region, generate_series(1, 2)", true, false},
		{"VALUES (1), (NULL)", false, false},
	} {
		q := f.Optimize(t, f.Bind(t, c.sql))
		ctx, col := &rewrite.Context{Query: q, Env: f.Options.Env}, q.Output[0].Column
		if notNull, unique := property.NotNull(ctx, q.Root, col), property.Unique(ctx, q.Root, plan.SetOf(col)); notNull != c.notNull || unique != c.unique {
			t.Errorf("%s: not null is %v and unique is %v", c.sql, notNull, unique)
		}
	}
}
