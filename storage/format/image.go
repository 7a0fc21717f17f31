package format

import (
	"fmt"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/vector"
)

// Image is a catalog while records are applied to it. Its blocks are only references, so those that a later record
// drops are never read, and the others can be read in parallel.
type Image struct {
	// LastOID is the highest identifier that an object has had.
	LastOID uint32

	roles     *catalog.Cluster
	databases map[uint32]*databaseImage
}

type databaseImage struct {
	catalog.Database
	schemas   map[string]*catalog.Schema
	relations map[uint32]*catalog.Table
	rows      map[uint32][]*segmentImage
}

// Reference is a block that is either Inline or at a Place.
type Reference struct {
	Inline []byte
	Place  Place
	// Source is what Apply was told of the record that made the reference.
	Source string

	// block has no rows if it is a dictionary.
	block      Block
	dictionary *Reference
}

// Decode makes the block from its bytes, of which it keeps nothing. A column needs its dictionary decoded.
func (r *Reference) Decode(data []byte) (_ Block, err error) {
	r.Inline = nil
	if r.block.rows == 0 {
		r.block.dictionary, err = readDictionary(data)
		return r.block, err
	}
	var dictionary *vector.Dictionary
	if r.dictionary != nil {
		dictionary = r.dictionary.block.dictionary
	}
	r.block.column, err = readColumn(data, r.block.rows, dictionary)
	return r.block, err
}

// NewImage returns an empty catalog.
func NewImage() *Image {
	return &Image{roles: &catalog.Cluster{}, databases: map[uint32]*databaseImage{}}
}

// Apply makes the changes of a record, of which it keeps nothing. After an error the image is of no use.
func (m *Image) Apply(record []byte, source string) error {
	c := reading(record)
	var db *databaseImage
	for len(c.data) > 0 {
		var oid uint32
		switch kind := c.get(setPosition); kind {
		case setLastOID:
			c.oid(&m.LastOID)
		case putRole:
			role := &catalog.Role{}
			c.role(role)
			m.roles = m.roles.WithRole(role)
		case dropRole:
			var name string
			c.text(&name)
			m.roles = m.roles.WithoutRole(name)
		case putDatabase:
			m.putDatabase(c)
		case dropDatabase:
			c.oid(&oid)
			delete(m.databases, oid)
		case inDatabase:
			c.oid(&oid)
			db = m.databases[oid]
		default:
			if c.require(db != nil) {
				db.apply(c, kind, source)
			}
		}
	}
	return c.finish()
}

func (m *Image) putDatabase(c *coder) {
	var d catalog.Database
	if c.database(&d); m.databases[d.OID] == nil {
		m.databases[d.OID] = &databaseImage{
			schemas: map[string]*catalog.Schema{}, relations: map[uint32]*catalog.Table{}, rows: map[uint32][]*segmentImage{},
		}
	}
	m.databases[d.OID].Database = d
}

func (db *databaseImage) apply(c *coder, kind int, source string) {
	var oid uint32
	switch kind {
	case putSchema:
		s := &catalog.Schema{}
		c.schema(s)
		db.schemas[s.Name] = s
	case dropSchema:
		var name string
		c.text(&name)
		delete(db.schemas, name)
	case putRelation:
		t := &catalog.Table{}
		c.relation(t)
		db.relations[t.OID] = t
	case dropRelation:
		c.oid(&oid)
		delete(db.relations, oid)
		delete(db.rows, oid)
	case setRows:
		if c.oid(&oid); c.require(db.relations[oid] != nil) {
			db.rows[oid] = (&rowReader{coder: c, source: source, old: db.rows[oid]}).read()
		}
	case setPosition:
		if c.oid(&oid); c.require(db.relations[oid] != nil && db.relations[oid].Sequence != nil) {
			c.counter(db.relations[oid].Sequence)
		}
	default:
		c.require(false)
	}
}

// References returns the blocks that the catalog needs, each once.
func (m *Image) References() (dictionaries, columns []*Reference) {
	seen := map[*Reference]bool{nil: true}
	add := func(to *[]*Reference, r *Reference) {
		if !seen[r] {
			seen[r], *to = true, append(*to, r)
		}
	}
	for _, db := range m.databases {
		for _, segments := range db.rows {
			for _, s := range segments {
				for _, column := range s.columns {
					add(&dictionaries, column.dictionary)
					add(&columns, column)
				}
			}
		}
	}
	return dictionaries, columns
}

// Cluster returns the catalog, once all its References are decoded.
func (m *Image) Cluster() (*catalog.Cluster, error) {
	cluster := m.roles
	for _, image := range m.databases {
		db := new(image.Database)
		for _, s := range image.schemas {
			db = db.WithSchema(s)
		}
		for oid, t := range image.relations {
			segments, ok := assemble(image.rows[oid], len(t.Columns))
			if !ok || db.Schema(t.Schema) == nil || db.Table(t.Schema, t.Name) != nil {
				return nil, fmt.Errorf("the relation %q is %w", t.Name, ErrMalformed)
			}
			db = db.WithTable(t.WithSegments(segments))
		}
		cluster = cluster.WithDatabase(db)
	}
	return cluster, nil
}

func assemble(images []*segmentImage, width int) ([]*segment.Segment, bool) {
	segments := make([]*segment.Segment, len(images))
	for i, s := range images {
		if len(s.columns) != width {
			return nil, false
		}
		segments[i] = &segment.Segment{Rows: s.rows, Deleted: s.deleted, Columns: make([]*segment.Column, width)}
		for ordinal, column := range s.columns {
			segments[i].Columns[ordinal] = column.block.column
		}
	}
	return segments, true
}
