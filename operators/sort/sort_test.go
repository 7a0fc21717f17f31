package sort_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/operatortest"
	"github.com/simdsrv/simdsrv/operators/sort"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// problem is a table whose first column numbers its rows, and whose others are the keys.
type problem struct {
	operatortest.Table
	keys   []sort.Key
	sorted []operatortest.Row
}

func newProblem(random *rand.Rand, n int, keyColumns ...operatortest.Column) problem {
	var p problem
	columns := []operatortest.Column{operatortest.Ints(func(row int) int { return row })}
	for _, c := range keyColumns {
		key := sort.Key{Column: len(columns), Type: c.Type, Descending: random.IntN(2) == 0, NullsFirst: random.IntN(2) == 0}
		p.keys = append(p.keys, key)
		columns = append(columns, operatortest.Nullable(random, operatortest.Pick[int](random, 1, 2, 50, 50, 1e9, 1e9, 1e9, 1e9), c))
	}
	p.Table = operatortest.NewTable(n, columns...)
	p.sorted = slices.Clone(p.Rows)
	compare := operatortest.Compare(append(slices.Clone(p.keys), sort.Key{Type: columns[0].Type}))
	slices.SortFunc(p.sorted, compare)
	return p
}

// eachProblem leads with every kind of key, at sizes for each path: insertion, radix, and parallel splits.
func eachProblem(t *testing.T, test func(*rand.Rand, problem)) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	assorted := operatortest.Assorted(random)
	for _, n := range []int{0, 1, 2, 20, 20, 300, 300, 3000, 18_000} {
		for _, first := range assorted {
			columns := []operatortest.Column{first}
			for range random.IntN(4) {
				columns = append(columns, operatortest.Pick(random, assorted...))
			}
			test(random, newProblem(random, n, columns...))
		}
	}
	test(random, newProblem(random, 70_000, assorted[1], assorted[4]))
	test(random, newProblem(random, 6000))
}

// solve returns the rows that an operator yields.
func (p problem) solve(t *testing.T, r *operators.Run, sink operators.Sink, source operators.Source) []operatortest.Row {
	t.Helper()
	if err := p.Feed(r, sink); err != nil {
		t.Fatal(err)
	}
	rows, err := operatortest.Drain(r, source, p.Columns[0].Type)
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range rows {
		rows[i] = p.Rows[row[0].Int]
	}
	return rows
}

func TestSortIsStableAndMarksBoundaries(t *testing.T) {
	pool := vector.NewPool(1 << 30)
	eachProblem(t, func(random *rand.Rand, p problem) {
		r, partitionKeys := operatortest.NewRun(t, pool), random.IntN(len(p.keys)+1)
		defer r.Memory.Close()
		r.Forced.Sort = operatortest.Pick(random, "", "", tuning.SortLSB, tuning.SortRange)
		r.Forced.Partition = operatortest.Pick(random, "", "", tuning.PartitionScalar, tuning.PartitionVector, tuning.PartitionBuffered)
		s := operatortest.Pick(random, sort.New(r, len(p.Columns), p.keys), sort.NewPartitioned(r, len(p.Columns), p.keys, partitionKeys))
		got := p.solve(t, r, s, s.Source())
		if !slices.EqualFunc(got, p.sorted, func(a, b operatortest.Row) bool { return a[0] == b[0] }) {
			t.Fatalf("%d rows are out of order by %+v", len(p.Rows), p.keys)
		}
		for i, boundary := range s.Boundaries {
			want := sort.Peer
			if i == 0 || operatortest.Compare(p.keys[:partitionKeys])(got[i-1], got[i]) != 0 {
				want = sort.NewPartition
			} else if operatortest.Compare(p.keys)(got[i-1], got[i]) != 0 {
				want = sort.NewPeers
			}
			if boundary != want {
				t.Fatalf("boundary %d of %d is %d, want %d, with %d partition keys of %+v", i, len(got), boundary, want, partitionKeys, p.keys)
			}
		}
	})
}

