package server

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// copyFormat returns the overall format of a COPY and that of each column.
func copyFormat(binary bool, columns int) (byte, []uint16) {
	format := formatCode(binary)
	return byte(format), slices.Repeat([]uint16{uint16(format)}, columns)
}

// CopyOut implements engine.Client.
func (c *conn) CopyOut(binary bool, columns int) error {
	overall, each := copyFormat(binary, columns)
	return c.reply(&pgproto3.CopyOutResponse{OverallFormat: overall, ColumnFormatCodes: each}, nil)
}

// CopyData implements engine.Client.
func (c *conn) CopyData(row []byte) error {
	if len(row) > maxRowBytes {
		return errRowTooLarge()
	}
	message := c.out.Extend(headerBytes + len(row))
	putHeader(message, 'd', len(message))
	copy(message[headerBytes:], row)
	return c.out.Err()
}

// CopyDone implements engine.Client.
func (c *conn) CopyDone() error { return c.reply(&pgproto3.CopyDone{}, nil) }

// CopyIn implements engine.Client.
func (c *conn) CopyIn(ctx context.Context, binary bool, columns int) (io.Reader, error) {
	overall, each := copyFormat(binary, columns)
	c.stopWatch() // reading the data notices a dropped connection by itself
	interrupted := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		c.interruptRead()
		close(interrupted)
	})
	c.stopCopy = func() {
		if !stop() {
			<-interrupted
		}
	}
	c.out.Send(&pgproto3.CopyInResponse{OverallFormat: overall, ColumnFormatCodes: each})
	c.out.Flush()
	return &copyReader{c: c, statement: ctx}, c.out.Err()
}

// endCopy takes the reader back from a COPY FROM STDIN, and reports whether there was one.
func (c *conn) endCopy() bool {
	if c.stopCopy == nil {
		return false
	}
	c.stopCopy()
	c.stopCopy = nil
	c.resumeReads()
	return true
}

// copyReader joins the bodies of CopyData messages, which go from the socket straight to the caller's buffer.
type copyReader struct {
	c         *conn
	statement context.Context
	err       error
}

func (r *copyReader) Read(p []byte) (n int, err error) {
	for r.err == nil && n == 0 && len(p) > 0 {
		n, r.err = r.step(p)
	}
	return n, r.err
}

// step reads some data, or one message header.
func (r *copyReader) step(p []byte) (int, error) {
	c := r.c
	if c.ctx.Err() != nil {
		return 0, r.explain(c.ctx.Err())
	}
	if c.in.Unread() > 0 {
		n, err := c.in.Read(p)
		return n, r.explain(err)
	}
	kind, err := c.in.Next()
	switch {
	case err != nil:
		return 0, r.explain(err)
	case kind == 'd', (kind == 'H' || kind == 'S') && c.in.Unread() == 0:
		return 0, nil
	case kind == 'c':
		return 0, io.EOF
	case kind == 'f':
		var m pgproto3.CopyFail
		if err := c.decode(&m); err != nil {
			return 0, err
		}
		return 0, sqlerr.New(sqlerr.QueryCanceled, "COPY from stdin failed: %s", m.Message)
	default:
		return 0, r.explain(sqlerr.New(sqlerr.ProtocolViolation, "unexpected message type 0x%02X during COPY from stdin", kind))
	}
}

// explain turns a failure to read into the statement's error. That is never io.EOF, which would commit half a copy.
func (r *copyReader) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, os.ErrDeadlineExceeded) && r.c.ctx.Err() == nil:
		return context.Cause(r.statement)
	default:
		r.c.end(err)
		return sqlerr.New(sqlerr.ConnectionFailure, "the connection ended during COPY from stdin")
	}
}
