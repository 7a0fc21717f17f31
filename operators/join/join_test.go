package join_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/operators/join"
	"github.com/simdsrv/simdsrv/operators/operatortest"
	"github.com/simdsrv/simdsrv/operators/tuning"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Each side has a key and its row number. The output is the two row numbers and the marker.
var (
	bigint      = types.Of(types.Int8)
	outputTypes = []types.Type{bigint, bigint, types.Of(types.Bool)}
)

type kind struct {
	probe, build join.Alone
	pairs        bool
}

func kinds() []kind {
	all := []kind{{pairs: true}, {join.Unmatched, join.None, true}, {join.None, join.Unmatched, true}, {join.Unmatched, join.Unmatched, true}}
	for _, alone := range []join.Alone{join.Matched, join.Unmatched, join.Marked} {
		all = append(all, kind{probe: alone}, kind{build: alone})
	}
	return all
}

func specOf(key types.Type, k kind, nullsMatch bool) join.Spec {
	side := func(alone join.Alone) join.Side {
		return join.Side{Columns: []types.Type{key, bigint}, Keys: []int{0}, Alone: alone}
	}
	spec := join.Spec{Probe: side(k.probe), Build: side(k.build), NullsMatch: []bool{nullsMatch}, Pairs: k.pairs, Output: []int{1, 3}}
	if k.probe == join.Marked || k.build == join.Marked {
		spec.Output = append(spec.Output, 4)
	}
	return spec
}

func numbered(n int, key operatortest.Column) operatortest.Table {
	return operatortest.NewTable(n, key, operatortest.Ints(func(row int) int { return row }))
}

// through is a sink that passes its rows through an operator first.
type through struct {
	operators.Operator
	operators.Sink
}

func (t through) Open(w *operators.Worker) operators.Consumer {
	return t.Operator.Open(w, t.Sink.Open(w))
}

func run(r *operators.Run, spec join.Spec, forced tuning.Choices, probe, build operatortest.Table) ([]operatortest.Row, error) {
	built, out := operators.NewCollector(r, 2), operators.NewCollector(r, len(spec.Output))
	if err := build.Feed(r, built); err != nil {
		return nil, err
	}
	r.Forced = forced
	j, err := join.New(r, spec, built.Rows)
	if err != nil {
		return nil, err
	}
	columns := outputTypes[:len(spec.Output)]
	if j.IsPartitioned() {
		parts, err := j.Partition()
		if err == nil {
			err = probe.Feed(r, parts)
		}
		if err != nil {
			return nil, err
		}
		return operatortest.Drain(r, parts.Joined(), columns...)
	}
	if err := probe.Feed(r, through{j, out}); err != nil {
		return nil, err
	}
	rows, err := operatortest.Drain(r, operators.BufferSource{Rows: out.Rows}, columns...)
	if err != nil || spec.Build.Alone == join.None {
		return rows, err
	}
	rest, err := operatortest.Drain(r, j.Rest(), columns...)
	return append(rows, rest...), err
}

// result is a row of the output, with -1 for NULL.
type result [3]int64

func compareResults(a, b result) int { return slices.Compare(a[:], b[:]) }

func resultsOf(rows []operatortest.Row) []result {
	results := make([]result, len(rows))
	for i, row := range rows {
		for c, v := range row {
			if results[i][c] = v.Int; v.Null {
				results[i][c] = -1
			}
		}
	}
	slices.SortFunc(results, compareResults)
	return results
}

