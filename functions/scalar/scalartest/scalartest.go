// Package scalartest evaluates functions on values written as text, in each shape that a vector can have.
// Only tests use it.
package scalartest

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

// Type returns the type with a catalog name and modifiers, such as "numeric,5,2".
func Type(t testing.TB, spec string) types.Type {
	t.Helper()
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

// Column returns a flat vector of values, with exact bounds.
func Column(t testing.TB, env *functions.Env, typ types.Type, texts ...string) *vector.Vector {
	t.Helper()
	v := new(vector.Vector)
	v.ResetFor(typ, len(texts))
	for i, text := range texts {
		value, err := types.Null(), error(nil)
		if text != Null {
			value, err = types.Parse(typ, text, env.Style)
		}
		if err != nil {
			t.Fatal(err)
		}
		v.Set(i, value)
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
	case out.IsNull(row):
		return Null
	}
	return string(types.AppendText(nil, site.Result, out.Value(site.Result, row), site.Env.Style))
}

// Check checks a table of scalar calls. A row is a signature for Find, the arguments, and the result or SQLSTATE.
func Check(t *testing.T, env *functions.Env, fns []*functions.Function, table [][]string) {
	t.Helper()
	for _, row := range table {
		f := Find(t, fns, row[0])
		CheckCall(t, f, functions.Site{Env: env, Types: f.Args, Result: f.Result}, row[1:len(row)-1], row[len(row)-1])
	}
}

// shape is a way to pass an argument.
type shape int

const (
	constant  shape = iota
	bounded         // flat, with exact bounds
	unbounded       // flat, with no bounds, and a numeric as Decimals
	hostile         // the first row is NULL, and its lane is the extreme of the type
	shapes
)

// rows is more than a register holds, and no multiple of that.
const rows = 9

func argument(t *testing.T, env *functions.Env, typ types.Type, text string, s shape) *vector.Vector {
	v := Column(t, env, typ, slices.Repeat([]string{text}, rows)...)
	switch s {
	case constant:
		v.SetConst(typ, v.Value(typ, 0), rows)
	case unbounded:
		value := v.Value(typ, 0)
		v.ResetFor(typ, rows)
		for i := range rows {
			v.Set(i, value)
		}
	case hostile:
		if v.SetNull(0); v.Rep == types.RepInt {
			v.Min, _ = types.Bounds(typ.Kind)
			v.Ints[0] = v.Min
		} else {
			v.Set(0, types.Value{})
		}
	default:
	}
	return v
}

// CheckCall checks the result of Evaluate.
func CheckCall(t *testing.T, f *functions.Function, site functions.Site, args []string, want string) {
	t.Helper()
	if got, _ := Evaluate(t, f, site, args); got != want {
		t.Errorf("%s%v of %q is %q, want %q", f.Name, site.Types, args, got, want)
	}
}

// Evaluate returns the Text of one call. It checks that this is the same for every pair of shapes
// of the first argument and the others.
func Evaluate(t *testing.T, f *functions.Function, site functions.Site, args []string) (result string, failed bool) {
	t.Helper()
	var vectors [shapes][]*vector.Vector
	for s := range shapes {
		for i, text := range args {
			vectors[s] = append(vectors[s], argument(t, site.Env, site.Types[i], text, s))
		}
	}
	c := &functions.Call{Site: site, N: rows, Out: new(vector.Vector)}
	for pair := range shapes * shapes {
		c.Args, c.Nulls = slices.Concat(vectors[pair/shapes][:1], vectors[pair%shapes][1:]), nil
		for _, v := range c.Args {
			if v.Nulls != nil && !f.AcceptsNull {
				c.Nulls = v.Nulls
			}
		}
		err := f.Eval(c)
		if got := Text(t, &site, c.Out, rows-1, err); pair == 0 {
			result, failed = got, err != nil
		} else if got != result {
			t.Errorf("%s%v of %q is %q in shapes %d and %d, but %q for constants", f.Name, site.Types, args, got, pair/shapes, pair%shapes, result)
			break
		}
	}
	return result, failed
}
