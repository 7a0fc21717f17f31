package integration

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// Each transaction adds rows to one table and counts them in another. Every tenth is large enough for a data file.
func (b binary) testKill(t *testing.T) {
	const writers = 4
	dir := filepath.Join(t.TempDir(), "new", "data")
	var acknowledged [writers]atomic.Int64
	for round := range 4 {
		p := b.start(t, nil, "--data-dir", dir)
		conn := connect(t, urlOf(p.addr))
		if round == 0 {
			execute(t, conn, "CREATE TABLE items (id bigserial, writer int, n int, note text)")
			for w := range writers {
				execute(t, conn, fmt.Sprintf("CREATE TABLE tally%d AS SELECT 0 AS commits, 0 AS items", w))
			}
		}
		wantValue(t, conn, "SELECT count(*) = count(DISTINCT id) FROM items", true)
		var running sync.WaitGroup
		var commits atomic.Int64
		for w := range writers {
			var found int64
			check(t, conn.QueryRow(t.Context(), fmt.Sprintf("SELECT commits FROM tally%d", w)).Scan(&found))
			if last := acknowledged[w].Swap(found); found != last && found != last+1 {
				t.Fatalf("writer %d had %d commits acknowledged, and finds %d", w, last, found)
			}
			wantValue(t, conn, fmt.Sprintf(`SELECT (commits, items) = (SELECT count(DISTINCT n), count(*) FROM items WHERE writer = %d)
				FROM tally%[1]d`, w), true)
			writer := connect(t, urlOf(p.addr))
			running.Go(func() {
				for n := found + 1; ; n++ {
					rows := 3
					if n%10 == 0 {
						rows = 2000
					}
					_, err := writer.Exec(t.Context(), fmt.Sprintf(`UPDATE tally%d SET commits = commits + 1, items = items + %d;
						INSERT INTO items (writer, n, note) SELECT %[1]d, %[3]d, i || repeat('x', 600) FROM generate_series(1, %[2]d) AS g (i)`, w, rows, n))
					if err != nil {
						if serverError(err).Code != "" {
							t.Error(err)
						}
						return
					}
					acknowledged[w].Store(n)
					commits.Add(1)
				}
			})
		}
		eventually(t, "commits", func() bool { return commits.Load() > 20 })
		if round%2 == 1 {
			execute(t, conn, "CHECKPOINT")
		}
		check(t, p.cmd.Process.Kill())
		_ = p.cmd.Wait() // it was killed
		running.Wait()
	}
}

func (b binary) testRefusedFolders(t *testing.T) {
	dir := t.TempDir()
	refused := func(dir, want string) {
		t.Helper()
		cmd := b.command(t, nil, "--data-dir", dir)
		output, _ := cmd.CombinedOutput() // the exit code says more than the error
		if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(output), want) {
			t.Errorf("%v with %q, want exit 1 and %q", cmd.ProcessState, output, want)
		}
	}
	overwrite := func(name, text string) string {
		path := filepath.Join(dir, name)
		check(t, os.WriteFile(path, []byte(text), 0o600))
		return path
	}
	p := b.start(t, nil, "--data-dir", dir)
	refused(dir, "in use by another server")
	execute(t, connect(t, urlOf(p.addr)), "CREATE TABLE t AS SELECT 1 AS id")
	execute(t, connect(t, urlOf(p.addr)), "CHECKPOINT")
	_, scrape := p.get(t, "/metrics")
	for _, series := range []string{"log_written_bytes_total", "log_sync_duration_seconds_count", "checkpoints_total", "checkpoint_duration_seconds_count"} {
		if seriesValue(t, scrape, "simdsrv_"+series) == 0 {
			t.Errorf("simdsrv_%s is zero", series)
		}
	}
	p.stop(t, os.Interrupt)

	refused(dir, overwrite("checkpoint", "something else")+": damaged")
	refused(overwrite("simdsrv.format", "simdsrv data folder, format 999\n"), "not a directory")
	refused(dir, "format 999 is newer")
	refused(filepath.Dir(dir), "neither empty nor a data folder")
}
