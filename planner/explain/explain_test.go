package explain_test

import (
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/functions/builtin"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/planner/explain"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/types"
)

// anyTable gives each name a table with an integer a and a text b.
type anyTable struct{}

func (anyTable) Table(name ast.Name) (*catalog.Table, error) {
	columns := []catalog.Column{{Name: "a", Type: types.Of(types.Int4)}, {Name: "b", Type: types.Of(types.Text)}}
	return &catalog.Table{Schema: "public", Name: name.Name, Columns: columns}, nil
}

func (r anyTable) Within(*catalog.Table) bind.Resolver { return r }

func bound(t *testing.T, sql string) *plan.Query {
	t.Helper()
	statements, err := postgres.Parse(sql)
	if err != nil {
		t.Fatal(err)
	}
	b, err := bind.Statement(statements[0], bind.Options{Resolver: anyTable{}, Functions: builtin.New(), Style: types.DefaultStyle(), MoreParams: true})
	if err != nil {
		t.Fatal(err)
	}
	return b.Query
}

func TestLinesShow(t *testing.T) {
	for sql, want := range map[string]string{
		"SELECT -a + $1 AS x FROM t":                                   "((- a) + $1) AS x",
		"SELECT a::text || 'it''s' FROM t":                             "(a::text || 'it''s')",
		"SELECT FROM t WHERE a IN (1, 2) OR b IS NOT NULL":             "((a IN (1, 2)) OR (b IS NOT NULL))",
		"SELECT CASE WHEN a > 1 THEN date '2020-02-03' END FROM t":     "CASE WHEN (a > 1) THEN '2020-02-03'::date ELSE NULL END",
		"SELECT coalesce(upper(b), '') FROM t":                         "COALESCE(upper(b), '')",
		"SELECT count(DISTINCT b) FILTER (WHERE true) FROM t":          "count(DISTINCT b) FILTER (WHERE true)",
		"SELECT sum(a) OVER (ROWS 2 PRECEDING EXCLUDE TIES) FROM t":    "OVER (ROWS BETWEEN 2",
		"SELECT FROM t FULL JOIN u ON t.a < u.a":                       "Join Filter: (t.a < u.a)",
		"SELECT 1 AS x ORDER BY 1 DESC NULLS LAST":                     "Sort Key: x DESC NULLS LAST",
		"SELECT 1 INTERSECT ALL SELECT 2":                              "Intersect All",
		"VALUES ((SELECT a FROM inside))":                              "Scan on inside",
		"SELECT FROM t WHERE EXISTS (SELECT (SELECT 1 FROM u) FROM v)": "SubPlan 2",
		"WITH RECURSIVE r AS (SELECT 1 UNION TABLE r) SELECT 1 FROM r": "Recursive Union r",
		"SELECT FROM generate_series(1, 3) g":                          "generate_series(1, 3)",
	} {
		if got := strings.Join(explain.Describe(bound(t, sql), nil).Lines(), "\n"); !strings.Contains(got, want) {
			t.Errorf("%s: no %q in\n%s", sql, want, got)
		}
	}
}

func TestLayout(t *testing.T) {
	a := &plan.Column{Name: "a", T: types.Of(types.Int4)}
	scan := &plan.Scan{Table: &catalog.Table{Name: "t"}, Alias: "x", Cols: []*plan.Column{a}, Ordinals: []int{0}}
	exists := &plan.Subquery{Kind: plan.Exists, Root: &plan.Values{}}
	filter := &plan.Filter{Input: scan, Condition: &plan.And{Args: []plan.Expr{exists, &plan.Not{Arg: exists}}}}
	q := &plan.Query{Root: filter, Estimates: map[plan.Node]float64{filter: 2.4, scan: 10000, exists.Root: 1}}
	step := explain.Describe(q, func(n plan.Node) explain.Actual {
		return explain.Actual{Ran: n != exists.Root, Rows: 9, Milliseconds: 0.5}
	})
	const want = `Filter  (cost=0.00..2.00 rows=2 width=4) (actual rows=9 time=0.500 ms)
  Condition: (EXISTS(SubPlan 1) AND (NOT EXISTS(SubPlan 1)))
  SubPlan 1
    ->  No Rows  (cost=0.00..0.00 rows=1 width=0) (never executed)
  ->  Scan on t x  (cost=0.00..1.00 rows=10000 width=4) (actual rows=9 time=0.500 ms)
        Columns: a
Planning Time: 1.500 ms`
	if got := strings.Join(step.Lines(explain.Property{Name: "Planning Time", Value: 1.5}), "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestJSON(t *testing.T) {
	scan := &plan.Scan{Table: &catalog.Table{Name: `a "<b>"`}}
	q := &plan.Query{Root: &plan.Sort{Input: scan}}
	q.Estimates = map[plan.Node]float64{scan: 1000, q.Root: 1000}
	const want = `[
  {
    "Plan": {
      "Node Type": "Sort",
      "Startup Cost": 10.07,
      "Total Cost": 10.17,
      "Plan Rows": 1000,
      "Plan Width": 0,
      "Plans": [
        {
          "Node Type": "Scan",
          "Relation Name": "a \"<b>\"",
          "Alias": "a \"<b>\"",
          "Startup Cost": 0,
          "Total Cost": 0.1,
          "Plan Rows": 1000,
          "Plan Width": 0
        }
      ]
    },
    "Planning Time": 1.5
  }
]`
	if got := explain.Describe(q, nil).JSON(explain.Property{Name: "Planning Time", Value: 1.5}); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
