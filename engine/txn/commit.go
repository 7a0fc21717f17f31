package txn

import (
	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/storage"
)

// Commits that arrive while the disk is busy form a group, whose first member saves the version that they make
// together. Nobody sees that version until it is durable, and its members keep their locks until then.

// commit is a change on its way to the store, with the memory and the files that become the store's.
type commit struct {
	change   func(*catalog.Cluster) *catalog.Cluster
	reserved int64
	staged   []*storage.DataFile
	// builtOn, if set, is the epoch of a head on which the change depends.
	builtOn *epoch
}

type group struct {
	reserved int64
	staged   []*storage.DataFile
	epoch    *epoch

	done chan struct{}
	err  error
}

// epoch is a stretch in which each head is built on the one before. It ends when a group cannot be saved.
type epoch struct{ failure error }

// peek returns the head, for a change that will name the epoch as what it is built on.
func (s *Store) peek() (*catalog.Cluster, *epoch) {
	s.queueing.Lock()
	defer s.queueing.Unlock()
	return s.head, s.epoch
}

// Queued returns the version that the commits so far will make, unless the disk fails. No client may see it.
func (s *Store) Queued() *catalog.Cluster {
	head, _ := s.peek()
	return head
}

// commit calls queued once the change has its place in the order of commits, and returns once it is committed.
func (s *Store) commit(c commit, queued func()) error {
	g, leads, err := s.enqueue(c)
	if err != nil {
		s.abandon(c.reserved, c.staged)
		return err
	}
	queued()
	if leads {
		g.err = s.lead(g)
		close(g.done)
	}
	<-g.done
	return g.err
}

func (s *Store) enqueue(c commit) (g *group, leads bool, err error) {
	s.queueing.Lock()
	defer s.queueing.Unlock()
	if c.builtOn != nil && c.builtOn != s.epoch {
		return nil, false, c.builtOn.failure
	}
	s.head = c.change(s.head)
	if leads = s.open == nil; leads {
		s.open = &group{epoch: s.epoch, done: make(chan struct{})}
	}
	s.open.reserved += c.reserved
	s.open.staged = append(s.open.staged, c.staged...)
	return s.open, leads, nil
}

func (s *Store) lead(g *group) error {
	s.saving.Lock()
	defer s.saving.Unlock()
	if g.epoch.failure != nil {
		s.abandon(g.reserved, g.staged)
		return g.epoch.failure
	}
	s.queueing.Lock()
	before, after := s.Committed(), s.head
	s.open = nil
	s.queueing.Unlock()

	if err := s.save(after, g.staged); err != nil {
		s.pool.Release(g.reserved)
		s.queueing.Lock()
		defer s.queueing.Unlock()
		g.epoch.failure, s.epoch, s.head, s.open = err, &epoch{}, before, nil
		return err
	}
	s.committed.Store(after)
	s.pool.Release(g.reserved - (after.Bytes() - before.Bytes()))
	return nil
}

func (s *Store) save(version *catalog.Cluster, staged []*storage.DataFile) (err error) {
	defer sqlerr.Recover(&err) // the group's other members wait
	if s.folder == nil {
		return nil
	}
	return s.folder.Save(storage.Version{Cluster: version, LastOID: s.lastOID.Load()}, staged)
}

func (s *Store) abandon(reserved int64, staged []*storage.DataFile) {
	s.pool.Release(reserved)
	if len(staged) > 0 {
		s.folder.Discard(staged)
	}
}

// Durable reports whether Commit waits for a disk, and so holds its locks for long.
func (tx *Tx) Durable() bool { return tx.store.folder != nil }

// Commit ends the transaction and, unless it fails, shows its changes to all later snapshots.
// No appendix may be left.
func (tx *Tx) Commit() (err error) {
	defer tx.Rollback()
	if len(tx.changed) == 0 && tx.roles == nil {
		return nil
	}
	c := commit{change: tx.applyTo, reserved: tx.reserved, builtOn: tx.builtOn}
	if folder := tx.store.folder; folder != nil {
		if tx.builtOn == nil {
			tx.rebase(tx.latest())
		}
		if c.staged, err = folder.Stage(tx.base, tx.view); err != nil {
			return err
		}
	}
	tx.reserved = 0
	return tx.store.commit(c, tx.releaseTails)
}

func (tx *Tx) applyTo(c *catalog.Cluster) *catalog.Cluster {
	if tx.roles != nil {
		c = c.WithRolesOf(tx.roles)
	}
	tx.rebase(c.Database(tx.database))
	return c.WithDatabase(tx.view)
}
