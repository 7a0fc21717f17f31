package bind_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/functions/builtin"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

type tables map[string]*catalog.Table

func (t tables) Table(name ast.Name) (*catalog.Table, error) { return t[name.Name], nil }

func (t tables) Within(*catalog.Table) bind.Resolver { return t }

// define adds a table from a list such as "id int, name text".
func (t tables) define(tb testing.TB, name, columns string) *catalog.Table {
	tb.Helper()
	table := &catalog.Table{OID: uint32(len(t) + 1), Schema: "public", Name: name}
	for _, def := range parse(tb, "CREATE TABLE x ("+columns+")").(*ast.CreateTable).Columns {
		typ, err := bind.Type(def.Type)
		if err != nil {
			tb.Fatal(err)
		}
		table.Columns = append(table.Columns, catalog.Column{Name: def.Name, Type: typ})
	}
	t[name] = table
	return table
}

func parse(tb testing.TB, sql string) ast.Statement {
	tb.Helper()
	stmts, err := postgres.Parse(sql)
	if err != nil {
		tb.Fatal(err)
	}
	return stmts[0]
}

func options(tb testing.TB) bind.Options {
	tb.Helper()
	all := tables{}
	t := all.define(tb, "t", "id int, name varchar(20), code char(3), price numeric(8,2), day date, doc json")
	t.Indexes = []catalog.Index{{Name: "t_pkey", Columns: []int{0}, Unique: true, Constraint: true, Primary: true}}
	t.Checks = []catalog.Check{{Name: "positive", SQL: "price > 0"}}
	u := all.define(tb, "u", "id bigint, x float8, added int")
	v := all.define(tb, "v", "a bigint, b float8")
	v.Kind = catalog.KindView
	v.View = &catalog.View{SQL: "SELECT * FROM u", Depends: []catalog.Dependency{{Table: u.OID, Columns: []string{"id", "x"}}}}
	return bind.Options{Resolver: all, Functions: builtin.New(), Style: types.DefaultStyle(), MoreParams: true}
}

func mustBind(t *testing.T, opts bind.Options, sql string) *bind.Bound {
	t.Helper()
	bound, err := bind.Statement(parse(t, sql), opts)
	if err != nil {
		t.Fatalf("%.200s: %v", sql, err)
	}
	return bound
}

func TestResultColumns(t *testing.T) {
	opts := options(t)
	for _, c := range []struct{ sql, want string }{
		{"SELECT 1, 3000000000, 1.5, 'a', NULL", "?column? integer, ?column? bigint, ?column? numeric, ?column? text, ?column? text"},
		{"SELECT name, price, price + 1, price::numeric FROM t", "name character varying(20), price numeric(8,2), ?column? numeric, price numeric"},
		{"SELECT '1'::int, CASE WHEN true THEN 1 END, CASE WHEN true THEN 1.5 ELSE id END FROM t", "int4 integer, case integer, id numeric"},
		{"SELECT coalesce(price, price), coalesce(price, 0), nullif(id, 1.5) FROM t", "coalesce numeric(8,2), coalesce numeric, nullif numeric"},
		{"SELECT sum(id), avg(id), max(name), count(*) FROM t", "sum bigint, avg numeric, max text, count bigint"},
		{"SELECT day + 1, day - day, day + interval '1 day' FROM t", "?column? date, ?column? integer, ?column? timestamp without time zone"},
		{"SELECT round(id), 1::real + 1, 2 ^ 3 FROM t", "round double precision, ?column? double precision, ?column? double precision"},
		{"SELECT '1' UNION SELECT x FROM u", "?column? double precision"},
		{"VALUES (1, NULL), (2.5, 'x')", "column1 numeric, column2 text"},
		{"SELECT id, x FROM t FULL JOIN u USING (id)", "id bigint, x double precision"},
		{"SELECT * FROM v", "a bigint, b double precision"},
		{"SELECT * FROM generate_series(1, 3) WITH ORDINALITY g", "g integer, ordinality bigint"},
		{"SELECT (SELECT max(t.id)), EXISTS (SELECT 1) FROM t", "max integer, exists boolean"},
		{"SELECT id, name FROM t GROUP BY id", "id integer, name character varying(20)"},
		{"SELECT grouping(id), rank() OVER (ORDER BY sum(x)) FROM u GROUP BY ROLLUP (id)", "grouping integer, rank bigint"},
		{"WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT * FROM r", "n integer"},
	} {
		var got []string
		for _, o := range mustBind(t, opts, c.sql).Query.Output {
			got = append(got, o.Name+" "+o.Column.T.String())
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %s, want %s", c.sql, strings.Join(got, ", "), c.want)
		}
	}
}

