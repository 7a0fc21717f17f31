package txn

import (
	"slices"

	"github.com/simdsrv/simdsrv/catalog"
)

// Object is something in a database that can be locked.
type Object struct {
	kind         objectKind
	oid          uint32
	schema, name string
}

type objectKind uint8

const (
	rowsObject objectKind = iota
	definitionObject
	nameObject
	schemaObject
	databaseObject
	rolesObject
	tailObject
)

// Rows is the contents of a relation. Whoever replaces the relation in any way but by Merge holds it exclusively.
func Rows(oid uint32) Object { return Object{kind: rowsObject, oid: oid} }

// Definition is the shape and existence of a relation. Whoever changes those holds it exclusively, and whoever
// writes rows, or makes something that depends on them, shares it. It is locked before Rows.
func Definition(oid uint32) Object { return Object{kind: definitionObject, oid: oid} }

// Name is the right to give a relation or an index a name.
func Name(schema, name string) Object { return Object{kind: nameObject, schema: schema, name: name} }

// Schema is the schema of a name. Whoever puts a relation there shares it.
func Schema(name string) Object { return Object{kind: schemaObject, schema: name} }

// Database is the database's own attributes.
func Database() Object { return Object{kind: databaseObject} }

// System reports whether o is the contents of a system relation, which nobody may replace.
func (o Object) System() bool { return o.kind == rowsObject && o.oid < catalog.FirstOID }

// differs reports whether a decision about o that was made on the version seen may be wrong for the latest.
func (o Object) differs(mode Mode, seen, latest *catalog.Database) bool {
	switch o.kind {
	case rowsObject:
		return seen.TableByOID(o.oid) != latest.TableByOID(o.oid)
	case definitionObject:
		return !sameShape(seen.TableByOID(o.oid), latest.TableByOID(o.oid)) ||
			mode == Exclusive && !slices.Equal(dependents(seen, o.oid), dependents(latest, o.oid))
	case nameObject:
		return seen.Schema(o.schema).Taken(o.name) != latest.Schema(o.schema).Taken(o.name)
	case schemaObject:
		a, b := seen.Schema(o.schema), latest.Schema(o.schema)
		return a != b && (mode == Exclusive || a == nil || b == nil || a.OID != b.OID)
	default:
		return false
	}
}

// compacted reports whether o is rows that are only stored otherwise in the latest version than in the one seen.
func (o Object) compacted(seen, latest *catalog.Database) bool {
	t := latest.TableByOID(o.oid)
	return o.kind == rowsObject && t != nil && t.Compacts(seen.TableByOID(o.oid))
}

// sameShape reports whether two versions of a relation are alike in all that others can depend on.
func sameShape(a, b *catalog.Table) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Schema == b.Schema && a.Name == b.Name && a.View == b.View && slices.Equal(a.Columns, b.Columns) &&
		slices.EqualFunc(a.Indexes, b.Indexes, func(x, y catalog.Index) bool { return x.OID == y.OID }) &&
		slices.EqualFunc(a.Checks, b.Checks, func(x, y catalog.Check) bool { return x.OID == y.OID })
}

// Needs returns the OIDs of the relations that t refers to, and which cannot be dropped without regard to it.
func Needs(t *catalog.Table) []uint32 {
	var oids []uint32
	if t.View != nil {
		for _, d := range t.View.Depends {
			oids = append(oids, d.Table)
		}
	}
	if t.Sequence != nil && t.Sequence.OwnerTable != 0 {
		oids = append(oids, t.Sequence.OwnerTable)
	}
	for _, k := range t.ForeignKeys {
		oids = append(oids, k.Target)
	}
	for _, c := range t.Columns {
		if c.Sequence != 0 {
			oids = append(oids, c.Sequence)
		}
	}
	return oids
}

// dependent is a relation that needs another. A view that is replaced may need other columns of it.
type dependent struct {
	oid  uint32
	view *catalog.View
}

func dependents(db *catalog.Database, oid uint32) []dependent {
	var found []dependent
	for t := range db.Tables() {
		if slices.Contains(Needs(t), oid) {
			found = append(found, dependent{t.OID, t.View})
		}
	}
	return found
}

// copy gives the object, in to, the state that it has in from. A relation is only put in, never taken out.
func (o Object) copy(to, from *catalog.Database) *catalog.Database {
	switch o.kind {
	case schemaObject:
		if s := from.Schema(o.schema); s != nil {
			return to.WithSchema(s)
		}
		return to.WithoutSchema(o.schema)
	case databaseObject:
		next := *to
		next.Comment = from.Comment
		return &next
	default:
		// A session drops its temporary schema without asking who is changing a view in it.
		if t := from.TableByOID(o.oid); t != nil && to.Schema(t.Schema) != nil {
			return to.WithTable(t)
		}
		return to
	}
}
