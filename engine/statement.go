package engine

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/simdsrv/simdsrv/engine/change"
	"github.com/simdsrv/simdsrv/engine/ddl"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/sessionfunc"
	"github.com/simdsrv/simdsrv/engine/system"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// call is one execution of a statement.
type call struct {
	stmt   ast.Statement
	params query.Params
	out    output
	// prepared, if set, is where stmt comes from, and may have a binding of it.
	prepared *prepared
	// bound, if set, is a query that keeps the snapshot in which its portal was made.
	bound *bind.Bound
	trace *query.Trace
}

// execute runs a statement in the open transaction and returns its tag.
func (s *Session) execute(c *call) (tag string, err error) {
	start := time.Now()
	err = s.step(c.stmt, func() error {
		tag, err = s.dispatch(c)
		return err
	})
	var spent effort
	spent.add(time.Since(start), tag)
	s.record(c.stmt, spent, err)
	return tag, err
}

// step does a statement's work, or a part of it, within statement_timeout, and counts it.
func (s *Session) step(stmt ast.Statement, work func() error) error {
	start := time.Now()
	s.noteStatement(stmt, start)
	defer func() { s.engine.shared.Metrics.ObserveQuery(commandOf(stmt), time.Since(start)) }()
	if err := s.runnable(stmt); err != nil {
		return err
	}
	if s.request.Err() != nil {
		return context.Cause(s.request)
	}
	return s.timed(work)
}

// timed cancels the request if work outlasts statement_timeout.
func (s *Session) timed(work func() error) error {
	if limit := s.settings.Values().StatementTimeout; limit > 0 {
		cancel := s.cancel
		defer time.AfterFunc(limit, func() {
			cancel(sqlerr.New(sqlerr.QueryCanceled, "canceling statement due to statement timeout"))
		}).Stop()
	}
	return work()
}

// dispatch runs the statements whose tags depend on what happens, and passes the others on.
func (s *Session) dispatch(c *call) (string, error) {
	if hasEffects(c.stmt) {
		n, err := s.runChange(c)
		return counted(commandOf(c.stmt), n), err
	}
	switch stmt := c.stmt.(type) {
	case *ast.Query:
		n, err := s.runQuery(c)
		return counted("SELECT", n), err
	case *ast.Copy:
		n, err := s.runCopy(stmt, c)
		return counted("COPY", n), err
	case *ast.CreateTableAs:
		return s.createTableAs(stmt, c)
	case *ast.Transaction:
		return s.control(stmt)
	case *ast.Execute:
		inner, err := s.resolveExecute(stmt, c)
		if err != nil || inner.stmt == nil {
			return "EXECUTE", err
		}
		return s.dispatch(inner)
	case *ast.Script:
		return s.runScript(stmt, c)
	case *ast.Fetch:
		n, err := s.fetch(stmt, c.out)
		return counted(commandOf(stmt), n), err
	default:
		return commandOf(stmt), s.runUtility(c)
	}
}

func (s *Session) runScript(script *ast.Script, c *call) (tag string, err error) {
	for _, step := range script.Steps {
		if tag, err = s.dispatch(&call{stmt: step, params: c.params, out: discardedOutput{}}); err != nil {
			return "", err
		}
	}
	for _, notice := range script.Notices {
		s.notice(sqlerr.New(sqlerr.SuccessfulCompletion, "%s", notice))
	}
	return cmp.Or(script.Tag, tag), nil
}

func (s *Session) runUtility(c *call) error {
	switch stmt := c.stmt.(type) {
	case *ast.Refused:
		return stmt.Err
	case *ast.Set:
		return s.set(stmt)
	case *ast.SetTransaction:
		return s.setTransaction(stmt)
	case *ast.Reset:
		return s.reset(stmt.Name)
	case *ast.Show:
		return s.show(stmt, c.out)
	case *ast.Discard:
		return s.discard(stmt.What)
	case *ast.Prepare:
		return s.prepareStatement(stmt)
	case *ast.Deallocate:
		return s.deallocate(stmt.Name)
	case *ast.DeclareCursor:
		return s.declareCursor(stmt, c.params)
	case *ast.CloseCursor:
		return s.closeCursor(stmt.Name)
	case *ast.Explain:
		return s.explain(stmt, c)
	case *ast.CreateDatabase:
		return s.createDatabase(stmt)
	case *ast.Lock:
		return s.lockTables(stmt, c)
	case *ast.Unlisten:
		return nil // no session listens
	case *ast.Checkpoint:
		return s.checkpoint()
	case *ast.DefineRole, *ast.GrantRole:
		return s.editRoles(c)
	case *ast.Drop:
		switch stmt.Kind {
		case ast.ObjectDatabase:
			return s.dropDatabase(stmt)
		case ast.ObjectRole:
			return s.editRoles(c)
		}
	}
	return s.define(c)
}

