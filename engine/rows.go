package engine

import (
	"context"
	"errors"
	"iter"

	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// rowSource holds the rows of a portal that have not been taken.
type rowSource interface {
	// forward emits up to n more rows and returns how many.
	forward(ctx context.Context, n int64, emit func(*vector.Batch) error) (int64, error)
	close()
}

// exhausted is the source of a portal that has delivered all its rows.
type exhausted struct{}

func (exhausted) forward(context.Context, int64, func(*vector.Batch) error) (int64, error) {
	return 0, nil
}

func (exhausted) close() {}

// stream is a running query, which waits in a coroutine whenever it has made a batch.
type stream struct {
	session *Session
	runner  *query.Runner
	cancel  context.CancelCauseFunc
	next    func() (*vector.Batch, bool)
	stop    func()
	// failure is how the query ended.
	failure error
	broken  bool

	// batch is the query's latest, of which used rows are taken. part and rows show some of the others.
	batch *vector.Batch
	used  int
	part  *vector.Batch
	rows  vector.Rows
	// position counts all rows taken.
	position int64
}

var errAbandoned = errors.New("the portal was closed")

// openStream plans a portal's query. Nothing of it runs until rows are wanted.
func (s *Session) openStream(p *portal) error {
	s.snapshot()
	ctx, cancel := context.WithCancelCause(s.ctx)
	st := &stream{session: s, runner: s.newRunner(ctx, &p.call), cancel: cancel, stop: func() {}}
	st.rows.K, st.part = s.engine.shared.Kernels, vector.NewBatch(len(p.result.Columns))
	st.broken, p.source = true, st
	defer st.follow(s.request)()
	optimized, err := st.runner.Optimize(p.call.bound.Query)
	if err != nil {
		return err
	}
	st.next, st.stop = iter.Pull(st.batches(optimized))
	st.broken = false
	return nil
}

func (st *stream) batches(q *plan.Query) iter.Seq[*vector.Batch] {
	return func(yield func(*vector.Batch) bool) {
		defer sqlerr.Recover(&st.failure)
		st.failure = st.runner.Execute(q, func(b *vector.Batch) error {
			if !yield(b) {
				return errAbandoned
			}
			return nil
		})
	}
}

// follow lets the cancellation of a request end the query, until the function that it returns is called.
func (st *stream) follow(request context.Context) func() bool {
	return context.AfterFunc(request, func() { st.cancel(context.Cause(request)) })
}

func (st *stream) forward(ctx context.Context, n int64, emit func(*vector.Batch) error) (int64, error) {
	if st.broken {
		return 0, errCannotRun()
	}
	defer st.follow(ctx)()
	st.broken = true
	start := st.position
	for st.position-start < n && st.fill() {
		count := int(min(n-(st.position-start), int64(st.batch.N-st.used)))
		st.rows.SetRange(st.used, count)
		st.part.Select(st.batch, &st.rows)
		if err := emit(st.part); err != nil {
			return 0, err
		}
		st.used, st.position = st.used+count, st.position+int64(count)
	}
	st.broken = st.failure != nil
	if st.broken {
		return 0, st.failure
	}
	return st.position - start, st.runner.Functions.Apply(&st.session.settings)
}

// fill reports whether a row is left, and if so leaves it in batch.
func (st *stream) fill() bool {
	if st.batch == nil || st.used == st.batch.N {
		st.batch, _ = st.next() // no batch is empty
		st.used = 0
	}
	return st.batch != nil
}

func (st *stream) close() {
	st.cancel(errAbandoned)
	st.stop()
	st.runner.Close()
}

// store holds all rows of a result, so they can be read in any order.
type store struct {
	kernels *kernels.Set
	account *vector.Account
	buffer  *vector.Buffer
	// position is the number, from 1, of the current row. It is 0 before the first and N+1 after the last.
	position int64
}

// openStore runs a portal's statement to its end and keeps the rows.
func (s *Session) openStore(p *portal) (err error) {
	st := &store{kernels: s.engine.shared.Kernels, account: s.engine.shared.Pool.NewAccount()}
	defer func() {
		if p.source == nil {
			st.close()
		}
	}()
	st.buffer = vector.NewBuffer(st.account, len(p.result.Columns))
	p.call.out = promisedOutput{columns: p.result.Columns, emit: func(b *vector.Batch) error {
		st.buffer.Append(b)
		return nil
	}}
	if p.tag, err = s.dispatch(&p.call); err == nil {
		p.source = st
	}
	return err
}

func (st *store) len() int64 { return int64(st.buffer.N) }

func (st *store) forward(_ context.Context, n int64, emit func(*vector.Batch) error) (int64, error) {
	from := min(st.position, st.len())
	count := min(n, st.len()-from)
	if st.position = from + count; count < n {
		st.position++
	}
	return count, emitRange(st.buffer, int(from), int(from+count), st.kernels, emit)
}

// backward emits up to n rows before the current one, last first.
func (st *store) backward(n int64, emit func(*vector.Batch) error) (int64, error) {
	count := min(n, max(st.position-1, 0))
	b, rows, list := vector.NewBatch(len(st.buffer.Columns)), &vector.Rows{K: st.kernels}, []uint32(nil)
	for left := count; left > 0; left -= int64(len(list)) {
		list = vector.Resize(list, int(min(left, vector.BatchRows)))
		for i := range list {
			st.position--
			list[i] = uint32(st.position - 1)
		}
		rows.SetList(list)
		st.buffer.View(b, rows)
		if err := emit(b); err != nil {
			return 0, err
		}
	}
	if count < n {
		st.position = 0
	}
	return count, nil
}

// jump moves to a row by its number, or off the nearer end if there is no such row, and emits it.
func (st *store) jump(row int64, emit func(*vector.Batch) error) (int64, error) {
	if st.position = min(max(row, 0), st.len()+1); row < 1 || row > st.len() {
		return 0, nil
	}
	return 1, emitRange(st.buffer, int(row-1), int(row), st.kernels, emit)
}

func (st *store) close() { st.account.Close() }
