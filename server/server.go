// Package server speaks PostgreSQL's wire protocol: start-up, authentication, TLS, the simple and extended
// query flows, COPY framing and cancellation. It hands statements to the engine and knows nothing of plans.
package server

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const (
	// StartupTimeout is the usual time that a client has to log in.
	StartupTimeout = 30 * time.Second
	// maxStarting bounds the connections that have not logged in. Others wait in the listener's backlog.
	maxStarting = 1024
	// acceptPause is the wait after a failure to accept, such as running out of file descriptors.
	acceptPause = 100 * time.Millisecond
)

// Config is what a Server is made from.
type Config struct {
	Engine         *engine.Engine
	Metrics        *metrics.Metrics
	Logger         *slog.Logger
	MaxConnections int
	StartupTimeout time.Duration

	// Password, if set, is that of the role postgres. Until that has one, anyone gets in.
	Password string
	// TLS, if set, is offered to clients. RequireTLS refuses those that decline it.
	TLS        *tls.Config
	RequireTLS bool
}

// Server serves one engine to many connections.
type Server struct {
	config Config
	// secret makes up the salts of users who have none.
	secret string
	// starting and slots are semaphores for the connections before and after log-in.
	starting, slots chan struct{}

	mu       sync.Mutex
	sessions map[uint32]*conn
}

// New returns a server that is ready to Serve.
func New(config Config) (*Server, error) {
	s := &Server{
		config:   config,
		secret:   rand.Text(),
		starting: make(chan struct{}, maxStarting),
		slots:    make(chan struct{}, config.MaxConnections),
		sessions: map[uint32]*conn{},
	}
	var err error
	if config.Password != "" {
		err = config.Engine.SetPassword(config.Password)
	}
	return s, err
}

// Serve accepts connections until ctx ends or the listener is closed. It then closes the listener, ends every
// connection with 57P01, and returns when they are all gone.
func (s *Server) Serve(ctx context.Context, listener net.Listener) {
	var connections sync.WaitGroup
	defer connections.Wait()
	serving, shutDown := context.WithCancelCause(context.WithoutCancel(ctx))
	stop := func() {
		shutDown(sqlerr.New(sqlerr.AdminShutdown, "terminating connection due to administrator command"))
		_ = listener.Close() // it may be closed already
	}
	defer stop()
	defer context.AfterFunc(ctx, stop)()

	for {
		s.starting <- struct{}{}
		socket, err := listener.Accept()
		if err == nil {
			connections.Go(func() { newConn(serving, s, socket).serve() })
			continue
		}
		<-s.starting
		if errors.Is(err, net.ErrClosed) {
			return
		}
		s.config.Logger.Warn("cannot accept a connection", "error", err)
		time.Sleep(acceptPause)
	}
}

func (s *Server) register(c *conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sessions[c.session.ID()] = c
}

func (s *Server) unregister(c *conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.sessions, c.session.ID())
}

// cancel ends the running statement of the session that has this id and secret.
func (s *Server) cancel(id uint32, secret []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if c := s.sessions[id]; c != nil && subtle.ConstantTimeCompare(secret, c.secret[:]) == 1 {
		c.session.Cancel()
	}
}