// expected joins the plain way. With a condition, a pair also needs the smaller row number on the probe side.
func expected(spec join.Spec, probe, build operatortest.Table) []result {
	keyOf := func(row operatortest.Row) string {
		if row[0].Null {
			return "null"
		}
		return string(types.AppendKey([]byte("="), spec.Probe.Columns[0], row[0]))
	}
	byKey := map[string][]int{}
	for i, row := range build.Rows {
		if !row[0].Null || spec.NullsMatch[0] {
			byKey[keyOf(row)] = append(byKey[keyOf(row)], i)
		}
	}
	var results []result
	matched := [2][]bool{make([]bool, len(probe.Rows)), make([]bool, len(build.Rows))}
	for p, row := range probe.Rows {
		for _, b := range byKey[keyOf(row)] {
			if spec.Condition != nil && p >= b {
				continue
			}
			if matched[0][p], matched[1][b] = true, true; spec.Pairs {
				results = append(results, result{int64(p), int64(b)})
			}
		}
	}
	for side, alone := range []join.Alone{spec.Probe.Alone, spec.Build.Alone} {
		for row, has := range matched[side] {
			r := result{-1, -1}
			if r[side] = int64(row); alone == join.Marked && has {
				r[2] = 1
			}
			if alone == join.Marked || alone == join.Matched && has || alone == join.Unmatched && !has {
				results = append(results, r)
			}
		}
	}
	slices.SortFunc(results, compareResults)
	return results
}

func check(t *testing.T, spec join.Spec, probe, build operatortest.Table, collide bool) {
	t.Helper()
	want := expected(spec, probe, build)
	random := rand.New(rand.NewPCG(uint64(len(want)), uint64(len(probe.Rows))))
	for _, strategy := range []tuning.Choices{
		{}, {Join: tuning.JoinShared, JoinTable: tuning.TableBucketized}, {Join: tuning.JoinPartitioned}, anyChoices(random), anyChoices(random),
	} {
		r := operatortest.NewRun(t, vector.NewPool(1<<32))
		r.CollideHashes = collide
		rows, err := run(r, spec, strategy, probe, build)
		if got := resultsOf(rows); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%v, %+v: got %d rows and error %v, want %d", strategy, spec, len(got), err, len(want))
		}
	}
}

func anyChoices(random *rand.Rand) (c tuning.Choices) {
	for _, s := range tuning.Settings() {
		s.Assign(&c, operatortest.Pick(random, s.Values...))
	}
	return c
}

// everyTable returns each hash table under each way to divide the work.
func everyTable() (all []tuning.Choices) {
	for _, strategy := range []tuning.Join{tuning.JoinShared, tuning.JoinMinPartitioned, tuning.JoinMaxPartitioned} {
		for _, table := range []tuning.JoinTable{tuning.TableLinear, tuning.TableDoubleHashing, tuning.TableCuckoo, tuning.TableBucketized} {
			all = append(all, tuning.Choices{Join: strategy, JoinTable: table})
		}
	}
	return all
}

func TestEveryTableWithAwkwardKeys(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	zipf := rand.NewZipf(random, 1.2, 1, 1<<20)
	for name, keys := range map[string][2]func(int) int{
		"zipf":     {func(row int) int { return row }, func(int) int { return int(zipf.Uint64()) }},
		"strided":  {func(row int) int { return row << 17 }, func(row int) int { return row << 16 }},
		"extremes": {func(row int) int { return row%3 + math.MaxInt64 - 1 + row/6<<20 }, func(row int) int { return row%2 + math.MaxInt64 + row/2<<20 }},
		"widest narrow": {
			func(row int) int { return row%4*math.MaxUint32 - row/4 },
			func(row int) int { return row%2*(math.MaxUint32-1-row) + row%2 + row/4 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			probe := numbered(3000, operatortest.Nullable(random, 50, operatortest.Ints(keys[0])))
			build := numbered(50_000, operatortest.Nullable(random, 50, operatortest.Ints(keys[1])))
			spec := specOf(bigint, kind{probe: join.Unmatched, pairs: true}, false)
			want := expected(spec, probe, build)
			for _, forced := range everyTable() {
				rows, err := run(operatortest.NewRun(t, vector.NewPool(1<<32)), spec, forced, probe, build)
				if err != nil || !slices.Equal(resultsOf(rows), want) {
					t.Errorf("%v: got %d rows and error %v, want %d", forced, len(rows), err, len(want))
				}
			}
		})
	}
}

