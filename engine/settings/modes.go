package settings

import "github.com/simdsrv/simdsrv/sql/sqlerr"

// Modes are the characteristics of a transaction.
type Modes struct {
	// Isolation is the level as SHOW prints it.
	Isolation            string
	ReadOnly, Deferrable bool
}

const repeatableRead = "repeatable read"

// Repeatable reports whether the transaction reads one snapshot throughout.
func (m Modes) Repeatable() bool { return m.Isolation == repeatableRead }

// modeField is one of the Modes as text.
type modeField struct {
	assign func(m *Modes, text string) (string, error)
	show   func(m Modes) string
}

func isolationField() *modeField {
	return &modeField{
		assign: func(m *Modes, text string) (level string, err error) {
			m.Isolation, err = parseEnum(text, []string{repeatableRead, "read committed", "read uncommitted"}, "serializable")
			return m.Isolation, err
		},
		show: func(m Modes) string { return m.Isolation },
	}
}

func flagField(flag func(*Modes) *bool) *modeField {
	return &modeField{
		assign: func(m *Modes, text string) (shown string, err error) {
			*flag(m), err = parseBool(text)
			return showBool(*flag(m)), err
		},
		show: func(m Modes) string { return showBool(*flag(&m)) },
	}
}

// transactionSettings defines each mode twice: for the current transaction, and as the default of later ones.
func transactionSettings() []*Definition {
	var all []*Definition
	add := func(name, initial, what string, reported bool, field *modeField) {
		all = append(all,
			&Definition{Name: name, Default: initial, Description: what + " of the current transaction.", mode: field},
			&Definition{
				Name: "default_" + name, Default: initial, Description: what + " of new transactions.", Reported: reported,
				assign: func(v *Values, text string) (string, error) { return field.assign(&v.Defaults, text) },
			})
	}
	add("transaction_isolation", "read committed", "Isolation level", false, isolationField())
	add("transaction_read_only", "off", "Read-only mode", true, flagField(func(m *Modes) *bool { return &m.ReadOnly }))
	add("transaction_deferrable", "off", "Deferrable mode, which only SERIALIZABLE would use,", false,
		flagField(func(m *Modes) *bool { return &m.Deferrable }))
	return all
}

// SetModes changes the modes of the current transaction, as far as it still can.
func (s *State) SetModes(m Modes) error {
	var change string
	switch {
	case m.Isolation != s.Modes.Isolation:
		change = "SET TRANSACTION ISOLATION LEVEL"
	case m.Deferrable != s.Modes.Deferrable:
		change = "SET TRANSACTION [NOT] DEFERRABLE"
	case !m.ReadOnly && s.Modes.ReadOnly:
		change = "SET TRANSACTION READ WRITE"
	}
	switch {
	case change != "" && s.Queried:
		return sqlerr.New(sqlerr.ActiveSQLTransaction, "%s must be called before any query", change)
	case change != "" && s.Nested:
		return sqlerr.New(sqlerr.ActiveSQLTransaction, "%s must not be called in a subtransaction", change)
	}
	s.Modes = m
	return nil
}

// Writable fails if the transaction is read-only.
func (m Modes) Writable(command string) error {
	if m.ReadOnly {
		return sqlerr.New(sqlerr.ReadOnlySQLTransaction, "cannot execute %s in a read-only transaction", command)
	}
	return nil
}
