package storage

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/storage/disk"
	"github.com/simdsrv/simdsrv/storage/format"
	"github.com/simdsrv/simdsrv/storage/journal"
)

// slackBytes is how long the log may grow, which bounds the time that a restart spends on it, and how much the data
// files may hold beyond twice the tables.
const slackBytes = 16 << 20

// CheckpointDue reports whether a checkpoint would cut a long log or free much room.
func (f *Folder) CheckpointDue() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.logBytes > slackBytes || f.logBytes > 0 && f.fileBytes > 2*f.saved.Cluster.Bytes()+slackBytes
}

// cut is the state of a folder at the start of a log.
type cut struct {
	Version
	log      uint64
	logBytes int64
	files    []*DataFile
}

// Checkpoint writes down the saved version, and removes the logs and the data files that it makes needless.
// Commits go on meanwhile.
func (f *Folder) Checkpoint(ctx context.Context) error {
	f.checkpointing.Lock()
	defer f.checkpointing.Unlock()
	start := time.Now()
	c, err := f.cutLog()
	if err == nil {
		// A disk that is too full for repacking can still be rid of the files that are wholly unused.
		if err = f.write(ctx, c, true); isFull(err) {
			err = f.write(ctx, c, false)
		}
	}
	switch {
	case err == nil:
		f.config.Metrics.ObserveCheckpoint(time.Since(start))
		return nil
	case ctx.Err() != nil:
		return context.Cause(ctx)
	default:
		return f.failure(err)
	}
}

func (f *Folder) cutLog() (cut, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	err := f.repair()
	if err == nil && f.log.Bytes() > 0 {
		err = f.startLog()
	}
	return cut{Version: f.saved, log: f.log.Number, logBytes: f.logBytes, files: slices.Clone(f.files)}, err
}

// startLog goes on in a new log.
func (f *Folder) startLog() error {
	dir, name := f.config.Dir, logName(f.log.Number+1)
	var file disk.File
	state, err := f.install(name, journal.Header{Number: f.log.Number + 1, Previous: f.log.End})
	if err == nil {
		file, err = dir.Open(name)
	}
	if err != nil {
		// The new log may exist, and it says where the old one ends.
		f.undo = func() error {
			if err := dir.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
			return dir.Sync()
		}
		return err
	}
	old := f.log.File
	f.log = journal.Writer{State: state, File: file}
	return old.Close()
}

// install makes a journal, or replaces one, in a single step. After an error it may have done so or not.
func (f *Folder) install(name string, header journal.Header, records ...[]byte) (journal.State, error) {
	data, state := journal.New(header, records...)
	err := disk.Write(f.config.Dir, name+partial, data)
	if err == nil {
		err = disk.Install(f.config.Dir, name+partial, name)
	}
	if err != nil {
		f.remove(name + partial)
	}
	return state, err
}

// write writes the checkpoint of a cut. With repack, it empties the files that are small or mostly unused.
func (f *Folder) write(ctx context.Context, c cut, repack bool) error {
	places, homeless, needless := f.plan(c, repack)
	if len(homeless) > 0 {
		file, err := f.writeBlocks(ctx, homeless)
		if err != nil {
			return err
		}
		maps.Copy(places, file.places)
		f.mu.Lock()
		f.adopt(file)
		f.mu.Unlock()
	}
	if err := f.writeCatalog(c.Version, c.log, places); err != nil {
		return err
	}
	for ; f.firstLog < c.log; f.firstLog++ {
		f.remove(logName(f.firstLog))
	}
	f.Discard(needless)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.forget(needless)
	f.addLogBytes(-c.logBytes)
	return nil
}

func (f *Folder) writeCatalog(v Version, log uint64, places map[format.Key]format.Place) error {
	record := format.Record{Placed: func(b format.Block) (format.Place, bool) {
		place, ok := places[b.Key()]
		return place, ok
	}}
	record.Change(&catalog.Cluster{}, v.Cluster)
	_, err := f.install(checkpointName, journal.Header{Number: log}, record.Finish(v.LastOID))
	return err
}

// plan returns where blocks are, those of the cut that need a new place, and the files that are needless then.
func (f *Folder) plan(c cut, repack bool) (places map[format.Key]format.Place, homeless []format.Block, needless []*DataFile) {
	places = map[format.Key]format.Place{}
	for _, file := range c.files {
		maps.Copy(places, file.places)
	}
	var blocks []format.Block
	for db := range c.Cluster.Databases() {
		blocks = append(blocks, format.NewBlocks(nil, db)...)
	}
	used := map[uint64]int64{}
	for _, b := range blocks {
		place := places[b.Key()]
		used[place.File] += place.Length
	}
	stays := map[uint64]bool{}
	for _, file := range c.files {
		poor := 2*used[file.number] < file.size || 2*file.size < f.config.MinFileBytes
		if stays[file.number] = used[file.number] > 0 && (!repack || !poor); !stays[file.number] {
			needless = append(needless, file)
		}
	}
	return places, slices.DeleteFunc(blocks, func(b format.Block) bool { return stays[places[b.Key()].File] }), needless
}
