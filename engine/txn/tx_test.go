package txn

import (
	"context"
	"runtime"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// newTxs returns transactions that have snapshots of a database with the tables s.a and s.b.
func newTxs() (x, y, z *Tx) {
	db := (&catalog.Database{Name: "db"}).WithSchema(&catalog.Schema{Name: "s"}).
		WithTable(&catalog.Table{OID: 1, Schema: "s", Name: "a"}).WithTable(&catalog.Table{OID: 2, Schema: "s", Name: "b"})
	store := NewStore(vector.NewPool(0), new(catalog.Cluster).WithDatabase(db))
	begin := func() *Tx {
		tx := store.NewTx("db")
		tx.Snapshot(false)
		return tx
	}
	return begin(), begin(), begin()
}

func TestChangesCarryOverToALaterVersion(t *testing.T) {
	x, y, z := newTxs()
	x.PutTable(&catalog.Table{OID: 1, Schema: "s", Name: "swap"})
	x.PutTable(&catalog.Table{OID: 2, Schema: "s", Name: "a"})
	x.PutSchema(&catalog.Schema{Name: "new"})
	x.PutTable(&catalog.Table{OID: 1, Schema: "new", Name: "b"})
	mark := x.Mark()
	x.DropSchema("new")
	y.PutTable(&catalog.Table{OID: 3, Schema: "s", Name: "c"})
	mustCommit(t, y)
	x.Snapshot(false)
	x.RollbackTo(mark)
	mustCommit(t, x)

	z.Snapshot(false)
	var got string
	for table := range z.Database().Tables() {
		got += z.Database().Table(table.Schema, table.Name).Name + " in " + table.Schema + "; "
	}
	if want := "b in new; a in s; c in s; "; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func mustCommit(t *testing.T, tx *Tx) {
	t.Helper()
	if err := tx.Commit(); err != nil {
		t.Fatal(err)
	}
}

func code(err error) sqlerr.Code {
	if err == nil {
		return sqlerr.SuccessfulCompletion
	}
	return sqlerr.From(err).Code
}

func lockNow(t *testing.T, tx *Tx, o Object, mode Mode, patience Patience, want sqlerr.Code) {
	t.Helper()
	if got := code(tx.Lock(t.Context(), o, mode, patience)); got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
}

// lockLater returns, once tx is waiting, a function that awaits the outcome.
func lockLater(ctx context.Context, tx *Tx, o Object, mode Mode) func() error {
	done := make(chan error, 1)
	go func() { done <- tx.Lock(ctx, o, mode, Forever) }()
	for !tx.Waiting() && len(done) == 0 {
		runtime.Gosched()
	}
	return func() error { return <-done }
}

const granted = sqlerr.SuccessfulCompletion

func TestSharedClaimsQueueBehindAnExclusiveOne(t *testing.T) {
	x, y, z := newTxs()
	lockNow(t, x, Rows(1), Shared, NoWait, granted)
	ctx, cancel := context.WithCancel(t.Context())
	exclusive := lockLater(ctx, y, Rows(1), Exclusive)
	lockNow(t, z, Rows(1), Shared, NoWait, sqlerr.LockNotAvailable)
	shared := lockLater(t.Context(), z, Rows(1), Shared)
	cancel()
	if exclusive() == nil || shared() != nil {
		t.Error("the cancelled claim did not make way for the next")
	}
	x.Rollback()
	z.Rollback()
	if n := len(x.store.locks.locks); n != 0 {
		t.Errorf("%d locks are left", n)
	}
}

func TestDeadlockThroughAQueue(t *testing.T) {
	x, y, z := newTxs()
	lockNow(t, x, Rows(1), Shared, NoWait, granted)
	lockNow(t, z, Rows(2), Exclusive, NoWait, granted)
	second := lockLater(t.Context(), y, Rows(1), Exclusive)
	third := lockLater(t.Context(), z, Rows(1), Shared)
	lockNow(t, x, Rows(2), Shared, Forever, sqlerr.DeadlockDetected)
	lockNow(t, x, Rows(1), Exclusive, NoWait, granted)
	x.Rollback()
	if err := second(); err != nil {
		t.Fatal(err)
	}
	y.Rollback()
	if err := third(); err != nil {
		t.Fatal(err)
	}
}

func TestTwoUpgradesDeadlock(t *testing.T) {
	x, y, _ := newTxs()
	lockNow(t, x, Schema("s"), Shared, NoWait, granted)
	lockNow(t, y, Schema("s"), Shared, NoWait, granted)
	upgrade := lockLater(t.Context(), x, Schema("s"), Exclusive)
	lockNow(t, y, Schema("s"), Exclusive, Forever, sqlerr.DeadlockDetected)
	y.Rollback()
	if err := upgrade(); err != nil {
		t.Fatal(err)
	}
}
