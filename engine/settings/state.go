package settings

import (
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// State is the settings of one session. Copying it saves it, and Restore goes back to the copy.
type State struct {
	table *Table
	// initial is what RESET goes back to, and lasting what is left of current when the transaction commits.
	initial, lasting, current *Values

	// Modes are those of the current transaction.
	Modes Modes
	// Queried says that the transaction has read or written, and Nested that it has a savepoint. Either fixes
	// most of its modes.
	Queried, Nested bool
}

// NewState returns the settings of a user's new session, before its start-up parameters.
func (t *Table) NewState(user string, superuser bool) State {
	v := *t.defaults
	v.user, v.text = user, slices.Clone(v.text)
	v.text[t.Lookup("session_authorization").index] = user
	v.text[t.Lookup("is_superuser").index] = showBool(superuser)
	return State{table: t, initial: &v, lasting: &v, current: &v}
}

// Values returns the settings in force.
func (s *State) Values() *Values { return s.current }

// Start applies a start-up parameter, whose value is also what RESET goes back to.
func (s *State) Start(name, text string) error {
	err := s.Set(name, text, false)
	s.initial = s.current
	return err
}

// Begin starts a transaction with the default modes.
func (s *State) Begin() { s.Modes, s.Queried, s.Nested = s.current.Defaults, false, false }

// Commit ends the values that were set for the transaction alone.
func (s *State) Commit() { s.current = s.lasting }

// Restore undoes what was set since saved was copied.
func (s *State) Restore(saved State) {
	s.lasting, s.current, s.Modes = saved.lasting, saved.current, saved.Modes
}

// Show returns a setting's name, in its own letter case, and its value.
func (s *State) Show(name string) (canonical, text string, err error) {
	name = strings.ToLower(name)
	if d := s.table.byName[name]; d != nil {
		if d.mode != nil {
			return d.Name, d.mode.show(s.Modes), nil
		}
		return d.Name, d.show(s.current), nil
	}
	if text, ok := s.current.custom[name]; ok {
		return name, text, nil
	}
	return "", "", unrecognized(name)
}

// SetList is Set for the items of a SET statement.
func (s *State) SetList(name string, items []string, local bool) error {
	kind := single
	if d := s.table.Lookup(name); d != nil {
		kind = d.list
	}
	if kind == single && len(items) > 1 {
		return sqlerr.New(sqlerr.InvalidParameterValue, "SET %s takes only one argument", name)
	}
	quoted := make([]string, len(items))
	for i, item := range items {
		if quoted[i] = item; kind == identifierList {
			quoted[i] = ast.QuoteIdent(item)
		}
	}
	return s.Set(name, strings.Join(quoted, ", "), local)
}

// Set changes a setting for the rest of the session or, if local, of the transaction.
func (s *State) Set(name, text string, local bool) error {
	name = strings.ToLower(name)
	d := s.table.byName[name]
	switch {
	case d == nil && isCustom(name):
		return s.change(local, func(v *Values) (*Values, error) { return v.withCustom(name, text) })
	case d == nil:
		return unrecognized(name)
	case d.mode != nil:
		modes := s.Modes
		if _, err := d.mode.assign(&modes, text); err != nil {
			return explain(err, d.Name, text)
		}
		return s.SetModes(modes)
	default:
		return s.change(local, func(v *Values) (*Values, error) { return v.with(d, text) })
	}
}

func (s *State) change(local bool, apply func(*Values) (*Values, error)) error {
	current, err := apply(s.current)
	if err != nil {
		return err
	}
	lasting := s.lasting
	switch {
	case local:
	case lasting == s.current:
		lasting = current
	default:
		if lasting, err = apply(lasting); err != nil {
			return err
		}
	}
	s.current, s.lasting = current, lasting
	return nil
}

// Reset gives a setting the value with which the session started.
func (s *State) Reset(name string, local bool) error {
	d := s.table.Lookup(name)
	if d == nil {
		return s.Set(name, s.initial.custom[strings.ToLower(name)], local)
	}
	return s.Set(name, s.initial.text[d.index], local)
}

// ResetAll gives all settings the values with which the session started. Custom ones stay defined.
func (s *State) ResetAll() {
	v := *s.initial
	v.custom = map[string]string{}
	for name := range s.current.custom {
		v.custom[name] = s.initial.custom[name]
	}
	s.current, s.lasting = &v, &v
}

// Report calls report for each reported setting whose value differs from that in since; for all, if that is nil.
func (s *State) Report(since *Values, report func(name, value string)) {
	if since == s.current {
		return
	}
	for _, d := range s.table.all {
		if d.Reported && (since == nil || d.show(since) != d.show(s.current)) {
			report(d.Name, d.show(s.current))
		}
	}
}
