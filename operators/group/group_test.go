package group_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/aggregate"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/operators/group"
	"github.com/simdsrv/simdsrv/operators/operatortest"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// summary is what the tests compute of a group: how many rows it has, and the sum of their numbers that are not NULL.
type summary struct{ count, sum int64 }

func keyOf(keyTypes []types.Type, row operatortest.Row) string {
	key := ""
	for i, t := range keyTypes {
		if row[i].Null {
			key += "null,"
		} else {
			key += fmt.Sprintf("%q,", types.AppendKey(nil, t, row[i]))
		}
	}
	return key
}

// check groups n rows by the keys, and returns the strategy that was chosen.
func check(t *testing.T, n int, strategy tuning.Aggregate, collide bool, keys ...operatortest.Column) string {
	t.Helper()
	var keyTypes []types.Type
	for _, k := range keys {
		keyTypes = append(keyTypes, k.Type)
	}
	number := operatortest.Nullable(rand.New(rand.NewPCG(3, 3)), 5, operatortest.Ints(func(row int) int { return row }))
	table, want := operatortest.NewTable(n, append(keys, number)...), map[string]summary{}
	for _, row := range table.Rows {
		key := keyOf(keyTypes, row)
		want[key] = summary{want[key].count + 1, want[key].sum + row[len(keys)].Int}
	}

	var all functions.Table
	all.Add(aggregate.Functions()...)
	bigint := types.Of(types.Int8)
	r := operatortest.NewRun(t, vector.NewPool(1<<32))
	r.CollideHashes, r.Forced.Aggregate, r.Forced.AggregateLoad = collide, strategy, "97"
	sink := group.New(r, len(keys)+1, keyTypes, []group.Call{
		{Func: all.Exact("count"), Result: bigint},
		{Func: all.Exact("sum", types.Int4), Result: bigint, Args: []expr.Node{expr.Column(len(keys), types.Of(types.Int4))}},
	})
	if err := table.Feed(r, sink); err != nil {
		t.Fatal(err)
	}
	rows, err := operatortest.Drain(r, sink.Groups(), append(keyTypes, bigint, bigint)...)
	got := map[string]summary{}
	for _, row := range rows {
		got[keyOf(keyTypes, row)] = summary{row[len(keys)].Int, row[len(keys)+1].Int}
	}
	if err != nil || len(rows) != len(want) || !maps.Equal(got, want) {
		t.Fatalf("%s by %v: got %d groups and error %v, want %d", sink.Strategy(), keyTypes, len(rows), err, len(want))
	}
	return sink.Strategy()
}

func TestEveryKindOfKey(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	columns := operatortest.Assorted(random)
	for _, key := range operatortest.Thinned(columns) {
		other := operatortest.Nullable(random, 7, operatortest.Pick(random, columns...))
		for _, strategy := range []tuning.Aggregate{"", tuning.AggregateHash, operatortest.Pick(random, verticalStrategies()...)} {
			check(t, 6000, strategy, false, key)
			check(t, 6000, strategy, false, operatortest.Nullable(random, 3000, key))
			check(t, 6000, strategy, false, key, other)
		}
		check(t, 1100, tuning.AggregateHash, true, key, other)
		check(t, 1100, operatortest.Pick(random, verticalStrategies()...), true, key, other)
	}
}

func verticalStrategies() []tuning.Aggregate {
	return []tuning.Aggregate{tuning.AggregateLinear, tuning.AggregateTwoChoice, tuning.AggregateCuckoo, tuning.AggregateVIP}
}

func TestVerticalTablesTakeAwkwardKeys(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	zipf := rand.NewZipf(random, 1.1, 1, 1<<20)
	for _, key := range []func(row int) int{
		func(int) int { return 0 },
		func(int) int { return int(zipf.Uint64()) },
		func(row int) int { return row << 32 },
		func(row int) int { return row%3000 - row/15_000<<32 },
		func(int) int {
			return operatortest.Pick(random, 0, -1, math.MaxUint32, math.MinInt32, math.MaxInt32, math.MinInt64, math.MaxInt64)
		},
	} {
		for _, strategy := range verticalStrategies() {
			if got := check(t, 20_000, strategy, false, operatortest.Ints(key)); strings.HasPrefix(got, "hash") {
				t.Errorf("%s fell back to %s", strategy, got)
			}
		}
	}
}

func TestStrategyFollowsTheKeys(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, c := range []struct {
		key  func(row int) int
		want string
	}{
		{func(row int) int { return row / 7 << 33 }, "sorted runs"},
		{func(row int) int { return row / 6000 }, ""},
		{func(int) int { return random.IntN(1000) }, "direct array"},
		{func(row int) int { return math.MaxInt64 - row }, ""},
		{func(row int) int { return math.MinInt64 + row%9000 }, ""},
		{func(int) int { return random.IntN(500) << 40 }, "hash"},
		{func(int) int { return random.IntN(500) << 20 }, "vertical hash"},
		// These leave a vertical table for buckets, or must not enter one: they agree in their low 32 bits.
		{func(int) int { return random.IntN(50_000) << 14 }, ""},
		{func(row int) int { return random.IntN(500)<<20 + row/9000%2<<32 }, "hash"},
		{func(row int) int { return max(0, 1-row/3000)<<32 + min(1, row/3000)*random.IntN(500)<<20 }, ""},
		{func(int) int { return random.IntN(50_000) << 40 }, "hash, partitioned merge"},
		{func(int) int { return random.Int() }, "partitioned"},
	} {
		got := check(t, 60_000, "", false, operatortest.Ints(c.key))
		// A table needs no merge if one worker happened to take every morsel.
		if c.want != "" && got != c.want && got+", partitioned merge" != c.want {
			t.Errorf("got strategy %q, want %q", got, c.want)
		}
	}
}

func TestGroupsWhoseRowsComeTogether(t *testing.T) {
	// Neighbours share a key. Some keys come back later; in the second half all do, which ends the setting aside.
	key := func(row int) int { return row / 4 % 30_000 * 7919 % 28_001 << 35 }
	for _, rows := range []int{130_000, 400_000} {
		check(t, rows, "", false, operatortest.Ints(key))
	}
	check(t, 130_000, "", false, operatortest.Ints(key), operatortest.Column{
		Type: types.Of(types.Text), Value: func(row int) types.Value { return types.Value{Str: fmt.Sprint(row / 50_000)} },
	})
}

func TestWithoutKeys(t *testing.T) {
	if got := check(t, 6000, "", false); got != "single group" {
		t.Errorf("got strategy %q", got)
	}
}