func TestCuckooCycleFallsBack(t *testing.T) {
	r := operatortest.NewRun(t, vector.NewPool(1<<32))
	r.CollideHashes, r.Usage = true, new(tuning.Usage)
	table := numbered(5000, operatortest.Ints(func(row int) int { return row }))
	rows, err := run(r, specOf(bigint, kind{pairs: true}, false), tuning.Choices{JoinTable: tuning.TableCuckoo}, table, table)
	if err != nil || len(rows) != len(table.Rows) || !slices.Contains(r.Usage.Chosen(), tuning.Choice{Setting: "join_table", Value: "linear"}) {
		t.Errorf("got %d rows and error %v with %s", len(rows), err, r.Usage)
	}
}

func withCondition(spec join.Spec) join.Spec {
	spec.Condition = expr.Compare(kernels.Lt, expr.Column(1, bigint), expr.Column(3, bigint))
	return spec
}

func TestEveryKindWithEveryKey(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i, key := range operatortest.Thinned(operatortest.Assorted(random)) {
		t.Run(fmt.Sprint(i, key.Type), func(t *testing.T) {
			key := operatortest.Nullable(random, 9, key)
			for _, k := range kinds() {
				probe, build := numbered(operatortest.Pick(random, 1, 300, 1100), key), numbered(operatortest.Pick(random, 0, 1, 70), key)
				spec := specOf(key.Type, k, random.IntN(2) == 0)
				check(t, spec, probe, build, random.IntN(2) == 0)
				check(t, withCondition(spec), probe, build, false)
			}
		})
	}
}

func TestBuildSidesThatAllWorkersFill(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for name, key := range map[string]func(int) int{
		"unique": func(row int) int { return row },
		"array":  func(int) int { return random.IntN(40_000) },
		"ranks":  func(int) int { return 50 * random.IntN(40_000) },
		"sparse": func(int) int { return random.IntN(40_000) << 40 },
	} {
		t.Run(name, func(t *testing.T) {
			column := operatortest.Nullable(random, 50, operatortest.Ints(key))
			probe, build := numbered(20_000, column), numbered(60_000, column)
			for _, k := range []kind{{join.Unmatched, join.Unmatched, true}, {build: join.Matched}} {
				check(t, specOf(bigint, k, false), probe, build, false)
			}
		})
	}
}

// Trying all pairs here would take ten billion steps.
func TestEqualKeysOnBothSidesStayLinearWhenOnlyExistenceMatters(t *testing.T) {
	const n = 100_000
	table := numbered(n, operatortest.Ints(func(int) int { return 7 }))
	for _, k := range []kind{{probe: join.Matched}, {build: join.Matched}} {
		for _, strategy := range append(everyTable(), tuning.Choices{Join: tuning.JoinDense}) {
			rows, err := run(operatortest.NewRun(t, vector.NewPool(1<<32)), specOf(bigint, k, false), strategy, table, table)
			if err != nil || len(rows) != n {
				t.Errorf("%v, %+v: got %d rows and error %v, want %d", strategy, k, len(rows), err, n)
			}
		}
	}
}

func TestSecondMatchOfASingleRowFails(t *testing.T) {
	one, two := numbered(1, operatortest.Ints(func(int) int { return 7 })), numbered(2, operatortest.Ints(func(int) int { return 7 }))
	probeSingle, buildSingle := specOf(bigint, kinds()[1], false), specOf(bigint, kinds()[2], false)
	probeSingle.Probe.Single, buildSingle.Build.Single = true, true
	check(t, probeSingle, two, one, false)
	check(t, buildSingle, one, two, false)
	for _, spec := range []join.Spec{probeSingle, buildSingle} {
		_, err := run(operatortest.NewRun(t, vector.NewPool(1<<32)), spec, tuning.Choices{}, two, two)
		if err == nil || sqlerr.From(err).Code != sqlerr.CardinalityViolation {
			t.Errorf("got %v, want a cardinality violation", err)
		}
	}
}
