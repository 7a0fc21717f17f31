package engine

import (
	"context"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/storage"
	"github.com/simdsrv/simdsrv/storage/disk"
)

const (
	// maintenancePeriod is the pause between two rounds of maintenance.
	maintenancePeriod = time.Second
	// checkpointPause is how long a disk is left alone after a checkpoint has failed.
	checkpointPause = 30 * time.Second
)

// Open makes the engine go on from what a data folder holds, and keep there all that is committed.
// It comes before any other call. The caller then closes the engine.
func (e *Engine) Open(ctx context.Context, dir disk.Dir) error {
	return e.open(ctx, storage.Config{Dir: dir})
}

func (e *Engine) open(ctx context.Context, config storage.Config) (err error) {
	config.Metrics, config.Logger = e.shared.Metrics.Storage, e.logger
	config.Threads, config.MemoryLimit = e.threads, e.shared.Pool.Limit()
	if e.folder, err = e.store.Open(ctx, config); err == nil {
		e.server.KeepSequence = e.folder.KeepPosition
	}
	return err
}

// Unused reports whether the engine and its data folder have never held an object of a user's, and hold no password.
func (e *Engine) Unused() bool { return e.store.Unused() && roles.Open(e.store.Committed()) }

// Close closes the data folder, if there is one. All sessions and Maintain have ended.
func (e *Engine) Close() error {
	if e.folder == nil {
		return nil
	}
	return e.folder.Close()
}

func (s *Session) checkpoint() error {
	if err := s.rights().MayChange("CHECKPOINT"); err != nil || s.engine.folder == nil {
		return err
	}
	return s.engine.folder.Checkpoint(s.request)
}

// Maintain compacts tables and takes checkpoints, as they need it, until ctx ends.
func (e *Engine) Maintain(ctx context.Context) {
	for pause := maintenancePeriod; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		if pause = maintenancePeriod; e.maintain(ctx) != nil {
			pause = checkpointPause
		}
	}
}

// maintain does one round. The folder has logged any error of its own.
func (e *Engine) maintain(ctx context.Context) (err error) {
	defer func() { e.logBug("maintenance", err) }()
	defer sqlerr.Recover(&err)
	if e.folder != nil && e.folder.CheckpointDue() {
		err = e.folder.Checkpoint(ctx)
	}
	for db, oids := range e.untidy() {
		for _, oid := range oids {
			if err := e.compact(ctx, db, oid); err != nil && sqlerr.From(err).Code != sqlerr.LockNotAvailable {
				return err
			}
		}
	}
	return err
}

// untidy returns, for the name of each database, the tables that are worth compacting.
func (e *Engine) untidy() map[string][]uint32 {
	found := map[string][]uint32{}
	for db := range e.store.Committed().Databases() {
		for t := range db.Tables() {
			if !t.Temporary && t.Untidy() {
				found[db.Name] = append(found[db.Name], t.OID)
			}
		}
	}
	return found
}

// compact improves a part of a table, unless somebody is changing it.
func (e *Engine) compact(ctx context.Context, database string, oid uint32) error {
	e.compacting.Lock()
	defer e.compacting.Unlock()
	if e.store.Committed().Database(database) == nil {
		return nil
	}
	tx := e.store.NewTx(database)
	defer tx.Rollback()
	tx.Snapshot(false)
	err := tx.Attempt(func() error {
		if err := tx.Lock(ctx, txn.Rows(oid), txn.Exclusive, txn.NoWait); err != nil {
			return err
		}
		t, account := tx.Database().TableByOID(oid), e.shared.Pool.NewAccount()
		defer account.Close()
		if t == nil {
			return nil
		}
		next, err := t.Compact(ctx, catalog.Storage{Kernels: e.shared.Kernels, Account: account})
		if err == nil && next != t {
			tx.PutTable(next)
		}
		return err
	})
	if err == nil {
		err = tx.Reserve()
	}
	if err != nil {
		return err
	}
	return tx.Commit()
}
