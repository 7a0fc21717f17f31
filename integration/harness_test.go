package integration

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"go.uber.org/goleak"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/server"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// endless runs until it is stopped, in little memory.
const endless = "SELECT count(*) FROM generate_series(1, 1000000000000000) AS g (i) WHERE i % 7 = 8 - i % 2"

// setup is how a test's server differs from the usual one.
type setup struct {
	engine engine.Config
	server server.Config
}

// testServer runs in the test's process, where the race detector and the leak check see it.
type testServer struct {
	addr, url string
	metrics   *metrics.Metrics
	// stop shuts the server down and waits for it.
	stop func()
}

func startServer(t testing.TB, changes ...func(*setup)) *testServer {
	t.Helper()
	m := metrics.New(metrics.Build{})
	log := slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))
	s := setup{
		engine.Config{Kernels: kernelsOf(t, kernels.Best()), Threads: 4, MemoryLimit: 2 << 30, Metrics: m, Logger: log, Version: "test"},
		server.Config{Metrics: m, Logger: log, MaxConnections: 300, StartupTimeout: patience},
	}
	for _, change := range changes {
		change(&s)
	}
	s.server.Engine = engine.New(s.engine)
	srv, err := server.New(s.server)
	check(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)

	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { srv.Serve(ctx, listener) })
	addr := listener.Addr().String()
	ts := &testServer{addr: addr, url: urlOf(addr), metrics: m, stop: func() { cancel(); serving.Wait() }}
	t.Cleanup(ts.stop)
	return ts
}

func kernelsOf(t testing.TB, tier kernels.Tier) *kernels.Set {
	t.Helper()
	set, err := kernels.New(tier)
	check(t, err)
	return set
}

func urlOf(addr string) string { return "postgres://postgres@" + addr + "/postgres?sslmode=disable" }

// metric returns the value of one series, or 0 if it is absent.
func (s *testServer) metric(t testing.TB, series string) float64 {
	t.Helper()
	return seriesValue(t, s.scrape(), series)
}

func (s *testServer) scrape() string {
	response := httptest.NewRecorder()
	s.metrics.Handler(false).ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	return response.Body.String()
}

func seriesValue(t testing.TB, scrape, series string) float64 {
	t.Helper()
	match := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(series) + ` (\S+)$`).FindStringSubmatch(scrape)
	if match == nil {
		return 0
	}
	value, err := strconv.ParseFloat(match[1], 64)
	check(t, err)
	return value
}

func connect(t testing.TB, url string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	check(t, err)
	t.Cleanup(func() { conn.Close(context.Background()) })
	return conn
}

func execute(t testing.TB, conn *pgx.Conn, sql string) {
	t.Helper()
	_, err := conn.Exec(t.Context(), sql)
	check(t, err)
}

func wantValue[T comparable](t testing.TB, conn *pgx.Conn, sql string, want T) {
	t.Helper()
	var got T
	check(t, conn.QueryRow(t.Context(), sql).Scan(&got))
	if got != want {
		t.Errorf("%s gave %v, want %v", sql, got, want)
	}
}

func wantCode(t testing.TB, err error, want sqlerr.Code) {
	t.Helper()
	if got := serverError(err).Code; got != string(want) {
		t.Fatalf("got %v, want SQLSTATE %s", err, want)
	}
}

// eventually waits for something that another goroutine or process is about to do.
func eventually(t testing.TB, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

// serverError returns what the server said, or an empty error if err did not come from it.
func serverError(err error) *pgconn.PgError {
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		return e
	}
	return &pgconn.PgError{}
}

func withPassword(password string) func(*setup) {
	return func(s *setup) { s.server.Password = password }
}
