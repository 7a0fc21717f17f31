package catalog

import "iter"

// Database is one version of a database. One with only its exported fields set is empty.
type Database struct {
	OID     uint32
	Name    string
	Owner   uint32
	Comment string

	schemas *tree[string, *Schema]
	byOID   *tree[uint32, *Table]
	bytes   int64
}

// Schema is one version of a schema. Its relations change through its Database.
type Schema struct {
	OID     uint32
	Name    string
	Owner   uint32
	Comment string
	// Temporary marks the schema of a session's temporary relations.
	Temporary bool

	tables *tree[string, *Table]
	// indexed maps the name of each index to its table.
	indexed *tree[string, *Table]
}

// Table returns the relation of that name, or nil. A nil schema has none.
func (s *Schema) Table(name string) *Table {
	if s == nil {
		return nil
	}
	return s.tables.get(name)
}

// Tables yields the relations in the order of their names.
func (s *Schema) Tables() iter.Seq[*Table] { return s.tables.values() }

// IndexedBy returns the table that has an index of that name, or nil. A nil schema has none.
func (s *Schema) IndexedBy(name string) *Table {
	if s == nil {
		return nil
	}
	return s.indexed.get(name)
}

// Taken reports whether a relation or an index has that name. They share one name space.
func (s *Schema) Taken(name string) bool { return s.Table(name) != nil || s.IndexedBy(name) != nil }

// Schema returns the schema of that name, or nil.
func (d *Database) Schema(name string) *Schema { return d.schemas.get(name) }

// Schemas yields the schemas in the order of their names.
func (d *Database) Schemas() iter.Seq[*Schema] { return d.schemas.values() }

// Table returns the relation of that name, or nil.
func (d *Database) Table(schema, name string) *Table { return d.Schema(schema).Table(name) }

// TableByOID returns the relation with that identifier, or nil.
func (d *Database) TableByOID(oid uint32) *Table { return d.byOID.get(oid) }

// Tables yields the relations of all schemas in the order of their identifiers.
func (d *Database) Tables() iter.Seq[*Table] { return d.byOID.values() }

// Bytes returns the memory that the rows of all tables take. A nil database takes none.
func (d *Database) Bytes() int64 {
	if d == nil {
		return 0
	}
	return d.bytes
}

// WithSchema adds an empty schema with s's exported fields, or gives them to the schema of that name.
func (d *Database) WithSchema(s *Schema) *Database {
	next, schema := *d, *s
	schema.tables, schema.indexed = nil, nil
	if old := d.Schema(s.Name); old != nil {
		schema.tables, schema.indexed = old.tables, old.indexed
	}
	next.schemas = d.schemas.with(s.Name, &schema)
	return &next
}

// WithoutSchema removes a schema, if it exists, with all its relations.
func (d *Database) WithoutSchema(name string) *Database {
	s := d.Schema(name)
	if s == nil {
		return d
	}
	next := *d
	for t := range s.Tables() {
		next.byOID, next.bytes = next.byOID.without(t.OID), next.bytes-t.Bytes()
	}
	next.schemas = d.schemas.without(name)
	return &next
}

// WithTable adds a relation, or replaces the one with its OID, whatever that was called. Its schema must exist,
// and no other relation there may have its name.
func (d *Database) WithTable(t *Table) *Database {
	next := *d.WithoutTable(t.OID)
	s := *next.Schema(t.Schema)
	s.tables = s.tables.with(t.Name, t)
	for _, index := range t.Indexes {
		s.indexed = s.indexed.with(index.Name, t)
	}
	next.schemas = next.schemas.with(s.Name, &s)
	next.byOID, next.bytes = next.byOID.with(t.OID, t), next.bytes+t.Bytes()
	return &next
}

// WithoutTable removes a relation, if it exists.
func (d *Database) WithoutTable(oid uint32) *Database {
	t := d.TableByOID(oid)
	if t == nil {
		return d
	}
	next, s := *d, *d.Schema(t.Schema)
	s.tables = s.tables.without(t.Name)
	for _, index := range t.Indexes {
		s.indexed = s.indexed.without(index.Name)
	}
	next.schemas = d.schemas.with(s.Name, &s)
	next.byOID, next.bytes = d.byOID.without(oid), d.bytes-t.Bytes()
	return &next
}
