package engine

import (
	"fmt"
	"testing"
)

func (c *conn) open(portal, statement string, args ...string) string {
	values := make([][]byte, len(args))
	for i, arg := range args {
		values[i] = []byte(arg)
	}
	return c.outcome(func() error { return c.Bind(portal, statement, Arguments{Values: values}) })
}

// take executes a portal and returns its outcome, then its tag or that it is suspended.
func (c *conn) take(portal string, maxRows int64) string {
	var suspended bool
	got := c.outcome(func() (err error) {
		suspended, err = c.Execute(portal, maxRows)
		return err
	})
	switch {
	case suspended:
		return got + ", suspended"
	case c.rows != nil:
		return got + ", " + c.tag
	default:
		return got
	}
}

func (c *conn) parse(name, sql string, oids ...uint32) string {
	return c.outcome(func() error { return c.Prepare(name, sql, oids) })
}

func TestPortalsSuspendAndKeepTheirSnapshot(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.must("create table t as select generate_series(1, 200000) as n; begin")
	c.parse("s", "select n from t where n > $1")
	c.open("p", "s", "0")
	c.open("q", "s", "199996")
	c.must("delete from t")
	expect(t, "p", c.take("p", 2), "1 2, suspended")
	expect(t, "q", c.take("q", 2), "199997 199998, suspended")
	c.want("move 1021 in p; fetch 2 from p", "1024 1025")
	expect(t, "q", c.take("q", 2), "199999 200000, suspended")
	expect(t, "q", c.take("q", 2), "SELECT 0")
	expect(t, "p again", c.open("p", "s", "0"), "42P03")
	expect(t, "p after the error", c.take("p", 1), "25P02")
	c.must("rollback")
	expect(t, "p after its transaction", c.take("p", 1), "34000")
}

func TestChangeRunsWholeDespiteARowLimit(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.must("create table t (n int)")
	c.parse("", "insert into t select generate_series(1, 3) returning n")
	c.open("", "")
	expect(t, "first", c.take("", 2), "1 2, suspended")
	expect(t, "rest", c.take("", 2), "3, INSERT 0 1")
	c.open("", "")
	expect(t, "abandoned", c.take("", 1), "1, suspended")
	expect(t, "sync", c.outcome(c.Sync), "")
	c.want("select count(*) from t", "6")
}

func TestMessagesUpToSyncAreOneTransaction(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.must("create table t (n int not null)")
	c.parse("s", "insert into t values (10 / $1)")
	c.open("", "s", "1")
	expect(t, "insert", c.take("", 0), "INSERT 0 1")
	expect(t, "insert again", c.take("", 0), "55000")
	c.open("", "s", "1")
	c.take("", 0)
	expect(t, "bad value", c.open("", "s", "x"), "22P02")
	expect(t, "too few values", c.open("", "s"), "08P01")
	expect(t, "no statement", c.open("", "other"), "26000")
	expect(t, "same name", c.parse("s", "select 1"), "42P05")
	expect(t, "two statements", c.parse("", "select 1; select 2"), "42601")
	expect(t, "sync", c.outcome(c.Sync), "")
	c.want("select count(*) from t", "0")
}

func TestPreparedStatementsFollowTheCatalog(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.must("create table t as select 1 as n; create schema s; create table s.t as select 7 as n")
	c.parse("all", "select * from t")
	c.parse("one", "select n from t")
	for _, step := range []struct{ sql, all, one string }{
		{"select 1", "1", "1"},
		{"update t set n = 2", "2", "2"},
		{"set search_path = s", "7", "7"},
		{"alter table t add m int", "0A000", "7"},
		{"drop table t", "42P01", "42P01"},
	} {
		c.must(step.sql)
		c.want(`execute "all"`, step.all)
		c.want("execute one", step.one)
	}
}

func TestDescribeStatement(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.must("create table t (n smallint, s text)")
	for _, test := range []struct {
		sql  string
		oids []uint32
		want string
	}{
		{"", nil, "[] false"},
		{"select", nil, "[] true"},
		{"select s from t where n = $1 limit $2", nil, "[21 20] true s text"},
		{"select $1, $2", []uint32{0, 23}, "[25 23] true ?column? text ?column? integer"},
		{"insert into t values ($1)", nil, "[21] false"},
		{"delete from t returning n", nil, "[] true n smallint"},
		{"explain select n from t where s = $1", nil, "[25] true QUERY PLAN text"},
		{"declare c cursor for select $1::date", nil, "[1082] false"},
		{"show timezone", nil, "[] true TimeZone text"},
	} {
		expect(t, test.sql, c.parse("", test.sql, test.oids...), "")
		d, err := c.DescribeStatement("")
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(d.Params, d.ReturnsRows)
		for _, column := range d.Columns {
			got += " " + column.Name + " " + column.Type.String()
		}
		expect(t, test.sql, got, test.want)
	}
}

func TestCursorEndsWithItsTimeout(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.must("begin; declare slow cursor for select pg_sleep(1000); savepoint s; set statement_timeout = 1")
	c.want("fetch slow", "57014")
	c.must("rollback to s")
	c.want("fetch slow", "55000")
}

func TestFetchesDoNotNest(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.must("begin; declare c cursor for select generate_series(1, 3)")
	c.parse("", "fetch 2 from c")
	c.open("p", "")
	expect(t, "a FETCH with a row limit", c.take("p", 1), "1, suspended")
	c.want("fetch p", "0A000")
}
