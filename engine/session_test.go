package engine

import (
	"fmt"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func TestStartup(t *testing.T) {
	e := newEngine(t, ample)
	connect(t, e).must("create database bob")
	const probe = "select current_database(), current_user, current_setting('search_path'), current_setting('timezone')"
	for _, test := range []struct {
		params []string
		want   string
	}{
		{nil, `postgres|ann|"$user", public|UTC`},
		{[]string{"database", "ann"}, `postgres|ann|"$user", public|UTC`},
		{[]string{"user", "bob"}, `bob|bob|"$user", public|UTC`},
		{[]string{"options", `-c search_path=a,\ b --TimeZone=UTC`, "timezone", "asia/tokyo"}, "postgres|ann|a, b|Asia/Tokyo"},
		{[]string{"database", "other"}, "3D000"},
		{[]string{"user", ""}, "28000"},
		{[]string{"no_such", "1"}, "42704"},
		{[]string{"array_nulls", "off"}, "0A000"},
		{[]string{"replication", "database"}, "0A000"},
	} {
		c, err := tryConnect(t, e, test.params...)
		if err != nil {
			expect(t, fmt.Sprint(test.params), string(sqlerr.From(err).Code), test.want)
			continue
		}
		c.want("set timezone = 'CET'; reset all; "+probe, test.want)
	}
}

func TestChangedSettingsAreReported(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.ReportSettings(func(string, string) {})
	for _, step := range []struct{ sql, want string }{
		{"begin; set application_name = one; set extra_float_digits = 3", "application_name=one"},
		{"savepoint s; select set_config('application_name', 'two', true)", "application_name=two"},
		{"select 1/0", "application_name=one"},
		{"rollback to s; commit", ""},
		{"discard all", "application_name="},
	} {
		c.ask(step.sql)
		var got []string
		c.ReportSettings(func(name, value string) { got = append(got, name+"="+value) })
		expect(t, step.sql, strings.Join(got, " "), step.want)
	}
}

func TestDropDatabase(t *testing.T) {
	e := newEngine(t, ample)
	admin := connect(t, e)
	admin.must("create database d")
	user := connect(t, e, "database", "d")
	user.must("create table t as select generate_series(1, 1000)")
	user.want("drop database d", "55006")
	admin.want("begin; drop database d", "25001")
	admin.must("rollback")
	admin.want("set statement_timeout = 5", "SET")
	admin.want("drop database d", "57014")
	admin.must("reset all")

	done := make(chan string)
	go func() { done <- admin.ask("drop database d with (force)") }()
	expect(t, "the user", string((<-user.terminated).Code), "57P01")
	user.hangUp()
	expect(t, "the drop", <-done, "DROP DATABASE")
	admin.want("drop database d", "3D000")
}

func TestIdleTimeoutAndTermination(t *testing.T) {
	e := newEngine(t, ample)
	c := connect(t, e)
	c.must("begin; set idle_in_transaction_session_timeout = 1")
	expect(t, "idle", string((<-c.terminated).Code), "25P03")
	connect(t, e).want(fmt.Sprintf("select pg_terminate_backend(%d), pg_cancel_backend(0)", c.ID()), "t|f")
	expect(t, "terminated", string((<-c.terminated).Code), "57P01")
}

func TestCancelOfAnIdleSessionDoesNothing(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.Cancel()
	c.want("select pg_cancel_backend(pg_backend_pid())", "57014")
	c.Cancel()
	c.want("select 1", "1")
}

// TestDifferences covers what the corpus cannot, as PostgreSQL answers otherwise.
func TestDifferences(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.must("create table t (id int primary key, n int); create view v as select n from t")
	for _, test := range []struct{ sql, want, notice string }{
		{"begin isolation level serializable", "0A000", ""},
		{"set default_transaction_isolation = serializable", "0A000", ""},
		{"set standard_conforming_strings = off", "0A000", ""},
		{"set role other", "0A000", ""},
		{"set simdsrv.isa = portable", "55P02", ""},
		{"set simdsrv.join_strategy = magic", "22023", ""},
		{"set simdsrv.no_such = 1", "42704", ""},
		{"set work_mem = '1GB'", "SET", `parameter "work_mem" has no effect`},
		{"grant select on t to public", "0A000", ""},
		{"create database x template postgres", "0A000", ""},
		{"copy t from '/data.csv'", "42501", ""},
		{"insert into v values (1)", "0A000", ""},
		{"alter table t rename n to m", "0A000", ""},
		{"create unique index on t (abs(n))", "0A000", ""},
		{"explain (format xml) select 1", "0A000", ""},
		{"create index on t (n)", "CREATE INDEX", `index "t_n_idx" is recorded but not needed`},
		{"create table u (id int references t)", "CREATE TABLE", `foreign key "u_id_fkey" is recorded but not enforced`},
	} {
		c.want(test.sql, test.want)
		expect(t, "notices of "+test.sql, strings.Join(c.notices, "; "), test.notice)
	}
}

func TestExplain(t *testing.T) {
	c := connect(t, newEngine(t, ample))
	c.must("create table t (n int); prepare add as insert into t values ($1)")
	for _, test := range []struct {
		sql, count string
		timed      bool
	}{
		{"explain insert into t values (1)", "0", false},
		{"explain analyze insert into t values (1)", "1", true},
		{"explain execute add(2)", "1", false},
		{"explain (analyze, costs off) execute add(2)", "2", true},
		{"explain (analyze, summary off) select * from t", "2", false},
	} {
		got := c.ask(test.sql)
		if c.tag != "EXPLAIN" || strings.Contains(got, "Execution Time: ") != test.timed || strings.Contains(got, "Kernels: ") != test.timed {
			t.Errorf("%s: got %q", test.sql, got)
		}
		c.want("select count(*) from t", test.count)
	}
}

func BenchmarkSelectOne(b *testing.B) {
	s, err := newEngine(b, ample).Connect(b.Context(), map[string]string{"user": "ann"}, silentClient{})
	if err != nil {
		b.Fatal(err)
	}
	defer s.Close()
	b.ReportAllocs()
	for b.Loop() {
		if err := s.Query("select 1"); err != nil {
			b.Fatal(err)
		}
	}
}