func TestErrors(t *testing.T) {
	opts := options(t)
	// A @ marks the position of the error, if it has one.
	for _, c := range []struct {
		sql  string
		code sqlerr.Code
	}{
		{"SELECT * FROM @nowhere", sqlerr.UndefinedTable},
		{"SELECT @t.id FROM t x", sqlerr.UndefinedTable},
		{"SELECT @id FROM t, u", sqlerr.AmbiguousColumn},
		{"SELECT 1 FROM t, t", sqlerr.DuplicateAlias},
		{"SELECT * FROM t, (SELECT @t.id) x", sqlerr.UndefinedTable},
		{"SELECT * FROM t RIGHT JOIN LATERAL (SELECT @t.id) x ON true", sqlerr.InvalidColumnReference},
		{"SELECT * FROM t WHERE name @= 1", sqlerr.UndefinedFunction},
		{"SELECT '1' @+ '2'", sqlerr.AmbiguousFunction},
		{"SELECT @to_tsvector('a')", sqlerr.FeatureNotSupported},
		{"SELECT @x FROM u GROUP BY id", sqlerr.GroupingError},
		{"SELECT (SELECT @u.x) FROM u GROUP BY id", sqlerr.GroupingError},
		{"SELECT @name FROM t GROUP BY ROLLUP (id)", sqlerr.GroupingError},
		{"SELECT 1 FROM t WHERE (SELECT @max(t.id)) > 1", sqlerr.GroupingError},
		{"SELECT sum(@count(*)) FROM t", sqlerr.GroupingError},
		{"SELECT DISTINCT id FROM t ORDER BY @name", sqlerr.InvalidColumnReference},
		{"SELECT DISTINCT ON (@id) id FROM t ORDER BY name", sqlerr.InvalidColumnReference},
		{"SELECT DISTINCT @doc FROM t", sqlerr.UndefinedFunction},
		{"SELECT id FROM t LIMIT @id", sqlerr.InvalidColumnReference},
		{"SELECT id FROM t WHERE @id + 1", sqlerr.DatatypeMismatch},
		{"SELECT id FROM t WHERE id = @'x'", sqlerr.InvalidTextRepresentation},
		{"SELECT id FROM t UNION SELECT @day FROM t", sqlerr.DatatypeMismatch},
		{"WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT r.n FROM r, @r q) SELECT 1", sqlerr.InvalidRecursion},
		{"INSERT INTO t (id) VALUES (1, @2)", sqlerr.SyntaxError},
		{"UPDATE t SET id = @day", sqlerr.DatatypeMismatch},
		{"SELECT $2::int", sqlerr.IndeterminateDatatype},
	} {
		_, err := bind.Statement(parse(t, strings.Replace(c.sql, "@", "", 1)), opts)
		if err == nil {
			t.Errorf("%s: no error", c.sql)
		} else if e := sqlerr.From(err); e.Code != c.code || e.Position != strings.Index(c.sql, "@")+1 {
			t.Errorf("%s: got %v at %d, want %s", c.sql, e, e.Position, c.code)
		}
	}
}

