package ddl

import (
	"cmp"
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func (d definer) createSequence(stmt *ast.CreateSequence) error {
	t, err := d.newTable(catalog.KindSequence, ast.NewTable{Name: stmt.Name, Persistence: stmt.Persistence, IfNotExists: stmt.IfNotExists})
	if t == nil || err != nil {
		return err
	}
	return d.putSequence(t, catalog.Sequence{Type: types.Of(types.Int8)}, stmt.Options)
}

func (d definer) alterSequence(stmt *ast.AlterSequence) error {
	t, err := d.relation(stmt.Name, catalog.KindSequence)
	if err != nil {
		return d.skip(stmt.IfExists, err)
	}
	if err := d.own(t); err != nil {
		return err
	}
	if stmt.Options.OwnedBy != nil && d.isIdentity(t) {
		return sqlerr.New(sqlerr.FeatureNotSupported, "cannot change ownership of identity sequence")
	}
	return d.putSequence(t, *t.Sequence, stmt.Options)
}

func (d definer) isIdentity(sequence *catalog.Table) bool {
	owner := d.db().TableByOID(sequence.Sequence.OwnerTable)
	return owner != nil && slices.ContainsFunc(owner.Columns, func(c catalog.Column) bool {
		return c.Sequence == sequence.OID && c.Identity != catalog.NoIdentity
	})
}

// ownedSequence makes the sequence behind a serial or identity column of t, and returns its OID.
func (d definer) ownedSequence(t *catalog.Table, column catalog.Column, options ast.SequenceOptions) (uint32, error) {
	name := ast.Name{Schema: t.Schema, Name: chooseName(t.Name, []string{column.Name}, "seq", d.db().Schema(t.Schema).Taken)}
	if options.Name != nil {
		name.Name = options.Name.Name
	}
	sequence, err := d.newRelation(catalog.KindSequence, name, ast.Permanent)
	if err != nil {
		return 0, err
	}
	return sequence.OID, d.putSequence(sequence, catalog.Sequence{Type: column.Type, OwnerTable: t.OID, OwnerColumn: column.Name}, options)
}

func (d definer) makeIdentity(t *catalog.Table, column *catalog.Column, identity ast.Identity) (err error) {
	if err := checkCountable(column.Type, "identity column"); err != nil {
		return err
	}
	if column.Identity = catalog.IdentityByDefault; identity.Always {
		column.Identity = catalog.IdentityAlways
	}
	column.Sequence, err = d.ownedSequence(t, *column, identity.Sequence)
	return err
}

// drawnFrom returns the name of the sequence, if an expression is just nextval of a constant.
func drawnFrom(e ast.Expr) (string, bool) {
	call, ok := e.(*ast.Call)
	if !ok || call.Func.Name != "nextval" || len(call.Args) != 1 {
		return "", false
	}
	arg := call.Args[0]
	if cast, ok := arg.(*ast.Cast); ok && cast.Type.Name.Name == "regclass" {
		arg = cast.Arg
	}
	literal, ok := arg.(*ast.Literal)
	if !ok || literal.Kind != ast.StringLiteral {
		return "", false
	}
	return literal.Text, true
}

// drawFrom ties a column's default to a sequence, whatever that name comes to mean later.
func (d definer) drawFrom(column *catalog.Column, text string) error {
	name, err := names.Parse(text)
	if err != nil {
		return err
	}
	sequence, err := d.relation(name, catalog.KindSequence)
	if err != nil {
		return err
	}
	column.Sequence = sequence.OID
	return d.depend(sequence.OID)
}

func checkCountable(t types.Type, what string) error {
	if !t.Is(types.Int2) && !t.Is(types.Int4) && !t.Is(types.Int8) {
		return sqlerr.New(sqlerr.InvalidParameterValue, "%s type must be smallint, integer, or bigint", what)
	}
	return nil
}

// putSequence puts t in the database as s with the options applied. An s without a counter is new.
func (d definer) putSequence(t *catalog.Table, s catalog.Sequence, options ast.SequenceOptions) error {
	if options.Type != nil {
		to, err := bind.Type(*options.Type)
		if err == nil {
			err = checkCountable(to, "sequence")
		}
		if err != nil {
			return err
		}
		retype(&s, to)
	}
	next := configure(&s, options)
	if err := checkSequence(&s, next); err != nil {
		return err
	}
	if options.OwnedBy != nil {
		if err := d.setSequenceOwner(t, &s, *options.OwnedBy, options.OwnedByColumn); err != nil {
			return err
		}
	}
	t = t.Clone()
	t.Sequence = &s
	d.Tx.PutTable(t)
	return nil
}

// retype changes a sequence's type, and with it the bounds that were just those of the old one.
func retype(s *catalog.Sequence, to types.Type) {
	oldMin, oldMax := types.Bounds(s.Type.Kind)
	newMin, newMax := types.Bounds(to.Kind)
	if s.Min == oldMin {
		s.Min = newMin
	}
	if s.Max == oldMax {
		s.Max = newMax
	}
	s.Type = to
}

// configure applies the numeric options, and returns the position that the sequence is then at.
func configure(s *catalog.Sequence, o ast.SequenceOptions) int64 {
	isNew := s.Counter == nil
	set := func(field, given *int64, reset bool, initial int64) {
		if given != nil {
			*field = *given
		} else if reset {
			*field = initial
		}
	}
	set(&s.Increment, o.Increment, isNew, 1)
	set(&s.Cache, o.Cache, isNew, 1)
	low, high := types.Bounds(s.Type.Kind)
	first := &s.Min
	if s.Increment > 0 {
		low = 1
	} else {
		high, first = -1, &s.Max
	}
	set(&s.Min, o.Min, isNew || o.NoMin, low)
	set(&s.Max, o.Max, isNew || o.NoMax, high)
	set(&s.Start, o.Start, isNew, *first)
	s.Cycle = *cmp.Or(o.Cycle, &s.Cycle)
	if isNew || o.Restart || o.RestartWith != nil {
		// A new counter, unlike a move of the old one, is undone by a rollback.
		s.Counter = catalog.NewCounter(*cmp.Or(o.RestartWith, &s.Start))
	}
	position, _ := s.Counter.Position()
	return position
}

func checkSequence(s *catalog.Sequence, position int64) error {
	low, high := types.Bounds(s.Type.Kind)
	invalid := func(format string, args ...any) error {
		return sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
	}
	switch {
	case s.Increment == 0:
		return invalid("INCREMENT must not be zero")
	case s.Min < low || s.Max > high:
		return invalid("MINVALUE (%d) or MAXVALUE (%d) is out of range for sequence data type %s", s.Min, s.Max, s.Type)
	case s.Min >= s.Max:
		return invalid("MINVALUE (%d) must be less than MAXVALUE (%d)", s.Min, s.Max)
	case s.Start < s.Min || s.Start > s.Max:
		return invalid("START value (%d) must be between MINVALUE (%d) and MAXVALUE (%d)", s.Start, s.Min, s.Max)
	case position < s.Min || position > s.Max:
		return invalid("RESTART value (%d) must be between MINVALUE (%d) and MAXVALUE (%d)", position, s.Min, s.Max)
	case s.Cache < 1:
		return invalid("CACHE (%d) must be greater than zero", s.Cache)
	}
	return nil
}

func (d definer) setSequenceOwner(t *catalog.Table, s *catalog.Sequence, table ast.Name, column string) error {
	if s.OwnerTable, s.OwnerColumn = 0, column; table.Name == "" {
		return nil
	}
	owner, err := d.relation(table, catalog.KindTable)
	if err != nil {
		return err
	}
	if owner.Schema != t.Schema {
		return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "sequence must be in same schema as table it is linked to")
	}
	if _, err := names.Column(owner, column); err != nil {
		return err
	}
	s.OwnerTable = owner.OID
	return d.depend(owner.OID)
}

// sequencesOf returns the sequences that t owns; with a name, only those of that column.
func (d definer) sequencesOf(t *catalog.Table, column string) []*catalog.Table {
	var owned []*catalog.Table
	for other := range d.db().Schema(t.Schema).Tables() {
		if s := other.Sequence; s != nil && s.OwnerTable == t.OID && (column == "" || column == s.OwnerColumn) {
			owned = append(owned, other)
		}
	}
	return owned
}

// editSequences changes the definitions of the sequences that sequencesOf returns.
func (d definer) editSequences(t *catalog.Table, column string, change func(*catalog.Sequence)) error {
	for _, owned := range d.sequencesOf(t, column) {
		s := *owned.Sequence
		change(&s)
		if err := d.edit(owned, func(next *catalog.Table) { next.Sequence = &s }); err != nil {
			return err
		}
	}
	return nil
}
