package storage

import (
	"context"
	"errors"
	"io/fs"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/storage/disk"
	"github.com/simdsrv/simdsrv/storage/format"
)

// writeBytes is how much of a data file is gathered for one write.
const writeBytes = 1 << 20

// DataFile is a file of blocks, which never changes.
type DataFile struct {
	number uint64
	size   int64
	places map[format.Key]format.Place
}

// placesIn returns a function that finds a block in the last of a few files that has it.
func placesIn(files []*DataFile) func(format.Block) (format.Place, bool) {
	return func(b format.Block) (format.Place, bool) {
		for _, file := range slices.Backward(files) {
			if place, ok := file.places[b.Key()]; ok {
				return place, true
			}
		}
		return format.Place{}, false
	}
}

// Stage writes the blocks that a change to a database adds, if they are many, to a file in which they then stay.
// It keeps nobody waiting. The caller passes the result to Save or to Discard.
func (f *Folder) Stage(before, after *catalog.Database) ([]*DataFile, error) {
	blocks := format.NewBlocks(before, after)
	var size int64
	for _, b := range blocks {
		size += b.Size()
	}
	if size < f.config.MinFileBytes {
		return nil, nil
	}
	file, err := f.writeBlocks(context.Background(), blocks)
	if err != nil {
		return nil, f.failure(err)
	}
	f.config.Metrics.ObserveWrite(file.size)
	return []*DataFile{file}, nil
}

// Discard removes data files to which nothing refers.
func (f *Folder) Discard(files []*DataFile) {
	for _, file := range files {
		f.remove(dataName(file.number))
	}
}

// remove removes a file that is not needed. One that stays only takes room, until the next start.
func (f *Folder) remove(name string) {
	if err := f.config.Dir.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
		f.config.Logger.Warn("could not remove a file that is no longer needed", "error", err)
	}
}

// writeBlocks makes a data file that outlasts a power loss.
func (f *Folder) writeBlocks(ctx context.Context, blocks []format.Block) (*DataFile, error) {
	d := &DataFile{number: f.lastFile.Add(1), places: make(map[format.Key]format.Place, len(blocks))}
	out, err := f.config.Dir.Create(dataName(d.number))
	if err != nil {
		return nil, err
	}
	if err = errors.Join(d.fill(ctx, out, blocks), out.Close()); err == nil {
		err = f.config.Dir.Sync()
	}
	if err != nil {
		f.remove(dataName(d.number))
		return nil, err
	}
	return d, nil
}

func (d *DataFile) fill(ctx context.Context, out disk.File, blocks []format.Block) error {
	var buffer []byte
	for i, b := range blocks {
		start := len(buffer)
		buffer = b.Append(buffer)
		data := buffer[start:]
		d.places[b.Key()] = format.Place{File: d.number, Offset: d.size + int64(start), Length: int64(len(data)), Sum: xxh3.Hash(data)}
		if len(buffer) < writeBytes && i < len(blocks)-1 {
			continue
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if _, err := out.WriteAt(buffer, d.size); err != nil {
			return err
		}
		d.size, buffer = d.size+int64(len(buffer)), buffer[:0]
	}
	return out.Sync()
}
