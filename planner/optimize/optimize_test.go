package optimize_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/planner/optimize"
	"github.com/simdsrv/simdsrv/planner/optimize/optimizetest"
	"github.com/simdsrv/simdsrv/planner/optimize/rewrite"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// nest wraps a query in a pattern, depth times. In the pattern, %[1]s is the query inside and %[2]d its level.
func nest(pattern, query string, depth int) string {
	for level := range depth {
		query = fmt.Sprintf(pattern, query, level)
	}
	return query
}

func repeat(count int, separator string, item func(i int) string) string {
	items := make([]string, count)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, separator)
}

func TestErrors(t *testing.T) {
	f := optimizetest.Shop(t)
	for sql, want := range map[string]sqlerr.Code{
		"SELECT 1 / 0 FROM sale WHERE id < 0": sqlerr.DivisionByZero,
		"SELECT $1::int":                      sqlerr.UndefinedParameter,
		"SELECT (SELECT sum(id) OVER (ROWS n.a PRECEDING) FROM region LIMIT 1) FROM note n":                                                          sqlerr.FeatureNotSupported,
		"SELECT FROM note o WHERE a NOT IN (" + nest("SELECT a FROM note WHERE b > o.b AND a NOT IN (%[1]s) AND b <> %[2]d", "SELECT o.a", 20) + ")": sqlerr.StatementTooComplex,
	} {
		if _, err := optimize.Optimize(f.Bind(t, sql), f.Options); err == nil || sqlerr.From(err).Code != want {
			t.Errorf("%.100s: got %v, want %s", sql, err, want)
		}
	}
}

func TestCancel(t *testing.T) {
	f := optimizetest.Shop(t)
	ctx, cancel := context.WithCancelCause(context.Background())
	cancel(sqlerr.New(sqlerr.QueryCanceled, "stop"))
	f.Options.Env.Context = ctx
	if _, err := optimize.Optimize(f.Bind(t, "SELECT 1"), f.Options); err == nil || sqlerr.From(err).Code != sqlerr.QueryCanceled {
		t.Errorf("got %v", err)
	}
}

func TestParameters(t *testing.T) {
	f := optimizetest.Shop(t)
	q := f.Bind(t, "SELECT id FROM sale WHERE amount > $1 + 1 OR $2::bool")
	for _, c := range []struct {
		params []types.Value
		want   string
	}{
		{[]types.Value{{Int: 4}, types.BoolValue(false)}, "Filter\n  Condition: (amount > 5)\n"},
		{[]types.Value{{Int: 4}, types.BoolValue(true)}, "Scan on sale\n"},
		{[]types.Value{types.Null(), types.BoolValue(false)}, "No Rows"},
	} {
		f.Options.Params = c.params
		if got := optimizetest.Text(f.Optimize(t, q)); !strings.HasPrefix(got, c.want) {
			t.Errorf("with %v: got\n%s\nwant it to start with\n%s", c.params, got, c.want)
		}
	}
}

// TestPlansStaySmall has queries whose plans would double with each level, or grow with its square, if parts were copied.
func TestPlansStaySmall(t *testing.T) {
	f := optimizetest.Shop(t)
	const size, perLevel = 80, 400
	for name, sql := range map[string]string{
		"doubling expressions": nest("SELECT a + a AS a FROM (%[1]s) s WHERE a > %[2]d", "SELECT a FROM note", size),
		"nested NOT IN":        nest("SELECT a FROM note WHERE b NOT IN (%[1]s) OR b = %[2]d", "SELECT a FROM note", size),
		"subqueries with domains": "SELECT " +
			repeat(size, ", ", func(i int) string { return fmt.Sprintf("(SELECT max(b) FROM note WHERE a < o.a + %d)", i) }) + " FROM note o",
		"doubling CTEs": "WITH c0 AS (SELECT a FROM note), " +
			repeat(size, ", ", func(i int) string { return fmt.Sprintf("c%d AS (SELECT a FROM c%d x JOIN c%[2]d y USING (a))", i+1, i) }) +
			fmt.Sprintf(" SELECT * FROM c%d", size),
		"more tables than one graph takes": "SELECT count(*) FROM store s0 " +
			repeat(size, " ", func(i int) string { return fmt.Sprintf("JOIN store s%d ON s%[1]d.id = s%d.region", i+1, i) }),
	} {
		parts := 0
		rewrite.Visit(f.Optimize(t, f.Bind(t, sql)).Root, func(n plan.Node) {
			if join, ok := n.(*plan.Join); ok && len(join.Keys) == 0 && join.Condition == nil {
				t.Errorf("%s: the plan has a cross product", name)
			}
			plan.EachExpr(n, func(e plan.Expr) {
				plan.Walk(e, func(plan.Expr) bool {
					parts++
					return true
				})
			})
		})
		if parts > size*perLevel {
			t.Errorf("%s: the plan's expressions have %d parts", name, parts)
		}
	}
}

func TestValidateFindsFaults(t *testing.T) {
	f := optimizetest.Shop(t)
	for sql, want := range map[string]string{
		"SELECT $1::int": "parameter $1 remains",
		"SELECT (SELECT name FROM item WHERE id = item) FROM sale": "is not available",
		"SELECT count(DISTINCT a) FROM note":                       "has DISTINCT",
		"SELECT 1 EXCEPT SELECT 2":                                 "not UNION ALL",
	} {
		if err := optimize.Validate(f.Bind(t, sql)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", sql, err, want)
		}
	}
}

func BenchmarkOptimize(b *testing.B) {
	f := optimizetest.Shop(b)
	for name, sql := range map[string]string{
		"constant": "SELECT 1",
		"star": `SELECT region.name, sum(amount * price) FROM sale, item, store, region
			WHERE item.id = item AND store.id = store AND region.id = region AND kind = 'kind 3' AND day >= '2024-06-01'
			AND amount > (SELECT avg(amount) FROM sale s WHERE s.item = item.id) GROUP BY 1 ORDER BY 2 LIMIT 3`,
		"list": "SELECT id FROM sale WHERE item IN (" + repeat(10000, ", ", func(i int) string { return fmt.Sprint(i) }) + ")",
	} {
		q := f.Bind(b, sql)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := optimize.Optimize(q, f.Options); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
