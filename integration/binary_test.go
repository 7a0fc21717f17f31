package integration

import (
	"bufio"
	"bytes"
	"context"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// binary is the path of the real server.
type binary string

func TestBinary(t *testing.T) {
	// Listing the command's files tells go test that a cached result depends on them.
	_, err := os.ReadDir("../cmd/simdsrv")
	check(t, err)
	b := binary(filepath.Join(t.TempDir(), "simdsrv"))
	if output, err := exec.Command("go", "build", "-o", string(b), "../cmd/simdsrv").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	t.Run("one line", b.testOneLine)
	t.Run("signals", b.testSignals)
	t.Run("flags", b.testFlags)
	t.Run("access", b.testAccess)
	t.Run("demo", b.testDemo)
	t.Run("kill", b.testKill)
	t.Run("resident peak", b.testResidentPeak)
	t.Run("refused folders", b.testRefusedFolders)
}

// command runs the server on free ports, unless args say otherwise.
func (b binary) command(t *testing.T, env []string, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, string(b), args...)
	cmd.Env = append([]string{"SIMDSRV_LISTEN=127.0.0.1:0", "SIMDSRV_METRICS_LISTEN=127.0.0.1:0"}, env...)
	return cmd
}

// process is a server that has said that it is ready.
type process struct {
	cmd               *exec.Cmd
	addr, metricsAddr string
	stdout            bytes.Buffer
}

func (b binary) start(t *testing.T, env []string, args ...string) *process {
	t.Helper()
	p := &process{cmd: b.command(t, env, args...)}
	p.cmd.Stdout = &p.stdout
	log, err := p.cmd.StderrPipe()
	check(t, err)
	check(t, p.cmd.Start())
	t.Cleanup(func() { _ = p.cmd.Wait() }) // the test's context has killed it, unless the test did
	ready := regexp.MustCompile(`msg=ready listen=(\S+) metrics=(\S+)`)
	for lines := bufio.NewScanner(log); lines.Scan(); {
		t.Log(lines.Text())
		if match := ready.FindStringSubmatch(lines.Text()); match != nil {
			p.addr, p.metricsAddr = match[1], match[2]
			return p
		}
	}
	t.Fatal("the server ended before it was ready")
	return nil
}

// stop expects a clean exit.
func (p *process) stop(t *testing.T, signal os.Signal) {
	t.Helper()
	check(t, p.cmd.Process.Signal(signal))
	check(t, p.cmd.Wait())
}

func (p *process) get(t *testing.T, path string) (int, string) {
	t.Helper()
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get("http://" + p.metricsAddr + path)
	check(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	check(t, err)
	return response.StatusCode, string(body)
}

func (b binary) testOneLine(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer taken.Close()
	for _, c := range []struct {
		arg, want string
		exit      int
	}{
		{"--version", "simdsrv ", 0},
		{"--nope", "--nope", 2},
		{"--memory-limit=much", "want a size", 2},
		{"--listen=" + taken.Addr().String(), "address already in use", 1},
		{"--metrics-listen=" + taken.Addr().String(), "--metrics-listen", 1},
		{"--listen=nonsense", "missing port", 1},
		{"--listen=0.0.0.0:0", "--allow-no-password", 1},
		{"--listen=:0", "--allow-no-password", 1},
		{"--password-file=" + os.DevNull, "is empty", 1},
	} {
		cmd := b.command(t, nil, c.arg)
		output, _ := cmd.CombinedOutput() // the exit code says more than the error
		if cmd.ProcessState.ExitCode() != c.exit || bytes.Count(output, []byte("\n")) != 1 || !bytes.Contains(output, []byte(c.want)) {
			t.Errorf("%s: %v with %q, want exit %d and one line with %q", c.arg, cmd.ProcessState, output, c.exit, c.want)
		}
	}
}

func (b binary) testSignals(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		p := b.start(t, nil)
		c, _ := logIn(t, p.addr)
		p.stop(t, signal)
		c.expect("FATAL 57P01; closed")
	}
}

func (b binary) testFlags(t *testing.T) {
	p := b.start(t, []string{"SIMDSRV_ISA=portable", "SIMDSRV_MEMORY_LIMIT=1MiB"}, "--memory-limit", "1GiB", "--threads", "1", "--pprof")
	wantValue(t, connect(t, urlOf(p.addr)), "SELECT 1", 1)
	for _, path := range []string{"/healthz", "/readyz", "/debug/pprof/heap"} {
		if status, _ := p.get(t, path); status != http.StatusOK {
			t.Errorf("%s answered %d", path, status)
		}
	}
	_, scrape := p.get(t, "/metrics")
	for series, want := range map[string]float64{
		"simdsrv_memory_limit_bytes": 1 << 30, "go_gc_gomemlimit_bytes": 1078 << 20, `simdsrv_queries_total{command="SELECT"}`: 1,
	} {
		if got := seriesValue(t, scrape, series); got != want {
			t.Errorf("%s is %v, want %v", series, got, want)
		}
	}
	if !strings.Contains(scrape, `tier="portable"`) {
		t.Error("simdsrv_build_info does not name the portable tier")
	}
}

func (b binary) testAccess(t *testing.T) {
	certificate := selfSigned(t)
	key, err := x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)
	check(t, err)
	file := func(contents []byte) string {
		path := filepath.Join(t.TempDir(), "file")
		check(t, os.WriteFile(path, contents, 0o600))
		return path
	}
	p := b.start(t, nil, "--require-tls", "--password-file", file([]byte("secret\n")),
		"--tls-cert", file(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Certificate[0]})),
		"--tls-key", file(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	_, err = pgx.Connect(t.Context(), urlOf(p.addr))
	wantCode(t, err, sqlerr.InvalidAuthorizationSpecification)
	wantValue(t, connect(t, "postgres://postgres:secret@"+p.addr+"?sslmode=require"), "SELECT 1", 1)

	p = b.start(t, []string{"SIMDSRV_PASSWORD=secret"})
	_, err = pgx.Connect(t.Context(), "postgres://postgres:wrong@"+p.addr)
	wantCode(t, err, sqlerr.InvalidPassword)
}

func (b binary) testDemo(t *testing.T) {
	p := b.start(t, nil, "--demo")
	conn := connect(t, urlOf(p.addr))
	wantValue(t, conn, `SELECT count(*) FROM sales JOIN calendar USING (day) JOIN stores USING (store_id)
		JOIN products USING (product_id) JOIN customers USING (customer_id)`, 3_000_000)
	query, err := os.ReadFile("../cmd/simdsrv/demo/query.sql")
	check(t, err)
	tag, err := conn.Exec(t.Context(), string(query))
	if tag.RowsAffected() != 15 {
		t.Errorf("the query to try gave %v, %v", tag, err)
	}
	p.stop(t, os.Interrupt)
	for _, want := range []string{"psql -h " + strings.Replace(p.addr, ":", " -p ", 1), string(query)} {
		if !strings.Contains(p.stdout.String(), want) {
			t.Errorf("the invitation lacks %q:\n%s", want, &p.stdout)
		}
	}
}
