package segment

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func kernelsOf(tier kernels.Tier) *kernels.Set {
	k, err := kernels.New(tier)
	if err != nil {
		panic(err)
	}
	return k
}

// build encodes one column, through pooled memory.
func build(t types.Type, values []types.Value, limit int) []*Segment {
	account := vector.NewPool(math.MaxInt64).NewAccount()
	defer account.Close()
	b := NewBuilder(kernelsOf(kernels.Best()), account, []types.Type{t}, limit)
	var segments []*Segment
	batch := vector.NewBatch(1)
	for part := range slices.Chunk(values, vector.BatchRows) {
		batch.N = len(part)
		v := batch.Own(0)
		v.ResetFor(t, len(part))
		for i, value := range part {
			v.Set(i, value)
		}
		v.Narrow()
		for from := b.Append(batch, 0); from < batch.N; from += b.Append(batch, from) {
			segments = append(segments, b.Build())
		}
	}
	return append(segments, b.Build())
}

func unified(t types.Type, segments []*Segment, firstFresh int) []*Segment {
	var fresh []int
	for i := firstFresh; i < len(segments); i++ {
		fresh = append(fresh, i)
	}
	if err := Unify(context.Background(), Means{Threads: 2}, segments, fresh, 0, t); err != nil {
		panic(err)
	}
	return segments
}

func generate(n int, value func(i int) types.Value) []types.Value {
	values := make([]types.Value, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func integer(x int) types.Value { return types.Value{Int: int64(x)} }

func word(x int) types.Value { return types.Value{Str: fmt.Sprint("w", x)} }

func drawColumn(t *rapid.T) (types.Type, []types.Value) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	spread := int64(1) << rapid.SampledFrom([]int{0, 2, 8, 9, 16, 17, 32, 33, 62}).Draw(t, "spread")
	base := rapid.SampledFrom([]int64{0, -7, math.MinInt64, math.MaxInt64 - spread + 1}).Draw(t, "base")
	scales := rapid.IntRange(1, 2).Draw(t, "scales")
	nulls := rapid.SampledFrom([]float64{0, 0, 0.1, 0.99, 1}).Draw(t, "nulls")
	kind := rapid.SampledFrom([]types.Kind{types.Int8, types.Float8, types.Numeric, types.Text, types.Char, types.JSON}).Draw(t, "kind")
	return types.Of(kind), generate(rapid.SampledFrom([]int{1, 2, 65, 300, 2100, 9000}).Draw(t, "rows"), func(int) types.Value {
		x := base + r.Int64N(spread)
		switch {
		case r.Float64() < nulls:
			return types.Null()
		case kind == types.Int8:
			return types.Value{Int: x}
		case kind == types.Float8:
			return types.Value{Float: float64(x)}
		case kind == types.Numeric:
			return types.Value{Dec: types.NewDecimal(x, r.IntN(scales))}
		default:
			return types.Value{Str: strings.TrimPrefix(fmt.Sprint(x), "0") + strings.Repeat(" ", r.IntN(scales))}
		}
	})
}

func same(t types.Type, a, b types.Value) bool {
	if a.Null || b.Null {
		return a.Null == b.Null
	}
	return string(types.AppendText(nil, t, a, types.DefaultStyle())) == string(types.AppendText(nil, t, b, types.DefaultStyle()))
}

func TestReadReturnsWhatWasBuilt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		typ, values := drawColumn(t)
		segments := build(typ, values, rapid.SampledFrom([]int{50, 1000, 5000, MaxRows}).Draw(t, "limit"))
		firstFresh := rapid.IntRange(0, len(segments)-1).Draw(t, "first fresh")
		unified(typ, segments[:firstFresh], 0)
		rows := &vector.Rows{K: kernelsOf(rapid.SampledFrom(kernels.Available()).Draw(t, "tier"))}
		r := rand.New(rand.NewPCG(1, 2))
		for _, s := range unified(typ, segments, firstFresh) {
			checkInvariants(t, typ, s.Columns[0], s.Rows)
			for form := range 4 {
				pickRows(rows, r, form, s.Rows)
				var v vector.Vector
				s.Columns[0].Read(&v, rows)
				for i, row := range rows.List() {
					if got := v.Value(typ, i); !same(typ, got, values[row]) || !same(typ, got, s.Columns[0].Value(typ, int(row))) {
						t.Fatalf("form %d, row %d: got %v, want %v", form, row, got, values[row])
					}
				}
			}
			values = values[s.Rows:]
		}
		if len(values) > 0 {
			t.Fatalf("%d rows are missing", len(values))
		}
	})
}

