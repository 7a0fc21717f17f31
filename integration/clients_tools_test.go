package integration

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// PostgreSQL printed describe.out; -postgres checks that it still does.
func TestClientsPsql(t *testing.T) {
	atEachSite(t, func(t *testing.T, s site) {
		need(t, "psql", "--version")
		got := s.run(t, clientFile(t, "describe.psql"), "sh", "-c", "psql -X -a 2>&1")
		if *record && strings.HasSuffix(t.Name(), "postgres") {
			check(t, os.WriteFile("clients/describe.out", []byte(got), 0o644))
		}
		wantText(t, got, clientFile(t, "describe.out"))
		// These show sizes and other databases.
		sizes := s.run(t, `\l+ \d+ \dt+ \dv+ \di+ \dn+ \du+ \df+ lower \d+ dear \dx \db \dconfig \sv dear`, "psql", "-X", "-v", "ON_ERROR_STOP=1")
		for _, want := range []string{s.config.Database, "What was sold", "price > 10"} {
			if !strings.Contains(sizes, want) {
				t.Errorf("no %q in\n%s", want, sizes)
			}
		}

		cmd := s.command(t, "sh", "-c", `exec psql -X -v VERBOSITY=sqlstate -c "$0" 2>&1`, sleeping)
		var output strings.Builder
		cmd.Stdout = &output
		check(t, cmd.Start())
		awaitActive(t, s.conn, sleeping)
		check(t, cmd.Process.Signal(os.Interrupt))
		if err := cmd.Wait(); !strings.Contains(output.String(), "ERROR:  57014") {
			t.Errorf("after an interrupt: %v\n%s", err, &output)
		}
	})
}

// Each server's dump is restored into each, as a script and as an archive, and must look and behave like the original.
func TestClientsDump(t *testing.T) {
	t.Parallel()
	need(t, "pg_dump", "--version")
	inspect := func(t *testing.T, s site) string {
		return s.run(t, clientFile(t, "restored.psql"), "psql", "-X", "-v", "ON_ERROR_STOP=1")
	}
	original := func(t *testing.T, url string) site {
		return newSite(t, url).load(t, "fixture.sql").load(t, "dumped.sql")
	}
	servers := clientServers(t)
	for from, source := range servers {
		for to, target := range servers {
			t.Run(from+" to "+to, func(t *testing.T) {
				dumped, want := original(t, source), inspect(t, original(t, target))
				for format, restore := range map[string][]string{
					"--format=plain":  {"psql", "-X", "-v", "ON_ERROR_STOP=1"},
					"--inserts":       {"psql", "-X", "-v", "ON_ERROR_STOP=1", "--single-transaction"},
					"--format=custom": {"pg_restore", "--exit-on-error", "--clean", "--if-exists", "--dbname="},
				} {
					restored := newSite(t, target)
					restored.run(t, dumped.run(t, "", "pg_dump", format), restore...)
					wantText(t, inspect(t, restored), want)
				}
			})
		}
	}
}

func TestClientsPgbench(t *testing.T) {
	atEachSite(t, func(t *testing.T, s site) {
		need(t, "pgbench", "--version")
		s.run(t, "", "pgbench", "--initialize", "--foreign-keys")
		for _, mode := range []string{"simple", "extended", "prepared"} {
			s.run(t, "", "pgbench", "--no-vacuum", "--client=4", "--transactions=10", "--protocol="+mode)
		}
		wantValue(t, s.conn, `SELECT count(*) = 120 AND sum(delta) = (SELECT sum(abalance) FROM pgbench_accounts)
			AND sum(delta) = (SELECT sum(bbalance) FROM pgbench_branches) FROM pgbench_history`, true)
		s.run(t, "", "pgbench", "--select-only", "--transactions=10")
	})
}

func TestClientsPgbouncer(t *testing.T) {
	for _, mode := range []string{"session", "transaction"} {
		t.Run(mode, func(t *testing.T) {
			atEachSite(t, func(t *testing.T, s site) { python("psycopg2", "psycopg2", usual).test(t, s.pooled(t, mode)) })
		})
	}
}

// pooled returns the site as seen through a pgbouncer that lasts as long as the test.
func (s site) pooled(t *testing.T, mode string) site {
	const pgbouncer, nobody = "/usr/sbin/pgbouncer", 65534
	need(t, pgbouncer, "--version")
	free, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	port := free.Addr().(*net.TCPAddr).Port
	check(t, free.Close())

	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "ini"), fmt.Appendf(nil, `[databases]
* = host=%s port=%d user=%s password='%s'
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = any
pool_mode = %s
`, s.config.Host, s.config.Port, s.config.User, s.config.Password, port, mode), 0o644))
	cmd := s.command(t, pgbouncer, "--quiet", filepath.Join(dir, "ini"))
	if cmd.Stderr = t.Output(); os.Getuid() == 0 { // pgbouncer refuses to run as root
		check(t, os.Chmod(filepath.Dir(dir), 0o755))
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	eventually(t, "pgbouncer", func() bool {
		socket, err := net.Dial("tcp", free.Addr().String())
		return err == nil && socket.Close() == nil
	})
	s.config = &pgconn.Config{Host: "127.0.0.1", Port: uint16(port), Database: s.config.Database, User: s.config.User}
	return s
}