func TestEverySortTakesSkew(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	zipf := rand.NewZipf(random, 1.2, 1, 1<<40)
	for _, key := range []func(row int) int{
		func(int) int { return 0 },
		func(int) int { return int(zipf.Uint64()) },
		func(row int) int { return math.MaxInt64 - (1 - min(1, row%30_000)) },
		func(int) int { return operatortest.Pick(random, 0, math.MinInt64, math.MaxInt64, random.Int()) },
	} {
		table := operatortest.NewTable(70_000, operatortest.Ints(func(row int) int { return row }), operatortest.Ints(key))
		p, want := problem{Table: table, keys: []sort.Key{{Column: 1, Type: table.Columns[1].Type}}}, slices.Clone(table.Rows)
		slices.SortStableFunc(want, func(a, b operatortest.Row) int { return cmp.Compare(a[1].Int, b[1].Int) })
		for _, forced := range []tuning.Sort{tuning.SortMSB, tuning.SortLSB, tuning.SortRange} {
			r := operatortest.NewRun(t, vector.NewPool(1<<30))
			r.Forced.Sort, r.Forced.Partition = forced, tuning.PartitionBuffered
			s := sort.New(r, 2, p.keys)
			if !slices.EqualFunc(p.solve(t, r, s, s.Source()), want, func(a, b operatortest.Row) bool { return a[0].Int == b[0].Int }) {
				t.Errorf("%s leaves rows out of order", forced)
			}
		}
	}
}

func TestRangesThatStraddlePartitions(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	p := problem{Table: operatortest.NewTable(20_000, operatortest.Ints(func(row int) int { return row }),
		operatortest.Ints(func(int) int { return random.IntN(100) }), operatortest.Ints(func(int) int { return random.IntN(1000) }))}
	r, bigint := operatortest.NewRun(t, vector.NewPool(1<<30)), types.Of(types.Int8)
	r.Forced.Sort = tuning.SortRange
	s := sort.NewPartitioned(r, 3, []sort.Key{{Column: 1, Type: bigint}, {Column: 2, Type: bigint}}, 1)
	got := p.solve(t, r, s, s.Source())
	for i := 1; i < len(got); i++ {
		if (s.Boundaries[i] == sort.NewPartition) != (got[i][1].Int != got[i-1][1].Int) {
			t.Fatalf("boundary %d, between %v and %v, is %d", i, got[i-1], got[i], s.Boundaries[i])
		}
	}
}

func TestTop(t *testing.T) {
	pool := vector.NewPool(1 << 30)
	eachProblem(t, func(random *rand.Rand, p problem) {
		compare, n := operatortest.Compare(p.keys), int64(len(p.Rows))
		for range 4 {
			limit := sort.Limit{
				Offset:   operatortest.Pick[int64](random, 0, 0, 0, 3, 3, 700, math.MaxInt64),
				Count:    operatortest.Pick[int64](random, 0, 1, 1, 10, 10, 200, 1500, math.MaxInt64),
				WithTies: random.IntN(3) == 0,
			}
			from := min(limit.Offset, n)
			to := from + min(limit.Count, n-from)
			for limit.WithTies && from < to && to < n && compare(p.sorted[to-1], p.sorted[to]) == 0 {
				to++
			}
			r := operatortest.NewRun(t, pool)
			top := sort.NewTop(r, len(p.Columns), p.keys, limit)
			got := p.solve(t, r, top, top.Source())
			r.Memory.Close()
			if !slices.EqualFunc(got, p.sorted[from:to], func(a, b operatortest.Row) bool { return compare(a, b) == 0 }) {
				t.Fatalf("%+v of %d rows by %+v: got %d rows, want %d, or other ones", limit, n, p.keys, len(got), to-from)
			}
		}
	})
}

func descending(n int) (operatortest.Table, []sort.Key) {
	table := operatortest.NewTable(n, operatortest.Ints(func(row int) int { return -row }))
	return table, []sort.Key{{Type: types.Of(types.Int8)}}
}

func TestOnlyFullSortNeedsMemoryForAllRows(t *testing.T) {
	table, keys := descending(100_000)
	r := operatortest.NewRun(t, vector.NewPool(256<<10))
	if err := table.Feed(r, sort.NewTop(r, 1, keys, sort.Limit{Count: 10})); err != nil {
		t.Errorf("top-N: %v", err)
	}
	if err := table.Feed(r, sort.New(r, 1, keys)); err == nil || sqlerr.From(err).Code != sqlerr.OutOfMemory {
		t.Errorf("full sort: got %v, want out of memory", err)
	}
}

// cancelling is a sink whose statement is cancelled once it has all its rows.
type cancelling struct {
	operators.Sink
	cancel func()
}

func (c cancelling) Finish() error {
	c.cancel()
	return c.Sink.Finish()
}

func TestCancel(t *testing.T) {
	table, keys := descending(50_000)
	r := operatortest.NewRun(t, vector.NewPool(1<<30))
	ctx, cancel := context.WithCancel(r.Context)
	r.Context = ctx
	if err := table.Feed(r, cancelling{sort.New(r, 1, keys), cancel}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}
