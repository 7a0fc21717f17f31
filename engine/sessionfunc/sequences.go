package sessionfunc

import (
	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// sequenceFunctions take a sequence by its name or by its OID.
func sequenceFunctions() []*functions.Function {
	all := []*functions.Function{
		volatile("lastval", types.Int8, lastValue),
		{
			Name: "pg_get_serial_sequence", Args: functions.Args(types.Text, types.Text), Result: types.Of(types.Text),
			Volatility: functions.Stable, Eval: serialSequence,
		},
	}
	for _, key := range []types.Kind{types.Text, types.OID} {
		all = append(all,
			volatile("nextval", types.Int8, nextValue, key),
			volatile("currval", types.Int8, currentValue, key),
			volatile("setval", types.Int8, setValue, key, types.Int8),
			volatile("setval", types.Int8, setValue, key, types.Int8, types.Bool))
	}
	return all
}

// ForgetSequences makes currval and lastval undefined again.
func (s *Session) ForgetSequences() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.drawn, s.lastDrawn = nil, 0
}

func (s *Session) remember(sequence uint32, value int64) {
	if s.drawn == nil {
		s.drawn = map[uint32]int64{}
	}
	s.drawn[sequence] = value
}

func (s *Statement) relation(text string) (*catalog.Table, error) {
	name, err := names.Parse(text)
	if err != nil {
		return nil, err
	}
	return s.Scope.Relation(name)
}

func (s *Statement) sequence(keyType types.Type, key types.Value) (t *catalog.Table, err error) {
	if keyType.Is(types.OID) {
		t = s.Scope.Database.TableByOID(uint32(key.Int))
	} else if t, err = s.relation(key.Str); err != nil {
		return nil, err
	}
	switch {
	case t == nil:
		return nil, sqlerr.New(sqlerr.UndefinedTable, "relation with OID %d does not exist", key.Int)
	case t.Kind != catalog.KindSequence:
		return nil, sqlerr.New(sqlerr.WrongObjectType, `"%s" is not a sequence`, t.Name)
	}
	return t, nil
}

// eachSequence fills the result with f of the sequence that each row's first argument names. A function that
// moves the sequence gives its name as mover.
func eachSequence(c *functions.Call, mover string, f func(s *Session, t *catalog.Table, row int) (int64, error)) error {
	s := statementOf(c)
	s.Session.mu.Lock()
	defer s.Session.mu.Unlock()
	var t *catalog.Table
	return functions.Each(c, func(row int) (_ int64, err error) {
		if t == nil || !c.Args[0].Const {
			if t, err = s.sequence(c.Types[0], c.Args[0].Value(c.Types[0], row)); err != nil {
				return 0, err
			}
		}
		if mover != "" && !t.Temporary {
			if err := s.Writable(mover); err != nil {
				return 0, err
			}
		}
		return f(s.Session, t, row)
	})
}

func nextValue(c *functions.Call) error {
	return eachSequence(c, "nextval()", func(s *Session, t *catalog.Table, _ int) (int64, error) {
		value, err := t.NextValue(s.Server.KeepSequence)
		if err == nil {
			s.remember(t.OID, value)
			s.lastDrawn = t.OID
		}
		return value, err
	})
}

func currentValue(c *functions.Call) error {
	return eachSequence(c, "", func(s *Session, t *catalog.Table, _ int) (int64, error) {
		value, ok := s.drawn[t.OID]
		if !ok {
			return 0, sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, `currval of sequence "%s" is not yet defined in this session`, t.Name)
		}
		return value, nil
	})
}

func setValue(c *functions.Call) error {
	values, called := vector.Values[int64](c.Args[1]), flagOf(c, 2, true)
	return eachSequence(c, "setval()", func(s *Session, t *catalog.Table, row int) (int64, error) {
		err := t.SetValue(values[row], called(row), s.Server.KeepSequence)
		if err == nil && called(row) {
			s.remember(t.OID, values[row])
		}
		return values[row], err
	})
}

func lastValue(c *functions.Call) error {
	s := statementOf(c)
	s.Session.mu.Lock()
	defer s.Session.mu.Unlock()
	if s.Scope.Database.TableByOID(s.Session.lastDrawn) == nil {
		return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "lastval is not yet defined in this session")
	}
	c.Out.SetConst(c.Result, types.Value{Int: s.Session.drawn[s.Session.lastDrawn]}, c.N)
	return nil
}

func serialSequence(c *functions.Call) error {
	s, table, column := statementOf(c), vector.Values[string](c.Args[0]), vector.Values[string](c.Args[1])
	return functions.Each(c, func(row int) (string, error) {
		t, err := s.relation(table[row])
		if err != nil {
			return "", err
		}
		if _, err := names.Column(t, column[row]); err != nil {
			return "", err
		}
		for other := range s.Scope.Database.Schema(t.Schema).Tables() {
			if q := other.Sequence; q != nil && q.OwnerTable == t.OID && q.OwnerColumn == column[row] {
				return ast.QuoteIdent(other.Schema) + "." + ast.QuoteIdent(other.Name), nil
			}
		}
		c.Out.SetNull(row)
		return "", nil
	})
}
