package partition_test

import (
	"math/rand/v2"
	"testing"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/operatortest"
	"github.com/simdsrv/simdsrv/operators/partition"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func TestEveryColumnFollowsItsRow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	columns := []operatortest.Column{
		operatortest.Ints(func(row int) int { return row }), operatortest.Ints(func(row int) int { return row % 2 * row }),
	}
	for _, c := range operatortest.Assorted(random) {
		columns = append(columns, operatortest.Nullable(random, operatortest.Pick[int](random, 1, 5, 1e9, 1e9), c))
	}
	var columnTypes []types.Type
	for _, c := range columns {
		columnTypes = append(columnTypes, c.Type)
	}
	table := operatortest.NewTable(9000, columns...)
	for _, forced := range []tuning.Partition{"", tuning.PartitionScalar, tuning.PartitionVector, tuning.PartitionBuffered} {
		r := operatortest.NewRun(t, vector.NewPool(1<<30))
		r.Forced.Partition = forced
		sink, fanout := partition.NewSink(r, partition.MaxFanout, columnTypes, []int{1}), partition.Fanout(3)
		if err := table.Feed(r, sink); err != nil {
			t.Fatal(err)
		}
		sink.Parts.Coarsen(fanout)
		read, seen := sink.Parts.Reader(r.Caller()), map[int64]bool{}
		for part := range fanout.Parts() {
			err := read(part, operators.PushFunc(func(b *vector.Batch) error {
				for row, number := range b.Col(0).Ints {
					want := table.Rows[number]
					if seen[number] = true; int(fanout.Of(kernels.HashInt(want[1].Int, r.Seed))) != part {
						t.Fatalf("%q: row %d is in part %d", forced, number, part)
					}
					for i, c := range columnTypes {
						if got := b.Col(i).Value(c, row); got.Null != want[i].Null || !got.Null && types.Compare(c, got, want[i]) != 0 {
							t.Fatalf("%q: row %d has %v in column %d, want %v", forced, number, got, i, want[i])
						}
					}
				}
				return nil
			}))
			if err != nil {
				t.Fatal(err)
			}
		}
		if len(seen) != len(table.Rows) {
			t.Errorf("%q: got %d rows, want %d", forced, len(seen), len(table.Rows))
		}
	}
}
