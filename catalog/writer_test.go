package catalog_test

import (
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/catalogtest"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func newTable(indexes ...catalog.Index) *catalog.Table {
	return &catalog.Table{Schema: "public", Name: "t", Indexes: indexes, Columns: []catalog.Column{
		{Name: "id", Type: types.Of(types.Int8)}, {Name: "Tag", Type: types.Of(types.Text)},
	}}
}

func unique(columns ...int) catalog.Index {
	return catalog.Index{Name: fmt.Sprint("key", columns), Columns: columns, Unique: true}
}

func row(id int, tag string) []types.Value {
	return []types.Value{{Int: int64(id), Null: id < 0}, {Str: tag, Null: tag == "∅"}}
}

func rows(from, to int) [][]types.Value {
	var out [][]types.Value
	for id := from; id < to; id++ {
		out = append(out, row(id, fmt.Sprint("tag", id%5)))
	}
	return out
}

func change(t testing.TB, st catalog.Storage, table *catalog.Table, deleted []int64, added [][]types.Value) (*catalog.Table, error) {
	w := table.NewWriter(st)
	defer w.Close()
	for _, id := range deleted {
		if !w.Delete(id) || w.Delete(id) {
			t.Fatalf("row %x is not deleted exactly once", id)
		}
	}
	batch := vector.NewBatch(len(table.Columns))
	for part := range slices.Chunk(added, vector.BatchRows) {
		batch.N = len(part)
		for i, c := range table.Columns {
			v := batch.Own(i)
			v.ResetFor(c.Type, len(part))
			for n, values := range part {
				v.Set(n, values[i])
			}
		}
		if err := w.Append(batch); err != nil {
			return nil, err
		}
	}
	return w.Finish(t.Context())
}

// keyText spells a row's key, or reports false if it can equal no other.
func keyText(index catalog.Index, values []types.Value) (key string, ok bool) {
	for _, ordinal := range index.Columns {
		if v := values[ordinal]; !v.Null {
			key += fmt.Sprint(v.Int, v.Str)
		} else if !index.NullsNotDistinct {
			return "", false
		}
		key += "|"
	}
	return key, true
}

// firstDuplicate returns the index of the first row that repeats a key, or -1.
func firstDuplicate(index catalog.Index, model [][]types.Value) int {
	seen := map[string]bool{}
	for i, values := range model {
		if key, ok := keyText(index, values); ok && seen[key] {
			return i
		} else if ok {
			seen[key] = true
		}
	}
	return -1
}

func TestChangesMatchAModel(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		st := catalogtest.Storage(t, rapid.SampledFrom([]int{1, 7, 64, 0}).Draw(rt, "segment rows"))
		index := unique(rapid.SampledFrom([][]int{{0}, {1}, {0, 1}, {1, 0}}).Draw(rt, "key")...)
		index.NullsNotDistinct = rapid.Bool().Draw(rt, "nulls match")
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0))
		spread := rapid.SampledFrom([]int{10, 300, 20000}).Draw(rt, "spread")
		random := func() []types.Value {
			values := row(r.IntN(spread), fmt.Sprint(r.IntN(spread)))
			values[r.IntN(2)].Null = r.IntN(30) == 0
			return values
		}
		table, model := newTable(index), [][]types.Value{}
		for range 25 {
			var deleted []int64
			var next, added [][]types.Value
			share := []float64{0, 0, 0, 0.05, 0.6, 1}[r.IntN(6)]
			for i, id := range catalogtest.RowIDs(table) {
				if r.Float64() < share {
					deleted = append(deleted, id)
				} else {
					next = append(next, model[i])
				}
			}
			for range []int{0, 1, 1, 2, 20, 90}[r.IntN(6)] {
				added = append(added, random())
			}
			changed, err := change(t, st, table, deleted, added)
			duplicate := firstDuplicate(index, slices.Concat(next, added))
			if culprit, ok := errors.AsType[*catalog.RowError](err); ok && culprit.Row == duplicate-len(next) {
				continue
			} else if err != nil || duplicate >= 0 {
				rt.Fatalf("got %#v, want a duplicate at %d after %d rows", err, duplicate, len(next))
			}
			table, model = changed, slices.Concat(next, added)
			want := catalogtest.Text(catalogtest.Table(t, "model", table.Columns, model))
			if got := catalogtest.Text(table); !slices.Equal(got, want) || table.Rows() != int64(len(want)) {
				rt.Fatalf("got %d rows %v, want %v", table.Rows(), got, want)
			}
			probe := random()
			if _, found := table.NewWriter(st).Conflict(&index, probe); found != (firstDuplicate(index, append(slices.Clip(model), probe)) >= 0) {
				rt.Fatalf("Conflict(%v) = %v in %v", probe, found, want)
			}
		}
	})
}

