package formats

import (
	"context"
	"errors"
	"io"
	"unsafe"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// readBytes is the most that is read at once, so that it is still cached when it is scanned.
	readBytes = 128 << 10
	// chunkBytes is the size from which a chunk takes no further record.
	chunkBytes = 32 << 20
	// maxRecordBytes is the size of the longest line or tuple.
	maxRecordBytes = 1 << 30
)

// chunk is a run of whole records: lines without their ends, or tuples.
type chunk struct {
	data    []byte
	records []span
	// first is the number of records before it, the header included.
	first int64
	// failure, if not nil, is what is wrong with the record that comes next.
	failure error
}

type span struct{ from, to uint32 }

// framer finds the records of a stream. It is the only part of reading that is not parallel.
type framer interface {
	// frame goes on through c.data, adding records until there are limit of them or it needs more data; if eof is
	// set, none will come. It returns where the next record starts, and whether the data has ended there.
	frame(c *chunk, limit int, eof bool) (next int, ended bool, err error)
	// restart says that a new chunk starts with the given record, which may have been scanned in part.
	restart(record int64)
	// line returns the line number of a record.
	line(record int64) int64
}

// source cuts a stream into chunks.
type source struct {
	reader  io.Reader
	framer  framer
	account *vector.Account
	// carry is what has been read past the last chunk.
	carry   []byte
	records int64
	// eof says that the reader has no more, and ended that no chunk is to come.
	eof, ended bool
}

// next fills c with up to limit records.
func (s *source) next(ctx context.Context, c *chunk, limit int) {
	c.data, c.records, c.first = c.data[:0], c.records[:0], s.records
	s.framer.restart(s.records)
	if c.failure = s.fill(ctx, c, limit); c.failure != nil {
		s.ended = true
	}
	s.records += int64(len(c.records))
}

func (s *source) fill(ctx context.Context, c *chunk, limit int) (err error) {
	defer sqlerr.Recover(&err)
	c.data = vector.Grow(s.account, c.data, len(s.carry))
	copy(c.data, s.carry)
	for {
		next, ended, err := s.framer.frame(c, limit, s.eof)
		switch {
		case err != nil:
			return err
		case ended:
			s.ended = true
			return s.drain(ctx, c)
		case len(c.records) == limit || next >= chunkBytes:
			s.carry = append(s.carry[:0], c.data[next:]...)
			return nil
		case len(c.data)-next > maxRecordBytes:
			return errRecordTooLong()
		}
		if err := s.read(ctx, c); err != nil {
			return err
		}
	}
}

func errRecordTooLong() error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "a row of COPY data exceeds %d bytes", maxRecordBytes)
}

func (s *source) read(ctx context.Context, c *chunk) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	had := len(c.data)
	if cap(c.data) < had+readBytes {
		c.data = vector.Grow(s.account, c.data, had+readBytes)
	}
	n, err := s.reader.Read(c.data[had : had+readBytes])
	c.data = c.data[:had+n]
	if s.eof = errors.Is(err, io.EOF); s.eof {
		return nil
	}
	return err
}

// drain discards what follows an end marker.
func (s *source) drain(ctx context.Context, c *chunk) error {
	for keep := len(c.data); !s.eof; c.data = c.data[:keep] {
		if err := s.read(ctx, c); err != nil {
			return err
		}
	}
	return nil
}

// view returns a string that holds only until b changes.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// bytesOf returns bytes that may only be read.
func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }
