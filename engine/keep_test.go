package engine

import (
	"bytes"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/catalogtest"
	"github.com/simdsrv/simdsrv/storage"
	"github.com/simdsrv/simdsrv/storage/disk/disktest"
)

func losePower(dir *disktest.Dir) *disktest.Dir { return dir.Crash(func() bool { return false }) }

func folderBytes(dir *disktest.Dir, suffix string) (n int) {
	for name, data := range dir.Files() {
		if strings.HasSuffix(name, suffix) {
			n += len(data)
		}
	}
	return n
}

func TestDamageStopsTheStart(t *testing.T) {
	dir := disktest.New(nil)
	e := openEngine(t, dir)
	c := connect(t, e)
	for _, sql := range workload[:8] {
		c.must(sql)
	}
	want, sound := e.describe(), dir.Files()
	for name, data := range sound {
		damages := [][]byte{nil, data[:min(len(data)/2, 20)]}
		for at := 0; at < len(data); at += 13 {
			damages = append(damages, slices.Concat(data[:at], []byte{data[at] ^ 0x10}, data[at+1:]))
		}
		refused := 0
		for _, damaged := range damages {
			files := maps.Clone(sound)
			if files[name] = damaged; damaged == nil {
				delete(files, name)
			}
			broken := disktest.New(files)
			folder, err := storage.Open(t.Context(), folderConfig(broken), storage.Version{})
			if err == nil { // nothing depends on those bytes
				expect(t, "with damage to "+name, catalogtest.Describe(folder.Saved().Cluster), want)
				continue
			}
			if refused++; !strings.Contains(err.Error(), name) {
				t.Errorf("damage to %s: %v", name, err)
			}
			if !maps.EqualFunc(broken.Files(), files, bytes.Equal) {
				t.Errorf("damage to %s: the refused start has changed the folder", name)
			}
		}
		if 2*refused < len(damages) {
			t.Errorf("only %d of %d damages to %s were refused", refused, len(damages), name)
		}
	}
}

func TestSequencesNeverRepeat(t *testing.T) {
	dir := disktest.New(nil)
	c := connect(t, openEngine(t, dir))
	c.must("CREATE SEQUENCE s; CREATE SEQUENCE down INCREMENT -2 START -10; CREATE SEQUENCE moved; CREATE SEQUENCE restarted")
	c.must("BEGIN; SELECT nextval('s'), nextval('down'), nextval('restarted') FROM generate_series(1, 100); ROLLBACK")
	c.must("CHECKPOINT")
	c.must("SELECT setval('moved', 500); ALTER SEQUENCE restarted RESTART 7; CREATE SEQUENCE fresh; SELECT nextval('fresh')")

	dir = losePower(dir)
	e := openEngine(t, dir)
	c = connect(t, e)
	c.want("SELECT nextval('s') > 100, nextval('down') < -208, nextval('moved'), nextval('restarted'), nextval('fresh') > 1", "t|t|501|7|t")
	c.hangUp()
	if err := e.Close(); err != nil {
		t.Fatal(err)
	}
	connect(t, openEngine(t, dir)).want("SELECT nextval('moved'), nextval('restarted')", "502|8")
}

// The commits that arrive during one sync share the next, whether that succeeds or fails, and nobody sees them before.
func TestGroupCommit(t *testing.T) {
	const writers = 8
	for _, c := range []struct {
		failure   error
		tag, rows string
	}{{nil, "INSERT 0 1", "8"}, {syscall.ENOSPC, "53100", "0"}} {
		dir := disktest.New(nil)
		e := openEngine(t, dir)
		reader := connect(t, e)
		reader.must("CREATE TABLE t (id int)")
		var syncs atomic.Int32
		release, outcomes := make(chan struct{}), make(chan string)
		dir.Before = func(call, _ string) error {
			if call != "sync" || syncs.Add(1) > 1 {
				return nil
			}
			<-release
			return c.failure
		}
		for range writers {
			writer := connect(t, e)
			go func() { outcomes <- writer.ask("INSERT INTO t VALUES (1)") }()
		}
		for e.store.Queued().Database("postgres").Table("public", "t").Rows() < writers {
			runtime.Gosched()
		}
		reader.want("SELECT count(*) FROM t", "0")
		close(release)
		for range writers {
			expect(t, "a writer", <-outcomes, c.tag)
		}
		if syncs.Load() > 2 {
			t.Errorf("%d commits took %d syncs", writers, syncs.Load())
		}
		reader.want("SELECT count(*) FROM t", c.rows)
		reader.must("INSERT INTO t VALUES (2)")
		expect(t, "a restart", catalogtest.Describe(recovered(t, losePower(dir), nil)), e.describe())
	}
}

func TestCheckpointFreesTheDisk(t *testing.T) {
	dir := disktest.New(nil)
	c := connect(t, openEngine(t, dir))
	c.must("CREATE TABLE big AS SELECT i FROM generate_series(1, 50000) AS g (i); CREATE TABLE small (id int)")
	if size := folderBytes(dir, ""); size > 50000*2+10000 {
		t.Errorf("50000 numbers of 16 bits take %d bytes", size)
	}
	for range 50 {
		c.must("INSERT INTO small VALUES (1)")
	}
	c.must("DROP TABLE big")
	c.must("CHECKPOINT")
	if logs, all := folderBytes(dir, ".log"), folderBytes(dir, ""); logs > 100 || all > 2000 {
		t.Errorf("after a checkpoint the logs take %d bytes, and the folder %d", logs, all)
	}
}

func TestCompaction(t *testing.T) {
	dir := disktest.New(nil)
	e := openEngine(t, dir)
	c, old := connect(t, e), connect(t, e)
	table := func() *catalog.Table { return e.store.Committed().Database("postgres").Table("public", "t") }
	c.must("SET simdsrv.segment_rows = 100; CREATE TABLE t AS SELECT i, 'tag' || i % 3 AS tag FROM generate_series(1, 1000) AS g (i)")
	c.must("RESET simdsrv.segment_rows; INSERT INTO t SELECT i % 60000, 'tag' FROM generate_series(1001, 67000) AS g (i)")
	c.must("DELETE FROM t WHERE i % 4 = 0")
	before, rows := table(), e.describe()

	c.must("BEGIN; DELETE FROM t WHERE i = 1")
	if err := e.maintain(t.Context()); err != nil || table() != before {
		t.Fatalf("maintenance did not leave a table to its writer: %v", err)
	}
	c.must("ROLLBACK")

	old.must("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
	if err := e.maintain(t.Context()); err != nil {
		t.Fatal(err)
	}
	if after := table(); len(after.Segments) > 2 || after.Untidy() || after.Bytes() >= before.Bytes() {
		t.Errorf("%d segments of %d bytes became %d of %d", len(before.Segments), before.Bytes(), len(after.Segments), after.Bytes())
	}
	if e.describe() != rows {
		t.Error("compaction has changed the rows")
	}
	old.want("DELETE FROM t WHERE i = 2; COMMIT", "COMMIT") // no user's write came between
	if catalogtest.Describe(recovered(t, losePower(dir), nil)) != e.describe() {
		t.Error("a restart finds other rows")
	}
}

func TestFolderLargerThanMemory(t *testing.T) {
	dir := disktest.New(nil)
	connect(t, openEngine(t, dir)).must("CREATE TABLE t AS SELECT i FROM generate_series(1, 20000) AS g (i)")
	if err := newEngine(t, 30000).Open(t.Context(), losePower(dir)); err == nil || !strings.Contains(err.Error(), "--memory-limit") {
		t.Errorf("got %v", err)
	}
}
