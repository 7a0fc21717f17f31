package engine

import (
	"fmt"
	"io"
	"math/rand/v2"
	"sync"
	"testing"
)

const ample = 1 << 30

// pair returns two sessions on a server with the tables a and b, of one row each.
func pair(t *testing.T) (x, y *conn) {
	e := newEngine(t, ample)
	x, y = connect(t, e), connect(t, e)
	x.must("create table a (id int primary key, n int); create table b (n int); insert into a values (1, 10); insert into b values (0)")
	return x, y
}

func TestReadersSeeOnlyCommittedWorkAndNeverWait(t *testing.T) {
	x, y := pair(t)
	x.must("begin; update a set n = 11; create table c (n int); drop table b; lock table a")
	y.want("select n from a", "10")
	y.want("select n from b", "0")
	y.want("select * from c", "42P01")
	x.must("commit")
	y.want("select n from a", "11")
	y.want("select n from b", "42P01")
}

func TestIsolationLevels(t *testing.T) {
	for _, test := range []struct{ level, reread, update, final string }{
		{"read committed", "11", "UPDATE 1", "111|1"},
		{"repeatable read", "10", "40001", "11|0"},
	} {
		t.Run(test.level, func(t *testing.T) {
			x, y := pair(t)
			x.must("begin isolation level " + test.level + "; update b set n = 1")
			y.must("update a set n = n + 1")
			x.want("select n from a", test.reread)
			x.want("select n from b", "1")
			x.want("update a set n = n + 100", test.update)
			x.must("commit")
			y.want("select a.n, b.n from a, b", test.final)
		})
	}
}

func TestRepeatableReadCommitKeepsOthersWork(t *testing.T) {
	x, y := pair(t)
	x.must("begin isolation level repeatable read; savepoint s; update b set n = 5")
	y.must("update a set n = 11; create table c (n int)")
	x.must("rollback to s; update b set n = 1")
	x.want("select n from a", "10")
	x.must("commit")
	x.want("select a.n, b.n, (select count(*) from c) from a, b", "11|1|0")
}

func TestSecondWriterWaits(t *testing.T) {
	for _, test := range []struct{ name, first, second, end, want string }{
		{"update sees the commit", "update a set n = n + 1", "update a set n = n * 2 returning n", "commit", "22"},
		{"update after rollback", "update a set n = n + 1", "update a set n = n * 2 returning n", "rollback", "20"},
		{"savepoint frees", "savepoint s; update a set n = 0", "update a set n = n * 2 returning n", "rollback to s", "20"},
		{"failure frees", "update a set n = 0", "update a set n = n * 2 returning n", "select 1/0", "20"},
		{"repeatable read", "update a set n = 0", "begin isolation level repeatable read; delete from a", "commit", "40001"},
		{"lock, then read", "update a set n = 0", "begin isolation level repeatable read; lock a; select n from a", "commit", "0"},
		{"same key", "insert into a values (2, 0)", "insert into a values (2, 1)", "commit", "23505"},
		{"upsert", "insert into a values (2, 5)", "insert into a values (2, 1) on conflict (id) do update set n = a.n + 1 returning n", "commit", "6"},
		{"dropped table", "drop table a", "insert into a values (2, 0)", "commit", "42P01"},
		{"new column", "alter table a add m int default 7", "insert into a values (2, 0) returning *", "commit", "2|0|7"},
		{"same name", "create table c (n int)", "create view c as select 1", "commit", "42P07"},
		{"same name, if not exists", "create table c (n int)", "create table if not exists c (n int)", "commit", "CREATE TABLE"},
		{"new view", "create view v as select n from a", "drop table a", "commit", "2BP01"},
		{"view of a dropped table", "drop table a", "create view v as select n from a", "commit", "42P01"},
		{"table in a dropped schema", "drop schema public cascade", "create table public.c (n int)", "commit", "3F000"},
		{"schema with a new table", "drop table a, b; commit; begin; create table c (n int)", "drop schema public", "commit", "2BP01"},
	} {
		t.Run(test.name, func(t *testing.T) {
			x, y := pair(t)
			x.must("begin; " + test.first)
			outcome := y.blocked(test.second)
			x.ask(test.end)
			expect(t, test.second, outcome(), test.want)
		})
	}
}

func TestWaitsEnd(t *testing.T) {
	x, y := pair(t)
	x.must("begin; update a set n = 1")
	y.want("set lock_timeout = 1; delete from a", "55P03")
	y.want("set statement_timeout = 1; delete from a", "57014")
	y.want("lock a in share mode nowait; select 1", "55P03")

	outcome := y.blocked("delete from a")
	y.Cancel()
	expect(t, "cancelled", outcome(), "57014")

	outcome = y.blocked("begin; update b set n = 2; update a set n = 2 returning n")
	x.want("update b set n = 1", "40P01")
	expect(t, "survivor of the deadlock", outcome(), "2")

	x.must("rollback")
	outcome = x.blocked("update a set n = n + 1 returning n")
	y.hangUp()
	expect(t, "after the holder hung up", outcome(), "11")
}

