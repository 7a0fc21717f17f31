// Package disk is all that storage asks of a file system, so that tests can put one in its place that fails and
// crashes. It knows nothing of what the files hold.
package disk

import (
	"errors"
	"io"
)

// Dir is a folder without sub-folders. A power loss may undo any change to its entries that no Sync has followed.
type Dir interface {
	// Path returns what messages call a file or, given no name, the folder.
	Path(name string) string
	List() ([]string, error)
	// Create makes an empty file that only its owner can read, or empties the one of that name.
	Create(name string) (File, error)
	Open(name string) (File, error)
	// Rename replaces any file of the new name, in one step.
	Rename(from, to string) error
	Remove(name string) error
	Sync() error
	// Lock creates a file if need be and locks it, until the result is closed or the process ends.
	// It fails with ErrLocked if somebody else has done so.
	Lock(name string) (io.Closer, error)
}

// File is an open file. A power loss may undo any part of the changes that no Sync has followed, and so may a
// Sync that fails, even if a later one succeeds.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Size() (int64, error)
	Truncate(size int64) error
	Sync() error
}

// ErrLocked is the error for a lock that is taken.
var ErrLocked = errors.New("locked")

// Write makes a file with the given contents and syncs it, but not its entry in the folder.
func Write(dir Dir, name string, data []byte) error {
	file, err := dir.Create(name)
	if err != nil {
		return err
	}
	if _, err = file.WriteAt(data, 0); err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// Install renames a file, and makes sure that a power loss does not undo that.
func Install(dir Dir, from, to string) error {
	if err := dir.Rename(from, to); err != nil {
		return err
	}
	return dir.Sync()
}
