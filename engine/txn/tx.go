package txn

import (
	"context"
	"errors"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// errStale unwinds a statement that has locked an object which changed after its snapshot.
var errStale = errors.New("snapshot is stale")

// Tx is a session's transaction in one database. After Commit or Rollback it serves as the next one.
type Tx struct {
	store    *Store
	database string

	// view is base, a committed version, with this transaction's changes. Both are nil until the first snapshot.
	base, view *catalog.Database
	repeatable bool
	// changed lists each object in which they differ, once.
	changed   []Object
	isChanged map[Object]bool
	// appendixes is in the order of OIDs. Marks share it, so it never changes in place.
	appendixes []*catalog.Table
	// reserved is the memory that the pool holds for view beyond base.
	reserved int64
	// roles is nil unless the transaction has changed some. It holds no database.
	roles *catalog.Cluster
	// builtOn is set once Merge has made base a version that may not be committed yet.
	builtOn *epoch

	held []*claim
	// waiting belongs to the lock table.
	waiting *claim
}

// NewTx returns a transaction in a database, which must exist for as long as the transaction is used.
func (s *Store) NewTx(database string) *Tx { return &Tx{store: s, database: database} }

// NewOID returns an identifier that no object has had.
func (tx *Tx) NewOID() uint32 { return tx.store.NewOID() }

func (tx *Tx) latest() *catalog.Database { return tx.store.Committed().Database(tx.database) }

// Snapshot starts a statement by showing the transaction all that has been committed. After a repeatable
// snapshot it does nothing.
func (tx *Tx) Snapshot(repeatable bool) {
	if !tx.repeatable {
		tx.rebase(tx.latest())
		tx.repeatable = repeatable
	}
}

// rebase carries the changes over to another committed version.
func (tx *Tx) rebase(onto *catalog.Database) {
	if onto == tx.base {
		return
	}
	view := onto
	// Relations may have swapped names or schemas, so all leave before any returns.
	for _, o := range tx.changed {
		if o.kind == rowsObject {
			view = view.WithoutTable(o.oid)
		}
	}
	for _, relations := range [...]bool{false, true} {
		for _, o := range tx.changed {
			if (o.kind == rowsObject) == relations {
				view = o.copy(view, tx.view)
			}
		}
	}
	for _, appendix := range tx.appendixes {
		view = withAppendix(view, onto, appendix)
	}
	tx.base, tx.view = onto, view
}

// Database returns the snapshot with the transaction's own changes. It is nil before the first snapshot.
func (tx *Tx) Database() *catalog.Database { return tx.view }

// Lock takes a lock until the transaction ends, or is rolled back to before now. Only functions that Attempt
// runs may call it, and they return its error as it is.
func (tx *Tx) Lock(ctx context.Context, o Object, mode Mode, patience Patience) error {
	if err := tx.acquire(ctx, o, mode, patience); err != nil {
		return err
	}
	switch latest := tx.latest(); {
	case latest == tx.base || !o.differs(mode, tx.base, latest):
		return nil
	case tx.repeatable && o.compacted(tx.base, latest):
		return nil // a change to the older version only undoes the compaction
	case tx.repeatable:
		return sqlerr.New(sqlerr.SerializationFailure, "could not serialize access due to concurrent update")
	default:
		return errStale
	}
}

func (tx *Tx) acquire(ctx context.Context, o Object, mode Mode, patience Patience) error {
	return tx.hold(ctx, lockKey{tx.base.OID, o}, mode, patience)
}

func (tx *Tx) hold(ctx context.Context, key lockKey, mode Mode, patience Patience) error {
	c, err := tx.store.locks.acquire(ctx, tx, key, mode, patience)
	if c != nil {
		tx.held = append(tx.held, c)
	}
	return err
}

// Attempt runs a statement that changes something. If what it locks turns out to have changed since the
// snapshot, its work is undone and it runs again on a newer one, keeping its locks. So it does nothing that
// cannot be undone before it has them all.
func (tx *Tx) Attempt(statement func() error) error {
	for {
		start := tx.Mark()
		if err := statement(); !errors.Is(err, errStale) {
			return err
		}
		tx.undo(start)
		tx.rebase(tx.latest())
	}
}

func (tx *Tx) change(o Object, view *catalog.Database) {
	tx.view = view
	tx.dropAppendix(o.oid) // a version that replaces a table is made from the one with its appendix
	if tx.isChanged[o] {
		return
	}
	if tx.isChanged == nil {
		tx.isChanged = map[Object]bool{}
	}
	tx.changed, tx.isChanged[o] = append(tx.changed, o), true
}

// PutTable adds a relation, or replaces the one with its OID.
func (tx *Tx) PutTable(t *catalog.Table) { tx.change(Rows(t.OID), tx.view.WithTable(t)) }

// DropTable removes a relation.
func (tx *Tx) DropTable(oid uint32) { tx.change(Rows(oid), tx.view.WithoutTable(oid)) }

// PutSchema adds a schema, or changes the attributes of the one with its name.
func (tx *Tx) PutSchema(s *catalog.Schema) { tx.change(Schema(s.Name), tx.view.WithSchema(s)) }

// DropSchema removes a schema with all that is in it.
func (tx *Tx) DropSchema(name string) {
	for t := range tx.view.Schema(name).Tables() {
		tx.DropTable(t.OID)
	}
	tx.change(Schema(name), tx.view.WithoutSchema(name))
}

// CommentOnDatabase changes the database's comment.
func (tx *Tx) CommentOnDatabase(comment string) {
	view := *tx.view
	view.Comment = comment
	tx.change(Database(), &view)
}

// Reserve counts the rows that the transaction has added against the memory limit. It is called after each
// statement that changes something, once that has given back its working memory.
func (tx *Tx) Reserve() error {
	if growth := tx.view.Bytes() - tx.base.Bytes(); growth > tx.reserved {
		if err := tx.store.pool.Reserve(growth - tx.reserved); err != nil {
			return err
		}
		tx.reserved = growth
	}
	return nil
}

// Mark is a state to which a transaction can go back.
type Mark struct {
	base, view    *catalog.Database
	appendixes    []*catalog.Table
	roles         *catalog.Cluster
	changed, held int
	reserved      int64
}

// Mark returns the present state.
func (tx *Tx) Mark() Mark {
	return Mark{
		base: tx.base, view: tx.view, appendixes: tx.appendixes, roles: tx.roles,
		changed: len(tx.changed), held: len(tx.held), reserved: tx.reserved,
	}
}

func (tx *Tx) undo(m Mark) {
	for _, o := range tx.changed[m.changed:] {
		delete(tx.isChanged, o)
	}
	tx.changed = tx.changed[:m.changed]
	snapshot := tx.base
	tx.base, tx.view, tx.appendixes, tx.roles = m.base, m.view, m.appendixes, m.roles
	tx.rebase(snapshot)
}

// RollbackTo undoes the changes, and gives up the locks and the memory, that came after a mark.
func (tx *Tx) RollbackTo(m Mark) {
	tx.undo(m)
	if tx.reserved != m.reserved {
		tx.store.pool.Release(tx.reserved - m.reserved)
		tx.reserved = m.reserved
	}
	tx.releaseFrom(m.held)
}

// releaseFrom gives up all locks but the first n.
func (tx *Tx) releaseFrom(n int) {
	tx.store.locks.release(tx.held[n:])
	clear(tx.held[n:])
	tx.held = tx.held[:n]
}

// Rollback ends the transaction and discards its changes.
func (tx *Tx) Rollback() {
	tx.RollbackTo(Mark{})
	tx.base, tx.view, tx.repeatable, tx.builtOn = nil, nil, false, nil
}