func TestLoadsIntoDifferentTablesOverlap(t *testing.T) {
	x, y := pair(t)
	data, feed := io.Pipe()
	x.copyData = data
	done := make(chan string)
	go func() { done <- x.ask("copy a from stdin") }()
	fmt.Fprint(feed, "2\t20\n")
	y.want("insert into b select generate_series(1, 5)", "INSERT 0 5")
	y.want("select count(*) from a", "1")
	feed.Close()
	expect(t, "copy", <-done, "COPY 1")
	y.want("select (select count(*) from a), count(*) from b", "2|6")
}

func TestConcurrentTransfersKeepTheTotal(t *testing.T) {
	const workers, transfers = 6, 40
	e := newEngine(t, ample)
	admin := connect(t, e)
	admin.must("create table t0 as select 0 as n; create table t1 as select 0 as n; create table t2 as select 0 as n; create table log (w int)")
	const total = "select t0.n + t1.n + t2.n from t0, t1, t2"
	var all sync.WaitGroup
	for w := range workers {
		c, random := connect(t, e), rand.New(rand.NewPCG(1, uint64(w)))
		level := [...]string{"read committed", "repeatable read"}[w%2]
		all.Go(func() {
			for done := 0; done < transfers; {
				sql := fmt.Sprintf("begin isolation level %s; update t%d set n = n - 1; insert into log values (%d); update t%d set n = n + 1; commit",
					level, random.IntN(3), w, random.IntN(3))
				switch got := c.ask(sql); got {
				case "COMMIT":
					done++
				case "40001", "40P01":
					c.want("rollback", "ROLLBACK")
				default:
					t.Errorf("%s: got %s", sql, got)
					return
				}
				c.want(total, "0")
			}
		})
	}
	all.Wait()
	admin.want("select count(*) from log", fmt.Sprint(workers*transfers))
}

func TestTablesCountAgainstTheMemoryLimit(t *testing.T) {
	e := newEngine(t, 32<<20)
	c := connect(t, e)
	const load = "insert into big select random() from generate_series(1, 500000)"
	used := func() string { return fmt.Sprint(e.shared.Pool.Used()) }
	c.must("create table big (x float8)")

	c.must("begin; savepoint s; " + load)
	if e.shared.Pool.Used() < 4e6 {
		t.Errorf("uncommitted rows take %s bytes", used())
	}
	c.must("rollback to s")
	expect(t, "after a rollback to a savepoint", used(), "0")
	c.must(load + "; rollback")
	expect(t, "after a rollback", used(), "0")

	loads := 0
	for ; loads < 20 && c.ask(load) != "53200"; loads++ {
	}
	if loads < 3 || loads > 8 {
		t.Errorf("%d loads of 4 MB fitted in 32 MiB", loads)
	}
	c.want("select count(*) from big", fmt.Sprint(loads*500000))
	c.must("drop table big")
	expect(t, "after a drop", used(), "0")

	c.must("create temp table big (x float8); " + load)
	c.hangUp()
	expect(t, "after the owner of a temporary table left", used(), "0")
}

func TestTemporaryTablesArePrivate(t *testing.T) {
	x, y := pair(t)
	x.must("create temp table a as select 1 as mine")
	x.want("select * from a", "1")
	x.want("select * from public.a", "1|10")
	y.want("select * from a", "1|10")
	y.want(fmt.Sprintf("select * from pg_temp_%d.a", x.ID()), "0A000")
}

func TestTransactionsAddToOneTableAtOnce(t *testing.T) {
	const rows = "select string_agg(n::text, ',' order by n) from b"
	for _, test := range []struct{ level, before string }{{"read committed", "0,1,2,4"}, {"repeatable read", "0,1,4"}} {
		t.Run(test.level, func(t *testing.T) {
			x, y := pair(t)
			x.must("begin isolation level " + test.level + "; insert into b values (1); savepoint s; insert into b values (3)")
			y.must("insert into b values (2)")
			x.must("rollback to s; insert into b values (4)")
			x.want(rows, test.before)
			y.want(rows, "0,2")
			x.must("commit")
			y.want(rows, "0,1,2,4")
		})
	}
}

func TestAddedRowsMeetOtherChanges(t *testing.T) {
	x, y := pair(t)
	x.must("begin; insert into b values (1)")
	y.must("begin; insert into b values (2); update b set n = n + 10")
	commit := x.blocked("commit")
	y.must("commit")
	expect(t, "commit behind an update", commit(), "COMMIT")
	y.want("select n from b order by n", "1 10 12")

	x.must("begin; insert into b values (3)")
	y.must("delete from b where n > 1")
	x.want("update b set n = -n", "UPDATE 2")
	x.must("commit; begin; insert into b values (5)")
	check := y.blocked("alter table b add check (n < 0)")
	x.must("commit")
	expect(t, "constraint behind an insert", check(), "23514")
	y.want("select n from b order by n", "-3 -1 5")

	y.must("begin; delete from b")
	x.want("begin; set local lock_timeout = 1; insert into b values (6); commit", "55P03")
	y.must("rollback")
	x.want("select count(*) from b", "3")
}
