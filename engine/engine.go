// Package engine holds one connection's state: its settings, transaction, prepared statements and portals.
// It leads each statement through the parser, the planner and the executor. It knows nothing of sockets.
package engine

import (
	"context"
	"log/slog"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Config is what an Engine is made from. All of it is required.
type Config struct {
	Kernels     *kernels.Set
	Threads     int
	MemoryLimit int64
	Metrics     *metrics.Metrics
	Logger      *slog.Logger
	// Version is the version of simdsrv, which version() shows.
	Version string
}

// Engine is what the sessions of one server share. It is safe for concurrent use.
type Engine struct{ config Config }

// New returns an engine with one empty database, postgres.
func New(config Config) *Engine { return &Engine{config: config} }

var errPending = sqlerr.Unsupported("running statements")

// Connect opens a session from the parameters of a start-up message. Its statements end when ctx does, with
// the context's cause. The caller closes it.
func (e *Engine) Connect(ctx context.Context, params map[string]string, client Client) (*Session, error) {
	return nil, errPending
}

// Exec runs statements in the database postgres, in a session of their own, and discards their rows.
func (e *Engine) Exec(ctx context.Context, sql string) error { return errPending }

// Session is one connection's state. Only Cancel may be called while another of its methods runs.
// A method that returns an error has already failed the transaction.
type Session struct{}

// ID returns the number that pg_backend_pid() shows. No other open session has it.
func (s *Session) ID() uint32 { return 0 }

// Close rolls back the open transaction and frees all that the session holds.
func (s *Session) Close() {}

// Cancel ends the running statement, if there is one, with 57014. It may be called from any goroutine.
func (s *Session) Cancel() {}

// Status returns the state of the transaction.
func (s *Session) Status() Status { return Idle }

// ReportSettings calls report for each reported setting that has changed since the last call: at first, for all.
func (s *Session) ReportSettings(report func(name, value string)) {}

// Fail fails the transaction because of an error that arose outside the session.
func (s *Session) Fail() {}

// Query runs the statements of a simple query, up to the first error, and ends their implicit transaction.
func (s *Session) Query(sql string) error { return errPending }

// Prepare parses and binds one statement under a name. A parameter's type is inferred where its OID is 0 or missing.
func (s *Session) Prepare(name, sql string, paramOIDs []uint32) error { return errPending }

// DescribeStatement describes a prepared statement.
func (s *Session) DescribeStatement(name string) (Description, error) {
	return Description{}, errPending
}

// Bind makes a portal from a prepared statement.
func (s *Session) Bind(portal, statement string, args Arguments) error { return errPending }

// DescribePortal describes the results of a portal, with their formats.
func (s *Session) DescribePortal(name string) (Description, error) { return Description{}, errPending }

// Execute runs a portal for at most maxRows rows, or to its end if that is 0. Unless it reports the portal as
// suspended, it has called the client's Complete.
func (s *Session) Execute(portal string, maxRows int64) (suspended bool, err error) {
	return false, errPending
}

// CloseStatement forgets a prepared statement, if there is one of that name.
func (s *Session) CloseStatement(name string) {}

// ClosePortal closes a portal, if there is one of that name.
func (s *Session) ClosePortal(name string) {}

// Sync commits the implicit transaction of the extended messages before it.
func (s *Session) Sync() error { return errPending }
