package engine

import (
	"github.com/simdsrv/simdsrv/engine/ddl"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (s *Session) set(stmt *ast.Set) error {
	if stmt.Local && !s.inBlock() {
		s.warn(errNeedsBlock("SET LOCAL"))
	}
	if len(stmt.Values) == 0 {
		return s.settings.Reset(stmt.Name, stmt.Local)
	}
	if err := s.settings.SetList(stmt.Name, stmt.Values, stmt.Local); err != nil {
		return err
	}
	if d := s.engine.settings.Lookup(stmt.Name); d != nil && d.Inert {
		s.notice(sqlerr.New(sqlerr.SuccessfulCompletion, `parameter "%s" has no effect`, d.Name))
	}
	return nil
}

func (s *Session) setTransaction(stmt *ast.SetTransaction) error {
	if stmt.Session {
		return s.setModes("default_", stmt.Modes)
	}
	if !s.inBlock() {
		s.warn(errNeedsBlock("SET TRANSACTION"))
	}
	return s.setModes("", stmt.Modes)
}

func (s *Session) reset(name string) error {
	if name == "" {
		s.settings.ResetAll()
		return nil
	}
	return s.settings.Reset(name, false)
}

func (s *Session) showColumns(stmt *ast.Show) ([]Column, error) {
	if stmt.Name == "" {
		return textColumns("name", "setting", "description"), nil
	}
	name, _, err := s.settings.Show(stmt.Name)
	return textColumns(name), err
}

func (s *Session) show(stmt *ast.Show, out output) error {
	columns, err := s.showColumns(stmt)
	if err != nil {
		return err
	}
	if stmt.Name != "" {
		_, text, _ := s.settings.Show(stmt.Name)
		return writeText(out, columns, []string{text})
	}
	var names, texts, descriptions []string
	for _, d := range s.engine.settings.All() {
		_, text, _ := s.settings.Show(d.Name)
		names, texts, descriptions = append(names, d.Name), append(texts, text), append(descriptions, d.Description)
	}
	return writeText(out, columns, names, texts, descriptions)
}

func (s *Session) discard(what string) error {
	all := what == "ALL"
	if all {
		if err := s.outsideBlock("DISCARD ALL"); err != nil {
			return err
		}
		s.closePortals(func(*portal) bool { return true })
		s.settings.ResetAll()
		clear(s.statements)
	}
	if all || what == "SEQUENCES" {
		s.functions.ForgetSequences()
	}
	if all || what == "TEMP" {
		s.snapshot()
		return s.attempt(&call{}, ddl.DiscardTemporary)
	}
	return nil
}
