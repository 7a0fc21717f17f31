package engine

import (
	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// SetPassword gives the role postgres a password, after which only roles with a password can log in.
// It comes before any session.
func (e *Engine) SetPassword(password string) error {
	owner, err := roles.WithPassword(e.store.Committed().Role(roles.Owner), password)
	if err != nil {
		return err
	}
	return e.store.Publish(func(c *catalog.Cluster) *catalog.Cluster { return c.WithRole(owner) })
}

// Verifier reports whether a user has to give a password before Connect, and returns what checks it.
// That is empty if no password will do.
func (e *Engine) Verifier(user string) (verifier string, required bool) {
	cluster := e.store.Committed()
	if r := cluster.Role(types.ClipName(user)); r != nil {
		verifier = r.Verifier
	}
	return verifier, verifier != "" || !roles.Open(cluster)
}

func (s *Session) rights() roles.Rights { return s.user.Rights(s.tx.Cluster()) }

// editRoles runs a statement that creates, alters, drops or grants roles.
func (s *Session) editRoles(c *call) error {
	command := commandOf(c.stmt)
	s.snapshot()
	permit := func() error { return s.user.Permit(s.tx.Cluster(), c.stmt, command) }
	if err := s.settings.Modes.Writable(command); err != nil {
		return err
	}
	return s.run(c, func(r *query.Runner) error {
		// The user's rights may end during the wait for the lock.
		if err := permit(); err != nil {
			return err
		}
		if err := s.tx.LockRoles(r.Context(), r.Settings.LockTimeout); err != nil {
			return err
		}
		if err := permit(); err != nil {
			return err
		}
		editor := roles.Editor{Cluster: s.tx.Cluster(), User: s.user, NewOID: s.tx.NewOID, Notice: r.Notice}
		if err := editor.Run(c.stmt); err != nil {
			return err
		}
		s.tx.PutRoles(editor.Cluster)
		return nil
	})
}

// signal cancels another session's statement, or terminates that session, and reports whether there is one.
func (s *Session) signal(id uint32, terminate bool) (bool, error) {
	e := s.engine
	e.mu.Lock()
	other := e.sessions[id]
	e.mu.Unlock()
	switch {
	case other == nil:
		return false, nil
	case other.user != s.user && s.user.Rights(e.store.Committed()) < roles.Everything:
		return false, sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only a superuser may signal the session of another role")
	case terminate:
		other.terminate(errTerminated())
	default:
		other.Cancel()
	}
	return true, nil
}
