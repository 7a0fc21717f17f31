package ast

// Alter is ALTER of a relation, schema, database or role. Only relations have several actions, or any but
// Rename and SetOwner.
type Alter struct {
	Source
	Kind     ObjectKind
	Name     Name
	IfExists bool
	Actions  []AlterAction
}

// AlterAction is one change that Alter makes.
type AlterAction interface{ alterAction() }

// AddColumn is ADD COLUMN, with the constraints written on it.
type AddColumn struct {
	Column      *ColumnDef
	Constraints []*Constraint
	IfNotExists bool
}

// DropColumn is DROP COLUMN.
type DropColumn struct {
	Column            string
	IfExists, Cascade bool
}

// SetType is ALTER COLUMN ... TYPE.
type SetType struct {
	Column    string
	Type      TypeName
	Collation *Name
	Using     Expr
}

// SetDefault is ALTER COLUMN ... SET DEFAULT, or DROP DEFAULT if Default is nil.
type SetDefault struct {
	Column  string
	Default *StoredExpr
}

// SetNotNull is ALTER COLUMN ... SET NOT NULL or DROP NOT NULL.
type SetNotNull struct {
	Column  string
	NotNull bool
}

// AddIdentity is ALTER COLUMN ... ADD GENERATED ... AS IDENTITY.
type AddIdentity struct {
	Column   string
	Identity Identity
}

// DropIdentity is ALTER COLUMN ... DROP IDENTITY.
type DropIdentity struct {
	Column   string
	IfExists bool
}

// SetIdentity is ALTER COLUMN ... SET GENERATED, RESTART or SET of a sequence's option. Always is nil if not given.
type SetIdentity struct {
	Column   string
	Always   *bool
	Sequence SequenceOptions
}

// Tune is a clause about PostgreSQL's pages, statistics, replication or triggers, which has nothing to act on.
type Tune struct {
	Clause string
	// Column is the one that it names, if any, and Options are the storage parameters that it sets or resets.
	Column  string
	Options []Option
}

// AddConstraint is ADD of a table constraint.
type AddConstraint struct{ Constraint *Constraint }

// DropConstraint is DROP CONSTRAINT.
type DropConstraint struct {
	Name              string
	IfExists, Cascade bool
}

// Rename is RENAME TO.
type Rename struct{ To string }

// RenameColumn is RENAME COLUMN.
type RenameColumn struct{ From, To string }

// RenameConstraint is RENAME CONSTRAINT.
type RenameConstraint struct{ From, To string }

// SetSchema is SET SCHEMA.
type SetSchema struct{ Schema string }

// SetOwner is OWNER TO.
type SetOwner struct{ Owner Role }

func (*AddColumn) alterAction()        {}
func (*DropColumn) alterAction()       {}
func (*SetType) alterAction()          {}
func (*SetDefault) alterAction()       {}
func (*SetNotNull) alterAction()       {}
func (*AddIdentity) alterAction()      {}
func (*DropIdentity) alterAction()     {}
func (*SetIdentity) alterAction()      {}
func (*Tune) alterAction()             {}
func (*AddConstraint) alterAction()    {}
func (*DropConstraint) alterAction()   {}
func (*Rename) alterAction()           {}
func (*RenameColumn) alterAction()     {}
func (*RenameConstraint) alterAction() {}
func (*SetSchema) alterAction()        {}
func (*SetOwner) alterAction()         {}
