package dataset

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/simdsrv/simdsrv/formats/parquet"
	"github.com/simdsrv/simdsrv/formats/records"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// File is a regular file that can be opened again and again.
type File struct {
	Name string
	Open func() (*os.File, error)
	// Progress, which may be nil, hears of the bytes that are read, from any goroutine.
	Progress func(bytes int)
}

// Source is a file that has been surveyed.
type Source struct {
	File
	// Description says how it is written.
	Description string
	Rows        int64
	// Columns lists the table's columns that it has, in its own order, and fields where each is in its records.
	Columns []int
	fields  []int

	info fs.FileInfo
	// One of these is set.
	text    *text
	parquet *parquet.File
}

func (s *Source) syntax() records.Syntax {
	if s.text == nil {
		return nil
	}
	return s.text.syntax
}

// handle is an open file.
type handle struct {
	file     *os.File
	size     int64
	progress func(int)
}

// open fails if the file is no longer the one that was first opened.
func (s *Source) open() (*handle, error) {
	file, err := s.Open()
	if err != nil {
		return nil, readFailure(err)
	}
	h := &handle{file: file, progress: s.Progress}
	info, err := file.Stat()
	switch {
	case err != nil:
	case s.info == nil:
		s.info = info
	case !os.SameFile(info, s.info) || info.Size() != s.info.Size() || !info.ModTime().Equal(s.info.ModTime()):
		err = errChanged()
	}
	if err != nil {
		h.close()
		return nil, readFailure(err)
	}
	h.size = info.Size()
	return h, nil
}

func errChanged() error {
	return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "the file changed while it was being read")
}

// readFailure gives a SQLSTATE to an error of the file system or of a decompressor.
func readFailure(err error) error {
	if _, ok := errors.AsType[*sqlerr.Error](err); ok || err == nil {
		return err
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return sqlerr.New(sqlerr.IOError, "could not read the file: %v", failed.Err)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return sqlerr.New(sqlerr.BadCopyFileFormat, "the file is truncated")
	}
	return sqlerr.New(sqlerr.BadCopyFileFormat, "the file is damaged: %v", err)
}

func (h *handle) ReadAt(p []byte, offset int64) (int, error) {
	n, err := h.file.ReadAt(p, offset)
	if h.progress != nil {
		h.progress(n)
	}
	return n, err
}

func (h *handle) isParquet() bool { return parquet.Starts(io.NewSectionReader(h.file, 0, h.size)) }

func (h *handle) close() { _ = h.file.Close() } // nothing was written
