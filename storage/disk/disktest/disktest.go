// Package disktest simulates a folder on a disk that can fail any call and lose power at any point.
package disktest

import (
	"bytes"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"sync"

	"github.com/simdsrv/simdsrv/storage/disk"
)

// sector is the unit in which a write survives or not. It is small, so that short records tear too.
const sector = 16

// Dir is a disk.Dir in memory.
type Dir struct {
	// Before, if set, runs before each call that changes something: create, write, truncate, sync, rename, remove
	// and syncdir. The call fails with its error; a write then does half of its work.
	Before func(call, name string) error

	mu sync.Mutex
	// entries is what programs see, and durable what is certain to be on the disk. pending leads from one to the other.
	entries, durable map[string]*inode
	pending          []func(entries map[string]*inode)
	locked           bool
}

type inode struct {
	data, durable []byte
	pending       []edit
}

// edit writes data or, if that is nil, truncates.
type edit struct {
	offset int
	data   []byte
}

func (e edit) apply(to []byte) []byte {
	to = append(to, make([]byte, max(e.offset+len(e.data)-len(to), 0))...)
	if e.data == nil {
		return to[:e.offset]
	}
	copy(to[e.offset:], e.data)
	return to
}

func (n *inode) edit(e edit) { n.data, n.pending = e.apply(n.data), append(n.pending, e) }

// New returns a folder that holds the given files.
func New(files map[string][]byte) *Dir {
	d := &Dir{entries: map[string]*inode{}}
	for name, data := range files {
		d.entries[name] = &inode{data: bytes.Clone(data), durable: bytes.Clone(data)}
	}
	d.durable = maps.Clone(d.entries)
	return d
}

// Files returns a copy of what programs see.
func (d *Dir) Files() map[string][]byte {
	d.mu.Lock()
	defer d.mu.Unlock()
	files := map[string][]byte{}
	for name, n := range d.entries {
		files[name] = bytes.Clone(n.data)
	}
	return files
}

// Kill returns the folder as the next process would find it if this one died now: what is not synced stays so.
// The two share their files, so d must not be written again.
func (d *Dir) Kill() *Dir {
	d.mu.Lock()
	defer d.mu.Unlock()
	return &Dir{entries: maps.Clone(d.entries), durable: maps.Clone(d.durable), pending: slices.Clone(d.pending)}
}

// Crash returns the folder as it might be after a power loss now. Of the changes to entries and to sectors that
// are not synced, it keeps those for which survives says so.
func (d *Dir) Crash(survives func() bool) *Dir {
	d.mu.Lock()
	defer d.mu.Unlock()
	entries, files := maps.Clone(d.durable), map[string][]byte{}
	for _, change := range d.pending {
		if survives() {
			change(entries)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		data := bytes.Clone(entries[name].durable)
		for _, e := range entries[name].pending {
			if survives() {
				data = e.apply(data)
			}
		}
		files[name] = data
	}
	return New(files)
}

// do runs a call, unless Before fails it.
func (d *Dir) do(call, name string, work func(failure error) error) error {
	var failure error
	if d.Before != nil {
		failure = d.Before(call, name)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := work(failure); err != nil {
		return &fs.PathError{Op: call, Path: d.Path(name), Err: err}
	}
	return nil
}

func (d *Dir) change(change func(entries map[string]*inode)) {
	change(d.entries)
	d.pending = append(d.pending, change)
}

// Path implements disk.Dir.
func (d *Dir) Path(name string) string { return path.Join("simulated", name) }

// List implements disk.Dir.
func (d *Dir) List() ([]string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Sorted(maps.Keys(d.entries)), nil
}

// Create implements disk.Dir.
func (d *Dir) Create(name string) (disk.File, error) {
	f := &file{dir: d, name: name, inode: &inode{}}
	return f, d.do("create", name, func(failure error) error {
		if failure == nil {
			d.change(func(entries map[string]*inode) { entries[name] = f.inode })
		}
		return failure
	})
}

// Open implements disk.Dir.
func (d *Dir) Open(name string) (disk.File, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.entries[name] == nil {
		return nil, &fs.PathError{Op: "open", Path: d.Path(name), Err: fs.ErrNotExist}
	}
	return &file{dir: d, name: name, inode: d.entries[name]}, nil
}

// Rename implements disk.Dir.
func (d *Dir) Rename(from, to string) error { return d.unlink("rename", from, to) }

// Remove implements disk.Dir.
func (d *Dir) Remove(name string) error { return d.unlink("remove", name, "") }

func (d *Dir) unlink(call, name, newName string) error {
	return d.do(call, name, func(failure error) error {
		n := d.entries[name]
		if n == nil {
			return fs.ErrNotExist
		}
		if failure == nil {
			d.change(func(entries map[string]*inode) {
				if delete(entries, name); newName != "" {
					entries[newName] = n
				}
			})
		}
		return failure
	})
}

// Sync implements disk.Dir.
func (d *Dir) Sync() error {
	return d.do("syncdir", "", func(failure error) error {
		if failure == nil {
			d.durable, d.pending = maps.Clone(d.entries), nil
		}
		return failure
	})
}

// Lock implements disk.Dir. It makes no file.
func (d *Dir) Lock(string) (io.Closer, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.locked {
		return nil, disk.ErrLocked
	}
	d.locked = true
	return lock{d}, nil
}

type lock struct{ dir *Dir }

func (l lock) Close() error {
	l.dir.mu.Lock()
	defer l.dir.mu.Unlock()
	l.dir.locked = false
	return nil
}

type file struct {
	dir   *Dir
	name  string
	inode *inode
}

func (f *file) ReadAt(p []byte, offset int64) (int, error) {
	f.dir.mu.Lock()
	defer f.dir.mu.Unlock()
	return bytes.NewReader(f.inode.data).ReadAt(p, offset)
}

func (f *file) Size() (int64, error) {
	f.dir.mu.Lock()
	defer f.dir.mu.Unlock()
	return int64(len(f.inode.data)), nil
}

func (f *file) WriteAt(p []byte, offset int64) (n int, err error) {
	err = f.dir.do("write", f.name, func(failure error) error {
		if failure != nil {
			p = p[:len(p)/2]
		}
		for part := range slices.Chunk(bytes.Clone(p), sector) {
			f.inode.edit(edit{int(offset) + n, part})
			n += len(part)
		}
		return failure
	})
	return n, err
}

func (f *file) Truncate(size int64) error {
	return f.dir.do("truncate", f.name, func(failure error) error {
		if failure == nil {
			f.inode.edit(edit{offset: int(size)})
		}
		return failure
	})
}

// Sync, if it fails, gets every other change to the disk and forgets the rest, as Linux may.
func (f *file) Sync() error {
	return f.dir.do("sync", f.name, func(failure error) error {
		for i, e := range f.inode.pending {
			if failure == nil || i%2 == 0 {
				f.inode.durable = e.apply(f.inode.durable)
			}
		}
		f.inode.pending = nil
		return failure
	})
}

func (f *file) Close() error { return nil }
