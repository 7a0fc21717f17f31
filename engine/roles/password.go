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
	client, err := scram.SHA256.NewClient("", password, "")
	if err != nil {
		// Like PostgreSQL and its clients, take a password that SASLprep refuses as it is.
		if client, err = scram.SHA256.NewClientUnprepped("", password, ""); err != nil {
			return "", err
		}
	}
	salt := make([]byte, SaltBytes)
	rand.Read(salt)
	c, err := client.GetStoredCredentialsWithError(scram.KeyFactors{Salt: string(salt), Iters: Iterations})
	encode := base64.StdEncoding.EncodeToString
	return fmt.Sprintf("SCRAM-SHA-256$%d:%s$%s:%s", c.Iters, encode(salt), encode(c.StoredKey), encode(c.ServerKey)), err
}

// OwnerWith returns the role Owner, as a new server has it, with a password.
func OwnerWith(password string) (r *catalog.Role, err error) {
	r = superuser(OwnerOID, Owner)
	r.Verifier, err = hash(password)
	return r, err
}
