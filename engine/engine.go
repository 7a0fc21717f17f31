// Package engine holds one connection's state: its settings, transaction, prepared statements and portals.
// It leads each statement through the parser, the planner and the executor. It knows nothing of sockets.
package engine

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"math"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/engine/files"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/engine/sessionfunc"
	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/engine/statements"
	"github.com/simdsrv/simdsrv/engine/system"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/functions/builtin"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/planner/optimize"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/storage"
	"github.com/simdsrv/simdsrv/vector"
)

// Config is what an Engine is made from. All of it but Dialect, SlowQueryTime, Files and MemoryGuard is required.
type Config struct {
	Kernels     *kernels.Set
	Threads     int
	MemoryLimit int64
	Metrics     *metrics.Metrics
	Logger      *slog.Logger
	// MaxConnections is only shown here; the server enforces it.
	MaxConnections int
	// Version is the version of simdsrv, which version() shows.
	Version string
	// Dialect is the sql_dialect with which sessions start. It may be empty, for PostgreSQL's.
	Dialect string
	// SlowQueryTime, unless zero, is the time from which a statement is logged.
	SlowQueryTime time.Duration
	// Files, unless nil, is the folder that superusers may read and write.
	Files *files.Root
	// MemoryGuard may be nil, as it must be if the process is not the engine's alone.
	MemoryGuard vector.Guard
}

// Engine is what the sessions of one server share. It is safe for concurrent use.
type Engine struct {
	shared   query.Shared
	server   sessionfunc.Server
	store    *txn.Store
	settings *settings.Table
	system   *system.Catalog
	logger   *slog.Logger

	statements    statements.Table
	slowQueryTime time.Duration

	threads int
	// folder is nil if the tables are in memory only.
	folder *storage.Folder
	// compacting keeps a database from being dropped under a transaction of no session. It is locked before mu.
	compacting sync.Mutex

	// mu guards the fields below, and the creation and removal of databases.
	mu       sync.Mutex
	sessions map[uint32]*Session
	lastID   uint32
	// departure is closed, and replaced, whenever a session closes.
	departure chan struct{}
}

// New returns an engine with one empty database, postgres.
func New(config Config) *Engine {
	pool := vector.NewPool(config.MemoryLimit)
	pool.SetGuard(config.MemoryGuard)
	e := &Engine{
		shared: query.Shared{
			Functions: builtin.New(), Kernels: config.Kernels, Scheduler: operators.NewScheduler(config.Threads),
			Pool: pool, Metrics: config.Metrics, Files: config.Files, Seed: rand.Uint64(),
		},
		store: txn.NewStore(pool, roles.WithBuiltIn(&catalog.Cluster{}).WithDatabase(newDatabase(defaultDatabaseOID, DefaultDatabase))),
		settings: settings.NewTable(settings.Facts{
			Version: config.Version, ISA: config.Kernels.Tier().String(), Threads: config.Threads, MemoryLimit: config.MemoryLimit,
			Passes: optimize.Passes(), MaxSegmentRows: segment.MaxRows, Dialect: config.Dialect, MaxConnections: config.MaxConnections,
		}),
		threads: config.Threads, logger: config.Logger, slowQueryTime: config.SlowQueryTime,
		sessions: map[uint32]*Session{}, departure: make(chan struct{}),
	}
	e.server = sessionfunc.Server{Version: config.Version, Started: time.Now()}
	e.shared.Functions.Add(sessionfunc.All()...)
	e.shared.Functions.Add(system.Functions()...)
	e.system = system.New(config.Kernels, e.shared.Functions, e.settings)
	config.Metrics.WatchMemory(func() metrics.Memory {
		tables := e.store.Committed().Bytes()
		return metrics.Memory{Tables: tables, Queries: max(pool.Used()-tables, 0), Limit: pool.Limit()}
	})
	return e
}

// Connect opens a session from the parameters of a start-up message, whose user has passed Verifier. Its
// statements end when ctx does, with the context's cause. The caller closes it.
func (e *Engine) Connect(ctx context.Context, params map[string]string, client Client) (*Session, error) {
	name := types.ClipName(params["user"])
	if name == "" {
		return nil, sqlerr.New(sqlerr.InvalidAuthorizationSpecification, "no user name specified in startup packet")
	}
	cluster := e.store.Committed()
	user, err := roles.LogIn(cluster, name)
	if err != nil {
		return nil, err
	}
	s := &Session{
		engine: e, ctx: ctx, client: client, user: user, settings: e.settings.NewState(name, user.Rights(cluster) == roles.Everything),
		statements: map[string]*prepared{}, portals: map[string]*portal{}, parsed: parseCache{}, shapes: map[source]shape{},
	}
	if err := s.applyStartup(params); err != nil {
		return nil, err
	}
	if err := e.admit(s, types.ClipName(params["database"])); err != nil {
		return nil, err
	}
	s.rest()
	return s, nil
}

// admit registers a session in a database. One named after the user, as clients ask for by default, stands for
// the default database unless it exists.
func (e *Engine) admit(s *Session, database string) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	cluster := e.store.Committed()
	if database == "" {
		database = s.user.Name
	}
	if database == s.user.Name && cluster.Database(database) == nil {
		database = DefaultDatabase
	}
	if cluster.Database(database) == nil {
		return errNoDatabase(database)
	}
	for e.lastID = e.lastID%math.MaxInt32 + 1; e.sessions[e.lastID] != nil; {
		e.lastID = e.lastID%math.MaxInt32 + 1
	}
	s.enroll(e.lastID, database)
	e.sessions[e.lastID] = s
	return nil
}

func (e *Engine) dismiss(s *Session) {
	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.sessions, s.ID())
	close(e.departure)
	e.departure = make(chan struct{})
}

func errTerminated() *sqlerr.Error {
	return sqlerr.New(sqlerr.AdminShutdown, "terminating connection due to administrator command")
}

// Exec runs statements in the database postgres, in a session of their own, and discards their rows.
func (e *Engine) Exec(ctx context.Context, sql string) error {
	s, err := e.Connect(ctx, map[string]string{"user": roles.Owner, "sql_dialect": settings.Postgres}, silentClient{})
	if err != nil {
		return err
	}
	defer s.Close()
	err = s.Query(sql)
	e.logBug("a statement", err)
	return err
}

func (e *Engine) logBug(what string, err error) {
	if bug, ok := errors.AsType[*sqlerr.Panic](err); ok {
		e.logger.Error(what+" failed on a bug", "panic", bug.Value, "stack", string(bug.Stack))
	}
}

// silentClient drops all that it is given.
type silentClient struct{}

func (silentClient) Describe([]Column) error                          { return nil }
func (silentClient) Rows([]Column, *vector.Batch, *types.Style) error { return nil }
func (silentClient) Complete(string) error                            { return nil }
func (silentClient) Notice(string, *sqlerr.Error)                     {}
func (silentClient) CopyOut(bool, int) error                          { return nil }
func (silentClient) CopyData([]byte) error                            { return nil }
func (silentClient) CopyDone() error                                  { return nil }
func (silentClient) Terminate(*sqlerr.Error)                          {}

func (silentClient) CopyIn(context.Context, bool, int) (io.Reader, error) {
	return nil, sqlerr.Unsupported("COPY FROM STDIN without a client")
}
