// Package wire frames PostgreSQL's protocol on a connection. pgproto3 encodes and decodes the messages; this
// package adds the size limits, the buffering, and a way to stream a message's body without holding it.
// It knows nothing of what the messages mean.
package wire

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const (
	// MaxStartupBytes bounds each message before log-in.
	MaxStartupBytes = 10_000
	// MaxMessageBytes bounds every later message but CopyData, which is never held whole.
	MaxMessageBytes = 256 << 20

	// The read buffer is small, because larger reads go around it, straight to their destination.
	readBufferBytes = 8 << 10
	// keptBytes is the largest buffer that an idle connection holds on to.
	keptBytes  = 1 << 20
	lengthSize = 4
)

// ErrMalformed marks a message whose frame was sound, so that the next one can still be read.
var ErrMalformed = sqlerr.New(sqlerr.ProtocolViolation, "invalid message format")

// Reader reads a client's messages, one at a time.
type Reader struct {
	in    *bufio.Reader
	limit int
	// unread is what is left of the current message's body.
	unread int
	body   []byte
}

// NewReader returns a reader that accepts messages of up to MaxStartupBytes.
func NewReader(r io.Reader) *Reader {
	return &Reader{in: bufio.NewReaderSize(r, readBufferBytes), limit: MaxStartupBytes}
}

// LoggedIn raises the limit to MaxMessageBytes.
func (r *Reader) LoggedIn() { r.limit = MaxMessageBytes }

// Buffered reports whether input has arrived that was not read yet.
func (r *Reader) Buffered() bool { return r.in.Buffered() > 0 }

// Startup returns the body of a start-up packet, which has no type byte. It holds at least a four-byte code.
func (r *Reader) Startup() ([]byte, error) {
	if _, err := r.readHeader(lengthSize, 4); err != nil {
		return nil, err
	}
	return r.readBody()
}

// Next skips what is left of the current message and returns the type of the next.
// If a read deadline interrupts it, or Read, the reader keeps its place.
func (r *Reader) Next() (byte, error) {
	if cap(r.body) > keptBytes {
		r.body = nil
	}
	skipped, err := r.in.Discard(r.unread)
	r.unread -= skipped
	if err != nil {
		return 0, err
	}
	return r.readHeader(1+lengthSize, 0)
}

// readHeader reads a header that ends in a length, and returns its first byte.
func (r *Reader) readHeader(size, minBody int) (byte, error) {
	header, err := r.in.Peek(size)
	if err != nil {
		return 0, err
	}
	length := int(int32(binary.BigEndian.Uint32(header[size-lengthSize:])))
	if length < lengthSize+minBody {
		return 0, sqlerr.New(sqlerr.ProtocolViolation, "invalid message length")
	}
	r.unread = length - lengthSize
	first := header[0]
	_, err = r.in.Discard(size)
	return first, err
}

// Decode reads the current message into m, whose byte slices hold until the next call of Next.
func (r *Reader) Decode(m pgproto3.Message) error {
	body, err := r.readBody()
	if err != nil {
		return err
	}
	if m.Decode(body) != nil {
		return ErrMalformed
	}
	return nil
}

// readBody grows its buffer as bytes arrive, so a length alone reserves nothing.
func (r *Reader) readBody() ([]byte, error) {
	if r.unread > r.limit {
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "a message of %d bytes is over the limit of %d", r.unread, r.limit)
	}
	r.body = r.body[:0]
	for r.unread > 0 {
		have, more := len(r.body), min(r.unread, max(len(r.body), readBufferBytes))
		r.body = slices.Grow(r.body, more)[:have+more]
		if _, err := io.ReadFull(r, r.body[have:]); err != nil {
			return nil, err
		}
	}
	return r.body, nil
}

// Holds returns how many bytes Decode would read: none of a message that is over the limit.
func (r *Reader) Holds() int {
	if r.unread > r.limit {
		return 0
	}
	return r.unread
}

// Unread returns the number of bytes left in the current message.
func (r *Reader) Unread() int { return r.unread }

// Read reads from the current message's body. It returns io.EOF at the body's end.
func (r *Reader) Read(p []byte) (int, error) {
	if r.unread == 0 {
		return 0, io.EOF
	}
	n, err := r.in.Read(p[:min(len(p), r.unread)])
	r.unread -= n
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// AwaitFailure reads ahead, without consuming anything, until reading fails. It returns nil if the buffer fills first.
func (r *Reader) AwaitFailure() error {
	_, err := r.in.Peek(readBufferBytes)
	return err
}
