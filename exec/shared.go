package exec

import (
	"sync"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/group"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/vector"
)

// sharedRows is the rows that a plan.Shared names. They are made when they are first asked for.
type sharedRows struct {
	rows   func() (*vector.Buffer, error)
	sorted bool
}

func (x *executor) openWith(n *plan.With, need plan.ColumnSet, hints []hint) (*stream, error) {
	shared := new(sharedRows)
	shared.rows = sync.OnceValues(func() (*vector.Buffer, error) {
		s, err := x.openExactly(n.Definition.Input, n.Definition.From, nil)
		if err != nil {
			return nil, err
		}
		if shared.sorted = s.sorted; s.sorted {
			s = x.serial(s)
		}
		collector := operators.NewCollector(x.Run, len(s.cols))
		err = x.drain(s, collector, x.Profile.of(n))
		return collector.Rows, err
	})
	x.shared[n.Shared] = shared
	return x.open(n.Input, need, hints)
}

func (x *executor) openSharedScan(n *plan.SharedScan) (*stream, error) {
	shared := x.shared[n.Shared]
	all, err := shared.rows()
	if err != nil {
		return nil, err
	}
	rows := &vector.Buffer{N: all.N, Columns: mapSlice(n.Ordinals, func(i int) *vector.Builder { return all.Columns[i] })}
	s := newStream(n.Cols, operators.BufferSource{Rows: rows}, nil)
	s.sorted = shared.sorted
	return s, nil
}

// openRecursive passes each round's rows on as they come, so that a LIMIT can end an endless recursion.
func (x *executor) openRecursive(n *plan.Recursive) *stream {
	s := newStream(n.Cols, relay(func(next operators.Consumer) error { return x.recurse(n, next) }), nil)
	s.sorted = true
	return s
}

func (x *executor) recurse(n *plan.Recursive, next operators.Consumer) error {
	last, fresh := vector.NewBuffer(x.Run.Memory, len(n.Cols)), vector.NewBuffer(x.Run.Memory, len(n.Cols))
	x.shared[n.Shared] = &sharedRows{rows: func() (*vector.Buffer, error) { return last, nil }}
	var keep operators.Consumer = operators.PushFunc(func(b *vector.Batch) error {
		fresh.Append(b)
		return next.Push(b)
	})
	if n.Distinct {
		keep = group.NewDistinct(x.Run, typesOf(n.Cols), keep)
	}
	for branch := n.Anchor; ; branch = n.Step {
		if err := x.runRound(branch, keep); err != nil || fresh.N == 0 {
			return err
		}
		last, fresh = fresh, last
		fresh.Clear()
	}
}

// runRound runs a branch in memory of its own, so that many rounds take no more than one.
func (x *executor) runRound(branch plan.Branch, next operators.Consumer) error {
	round := *x
	round.Run = x.Run.WithOwnMemory()
	defer round.Run.Memory.Close()
	s, err := round.openExactly(branch.Input, branch.From, nil)
	if err != nil {
		return err
	}
	return round.deliver(s, next)
}
