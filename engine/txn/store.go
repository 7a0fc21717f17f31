// Package txn runs transactions over versions of the catalog. It knows nothing of SQL statements or sessions.
//
// The committed state is one pointer to an immutable catalog, so a snapshot costs nothing and readers never wait.
// A transaction changes a private version. It first locks each object that it will change, so its changes can
// be carried over to any later committed version: that is how it takes a newer snapshot, and how it commits.
package txn

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/storage"
	"github.com/simdsrv/simdsrv/vector"
)

// Store holds a server's committed catalog, and keeps the memory of its tables reserved in a pool.
type Store struct {
	pool    *vector.Pool
	lastOID atomic.Uint32
	locks   lockTable
	// folder is nil if the catalog is in memory only.
	folder *storage.Folder

	// saving is held by the leader of the group that is being saved. Only it changes committed.
	saving    sync.Mutex
	committed atomic.Pointer[catalog.Cluster]

	// queueing guards the fields below. It is locked after saving.
	queueing sync.Mutex
	// head is committed with the commits that wait to be saved. Those that are not being saved yet are in open.
	head  *catalog.Cluster
	open  *group
	epoch *epoch
}

// NewStore returns a store, in memory, of a catalog without rows.
func NewStore(pool *vector.Pool, initial *catalog.Cluster) *Store {
	s := &Store{pool: pool, locks: lockTable{locks: map[lockKey]*lock{}}, epoch: &epoch{}}
	s.start(storage.Version{Cluster: initial, LastOID: catalog.FirstOID - 1})
	return s
}

func (s *Store) start(v storage.Version) {
	s.head = v.Cluster
	s.committed.Store(v.Cluster)
	s.lastOID.Store(v.LastOID)
}

// Open makes a store that has had no transaction go on from what a data folder holds, and save its commits there.
// The caller closes the folder.
func (s *Store) Open(ctx context.Context, config storage.Config) (*storage.Folder, error) {
	folder, err := storage.Open(ctx, config, storage.Version{Cluster: s.Committed(), LastOID: s.lastOID.Load()})
	if err != nil {
		return nil, err
	}
	saved := folder.Saved()
	if saved.Cluster.Bytes() > s.pool.Limit() {
		return nil, errors.Join(storage.TooLarge(config), folder.Close())
	}
	s.pool.Adopt(saved.Cluster.Bytes())
	s.start(saved)
	s.folder = folder
	return folder, nil
}

// Committed returns the newest committed version.
func (s *Store) Committed() *catalog.Cluster { return s.committed.Load() }

// NewOID returns an identifier that no object has had.
func (s *Store) NewOID() uint32 { return s.lastOID.Add(1) }

// Unused reports whether no object has ever been made, also before a restart.
func (s *Store) Unused() bool { return s.lastOID.Load() < catalog.FirstOID }

// Publish commits a change that adds no rows, outside any transaction. No database with an open transaction may
// be removed.
func (s *Store) Publish(change func(*catalog.Cluster) *catalog.Cluster) error {
	return s.commit(commit{change: change}, func() {})
}
