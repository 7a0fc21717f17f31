package txn

import (
	"cmp"
	"context"
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
)

// Rows that are only added, to a table without a unique index, can conflict with nothing. So a transaction that
// shares the table's Definition may keep them apart, as an appendix, and lock its Rows only in order to commit.

// Replaced reports whether the transaction has put a version of its own in the place of a table.
func (tx *Tx) Replaced(oid uint32) bool { return tx.isChanged[Rows(oid)] }

func (tx *Tx) findAppendix(oid uint32) (int, bool) {
	return slices.BinarySearchFunc(tx.appendixes, oid, func(t *catalog.Table, oid uint32) int { return cmp.Compare(t.OID, oid) })
}

// Appendix returns t with only the rows that the transaction keeps apart.
func (tx *Tx) Appendix(t *catalog.Table) *catalog.Table {
	if i, ok := tx.findAppendix(t.OID); ok {
		return tx.appendixes[i]
	}
	return t.WithSegments(nil)
}

// PutAppendix takes a later version of what Appendix returned, for a table that the transaction has not replaced.
func (tx *Tx) PutAppendix(appendix *catalog.Table) {
	tx.dropAppendix(appendix.OID)
	i, _ := tx.findAppendix(appendix.OID)
	tx.appendixes = slices.Insert(slices.Clip(tx.appendixes), i, appendix)
	tx.view = withAppendix(tx.view, tx.base, appendix)
}

func (tx *Tx) dropAppendix(oid uint32) {
	if i, ok := tx.findAppendix(oid); ok {
		tx.appendixes = slices.Concat(tx.appendixes[:i], tx.appendixes[i+1:])
	}
}

// withAppendix returns view with a table of base, followed by its appendix.
func withAppendix(view, base *catalog.Database, appendix *catalog.Table) *catalog.Database {
	t := base.TableByOID(appendix.OID)
	return view.WithTable(t.WithSegments(slices.Concat(t.Segments, appendix.Segments)))
}

// Appending reports whether the transaction has an appendix, and so has to Merge before it commits.
func (tx *Tx) Appending() bool { return len(tx.appendixes) > 0 }

// Merge replaces each table that has an appendix by what join makes of the two. It gives up the snapshot, and
// only Commit or Rollback may follow.
//
// Those who merge share the Rows until they are committed, but each has the table's tail only until its commit is
// queued. The next builds on that, which it cannot show to anybody. So they can be saved as one group.
func (tx *Tx) Merge(ctx context.Context, patience Patience, join func(t, appendix *catalog.Table) (*catalog.Table, error)) error {
	for _, appendix := range tx.appendixes {
		if err := tx.acquire(ctx, Rows(appendix.OID), Shared, patience); err != nil {
			return err
		}
	}
	for _, appendix := range tx.appendixes {
		if err := tx.acquire(ctx, Object{kind: tailObject, oid: appendix.OID}, Exclusive, patience); err != nil {
			return err
		}
	}
	head, epoch := tx.store.peek()
	tx.builtOn = epoch
	tx.rebase(head.Database(tx.database))
	for _, appendix := range tx.appendixes {
		t, err := join(tx.base.TableByOID(appendix.OID), appendix)
		if err != nil {
			return err
		}
		tx.PutTable(t)
	}
	return nil
}

// releaseTails gives up the locks that Merge took last.
func (tx *Tx) releaseTails() {
	kept := len(tx.held)
	for kept > 0 && tx.held[kept-1].lock.key.kind == tailObject {
		kept--
	}
	tx.releaseFrom(kept)
}
