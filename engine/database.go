package engine

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// The database that a new server has, and the schema that a new database has, with PostgreSQL's identifiers.
const (
	DefaultDatabase    = "postgres"
	defaultDatabaseOID = 5
	publicSchemaOID    = 2200
)

// departureGrace is how long DROP DATABASE waits for sessions whose clients may have just hung up.
const departureGrace = 5 * time.Second

func errNoDatabase(name string) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidCatalogName, `database "%s" does not exist`, name)
}

func newDatabase(oid uint32, name string) *catalog.Database {
	return (&catalog.Database{OID: oid, Name: name}).WithSchema(&catalog.Schema{OID: publicSchemaOID, Name: "public"})
}

// alone fails unless a command that no rollback can undo is a writable transaction of its own.
func (s *Session) alone(command string) error {
	if err := s.outsideBlock(command); err != nil {
		return err
	}
	return cmp.Or(s.settings.Modes.Writable(command), s.rights().MayChange(command))
}

func (s *Session) createDatabase(stmt *ast.CreateDatabase) error {
	if err := s.alone("CREATE DATABASE"); err != nil {
		return err
	}
	for _, option := range stmt.Options {
		if err := s.checkDatabaseOption(option); err != nil {
			return err
		}
	}
	e := s.engine
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.store.Committed().Database(stmt.Name) != nil {
		return sqlerr.New(sqlerr.DuplicateDatabase, `database "%s" already exists`, stmt.Name)
	}
	db := newDatabase(e.store.NewOID(), stmt.Name)
	return e.store.Publish(func(c *catalog.Cluster) *catalog.Cluster { return c.WithDatabase(db) })
}

// checkDatabaseOption accepts the options that ask for what every database is like anyway.
func (s *Session) checkDatabaseOption(option ast.Option) error {
	var allowed []string
	switch option.Name {
	case "template":
		allowed = []string{"template0", "template1"}
	case "encoding":
		allowed = []string{"utf8", "utf-8", "unicode"}
	case "locale", "lc_collate", "lc_ctype":
		allowed = []string{"c.utf-8", "c.utf8", "c", "posix"}
	case "locale_provider":
		allowed = []string{"libc"}
	case "tablespace":
		allowed = []string{"pg_default"}
	case "connection_limit":
		allowed = []string{"-1"}
	case "owner":
		allowed = []string{roles.Owner, strings.ToLower(s.user.Name)}
	}
	if option.HasValue && !slices.Contains(allowed, strings.ToLower(option.Value)) {
		return sqlerr.Unsupported("CREATE DATABASE with %s = %s", option.Name, option.Value).At(option.Position())
	}
	return nil
}

func (s *Session) dropDatabase(stmt *ast.Drop) error {
	if err := s.alone("DROP DATABASE"); err != nil {
		return err
	}
	name := stmt.Names[0].Name
	if name == s.database {
		return sqlerr.New(sqlerr.ObjectInUse, "cannot drop the currently open database")
	}
	if s.engine.store.Committed().Database(name) == nil {
		if !stmt.IfExists {
			return errNoDatabase(name)
		}
		s.notice(sqlerr.New(sqlerr.SuccessfulCompletion, `database "%s" does not exist, skipping`, name))
		return nil
	}
	grace := time.NewTimer(departureGrace)
	defer grace.Stop()
	for {
		users, departure, err := s.engine.dropIfUnused(name)
		if len(users) == 0 {
			return err
		}
		for _, other := range users {
			if stmt.Force {
				other.terminate(errTerminated())
			}
		}
		select {
		case <-departure:
		case <-s.request.Done():
			return context.Cause(s.request)
		case <-grace.C:
			return sqlerr.New(sqlerr.ObjectInUse, `database "%s" is being accessed by other users`, name).
				WithHint("End its %d sessions, or add WITH (FORCE).", len(users))
		}
	}
}

// dropIfUnused removes a database, or returns its sessions and a channel that closes when some session does.
func (e *Engine) dropIfUnused(name string) (users []*Session, departure <-chan struct{}, err error) {
	e.compacting.Lock()
	defer e.compacting.Unlock()
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, s := range e.sessions {
		if s.database == name {
			users = append(users, s)
		}
	}
	if len(users) == 0 {
		err = e.store.Publish(func(c *catalog.Cluster) *catalog.Cluster { return c.WithoutDatabase(name) })
	}
	return users, e.departure, err
}
