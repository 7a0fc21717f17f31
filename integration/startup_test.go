package integration

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"io"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func TestStartupReportsSettings(t *testing.T) {
	conn := connect(t, "postgres://ada@"+startServer(t).addr+"?application_name=report&options=-c%20TimeZone%3DAsia/Tokyo")
	wantValue(t, conn, "SELECT current_database()", "postgres")
	for name, want := range map[string]string{
		"server_encoding": "UTF8", "client_encoding": "UTF8", "DateStyle": "ISO, MDY", "IntervalStyle": "postgres",
		"TimeZone": "Asia/Tokyo", "integer_datetimes": "on", "standard_conforming_strings": "on", "application_name": "report",
		"is_superuser": "on", "session_authorization": "ada", "default_transaction_read_only": "off", "in_hot_standby": "off",
	} {
		if got := conn.PgConn().ParameterStatus(name); got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
}

func TestStartupNegotiates(t *testing.T) {
	c := dial(t, startServer(t).addr)
	for _, request := range (messages{&pgproto3.GSSEncRequest{}, &pgproto3.SSLRequest{}}) {
		c.send(request)
		answer := make([]byte, 1)
		if _, err := io.ReadFull(c.socket, answer); string(answer) != "N" {
			t.Fatalf("%T was answered with %q, %v", request, answer, err)
		}
	}
	newer := startup("user", "postgres", "_pq_.future", "on")
	newer.ProtocolVersion = pgproto3.ProtocolVersion32
	c.send(newer)
	c.expect("Negotiate 0 [_pq_.future]; AuthenticationOk")
}

func TestStartupRefusals(t *testing.T) {
	s := startServer(t)
	encoded := func(m *pgproto3.StartupMessage) string {
		bytes, err := m.Encode(nil)
		check(t, err)
		return string(bytes)
	}
	for name, c := range map[string]struct{ send, want string }{
		"unknown database": {encoded(startup("user", "postgres", "database", "nowhere")), "AuthenticationOk; FATAL 3D000; closed"},
		"unknown setting":  {encoded(startup("user", "postgres", "nonsense", "1")), "AuthenticationOk; FATAL 42704; closed"},
		"no user":          {encoded(startup("database", "postgres")), "FATAL 28000; closed"},
		"protocol 2":       {"\x00\x00\x00\x08\x00\x02\x00\x00", "FATAL 0A000; closed"},
		"another protocol": {"GET / HTTP/1.0\r\n\r\n", "FATAL 08P01; closed"},
		"too short":        {"\x00\x00\x00\x04", "FATAL 08P01; closed"},
	} {
		t.Run(name, func(t *testing.T) {
			client := dial(t, s.addr)
			client.write(c.send)
			client.expect(c.want)
		})
	}
}

func TestStartupDeadline(t *testing.T) {
	dial(t, startServer(t, func(s *setup) { s.server.StartupTimeout = time.Millisecond }).addr).expect("closed")
}

func TestBadFrames(t *testing.T) {
	s := startServer(t)
	for name, c := range map[string]struct{ send, want string }{
		"unknown type":  {"?\x00\x00\x00\x04", "FATAL 08P01; closed"},
		"too large":     {"Q\x7f\xff\xff\xff", "FATAL 08P01; closed"},
		"bad length":    {"Q\x00\x00\x00\x01", "FATAL 08P01; closed"},
		"bad contents":  {"Q\x00\x00\x00\x05x", "ERROR 08P01; Ready I"},
		"function call": {"F\x00\x00\x00\x04", "ERROR 0A000; Ready I"},
	} {
		t.Run(name, func(t *testing.T) {
			client, _ := logIn(t, s.addr)
			client.write(c.send)
			client.expect(c.want)
		})
	}
}

func TestMaxConnections(t *testing.T) {
	s := startServer(t, func(s *setup) { s.server.MaxConnections = 1 })
	first := connect(t, s.url)
	_, err := pgx.Connect(t.Context(), s.url)
	wantCode(t, err, sqlerr.TooManyConnections)
	check(t, first.Close(t.Context()))
	eventually(t, "the slot to be free", func() bool {
		conn, err := pgx.Connect(t.Context(), s.url)
		return err == nil && conn.Close(t.Context()) == nil
	})
}

func TestPassword(t *testing.T) {
	const password = "pässword"
	s := startServer(t, withPassword(password))
	for user, password := range map[string]string{"postgres": "wrong", "ada": password} {
		_, err := s.logInAs(t, user, password)
		wantCode(t, err, sqlerr.InvalidPassword)
	}
	early := dial(t, s.addr)
	early.send(startup("user", "postgres"), &pgproto3.Query{String: "SELECT 1"})
	early.expect("AuthenticationSASL; FATAL 08P01; closed")

	conn, err := s.logInAs(t, "postgres", password)
	check(t, err)
	defer conn.Close(t.Context())
	wantValue(t, conn, "SELECT 1", 1)
}

func selfSigned(t *testing.T) tls.Certificate {
	t.Helper()
	public, private, err := ed25519.GenerateKey(rand.Reader)
	check(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	check(t, err)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private}
}

func TestTLS(t *testing.T) {
	s := startServer(t, func(s *setup) {
		s.server.TLS = &tls.Config{Certificates: []tls.Certificate{selfSigned(t)}}
		s.server.RequireTLS, s.server.Password = true, "secret"
	})
	_, err := pgx.Connect(t.Context(), s.url)
	wantCode(t, err, sqlerr.InvalidAuthorizationSpecification)

	// A statement that outlasts the server's delay has its connection watched, which TLS must survive.
	conn := connect(t, "postgres://postgres:secret@"+s.addr+"?sslmode=require")
	_, err = conn.Exec(t.Context(), "SET LOCAL statement_timeout = 200; "+endless)
	wantCode(t, err, sqlerr.QueryCanceled)
	wantValue(t, conn, "SELECT 1", 1)

	eager := dial(t, s.addr)
	eager.send(&pgproto3.SSLRequest{}, startup("user", "postgres"))
	eager.expect("FATAL 08P01; closed")
}
