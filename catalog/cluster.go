// Package catalog describes what a server holds: databases, schemas and relations, with their rows. It knows
// nothing of queries or of transactions.
//
// All of it is immutable, and a change returns a new version that shares the rest with the old. So a snapshot is
// a pointer, and readers take no locks. To change an exported field, copy the struct and put the copy in place.
package catalog

import "iter"

// FirstOID is the lowest identifier of an object that a user makes. Those below it are PostgreSQL's own.
const FirstOID = 16384

// Cluster is one version of all databases and roles. Its zero value is empty.
type Cluster struct {
	databases *tree[string, *Database]
	roles     *tree[string, *Role]
	bytes     int64
}

// Role is a user or a group of users.
type Role struct {
	OID                                    uint32
	Name                                   string
	Login, Superuser, CreateDB, CreateRole bool
	// Verifier checks the password. It is empty if there is none.
	Verifier string
	// MemberOf lists the roles whose rights this one has.
	MemberOf []string
}

// Database returns the database of that name, or nil.
func (c *Cluster) Database(name string) *Database { return c.databases.get(name) }

// Databases yields the databases in the order of their names.
func (c *Cluster) Databases() iter.Seq[*Database] { return c.databases.values() }

// WithDatabase adds a database, or replaces the one of its name.
func (c *Cluster) WithDatabase(d *Database) *Cluster {
	next := *c
	next.bytes += d.Bytes() - c.Database(d.Name).Bytes()
	next.databases = c.databases.with(d.Name, d)
	return &next
}

// WithoutDatabase removes a database, if it exists.
func (c *Cluster) WithoutDatabase(name string) *Cluster {
	next := *c
	next.bytes -= c.Database(name).Bytes()
	next.databases = c.databases.without(name)
	return &next
}

// Role returns the role of that name, or nil.
func (c *Cluster) Role(name string) *Role { return c.roles.get(name) }

// Roles yields the roles in the order of their names.
func (c *Cluster) Roles() iter.Seq[*Role] { return c.roles.values() }

// WithRole adds a role, or replaces the one of its name.
func (c *Cluster) WithRole(r *Role) *Cluster {
	next := *c
	next.roles = c.roles.with(r.Name, r)
	return &next
}

// WithoutRole removes a role, if it exists.
func (c *Cluster) WithoutRole(name string) *Cluster {
	next := *c
	next.roles = c.roles.without(name)
	return &next
}

// WithRolesOf replaces all roles by those of another version.
func (c *Cluster) WithRolesOf(other *Cluster) *Cluster {
	next := *c
	next.roles = other.roles
	return &next
}

// Bytes returns the memory that the rows of all tables take.
func (c *Cluster) Bytes() int64 { return c.bytes }