// pickRows names a range, a dense mask, a sparse mask or a list.
func pickRows(rows *vector.Rows, r *rand.Rand, form, total int) {
	from := r.IntN(total)
	span := min(total-from, vector.BatchRows)
	mask, list := vector.Zeros(nil, span), make([]uint32, span)
	for i := range span {
		if list[i] = uint32(r.IntN(total)); r.IntN(1+form*form*form) == 0 {
			mask.Set(i)
		}
	}
	if rows.SetMask(from, span, mask, count(mask)); form == 3 {
		rows.SetList(list)
	}
}

func checkInvariants(t rapid.TB, typ types.Type, c *Column, rows int) {
	if c.NullCount != count(c.Nulls) || (c.NullCount == 0) != (c.Nulls == nil) {
		t.Fatalf("NullCount is %d for %v", c.NullCount, c.Nulls)
	}
	if c.Rep != types.RepInt && c.Dict == nil {
		return
	}
	lanes, values := make([]int64, rows), []int64{}
	for row := range lanes {
		if lanes[row] = c.IntAt(row); !c.Nulls.Has(row) {
			values = append(values, lanes[row])
		} else if lanes[row] != c.Min {
			t.Fatalf("a NULL holds %d, not %d", lanes[row], c.Min)
		}
	}
	if len(values) > 0 && (c.Min != slices.Min(values) || c.Max != slices.Max(values)) {
		t.Fatalf("the bounds %d..%d are not tight", c.Min, c.Max)
	}
	sorted := c.Nulls == nil && slices.IsSorted(lanes)
	if strict := sorted && len(slices.Compact(lanes)) == rows; c.Sorted != sorted || c.Strict != strict {
		t.Fatalf("Sorted, Strict = %v, %v; want %v, %v", c.Sorted, c.Strict, sorted, strict)
	}
	for i := 1; c.Dict != nil && i < len(c.Dict.Values); i++ {
		if a, b := c.Dict.Values[i-1], c.Dict.Values[i]; types.Compare(typ, types.Value{Str: a}, types.Value{Str: b}) >= 0 {
			t.Fatalf("the dictionary has %q before %q", a, b)
		}
	}
}

func TestIntegersTakeTheNarrowestWidth(t *testing.T) {
	for span, want := range map[int]int64{0: 1, 255: 1, 256: 2, 65535: 2, 65536: 4, 1<<32 - 1: 4, 1 << 32: 8} {
		c := build(types.Of(types.Int8), []types.Value{integer(-1000), types.Null(), integer(span - 1000)}, MaxRows)[0].Columns[0]
		if got := c.intBytes() / 3; got != want {
			t.Errorf("a span of %d takes %d bytes a row, want %d", span, got, want)
		}
	}
}

func TestDictionaries(t *testing.T) {
	text := types.Of(types.Text)
	for _, c := range []struct {
		name         string
		rows         int
		value        func(int) types.Value
		dicts, slabs int
	}{
		{"few values", 30000, func(i int) types.Value { return word(i % 7) }, 1, 0},
		{"other values in each segment", 30000, func(i int) types.Value { return word(i / 100) }, 1, 0},
		{"a short last segment", 20900, func(i int) types.Value { return word(i % 1000) }, 1, 0},
		{"a segment of NULLs", 30000, func(i int) types.Value { return types.Value{Null: i < 10000, Str: "x"} }, 1, 0},
		{"a small table", 25, word, 1, 0},
		{"no repeats", 30000, word, 0, 3},
		{"more than 16 bits", 300000, func(i int) types.Value { return word(i / 4) }, 1, 0},
		{"repeats only across segments", 300000, func(i int) types.Value { return word(i * 7919 % 70001) }, 1, 0},
		{"wide, with NULLs", 300000, func(i int) types.Value { return types.Value{Null: i%5 == 0, Str: word(i % 90001).Str} }, 1, 0},
	} {
		dicts, slabs, row := map[*vector.Dictionary]bool{}, 0, 0
		for _, s := range unified(text, build(text, generate(c.rows, c.value), 10000), 0) {
			checkInvariants(t, text, s.Columns[0], s.Rows)
			for i := range s.Rows {
				if got := s.Columns[0].Value(text, i); !same(text, got, c.value(row+i)) {
					t.Fatalf("%s: row %d is %v", c.name, row+i, got)
				}
			}
			row += s.Rows
			if d := s.Columns[0].Dict; d != nil {
				dicts[d] = true
			} else {
				slabs++
			}
		}
		if len(dicts) != c.dicts || slabs != c.slabs {
			t.Errorf("%s: %d dictionaries and %d slabs, want %d and %d", c.name, len(dicts), slabs, c.dicts, c.slabs)
		}
	}
}