func TestParameterTypes(t *testing.T) {
	opts := options(t)
	for _, c := range []struct{ sql, want string }{
		{"SELECT $1, $2::date LIMIT $3 OFFSET $4", "[text date bigint bigint]"},
		{"SELECT 1 FROM t WHERE id = $1 AND name = $2 AND code = $3 AND price BETWEEN $4 AND $5", "[integer text character numeric numeric]"},
		{"SELECT 1 FROM t WHERE id = ANY ($1) AND day IN ($2, $3)", "[integer[] date date]"},
		{"INSERT INTO t (id, name) SELECT $1, $2", "[integer character varying]"},
		{"UPDATE t SET price = $1 WHERE day > $2", "[numeric date]"},
	} {
		if got := fmt.Sprint(mustBind(t, opts, c.sql).Params); got != c.want {
			t.Errorf("%s: got %s, want %s", c.sql, got, c.want)
		}
	}
}

func TestWriteLayout(t *testing.T) {
	opts := options(t)
	for _, c := range []struct{ sql, want string }{
		{"INSERT INTO t (id) VALUES (1), (2) RETURNING id", "-1 {0 6} {6 7} {7 8} 0"},
		{"INSERT INTO t DEFAULT VALUES ON CONFLICT DO NOTHING", "-1 {0 6} {6 7} {7 7} 1"},
		{"INSERT INTO t VALUES (1) ON CONFLICT (id) DO UPDATE SET price = t.price + excluded.price", "0 {1 7} {7 8} {8 8} 1"},
		{"UPDATE t SET price = x FROM u WHERE u.id = t.id RETURNING *", "0 {1 7} {7 8} {8 17} 0"},
		{"DELETE FROM t RETURNING name", "0 {1 1} {1 1} {1 2} 0"},
	} {
		w := mustBind(t, opts, c.sql).Write
		if got := fmt.Sprint(w.RowID, w.Row, w.Checks, w.Returning, len(w.Arbiters)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.sql, got, c.want)
		}
	}
}

func TestDependencies(t *testing.T) {
	got := fmt.Sprint(mustBind(t, options(t), "SELECT name, v.* FROM t, v WHERE EXISTS (SELECT day FROM t)").Depends)
	if want := "[{1 [name day]} {3 [a b]}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Each of these forms uses its operand more than once, so a naive lowering would double at each level.
func TestNestedOperandsStayLinear(t *testing.T) {
	opts := options(t)
	for _, form := range []string{
		"(%s BETWEEN false AND true)", "nullif(%s, false)", "CASE %s WHEN true THEN true WHEN false THEN false END",
		"((%s, 1) < (true, id))", "(%s IN (id > 1, id < 0))",
	} {
		e := "(SELECT id > 0)"
		for range 40 {
			e = fmt.Sprintf(form, e)
		}
		if n := mustBind(t, opts, "SELECT "+e+" FROM t").Query.ColumnCount; n > 20 {
			t.Errorf("%s: %d columns", form, n)
		}
	}
}

func BenchmarkLargeStatements(b *testing.B) {
	list := func(n int, format string) string {
		items := make([]string, n)
		for i := range items {
			items[i] = fmt.Sprintf(format, i)
		}
		return strings.Join(items, ", ")
	}
	opts := options(b)
	opts.Resolver.(tables).define(b, "wide", list(1600, "c%d int"))
	for name, sql := range map[string]string{
		"point":      "SELECT name, price * 2 FROM t WHERE id = 1 AND day > '2020-01-01'",
		"in":         "SELECT 1 FROM t WHERE id IN (" + list(50_000, "%d") + ")",
		"row in":     "SELECT 1 FROM t WHERE (id, name) IN (" + list(50_000, "(%d, 'a')") + ")",
		"insert":     "INSERT INTO t VALUES " + list(100_000, "(%d, 'a', 'b', 1.5, '2020-01-01')"),
		"aggregates": "SELECT " + list(1600, "sum(c%d + 1)") + " FROM wide",
		"keys":       "SELECT * FROM wide GROUP BY " + list(1600, "c%d") + " ORDER BY " + list(1600, "c%d"),
		"join":       "SELECT * FROM wide a NATURAL JOIN wide b",
	} {
		stmt := parse(b, sql)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := bind.Statement(stmt, opts); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
