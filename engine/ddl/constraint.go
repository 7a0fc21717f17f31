package ddl

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/change"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/vector"
)

// addConstraints adds constraints to t, which the caller owns. The primary key comes first, as it makes a like
// UNIQUE needless, and foreign keys last, as they may refer to the others.
func (d definer) addConstraints(t *catalog.Table, list []*ast.Constraint) (err error) {
	older := len(t.Indexes)
	for _, kind := range []ast.ConstraintKind{ast.PrimaryKey, ast.Unique, ast.Check, ast.ForeignKey} {
		for _, c := range list {
			if c.Kind != kind {
				continue
			}
			if c.Name != "" && kind >= ast.Check && findConstraint(t, c.Name) != nil {
				return errDuplicateConstraint(t, c.Name)
			}
			switch kind {
			case ast.Check:
				t, err = d.addCheck(t, c)
			case ast.ForeignKey:
				t, err = d.addForeignKey(t, c)
			default:
				t, err = d.addKey(t, c, t.Indexes[older:])
			}
			if err != nil {
				return err
			}
			d.Tx.PutTable(t)
		}
	}
	return nil
}

func errDuplicateConstraint(t *catalog.Table, name string) error {
	return sqlerr.New(sqlerr.DuplicateObject, `constraint "%s" for relation "%s" already exists`, name, t.Name)
}

// constraint points into a table at what constraints of all kinds have.
type constraint struct {
	name, comment *string
	isIndex       bool
}

func findConstraint(t *catalog.Table, name string) *constraint {
	for i := range t.Indexes {
		if c := &t.Indexes[i]; c.Constraint && c.Name == name {
			return &constraint{name: &c.Name, comment: &c.Comment, isIndex: true}
		}
	}
	for i := range t.Checks {
		if c := &t.Checks[i]; c.Name == name {
			return &constraint{name: &c.Name, comment: &c.Comment}
		}
	}
	for i := range t.ForeignKeys {
		if c := &t.ForeignKeys[i]; c.Name == name {
			return &constraint{name: &c.Name, comment: &c.Comment}
		}
	}
	return nil
}

func errNoConstraint(t *catalog.Table, name string) error {
	return sqlerr.New(sqlerr.UndefinedObject, `constraint "%s" of relation "%s" does not exist`, name, t.Name)
}

func constraintName(t *catalog.Table, given string, columns []int, label string) string {
	if given != "" {
		return given
	}
	return chooseName(t.Name, columnNames(t, columns), label, func(name string) bool { return findConstraint(t, name) != nil })
}

// keyColumns returns the ordinals of the columns of a key.
func keyColumns(t *catalog.Table, columns []string, pos ast.Pos) ([]int, error) {
	ordinals := make([]int, len(columns))
	for i, name := range columns {
		if ordinals[i] = t.Ordinal(name); ordinals[i] < 0 {
			return nil, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" named in key does not exist`, name).At(pos.Position())
		}
		if slices.Contains(ordinals[:i], ordinals[i]) {
			return nil, sqlerr.New(sqlerr.DuplicateColumn, `column "%s" appears twice in a key`, name).At(pos.Position())
		}
	}
	return ordinals, nil
}

