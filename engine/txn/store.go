// Package txn runs transactions over versions of the catalog. It knows nothing of SQL statements or sessions.
//
// The committed state is one pointer to an immutable catalog, so a snapshot costs nothing and readers never wait.
// A transaction changes a private version. It first locks each object that it will change, so its changes can
// be carried over to any later committed version: that is how it takes a newer snapshot, and how it commits.
package txn

import (
	"sync"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/vector"
)

// Store holds a server's committed catalog, and keeps the memory of its tables reserved in a pool.
type Store struct {
	pool    *vector.Pool
	lastOID atomic.Uint32
	locks   lockTable

	// publishing serializes the changes of committed.
	publishing sync.Mutex
	committed  atomic.Pointer[catalog.Cluster]
}

// NewStore returns a store without databases.
func NewStore(pool *vector.Pool) *Store {
	s := &Store{pool: pool, locks: lockTable{locks: map[lockKey]*lock{}}}
	s.lastOID.Store(catalog.FirstOID - 1)
	s.committed.Store(&catalog.Cluster{})
	return s
}

// Committed returns the newest committed version.
func (s *Store) Committed() *catalog.Cluster { return s.committed.Load() }

// NewOID returns an identifier that no object has had.
func (s *Store) NewOID() uint32 { return s.lastOID.Add(1) }

// Publish commits a change at once. The caller has reserved the given bytes for what it adds, and they become
// the store's. No database with an open transaction may be removed.
func (s *Store) Publish(reserved int64, change func(*catalog.Cluster) *catalog.Cluster) {
	s.publishing.Lock()
	defer s.publishing.Unlock()
	before := s.committed.Load()
	after := change(before)
	s.committed.Store(after)
	s.pool.Release(reserved - (after.Bytes() - before.Bytes()))
}