func TestTricklingInsertsLeaveFewSegments(t *testing.T) {
	const limit, total = 256, 1500
	st, table := catalogtest.Storage(t, limit), newTable(unique(0))
	for id := range total {
		before := table
		table = catalogtest.Insert(t, st, table, rows(id, id+1))
		if full := id / limit; !slices.Equal(table.Segments[:full], before.Segments[:full]) {
			t.Fatalf("insert %d rebuilt a full segment", id)
		}
		if want := (id+1)/limit + bits.OnesCount(uint(id+1)%limit); len(table.Segments) != want {
			t.Fatalf("%d rows are in %d segments, want %d", id+1, len(table.Segments), want)
		}
	}
	if id, tag := table.Stats(0), table.Stats(1); !id.Unique || id.Distinct != total || tag.Distinct != 5 {
		t.Errorf("the statistics are %+v and %+v", id, tag)
	}
}

func TestDeletesGiveMemoryBack(t *testing.T) {
	st := catalogtest.Storage(t, 5000)
	full, _ := change(t, st, newTable(), nil, rows(0, 20000))
	ids := catalogtest.RowIDs(full)
	thin, _ := change(t, st, full, slices.DeleteFunc(slices.Clone(ids), func(id int64) bool { return id%10 == 0 }), nil)
	empty, _ := change(t, st, full, ids, nil)
	if len(thin.Segments) != 1 || thin.Bytes() > full.Bytes()/4 || empty.Bytes() != 0 {
		t.Errorf("%d bytes became %d in %d segments, and %d", full.Bytes(), thin.Bytes(), len(thin.Segments), empty.Bytes())
	}
	db := (&catalog.Database{}).WithSchema(&catalog.Schema{Name: "public"})
	cluster := new(catalog.Cluster).WithDatabase(db.WithTable(full)).WithDatabase(db.WithTable(full).WithTable(thin))
	if cluster.Bytes() != thin.Bytes() || cluster.WithoutDatabase("").Bytes() != 0 {
		t.Errorf("the cluster counts %d bytes, want %d", cluster.Bytes(), thin.Bytes())
	}
}

func TestMemoryLimit(t *testing.T) {
	st, pool := catalogtest.Storage(t, 2000), vector.NewPool(200<<10)
	full, _ := change(t, st, newTable(), nil, rows(0, 50000))
	st.Account = pool.NewAccount()
	if _, err := change(t, st, newTable(), nil, rows(0, 50000)); err == nil || sqlerr.From(err).Code != sqlerr.OutOfMemory {
		t.Errorf("a load past the limit gave %v", err)
	}
	if rest, err := change(t, st, full, catalogtest.RowIDs(full)[100:49900], nil); err != nil || rest.Rows() != 200 {
		t.Errorf("a delete on a full server gave %v", err)
	}
	if st.Account.Close(); pool.Used() != 0 {
		t.Errorf("%d bytes leaked", pool.Used())
	}
}

