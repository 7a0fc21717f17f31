package txn

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Mode is the strength of a lock.
type Mode uint8

// The modes. Only shared locks are compatible with each other.
const (
	Shared Mode = iota
	Exclusive
)

// Patience is how long to wait for a lock: a positive duration, Forever or NoWait.
type Patience = time.Duration

// The extremes of Patience.
const (
	Forever Patience = 0
	NoWait  Patience = -1
)

type lockKey struct {
	database uint32
	Object
}

// claim is a transaction's hold on a lock, or its place in the queue for one.
type claim struct {
	tx   *Tx
	lock *lock
	mode Mode
	// granted is closed when a claim that had to wait becomes a hold.
	granted chan struct{}
}

type lock struct {
	key lockKey
	// waiting is served first come first served, so that no stream of shared claims starves an exclusive one.
	held, waiting []*claim
}

type lockTable struct {
	mu    sync.Mutex
	locks map[lockKey]*lock
}

// acquire returns a new hold, or nil if tx already has one that is strong enough.
func (lt *lockTable) acquire(ctx context.Context, tx *Tx, key lockKey, mode Mode, patience Patience) (*claim, error) {
	c, err := lt.enqueue(tx, key, mode, patience)
	if c == nil || c.granted == nil {
		return c, err
	}
	var expired <-chan time.Time
	if patience != Forever {
		timer := time.NewTimer(patience)
		defer timer.Stop()
		expired = timer.C
	}
	select {
	case <-c.granted:
		return c, nil
	case <-ctx.Done():
		err = context.Cause(ctx)
	case <-expired:
		err = sqlerr.New(sqlerr.LockNotAvailable, "canceling statement due to lock timeout")
	}
	lt.release([]*claim{c})
	return nil, err
}

func (lt *lockTable) enqueue(tx *Tx, key lockKey, mode Mode, patience Patience) (*claim, error) {
	lt.mu.Lock()
	defer lt.mu.Unlock()
	l := lt.locks[key]
	if l == nil {
		l = &lock{key: key}
		lt.locks[key] = l
	}
	place := len(l.waiting)
	for _, h := range l.held {
		if h.tx == tx && h.mode >= mode {
			return nil, nil
		}
		if h.tx == tx {
			place = 0 // the queue is waiting for this transaction anyway
		}
	}
	c := &claim{tx: tx, lock: l, mode: mode}
	if place == 0 && !slices.ContainsFunc(l.held, c.conflicts) {
		l.held = append(l.held, c)
		return c, nil
	}
	if patience == NoWait {
		return nil, sqlerr.New(sqlerr.LockNotAvailable, "could not obtain lock")
	}
	c.granted = make(chan struct{})
	l.waiting, tx.waiting = slices.Insert(l.waiting, place, c), c
	if c.waitsFor(tx, map[*Tx]bool{}) {
		lt.withdraw(c)
		return nil, sqlerr.New(sqlerr.DeadlockDetected, "deadlock detected").
			WithDetail("This transaction would wait for one that is waiting for it.").
			WithHint("A transaction keeps each table that it changes to itself. Change tables in one order, or try again.")
	}
	return c, nil
}

func (c *claim) conflicts(other *claim) bool {
	return other.tx != c.tx && (c.mode == Exclusive || other.mode == Exclusive)
}

// waitsFor reports whether a waiting claim cannot be granted before tx goes on. A cycle can close only when a
// claim starts to wait, so checking then finds every deadlock.
func (c *claim) waitsFor(tx *Tx, seen map[*Tx]bool) bool {
	l := c.lock
	for _, other := range slices.Concat(l.held, l.waiting[:slices.Index(l.waiting, c)]) {
		if !c.conflicts(other) || seen[other.tx] {
			continue
		}
		seen[other.tx] = true
		if other.tx == tx || other.tx.waiting != nil && other.tx.waiting.waitsFor(tx, seen) {
			return true
		}
	}
	return false
}

func (lt *lockTable) release(claims []*claim) {
	if len(claims) == 0 {
		return
	}
	lt.mu.Lock()
	defer lt.mu.Unlock()
	for _, c := range claims {
		lt.withdraw(c)
	}
}

// withdraw ends a claim, held or waiting, and grants those that it kept waiting.
func (lt *lockTable) withdraw(c *claim) {
	l, isClaim := c.lock, func(other *claim) bool { return other == c }
	l.held, l.waiting = slices.DeleteFunc(l.held, isClaim), slices.DeleteFunc(l.waiting, isClaim)
	if c.tx.waiting == c {
		c.tx.waiting = nil
	}
	for len(l.waiting) > 0 && !slices.ContainsFunc(l.held, l.waiting[0].conflicts) {
		next := l.waiting[0]
		l.held, l.waiting, next.tx.waiting = append(l.held, next), l.waiting[1:], nil
		close(next.granted)
	}
	if len(l.held) == 0 {
		delete(lt.locks, l.key)
	}
}

// Waiting reports whether the transaction is waiting for a lock. It may be called from any goroutine.
func (tx *Tx) Waiting() bool {
	tx.store.locks.mu.Lock()
	defer tx.store.locks.mu.Unlock()
	return tx.waiting != nil
}
