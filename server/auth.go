package server

import (
	"crypto/rand"

	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/xdg-go/scram"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

const (
	passwordUser    = "postgres"
	scramMechanism  = "SCRAM-SHA-256"
	scramIterations = 4096 // PostgreSQL's
)

// verifier checks a client's proof that it knows the password.
type verifier = scram.Server

func newVerifier(password string) (*verifier, error) {
	client, err := scram.SHA256.NewClient("", password, "")
	if err != nil {
		// Like PostgreSQL and its clients, take a password that SASLprep refuses as it is.
		if client, err = scram.SHA256.NewClientUnprepped("", password, ""); err != nil {
			return nil, err
		}
	}
	stored, err := client.GetStoredCredentialsWithError(scram.KeyFactors{Salt: rand.Text(), Iters: scramIterations})
	if err != nil {
		return nil, err
	}
	// The user is named in the start-up message, not in the exchange.
	return scram.SHA256.NewServer(func(string) (scram.StoredCredentials, error) { return stored, nil })
}

// authenticate runs the whole exchange for any user, so that a wrong name looks like a wrong password.
func (c *conn) authenticate(user string) error {
	if c.server.verifier == nil {
		return nil
	}
	exchange := c.server.verifier.NewConversation()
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
	if err != nil || !exchange.Valid() || user != passwordUser {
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
