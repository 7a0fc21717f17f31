package deploy

import (
	"bytes"
	"compress/gzip"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// initFiles returns a folder that makes a table t with the rows 1, 2 and 3.
func initFiles(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte("COPY t FROM stdin;\n2\n3\n\\.\n"))
	check(t, err)
	check(t, w.Close())
	write(t, dir+"/1.sql", "CREATE TABLE t (a int); INSERT INTO t VALUES (1);")
	write(t, dir+"/2.sql.gz", packed.String())
	write(t, dir+"/notes.txt", "not SQL")
	return dir
}

func (b binary) fails(t *testing.T, env []string, message string, args ...string) {
	t.Helper()
	d := startDaemon(t, b.command(env, args...))
	eventually(t, "the server to end or start", func() bool { return d.hasEnded() || strings.Contains(d.said(), `"ready"`) })
	if code := d.stop(syscall.SIGTERM); code == 0 || !strings.Contains(d.said(), message) {
		t.Errorf("%v %v: exit code %d, want a failure with %q", env, args, code, message)
	}
}

func (b binary) testFirstStart(t *testing.T) {
	folders := func(init string, more ...string) []string {
		return append(more, "SIMDSRV_INIT_DIR="+init, "SIMDSRV_DATA_DIR="+filepath.Join(t.TempDir(), "data"))
	}
	t.Run("only once", func(t *testing.T) {
		secret := filepath.Join(t.TempDir(), "secret")
		write(t, secret, "it's\n")
		env := folders(initFiles(t), "POSTGRES_USER=App")
		// A start that is refused must leave the folder fresh.
		b.fails(t, env, "POSTGRES_PASSWORD", "--listen", ":0")
		for _, password := range []string{"POSTGRES_PASSWORD_FILE=" + secret, "POSTGRES_PASSWORD=later"} {
			s := startServer(t, b.command(append(env, password)))
			want(t, s.url("App:it's", "App"), "SELECT sum(a), current_setting('is_superuser') FROM t", "6|on")
			for _, login := range []string{"App:later", "postgres:it's", "nobody:x"} {
				want(t, s.url(login, "postgres"), "SELECT 1", "28P01")
			}
			output(t, b.command(nil, "health", "--metrics-listen", s.metricsAddr))
			if code := s.stop(syscall.SIGTERM); code != 0 {
				t.Errorf("exit code %d", code)
			}
		}
	})
	t.Run("not again when all is dropped", func(t *testing.T) {
		env := folders(initFiles(t))
		for _, outcome := range []string{"DROP TABLE", "42P01"} {
			s := startServer(t, b.command(env))
			want(t, s.url("postgres", "postgres"), "DROP TABLE t", outcome)
			s.stop(syscall.SIGTERM)
		}
		// A password that comes too late protects nothing.
		b.fails(t, append(env, "POSTGRES_PASSWORD=late"), "would let anyone", "--listen", ":0")
	})
	t.Run("a failure is not forgotten", func(t *testing.T) {
		init := t.TempDir()
		write(t, init+"/bad.sql", "CREATE TABLE t ();\nSELECT 1 / 0;")
		env := folders(init)
		b.fails(t, env, "bad.sql: line 2: ")
		check(t, os.Remove(init+"/bad.sql"))
		b.fails(t, env, "did not finish")
	})
	t.Run("refusals", func(t *testing.T) {
		init := t.TempDir()
		b.fails(t, folders(init+"/absent"), "no such file")
		b.fails(t, folders(init, "POSTGRES_PASSWORD=a", "POSTGRES_PASSWORD_FILE=b"), "not both")
		b.fails(t, folders(init, "POSTGRES_PASSWORD=a", "SIMDSRV_PASSWORD=b"), "not both")
		write(t, init+"/setup.sh", "")
		b.fails(t, folders(init), "setup.sh")
	})
	t.Run("not ready meanwhile", func(t *testing.T) {
		init := t.TempDir()
		write(t, init+"/slow.sql", "SELECT pg_sleep(1000)")
		d := startDaemon(t, b.command(folders(init)))
		address := d.await(t, `"msg":"starting","metrics":"(.*?)"`)[0]
		d.await(t, "slow.sql")
		for path, status := range map[string]int{"/healthz": http.StatusOK, "/readyz": http.StatusServiceUnavailable} {
			if got, _ := get(t, "http://"+address+path); got != status {
				t.Errorf("%s answered %d", path, got)
			}
		}
		b.fails(t, nil, "503", "health", "--metrics-listen", address)
	})
}
