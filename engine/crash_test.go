package engine

import (
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/catalogtest"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/storage"
	"github.com/simdsrv/simdsrv/storage/disk"
	"github.com/simdsrv/simdsrv/storage/disk/disktest"
	"github.com/simdsrv/simdsrv/vector"
)

// workload has each kind of change. Each line is a transaction.
var workload = []string{
	"CREATE TABLE t (id int PRIMARY KEY, tag text, price numeric); CREATE TABLE u (id serial, note text)",
	"INSERT INTO t VALUES (1, 'a', 1.5), (2, NULL, 1e30)",
	"INSERT INTO t SELECT i, 'tag' || i % 5, i FROM generate_series(3, 150) AS g (i); INSERT INTO u (note) VALUES ('x')",
	"UPDATE t SET tag = 'new' WHERE id % 7 = 0; DELETE FROM u",
	"CHECKPOINT",
	"CREATE ROLE bob; CREATE SCHEMA s; CREATE VIEW s.v AS SELECT tag FROM t; COMMENT ON TABLE t IS 'tagged'",
	"CREATE MATERIALIZED VIEW m AS SELECT md5(i::text) FROM generate_series(1, 40) AS g (i)",
	"CREATE DATABASE other",
	"DELETE FROM t WHERE id > 100; ALTER TABLE t ADD flag bool DEFAULT true, DROP price",
	"CREATE TEMP TABLE scratch AS SELECT 1; ALTER TABLE u RENAME TO w",
	"CHECKPOINT",
	"DROP MATERIALIZED VIEW m; DROP SCHEMA s CASCADE; DROP ROLE bob",
	"DROP DATABASE other",
	"CHECKPOINT",
	"TRUNCATE t; INSERT INTO w (note) VALUES ('last')",
}

func folderConfig(dir disk.Dir) storage.Config {
	return storage.Config{
		Dir: dir, Metrics: quietMetrics(), Logger: slog.New(slog.DiscardHandler), Threads: 1, MemoryLimit: math.MaxInt64,
		MinFileBytes: 1000,
	}
}

var quietMetrics = sync.OnceValue(func() *metrics.Storage { return metrics.New(metrics.Build{}).Storage })

// openEngine returns an engine on a folder. Unless the test closes it, it ends as if it were killed.
func openEngine(t testing.TB, dir disk.Dir) *Engine {
	t.Helper()
	e := newEngine(t, 1<<30)
	e.logger = slog.New(slog.DiscardHandler)
	if err := e.open(t.Context(), folderConfig(dir)); err != nil {
		t.Fatal(err)
	}
	return e
}

func (e *Engine) describe() string { return catalogtest.Describe(e.store.Committed()) }

// recovered returns what a restart finds in a folder. It is much quicker than an engine.
func recovered(t testing.TB, dir disk.Dir, initial *catalog.Cluster) *catalog.Cluster {
	t.Helper()
	store := txn.NewStore(vector.NewPool(math.MaxInt64), initial)
	if _, err := store.Open(t.Context(), folderConfig(dir)); err != nil {
		t.Fatal(err)
	}
	return store.Committed()
}

// powerLosses returns folders in which none, all and some of the changes that are not synced have reached the disk.
func powerLosses(dir *disktest.Dir, random *rand.Rand) (dirs []*disktest.Dir) {
	for _, share := range []float64{0, 1, 0.5, 0.5, 0.95} {
		dirs = append(dirs, dir.Crash(func() bool { return random.Float64() < share }))
	}
	return dirs
}

func TestCrashAtEveryCall(t *testing.T) {
	dir, random := disktest.New(nil), rand.New(rand.NewPCG(1, 1))
	var crashed []*disktest.Dir
	calls := map[string]int{}
	dir.Before = func(call, _ string) error {
		calls[call]++
		crashed = append(crashed, powerLosses(dir, random)...)
		return nil
	}
	e := openEngine(t, dir)
	c, initial := connect(t, e), e.store.Committed()
	check := func(step string, dirs []*disktest.Dir, allowed ...string) {
		t.Helper()
		for _, d := range dirs {
			// The restart may lose power too, and must not go back on what it has found.
			var again []*disktest.Dir
			d.Before = func(string, string) error {
				again = append(again, d.Crash(func() bool { return random.IntN(2) == 0 }))
				return nil
			}
			got := catalogtest.Describe(recovered(t, d, initial))
			if !slices.Contains(allowed, got) {
				t.Fatalf("%s: a restart found\n%s\nwant one of\n%s", step, got, strings.Join(allowed, "\n"))
			}
			expect(t, step+", restarted twice", catalogtest.Describe(recovered(t, again[random.IntN(len(again))], initial)), got)
		}
	}
	check("the first start", crashed, e.describe())
	for _, sql := range workload {
		before := e.describe()
		crashed = nil
		c.must(sql)
		check("during "+sql, crashed, before, e.describe())
		check("after "+sql, powerLosses(dir, random), e.describe())
	}
	for _, call := range []string{"create", "write", "sync", "rename", "remove", "syncdir", "truncate"} {
		if calls[call] == 0 {
			t.Errorf("the workload has no %s", call)
		}
	}
}

