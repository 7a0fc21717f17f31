package wire

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func TestReaderSkipsWhatWasNotRead(t *testing.T) {
	long := strings.Repeat("x", 3*readBufferBytes)
	stream, _ := (&pgproto3.CopyData{Data: []byte("abcdef")}).Encode(nil)
	stream, _ = (&pgproto3.Query{String: long}).Encode(stream)
	r := NewReader(iotest.HalfReader(bytes.NewReader(stream)))
	r.LoggedIn()

	part := make([]byte, 2)
	if kind, err := r.Next(); kind != 'd' || err != nil {
		t.Fatalf("first message: %c, %v", kind, err)
	}
	if _, err := io.ReadFull(r, part); string(part) != "ab" || r.Unread() != 4 {
		t.Fatalf("read %q, %v, with %d left", part, err, r.Unread())
	}
	var q pgproto3.Query
	if kind, err := r.Next(); kind != 'Q' || err != nil || r.Decode(&q) != nil || q.String != long {
		t.Fatalf("second message: %c, %v, %d bytes", kind, err, len(q.String))
	}
}

func TestReaderRefusesBadFrames(t *testing.T) {
	for name, c := range map[string]struct {
		stream string
		want   sqlerr.Code
	}{
		"short length":    {"Q\x00\x00\x00\x03", sqlerr.ProtocolViolation},
		"negative length": {"Q\xff\xff\xff\xff", sqlerr.ProtocolViolation},
		"over the limit":  {"Q\x00\x01\x00\x00", sqlerr.ProtocolViolation},
		"no terminator":   {"Q\x00\x00\x00\x05x", sqlerr.ProtocolViolation},
		"cut off":         {"Q\x00\x00\x00\x09x", sqlerr.InternalError},
	} {
		r := NewReader(strings.NewReader(c.stream))
		_, err := r.Next()
		if err == nil {
			err = r.Decode(&pgproto3.Query{})
		}
		if err == nil || sqlerr.From(err).Code != c.want {
			t.Errorf("%s: got %v, want %s", name, err, c.want)
		}
	}
}

type countingWriter struct {
	writes, bytes int
	err           error
}

func (w *countingWriter) Write(p []byte) (int, error) {
	w.writes++
	w.bytes += len(p)
	return len(p), w.err
}

func TestWriterGathers(t *testing.T) {
	var out countingWriter
	w := NewWriter(&out)
	const messages, size = flushBytes / 2, 5
	for range messages {
		w.Send(&pgproto3.ParseComplete{})
	}
	w.Flush()
	if out.writes != 3 || out.bytes != messages*size {
		t.Errorf("%d bytes in %d writes, want %d in 3", out.bytes, out.writes, messages*size)
	}
}

func TestWriterStopsAtAFailure(t *testing.T) {
	out := countingWriter{err: io.ErrClosedPipe}
	w := NewWriter(&out)
	for range 2 {
		w.Send(&pgproto3.ParseComplete{})
		w.Flush()
	}
	if out.writes != 1 || !errors.Is(w.Err(), io.ErrClosedPipe) {
		t.Errorf("%d writes, then %v", out.writes, w.Err())
	}
}
