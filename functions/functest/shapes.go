package functest

import (
	"slices"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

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
