// Package operatortest gives the tests of operators random tables, a way to run them, and a plain
// comparison to judge them by. It knows nothing of how they work.
package operatortest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/sort"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// NewRun returns a run of three workers that draws on pool.
func NewRun(t testing.TB, pool *vector.Pool) *operators.Run {
	t.Helper()
	set, err := kernels.New(kernels.Best())
	if err != nil {
		t.Fatal(err)
	}
	env := &functions.Env{Context: t.Context(), Kernels: set, Memory: pool.NewAccount(), Style: types.DefaultStyle()}
	t.Cleanup(env.Memory.Close)
	return &operators.Run{Env: env, Scheduler: operators.NewScheduler(3), Seed: 0x9E3779B97F4A7C15}
}

// Row has a value for each column.
type Row = []types.Value

// Column describes a column of a table.
type Column struct {
	Type types.Type
	// Value makes the value of a row.
	Value func(row int) types.Value
	// Dict, if set, encodes the strings.
	Dict *vector.Dictionary
}

// Table is rows that a test can push into a sink.
type Table struct {
	Columns []Column
	Rows    []Row
}

// NewTable makes n rows.
func NewTable(n int, columns ...Column) Table {
	table := Table{Columns: columns, Rows: make([]Row, n)}
	for i := range table.Rows {
		for _, c := range columns {
			table.Rows[i] = append(table.Rows[i], c.Value(i))
		}
	}
	return table
}

// Ints returns a column of bigints.
func Ints(value func(row int) int) Column {
	return Column{Type: types.Of(types.Int8), Value: func(row int) types.Value { return types.Value{Int: int64(value(row))} }}
}

// Nullable makes about one in so many of a column's values NULL.
func Nullable(random *rand.Rand, every int, c Column) Column {
	value := c.Value
	c.Value = func(row int) types.Value {
		if random.IntN(every) == 0 {
			return types.Null()
		}
		return value(row)
	}
	return c
}

// Pick returns one of its arguments.
func Pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

// Assorted returns a column of each representation and each awkward distribution.
func Assorted(random *rand.Rand) []Column {
	strs := func(kind types.Kind, value func() string) Column {
		return Column{Type: types.Of(kind), Value: func(int) types.Value { return types.Value{Str: value()} }}
	}
	numerics := func(value func() types.Decimal) Column {
		return Column{Type: types.Of(types.Numeric), Value: func(int) types.Value { return types.Value{Dec: value()} }}
	}
	word := func() string { return strings.Repeat(Pick(random, "a", "b", "\x00", "\xff"), random.IntN(9)) }
	coded := strs(types.Text, func() string { return Pick(random, "", "a", "b") })
	coded.Dict = &vector.Dictionary{Values: []string{"", "a", "aa", "b"}}
	return []Column{
		Ints(func(int) int { return 7 }),
		Ints(func(int) int { return random.IntN(3) - 1 }),
		Ints(func(row int) int { return row / 3 }),
		Ints(func(int) int { return int(random.Uint64()) }),
		Ints(func(int) int { return Pick(random, math.MinInt64, math.MaxInt64, random.IntN(100), 1<<random.IntN(63)) }),
		{Type: types.Of(types.Float8), Value: func(int) types.Value {
			special := Pick(random, 0, math.Copysign(0, -1), math.NaN(), math.Inf(1), math.Inf(-1))
			return types.Value{Float: Pick(random, special, random.NormFloat64())}
		}},
		numerics(func() types.Decimal { return types.NewDecimal(random.Int64N(2000)-1000, 2) }),
		numerics(func() types.Decimal {
			special := Pick(random, types.DecimalNaN(), types.DecimalInf(-1), types.NewDecimal128(5, 0, 1))
			return Pick(random, special, types.NewDecimal(random.Int64N(200)-100, random.IntN(3)))
		}),
		coded,
		strs(types.Bytea, func() string { return word() + word() }),
		strs(types.Bytea, func() string { return strings.Repeat("-", Pick(random, 64, 128, 130)) + word() }),
		strs(types.Char, func() string { return Pick(random, "", "a", "a\t") + Pick(random, "", " ", "  ") }),
		strs(types.Interval, func() string { return types.Span{Months: random.Int32N(3), Days: 15 * (random.Int32N(5) - 2)}.Pack() }),
	}
}

// Feed pushes the table into a sink, from several workers, and finishes it.
func (t Table) Feed(r *operators.Run, sink operators.Sink) error {
	const morselRows = 2500
	err := r.Parallel((len(t.Rows)+morselRows-1)/morselRows, func(w *operators.Worker) func(int) error {
		consumer, batch := sink.Open(w), vector.NewBatch(len(t.Columns))
		return func(morsel int) error {
			for rows := range slices.Chunk(t.Rows[morsel*morselRows:min((morsel+1)*morselRows, len(t.Rows))], vector.BatchRows) {
				batch.N = len(rows)
				for i, c := range t.Columns {
					c.Fill(batch.Own(i), rows, i)
				}
				if err := consumer.Push(batch); err != nil {
					return err
				}
			}
			return nil
		}
	})
	if err != nil {
		return err
	}
	return sink.Finish()
}

// Fill makes v one column of some rows, in the most compact form that suits them.
func (c Column) Fill(v *vector.Vector, rows []Row, column int) {
	switch {
	case !slices.ContainsFunc(rows, func(row Row) bool { return row[column] != rows[0][column] }):
		v.SetConst(c.Type, rows[0][column], len(rows))
	case c.Dict != nil:
		codes := v.ResetCodes(len(rows), c.Dict)
		for i, row := range rows {
			if codes[i] = int64(slices.Index(c.Dict.Values, row[column].Str)); row[column].Null {
				v.SetNull(i)
			}
		}
	default:
		v.ResetFor(c.Type, len(rows))
		for i, row := range rows {
			v.Set(i, row[column])
		}
		v.Narrow()
	}
}

// Drain reads some columns of a source, which have the given types, from the first on.
func Drain(r *operators.Run, source operators.Source, columns ...types.Type) ([]Row, error) {
	morsels := make([][]Row, source.Morsels())
	err := r.Parallel(len(morsels), func(w *operators.Worker) func(int) error {
		return source.Open(w, operators.PushFunc(func(b *vector.Batch) error {
			for i := range b.N {
				row := make(Row, len(columns))
				for j, t := range columns {
					row[j] = b.Col(j).Value(t, i)
				}
				morsels[w.Task] = append(morsels[w.Task], row)
			}
			return nil
		}))
	})
	return slices.Concat(morsels...), err
}

// Compare returns the order of rows by some keys.
func Compare(keys []sort.Key) func(a, b Row) int {
	return func(a, b Row) int {
		for _, key := range keys {
			x, y, order := a[key.Column], b[key.Column], 1
			switch {
			case x.Null && y.Null:
				continue
			case x.Null || y.Null:
				if x.Null == key.NullsFirst {
					order = -1
				}
			case key.Descending:
				order = types.Compare(key.Type, y, x)
			default:
				order = types.Compare(key.Type, x, y)
			}
			if order != 0 {
				return order
			}
		}
		return 0
	}
}

// Thinned returns all the cases, or in a short test every third.
func Thinned[T any](cases []T) (kept []T) {
	for i, c := range cases {
		if i%3 == 0 || !testing.Short() {
			kept = append(kept, c)
		}
	}
	return kept
}