// addKey adds a PRIMARY KEY or UNIQUE, unless it only repeats one of the siblings from the same statement.
func (d definer) addKey(t *catalog.Table, c *ast.Constraint, siblings []catalog.Index) (_ *catalog.Table, err error) {
	index := catalog.Index{Name: c.Name, Unique: true, NullsNotDistinct: c.NullsNotDistinct, Constraint: true, Primary: c.Kind == ast.PrimaryKey}
	if index.Columns, err = keyColumns(t, c.Columns, c.Pos); err != nil {
		return nil, err
	}
	if !index.Primary && c.Name == "" && slices.ContainsFunc(siblings, func(other catalog.Index) bool {
		return slices.Equal(other.Columns, index.Columns) && other.NullsNotDistinct == index.NullsNotDistinct
	}) {
		return t, nil
	}
	if t, err = d.addIndex(t, index); err != nil || !index.Primary {
		return t, err
	}
	for _, ordinal := range index.Columns {
		if t, err = t.SetNotNull(ordinal); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (d definer) addCheck(t *catalog.Table, c *ast.Constraint) (*catalog.Table, error) {
	scalar := bind.Scalar{Expr: c.Check.Expr, Usage: bind.AsCheck}
	bound, err := d.bindScalar(scalar, t)
	if err != nil {
		return nil, err
	}
	check := catalog.Check{OID: d.Tx.NewOID(), Columns: usedColumns(bound), NotValid: c.NotValid}
	if check.SQL, err = renameInExpr(d.freezeScalar(c.Check.SQL, scalar, t), "", ""); err != nil {
		return nil, err
	}
	named := check.Columns
	if len(named) > 1 {
		named = nil
	}
	check.Name = constraintName(t, c.Name, named, "check")
	if err := d.validate(t, check, bound); err != nil {
		return nil, err
	}
	t = t.Clone()
	t.Checks = append(t.Checks, check)
	return t, nil
}

// usedColumns returns the ordinals of the columns that an expression from bindScalar reads.
func usedColumns(bound *bind.Bound) []int {
	e, columns := onlyExpr(bound)
	var ordinals []int
	for i, column := range columns {
		if plan.Contains(e, func(part plan.Expr) bool { return part == column }) {
			ordinals = append(ordinals, i)
		}
	}
	return ordinals
}

// validate fails if a row of t violates a check, whose condition has been bound over t.
func (d definer) validate(t *catalog.Table, check catalog.Check, condition *bind.Bound) error {
	if check.NotValid || t.Rows() == 0 {
		return nil
	}
	return d.Run(condition.Query, func(b *vector.Batch) error {
		if change.FirstFalse(b.Col(0)) < 0 {
			return nil
		}
		err := sqlerr.New(sqlerr.CheckViolation, `check constraint "%s" of relation "%s" is violated by some row`, check.Name, t.Name)
		err.Schema, err.Table, err.Constraint = t.Schema, t.Name, check.Name
		return err
	})
}

func (d definer) addForeignKey(t *catalog.Table, c *ast.Constraint) (*catalog.Table, error) {
	ref := c.References
	target, err := d.relation(ref.Table, catalog.KindTable)
	if err != nil {
		return nil, err
	}
	if target.Temporary != t.Temporary {
		return nil, sqlerr.New(sqlerr.InvalidTableDefinition, "a foreign key cannot join a temporary table and a permanent one")
	}
	key := catalog.ForeignKey{
		OID: d.Tx.NewOID(), Target: target.OID, OnUpdate: ref.OnUpdate, OnDelete: ref.OnDelete,
		MatchFull: ref.MatchFull, Deferrable: ref.Deferrable, InitiallyDeferred: ref.InitiallyDeferred,
	}
	if key.Columns, err = keyColumns(t, c.Columns, c.Pos); err != nil {
		return nil, err
	}
	if key.TargetColumns, err = referencedKey(target, ref.Columns, c.Pos); err != nil {
		return nil, err
	}
	if len(key.Columns) != len(key.TargetColumns) {
		return nil, sqlerr.New(sqlerr.InvalidForeignKey, "number of referencing and referenced columns for foreign key disagree")
	}
	key.Name = constraintName(t, c.Name, key.Columns, "fkey")
	for i, ordinal := range key.Columns {
		if from, to := t.Columns[ordinal], target.Columns[target.Ordinal(key.TargetColumns[i])]; from.Type.Category() != to.Type.Category() {
			return nil, sqlerr.New(sqlerr.DatatypeMismatch, `foreign key constraint "%s" cannot be implemented`, key.Name).
				WithDetail(`Key columns "%s" and "%s" are of incompatible types: %s and %s.`, from.Name, to.Name, from.Type, to.Type)
		}
	}
	d.notef(`foreign key "%s" is recorded but not enforced`, key.Name)
	t = t.Clone()
	t.ForeignKeys = append(t.ForeignKeys, key)
	return t, d.depend(target.OID)
}

// referencedKey returns the columns that a foreign key refers to, which must be those of a unique index.
func referencedKey(target *catalog.Table, columns []string, pos ast.Pos) ([]string, error) {
	if len(columns) == 0 {
		if target.PrimaryKey() == nil {
			return nil, sqlerr.New(sqlerr.UndefinedObject, `there is no primary key for referenced table "%s"`, target.Name)
		}
		return columnNames(target, target.PrimaryKey().Columns), nil
	}
	if _, err := keyColumns(target, columns, pos); err != nil {
		return nil, err
	}
	if !hasKey(target, columns) {
		return nil, sqlerr.New(sqlerr.InvalidForeignKey, `there is no unique constraint matching given keys for referenced table "%s"`, target.Name)
	}
	return columns, nil
}

// hasKey reports whether t has a unique index of just these columns, in any order.
func hasKey(t *catalog.Table, columns []string) bool {
	sorted := func(names []string) []string { return slices.Sorted(slices.Values(names)) }
	return slices.ContainsFunc(t.Indexes, func(index catalog.Index) bool {
		return index.Unique && slices.Equal(sorted(columnNames(t, index.Columns)), sorted(columns))
	})
}

func (d definer) dropConstraint(t *catalog.Table, action *ast.DropConstraint) error {
	if findConstraint(t, action.Name) == nil {
		return d.skip(action.IfExists, errNoConstraint(t, action.Name))
	}
	t = t.Clone()
	t.Indexes = slices.DeleteFunc(t.Indexes, func(c catalog.Index) bool { return c.Constraint && c.Name == action.Name })
	t.Checks = slices.DeleteFunc(t.Checks, func(c catalog.Check) bool { return c.Name == action.Name })
	t.ForeignKeys = slices.DeleteFunc(t.ForeignKeys, func(c catalog.ForeignKey) bool { return c.Name == action.Name })
	return d.putWithFewerKeys(t, "constraint "+action.Name+" on table "+t.Name, action.Cascade)
}

// putWithFewerKeys puts t in the database after what has been dropped from it, and with cascade drops the
// foreign keys that no longer have a key to refer to.
func (d definer) putWithFewerKeys(t *catalog.Table, what string, cascade bool) error {
	d.Tx.PutTable(t)
	orphaned := func(k catalog.ForeignKey) bool { return k.Target == t.OID && !hasKey(t, k.TargetColumns) }
	for other := range d.db().Tables() {
		if err := d.dropForeignKeys(other, orphaned, what, cascade); err != nil {
			return err
		}
	}
	return nil
}

// dropForeignKeys drops those of t's foreign keys that depend on what is being dropped.
func (d definer) dropForeignKeys(t *catalog.Table, depends func(catalog.ForeignKey) bool, what string, cascade bool) error {
	if !slices.ContainsFunc(t.ForeignKeys, depends) {
		return nil
	}
	for _, k := range t.ForeignKeys {
		if depends(k) {
			if err := d.cascadeTo("constraint "+k.Name+" on table "+t.Name, what, cascade); err != nil {
				return err
			}
		}
	}
	return d.edit(t, func(next *catalog.Table) { next.ForeignKeys = slices.DeleteFunc(next.ForeignKeys, depends) })
}

func (d definer) renameConstraint(t *catalog.Table, from, to string) error {
	t = t.Clone()
	c := findConstraint(t, from)
	switch {
	case c == nil:
		return errNoConstraint(t, from)
	case c.isIndex:
		if err := d.claim(t.Schema, to); err != nil {
			return err
		}
	}
	if findConstraint(t, to) != nil {
		return errDuplicateConstraint(t, to)
	}
	*c.name = to
	d.Tx.PutTable(t)
	return nil
}
