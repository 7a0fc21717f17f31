// Package query is the workbench of one statement: it binds, optimizes and runs queries in the statement's
// snapshot, with its settings and its memory. It knows nothing of what is done with their rows.
package query

import (
	"context"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/files"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/sessionfunc"
	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/exec"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/planner/optimize"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Shared is what all statements of a server run on.
type Shared struct {
	Functions *functions.Table
	Kernels   *kernels.Set
	Scheduler *operators.Scheduler
	Pool      *vector.Pool
	Metrics   *metrics.Metrics
	// Files is nil if statements may reach none.
	Files *files.Root
	// Seed keys the hash functions.
	Seed uint64
}

// Params are the parameters of a statement.
type Params struct {
	Types  []types.Type
	Values []types.Value
}

// Trace records, for EXPLAIN, how a statement's query was planned and how it ran.
type Trace struct {
	Plan *plan.Query
	// Planned is when the plan was ready.
	Planned time.Time
	// Profile is nil unless the plan was executed.
	Profile *exec.Profile
}

// Runner runs the queries of one statement.
type Runner struct {
	Tx       *txn.Tx
	Settings *settings.Values
	// Style has the times of the transaction and of the statement.
	Style types.Style
	// Functions is the session as SQL functions see it.
	Functions sessionfunc.Statement
	Params    Params
	// InBlock says that the transaction is known to go on after the statement.
	InBlock bool
	// Trace, if set, is filled in by the last query that runs.
	Trace *Trace
	// Notices are for the client, once the statement has ended.
	Notices []*sqlerr.Error

	shared *Shared
	env    functions.Env
	run    operators.Run
}

// NewRunner starts a statement in the transaction's snapshot, whatever database session's scope names. Its
// queries end with ctx. The caller closes it.
func (s *Shared) NewRunner(ctx context.Context, tx *txn.Tx, session sessionfunc.Statement, style types.Style) *Runner {
	values := session.Settings.Values()
	r := &Runner{Tx: tx, Settings: values, Style: style, Functions: session, shared: s}
	r.env = functions.Env{Context: ctx, Kernels: s.Kernels, Memory: s.Pool.NewAccount(), Style: &r.Style, Session: &r.Functions}
	r.run = operators.Run{Env: &r.env, Scheduler: s.Scheduler, Seed: s.Seed, CollideHashes: values.CollideHashes, Forced: values.Forced}
	return r
}

// Close gives back the statement's working memory.
func (r *Runner) Close() { r.env.Memory.Close() }

// Context ends when the statement is cancelled.
func (r *Runner) Context() context.Context { return r.env.Context }

// Scope returns what names mean now, the statement's own changes included. No query may be running.
func (r *Runner) Scope() *names.Scope {
	r.Functions.Scope.Database = r.Tx.Database()
	return &r.Functions.Scope
}

// BindOptions returns what to bind the statement's parts against.
func (r *Runner) BindOptions() bind.Options {
	scope := r.Scope()
	return bind.Options{
		Resolver: scope, Functions: r.shared.Functions, Style: &r.Style, Params: r.Params.Types,
		Files: r.shared.FileOpener(r.Context(), scope, r.Notice),
	}
}

// FileOpener returns what a binder surveys files with.
func (s *Shared) FileOpener(ctx context.Context, scope *names.Scope, notice func(*sqlerr.Error)) func(bind.FileCall) (catalog.External, error) {
	return func(call bind.FileCall) (catalog.External, error) {
		if err := s.Files.Permit(scope.Rights); err != nil {
			return nil, err
		}
		st := catalog.Storage{Kernels: s.Kernels, Threads: s.Scheduler.Threads(), Account: s.Pool.NewAccount()}
		defer st.Account.Close()
		return s.Files.Survey(ctx, call, st, notice)
	}
}

// Storage returns what writing rows takes.
func (r *Runner) Storage() catalog.Storage {
	return catalog.Storage{
		Kernels: r.shared.Kernels, SegmentRows: r.Settings.SegmentRows, Threads: r.run.Threads(), Account: r.env.Memory, Style: &r.Style,
		PackCodes: r.run.Forced.Codes == tuning.CodesPacked,
	}
}

// Notice queues a notice.
func (r *Runner) Notice(notice *sqlerr.Error) { r.Notices = append(r.Notices, notice) }

// Lock takes a lock, waiting for no longer than lock_timeout. See txn.Tx.Lock for who may call it.
func (r *Runner) Lock(o txn.Object, mode txn.Mode) error {
	if o.System() {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: a system relation cannot be changed")
	}
	return r.Tx.Lock(r.env.Context, o, mode, r.Settings.LockTimeout)
}

// Writable fails in a read-only transaction, and for a user who may change nothing.
func (r *Runner) Writable(command string) error { return r.Functions.Writable(command) }

// Optimize plans a bound query for the statement's parameters.
func (r *Runner) Optimize(q *plan.Query) (*plan.Query, error) {
	r.Scope() // functions that are folded or run look names up
	optimized, err := optimize.Optimize(q, optimize.Options{
		Params: r.Params.Values, Env: &r.env, Functions: r.shared.Functions, Disabled: r.Settings.DisabledPasses,
	})
	if r.Trace != nil {
		*r.Trace = Trace{Plan: optimized, Planned: time.Now()}
	}
	return optimized, err
}

// Execute runs an optimized query. It does not touch the transaction, and so may outlast it.
func (r *Runner) Execute(q *plan.Query, emit func(*vector.Batch) error) error {
	profile := exec.NewProfile(r.Trace != nil)
	if r.Trace != nil {
		r.Trace.Profile = profile
	}
	err := exec.Run(q, exec.Options{Run: &r.run, Profile: profile}, emit)
	r.shared.observe(profile)
	return err
}

func (s *Shared) observe(profile *exec.Profile) {
	totals := profile.Totals()
	if totals.SegmentsScanned+totals.SegmentsPruned > 0 {
		s.Metrics.ObserveScan(metrics.Scan{
			Rows: totals.RowsScanned, Bytes: totals.BytesScanned, Segments: totals.SegmentsScanned, SegmentsPruned: totals.SegmentsPruned,
		})
	}
	for operator, elapsed := range totals.OperatorTime {
		s.Metrics.ObserveOperator(operator, elapsed)
	}
	for operator, usage := range profile.Usages {
		for _, c := range usage.Chosen() {
			s.Metrics.ObserveStrategy(c.Setting, c.Value)
		}
		if active, lanes := usage.Lanes(); lanes > 0 {
			s.Metrics.ObserveLanes(operator, active, lanes)
		}
	}
}

// Run optimizes and executes a bound query.
func (r *Runner) Run(q *plan.Query, emit func(*vector.Batch) error) error {
	optimized, err := r.Optimize(q)
	if err != nil {
		return err
	}
	return r.Execute(optimized, emit)
}

// Evaluate returns the values of expressions that were bound over no table.
func (r *Runner) Evaluate(scalars *bind.Bound) ([]types.Value, error) {
	values := make([]types.Value, len(scalars.Query.Output))
	return values, r.Run(scalars.Query, func(b *vector.Batch) error {
		for i, out := range scalars.Query.Output {
			values[i] = b.Col(i).Value(out.Column.T, 0)
		}
		return nil
	})
}

// Projector returns a function that evaluates bound expressions over a batch with the columns of the table that
// they were bound over. Its result holds until the next call.
func (r *Runner) Projector(scalars *bind.Bound) func(*vector.Batch) (*vector.Batch, error) {
	project := scalars.Query.Root.(*plan.Project)
	exprs := make([]plan.Expr, len(project.Exprs))
	for i, a := range project.Exprs {
		exprs[i] = a.Expr
	}
	return exec.NewProjector(&r.run, project.Input.Columns(), exprs)
}
