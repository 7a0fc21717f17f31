package window_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/aggregate"
	"github.com/simdsrv/simdsrv/functions/varlen"
	kinds "github.com/simdsrv/simdsrv/functions/window"
	"github.com/simdsrv/simdsrv/operators/operatortest"
	"github.com/simdsrv/simdsrv/operators/sort"
	"github.com/simdsrv/simdsrv/operators/window"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// The columns of the table.
const (
	id = iota
	part
	key
	value
	float
	small
	flag
	width
)

type row = operatortest.Row

// scene is what a function sees from one row, found the slow way.
type scene struct {
	partition, frame []row
	at               int
	// before and through count the rows up to the start and the end of the peers, and groups the groups before them.
	before, through, groups int
}

func integer(x int) types.Value { return types.Value{Int: int64(x)} }

func (s scene) nth(n int) types.Value {
	if n < 1 || n > len(s.frame) {
		return types.Null()
	}
	return s.frame[n-1][value]
}

func (s scene) neighbour(offset int, otherwise types.Value) types.Value {
	if at := s.at + offset; at >= 0 && at < len(s.partition) {
		return s.partition[at][value]
	}
	return otherwise
}

func (s scene) fold(column int, filtered bool, add func(total, x types.Value) types.Value) types.Value {
	total := types.Null()
	for _, r := range s.frame {
		switch {
		case r[column].Null || filtered && r[flag].Int == 0:
		case total.Null:
			total = r[column]
		default:
			total = add(total, r[column])
		}
	}
	return total
}

type definition struct {
	window.Call
	want func(scene) types.Value
}

func definitions() []definition {
	var table functions.Table
	table.Add(append(aggregate.Functions(), kinds.Functions()...)...)
	bigint := types.Of(types.Int8)
	list := varlen.Collector{Piece: func(dst []byte, _ *functions.Site, r []types.Value, _ bool) ([]byte, bool, error) {
		return append(dst, byte(r[0].Int)), true, nil
	}}.Aggregate("list", types.Of(types.Bytea), bigint)
	call := func(f *functions.Function, result types.Kind, args ...int) window.Call {
		c := window.Call{Func: f, Args: args, Result: types.Of(result), Filter: window.NoFilter}
		for range args {
			c.Types = append(c.Types, bigint)
		}
		return c
	}
	named := func(name string, overload int, result types.Kind, args ...int) window.Call {
		return call(table.Overloads(name)[overload], result, args...)
	}
	filteredSum, floatSum := call(table.Exact("sum", types.Int4), types.Int8, value), call(table.Exact("sum", types.Float8), types.Float8, float)
	filteredSum.Filter, floatSum.Types[0] = flag, types.Of(types.Float8)
	add := func(a, b types.Value) types.Value { return types.Value{Int: a.Int + b.Int, Float: a.Float + b.Float} }
	return []definition{
		{named("row_number", 0, types.Int8), func(s scene) types.Value { return integer(s.at + 1) }},
		{named("rank", 0, types.Int8), func(s scene) types.Value { return integer(s.before + 1) }},
		{named("dense_rank", 0, types.Int8), func(s scene) types.Value { return integer(s.groups + 1) }},
		{named("percent_rank", 0, types.Float8), func(s scene) types.Value {
			return types.Value{Float: float64(s.before) / float64(max(1, len(s.partition)-1))}
		}},
		{named("cume_dist", 0, types.Float8), func(s scene) types.Value {
			return types.Value{Float: float64(s.through) / float64(len(s.partition))}
		}},
		{named("ntile", 0, types.Int4, small), func(s scene) types.Value {
			buckets, bucket := int(s.partition[0][small].Int), 0
			for filled := 0; filled <= s.at; bucket++ {
				filled += (len(s.partition) + buckets - 1 - bucket) / buckets
			}
			return integer(bucket)
		}},
		{named("lag", 0, types.Int8, value), func(s scene) types.Value { return s.neighbour(-1, types.Null()) }},
		{named("lead", 2, types.Int8, value, key, id), func(s scene) types.Value {
			if r := s.partition[s.at]; !r[key].Null {
				return s.neighbour(int(r[key].Int), r[id])
			}
			return types.Null()
		}},
		{named("first_value", 0, types.Int8, value), func(s scene) types.Value { return s.nth(1) }},
		{named("last_value", 0, types.Int8, value), func(s scene) types.Value { return s.nth(len(s.frame)) }},
		{named("nth_value", 0, types.Int8, value, small), func(s scene) types.Value { return s.nth(int(s.partition[s.at][small].Int)) }},
		{named("count", 0, types.Int8), func(s scene) types.Value { return integer(len(s.frame)) }},
		{filteredSum, func(s scene) types.Value { return s.fold(value, true, add) }},
		{floatSum, func(s scene) types.Value { return s.fold(float, false, add) }},
		{call(table.Exact("min", types.Int8), types.Int8, value), func(s scene) types.Value {
			return s.fold(value, false, func(a, b types.Value) types.Value { return types.Value{Int: min(a.Int, b.Int)} })
		}},
		{call(list, types.Bytea, id), func(s scene) types.Value {
			var ids strings.Builder
			for _, r := range s.frame {
				ids.WriteByte(byte(r[id].Int))
			}
			return types.Value{Str: ids.String(), Null: len(s.frame) == 0}
		}},
	}
}

