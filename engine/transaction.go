package engine

import (
	"slices"
	"strconv"

	"github.com/simdsrv/simdsrv/engine/change"
	"github.com/simdsrv/simdsrv/engine/ddl"
	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

type blockState uint8

const (
	noTransaction blockState = iota
	// An implicit transaction ends with the simple query, or at the next Sync.
	implicit
	explicit
	failed
)

// block is a transaction as the client sees it.
type block struct {
	state blockState
	// several says that an implicit transaction is that of a simple query of several statements.
	several bool
	// started is the value of now().
	started int64
	// savepoints starts with a nameless one, for the beginning of the transaction.
	savepoints []savepoint
}

// savepoint is all that a rollback puts back.
type savepoint struct {
	name     string
	mark     txn.Mark
	settings settings.State
	// opened is the number of portals opened before it.
	opened int
}

// Status returns the state of the transaction.
func (s *Session) Status() Status {
	switch s.block.state {
	case explicit:
		return InTransaction
	case failed:
		return Failed
	default:
		return Idle
	}
}

// begin starts an implicit transaction, unless one of any kind is open.
func (s *Session) begin() {
	if s.block.state != noTransaction {
		return
	}
	s.settings.Begin()
	s.block = block{state: implicit, started: types.TimestampOf(s.arrived), savepoints: s.block.savepoints[:0]}
	s.save("")
}

// snapshot decides which committed changes the next statement sees.
func (s *Session) snapshot() {
	s.tx.Snapshot(s.settings.Modes.Repeatable())
	s.settings.Queried = true
}

func (s *Session) save(name string) {
	s.block.savepoints = append(s.block.savepoints, savepoint{name: name, mark: s.tx.Mark(), settings: s.settings, opened: s.opened})
	s.settings.Nested = len(s.block.savepoints) > 1
}

// keepSavepoints forgets all savepoints but the first n.
func (s *Session) keepSavepoints(n int) {
	clear(s.block.savepoints[n:])
	s.block.savepoints, s.settings.Nested = s.block.savepoints[:n], n > 1
}

// undo goes back to the savepoint at an index, which stays.
func (s *Session) undo(index int) {
	point := s.block.savepoints[index]
	s.closePortals(func(p *portal) bool { return p.serial > point.opened })
	s.tx.RollbackTo(point.mark)
	s.settings.Restore(point.settings)
	s.keepSavepoints(index + 1)
}

func (s *Session) rollback() {
	s.undo(0)
	s.tx.Rollback()
	s.keepSavepoints(0)
	s.block.state = noTransaction
}

func (s *Session) commit() error {
	s.closePortals(func(p *portal) bool { return !p.hold })
	err := s.prepareCommit()
	if err == nil {
		err = s.tx.Commit()
	}
	if err != nil {
		s.rollback()
		return err
	}
	s.settings.Commit()
	s.keepSavepoints(0)
	s.block.state = noTransaction
	return nil
}

// prepareCommit makes the last changes before a commit.
func (s *Session) prepareCommit() error {
	if db := s.tx.Database(); db != nil && ddl.HasCommitActions(db.Schema(s.tempSchema)) {
		if err := s.attempt(&call{}, ddl.RunCommitActions); err != nil {
			return err
		}
	}
	if !s.tx.Appending() {
		return nil
	}
	return s.timed(func() error { return s.attempt(&call{}, change.Merge) })
}

func (s *Session) commitImplicit() error {
	if s.block.state != implicit {
		return nil
	}
	return s.commit()
}

// Fail fails the transaction because of an error that arose outside the session.
func (s *Session) Fail() {
	switch s.block.state {
	case implicit:
		s.rollback()
	case explicit:
		// Others need not wait for the client's ROLLBACK to get the locks and the memory.
		modes := s.settings.Modes
		s.undo(len(s.block.savepoints) - 1)
		s.block.state, s.settings.Modes = failed, modes
	}
}

// runnable fails for a statement that a failed transaction does not take: any that does not end the failure.
func (s *Session) runnable(stmt ast.Statement) error {
	if s.block.state != failed || stmt == nil {
		return nil
	}
	if t, ok := stmt.(*ast.Transaction); ok && (t.Kind == ast.Commit || t.Kind == ast.Rollback || t.Kind == ast.RollbackTo) {
		return nil
	}
	return errAborted()
}

func errAborted() error {
	return sqlerr.New(sqlerr.InFailedSQLTransaction, "current transaction is aborted, commands ignored until end of transaction block")
}

// inBlock reports whether the transaction goes on after the statement in hand.
func (s *Session) inBlock() bool { return s.block.state != implicit || s.block.several }

func errNeedsBlock(command string) *sqlerr.Error {
	return sqlerr.New(sqlerr.NoActiveSQLTransaction, "%s can only be used in transaction blocks", command)
}

func (s *Session) outsideBlock(command string) error {
	if s.inBlock() {
		return sqlerr.New(sqlerr.ActiveSQLTransaction, "%s cannot run inside a transaction block", command)
	}
	return nil
}

// control runs a transaction command and returns its tag.
func (s *Session) control(stmt *ast.Transaction) (string, error) {
	command := commandOf(stmt)
	switch stmt.Kind {
	case ast.Begin, ast.StartTransaction:
		if s.block.state == explicit {
			s.warn(sqlerr.New(sqlerr.ActiveSQLTransaction, "there is already a transaction in progress"))
		}
		if err := s.setModes("", stmt.Modes); err != nil {
			return "", err
		}
		s.block.state = explicit
		return command, nil
	case ast.Commit, ast.Rollback:
		return s.end(command, stmt.Chain)
	default:
		return command, s.controlSavepoint(stmt)
	}
}

// setModes sets those that were written: for this transaction or, with the prefix "default_", for later ones.
func (s *Session) setModes(prefix string, modes ast.TransactionModes) error {
	if modes.Isolation != "" {
		if err := s.settings.Set(prefix+"transaction_isolation", modes.Isolation, false); err != nil {
			return err
		}
	}
	if modes.ReadOnly != nil {
		if err := s.settings.Set(prefix+"transaction_read_only", strconv.FormatBool(*modes.ReadOnly), false); err != nil {
			return err
		}
	}
	if modes.Deferrable != nil {
		return s.settings.Set(prefix+"transaction_deferrable", strconv.FormatBool(*modes.Deferrable), false)
	}
	return nil
}

func (s *Session) end(command string, chain bool) (string, error) {
	if s.block.state == implicit {
		if chain {
			return "", errNeedsBlock(command + " AND CHAIN")
		}
		s.warn(sqlerr.New(sqlerr.NoActiveSQLTransaction, "there is no transaction in progress"))
	}
	modes := s.settings.Modes
	if command == "ROLLBACK" || s.block.state == failed {
		command = "ROLLBACK"
		s.rollback()
	} else if err := s.commit(); err != nil {
		return "", err
	}
	if chain {
		s.begin()
		s.block.state, s.settings.Modes = explicit, modes
	}
	return command, nil
}

func (s *Session) controlSavepoint(stmt *ast.Transaction) error {
	if s.block.state == implicit {
		return errNeedsBlock(map[ast.TransactionKind]string{
			ast.Savepoint: "SAVEPOINT", ast.Release: "RELEASE SAVEPOINT", ast.RollbackTo: "ROLLBACK TO SAVEPOINT",
		}[stmt.Kind])
	}
	if stmt.Kind == ast.Savepoint {
		s.save(stmt.Savepoint)
		return nil
	}
	for i, point := range slices.Backward(s.block.savepoints) {
		switch {
		case point.name != stmt.Savepoint:
			continue
		case stmt.Kind == ast.Release:
			s.keepSavepoints(i)
		default:
			s.undo(i)
			s.block.state = explicit
		}
		return nil
	}
	return sqlerr.New(sqlerr.InvalidSavepointSpecification, `savepoint "%s" does not exist`, stmt.Savepoint)
}
