package integration

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"
)

// messages is what a client sends at once.
type messages = []pgproto3.FrontendMessage

// rawClient speaks the protocol message by message.
type rawClient struct {
	t      testing.TB
	socket net.Conn
	*pgproto3.Frontend
}

func newRawClient(t testing.TB, socket net.Conn) *rawClient {
	t.Helper()
	t.Cleanup(func() { socket.Close() })
	check(t, socket.SetDeadline(time.Now().Add(patience)))
	return &rawClient{t, socket, pgproto3.NewFrontend(socket, socket)}
}

// dial connects and sends nothing.
func dial(t testing.TB, addr string) *rawClient {
	t.Helper()
	socket, err := net.Dial("tcp", addr)
	check(t, err)
	return newRawClient(t, socket)
}

// logIn returns a client that is ready for a query, and the request that cancels it.
func logIn(t testing.TB, addr string) (*rawClient, *pgproto3.CancelRequest) {
	t.Helper()
	c := dial(t, addr)
	c.send(startup("user", "postgres"))
	var cancel pgproto3.CancelRequest
	for {
		m, err := c.Receive()
		check(t, err)
		switch m := m.(type) {
		case *pgproto3.BackendKeyData:
			cancel = pgproto3.CancelRequest{ProcessID: m.ProcessID, SecretKey: m.SecretKey}
		case *pgproto3.ReadyForQuery:
			return c, &cancel
		}
	}
}

func startup(pairs ...string) *pgproto3.StartupMessage {
	m := &pgproto3.StartupMessage{ProtocolVersion: pgproto3.ProtocolVersion30, Parameters: map[string]string{}}
	for i := 0; i < len(pairs); i += 2 {
		m.Parameters[pairs[i]] = pairs[i+1]
	}
	return m
}

func (c *rawClient) send(all ...pgproto3.FrontendMessage) {
	c.t.Helper()
	for _, m := range all {
		c.Send(m)
	}
	check(c.t, c.Flush())
}

func (c *rawClient) write(bytes string) {
	c.t.Helper()
	_, err := c.socket.Write([]byte(bytes))
	check(c.t, err)
}

// expect reads the replies that want lists, separated by "; ". The end of the connection reads as "closed".
func (c *rawClient) expect(want string) {
	c.t.Helper()
	var got []string
	for reply := range strings.SplitSeq(want, "; ") {
		if got = append(got, c.next()); got[len(got)-1] != reply {
			c.t.Fatalf("\n got %s\nwant %s", strings.Join(got, "; "), want)
		}
	}
}

func (c *rawClient) next() string {
	m, err := c.Receive()
	if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() {
		return "silence"
	} else if err != nil {
		return "closed"
	}
	return summary(m)
}

func summary(message pgproto3.BackendMessage) string {
	name := strings.TrimPrefix(fmt.Sprintf("%T", message), "*pgproto3.")
	switch m := message.(type) {
	case *pgproto3.ReadyForQuery:
		return "Ready " + string(m.TxStatus)
	case *pgproto3.CommandComplete:
		return string(m.CommandTag)
	case *pgproto3.ErrorResponse:
		return m.SeverityUnlocalized + " " + m.Code
	case *pgproto3.NoticeResponse:
		return m.SeverityUnlocalized + " " + m.Code
	case *pgproto3.ParameterStatus:
		return m.Name + "=" + m.Value
	case *pgproto3.ParameterDescription:
		return fmt.Sprint("Params", m.ParameterOIDs)
	case *pgproto3.NegotiateProtocolVersion:
		return fmt.Sprint("Negotiate ", m.NewestMinorProtocol&0xffff, m.UnrecognizedOptions)
	case *pgproto3.CopyData:
		return fmt.Sprintf("Copy %q", m.Data)
	case *pgproto3.RowDescription:
		var fields []string
		for _, f := range m.Fields {
			fields = append(fields, fmt.Sprintf("%s:%d:%d", f.Name, f.DataTypeOID, f.Format))
		}
		return fmt.Sprint("Columns", fields)
	case *pgproto3.DataRow:
		cells := make([]string, len(m.Values))
		for i, value := range m.Values {
			if cells[i] = "NULL"; value != nil {
				cells[i] = fmt.Sprintf("%q", value)
			}
		}
		return fmt.Sprint("Row", cells)
	default:
		return name
	}
}
