// Package storage keeps a catalog in a data folder, so that it outlasts a crash. It knows nothing of transactions:
// it is given one version after another, and logs the difference.
//
// A folder holds a checkpoint, the logs since then, and data files with the blocks that those two refer to. A log
// names old blocks by their position in a table, never by their place, so a checkpoint is free to move them.
package storage

import (
	"errors"
	"io"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/storage/disk"
	"github.com/simdsrv/simdsrv/storage/format"
	"github.com/simdsrv/simdsrv/storage/journal"
)

// Config is what a Folder is opened with.
type Config struct {
	Dir     disk.Dir
	Metrics *metrics.Storage
	Logger  *slog.Logger
	// Threads is how many goroutines read the tables, and MemoryLimit the most that those may take.
	Threads     int
	MemoryLimit int64
	// MinFileBytes is the size from which blocks are worth a file of their own. Zero means 1 MiB.
	MinFileBytes int64
}

// Version is a catalog with the highest identifier that any object has had.
type Version struct {
	Cluster *catalog.Cluster
	LastOID uint32
}

// Folder is an open data folder. It is safe for concurrent use. Its errors have a SQLSTATE.
type Folder struct {
	config Config
	lock   io.Closer
	// lastFile is the highest number of a data file.
	lastFile atomic.Uint64

	// checkpointing is held for a whole checkpoint, and is locked before mu.
	checkpointing sync.Mutex

	// mu guards the log and the fields below.
	mu    sync.Mutex
	saved Version
	log   journal.Writer
	// firstLog is the oldest log that exists, and logBytes the size of the records that no checkpoint covers.
	firstLog uint64
	logBytes int64
	// files holds those that the checkpoint or a log may refer to, and fileBytes their size.
	files     []*DataFile
	fileBytes int64
	// undo, if set, takes back a write that failed. Nothing more is logged until it has succeeded.
	undo func() error
}

// Saved returns the version that a restart would find, but for temporary objects, which it may have too.
func (f *Folder) Saved() Version {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.saved
}

// Save makes a version durable, all of it or none. It takes over the files that Stage has made for it.
func (f *Folder) Save(next Version, staged []*DataFile) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	record := format.Record{Placed: placesIn(staged)}
	record.Change(f.saved.Cluster, next.Cluster)
	if err := f.append(&record, next.LastOID, staged); err != nil {
		return err
	}
	f.saved = next
	f.adopt(staged...)
	return nil
}

// KeepPosition is a catalog.Keeper.
func (f *Folder) KeepPosition(sequence *catalog.Table, p catalog.Position) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	var record format.Record
	for db := range f.saved.Cluster.Databases() {
		// A counter that is not saved yet will be, with its kept position, if its transaction commits.
		if t := db.TableByOID(sequence.OID); t != nil && t.Sequence.Counter == sequence.Sequence.Counter {
			record.Move(db, t, p)
		}
	}
	err := f.append(&record, f.saved.LastOID, nil)
	if err == nil {
		sequence.Sequence.Counter.SetKept(p)
	}
	return err
}

// append logs a record, unless it is empty. If that fails, it removes the staged files as soon as it safely can.
func (f *Folder) append(record *format.Record, lastOID uint32, staged []*DataFile) error {
	if record.Empty() {
		return nil
	}
	if err := f.repair(); err != nil {
		f.Discard(staged)
		return f.failure(err)
	}
	start, end := time.Now(), f.log.End
	if err := f.log.Append(record.Finish(lastOID)); err != nil {
		f.undo = func() error {
			err := f.log.Rewind()
			if err == nil {
				f.Discard(staged)
			}
			return err
		}
		failure := f.failure(err)
		if f.repair() != nil {
			failure.Code = sqlerr.TransactionResolutionUnknown
			failure.Detail = "The change is not in effect, but may be after a restart unless a later commit succeeds first."
		}
		return failure
	}
	f.addLogBytes(f.log.End - end)
	f.config.Metrics.ObserveWrite(f.log.End - end)
	f.config.Metrics.ObserveSync(time.Since(start))
	return nil
}

func (f *Folder) addLogBytes(bytes int64) {
	f.logBytes += bytes
	f.config.Metrics.SetLogBytes(f.logBytes)
}

func (f *Folder) repair() error {
	if f.undo != nil {
		if err := f.undo(); err != nil {
			return err
		}
		f.undo = nil
	}
	return nil
}

// failure reports a write that failed, and returns what to tell the client.
func (f *Folder) failure(err error) *sqlerr.Error {
	f.config.Metrics.ObserveFailure()
	f.config.Logger.Error("could not write to the data folder", "error", err)
	code := sqlerr.IOError
	if isFull(err) {
		code = sqlerr.DiskFull
	}
	return sqlerr.New(code, "could not write to the data folder: %v", err)
}

func isFull(err error) bool { return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) }

func (f *Folder) adopt(files ...*DataFile) {
	for _, file := range files {
		f.files, f.fileBytes = append(f.files, file), f.fileBytes+file.size
	}
}

func (f *Folder) forget(files []*DataFile) {
	gone := map[*DataFile]bool{}
	for _, file := range files {
		gone[file], f.fileBytes = true, f.fileBytes-file.size
	}
	f.files = slices.DeleteFunc(f.files, func(file *DataFile) bool { return gone[file] })
}

// Close logs where each sequence really stands, so that none skips values, and unlocks the folder.
// Nothing else may use the folder or the sequences any more.
func (f *Folder) Close() error {
	var record format.Record
	for db := range f.saved.Cluster.Databases() {
		for t := range db.Tables() {
			if t.Sequence == nil || t.Temporary {
				continue
			}
			var at catalog.Position
			if at.Last, at.Called = t.Sequence.Counter.Position(); at != t.Sequence.Counter.Kept() {
				record.Move(db, t, at)
			}
		}
	}
	return errors.Join(f.append(&record, f.saved.LastOID, nil), f.repair(), f.log.File.Close(), f.lock.Close())
}
