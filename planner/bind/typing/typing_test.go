package typing_test

import (
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions/cast"
	"github.com/simdsrv/simdsrv/planner/bind/typing"
	"github.com/simdsrv/simdsrv/sql/types"
)

// list reads catalog names of types, separated by spaces.
func list(t *testing.T, names string) []types.Type {
	t.Helper()
	byName := map[string]types.Type{}
	for _, typ := range types.All() {
		byName[typ.Name()] = typ
	}
	var ts []types.Type
	for name := range strings.FieldsSeq(names) {
		typ, ok := byName[name]
		if !ok {
			t.Fatalf("no type %s", name)
		}
		ts = append(ts, typ)
	}
	return ts
}

func TestUnify(t *testing.T) {
	rules := typing.Rules{Cast: cast.NewFinder()}
	for inputs, want := range map[string]string{
		"unknown unknown":     "text",
		"int2 unknown int8":   "int8",
		"numeric float4 int4": "float4",
		"varchar text":        "varchar",
		"date timestamptz":    "timestamptz",
		"_int4 _numeric":      "_numeric",
		"int4 text":           "",
		"date time":           "",
	} {
		if got, ok := rules.Unify(list(t, inputs)); ok != (want != "") || ok && got.Name() != want {
			t.Errorf("%s: got %s, %t; want %q", inputs, got.Name(), ok, want)
		}
	}
}

func TestChoose(t *testing.T) {
	rules := typing.Rules{Cast: cast.NewFinder()}
	for _, c := range []struct {
		signatures, inputs string
		want               int
	}{
		{"numeric, float8", "int4", 1},
		{"float8 float8, numeric numeric", "numeric int4", 1},
		{"int4, text, bytea", "unknown", 1},
		{"int4, float8", "unknown", 1},
		{"int4, interval", "unknown", typing.Ambiguous},
		{"int4, int2", "int8", typing.NoMatch},
		{"anyarray anyelement", "_int4 int8", typing.NoMatch},
		{"anycompatiblearray anycompatible", "_int4 int8", 0},
		{"anycompatiblearray anycompatible, anycompatiblearray anycompatiblearray", "_int4 unknown", 1},
		{"anynonarray", "_int4", typing.NoMatch},
	} {
		var signatures [][]types.Type
		for s := range strings.SplitSeq(c.signatures, ",") {
			signatures = append(signatures, list(t, s))
		}
		if got := rules.Choose(signatures, list(t, c.inputs)); got != c.want {
			t.Errorf("(%s) among %s: got %d, want %d", c.inputs, c.signatures, got, c.want)
		}
	}
}

func TestComparison(t *testing.T) {
	rules := typing.Rules{Cast: cast.NewFinder()}
	for inputs, want := range map[string]string{
		"int2 int8":       "int2 int8",
		"int4 numeric":    "numeric numeric",
		"float4 numeric":  "float4 float8",
		"bpchar unknown":  "bpchar bpchar",
		"bpchar varchar":  "bpchar bpchar",
		"bpchar text":     "text text",
		"varchar unknown": "text text",
		"date timestamp":  "timestamp timestamp",
		"unknown _int4":   "_int4 _int4",
		"json json":       "",
		"int4 text":       "",
	} {
		ts := list(t, inputs)
		if l, r, ok := rules.Comparison(ts[0], ts[1]); ok != (want != "") || ok && l.Name()+" "+r.Name() != want {
			t.Errorf("%s: got %s, %s, %t; want %q", inputs, l.Name(), r.Name(), ok, want)
		}
	}
}
