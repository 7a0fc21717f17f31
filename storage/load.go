package storage

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/zeebo/xxh3"
	"golang.org/x/sync/errgroup"

	"github.com/simdsrv/simdsrv/storage/format"
	"github.com/simdsrv/simdsrv/storage/journal"
)

// shareBytes is how much a goroutine reads at a turn.
const shareBytes = 8 << 20

// loader reads the blocks that a catalog needs.
type loader struct {
	*Folder
	bytes atomic.Int64

	adding sync.Mutex
	found  map[uint64]*DataFile
}

// load makes the saved version, and notes the data files that it needs.
func (f *Folder) load(ctx context.Context, image *format.Image) error {
	l := loader{Folder: f, found: map[uint64]*DataFile{}}
	dictionaries, columns := image.References()
	for _, references := range [...][]*format.Reference{dictionaries, columns} {
		if err := l.readAll(ctx, references); err != nil {
			return err
		}
	}
	cluster, err := image.Cluster()
	if err != nil {
		return fmt.Errorf("%s: %w", f.config.Dir.Path(""), err)
	}
	f.saved = Version{Cluster: cluster, LastOID: image.LastOID}
	return nil
}

func (l *loader) readAll(ctx context.Context, references []*format.Reference) error {
	slices.SortFunc(references, func(a, b *format.Reference) int {
		return cmp.Or(cmp.Compare(a.Place.File, b.Place.File), cmp.Compare(a.Place.Offset, b.Place.Offset))
	})
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(l.config.Threads)
	for len(references) > 0 {
		n := 0
		for bytes := int64(0); n < len(references) && bytes < shareBytes && references[n].Place.File == references[0].Place.File; n++ {
			bytes += references[n].Place.Length
		}
		share := references[:n]
		references = references[n:]
		group.Go(func() error {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			return l.read(share)
		})
	}
	return group.Wait()
}

// read decodes blocks that are all in one data file, or all inline.
func (l *loader) read(references []*format.Reference) error {
	if number := references[0].Place.File; number != 0 {
		err := l.reading(dataName(number), func(file io.ReaderAt, size int64) error { return l.readFile(file, size, references) })
		return cmp.Or(err, l.checkMemory())
	}
	for _, r := range references {
		if _, err := l.decode(r, r.Inline); err != nil {
			return fmt.Errorf("%s: a block is %w", l.config.Dir.Path(r.Source), err)
		}
	}
	return l.checkMemory()
}

func (l *loader) readFile(file io.ReaderAt, size int64, references []*format.Reference) error {
	var data []byte
	for _, r := range references {
		place := r.Place
		if place.Length > size-place.Offset {
			return fmt.Errorf("%w: it ends within the block at byte %d", journal.ErrDamaged, place.Offset)
		}
		data = slices.Grow(data[:0], int(place.Length))[:place.Length]
		if _, err := file.ReadAt(data, place.Offset); err != nil {
			return err
		}
		if xxh3.Hash(data) != place.Sum {
			return fmt.Errorf("%w: the block at byte %d fails its checksum", journal.ErrDamaged, place.Offset)
		}
		block, err := l.decode(r, data)
		if err != nil {
			return fmt.Errorf("the block at byte %d is %w", place.Offset, err)
		}
		l.note(block, place, size)
	}
	return nil
}

func (l *loader) decode(r *format.Reference, data []byte) (format.Block, error) {
	block, err := r.Decode(data)
	if err == nil {
		l.bytes.Add(block.Size())
	}
	return block, err
}

func (l *loader) checkMemory() error {
	if l.bytes.Load() > l.config.MemoryLimit {
		return TooLarge(l.config)
	}
	return nil
}

// TooLarge returns the error for a folder whose tables do not fit in memory.
func TooLarge(config Config) error {
	return fmt.Errorf("the tables in %s need more than the memory limit of %d MiB: raise --memory-limit", config.Dir.Path(""), config.MemoryLimit>>20)
}

func (l *loader) note(block format.Block, place format.Place, size int64) {
	l.adding.Lock()
	defer l.adding.Unlock()
	file := l.found[place.File]
	if file == nil {
		file = &DataFile{number: place.File, size: size, places: map[format.Key]format.Place{}}
		l.found[place.File] = file
		l.adopt(file)
	}
	file.places[block.Key()] = place
}
