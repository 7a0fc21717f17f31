package server

import (
	"crypto/rand"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The codes that stand in a start-up packet in place of a protocol version.
const (
	cancelRequestCode = 1234<<16 | 5678
	sslRequestCode    = 1234<<16 | 5679
	gssRequestCode    = 1234<<16 | 5680
)

// admit leads a client through start-up and authentication. If it returns parameters, the connection holds a slot.
func (c *conn) admit() (map[string]string, error) {
	s := c.server
	defer func() { <-s.starting }()
	params, err := c.readStartup()
	switch {
	case params == nil:
		return nil, c.reject(err)
	case s.config.RequireTLS && c.stream == c.socket:
		return nil, c.reject(sqlerr.New(sqlerr.InvalidAuthorizationSpecification, "this server accepts only TLS connections").
			WithHint("Connect with sslmode=require."))
	case params["user"] == "":
		return nil, c.reject(sqlerr.New(sqlerr.InvalidAuthorizationSpecification, "no user name specified in startup packet"))
	}
	if err := c.authenticate(params["user"]); err != nil {
		return nil, c.reject(err)
	}
	select {
	case s.slots <- struct{}{}:
		c.out.Send(&pgproto3.AuthenticationOk{})
		return params, nil
	default:
		return nil, c.reject(sqlerr.New(sqlerr.TooManyConnections, "sorry, too many clients already").
			WithHint("Raise --max-connections, which is %d.", s.config.MaxConnections))
	}
}

// reject counts and logs a refusal, and returns it. A client that merely goes away is not one.
func (c *conn) reject(err error) error {
	if refusal, ok := errors.AsType[*sqlerr.Error](err); ok {
		c.server.config.Metrics.ConnectionRejected()
		c.server.config.Logger.Warn("connection refused", "client", c.socket.RemoteAddr(), "error", refusal)
	}
	return err
}

// readStartup returns the parameters of the start-up message, or nil after serving a cancel request.
func (c *conn) readStartup() (map[string]string, error) {
	askedSSL, askedGSS := false, false
	for {
		body, err := c.in.Startup()
		if err != nil {
			return nil, err
		}
		switch code := binary.BigEndian.Uint32(body); {
		case code == cancelRequestCode:
			if request := (pgproto3.CancelRequest{}); request.Decode(body) == nil {
				c.server.cancel(request.ProcessID, request.SecretKey)
			}
			return nil, nil
		case code == sslRequestCode && !askedSSL:
			askedSSL = true
			err = c.answerEncryption(c.server.config.TLS)
		case code == gssRequestCode && !askedGSS:
			askedGSS = true
			err = c.answerEncryption(nil)
		case code>>16 == 3:
			return c.negotiate(code, body)
		default:
			err = sqlerr.New(sqlerr.FeatureNotSupported, "unsupported frontend protocol %d.%d: server supports 3.0", code>>16, code&0xffff)
		}
		if err != nil {
			return nil, err
		}
	}
}

// answerEncryption starts TLS, or declines if there is no configuration.
func (c *conn) answerEncryption(config *tls.Config) error {
	if config == nil {
		_, err := c.stream.Write([]byte{'N'})
		return err
	}
	if c.in.Buffered() {
		return sqlerr.New(sqlerr.ProtocolViolation, "received unencrypted data after SSL request")
	}
	if _, err := c.stream.Write([]byte{'S'}); err != nil {
		return err
	}
	c.use(tls.Server(c.socket, config))
	return nil
}

// negotiate decodes a start-up message of any version 3, and tells the client what it asked for in vain.
func (c *conn) negotiate(version uint32, body []byte) (map[string]string, error) {
	binary.BigEndian.PutUint32(body, pgproto3.ProtocolVersion30)
	var m pgproto3.StartupMessage
	if m.Decode(body) != nil {
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "invalid startup packet layout")
	}
	var extensions []string
	for _, name := range slices.Sorted(maps.Keys(m.Parameters)) {
		if strings.HasPrefix(name, "_pq_.") {
			extensions = append(extensions, name)
			delete(m.Parameters, name)
		} else if _, err := c.charset.decode(name + m.Parameters[name]); err != nil {
			return nil, err
		}
	}
	if version != pgproto3.ProtocolVersion30 || extensions != nil {
		// PostgreSQL sends its whole version in this field, and libpq expects that.
		c.out.Send(&pgproto3.NegotiateProtocolVersion{NewestMinorProtocol: pgproto3.ProtocolVersion30, UnrecognizedOptions: extensions})
	}
	return m.Parameters, nil
}

// welcome ends the start-up of a connection that has its session.
func (c *conn) welcome() {
	c.setDeadlines(time.Time{})
	c.in.LoggedIn()
	rand.Read(c.secret[:])
	c.server.register(c)
	c.session.ReportSettings(c.reportSetting)
	c.out.Send(&pgproto3.BackendKeyData{ProcessID: c.session.ID(), SecretKey: c.secret[:]})
	c.ready()
}
