package server

import (
	"context"
	"errors"
	"net"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/server/wire"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// farewellTimeout is how long an ending connection waits for its client to take the last output.
const farewellTimeout = time.Second

// conn is one client connection, and its session's engine.Client. One goroutine serves it.
type conn struct {
	server *Server
	socket net.Conn
	// stream is the socket, or TLS on top of it.
	stream net.Conn
	in     *wire.Reader
	out    *wire.Writer

	// ctx ends with the connection. A cause that is a *sqlerr.Error is sent to the client as FATAL.
	ctx context.Context
	end context.CancelCauseFunc

	session *engine.Session
	secret  [4]byte
	charset charset
	rows    rowEncoder
	watch   watch
	// skipping is set from an error in an extended message to the next Sync.
	skipping bool

	// stopCopy is set during a COPY FROM STDIN. Once it has returned, the statement's end interrupts no read.
	stopCopy func()
}

func newConn(ctx context.Context, s *Server, socket net.Conn) *conn {
	c := &conn{server: s, socket: socket}
	c.ctx, c.end = context.WithCancelCause(ctx)
	c.use(socket)
	return c
}

func (c *conn) use(stream net.Conn) {
	c.stream, c.in, c.out = stream, wire.NewReader(stream), wire.NewWriter(stream)
}

// serve runs the connection from its first byte to its last.
func (c *conn) serve() {
	c.setDeadlines(time.Now().Add(c.server.config.StartupTimeout))
	context.AfterFunc(c.ctx, func() {
		c.interruptRead()
		_ = c.socket.SetWriteDeadline(time.Now().Add(farewellTimeout)) // fails only on a closed socket
	})
	c.end(c.run())

	cause := context.Cause(c.ctx)
	_, isSQL := errors.AsType[*sqlerr.Error](cause)
	if _, isPanic := errors.AsType[*sqlerr.Panic](cause); isSQL || isPanic {
		c.sendError("FATAL", cause, "")
	}
	c.out.Flush()
	_ = c.stream.Close() // there is nobody left to tell
}

// run returns the reason why the connection ends.
func (c *conn) run() (err error) {
	defer sqlerr.Recover(&err)
	s := c.server
	params, err := c.admit()
	if params == nil {
		return err
	}
	defer func() { <-s.slots }()

	if c.session, err = s.config.Engine.Connect(c.ctx, params, c); err != nil {
		return c.reject(err)
	}
	defer c.session.Close()
	s.config.Metrics.ConnectionOpened()
	defer s.config.Metrics.ConnectionClosed()
	c.welcome()
	defer s.unregister(c)

	// The context is checked before each read, because clearing a deadline may have undone its interruption.
	for c.ctx.Err() == nil && c.out.Err() == nil {
		kind, err := c.in.Next()
		if err != nil {
			return err
		}
		c.dispatch(kind)
	}
	return c.out.Err()
}

// Terminate implements engine.Client.
func (c *conn) Terminate(cause *sqlerr.Error) { c.end(cause) }

// decode reads the current message. Unless its frame was sound, a failure ends the connection.
func (c *conn) decode(m pgproto3.Message) error {
	err := c.in.Decode(m)
	if err != nil && !errors.Is(err, wire.ErrMalformed) {
		c.end(err)
	}
	return err
}

// Setting a deadline fails only on a closed socket, which the next read or write reports anyway.

func (c *conn) setDeadlines(t time.Time) { _ = c.socket.SetDeadline(t) }
func (c *conn) interruptRead()           { _ = c.socket.SetReadDeadline(time.Unix(1, 0)) }
func (c *conn) resumeReads()             { _ = c.socket.SetReadDeadline(time.Time{}) }
