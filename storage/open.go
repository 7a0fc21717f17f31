package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/simdsrv/simdsrv/storage/disk"
	"github.com/simdsrv/simdsrv/storage/format"
	"github.com/simdsrv/simdsrv/storage/journal"
)

// Open locks a folder and reads it. An empty one is first given the initial version. Unless all that it reads is
// sound, it changes nothing, and its error names the file at fault. The caller closes the folder.
func Open(ctx context.Context, config Config, initial Version) (*Folder, error) {
	config.MinFileBytes = cmp.Or(config.MinFileBytes, 1<<20)
	f := &Folder{config: config}
	// Looking before locking leaves no lock file in somebody else's folder.
	_, err := f.identify()
	if err != nil {
		return nil, err
	}
	if f.lock, err = config.Dir.Lock(lockName); errors.Is(err, disk.ErrLocked) {
		return nil, fmt.Errorf("%s is in use by another server", config.Dir.Path(""))
	} else if err != nil {
		return nil, err
	}
	blank, err := f.identify()
	if err == nil && blank {
		err = f.initialize(initial)
	}
	if err == nil {
		err = f.recover(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, f.lock.Close())
	}
	return f, nil
}

// identify fails unless the folder is of a known format, or is blank: empty, or left so by a crash at its first start.
func (f *Folder) identify() (blank bool, err error) {
	names, err := f.config.Dir.List()
	switch {
	case err != nil:
		return false, err
	case slices.Contains(names, formatName):
		return false, f.reading(formatName, checkFormat)
	}
	own := []string{lockName, "lost+found"}
	if slices.Contains(names, formatName+partial) {
		own = append(own, formatName+partial, logName(1), logName(1)+partial, checkpointName, checkpointName+partial)
	}
	if i := slices.IndexFunc(names, func(name string) bool { return !slices.Contains(own, name) }); i >= 0 {
		return false, fmt.Errorf("%s is neither empty nor a data folder: it has %q, but no %s", f.config.Dir.Path(""), names[i], formatName)
	}
	return true, nil
}

func checkFormat(file io.ReaderAt, size int64) error {
	line := make([]byte, min(size, 2*int64(len(formatLine))))
	if _, err := file.ReadAt(line, 0); err != nil && len(line) > 0 {
		return err
	}
	var version int
	if _, err := fmt.Sscanf(string(line), formatLine, &version); err != nil || version < 1 {
		return journal.ErrDamaged
	}
	if version > format.Version {
		return fmt.Errorf("format %d is newer than this server's, %d: run a newer simdsrv", version, format.Version)
	}
	return nil
}

// reading opens a file for a function, whose error it adds the file's name to.
func (f *Folder) reading(name string, read func(file io.ReaderAt, size int64) error) error {
	file, err := f.config.Dir.Open(name)
	if err != nil {
		return err
	}
	size, err := file.Size()
	if err == nil {
		if err = read(file, size); err != nil {
			err = fmt.Errorf("%s: %w", f.config.Dir.Path(name), err)
		}
	}
	return errors.Join(err, file.Close())
}

// initialize fills a blank folder. The format's file claims it first, and gets its name last.
func (f *Folder) initialize(initial Version) error {
	dir := f.config.Dir
	if err := disk.Write(dir, formatName+partial, fmt.Appendf(nil, formatLine, format.Version)); err != nil {
		return err
	}
	if err := dir.Sync(); err != nil {
		return err
	}
	if _, err := f.install(logName(1), journal.Header{Number: 1}); err != nil {
		return err
	}
	if err := f.writeCatalog(initial, 1, nil); err != nil {
		return err
	}
	return disk.Install(dir, formatName+partial, formatName)
}

func (f *Folder) recover(ctx context.Context) error {
	names, err := f.config.Dir.List()
	if err != nil {
		return err
	}
	image := format.NewImage()
	if err := f.replay(ctx, image, names); err != nil {
		return err
	}
	if err := f.load(ctx, image); err != nil {
		return err
	}
	if f.log.File, err = f.config.Dir.Open(logName(f.log.Number)); err != nil {
		return err
	}
	// What the last process wrote may not be on the disk yet, and is about to be relied on.
	if err := errors.Join(f.log.Rewind(), f.config.Dir.Sync()); err != nil {
		return errors.Join(err, f.log.File.Close())
	}
	f.sweep(names)
	return nil
}

// replay applies the checkpoint, and the logs from the one that it names to the last that exists.
func (f *Folder) replay(ctx context.Context, image *format.Image, names []string) error {
	apply := func(name string) (state journal.State, err error) {
		err = f.reading(name, func(file io.ReaderAt, size int64) (err error) {
			state, err = journal.Read(file, size, func(record []byte) error {
				return cmp.Or(context.Cause(ctx), image.Apply(record, name))
			})
			return err
		})
		return state, err
	}
	checkpoint, err := apply(checkpointName)
	if err != nil {
		return err
	}
	if checkpoint.Bytes() == 0 {
		return f.damaged(checkpointName, "it is cut short")
	}
	f.firstLog = checkpoint.Number
	last := f.firstLog
	for _, name := range names {
		last = max(last, numberOf(name, logSuffix))
	}
	for number := f.firstLog; number <= last; number++ {
		if number > f.firstLog {
			if err := f.checkEnd(number); err != nil {
				return err
			}
		}
		if f.log.State, err = apply(logName(number)); err != nil {
			return err
		}
		if f.log.Number != number {
			return f.damaged(logName(number), fmt.Sprintf("it calls itself log %d", f.log.Number))
		}
		f.addLogBytes(f.log.Bytes())
	}
	return nil
}

func (f *Folder) damaged(name, how string) error {
	return fmt.Errorf("%s: %w: %s", f.config.Dir.Path(name), journal.ErrDamaged, how)
}

// checkEnd fails unless the log that has just been read ends where the next one says.
func (f *Folder) checkEnd(next uint64) error {
	var header journal.Header
	err := f.reading(logName(next), func(file io.ReaderAt, _ int64) (err error) {
		header, err = journal.ReadHeader(file)
		return err
	})
	if err == nil && header.Previous != f.log.End {
		return f.damaged(logName(f.log.Number), fmt.Sprintf("its records end at byte %d instead of %d", f.log.End, header.Previous))
	}
	return err
}

// sweep removes what crashes have left behind.
func (f *Folder) sweep(names []string) {
	needed := map[uint64]bool{}
	for _, file := range f.files {
		needed[file.number] = true
	}
	for _, name := range names {
		log, data := numberOf(name, logSuffix), numberOf(name, dataSuffix)
		f.lastFile.Store(max(f.lastFile.Load(), data))
		if isPartial(name) || log != 0 && log < f.firstLog || data != 0 && !needed[data] {
			f.remove(name)
		}
	}
}
