package vector

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Pool is a server's memory budget, and its store of large blocks: touching fresh pages costs more than most
// operators do, so blocks are reused from query to query.
type Pool struct {
	limit int64
	guard Guard
	used  atomic.Int64
	// words has the free blocks for plain numbers, and typed has a *freeLists for each type with pointers.
	words freeLists
	typed sync.Map
}

// Guard says whether the process has room for more memory, which may be allocated already.
type Guard interface {
	Admit(bytes int64, allocated bool) bool
}

// NewPool returns a pool that grants at most limit bytes at a time.
func NewPool(limit int64) *Pool { return &Pool{limit: limit} }

// SetGuard makes a pool that is not in use yet also ask a guard, unless that is nil.
func (p *Pool) SetGuard(guard Guard) { p.guard = guard }

// Limit returns the budget in bytes.
func (p *Pool) Limit() int64 { return p.limit }

// Used returns the bytes now granted.
func (p *Pool) Used() int64 { return p.used.Load() }

// small is the most that a statement may hold and still use the last part of the budget, twice that size. So a
// statement that runs out of memory does not take the small ones with it.
func (p *Pool) small() int64 { return min(p.limit/64, 16<<20) }

// Reserve takes bytes from the budget for rows that have been built, or fails with 53200.
func (p *Pool) Reserve(bytes int64) error {
	if !p.admit(bytes, true) {
		return p.refusal(bytes)
	}
	return p.take(bytes, p.small())
}

// Adopt takes bytes from the budget whether it has them or not.
func (p *Pool) Adopt(bytes int64) { p.used.Add(bytes) }

func (p *Pool) admit(bytes int64, allocated bool) bool {
	return p.guard == nil || p.guard.Admit(bytes, allocated)
}

// take takes bytes if that leaves some to spare.
func (p *Pool) take(bytes, spare int64) error {
	// A request that fails never shows in used, where it would fail others.
	for used := p.used.Load(); bytes <= p.limit-spare-used; used = p.used.Load() {
		if p.used.CompareAndSwap(used, used+bytes) {
			return nil
		}
	}
	return p.refusal(bytes)
}

func (p *Pool) refusal(bytes int64) error {
	return sqlerr.New(sqlerr.OutOfMemory, "out of memory").
		WithDetail("Failed on a request of %d bytes, with %d of %d in use by tables and statements.", bytes, p.Used(), p.limit).
		WithHint("Raise --memory-limit, drop tables, or end the transactions and cursors that hold old versions of them.")
}

// Release gives back bytes that Reserve took.
func (p *Pool) Release(bytes int64) { p.used.Add(-bytes) }

// Account is one statement's share of a Pool. Its workers use it concurrently. A nil Account counts nothing.
//
// Where the budget runs out, its functions panic with a *sqlerr.Error, which sqlerr.Recover turns into the
// statement's error. That keeps error paths out of the inner loops.
type Account struct {
	pool *Pool
	used atomic.Int64

	mu     sync.Mutex
	blocks map[unsafe.Pointer]*block
}

// NewAccount opens an account. The caller closes it.
func (p *Pool) NewAccount() *Account { return &Account{pool: p} }

// Sibling opens another account in the same pool.
func (a *Account) Sibling() *Account {
	if a == nil {
		return nil
	}
	return a.pool.NewAccount()
}

// Charge counts bytes that the caller is about to allocate.
func (a *Account) Charge(bytes int64) {
	if err := a.charge(bytes, false); err != nil {
		panic(err)
	}
}

// TryCharge is Charge for work that can be left undone. It reports whether the budget had room.
func (a *Account) TryCharge(bytes int64) bool { return a.charge(bytes, false) == nil }

func (a *Account) charge(bytes int64, reused bool) error {
	if a == nil || bytes == 0 {
		return nil
	}
	p, spare := a.pool, int64(0)
	if bytes > p.small()-a.used.Load() {
		spare = 2 * p.small()
	}
	if err := p.take(bytes, spare); err != nil {
		return err
	}
	if spare > 0 && !reused && !p.admit(bytes, false) {
		p.Release(bytes)
		return p.refusal(bytes)
	}
	a.used.Add(bytes)
	return nil
}

// Release undoes a Charge.
func (a *Account) Release(bytes int64) {
	if a != nil && bytes != 0 {
		a.used.Add(-bytes)
		a.pool.Release(bytes)
	}
}

// Close gives back all that is still held. Nothing from Alloc may be used afterwards.
func (a *Account) Close() {
	if a == nil {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, b := range a.blocks {
		b.recycle()
	}
	a.blocks = nil
	a.Release(a.used.Load())
}