func TestViolations(t *testing.T) {
	st := catalogtest.Storage(t, 0)
	table := catalogtest.Insert(t, st, newTable(), [][]types.Value{row(1, "a"), row(-1, "a")})
	required, _ := table.SetNotNull(1)
	keyed, _ := table.AddIndex(t.Context(), st, unique(0, 1))
	failure := func(_ *catalog.Table, err error) error { return err }
	for want, err := range map[string]error{
		`23502 null value in column "Tag" of relation "t" violates not-null constraint: Failing row contains (3, null).`: failure(
			change(t, st, required, nil, [][]types.Value{row(2, "b"), row(3, "∅")})),
		`23505 duplicate key value violates unique constraint "key[0 1]": Key (id, "Tag")=(1, a) already exists.`: failure(
			change(t, st, keyed, nil, [][]types.Value{row(-1, "a"), row(1, "a")})),
		`23505 could not create unique index "key[1]": Key ("Tag")=(a) is duplicated.`: failure(table.AddIndex(t.Context(), st, unique(1))),
		`23502 column "id" of relation "t" contains null values: `:                     failure(table.SetNotNull(0)),
		`23502 column "c" of relation "t" contains null values: `: failure(
			table.AddColumn(st, catalog.Column{Name: "c", Type: types.Of(types.Int4), NotNull: true}, types.Null())),
	} {
		if err == nil {
			t.Errorf("no error, want %s", want)
		} else if e := sqlerr.From(err); fmt.Sprintf("%s %s: %s", e.Code, e.Message, e.Detail) != want {
			t.Errorf("got %+v, want %s", *e, want)
		}
	}
}

func TestKeysCompareAsSQLDoes(t *testing.T) {
	for kind, pair := range map[types.Kind][2]string{
		types.Numeric: {"1.50", "1.5"}, types.Float8: {"0", "-0"}, types.Char: {"a", "a  "}, types.Interval: {"1 day", "24 hours"},
	} {
		st := catalogtest.Storage(t, 0)
		table := &catalog.Table{Columns: []catalog.Column{{Type: types.Of(kind)}}, Indexes: []catalog.Index{unique(0)}}
		a, _ := types.Parse(types.Of(kind), pair[0], st.Style)
		b, _ := types.Parse(types.Of(kind), pair[1], st.Style)
		_, together := change(t, st, table, nil, [][]types.Value{{a}, {b}})
		_, found := catalogtest.Insert(t, st, table, [][]types.Value{{a}}).NewWriter(st).Conflict(&table.Indexes[0], []types.Value{b})
		if together == nil || !found {
			t.Errorf("%q and %q: error %v, conflict %v", pair[0], pair[1], together, found)
		}
	}
}

func TestConflictSeesTheWritersOwnChanges(t *testing.T) {
	st := catalogtest.Storage(t, 0)
	table := catalogtest.Insert(t, st, newTable(unique(0)), rows(0, 3))
	w, index := table.NewWriter(st), &table.Indexes[0]
	defer w.Close()
	id, found := w.Conflict(index, row(2, "new"))
	if !found || table.Row(id)[1].Str != "tag2" {
		t.Fatalf("Conflict = %d, %v", id, found)
	}
	w.Delete(id)
	if _, found = w.Conflict(index, row(2, "new")); found {
		t.Error("a deleted row conflicts")
	}
	err := w.AppendRow(row(2, "new"))
	if id, found = w.Conflict(index, row(2, "newer")); err != nil || !found || id != catalog.Appended {
		t.Errorf("after AppendRow (%v), Conflict = %d, %v", err, id, found)
	}
}

func TestAddAndDropColumn(t *testing.T) {
	st := catalogtest.Storage(t, 2)
	table := catalogtest.Insert(t, st, newTable(unique(0), unique(1)), rows(0, 3))
	wider, err := table.AddColumn(st, catalog.Column{Name: "c", Type: types.Of(types.Text)}, types.Value{Str: "x"})
	if err != nil {
		t.Fatal(err)
	}
	narrower := wider.DropColumn(0)
	if got, want := catalogtest.Text(narrower), []string{"tag0|x", "tag1|x", "tag2|x"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if _, err := change(t, st, narrower, nil, [][]types.Value{{{Str: "tag1"}, {Str: "y"}}}); err == nil || len(narrower.Indexes) != 1 {
		t.Errorf("the indexes %v let a duplicate in", narrower.Indexes)
	}
	if got := catalogtest.Text(table)[2]; got != "2|tag2" || table.Indexes[1].Columns[0] != 1 {
		t.Errorf("the old version changed: %s, %v", got, table.Indexes)
	}
}