func randomFrame(random *rand.Rand) window.Frame {
	offset := func() types.Value { return integer(operatortest.Pick(random, 0, 1, 2, 5, 40, 400, 1<<62)) }
	start := operatortest.Pick(random, window.UnboundedPreceding, window.BoundKind(random.IntN(4)), window.Preceding)
	return window.Frame{
		Mode:    window.Mode(random.IntN(3)),
		Start:   window.Bound{Kind: start, Offset: offset()},
		End:     window.Bound{Kind: max(start, window.BoundKind(1+random.IntN(4))), Offset: offset()},
		Exclude: operatortest.Pick(random, window.ExcludeNone, window.Exclusion(random.IntN(4))),
	}
}

// scenes states the definition of a frame for each row of a sorted partition.
func scenes(partition []row, order sort.Key, frame window.Frame, visit func(scene)) {
	compare, groups := operatortest.Compare([]sort.Key{order}), make([]int, len(partition))
	for i := 1; i < len(partition); i++ {
		groups[i] = groups[i-1] - compare(partition[i-1], partition[i])
	}
	// side says whether row j is before, at or after a bound of row i's frame.
	side := func(b window.Bound, i, j int) int {
		offset := [...]int{-1 << 62, -int(b.Offset.Int), 0, int(b.Offset.Int), 1 << 62}[b.Kind]
		x, y := partition[i][key], partition[j][key]
		switch {
		case frame.Mode == window.Rows:
			return cmp.Compare(j-i, offset)
		case frame.Mode == window.Groups || b.Kind != window.Preceding && b.Kind != window.Following:
			return cmp.Compare(groups[j]-groups[i], offset)
		case x.Null || y.Null:
			return cmp.Compare(groups[j], groups[i])
		case order.Descending:
			return cmp.Compare(int(x.Int-y.Int), offset)
		}
		return cmp.Compare(int(y.Int-x.Int), offset)
	}
	var rows []row
	for i := range partition {
		s := scene{partition: partition, frame: rows[:0], at: i, groups: groups[i]}
		s.before, _ = slices.BinarySearch(groups, groups[i])
		s.through, _ = slices.BinarySearch(groups, groups[i]+1)
		for j, r := range partition {
			peer := groups[i] == groups[j]
			excluded := [...]bool{false, i == j, peer, peer && i != j}[frame.Exclude]
			if !excluded && side(frame.Start, i, j) >= 0 && side(frame.End, i, j) <= 0 {
				s.frame = append(s.frame, r)
			}
		}
		rows = s.frame
		visit(s)
	}
}

func randomTable(random *rand.Rand, n, partitions int) operatortest.Table {
	below := func(limit int) operatortest.Column {
		return operatortest.Ints(func(int) int { return random.IntN(limit) })
	}
	// Sums of quarters are exact in any order.
	quarters := operatortest.Column{Type: types.Of(types.Float8), Value: func(int) types.Value {
		return types.Value{Float: float64(random.IntN(100)) / 4}
	}}
	return operatortest.NewTable(n,
		operatortest.Ints(func(i int) int { return i }), below(partitions),
		operatortest.Nullable(random, 10, below(operatortest.Pick(random, 3, 30, 3000))), operatortest.Nullable(random, 5, below(1000)),
		quarters, operatortest.Ints(func(int) int { return 1 + random.IntN(7) }), operatortest.Nullable(random, 9, below(2)))
}

