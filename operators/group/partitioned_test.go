package group_test

import (
	"strconv"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/aggregate"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/group"
	"github.com/simdsrv/simdsrv/operators/operatortest"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func TestPartitionedRowsTakeMemoryByTheGroup(t *testing.T) {
	const groups, rounds, limit = 40 * vector.BatchRows, 200, 56 << 20
	names := make([]string, groups)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	bigint := types.Of(types.Int8)
	for _, c := range []struct {
		key      types.Type
		strategy tuning.Aggregate
	}{{bigint, ""}, {bigint, tuning.AggregateVIP}, {types.Of(types.Text), ""}} {
		var all functions.Table
		all.Add(aggregate.Functions()...)
		r := operatortest.NewRun(t, vector.NewPool(limit))
		r.Forced.Aggregate = c.strategy
		sink := group.New(r, 1, []types.Type{c.key}, []group.Call{{Func: all.Exact("count"), Result: bigint}})
		err := r.Each(rounds, func(w *operators.Worker, _ int) (err error) {
			b, next := vector.NewBatch(1), sink.Open(w)
			for from := 0; from < groups && err == nil; from += b.N {
				if b.N = vector.BatchRows; c.key.Is(types.Text) {
					copy(b.Own(0).ResetStrings(b.N), names[from:])
					b.Col(0).Resident = true
				} else {
					for i, keys := 0, b.Own(0).ResetInts(b.N); i < b.N; i++ {
						keys[i] = int64(groups-from-i) << 40
					}
				}
				err = next.Push(b)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		if err := sink.Finish(); err != nil || sink.Strategy() != "partitioned" {
			t.Fatalf("got strategy %q and error %v", sink.Strategy(), err)
		}
		rows, err := operatortest.Drain(r, sink.Groups(), c.key, bigint)
		if err != nil || len(rows) != groups {
			t.Fatalf("got %d groups and error %v", len(rows), err)
		}
		for _, row := range rows {
			if row[1].Int != rounds {
				t.Fatalf("got %v, want a count of %d", row, rounds)
			}
		}
	}
}
