package system

import (
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/engine/names"
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/bind"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/postgres"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// No value has this type, but clients name it to tell trigger functions from others.
const triggerType, triggerTypeOID = "trigger", 2279

// ObjectName implements types.Names.
func (v view) ObjectName(kind types.Kind, oid uint32) string {
	switch kind {
	case types.RegClass:
		if schema, name := v.classNamed(int64(oid)); name != "" {
			return v.spell(schema, name)
		}
	case types.RegType:
		if t, ok := types.FromOID(oid); ok {
			return t.String()
		}
		if oid == triggerTypeOID {
			return triggerType
		}
	case types.RegNamespace:
		for _, s := range v.schemas() {
			if s.OID == oid {
				return ast.QuoteIdent(s.Name)
			}
		}
	case types.RegRole:
		if r := v.role(func(r *catalog.Role) bool { return r.OID == oid }); r != nil {
			return ast.QuoteIdent(r.Name)
		}
	case types.RegProc, types.RegProcedure:
		if f := v.routine(int64(oid)); f != nil {
			return f.Name + choose(kind == types.RegProc, "", "("+argumentList(f, ",", false)+")")
		}
		return arrayRoutines()[oid]
	}
	return ""
}

// classNamed returns the name of a relation or an index, which is empty if there is none.
func (v view) classNamed(oid int64) (schema, name string) {
	if t := v.relation(oid); t != nil {
		return t.Schema, t.Name
	}
	if t, index := v.index(oid); t != nil {
		return t.Schema, index.Name
	}
	return "", ""
}

// ObjectID implements types.Names.
func (v view) ObjectID(kind types.Kind, written string) (uint32, error) {
	switch kind {
	case types.RegClass:
		return v.classID(written)
	case types.RegType:
		if strings.TrimPrefix(written, names.Catalog+".") == triggerType {
			return triggerTypeOID, nil
		}
		t, err := typeNamed(written)
		return t.OID(), err
	case types.RegProc:
		return v.routineID(written)
	case types.RegNamespace, types.RegRole:
		parts, ok := names.Split(written, '.')
		if !ok || len(parts) != 1 {
			return 0, sqlerr.New(sqlerr.InvalidName, "invalid name syntax")
		}
		return choose(kind == types.RegRole, v.roleID, v.schemaID)(parts[0])
	default:
		return 0, sqlerr.Unsupported("a name as a value of %s", types.Of(kind))
	}
}

func (v view) classID(written string) (uint32, error) {
	name, err := names.Parse(written)
	if err != nil {
		return 0, err
	}
	schemas, err := v.Candidates(name)
	if err != nil {
		return 0, err
	}
	for _, schema := range schemas {
		if t := v.schema(schema).Table(name.Name); t != nil {
			return t.OID, nil
		}
		if t := v.schema(schema).IndexedBy(name.Name); t != nil {
			return t.Indexes[slices.IndexFunc(t.Indexes, func(x catalog.Index) bool { return x.Name == name.Name })].OID, nil
		}
	}
	if err := v.CheckSchema(name); err != nil {
		return 0, err
	}
	return 0, sqlerr.New(sqlerr.UndefinedTable, `relation "%s" does not exist`, name)
}

func typeNamed(written string) (t types.Type, err error) {
	name, err := postgres.ParseType(written)
	if err == nil {
		t, err = bind.Type(name)
	}
	if err != nil {
		// Its position is in the text, not in the statement.
		plain := *sqlerr.From(err)
		plain.Position = 0
		return t, &plain
	}
	return t, nil
}

func (v view) routineID(written string) (uint32, error) {
	name, err := names.Parse(written)
	if err != nil {
		return 0, err
	}
	all := v.Catalog.routines
	first, found := slices.BinarySearchFunc(all, name.Name, func(f *functions.Function, name string) int { return strings.Compare(f.Name, name) })
	switch {
	case name.Schema != "" && name.Schema != names.Catalog:
	case found && first+1 < len(all) && all[first+1].Name == name.Name:
		return 0, sqlerr.New(sqlerr.AmbiguousFunction, `more than one function named "%s"`, written)
	case found:
		return uint32(firstRoutineOID + first), nil
	default:
		for oid, routine := range arrayRoutines() {
			if routine == name.Name {
				return oid, nil
			}
		}
	}
	return 0, sqlerr.New(sqlerr.UndefinedFunction, `function "%s" does not exist`, written)
}

func (v view) schemaID(name string) (uint32, error) {
	if s := v.schema(name); s != nil {
		return s.OID, nil
	}
	return 0, sqlerr.New(sqlerr.InvalidSchemaName, `schema "%s" does not exist`, name)
}

func (v view) roleID(name string) (uint32, error) {
	if r := v.role(func(r *catalog.Role) bool { return r.Name == name }); r != nil {
		return r.OID, nil
	}
	return 0, sqlerr.New(sqlerr.UndefinedObject, `role "%s" does not exist`, name)
}

func (v view) databaseID(name string) (uint32, error) {
	if d := v.Cluster.Database(name); d != nil {
		return d.OID, nil
	}
	return 0, sqlerr.New(sqlerr.InvalidCatalogName, `database "%s" does not exist`, name)
}

// database returns the database with an OID, or nil.
func (v view) database(oid int64) *catalog.Database {
	for d := range v.Cluster.Databases() {
		if int64(d.OID) == oid {
			return choose(d.OID == v.Database.OID, v.Database, d)
		}
	}
	return nil
}
