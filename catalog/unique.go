package catalog

import (
	"context"
	"encoding/binary"

	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func (t *Table) keyOf(index *Index, st Storage) *segment.Key {
	return segment.NewKey(st.Kernels, t.Types(), index.Columns, index.NullsNotDistinct)
}

// Verify checks the unique indexes against the rows as they now stand. Finish does so too. It fails with a
// RowError for the first row that repeats a key.
func (w *Writer) Verify(ctx context.Context) (err error) {
	defer sqlerr.Recover(&err)
	if err := w.flush(); err != nil || w.verified || len(w.appended) == 0 {
		return err
	}
	first, old := segment.NoPlace, w.table.Segments
	if len(w.deleted) > 0 {
		old = w.survivors()
	}
	var violated *Index
	for i := range w.table.Indexes {
		index := &w.table.Indexes[i]
		if !index.Unique {
			continue
		}
		place, err := w.table.keyOf(index, w.storage).FirstDuplicate(ctx, w.storage.Account, old, w.appended)
		if err != nil {
			return err
		}
		if place < first {
			first, violated = place, index
		}
	}
	if violated != nil {
		return w.duplicateError(violated, first)
	}
	w.verified = true
	return nil
}

func (w *Writer) duplicateError(index *Index, place segment.Place) error {
	t := w.table
	at, row := place.Split()
	key := t.showKey(index, t.keyOf(index, w.storage).At(nil, w.appended[at], row), w.storage.Style)
	err := sqlerr.New(sqlerr.UniqueViolation, `duplicate key value violates unique constraint "%s"`, index.Name)
	err.Detail, err.Schema, err.Table, err.Constraint = "Key "+key+" already exists.", t.Schema, t.Name, index.Name
	for _, s := range w.appended[:at] {
		row += s.Rows
	}
	return &RowError{Row: row, Err: err}
}

// Appended is the identifier that Conflict gives for a row that the same writer has added.
const Appended int64 = -1

// upsert is the state of a writer that looks at one row at a time.
type upsert struct {
	batch *vector.Batch
	// keys and added have an entry for the name of each unique index. Added holds the keys of the new rows.
	keys    map[string]*segment.Key
	added   map[string]map[string]struct{}
	scratch []byte
}

// addedKeyBytes is the memory that a key takes in a map, beyond its own length.
const addedKeyBytes = 48

func (w *Writer) upserting() *upsert {
	if w.upsert == nil {
		w.upsert = &upsert{
			batch: vector.NewBatch(len(w.types)),
			keys:  map[string]*segment.Key{},
			added: map[string]map[string]struct{}{},
		}
		for i := range w.table.Indexes {
			if index := &w.table.Indexes[i]; index.Unique {
				w.upsert.keys[index.Name] = w.table.keyOf(index, w.storage)
				w.upsert.added[index.Name] = map[string]struct{}{}
			}
		}
	}
	return w.upsert
}

// spell returns bytes that are the same for equal keys only. They hold until the next call.
func (w *Writer) spell(index *Index, values []types.Value) []byte {
	key := w.upsert.scratch[:0]
	for i, value := range values {
		start := len(key)
		if !value.Null {
			key = types.AppendKey(append(key, 0), w.types[index.Columns[i]], value)
		}
		key = binary.LittleEndian.AppendUint32(key, uint32(len(key)-start))
	}
	w.upsert.scratch = key
	return key
}

// Conflict finds the row with which a new one would collide in a unique index of the table. It sees the rows
// that the writer has not deleted, and those given to AppendRow.
func (w *Writer) Conflict(index *Index, row []types.Value) (id int64, found bool) {
	u := w.upserting()
	key := u.keys[index.Name]
	values, ok := key.Of(row)
	if !ok {
		return 0, false
	}
	if _, ok := u.added[index.Name][string(w.spell(index, values))]; ok {
		return Appended, true
	}
	for i, s := range w.table.Segments {
		if at := key.Find(s, values); at >= 0 && !w.deleted[i].Has(at) {
			return int64(segment.PlaceOf(i, at)), true
		}
	}
	return 0, false
}

// AppendRow is Append for one row, which later calls of Conflict see.
func (w *Writer) AppendRow(row []types.Value) (err error) {
	defer sqlerr.Recover(&err)
	u := w.upserting()
	for i := range w.table.Indexes {
		index := &w.table.Indexes[i]
		if !index.Unique {
			continue
		}
		if values, ok := u.keys[index.Name].Of(row); ok {
			key := w.spell(index, values)
			w.storage.Account.Charge(int64(len(key)) + addedKeyBytes)
			u.added[index.Name][string(key)] = struct{}{}
		}
	}
	u.batch.N = 1
	for i, t := range w.types {
		u.batch.Own(i).SetConst(t, row[i], 1)
	}
	return w.Append(u.batch)
}
