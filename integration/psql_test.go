package integration

import (
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// psql runs a script with no settings but those in env, and returns all that it printed.
func psql(t *testing.T, addr, script string, env ...string) string {
	t.Helper()
	if _, err := exec.LookPath("psql"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("psql is not installed")
	}
	host, port, err := net.SplitHostPort(addr)
	check(t, err)
	cmd := exec.CommandContext(t.Context(), "psql", "-X", "-A", "-w", "-h", host, "-p", port)
	cmd.Env = append([]string{"PATH=" + os.Getenv("PATH"), "PGCLIENTENCODING=UTF8"}, env...)
	cmd.Stdin = strings.NewReader(script)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("psql: %v\n%s", err, output)
	}
	return string(output)
}

func TestPsql(t *testing.T) {
	got := psql(t, startServer(t).addr, `
SELECT current_database();
CREATE TABLE t (id int, note text);
COPY t FROM STDIN (FORMAT csv);
1,"a,b"
2,
\.
SELECT 'é', nope FROM t;
\copy (SELECT * FROM t ORDER BY id DESC) TO STDOUT
`)
	want := `current_database
postgres
(1 row)
CREATE TABLE
COPY 2
ERROR:  column "nope" does not exist
LINE 1: SELECT 'é', nope FROM t;
                    ^
2	\N
1	a,b
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestPsqlWithPassword(t *testing.T) {
	s := startServer(t, withPassword("secret"))
	if got := psql(t, s.addr, "SELECT 1 AS one", "PGUSER=postgres", "PGPASSWORD=secret"); got != "one\n1\n(1 row)\n" {
		t.Errorf("got %q", got)
	}
}
