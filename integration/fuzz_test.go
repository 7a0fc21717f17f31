package integration

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"strings"
	"testing"

	p "github.com/jackc/pgx/v5/pgproto3"
)

// FuzzMessages sends any bytes, before or after log-in. The server must end the connection without an internal error.
func FuzzMessages(f *testing.F) {
	seed := func(loggedIn bool, all ...p.FrontendMessage) {
		var stream []byte
		for _, m := range all {
			var err error
			stream, err = m.Encode(stream)
			check(f, err)
		}
		f.Add(loggedIn, stream)
	}
	seed(false, &p.SSLRequest{}, startup("user", "ada", "options", "-c TimeZone=UTC", "client_encoding", "LATIN1"), &p.Query{String: "SELECT 'é'"})
	seed(false, &p.CancelRequest{ProcessID: 1, SecretKey: []byte("four")})
	seed(true, &p.Parse{Name: "s", Query: "SELECT $1, $2", ParameterOIDs: []uint32{23, 1700}}, &p.Describe{ObjectType: 'S', Name: "s"},
		&p.Bind{PreparedStatement: "s", ParameterFormatCodes: []int16{1, 0}, Parameters: values("four", "1.5"), ResultFormatCodes: []int16{1}},
		&p.Execute{MaxRows: 1}, &p.Close{ObjectType: 'P'}, &p.Flush{}, &p.Sync{}, &p.Terminate{})
	seed(true, &p.Query{String: "BEGIN; CREATE TABLE t (a int, b text); COPY t FROM STDIN"}, copyData("1\tx\n"), &p.CopyDone{}, &p.CopyFail{})

	s := startServer(f, func(s *setup) {
		s.server.Logger = slog.New(slog.DiscardHandler) // a fuzz target may not write to f
		s.engine.Logger, s.engine.MemoryLimit = s.server.Logger, 256<<20
	})
	f.Fuzz(func(t *testing.T, loggedIn bool, stream []byte) {
		var c *rawClient
		if loggedIn {
			c, _ = logIn(t, s.addr)
		} else {
			c = dial(t, s.addr)
		}
		// The server may hang up before it has read everything.
		_, _ = c.socket.Write(stream)
		_ = c.socket.(*net.TCPConn).CloseWrite()
		replies, err := io.ReadAll(c.socket)
		if errors.Is(err, os.ErrDeadlineExceeded) || strings.Contains(string(replies), "\x00CXX000\x00") {
			t.Fatalf("%v after %q", err, replies)
		}
	})
}