func TestSmallAppendLeavesOldSegmentsAlone(t *testing.T) {
	text := types.Of(types.Text)
	old := unified(text, build(text, generate(100000, func(i int) types.Value { return word(i % 7) }), MaxRows), 0)
	for value, shares := range map[int]bool{3: true, 8: false} {
		all := unified(text, slices.Concat(old, build(text, []types.Value{word(value)}, MaxRows)), len(old))
		if !slices.Equal(all[:len(old)], old) {
			t.Errorf("w%d recoded old segments", value)
		}
		if got := all[len(old)].Columns[0].Dict == old[0].Columns[0].Dict; got != shares {
			t.Errorf("w%d shares the dictionary: %v, want %v", value, got, shares)
		}
	}
}

func TestAppendsToAWideDictionary(t *testing.T) {
	text := types.Of(types.Text)
	scattered := func(n, distinct int) []*Segment {
		return build(text, generate(n, func(i int) types.Value { return word(i * 7919 % distinct) }), MaxRows)
	}
	old := unified(text, scattered(200000, 70001), 0)
	for _, c := range []struct {
		rows, distinct int
		keepsOld       bool
	}{{9000, 70001, true}, {100000, 90001, false}} {
		all := unified(text, slices.Concat(old, scattered(c.rows, c.distinct)), len(old))
		first, last := all[0].Columns[0], all[len(all)-1].Columns[0]
		if slices.Equal(all[:len(old)], old) != c.keepsOld || first.Dict != last.Dict || len(last.Dict.Values) != c.distinct {
			t.Errorf("%d rows of %d values did not leave one dictionary", c.rows, c.distinct)
		}
		if got := first.Value(text, 5000); got.Str != word(5000*7919%70001).Str {
			t.Errorf("an old row became %v", got)
		}
	}
}

func TestStats(t *testing.T) {
	const rows = 200000
	null := types.Null()
	for _, c := range []struct {
		name  string
		kind  types.Kind
		value func(int) types.Value
		want  Stats
		slack float64
	}{
		{"ascending", types.Int8, integer, Stats{rows, 0, integer(0), integer(rows - 1), true, true}, 0},
		{"runs", types.Int8, func(i int) types.Value { return integer(i / 4 * 32) }, Stats{rows / 4, 0, integer(0), integer(rows*8 - 32), true, false}, 0.05},
		{"a repeat between segments", types.Int8, func(i int) types.Value { return integer(i - i/MaxRows) }, Stats{rows, 0, integer(0), integer(rows - 4), true, false}, 0.05},
		{"sorted segments only", types.Int8, func(i int) types.Value { return integer(i % MaxRows * 9) }, Stats{MaxRows, 0, integer(0), integer(MaxRows*9 - 9), false, false}, 0.05},
		{"NULLs", types.Int4, func(i int) types.Value { return types.Value{Null: i%10 == 0, Int: int64(i % 10)} }, Stats{9, rows / 10, integer(1), integer(9), false, false}, 0},
		{"only NULLs", types.Int4, func(int) types.Value { return null }, Stats{0, rows, null, null, false, false}, 0},
		{"floats", types.Float8, func(i int) types.Value { return types.Value{Float: float64(-i % 9000)} }, Stats{9000, 0, types.Value{Float: -8999}, types.Value{}, false, false}, 0.05},
		{"a dictionary", types.Text, func(i int) types.Value { return word(i % 1000) }, Stats{1000, 0, word(0), word(999), false, false}, 0},
		{"slabs", types.Text, word, Stats{rows, 0, null, null, false, false}, 0.05},
	} {
		typ := types.Of(c.kind)
		got := NewDigest(unified(typ, build(typ, generate(rows, c.value), MaxRows), 0), 1, nil).Stats(0, typ)
		if math.Abs(got.Distinct-c.want.Distinct) <= c.slack*c.want.Distinct {
			got.Distinct = c.want.Distinct
		}
		if got != c.want {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}

func TestDigestFollowsChanges(t *testing.T) {
	typ := types.Of(types.Int8)
	segments := build(typ, generate(10010, integer), 5000)
	first := NewDigest(segments[:2], 1, nil)
	first.Stats(0, typ)
	grown := NewDigest(segments, 1, first)
	if grown.head != first.head || grown.Rows != 10010 || grown.Stats(0, typ).Max.Int != 10009 || first.Stats(0, typ).Max.Int != 9999 {
		t.Errorf("after an append: %d rows, %+v", grown.Rows, grown.Stats(0, typ))
	}
	shrunk := NewDigest([]*Segment{segments[0].Without(vector.Ones(nil, 5000)), segments[1]}, 1, grown)
	sample := shrunk.Sample(0, typ)
	if shrunk.Rows != 5000 || sample.N != SampleRows/2 || slices.Min(sample.Ints) < 5000 {
		t.Errorf("after a delete: %d rows, a sample of %d from %d", shrunk.Rows, sample.N, slices.Min(sample.Ints))
	}
}
