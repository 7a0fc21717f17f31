// Package files gives statements the files of one folder, and no others. It knows nothing of sessions.
package files

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Root is the folder. The operating system keeps every path inside it, whatever happens to its links meanwhile.
type Root struct {
	root *os.Root
	// paths are its absolute names: as given, and with links resolved.
	paths [2]string
}

// OpenRoot opens a folder for as long as the server runs.
func OpenRoot(dir string) (*Root, error) {
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	resolved, err := filepath.EvalSymlinks(absolute)
	if err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(resolved)
	return &Root{root: root, paths: [2]string{absolute, resolved}}, err
}

// Permit says whether a user may reach files. A nil Root has none.
func (r *Root) Permit(rights roles.Rights) error {
	const hint = `psql's \copy and simdsrv load read and write the client's own files.`
	switch {
	case r == nil:
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: the server was started without --file-root, and so reaches no files").WithHint(hint)
	case rights < roles.Everything:
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only a superuser may use files on the server").WithHint(hint)
	}
	return nil
}

// relative returns a path from the root. An absolute one that is outside it stays so, for os.Root to refuse.
func (r *Root) relative(path string) string {
	for _, dir := range r.paths {
		if rest, ok := strings.CutPrefix(path, strings.TrimSuffix(dir, string(filepath.Separator))+string(filepath.Separator)); ok {
			return cmp.Or(strings.TrimLeft(rest, string(filepath.Separator)), ".")
		}
	}
	return path
}

// failure explains an error of os.Root. It does not tell where the folder is.
func failure(action, path string, err error) error {
	code, reason := sqlerr.IOError, "it is outside --file-root"
	errno, fromSystem := errors.AsType[syscall.Errno](err)
	if fromSystem {
		reason = errno.Error()
	}
	switch {
	case err == nil:
		return nil
	case !fromSystem || errors.Is(err, fs.ErrPermission):
		code = sqlerr.InsufficientPrivilege
	case errors.Is(err, fs.ErrNotExist) || errno == syscall.ENOTDIR:
		code = sqlerr.UndefinedFile
	case errno == syscall.ENOSPC:
		code = sqlerr.DiskFull
	}
	return sqlerr.New(code, `could not %s file "%s": %s`, action, path, reason)
}

func errIrregular(path string) error {
	return sqlerr.New(sqlerr.WrongObjectType, `"%s" is not a regular file`, path)
}

// Open opens a regular file for reading.
func (r *Root) Open(path string) (*os.File, error) {
	file, err := r.root.OpenFile(r.relative(path), os.O_RDONLY|syscall.O_NONBLOCK, 0) // a named pipe would block
	if err != nil {
		return nil, failure("open", path, err)
	}
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return nil, cmp.Or(failure("open", path, cmp.Or(err, file.Close())), errIrregular(path))
	}
	return file, nil
}

// Draft is a file that gets its name only once it is complete, so that a failure loses no earlier one.
type Draft struct {
	root            *Root
	file            *os.File
	buffer          *bufio.Writer
	path, temporary string
}

// Create starts a file. The caller discards it, kept or not.
func (r *Root) Create(path string) (*Draft, error) {
	mode := fs.FileMode(0o644)
	switch info, err := r.root.Stat(r.relative(path)); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, failure("write", path, err)
	case !info.Mode().IsRegular():
		return nil, errIrregular(path)
	default:
		mode = info.Mode().Perm()
	}
	dir, _ := filepath.Split(r.relative(path))
	d := &Draft{root: r, path: path, temporary: dir + ".simdsrv-" + rand.Text()}
	var err error
	if d.file, err = r.root.OpenFile(d.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode); err != nil {
		return nil, failure("write", path, err)
	}
	d.buffer = bufio.NewWriterSize(d.file, 256<<10)
	return d, nil
}

// Append adds to the file.
func (d *Draft) Append(data []byte) error {
	_, err := d.buffer.Write(data)
	return failure("write", d.path, err)
}

// Keep puts the file in its place.
func (d *Draft) Keep() error {
	err := cmp.Or(d.buffer.Flush(), d.file.Sync(), d.file.Close())
	if err == nil {
		err = d.root.root.Rename(d.temporary, d.root.relative(d.path))
	}
	return failure("write", d.path, err)
}

// Discard removes the file, unless it was kept.
func (d *Draft) Discard() { _, _ = d.file.Close(), d.root.root.Remove(d.temporary) }
