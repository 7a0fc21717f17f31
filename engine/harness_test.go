package engine

import (
	"context"
	"io"
	"log/slog"
	"runtime"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func newEngine(t testing.TB, memoryLimit int64) *Engine {
	t.Helper()
	k, err := kernels.New(kernels.Best())
	if err != nil {
		t.Fatal(err)
	}
	e := New(Config{
		Kernels: k, Threads: 2, MemoryLimit: memoryLimit, Metrics: metrics.New(metrics.Build{}),
		Logger: slog.New(slog.NewTextHandler(t.Output(), nil)), Version: "test",
	})
	t.Cleanup(func() {
		if used, tables := e.shared.Pool.Used(), e.store.Committed().Bytes(); used != tables {
			t.Errorf("with all sessions closed the pool holds %d bytes, and the tables %d", used, tables)
		}
	})
	return e
}

// conn is a session with a client that writes down what it gets.
type conn struct {
	silentClient
	*Session
	t          testing.TB
	rows       []string
	tag        string
	notices    []string
	copyData   io.Reader
	terminated chan *sqlerr.Error
	closed     bool
}

func connect(t testing.TB, e *Engine, params ...string) *conn {
	t.Helper()
	c, err := tryConnect(t, e, params...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func tryConnect(t testing.TB, e *Engine, params ...string) (c *conn, err error) {
	startup := map[string]string{"user": "ann"}
	for i := 0; i < len(params); i += 2 {
		startup[params[i]] = params[i+1]
	}
	c = &conn{t: t, terminated: make(chan *sqlerr.Error, 8)}
	if c.Session, err = e.Connect(t.Context(), startup, c); err == nil {
		t.Cleanup(c.hangUp)
	}
	return c, err
}

func (c *conn) hangUp() {
	if !c.closed {
		c.closed = true
		c.Close()
	}
}

func (c *conn) Rows(columns []Column, b *vector.Batch, style *types.Style) error {
	for row := range b.N {
		fields := make([]string, len(columns))
		for i, column := range columns {
			if v := b.Col(i).Value(column.Type, row); !v.Null {
				fields[i] = string(types.AppendText(nil, column.Type, v, style))
			}
		}
		c.rows = append(c.rows, strings.Join(fields, "|"))
	}
	return nil
}

func (c *conn) Complete(tag string) error {
	c.tag = tag
	return nil
}

func (c *conn) Notice(_ string, n *sqlerr.Error)                     { c.notices = append(c.notices, n.Message) }
func (c *conn) CopyIn(context.Context, bool, int) (io.Reader, error) { return c.copyData, nil }
func (c *conn) Terminate(cause *sqlerr.Error)                        { c.terminated <- cause }

// outcome returns a request's SQLSTATE or, without one, its rows or, without any, its last tag.
func (c *conn) outcome(request func() error) string {
	c.rows, c.tag, c.notices = nil, "", nil
	switch err := request(); {
	case err != nil:
		return string(sqlerr.From(err).Code)
	case c.rows != nil:
		return strings.Join(c.rows, " ")
	default:
		return c.tag
	}
}

func (c *conn) ask(sql string) string { return c.outcome(func() error { return c.Query(sql) }) }

func (c *conn) want(sql, want string) {
	c.t.Helper()
	if got := c.ask(sql); got != want {
		c.t.Errorf("%s: got %q, want %q", sql, got, want)
	}
}

func (c *conn) must(sql string) {
	c.t.Helper()
	if err := c.Query(sql); err != nil {
		c.t.Fatalf("%s: %v", sql, err)
	}
}

// blocked starts a query and returns, once that waits for a lock, a function that awaits its outcome.
func (c *conn) blocked(sql string) func() string {
	c.t.Helper()
	done := make(chan string, 1)
	go func() { done <- c.ask(sql) }()
	for !c.tx.Waiting() {
		select {
		case got := <-done:
			c.t.Fatalf("%s: got %q without waiting", sql, got)
		default:
			runtime.Gosched()
		}
	}
	return func() string { return <-done }
}

func expect(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}