// Each call of each transaction fails in turn, alone or with the next few, until the transaction gets through.
func TestFailureAtEveryCall(t *testing.T) {
	for _, c := range []struct {
		failure error
		length  int
		codes   []string
	}{
		{syscall.ENOSPC, 1, []string{"53100"}},
		{syscall.EIO, 1, []string{"58030"}},
		{syscall.EIO, 3, []string{"58030", "08007"}},
	} {
		dir, random := disktest.New(nil), rand.New(rand.NewPCG(2, 2))
		e := openEngine(t, dir)
		session, failures := connect(t, e), 0
		for _, sql := range workload {
			for first, done := 0, false; !done; first++ {
				before, calls := e.describe(), 0
				dir.Before = func(string, string) error {
					if calls++; first < calls && calls <= first+c.length {
						return c.failure
					}
					return nil
				}
				got := session.ask(sql)
				dir.Before = nil
				if done = !slices.Contains(c.codes, got); !done {
					failures++
					expect(t, "after "+got+" from "+sql, e.describe(), before)
				} else if len(got) == 5 && got[0] <= '9' || got == "XX000" {
					t.Fatalf("%s gave %s", sql, got)
				}
				if got == "08007" {
					session.must(fmt.Sprintf("COMMENT ON DATABASE postgres IS '%d'", failures)) // which settles it
				}
				for _, d := range powerLosses(dir, random)[:3] {
					expect(t, fmt.Sprint("restart after ", got, " from ", sql), catalogtest.Describe(recovered(t, d, nil)), e.describe())
				}
			}
		}
		if failures < 2*len(workload) {
			t.Errorf("only %d transactions failed with %v", failures, c.failure)
		}
	}
}

// What a restart has read from the operating system's cache has been seen, so a power loss must not take it back.
func TestKillAndThenPowerLoss(t *testing.T) {
	dir := disktest.New(nil)
	c := connect(t, openEngine(t, dir))
	c.must("CREATE TABLE t (id int)")
	var seen, kept string
	dir.Before = func(call, _ string) error {
		if call == "sync" && seen == "" {
			next := dir.Kill()
			seen = catalogtest.Describe(recovered(t, next, nil))
			kept = catalogtest.Describe(recovered(t, next.Crash(func() bool { return false }), nil))
		}
		return nil
	}
	c.must("INSERT INTO t VALUES (7)")
	if !strings.Contains(seen, "=7") || kept != seen {
		t.Errorf("the restart saw\n%s\nand a power loss left\n%s", seen, kept)
	}
}

func TestCrashAmidConcurrentCommits(t *testing.T) {
	const writers, commits = 4, 15
	dir, random := disktest.New(nil), rand.New(rand.NewPCG(3, 3))
	e := openEngine(t, dir)
	connect(t, e).must("CREATE TABLE a (writer int, n int); CREATE TABLE b (writer int, n int)")
	type crash struct {
		dir          *disktest.Dir
		acknowledged [writers]int
	}
	var (
		mu           sync.Mutex
		crashes      []crash
		acknowledged [writers]int
		running      sync.WaitGroup
	)
	dir.Before = func(string, string) error {
		mu.Lock()
		defer mu.Unlock()
		crashes = append(crashes, crash{dir.Crash(func() bool { return random.IntN(4) > 0 }), acknowledged})
		return nil
	}
	for w := range writers {
		c := connect(t, e)
		running.Go(func() {
			for n := 1; n <= commits; n++ {
				c.want(fmt.Sprintf("INSERT INTO a VALUES (%d, %d); INSERT INTO b VALUES (%[1]d, %[2]d)", w, n), "INSERT 0 1")
				mu.Lock()
				acknowledged[w] = n
				mu.Unlock()
				if n%5 == w {
					c.want("CHECKPOINT", "CHECKPOINT")
				}
			}
		})
	}
	running.Wait()
	for _, c := range crashes {
		text := catalogtest.Describe(recovered(t, c.dir, nil))
		for w := range writers {
			for n := 1; n <= commits; n++ {
				if found := strings.Count(text, fmt.Sprintf("\n=%d |=%d |", w, n)); found != 2 && (found != 0 || n <= c.acknowledged[w]) {
					t.Fatalf("commit %d of writer %d has %d of its 2 rows, with %v acknowledged", n, w, found, c.acknowledged)
				}
			}
		}
	}
}
