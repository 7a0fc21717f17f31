// Package functest runs table-driven tests of functions, with arguments and results written as text.
// It knows nothing of the binder: arguments have exactly the types that a case gives them.
package functest

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Null stands for NULL in arguments and results.
const Null = "NULL"

// Env returns the environment of a statement in a zone.
func Env(t testing.TB, zone string) *functions.Env {
	t.Helper()
	set, err := kernels.New(kernels.Best())
	if err != nil {
		t.Fatal(err)
	}
	env := &functions.Env{Context: t.Context(), Kernels: set, Style: types.DefaultStyle()}
	if env.Style.Zone, err = types.LoadZone(zone); err != nil {
		t.Fatal(err)
	}
	return env
}

// Type returns the type with a catalog name and modifiers, such as "numeric,5,2" or "text[]".
func Type(t testing.TB, spec string) types.Type {
	t.Helper()
	spec, array := strings.CutSuffix(spec, "[]")
	words := strings.Split(spec, ",")
	mods := make([]int32, len(words)-1)
	for i := range mods {
		mod, err := strconv.ParseInt(words[i+1], 10, 32)
		if err != nil {
			t.Fatal(err)
		}
		mods[i] = int32(mod)
	}
	typ, err := types.Lookup(words[0], mods)
	if err != nil {
		t.Fatal(err)
	}
	typ.Array = typ.Array || array
	return typ
}

// Find returns the function with a name and argument types, such as "round numeric int4".
func Find(t testing.TB, fns []*functions.Function, signature string) *functions.Function {
	t.Helper()
	words := strings.Fields(signature)
	for _, f := range fns {
		if f.Name == words[0] && slices.EqualFunc(f.Args, words[1:], func(arg types.Type, name string) bool { return arg.Name() == name }) {
			return f
		}
	}
	t.Fatalf("no function %s", signature)
	return nil
}

func parse(t testing.TB, env *functions.Env, typ types.Type, text string) types.Value {
	t.Helper()
	if text == Null {
		return types.Null()
	}
	value, err := types.Parse(typ, text, env.Style)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// Column returns a flat vector of values, with exact bounds.
func Column(t testing.TB, env *functions.Env, typ types.Type, texts ...string) *vector.Vector {
	t.Helper()
	v := new(vector.Vector)
	v.ResetFor(typ, len(texts))
	for i, text := range texts {
		v.Set(i, parse(t, env, typ, text))
	}
	if v.Narrow(); v.Rep == types.RepInt && v.N > 0 {
		v.Min, v.Max = slices.Min(v.Ints), slices.Max(v.Ints)
	}
	return v
}

// Text returns a row of a result, or the SQLSTATE of the error in its place. It also checks the result's bounds.
func Text(t testing.TB, site *functions.Site, out *vector.Vector, row int, err error) string {
	t.Helper()
	switch {
	case err != nil:
		return string(sqlerr.From(err).Code)
	case len(out.Ints) > 0 && (slices.Min(out.Ints) < out.Min || slices.Max(out.Ints) > out.Max):
		t.Errorf("lanes %v are outside the bounds %d and %d", out.Ints, out.Min, out.Max)
	}
	return show(site.Env, site.Result, out, row)
}

func show(env *functions.Env, typ types.Type, v *vector.Vector, row int) string {
	if v.IsNull(row) {
		return Null
	}
	return string(types.AppendText(nil, typ, v.Value(typ, row), env.Style))
}
