package deploy

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	checkout = "../.."
	patience = 2 * time.Minute
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// need skips a test whose programs are missing, except in CI.
func need(t *testing.T, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "true" {
			t.Fatal(err)
		} else if err != nil {
			t.Skip(err)
		}
	}
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	return output(t, exec.CommandContext(t.Context(), program, args...))
}

func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", cmd, err, stdout, &stderr)
	}
	return strings.TrimSpace(string(stdout))
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	check(t, os.MkdirAll(filepath.Dir(path), 0o755))
	check(t, os.WriteFile(path, []byte(text), 0o644))
}

func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !happened(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

// daemon is a program that runs until it is stopped or its test ends.
type daemon struct {
	cmd   *exec.Cmd
	ended chan struct{}

	mu  sync.Mutex
	log bytes.Buffer
}

func startDaemon(t *testing.T, cmd *exec.Cmd) *daemon {
	t.Helper()
	d := &daemon{cmd: cmd, ended: make(chan struct{})}
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = d, d, time.Second
	check(t, cmd.Start())
	go func() {
		_ = cmd.Wait() // stop tells how it ended
		close(d.ended)
	}()
	t.Cleanup(func() {
		if d.stop(syscall.SIGTERM); t.Failed() {
			t.Logf("%v said:\n%s", cmd, d.said())
		}
	})
	return d
}

func (d *daemon) Write(p []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.log.Write(p)
}

func (d *daemon) said() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.log.String()
}

func (d *daemon) hasEnded() bool {
	select {
	case <-d.ended:
		return true
	default:
		return false
	}
}

// await returns the groups of the first match in the log.
func (d *daemon) await(t *testing.T, pattern string) (groups []string) {
	t.Helper()
	eventually(t, pattern, func() bool {
		if d.hasEnded() {
			t.Fatalf("%v ended with %v", d.cmd, d.cmd.ProcessState)
		}
		groups = regexp.MustCompile(pattern).FindStringSubmatch(d.said())
		return groups != nil
	})
	return groups[1:]
}

// stop returns the exit code.
func (d *daemon) stop(signal os.Signal) int {
	_ = d.cmd.Process.Signal(signal) // it may have ended
	<-d.ended
	return d.cmd.ProcessState.ExitCode()
}

// binary is the path of a server.
type binary string

// command leaves out the variables of whoever runs the tests.
func (b binary) command(env []string, args ...string) *exec.Cmd {
	cmd := exec.Command(string(b), args...)
	cmd.Env = append(testSettings(), env...)
	return cmd
}

func testSettings() []string {
	return []string{"SIMDSRV_LISTEN=127.0.0.1:0", "SIMDSRV_METRICS_LISTEN=127.0.0.1:0", "SIMDSRV_MEMORY_LIMIT=512MiB", "SIMDSRV_LOG_FORMAT=json"}
}

// server is a simdsrv that has said that it is ready.
type server struct {
	*daemon
	addr, metricsAddr string
}

func startServer(t *testing.T, cmd *exec.Cmd) server {
	t.Helper()
	d := startDaemon(t, cmd)
	addresses := d.await(t, `"msg":"ready","listen":"(.*?)","metrics":"(.*?)"`)
	return server{d, addresses[0], addresses[1]}
}

// url takes a user with, if it has one, a colon and a password.
func (s server) url(user, database string) string {
	return "postgres://" + user + "@" + s.addr + "/" + database + "?sslmode=disable"
}

func get(t *testing.T, url string) (int, string) {
	t.Helper()
	response, err := http.Get(url)
	check(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	check(t, err)
	return response.StatusCode, string(body)
}

// ask runs SQL in a new session. It returns the last result's rows, or its tag if it has none, or a SQLSTATE.
func ask(t *testing.T, url, sql string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	var results []*pgconn.Result
	conn, err := pgconn.Connect(ctx, url)
	if err == nil {
		defer conn.Close(ctx)
		results, err = conn.Exec(ctx, sql).ReadAll()
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		t.Log(refusal, refusal.Where)
		return refusal.Code
	}
	check(t, err)
	last := results[len(results)-1]
	if len(last.Rows) == 0 {
		return last.CommandTag.String()
	}
	lines := make([]string, len(last.Rows))
	for i, row := range last.Rows {
		lines[i] = string(bytes.Join(row, []byte("|")))
	}
	return strings.Join(lines, "\n")
}

func want(t *testing.T, url, sql, answer string) {
	t.Helper()
	if got := ask(t, url, sql); got != answer {
		t.Errorf("%s\ngot  %.500s\nwant %.500s", sql, got, answer)
	}
}

func TestDeploy(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector would not see these servers")
	}
	b := binary(filepath.Join(t.TempDir(), "simdsrv"))
	run(t, "go", "build", "-o", string(b), checkout+"/cmd/simdsrv")
	t.Run("first start", b.testFirstStart)
	t.Run("backup", b.testBackup)
	t.Run("monitoring", b.testMonitoring)
	t.Run("sharding", b.testSharding)
}
