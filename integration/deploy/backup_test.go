package deploy

import (
	"os"
	"syscall"
	"testing"
)

// testBackup follows the ways that docs/operations.md gives.
func (b binary) testBackup(t *testing.T) {
	need(t, "pg_dump", "pg_restore")
	data, backups := t.TempDir(), t.TempDir()
	s := startServer(t, b.command(nil, "--data-dir", data))
	url := s.url("postgres", "postgres")
	want(t, url, `CREATE TABLE t (id serial, note text, amount numeric(8, 2)); CREATE VIEW v AS SELECT max(note), sum(amount) FROM t;
		INSERT INTO t (note, amount) SELECT E'a;\n\\.\n' || i, i / 4.0 FROM generate_series(1, 1000) i`, "INSERT 0 1000")
	run(t, "pg_dump", url, "-Z", "6", "-f", backups+"/postgres.sql.gz")
	run(t, "pg_dump", url, "-Fc", "-f", backups+"/postgres.dump")
	s.stop(syscall.SIGTERM)
	copied := t.TempDir()
	check(t, os.CopyFS(copied, os.DirFS(data)))

	byRestore := startServer(t, b.command(nil))
	run(t, "pg_restore", "--single-transaction", "-d", byRestore.url("postgres", "postgres"), backups+"/postgres.dump")
	for _, restored := range []server{
		byRestore, startServer(t, b.command(nil, "--init-dir", backups)), startServer(t, b.command(nil, "--data-dir", copied)),
	} {
		want(t, restored.url("postgres", "postgres"), "SELECT *, nextval('t_id_seq') > 1000 FROM v", "a;\n\\.\n999|125125.00|t")
	}
}
