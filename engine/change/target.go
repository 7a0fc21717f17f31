package change

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// target is a writer of a table, or of the transaction's appendix to it.
type target struct {
	*catalog.Writer
	before *catalog.Table
	put    func(*catalog.Table)
}

// acquire gets the right to change a table's rows, or only to add some. The caller closes the target.
func acquire(r *query.Runner, t *catalog.Table, command string, onlyAdds bool) (*target, error) {
	switch t.Kind {
	case catalog.KindTable:
	case catalog.KindView:
		return nil, sqlerr.Unsupported("%s on a view", command)
	default:
		return nil, sqlerr.New(sqlerr.WrongObjectType, `cannot change %s "%s"`, t.Kind, t.Name)
	}
	if err := r.Writable(command); err != nil && !t.Temporary {
		return nil, err
	}
	if err := r.Lock(txn.Definition(t.OID), txn.Shared); err != nil {
		return nil, err
	}
	apart, err := lockRows(r, t, onlyAdds)
	if err != nil {
		return nil, err
	}
	put := r.Tx.PutTable
	if apart {
		t, put = r.Tx.Appendix(t), r.Tx.PutAppendix
	}
	return &target{Writer: t.NewWriter(r.Storage()), before: t, put: put}, nil
}

// lockRows locks a table's rows, unless it reports that the new ones are to be kept apart until the commit.
func lockRows(r *query.Runner, t *catalog.Table, onlyAdds bool) (apart bool, err error) {
	rows, unique := txn.Rows(t.OID), slices.ContainsFunc(t.Indexes, func(i catalog.Index) bool { return i.Unique })
	if !onlyAdds || unique || t.Temporary || rows.System() || r.Tx.Replaced(t.OID) {
		return false, r.Lock(rows, txn.Exclusive)
	}
	if r.InBlock || r.Functions.Settings.Modes.Repeatable() || r.Tx.Durable() {
		return true, nil
	}
	// A statement that is about to commit saves the merge if nobody is in its way.
	err = r.Tx.Lock(r.Context(), rows, txn.Exclusive, txn.NoWait)
	if err != nil && sqlerr.From(err).Code == sqlerr.LockNotAvailable {
		return true, nil
	}
	return false, err
}

// finish gives the transaction what was written.
func (t *target) finish(r *query.Runner) error {
	after, err := t.Finish(r.Context())
	if err == nil && after != t.before {
		t.put(after)
	}
	return err
}

// Merge adds to their tables the rows that the transaction has kept apart.
func Merge(r *query.Runner) error {
	return r.Tx.Merge(r.Context(), r.Settings.LockTimeout, func(t, appendix *catalog.Table) (*catalog.Table, error) {
		w := t.NewWriter(r.Storage())
		defer w.Close()
		if err := w.AppendSegments(appendix.Segments); err != nil {
			return nil, err
		}
		return w.Finish(r.Context())
	})
}
