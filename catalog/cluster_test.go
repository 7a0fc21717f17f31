package catalog

import (
	"maps"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTreeVersionsMatchMaps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		trees, models := []*tree[int, int]{nil}, []map[int]int{{}}
		for step, key := range rapid.SliceOf(rapid.IntRange(-20, 20)).Draw(t, "keys") {
			next, model := trees[step].without(-key), maps.Clone(models[step])
			if delete(model, -key); key > 0 {
				next, model[key] = next.with(key, step+1), step+1
			}
			trees, models = append(trees, next), append(models, model)
		}
		for i, model := range models {
			var want []int
			for key := range 21 {
				if got := trees[i].get(key); got != model[key] {
					t.Fatalf("version %d has %d at %d, want %d", i, got, key, model[key])
				} else if got != 0 {
					want = append(want, got)
				}
			}
			if got := slices.Collect(trees[i].values()); !slices.Equal(got, want) {
				t.Fatalf("version %d yields %v, want %v", i, got, want)
			}
		}
	})
}

func TestRenameMovesEveryName(t *testing.T) {
	table := &Table{OID: 1, Schema: "a", Name: "t", Indexes: []Index{{Name: "t_pkey"}}}
	before := (&Database{}).WithSchema(&Schema{Name: "a"}).WithSchema(&Schema{Name: "b"}).WithTable(table)
	moved := table.Clone()
	moved.Schema, moved.Name = "b", "u"
	after := before.WithTable(moved)
	switch {
	case before.Table("a", "t") != table || before.Schema("a").IndexedBy("t_pkey") != table || before.Schema("b").Taken("u"):
		t.Error("the old version changed")
	case after.Schema("a").Taken("t") || after.Schema("a").Taken("t_pkey"):
		t.Error("the old names remain")
	case after.Table("b", "u") != moved || after.TableByOID(1) != moved || after.Schema("b").IndexedBy("t_pkey") != moved:
		t.Error("the new names are missing")
	case after.WithoutSchema("b").TableByOID(1) != nil:
		t.Error("the table outlives its schema")
	}
}

func TestSequences(t *testing.T) {
	for _, c := range []struct {
		sequence Sequence
		want     []int64
	}{
		{Sequence{Start: 1, Increment: 2, Min: 1, Max: 6}, []int64{1, 3, 5}},
		{Sequence{Start: 2, Increment: 1, Min: 1, Max: 3, Cycle: true}, []int64{2, 3, 1, 2}},
		{Sequence{Start: -1, Increment: -1, Min: -2, Max: 0, Cycle: true}, []int64{-1, -2, 0, -1}},
		{Sequence{Start: math.MaxInt64, Increment: 1, Min: math.MinInt64, Max: math.MaxInt64}, []int64{math.MaxInt64}},
	} {
		c.sequence.Counter = NewCounter(c.sequence.Start)
		table := &Table{Sequence: &c.sequence}
		var got []int64
		for range 4 {
			if x, err := table.NextValue(nil); err == nil {
				got = append(got, x)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v yields %v, want %v", c.sequence, got, c.want)
		}
	}
}
