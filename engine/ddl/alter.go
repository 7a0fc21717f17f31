package ddl

import (
	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (d definer) alter(stmt *ast.Alter) error {
	kind, isRelation := kindOf(stmt.Kind)
	if index, _, _ := d.Scope().Index(stmt.Name); !isRelation || index != nil && kind == catalog.KindTable {
		return d.skip(stmt.IfExists, d.alterOther(stmt))
	}
	kinds := []catalog.Kind{kind}
	if kind == catalog.KindTable {
		kinds = allKinds()
	}
	t, err := d.relation(stmt.Name, kinds...)
	if err != nil {
		return d.skip(stmt.IfExists, err)
	}
	if err := d.own(t); err != nil {
		return err
	}
	for _, action := range stmt.Actions {
		if err := d.alterRelation(d.db().TableByOID(t.OID), action); err != nil {
			return err
		}
	}
	return nil
}

// alterOther alters a schema or an index, which ALTER TABLE may name too.
func (d definer) alterOther(stmt *ast.Alter) (err error) {
	if stmt.Kind == ast.ObjectRole {
		return sqlerr.Unsupported("ALTER ROLE ... RENAME")
	}
	switch action := stmt.Actions[0].(type) {
	case *ast.SetOwner:
		switch stmt.Kind {
		case ast.ObjectSchema:
			_, err = d.ownSchema(stmt.Name.Name)
		case ast.ObjectDatabase:
			err = d.checkCurrentDatabase(stmt.Name.Name, "ALTER DATABASE")
		default:
			_, _, err = d.index(stmt.Name)
		}
		if err != nil {
			return err
		}
		return d.setOwner(action.Owner)
	case *ast.Rename:
		switch stmt.Kind {
		case ast.ObjectSchema:
			return d.renameSchema(stmt.Name.Name, action.To)
		case ast.ObjectDatabase:
			return sqlerr.Unsupported("ALTER DATABASE ... RENAME")
		default:
			return d.renameIndex(stmt.Name, action.To)
		}
	default:
		return errWrongKind(stmt.Name.Name, "table")
	}
}

func (d definer) checkCurrentDatabase(name, command string) error {
	if name != d.db().Name {
		return sqlerr.Unsupported("%s of another database than the session's", command)
	}
	return nil
}

// alterRelation applies an action to a relation that the caller owns.
func (d definer) alterRelation(t *catalog.Table, action ast.AlterAction) error {
	switch action := action.(type) {
	case *ast.SetOwner:
		return d.setOwner(action.Owner)
	case *ast.SetSchema:
		return d.setSchema(t, action.Schema)
	case *ast.Rename:
		if err := d.claim(t.Schema, action.To); err != nil {
			return err
		}
		return d.edit(t, func(next *catalog.Table) { next.Name = action.To })
	case *ast.RenameColumn:
		return d.renameColumn(t, action.From, action.To)
	case *ast.Tune:
		return d.tune(t, action)
	}
	if t.Kind != catalog.KindTable {
		return errWrongKind(t.Name, "table")
	}
	return d.alterTable(t, action)
}

func (d definer) tune(t *catalog.Table, action *ast.Tune) error {
	if action.Column != "" {
		if _, err := names.Column(t, action.Column); err != nil {
			return err
		}
	}
	if action.Clause != "" {
		d.notef("%s has no effect", action.Clause)
	}
	return d.storageOptions(action.Options)
}

func (d definer) alterTable(t *catalog.Table, action ast.AlterAction) error {
	switch action := action.(type) {
	case *ast.AddColumn:
		return d.addColumn(t, action)
	case *ast.DropColumn:
		return d.dropColumn(t, action)
	case *ast.SetType:
		return d.setType(t, action)
	case *ast.SetNotNull:
		return d.setNotNull(t, action)
	case *ast.SetDefault:
		return d.alterColumn(t, action.Column, func(c *catalog.Column) error {
			if c.Identity != catalog.NoIdentity {
				return errIsIdentity(t, c.Name)
			}
			if c.Generated != "" {
				return errIsGenerated(t, c.Name)
			}
			return d.setDefault(c, action.Default)
		})
	case *ast.AddIdentity:
		return d.alterColumn(t, action.Column, func(c *catalog.Column) error {
			if !c.NotNull || c.Default != "" || c.Generated != "" || c.Sequence != 0 {
				return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState,
					`column "%s" of relation "%s" must be NOT NULL and have no default before identity can be added`, c.Name, t.Name)
			}
			return d.makeIdentity(t, c, action.Identity)
		})
	case *ast.SetIdentity:
		return d.setIdentity(t, action)
	case *ast.DropIdentity:
		return d.dropIdentity(t, action)
	case *ast.AddConstraint:
		return d.addConstraints(t, []*ast.Constraint{action.Constraint})
	case *ast.DropConstraint:
		return d.dropConstraint(t, action)
	case *ast.RenameConstraint:
		return d.renameConstraint(t, action.From, action.To)
	default:
		return sqlerr.Unsupported("this form of ALTER TABLE")
	}
}
