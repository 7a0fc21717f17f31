package engine

import (
	"bytes"
	"encoding/json"
	"log/slog"
	"strings"
	"testing"
	"time"
)

func TestStatStatements(t *testing.T) {
	e := newEngine(t, 1<<30)
	c := connect(t, e)
	c.must("create extension if not exists pg_stat_statements; create table t (a int, b text)")
	c.must("insert into t values (1, 'x'); insert into t  values (2, 'y') -- again")
	c.must("select * from t where a > 0; select * from t where a > 1; create user bob password 'secret'")
	c.want("select * from t where a > 1 / 0", "22012")
	const counts = "select query, calls, rows from pg_stat_statements where query like "
	c.want(counts+"'insert%'", "insert into t values ($1, $2)|2|2")
	c.want(counts+"'select * from t%'", "select * from t where a > $1|2|3")
	c.want(counts+"'%ROLE%' or query like '%bob%'", "CREATE ROLE|1|0")
	c.want(`select bool_and(0 < min_exec_time and max_exec_time <= total_exec_time + 1e-9 and datname = 'postgres')
		from pg_stat_statements join pg_database d on d.oid = dbid`, "t")

	connect(t, e, "sql_dialect", "mysql").must(`select "secret" from t limit 1`)
	c.want(counts+"'%limit%'", "select ? from `t` limit ?|1|1")

	bob := connect(t, e, "user", "bob")
	bob.must("select 1")
	bob.want("select distinct query from pg_stat_statements order by 1", "<insufficient privilege> select $1")
	bob.want("select pg_stat_statements_reset()", "42501")
	c.must("select pg_stat_statements_reset()")
	c.want("select query from pg_stat_statements", "select pg_stat_statements_reset()")
	c.want("create extension hstore", "0A000")
}

func TestAPortalIsOneCall(t *testing.T) {
	c := connect(t, newEngine(t, 1<<30))
	for _, fetches := range []int{1, 3} { // the first is left unfinished
		expect(t, "the portal", c.outcome(func() error {
			err := c.Prepare("", "select from generate_series(1, 5)", nil)
			if err == nil {
				err = c.Bind("", "", Arguments{})
			}
			for i := 0; i < fetches && err == nil; i++ {
				_, err = c.Execute("", 2)
			}
			return err
		}), strings.Repeat(" ", min(2*fetches, 5)-1))
		c.must("commit")
	}
	c.want("select calls, rows from pg_stat_statements where query like '%series%'", "2|7")
}

func TestSlowQueryLog(t *testing.T) {
	e := newEngine(t, 1<<30)
	var log bytes.Buffer
	e.logger, e.slowQueryTime = slog.New(slog.NewJSONHandler(&log, nil)), time.Hour
	c := connect(t, e, "application_name", "report")
	c.must("select 1")
	e.slowQueryTime = time.Nanosecond
	c.must("select 'a\nb'; create role r password 'secret'")
	c.want("select 1 / 0", "22012")
	var got []string
	for line := range bytes.Lines(log.Bytes()) {
		var entry struct{ Msg, Application, SQLState, Query string }
		if err := json.Unmarshal(line, &entry); err != nil {
			t.Fatal(err)
		}
		got = append(got, entry.Msg+" "+entry.Application+" "+entry.SQLState+" "+entry.Query)
	}
	expect(t, "the log", strings.Join(got, "|"),
		"slow query report 00000 select 'a\nb'|slow query report 00000 CREATE ROLE|slow query report 22012 select 1 / 0")
}

func TestColumnsShowTheirStorage(t *testing.T) {
	c := connect(t, newEngine(t, 1<<30))
	c.must(`create table empty (a int); create table t as
		select i % 100 small, i * 100000000000 wide, i::float8 f, 'v' || i % 200 few, md5(i::text) many from generate_series(1, 100000) i`)
	c.want("select attname, encoding, segments, dictionary_entries from simdsrv_columns order by tablename, attnum",
		"a||0|0 small|offset8|2|0 wide|integer64|2|0 f|float64|2|0 few|dictionary8|2|200 many|slab|2|0")
	c.want("select sum(bytes) = pg_table_size('t') from simdsrv_columns", "t")
}
