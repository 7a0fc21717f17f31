package disk

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// OS returns a folder of the operating system, which it creates, with its parents, if need be.
func OS(path string) (Dir, error) {
	dir := osDir(filepath.Clean(path))
	return dir, dir.create()
}

type osDir string

func (d osDir) create() error {
	parent := osDir(filepath.Dir(string(d)))
	if _, err := os.Stat(string(d)); !errors.Is(err, fs.ErrNotExist) || parent == d {
		return err
	}
	if err := parent.create(); err != nil {
		return err
	}
	if err := os.Mkdir(string(d), 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return parent.Sync()
}

func (d osDir) Path(name string) string { return filepath.Join(string(d), name) }

func (d osDir) List() ([]string, error) {
	entries, err := os.ReadDir(string(d))
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names, err
}

func (d osDir) Create(name string) (File, error) { return d.open(name, os.O_CREATE|os.O_TRUNC) }

func (d osDir) Open(name string) (File, error) { return d.open(name, 0) }

func (d osDir) open(name string, flags int) (osFile, error) {
	file, err := os.OpenFile(d.Path(name), os.O_RDWR|flags, 0o600)
	return osFile{file}, err
}

func (d osDir) Rename(from, to string) error { return os.Rename(d.Path(from), d.Path(to)) }

func (d osDir) Remove(name string) error { return os.Remove(d.Path(name)) }

func (d osDir) Sync() error {
	dir, err := os.Open(string(d))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

func (d osDir) Lock(name string) (io.Closer, error) {
	file, err := d.open(name, os.O_CREATE)
	if err != nil {
		return nil, err
	}
	if err := lock(file.File); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

type osFile struct{ *os.File }

func (f osFile) Size() (int64, error) { return f.Seek(0, io.SeekEnd) }
