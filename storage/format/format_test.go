package format

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/catalogtest"
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func recordOf(before, after *catalog.Cluster) []byte {
	r := Record{Placed: func(Block) (Place, bool) { return Place{}, false }}
	r.Change(before, after)
	return r.Finish(1)
}

func replay(records ...[]byte) (*catalog.Cluster, error) {
	image := NewImage()
	for _, record := range records {
		if err := image.Apply(record, "test"); err != nil {
			return nil, err
		}
	}
	for _, r := range slices.Concat(image.References()) {
		if _, err := r.Decode(r.Inline); err != nil {
			return nil, err
		}
	}
	return image.Cluster()
}

func clusterOf(t *catalog.Table) *catalog.Cluster {
	db := (&catalog.Database{OID: 1, Name: "d"}).WithSchema(&catalog.Schema{Name: t.Schema})
	return new(catalog.Cluster).WithDatabase(db.WithTable(t))
}

// filled returns a T in which no exported field has its zero value, but those that are not to be stored.
func filled[T any]() *T {
	var fill func(v reflect.Value)
	count := int64(1)
	fill = func(v reflect.Value) {
		switch count++; {
		case v.Type() == reflect.TypeFor[types.Type]():
			v.Set(reflect.ValueOf(types.Type{Kind: types.Varchar, Array: true, Mod: 9}))
		case v.Type() == reflect.TypeFor[*catalog.Counter]():
			v.Set(reflect.ValueOf(catalog.NewCounter(1)))
		case v.Kind() == reflect.Struct:
			for field, value := range v.Fields() {
				if field.IsExported() && !slices.Contains([]string{"Segments", "Temporary", "EmptyOnCommit", "DropOnCommit"}, field.Name) {
					fill(value)
				}
			}
		case v.Kind() == reflect.Pointer:
			v.Set(reflect.New(v.Type().Elem()))
			fill(v.Elem())
		case v.Kind() == reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
			fill(v.Index(0))
		case v.Kind() == reflect.Map:
			v.Set(reflect.ValueOf(map[[2]string]uint32{{"a", "b"}: 3}))
		case v.Kind() == reflect.String:
			v.SetString(fmt.Sprint("text", count))
		case v.Kind() == reflect.Bool:
			v.SetBool(true)
		case v.Kind() == reflect.Uint8: // an enumeration
			v.SetUint(2)
		default:
			v.Set(reflect.ValueOf(count).Convert(v.Type()))
		}
	}
	object := new(T)
	fill(reflect.ValueOf(object).Elem())
	return object
}

func fullCatalog() *catalog.Cluster {
	schema, table := filled[catalog.Schema](), filled[catalog.Table]()
	table.Schema = schema.Name
	db := filled[catalog.Database]().WithSchema(schema).WithTable(table)
	return new(catalog.Cluster).WithRole(filled[catalog.Role]()).WithDatabase(db)
}

// A new field of the catalog fails this test until the format, in a new Version, has it.
func TestEveryFieldComesBack(t *testing.T) {
	want := fullCatalog()
	got, err := replay(recordOf(&catalog.Cluster{}, want))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := catalogtest.Describe(got), catalogtest.Describe(want); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// everyForm returns a table with a column of each form.
func everyForm(t testing.TB, rows int, packed bool) *catalog.Table {
	table := &catalog.Table{OID: 2, Schema: "s", Name: "t"}
	for _, kind := range []types.Kind{types.Int8, types.Int8, types.Int8, types.Int8, types.Float8, types.Numeric, types.Text, types.JSON} {
		table.Columns = append(table.Columns, catalog.Column{Type: types.Of(kind)})
	}
	values := make([][]types.Value, rows)
	for i := range int64(rows) {
		values[i] = []types.Value{
			{Int: i % 9}, {Int: i << 7 % 60000}, {Int: -i << 17}, {Int: i << 40}, {Float: float64(i) / 3, Null: i%2 == 0},
			{Dec: types.NewDecimal(i, int(i%3))}, {Str: fmt.Sprint(i % 5), Null: i == 1}, {Str: fmt.Sprint(i)},
		}
	}
	storage := catalogtest.Storage(t, 1500)
	storage.PackCodes = packed
	return catalogtest.Insert(t, storage, table, values)
}

// That includes their bounds, sketches and sizes, on which plans and the memory limit depend.
func TestColumnsComeBackAsTheyWere(t *testing.T) {
	for _, packed := range []bool{false, true} {
		want := everyForm(t, 3100, packed)
		c, err := replay(recordOf(&catalog.Cluster{}, clusterOf(want)))
		if err != nil {
			t.Fatal(err)
		}
		got := c.Database("d").TableByOID(want.OID)
		if !reflect.DeepEqual(got.Segments, want.Segments) || got.Bytes() != want.Bytes() {
			t.Errorf("packed %v: the segments differ, and take %d bytes instead of %d", packed, got.Bytes(), want.Bytes())
		}
	}
}

func withoutFirstRow(t *catalog.Table) *catalog.Table {
	segments := slices.Clone(t.Segments)
	row := vector.Zeros(nil, segments[0].Rows)
	row.Set(0)
	segments[0] = segments[0].Without(row)
	return t.WithSegments(segments)
}

func TestSmallChangesMakeSmallRecords(t *testing.T) {
	table := everyForm(t, 30000, false)
	for name, next := range map[string]*catalog.Table{
		"delete": withoutFirstRow(table), "insert": catalogtest.Insert(t, catalogtest.Storage(t, 0), table, [][]types.Value{table.Row(0)}),
	} {
		if size := len(recordOf(clusterOf(table), clusterOf(next))); size > 200 {
			t.Errorf("the record of one %s has %d bytes", name, size)
		}
	}
}

// FuzzApply stands for faults that no checksum has caught. A record is refused, or leaves rows that can be read.
func FuzzApply(f *testing.F) {
	table := everyForm(f, 20, true)
	first := recordOf(&catalog.Cluster{}, clusterOf(table))
	f.Add(first)
	f.Add(recordOf(clusterOf(table), fullCatalog()))
	f.Add(recordOf(clusterOf(table), clusterOf(withoutFirstRow(table).DropColumn(1))))
	f.Add(recordOf(clusterOf(table), clusterOf(catalogtest.Insert(f, catalogtest.Storage(f, 0), table, [][]types.Value{table.Row(0)}))))
	k := catalogtest.Storage(f, 0).Kernels
	f.Fuzz(func(t *testing.T, record []byte) {
		c, err := replay(first, record)
		if err != nil {
			return
		}
		var segments []*segment.Segment
		for db := range c.Databases() {
			for table := range db.Tables() {
				segments = append(segments, table.Segments...)
			}
		}
		for _, s := range segments {
			for ordinal := range s.Columns {
				rows := 0
				for batch := range s.Batches(k, []int{ordinal}) {
					if rows += batch.Col(0).N; batch.Col(0).Rep == types.RepString {
						vector.Values[string](batch.Col(0))
					}
				}
				if rows != s.Live() {
					t.Errorf("read %d of %d rows", rows, s.Live())
				}
			}
		}
	})
}
