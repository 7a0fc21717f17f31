package change

import (
	"slices"

	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/vector"
)

// Run runs a bound statement that changes or locks rows. It returns the count for its tag, and the rows of its
// result, which last as long as r. It is for txn.Tx.Attempt to call.
func Run(r *query.Runner, bound *bind.Bound) (count int64, result *vector.Buffer, err error) {
	main := &bind.Step{Query: bound.Query, Write: bound.Write}
	s := statement{Runner: r}
	defer s.close()
	if err := s.acquireAll(bound.Locks, append(slices.Clip(bound.Steps), main)); err != nil {
		return 0, nil, err
	}
	for _, step := range bound.Steps {
		if err := s.prepare(step); err != nil {
			return 0, nil, err
		}
	}
	width := len(bound.Query.Output)
	if w := bound.Write; w != nil {
		width = w.Returning.To - w.Returning.From
	}
	result = vector.NewBuffer(r.Storage().Account, width)
	count, err = s.run(main, func(b *vector.Batch) error {
		result.Append(b)
		return nil
	})
	for i := 0; i < len(s.targets) && err == nil; i++ {
		err = s.targets[i].finish(r)
	}
	return count, result, err
}

// statement has one writer for each table, since all its parts know the rows by their ids in one version.
type statement struct {
	*query.Runner
	targets []*target
	byOID   map[uint32]*target
}

func (s *statement) close() {
	for _, t := range s.targets {
		t.Close()
	}
}

// acquireAll takes every lock before anything runs, as waiting for one may start the statement again.
func (s *statement) acquireAll(locks []bind.Lock, steps []*bind.Step) error {
	for _, lock := range locks {
		if err := s.lock(lock); err != nil {
			return err
		}
	}
	s.byOID = map[uint32]*target{}
	for _, step := range steps {
		w := step.Write
		if w == nil || s.byOID[w.Table.OID] != nil {
			continue
		}
		deletes := slices.ContainsFunc(steps, func(other *bind.Step) bool {
			return other.Write != nil && other.Write.Table.OID == w.Table.OID && other.Write.RowID >= 0
		})
		t, err := acquire(s.Runner, w.Table, string(w.Kind), !deletes)
		if err != nil {
			return err
		}
		s.targets, s.byOID[w.Table.OID] = append(s.targets, t), t
	}
	return nil
}

func (s *statement) lock(lock bind.Lock) error {
	if err := s.Writable("SELECT " + lock.Clause); err != nil && !lock.Table.Temporary {
		return err
	}
	mode, patience := txn.Exclusive, s.Settings.LockTimeout
	if lock.Shared {
		mode = txn.Shared
	}
	if lock.NoWait {
		patience = txn.NoWait
	}
	if err := s.Tx.Lock(s.Context(), txn.Definition(lock.Table.OID), txn.Shared, patience); err != nil {
		return err
	}
	return s.Tx.Lock(s.Context(), txn.Rows(lock.Table.OID), mode, patience)
}

// prepare runs a step, and keeps its rows for those that read them.
func (s *statement) prepare(step *bind.Step) error {
	if step.Result == nil {
		_, err := s.run(step, func(*vector.Batch) error { return nil })
		return err
	}
	w := step.Result.NewWriter(s.Storage())
	defer w.Close()
	if _, err := s.run(step, w.Append); err != nil {
		return err
	}
	filled, err := w.Finish(s.Context())
	if err == nil {
		*step.Result = *filled
	}
	return err
}

// run returns the number of rows that a step has changed or, if it is a query, made.
func (s *statement) run(step *bind.Step, emit func(*vector.Batch) error) (count int64, err error) {
	if step.Write == nil {
		err = s.Run(step.Query, func(b *vector.Batch) error {
			count += int64(b.N)
			return emit(b)
		})
		return count, err
	}
	a := applier{
		Write: step.Write, writer: s.byOID[step.Write.Table.OID].Writer, style: &s.Style,
		rows: vector.Rows{K: s.Storage().Kernels}, returning: emit,
	}
	err = s.Run(step.Query, a.apply)
	return a.affected, err
}
