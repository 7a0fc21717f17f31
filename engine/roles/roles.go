// Package roles says who may log in and what they may do, and runs the statements that change that. Each takes
// one version of the cluster and returns the next. It knows nothing of transactions or of the log-in exchange.
//
// Rights are not kept for single objects. A superuser may do everything, a member of pg_read_all_data may read
// everything, and all may read the system relations.
package roles

import (
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The roles that every server has, with PostgreSQL's identifiers. Owner owns every object.
const (
	Owner            = "postgres"
	OwnerOID         = 10
	DatabaseOwner    = "pg_database_owner"
	DatabaseOwnerOID = 6171
	Readers          = "pg_read_all_data"
	readersOID       = 6181
	// guestOID stands for each user of an open server who is no role.
	guestOID = catalog.FirstOID - 1
)

// WithBuiltIn adds the roles that every server has.
func WithBuiltIn(c *catalog.Cluster) *catalog.Cluster {
	return c.WithRole(superuser(OwnerOID, Owner)).
		WithRole(&catalog.Role{OID: DatabaseOwnerOID, Name: DatabaseOwner}).
		WithRole(&catalog.Role{OID: readersOID, Name: Readers})
}

func superuser(oid uint32, name string) *catalog.Role {
	return &catalog.Role{OID: oid, Name: name, Login: true, Superuser: true, CreateDB: true, CreateRole: true}
}

func reserved(name string) bool { return strings.HasPrefix(name, "pg_") }

// Open reports whether anybody may log in as a superuser, which holds until Owner has a password.
func Open(c *catalog.Cluster) bool { return c.Role(Owner).Verifier == "" }

// User is who has logged in. A later role of the same name is somebody else.
type User struct {
	OID  uint32
	Name string
}

// LogIn admits a user who has given the password, if one was needed.
func LogIn(c *catalog.Cluster, name string) (User, error) {
	switch r := c.Role(name); {
	case r == nil && Open(c):
		return User{guestOID, name}, nil
	case r == nil:
		return User{}, sqlerr.New(sqlerr.InvalidAuthorizationSpecification, `role "%s" does not exist`, name)
	case !r.Login:
		return User{}, sqlerr.New(sqlerr.InvalidAuthorizationSpecification, `role "%s" is not permitted to log in`, name)
	default:
		return User{r.OID, name}, nil
	}
}

// Guest returns a role to show for a user who logged in without one, and otherwise nil.
func (u User) Guest() *catalog.Role {
	if u.OID != guestOID {
		return nil
	}
	return superuser(guestOID, u.Name)
}

// Rights is what somebody may do. Each level includes those below it.
type Rights uint8

// The levels.
const (
	ReadCatalog Rights = iota
	ReadData
	Everything
)

// Rights returns what the user may do now. Those of a dropped role have ended.
func (u User) Rights(c *catalog.Cluster) Rights {
	if u.OID == guestOID {
		return Everything
	}
	if r := c.Role(u.Name); r != nil && r.OID == u.OID {
		return RightsOf(c, r)
	}
	return ReadCatalog
}

// RightsOf returns what a role may do.
func RightsOf(c *catalog.Cluster, r *catalog.Role) Rights {
	switch {
	case r.Superuser:
		return Everything
	case IsMember(c, r, Readers):
		return ReadData
	default:
		return ReadCatalog
	}
}

// IsMember reports whether a role is the group or belongs to it, directly or through others.
func IsMember(c *catalog.Cluster, r *catalog.Role, group string) bool {
	seen := map[string]bool{r.Name: true}
	for queue := []*catalog.Role{r}; len(queue) > 0 && !seen[group]; queue = queue[1:] {
		for _, name := range queue[0].MemberOf {
			if !seen[name] {
				seen[name], queue = true, append(queue, c.Role(name))
			}
		}
	}
	return seen[group]
}

// MayRead fails unless the rights cover the rows of a relation.
func (r Rights) MayRead(t *catalog.Table) error {
	if r < ReadData && t.OID >= catalog.FirstOID {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied for %s %s", t.Kind, t.Name).
			WithHint("A superuser can GRANT %s TO this role.", Readers)
	}
	return nil
}

// MayChange fails unless the rights cover a command that changes something.
func (r Rights) MayChange(command string) error {
	if r < Everything {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only a superuser may execute %s", command)
	}
	return nil
}