func compute(t *testing.T, table operatortest.Table, spec window.Spec) ([]row, error) {
	t.Helper()
	r := operatortest.NewRun(t, vector.NewPool(1<<30))
	defer r.Memory.Close()
	win, err := window.New(r, spec)
	if err == nil {
		err = table.Feed(r, win)
	}
	if err != nil {
		return nil, err
	}
	var columns []types.Type
	for _, c := range table.Columns {
		columns = append(columns, c.Type)
	}
	for _, call := range spec.Calls {
		columns = append(columns, call.Result)
	}
	return operatortest.Drain(r, win.Source(), columns...)
}

func TestAgainstDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range []struct{ rows, partitions, trials int }{
		{0, 1, 3}, {1, 1, 20}, {60, 3, 200}, {400, 1, 20}, {1100, 1, 6}, {18_000, 900, 2},
	} {
		t.Run(fmt.Sprint(size.rows, "rows"), func(t *testing.T) {
			for range size.trials {
				checkRandomWindow(t, random, randomTable(random, size.rows, size.partitions))
			}
		})
	}
}

func checkRandomWindow(t *testing.T, random *rand.Rand, table operatortest.Table) {
	bigint, frame, calls := types.Of(types.Int8), randomFrame(random), definitions()
	order := sort.Key{Column: key, Type: bigint, Descending: random.IntN(2) == 0, NullsFirst: random.IntN(2) == 0}
	spec := window.Spec{Width: width, PartitionBy: []sort.Key{{Column: part, Type: bigint}}, OrderBy: []sort.Key{order}}
	for _, d := range calls {
		d.Frame = frame
		spec.Calls = append(spec.Calls, d.Call)
	}
	got, err := compute(t, table, spec)
	if err != nil || len(got) != len(table.Rows) {
		t.Fatalf("%+v: got %d rows and error %v", frame, len(got), err)
	}
	rows := slices.SortedStableFunc(slices.Values(table.Rows), operatortest.Compare(append(spec.PartitionBy, order)))
	for from, to := 0, 0; from < len(rows); from = to {
		for to < len(rows) && rows[to][part] == rows[from][part] {
			to++
		}
		scenes(rows[from:to], order, frame, func(s scene) {
			for i, d := range calls {
				if result, want := got[from+s.at][width+i], d.want(s); result != want {
					t.Fatalf("%s over %+v by %+v, at %d: got %+v, want %+v", d.Func.Name, frame, order, from+s.at, result, want)
				}
			}
		})
	}
}

func TestErrors(t *testing.T) {
	preceding := func(mode window.Mode, offset types.Value) window.Frame {
		return window.Frame{Mode: mode, Start: window.Bound{Kind: window.Preceding, Offset: offset}, End: window.Bound{Kind: window.CurrentRow}}
	}
	for _, c := range []struct {
		function string
		frame    window.Frame
		want     sqlerr.Code
	}{
		{"rank", preceding(window.Rows, integer(-1)), sqlerr.InvalidPrecedingOrFollowingSize},
		{"count", preceding(window.Groups, types.Null()), sqlerr.NullValueNotAllowed},
		{"count", preceding(window.Range, integer(-1)), sqlerr.InvalidPrecedingOrFollowingSize},
		{"ntile", preceding(window.Rows, integer(1)), sqlerr.InvalidArgumentForNtile},
		{"nth_value", preceding(window.Rows, integer(1)), sqlerr.InvalidArgumentForNthValue},
	} {
		calls := definitions()
		call := calls[slices.IndexFunc(calls, func(d definition) bool { return d.Func.Name == c.function })].Call
		call.Frame, call.Args = c.frame, make([]int, len(call.Args))
		zeros := operatortest.NewTable(3, operatortest.Ints(func(int) int { return 0 }))
		_, err := compute(t, zeros, window.Spec{Width: 1, OrderBy: []sort.Key{{Type: types.Of(types.Int8)}}, Calls: []window.Call{call}})
		if err == nil || sqlerr.From(err).Code != c.want {
			t.Errorf("%s over %+v: got %v, want %s", c.function, c.frame, err, c.want)
		}
	}
}
