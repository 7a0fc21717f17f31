package conditional_test

import (
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/conditional"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// null stands for NULL among the integers of these tests, in which booleans are 0 and 1.
const null = -99

var integer = types.Of(types.Int4)

func value(n int64) types.Value { return types.Value{Int: n, Null: n == null} }

func evaluate(t *testing.T, fn *functions.Function, ts []types.Type, args []types.Value) int64 {
	t.Helper()
	c := &functions.Call{N: 1, Out: &vector.Vector{}}
	c.Site = functions.Site{Env: &functions.Env{Context: t.Context()}, Types: ts, Result: integer}
	for i, arg := range args {
		c.Args = append(c.Args, &vector.Vector{})
		c.Args[i].SetConst(ts[i], arg, 1)
	}
	if err := fn.Eval(c); err != nil {
		t.Fatal(err)
	}
	if v := c.Out.Value(integer, 0); !v.Null {
		return v.Int
	}
	return null
}

func TestFunctions(t *testing.T) {
	var table functions.Table
	table.Add(conditional.Functions()...)
	for _, c := range []struct {
		name string
		args []int64
		want int64
	}{
		{"$greatest", []int64{1, 3, 2}, 3},
		{"$greatest", []int64{null, -100}, -100},
		{"$least", []int64{2, 1, 3}, 1},
		{"$least", []int64{null, null}, null},
		{"$nullif", []int64{1, 1}, null},
		{"$nullif", []int64{1, null}, 1},
		{"$between", []int64{2, 2, 3, 0}, 1},
		{"$between", []int64{2, 3, 1, 0}, 0},
		{"$between", []int64{2, 3, 1, 1}, 1},
		{"$between", []int64{2, 3, null, 0}, 0},
		{"$between", []int64{2, 1, null, 0}, null},
		{"$between", []int64{2, 3, null, 1}, null},
		{"$order", []int64{1, 1, 2, 3}, -1},
		{"$order", []int64{2, 1, null, 3}, 1},
		{"$order", []int64{null, 1, 2, 3}, null},
	} {
		var ts []types.Type
		var args []types.Value
		for _, n := range c.args {
			ts, args = append(ts, integer), append(args, value(n))
		}
		if got := evaluate(t, table.Overloads(c.name)[0], ts, args); got != c.want {
			t.Errorf("%s%v = %d, want %d", c.name, c.args, got, c.want)
		}
	}
}

func TestQuantify(t *testing.T) {
	divides := scalar.Define("divides", scalar.Binary(func(a, b int64) (int64, error) {
		return types.BoolValue(b%a == 0).Int, nil
	}), types.Bool, types.Int4, types.Int4)
	for _, c := range []struct {
		x        int64
		array    []int64
		any, all int64
	}{
		{2, []int64{4, 6}, 1, 1},
		{2, []int64{3, 6}, 1, 0},
		{2, []int64{null, 3}, null, 0},
		{2, []int64{null, 4}, 1, null},
		{null, []int64{4}, null, null},
		{null, nil, 0, 1},
	} {
		var elements []types.Value
		for _, n := range c.array {
			elements = append(elements, value(n))
		}
		ts := []types.Type{integer, types.ArrayOf(integer)}
		args := []types.Value{value(c.x), {Str: types.PackArray(integer, elements)}}
		for all, want := range map[bool]int64{false: c.any, true: c.all} {
			if got := evaluate(t, conditional.Quantify(divides, all), ts, args); got != want {
				t.Errorf("%d over %v, all %t: got %d, want %d", c.x, c.array, all, got, want)
			}
		}
	}
}
