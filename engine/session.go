package engine

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/engine/sessionfunc"
	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/mysql"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Session is one connection's state. Only Cancel may be called while another of its methods runs.
// A method that returns an error has already failed the transaction. The caller logs a *sqlerr.Panic.
type Session struct {
	engine *Engine
	ctx    context.Context
	client Client

	user                 roles.User
	database, tempSchema string
	databaseOID          uint32
	functions            sessionfunc.Session
	settings             settings.State
	// reported holds the settings as the client knows them.
	reported *settings.Values

	tx    *txn.Tx
	block block

	parsed     parseCache
	shapes     map[source]shape
	statements map[string]*prepared
	portals    map[string]*portal
	// opened counts the portals that were ever opened.
	opened int

	// arrived is when the request in hand did. If it runs statements, request ends when they are cancelled.
	arrived time.Time
	request context.Context
	// idle ends the session if no request comes in time.
	idle *time.Timer

	activity activity

	cancelling sync.Mutex
	// cancel ends request. Between requests that has ended already.
	cancel context.CancelCauseFunc
}

func (s *Session) applyStartup(params map[string]string) error {
	if err := settings.ParseOptions(params["options"], s.settings.Start); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(params)) {
		switch {
		case name == "user" || name == "database" || name == "options" || strings.HasPrefix(name, "_pq_."):
		case name == "replication":
			if !slices.Contains([]string{"false", "off", "no", "0"}, params[name]) {
				return sqlerr.Unsupported("replication")
			}
		default:
			if err := s.settings.Start(name, params[name]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Session) enroll(id uint32, database string) {
	s.functions.Server, s.functions.ID, s.functions.Signal = &s.engine.server, id, s.signal
	s.database, s.tempSchema, s.tx = database, names.TempSchema(id), s.engine.store.NewTx(database)
	s.databaseOID = s.engine.store.Committed().Database(database).OID
}

// ID returns the number that pg_backend_pid() shows. No other open session has it.
func (s *Session) ID() uint32 { return s.functions.ID }

// Close rolls back the open transaction and frees all that the session holds.
func (s *Session) Close() {
	defer s.engine.dismiss(s)
	s.wake()
	s.closePortals(func(*portal) bool { return true })
	s.tx.Rollback()
	// This commit writes nothing, so it fails only for the others in its group.
	for s.tx.Snapshot(false); s.tx.Database().Schema(s.tempSchema) != nil; s.tx.Snapshot(false) {
		s.tx.DropSchema(s.tempSchema)
		s.engine.logBug("closing a session", s.tx.Commit())
	}
	s.tx.Rollback()
}

// Cancel ends the running statement, if there is one, with 57014. It may be called from any goroutine.
func (s *Session) Cancel() {
	s.interrupt(sqlerr.New(sqlerr.QueryCanceled, "canceling statement due to user request"))
}

func (s *Session) interrupt(cause error) {
	s.cancelling.Lock()
	defer s.cancelling.Unlock()
	if s.cancel != nil {
		s.cancel(cause)
	}
}

// terminate ends the connection. It may be called from any goroutine.
func (s *Session) terminate(cause *sqlerr.Error) {
	s.client.Terminate(cause)
	s.interrupt(cause)
}

// ReportSettings calls report for each reported setting that has changed since the last call: at first, for all.
func (s *Session) ReportSettings(report func(name, value string)) {
	s.settings.Report(s.reported, report)
	s.reported = s.settings.Values()
}

func (s *Session) notice(n *sqlerr.Error) {
	if s.settings.Values().Notices {
		s.client.Notice("NOTICE", n)
	}
}

func (s *Session) warn(w *sqlerr.Error) {
	if s.settings.Values().Warnings {
		s.client.Notice("WARNING", w)
	}
}

// rest starts the wait for the client's next query.
func (s *Session) rest() {
	s.noteRest()
	values := s.settings.Values()
	limit, code, name := values.IdleSessionTimeout, sqlerr.IdleSessionTimeout, "idle-session"
	if s.block.state != noTransaction {
		limit, code, name = values.IdleInTransactionTimeout, sqlerr.IdleInTransactionSessionTimeout, "idle-in-transaction"
	}
	if limit > 0 {
		s.idle = time.AfterFunc(limit, func() { s.terminate(sqlerr.New(code, "terminating connection due to %s timeout", name)) })
	}
}

func (s *Session) wake() {
	if s.idle != nil {
		s.idle.Stop()
		s.idle = nil
	}
}

// serve handles one request of the client. Whatever goes wrong in it fails the transaction, and nothing more.
func (s *Session) serve(handle func() error) (err error) {
	s.wake()
	s.arrived = time.Now()
	defer func() {
		if err != nil {
			s.Fail()
		}
	}()
	defer sqlerr.Recover(&err)
	return handle()
}

// serveCancellable is serve for a request that runs statements, or binds them, which may read files.
func (s *Session) serveCancellable(handle func() error) error {
	request, cancel := context.WithCancelCause(s.ctx)
	defer cancel(nil)
	s.cancelling.Lock()
	s.request, s.cancel = request, cancel
	s.cancelling.Unlock()
	return s.serve(handle)
}

// Query runs the statements of a simple query, up to the first error, and ends their implicit transaction.
func (s *Session) Query(sql string) error {
	defer s.rest()
	return s.serveCancellable(func() error {
		s.CloseStatement("")
		s.ClosePortal("")
		held, err := s.Hold(parsedBytes(sql))
		if err != nil {
			return err
		}
		defer held.Close()
		statements, err := s.parse(sql)
		if err != nil {
			return err
		}
		var tag string
		for i, stmt := range statements {
			if i > 0 {
				if err := s.client.Complete(tag); err != nil {
					return err
				}
			}
			s.begin()
			s.block.several = len(statements) > 1
			if tag, err = s.execute(&call{stmt: stmt, out: &describedOutput{session: s}}); err != nil {
				return err
			}
		}
		// The last tag tells the client that the work is committed.
		if err := s.commitImplicit(); err != nil {
			return err
		}
		return s.client.Complete(tag)
	})
}

// Sync commits the implicit transaction of the extended messages before it.
func (s *Session) Sync() error {
	defer s.rest()
	return s.serveCancellable(s.commitImplicit)
}

// parseCache keeps the syntax trees of recent short texts, as parsing costs more than running those does.
type parseCache map[source][]ast.Statement

// source is a text with the dialect that it is in.
type source struct{ dialect, sql string }

const cachedTexts, cachedTextBytes = 64, 1024

// parse reads a text in the session's dialect, and in no other.
func (s *Session) parse(sql string) ([]ast.Statement, error) {
	key, parse := source{s.settings.Values().Dialect, sql}, postgres.Parse
	if key.dialect == settings.MySQL {
		parse = mysql.Parse
	}
	if len(sql) > cachedTextBytes {
		return parse(sql)
	}
	if statements, ok := s.parsed[key]; ok {
		return statements, nil
	}
	statements, err := parse(sql)
	if err != nil {
		return nil, err
	}
	if len(s.parsed) == cachedTexts {
		clear(s.parsed)
	}
	s.parsed[key] = statements
	return statements, nil
}
