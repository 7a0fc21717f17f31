package wire

import (
	"io"
	"slices"

	"github.com/jackc/pgx/v5/pgproto3"
)

// flushBytes is how much output gathers before it is written without being asked for.
const flushBytes = 128 << 10

// Writer gathers messages, so that a short reply takes one write and a long one few.
// After a failure it drops all output, and Err says why.
type Writer struct {
	out io.Writer
	buf []byte
	err error
}

// NewWriter returns a writer to out.
func NewWriter(out io.Writer) *Writer { return &Writer{out: out} }

// Send adds a message.
func (w *Writer) Send(m pgproto3.BackendMessage) {
	w.flushIfFull()
	if buf, err := m.Encode(w.buf); err == nil {
		w.buf = buf
	} else if w.err == nil {
		w.err = err
	}
}

// Extend adds n bytes, which the caller fills with whole messages before its next call.
func (w *Writer) Extend(n int) []byte {
	w.flushIfFull()
	start := len(w.buf)
	w.buf = slices.Grow(w.buf, n)[:start+n]
	return w.buf[start:]
}

func (w *Writer) flushIfFull() {
	if len(w.buf) >= flushBytes {
		w.Flush()
	}
}

// Flush writes all that has gathered.
func (w *Writer) Flush() {
	if len(w.buf) > 0 && w.err == nil {
		_, w.err = w.out.Write(w.buf)
	}
	w.buf = w.buf[:0]
	if cap(w.buf) > keptBytes {
		w.buf = nil
	}
}

// Err returns the first failure to encode or write.
func (w *Writer) Err() error { return w.err }
