package format

import (
	"bytes"

	"github.com/simdsrv/simdsrv/catalog"
)

// The kinds of entry in a record. Those from putSchema on are about the database of the last inDatabase.
const (
	setLastOID   = 1
	putRole      = 2
	dropRole     = 3
	putDatabase  = 4
	dropDatabase = 5
	inDatabase   = 6
	putSchema    = 7
	dropSchema   = 8
	putRelation  = 9
	dropRelation = 10
	setRows      = 11
	setPosition  = 12
)

// Record gathers changes that take effect together. Temporary objects are left out.
type Record struct {
	// Placed returns the place of a block, if a data file has it. Other blocks go into the record itself.
	Placed func(Block) (Place, bool)

	out coder
	// database is the OID of the last inDatabase.
	database uint32
}

// Empty reports whether the record changes nothing.
func (r *Record) Empty() bool { return len(r.out.data) == 0 }

// Finish returns the record's bytes, which also say that no object has had an identifier above lastOID.
func (r *Record) Finish(lastOID uint32) []byte {
	r.out.put(setLastOID)
	r.out.oid(&lastOID)
	return r.out.data
}

// entry starts an entry about something in a database.
func (r *Record) entry(kind int, db *catalog.Database) *coder {
	if r.database != db.OID {
		r.database = db.OID
		r.out.put(inDatabase)
		r.out.oid(&db.OID)
	}
	r.out.put(kind)
	return &r.out
}

// differs reports whether an object is new, or is stored otherwise than its earlier version.
func differs[T any](before, after *T, code func(*coder, *T)) bool {
	if before == nil {
		return true
	}
	var a, b coder
	code(&a, before)
	code(&b, after)
	return !bytes.Equal(a.data, b.data)
}

// Change adds what turns one version into another, in time that depends on how much that is.
func (r *Record) Change(before, after *catalog.Cluster) {
	for old, role := range after.RolesSince(before) {
		if role == nil {
			r.out.put(dropRole)
			r.out.text(&old.Name)
		} else {
			r.out.put(putRole)
			r.out.role(role)
		}
	}
	for old, db := range after.DatabasesSince(before) {
		if old != nil && (db == nil || db.OID != old.OID) {
			r.out.put(dropDatabase)
			r.out.oid(&old.OID)
			old = nil
		}
		if db != nil {
			r.changeDatabase(old, db)
		}
	}
}

func (r *Record) changeDatabase(before, db *catalog.Database) {
	if differs(before, db, (*coder).database) {
		r.out.put(putDatabase)
		r.out.database(db)
	}
	for old, s := range db.SchemasSince(before) {
		switch {
		case s != nil && !s.Temporary && differs(old, s, (*coder).schema):
			r.entry(putSchema, db).schema(s)
		case s == nil && !old.Temporary:
			r.entry(dropSchema, db).text(&old.Name)
		}
	}
	for old, t := range db.TablesSince(before) {
		switch {
		case t != nil && !t.Temporary:
			r.changeRelation(db, old, t)
		case t == nil && !old.Temporary:
			r.entry(dropRelation, db).oid(&old.OID)
		}
	}
}

func (r *Record) changeRelation(db *catalog.Database, old, t *catalog.Table) {
	if differs(old, t, (*coder).relation) {
		r.entry(putRelation, db).relation(t)
	}
	if change := compareRows(old, t); change != nil {
		r.entry(setRows, db).oid(&t.OID)
		change.write(&r.out, r.block)
	}
}

// block writes a block's place, after a zero, or else its length and its bytes.
func (r *Record) block(b Block) {
	if place, ok := r.Placed(b); ok {
		r.out.put(0)
		r.out.place(&place)
		return
	}
	data := b.Append(nil)
	r.out.put(len(data))
	r.out.data = append(r.out.data, data...)
}

// Move adds the position at which a sequence is to go on.
func (r *Record) Move(db *catalog.Database, sequence *catalog.Table, to catalog.Position) {
	r.entry(setPosition, db).oid(&sequence.OID)
	r.out.position(&to)
}

// NewBlocks returns the blocks that a record of the change from one version of a database to another would hold.
// The first may be nil.
func NewBlocks(before, after *catalog.Database) []Block {
	var blocks []Block
	for old, t := range after.TablesSince(before) {
		if t == nil || t.Temporary {
			continue
		}
		if change := compareRows(old, t); change != nil {
			change.write(&coder{}, func(b Block) { blocks = append(blocks, b) })
		}
	}
	return blocks
}
