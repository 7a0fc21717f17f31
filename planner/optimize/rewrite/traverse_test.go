package rewrite_test

import (
	"testing"

	"github.com/simdsrv/simdsrv/planner/optimize"
	"github.com/simdsrv/simdsrv/planner/optimize/optimizetest"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
)

func TestCloneSharesNothing(t *testing.T) {
	f := optimizetest.Shop(t)
	for _, sql := range []string{
		"SELECT count(*) FROM sale",
		"SELECT id + 1, rank() OVER (PARTITION BY region ORDER BY name) FROM store WHERE id > (SELECT min(a) FROM note) ORDER BY 2 LIMIT 3",
		"SELECT a, EXISTS (SELECT FROM sale WHERE item = b) FROM note, generate_series(1, a) WITH ORDINALITY",
		"WITH RECURSIVE r (n) AS (VALUES (1) UNION SELECT n + 1 FROM r WHERE n < 5) SELECT n FROM r UNION SELECT max(n) FROM r",
	} {
		q := f.Optimize(t, f.Bind(t, sql))
		ctx := &rewrite.Context{Query: q, Env: f.Options.Env}
		clone := ctx.Clone(plan.Branch{Input: q.Root}).Input
		if got, want := optimizetest.Text(&plan.Query{Root: clone}), optimizetest.Text(q); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
		both := &plan.Join{Left: q.Root, Right: clone}
		if err := optimize.Validate(&plan.Query{Root: both}); err != nil {
			t.Errorf("%s: %v", sql, err)
		}
		seen := map[plan.Node]bool{}
		rewrite.Visit(both, func(n plan.Node) {
			if seen[n] {
				t.Errorf("%s: a %T is in both", sql, n)
			}
			seen[n] = true
		})
	}
}
