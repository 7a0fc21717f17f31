package ddl

import (
	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (d definer) comment(stmt *ast.Comment) error {
	switch stmt.Kind {
	case ast.ObjectDatabase:
		err := d.checkCurrentDatabase(stmt.Object.Name, "COMMENT ON DATABASE")
		if err == nil {
			err = d.Lock(txn.Database(), txn.Exclusive)
		}
		if err == nil {
			d.Tx.CommentOnDatabase(stmt.Comment)
		}
		return err
	case ast.ObjectSchema:
		schema, err := d.ownSchema(stmt.Object.Name)
		if err == nil {
			next := *schema
			next.Comment = stmt.Comment
			d.Tx.PutSchema(&next)
		}
		return err
	case ast.ObjectIndex:
		t, place, err := d.index(stmt.Object)
		if err != nil {
			return err
		}
		return d.edit(t, func(next *catalog.Table) { next.Indexes[place].Comment = stmt.Comment })
	case ast.ObjectColumn, ast.ObjectConstraint:
		return d.commentOnMember(stmt)
	}
	kind, isRelation := kindOf(stmt.Kind)
	if !isRelation {
		return sqlerr.Unsupported("COMMENT ON %s", stmt.Kind)
	}
	t, err := d.relation(stmt.Object, kind)
	if err != nil {
		return err
	}
	return d.edit(t, func(next *catalog.Table) { next.Comment = stmt.Comment })
}

func (d definer) commentOnMember(stmt *ast.Comment) error {
	t, err := d.relation(stmt.Object, allKinds()...)
	if err == nil {
		err = d.own(t)
	}
	switch {
	case err != nil:
		return err
	case stmt.Kind == ast.ObjectColumn:
		return d.alterColumn(t, stmt.Member, func(c *catalog.Column) error {
			c.Comment = stmt.Comment
			return nil
		})
	case findConstraint(t, stmt.Member) == nil:
		return errNoConstraint(t, stmt.Member)
	default:
		return d.edit(t, func(next *catalog.Table) { *findConstraint(next, stmt.Member).comment = stmt.Comment })
	}
}
