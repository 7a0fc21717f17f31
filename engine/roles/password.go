package roles

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/xdg-go/scram"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The cost and the salt of a verifier are PostgreSQL's.
const (
	Iterations = 4096
	SaltBytes  = 16
)

var (
	scramForm = regexp.MustCompile(`^SCRAM-SHA-256\$([1-9]\d{0,8}):([^$:]+)\$([^$:]+):([^$:]+)$`)
	md5Form   = regexp.MustCompile(`^md5[0-9a-f]{32}$`)
)

// Credentials reads a role's Verifier, and reports whether it is one.
func Credentials(verifier string) (c scram.StoredCredentials, ok bool) {
	match := scramForm.FindStringSubmatch(verifier)
	if match == nil {
		return c, false
	}
	var salt []byte
	var errs [4]error
	c.Iters, errs[0] = strconv.Atoi(match[1])
	salt, errs[1] = base64.StdEncoding.DecodeString(match[2])
	c.StoredKey, errs[2] = base64.StdEncoding.DecodeString(match[3])
	c.ServerKey, errs[3] = base64.StdEncoding.DecodeString(match[4])
	c.Salt = string(salt)
	return c, errors.Join(errs[:]...) == nil && len(c.StoredKey) == sha256.Size && len(c.ServerKey) == sha256.Size
}

// verifierOf reads the PASSWORD of a statement, which a client such as psql may have hashed already.
func verifierOf(password string) (string, error) {
	switch _, hashed := Credentials(password); {
	case hashed || password == "":
		return password, nil
	case md5Form.MatchString(password):
		return "", sqlerr.Unsupported("an MD5 password")
	default:
		return hash(password)
	}
}

func hash(password string) (string, error) {
	salt := make([]byte, SaltBytes)
	rand.Read(salt)
	return hashWith(password, scram.KeyFactors{Salt: string(salt), Iters: Iterations})
}

func hashWith(password string, factors scram.KeyFactors) (string, error) {
	client, err := scram.SHA256.NewClient("", password, "")
	if err != nil {
		// Like PostgreSQL and its clients, take a password that SASLprep refuses as it is.
		if client, err = scram.SHA256.NewClientUnprepped("", password, ""); err != nil {
			return "", err
		}
	}
	c, err := client.GetStoredCredentialsWithError(factors)
	encode := base64.StdEncoding.EncodeToString
	return fmt.Sprintf("SCRAM-SHA-256$%d:%s$%s:%s", c.Iters, encode([]byte(c.Salt)), encode(c.StoredKey), encode(c.ServerKey)), err
}

// WithPassword returns a role with a password. If it has that one already it stays as it is, so nothing is written.
func WithPassword(r *catalog.Role, password string) (_ *catalog.Role, err error) {
	if c, ok := Credentials(r.Verifier); ok {
		if same, err := hashWith(password, c.KeyFactors); err != nil || same == r.Verifier {
			return r, err
		}
	}
	next := *r
	next.Verifier, err = hash(password)
	return &next, err
}
