package roles

import (
	"cmp"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// Editor runs a user's statements about roles. After an error its Cluster is to be discarded.
type Editor struct {
	Cluster *catalog.Cluster
	User    User
	NewOID  func() uint32
	Notice  func(*sqlerr.Error)
}

// Permit fails unless the user may run a statement whose tag is command. All may change their own password.
func (u User) Permit(c *catalog.Cluster, stmt ast.Statement, command string) error {
	if d, ok := stmt.(*ast.DefineRole); ok && d.Alter && len(d.Options) == 1 && d.Options[0].Name == "password" {
		if r := c.Role(cmp.Or(d.Role.Name, u.Name)); r != nil && r.OID == u.OID {
			return nil
		}
	}
	return u.Rights(c).MayChange(command)
}

// Run runs an *ast.DefineRole, an *ast.GrantRole or an *ast.Drop of roles, which Permit has allowed.
func (e *Editor) Run(stmt ast.Statement) error {
	switch stmt := stmt.(type) {
	case *ast.DefineRole:
		return e.define(stmt)
	case *ast.GrantRole:
		return e.grant(stmt)
	default:
		return e.drop(stmt.(*ast.Drop))
	}
}

func (e *Editor) notef(format string, args ...any) {
	e.Notice(sqlerr.New(sqlerr.SuccessfulCompletion, format, args...))
}

// find returns a copy of a role that has to exist. No name means the user's own.
func (e *Editor) find(name string) (*catalog.Role, error) {
	name = cmp.Or(name, e.User.Name)
	if r := e.Cluster.Role(name); r != nil {
		return new(*r), nil
	}
	return nil, sqlerr.New(sqlerr.UndefinedObject, `role "%s" does not exist`, name)
}

func (e *Editor) define(stmt *ast.DefineRole) (err error) {
	r := &catalog.Role{Name: stmt.Role.Name}
	switch {
	case reserved(r.Name):
		return sqlerr.New(sqlerr.ReservedName, `role name "%s" is reserved`, r.Name)
	case stmt.Alter:
		if r, err = e.find(r.Name); err != nil {
			return err
		}
	case e.Cluster.Role(r.Name) != nil:
		return sqlerr.New(sqlerr.DuplicateObject, `role "%s" already exists`, r.Name)
	default:
		r.OID = e.NewOID()
	}
	seen, groups := map[string]bool{}, []string(nil)
	for _, option := range stmt.Options {
		if seen[option.Name] {
			return sqlerr.New(sqlerr.SyntaxError, "conflicting or redundant options")
		}
		if seen[option.Name] = true; option.Name == "addroleto" {
			groups = option.List
		} else if err := assign(r, option); err != nil {
			return err
		}
	}
	if err := e.check(r); err != nil {
		return err
	}
	if e.Cluster = e.Cluster.WithRole(r); r.Login && !r.Superuser && Open(e.Cluster) {
		e.notef("anybody can still log in as a superuser, until the role %s has a password", Owner)
	}
	return e.grant(&ast.GrantRole{Roles: groups, Members: []ast.Role{{Name: r.Name}}})
}

func assign(r *catalog.Role, option ast.Option) (err error) {
	if option.Name == "password" {
		r.Verifier, err = verifierOf(option.Value)
		return err
	}
	flags := map[string]*bool{"canlogin": &r.Login, "superuser": &r.Superuser, "createdb": &r.CreateDB, "createrole": &r.CreateRole}
	if flag := flags[option.Name]; flag != nil {
		*flag = option.Value == "true"
		return nil
	}
	// The other attributes can only be as they are by default.
	fixed, known := map[string]struct{ value, otherwise string }{
		"inherit": {"true", "NOINHERIT"}, "isreplication": {"false", "REPLICATION"}, "bypassrls": {"false", "BYPASSRLS"},
		"connectionlimit": {"-1", "a CONNECTION LIMIT"}, "validUntil": {"infinity", "VALID UNTIL"},
	}[option.Name]
	if known && strings.EqualFold(option.Value, fixed.value) {
		return nil
	}
	return sqlerr.Unsupported("a role with %s", cmp.Or(fixed.otherwise, "a list of members"))
}

func (e *Editor) check(r *catalog.Role) error {
	switch {
	case r.OID == OwnerOID && !r.Superuser:
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: the role %s must stay a superuser", Owner)
	case r.OID == OwnerOID && r.Verifier == "" && !Open(e.Cluster):
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: without a password for %s, anybody could log in", Owner)
	case !r.Superuser && (r.CreateDB || r.CreateRole):
		return sqlerr.Unsupported("CREATEDB or CREATEROLE without SUPERUSER")
	}
	return nil
}

func (e *Editor) grant(stmt *ast.GrantRole) error {
	for _, name := range stmt.Roles {
		group, err := e.find(name)
		switch {
		case name == Owner || reserved(name) && name != Readers:
			return sqlerr.Unsupported("membership in %s", name).WithHint("A role can be a SUPERUSER, or a member of %s.", Readers)
		case err != nil:
			return err
		}
		for _, member := range stmt.Members {
			r, err := e.find(member.Name)
			if err == nil {
				err = e.setMembership(r, group, !stmt.Revoke)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *Editor) setMembership(r, group *catalog.Role, wanted bool) error {
	switch is := slices.Contains(r.MemberOf, group.Name); {
	case is && wanted:
		e.notef(`role "%s" is already a member of role "%s"`, r.Name, group.Name)
	case is:
		e.leave(r, group.Name)
	case !wanted:
		e.notef(`role "%s" is not a member of role "%s"`, r.Name, group.Name)
	case IsMember(e.Cluster, group, r.Name):
		return sqlerr.New(sqlerr.InvalidGrantOperation, `role "%s" is a member of role "%s"`, group.Name, r.Name)
	default:
		r.MemberOf = append(slices.Clip(r.MemberOf), group.Name)
		e.Cluster = e.Cluster.WithRole(r)
	}
	return nil
}

func (e *Editor) leave(r *catalog.Role, group string) {
	if i := slices.Index(r.MemberOf, group); i >= 0 {
		next := *r
		next.MemberOf = slices.Concat(r.MemberOf[:i], r.MemberOf[i+1:])
		e.Cluster = e.Cluster.WithRole(&next)
	}
}

func (e *Editor) drop(stmt *ast.Drop) error {
	for _, name := range stmt.Names {
		switch r, err := e.find(name.Name); {
		case err != nil && stmt.IfExists:
			e.notef(`role "%s" does not exist, skipping`, name.Name)
		case err != nil:
			return err
		case r.OID == e.User.OID:
			return sqlerr.New(sqlerr.ObjectInUse, "current user cannot be dropped")
		case r.OID < catalog.FirstOID:
			return sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot drop role %s because it is required by the database system", r.Name)
		default:
			for member := range e.Cluster.Roles() {
				e.leave(member, r.Name)
			}
			e.Cluster = e.Cluster.WithoutRole(r.Name)
		}
	}
	return nil
}
