package server

import (
	"crypto/sha256"

	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/xdg-go/scram"

	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const scramMechanism = "SCRAM-SHA-256"

// credentials returns what checks a user's password. For one who has none they are made up, with a salt that
// does not change, so that a wrong name looks like a wrong password.
func (s *Server) credentials(user, verifier string) (_ scram.StoredCredentials, genuine bool) {
	if stored, ok := roles.Credentials(verifier); ok {
		return stored, true
	}
	salt := sha256.Sum256([]byte(s.secret + user))
	return scram.StoredCredentials{KeyFactors: scram.KeyFactors{Salt: string(salt[:roles.SaltBytes]), Iters: roles.Iterations}}, false
}

func (c *conn) authenticate(user string) error {
	verifier, required := c.server.config.Engine.Verifier(user)
	if !required {
		return nil
	}
	stored, genuine := c.server.credentials(user, verifier)
	// The user is named in the start-up message, not in the exchange.
	checker, err := scram.SHA256.NewServer(func(string) (scram.StoredCredentials, error) { return stored, nil })
	if err != nil {
		return err
	}
	exchange := checker.NewConversation()
	var first pgproto3.SASLInitialResponse
	if err := c.ask(&pgproto3.AuthenticationSASL{AuthMechanisms: []string{scramMechanism}}, &first); err != nil {
		return err
	}
	challenge, err := exchange.Step(string(first.Data))
	if err != nil || first.AuthMechanism != scramMechanism {
		return sqlerr.New(sqlerr.ProtocolViolation, "malformed SCRAM message")
	}
	var proof pgproto3.SASLResponse
	if err := c.ask(&pgproto3.AuthenticationSASLContinue{Data: []byte(challenge)}, &proof); err != nil {
		return err
	}
	signature, err := exchange.Step(string(proof.Data))
	if err != nil || !exchange.Valid() || !genuine {
		return sqlerr.New(sqlerr.InvalidPassword, `password authentication failed for user "%s"`, user)
	}
	c.out.Send(&pgproto3.AuthenticationSASLFinal{Data: []byte(signature)})
	return nil
}

func (c *conn) ask(question pgproto3.BackendMessage, answer pgproto3.Message) error {
	c.out.Send(question)
	c.out.Flush()
	kind, err := c.in.Next()
	if err != nil {
		return err
	}
	if kind != 'p' {
		return sqlerr.New(sqlerr.ProtocolViolation, "expected SASL response, got message type %d", kind)
	}
	return c.in.Decode(answer)
}
