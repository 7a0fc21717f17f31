package ddl

import (
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/engine/txn"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

func (d definer) createSchema(stmt *ast.CreateSchema) error {
	name := stmt.Name
	if stmt.Owner != nil {
		if name == "" {
			name = d.Scope().User.Name
		}
		if err := d.setOwner(*stmt.Owner); err != nil {
			return err
		}
	}
	if err := d.claimSchema(name); err != nil {
		return d.skip(stmt.IfNotExists, err)
	}
	d.Tx.PutSchema(&catalog.Schema{OID: d.Tx.NewOID(), Name: name})
	return nil
}

// claimSchema gets the right to give a schema a name, which must be free.
func (d definer) claimSchema(name string) error {
	if strings.HasPrefix(name, "pg_") {
		return sqlerr.New(sqlerr.ReservedName, `unacceptable schema name "%s"`, name).WithDetail(`The prefix "pg_" is reserved.`)
	}
	if d.db().Schema(name) != nil || names.IsSystem(name) {
		return sqlerr.New(sqlerr.DuplicateSchema, `schema "%s" already exists`, name)
	}
	return d.Lock(txn.Schema(name), txn.Exclusive)
}

// ownSchema finds a user's schema that has to exist, and gets the right to change or drop it.
func (d definer) ownSchema(name string) (*catalog.Schema, error) {
	if names.IsSystem(name) || names.IsTemporary(name) {
		return nil, sqlerr.New(sqlerr.InsufficientPrivilege, `permission denied: "%s" is a system schema`, name)
	}
	schema := d.db().Schema(name)
	if schema == nil {
		return nil, sqlerr.New(sqlerr.InvalidSchemaName, `schema "%s" does not exist`, name)
	}
	return schema, d.Lock(txn.Schema(name), txn.Exclusive)
}

func (d definer) dropSchema(name string, cascade bool) error {
	schema, err := d.ownSchema(name)
	if err != nil {
		return err
	}
	contents := slices.Collect(schema.Tables())
	for _, t := range contents {
		if t.Sequence != nil && t.Sequence.OwnerTable != 0 {
			continue
		}
		if err := d.cascadeTo(describe(t), "schema "+name, cascade); err != nil {
			return err
		}
	}
	if err := d.dropRelations(contents, true); err != nil {
		return err
	}
	d.Tx.DropSchema(name)
	return nil
}

func (d definer) renameSchema(from, to string) error {
	schema, err := d.ownSchema(from)
	if err == nil {
		err = d.claimSchema(to)
	}
	if err != nil {
		return err
	}
	renamed := *schema
	renamed.Name = to
	d.Tx.PutSchema(&renamed)
	for t := range schema.Tables() {
		if err := d.edit(t, func(next *catalog.Table) { next.Schema = to }); err != nil {
			return err
		}
	}
	d.Tx.DropSchema(from)
	return nil
}

// setSchema moves a relation, with its indexes and the sequences that it owns.
func (d definer) setSchema(t *catalog.Table, name string) error {
	to, err := d.Scope().Home(ast.Name{Schema: name, Name: t.Name}, false)
	switch {
	case err != nil || to == t.Schema:
		return err
	case t.Temporary || names.IsTemporary(to):
		return sqlerr.New(sqlerr.FeatureNotSupported, "cannot move objects into or out of temporary schemas")
	case t.Sequence != nil && t.Sequence.OwnerTable != 0:
		return sqlerr.New(sqlerr.FeatureNotSupported, "cannot move an owned sequence into another schema")
	}
	for _, index := range t.Indexes {
		if err := d.claim(to, index.Name); err != nil {
			return err
		}
	}
	for _, moved := range append(d.sequencesOf(t, ""), t) {
		if err := d.claim(to, moved.Name); err != nil {
			return err
		}
		if err := d.edit(moved, func(next *catalog.Table) { next.Schema = to }); err != nil {
			return err
		}
	}
	return nil
}
