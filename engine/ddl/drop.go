package ddl

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/query"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (d definer) drop(stmt *ast.Drop) error {
	kind, isRelation := kindOf(stmt.Kind)
	var targets []*catalog.Table
	for _, name := range stmt.Names {
		var err error
		switch {
		case stmt.Kind == ast.ObjectSchema:
			err = d.dropSchema(name.Name, stmt.Cascade)
		case stmt.Kind == ast.ObjectIndex:
			err = d.dropIndex(name, stmt.Cascade)
		case !isRelation:
			return sqlerr.Unsupported("DROP %s", stmt.Kind)
		default:
			var t *catalog.Table
			if t, err = d.relation(name, kind); err == nil {
				targets = append(targets, t)
			} else if sqlerr.From(err).Code == sqlerr.UndefinedTable {
				err = sqlerr.New(sqlerr.UndefinedTable, `%s "%s" does not exist`, kind, name.Name)
			}
		}
		if err := d.skip(stmt.IfExists, err); err != nil {
			return err
		}
	}
	return d.dropRelations(targets, stmt.Cascade)
}

func describe(t *catalog.Table) string { return t.Kind.String() + " " + t.Name }

// cascadeTo announces that a dependent object goes with what is being dropped, or fails if it may not.
func (d definer) cascadeTo(dependent, what string, cascade bool) error {
	if cascade {
		d.notef("drop cascades to %s", dependent)
		return nil
	}
	return sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot drop %s because other objects depend on it", what).
		WithDetail("%s depends on %s", dependent, what).WithHint("Use DROP ... CASCADE to drop the dependent objects too.")
}

// dependents maps each relation's OID to the relations that need it.
func (d definer) dependents() map[uint32][]*catalog.Table {
	all := map[uint32][]*catalog.Table{}
	for t := range d.db().Tables() {
		for _, oid := range txn.Needs(t) {
			if list := all[oid]; len(list) == 0 || list[len(list)-1] != t {
				all[oid] = append(list, t)
			}
		}
	}
	return all
}

// dropRelations drops relations with the sequences that they own and, given cascade, all that depends on them.
func (d definer) dropRelations(doomed []*catalog.Table, cascade bool) error {
	if len(doomed) == 0 {
		return nil
	}
	dependents, isDoomed := d.dependents(), map[uint32]bool{}
	for _, t := range doomed {
		isDoomed[t.OID] = true
	}
	for i := 0; i < len(doomed); i++ {
		if err := d.own(doomed[i]); err != nil {
			return err
		}
		for _, other := range dependents[doomed[i].OID] {
			if isDoomed[other.OID] || other.Kind == catalog.KindTable {
				continue
			}
			if other.View != nil {
				if err := d.cascadeTo(describe(other), describe(doomed[i]), cascade); err != nil {
					return err
				}
			}
			doomed, isDoomed[other.OID] = append(doomed, other), true
		}
	}
	for _, t := range doomed {
		for _, other := range dependents[t.OID] {
			if !isDoomed[other.OID] {
				if err := d.detach(other, t, cascade); err != nil {
					return err
				}
			}
		}
		d.Tx.DropTable(t.OID)
	}
	return nil
}

// detach removes from a table that stays the foreign keys and defaults that refer to a relation that goes.
func (d definer) detach(t, gone *catalog.Table, cascade bool) error {
	for i, c := range t.Columns {
		if c.Sequence != gone.OID {
			continue
		}
		column := "column " + c.Name + " of table " + t.Name
		if c.Identity != catalog.NoIdentity {
			return sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot drop %s because %s requires it", describe(gone), column)
		}
		if err := d.cascadeTo("default value for "+column, describe(gone), cascade); err != nil {
			return err
		}
		if err := d.edit(t, func(next *catalog.Table) { next.Columns[i].Sequence = 0 }); err != nil {
			return err
		}
	}
	return d.dropForeignKeys(t, func(k catalog.ForeignKey) bool { return k.Target == gone.OID }, describe(gone), cascade)
}

// DiscardTemporary drops the session's temporary relations.
func DiscardTemporary(r *query.Runner) error {
	schema := r.Tx.Database().Schema(r.Scope().TempSchema)
	if schema == nil {
		return nil
	}
	return definer{r}.dropRelations(slices.Collect(schema.Tables()), true)
}

// HasCommitActions reports whether a commit changes any table of a temporary schema, which may be nil.
func HasCommitActions(schema *catalog.Schema) bool {
	if schema == nil {
		return false
	}
	for t := range schema.Tables() {
		if t.DropOnCommit || t.EmptyOnCommit && t.Rows() > 0 {
			return true
		}
	}
	return false
}

// RunCommitActions does what ON COMMIT says to the session's temporary tables.
func RunCommitActions(r *query.Runner) error {
	var doomed []*catalog.Table
	for t := range r.Tx.Database().Schema(r.Scope().TempSchema).Tables() {
		if t.DropOnCommit {
			doomed = append(doomed, t)
		} else if t.EmptyOnCommit {
			r.Tx.PutTable(t.WithSegments(nil)) // no other session can reach it
		}
	}
	err := definer{r}.dropRelations(doomed, true)
	r.Notices = nil
	return err
}