func counted(command string, rows int64) string {
	if command == "INSERT" {
		command = "INSERT 0"
	}
	return command + " " + strconv.FormatInt(rows, 10)
}

// scope returns what names mean in the present snapshot.
func (s *Session) scope() names.Scope {
	return names.Scope{
		Database: s.tx.Database(), SearchPath: s.settings.Values().SearchPath, TempSchema: s.tempSchema,
		User: s.user, Rights: s.rights(),
		System: &system.Snapshot{
			Catalog: s.engine.system, Cluster: s.tx.Cluster(), Settings: s.settings, Sessions: s.engine.activities,
			Statements: &s.engine.statements,
		},
	}
}

func (s *Session) newRunner(ctx context.Context, c *call) *query.Runner {
	r := s.engine.shared.NewRunner(ctx, s.tx, sessionfunc.Statement{
		Session: &s.functions, Scope: s.scope(), Settings: s.settings,
	}, s.style())
	r.Params, r.Trace, r.InBlock = c.params, c.trace, s.inBlock()
	return r
}

// run gives work a runner in the present snapshot, and passes on what it does to the session.
func (s *Session) run(c *call, work func(*query.Runner) error) error {
	r := s.newRunner(s.request, c)
	defer r.Close()
	if err := work(r); err != nil {
		return err
	}
	for _, n := range r.Notices {
		s.notice(n)
	}
	return r.Functions.Apply(&s.settings)
}

// attempt is run for work that changes the database.
func (s *Session) attempt(c *call, work func(*query.Runner) error) error {
	if err := s.tx.Attempt(func() error { return s.run(c, work) }); err != nil {
		return err
	}
	return s.tx.Reserve()
}

// bindCall binds a query or a change in the present snapshot.
func (s *Session) bindCall(c *call, r *query.Runner) (*bind.Bound, error) {
	switch {
	case c.bound != nil:
		return c.bound, nil
	case c.prepared != nil:
		return s.rebind(c.prepared)
	default:
		return bind.Statement(c.stmt, r.BindOptions())
	}
}

func (s *Session) runQuery(c *call) (rows int64, err error) {
	s.snapshot()
	err = s.run(c, func(r *query.Runner) error {
		bound, err := s.bindCall(c, r)
		if err != nil {
			return err
		}
		if err := c.out.begin(resultOf(bound).Columns); err != nil {
			return err
		}
		return r.Run(bound.Query, func(b *vector.Batch) error {
			rows += int64(b.N)
			return c.out.rows(b)
		})
	})
	return rows, err
}

func (s *Session) runChange(c *call) (rows int64, err error) {
	s.snapshot()
	err = s.attempt(c, func(r *query.Runner) error {
		bound, err := s.bindCall(c, r)
		if err != nil {
			return err
		}
		var returning *vector.Buffer
		if rows, returning, err = change.Run(r, bound); err != nil {
			return err
		}
		result := resultOf(bound)
		if !result.ReturnsRows {
			return nil
		}
		if err := c.out.begin(result.Columns); err != nil {
			return err
		}
		return emitRange(returning, 0, returning.N, s.engine.shared.Kernels, c.out.rows)
	})
	return rows, err
}

func (s *Session) createTableAs(stmt *ast.CreateTableAs, c *call) (tag string, err error) {
	s.snapshot()
	tag = commandOf(stmt)
	err = s.attempt(c, func(r *query.Runner) error {
		if err := r.Writable(tag); err != nil {
			return err
		}
		filled, err := ddl.CreateTableAs(r, stmt)
		if filled != nil {
			tag = counted("SELECT", filled.Rows())
		}
		return err
	})
	return tag, err
}

func (s *Session) define(c *call) error {
	command := commandOf(c.stmt)
	if index, ok := c.stmt.(*ast.CreateIndex); ok && index.Concurrently || command == "VACUUM" {
		if err := s.outsideBlock(either(ok, "CREATE INDEX CONCURRENTLY", command)); err != nil {
			return err
		}
	}
	s.snapshot()
	return s.attempt(c, func(r *query.Runner) error { return ddl.Run(r, c.stmt, command) })
}

func (s *Session) lockTables(stmt *ast.Lock, c *call) error {
	if !s.inBlock() {
		return errNeedsBlock("LOCK TABLE")
	}
	// This fixes no repeatable snapshot, so a transaction that locks first reads what it has waited for.
	s.tx.Snapshot(false)
	return s.attempt(c, func(r *query.Runner) error { return ddl.LockTables(r, stmt) })
}
