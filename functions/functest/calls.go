package functest

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Case is a call and its outcome: the function's name, each argument, and last the result.
//
// An argument is text, or "value::typname" with [] for an array; NULL is NULL. The result is a value's text,
// NULL, or "error " and a SQLSTATE. A set is its values with a semicolon after each. An aggregate is given its
// arguments twice.
type Case []string

// memoryLimit is the budget of each call.
const memoryLimit = 64 << 20

// Run checks the cases against a family of functions.
func Run(t *testing.T, family []*functions.Function, cases []Case) {
	t.Helper()
	for _, c := range cases {
		last := len(c) - 1
		got, err := call(t, family, c[0], c[1:last])
		if err != nil {
			got = "error " + string(sqlerr.From(err).Code)
		}
		if got != c[last] {
			t.Errorf("%s%q = %q (%v), want %q", c[0], c[1:last], got, err, c[last])
		}
	}
}

func call(t *testing.T, family []*functions.Function, name string, args []string) (result string, err error) {
	defer sqlerr.Recover(&err)
	env := Env(t, "UTC")
	env.Memory = vector.NewPool(memoryLimit).NewAccount()
	c := &functions.Call{Site: functions.Site{Env: env}, N: 2, Out: new(vector.Vector)}
	for _, arg := range args {
		literal, spec, _ := strings.Cut(arg, "::")
		typ := Type(t, cmp.Or(spec, "text"))
		addArgument(c, typ, parse(t, env, typ, literal))
	}
	i := slices.IndexFunc(family, func(f *functions.Function) bool { return f.Name == name && accepts(f, c.Types) })
	if i < 0 {
		return "", sqlerr.New(sqlerr.InternalError, "no such overload")
	}
	f := family[i]
	for n := len(c.Args); n < len(f.Args); n++ {
		addArgument(c, f.Args[n], f.Defaults[len(f.Defaults)-len(f.Args)+n])
	}
	if c.Result = f.Result; c.Result.Kind >= types.Any {
		c.Result.Kind = c.Types[0].Kind
	}
	switch {
	case f.Expand != nil:
		return expand(f, c)
	case f.Aggregate != nil:
		err = aggregate(f, c)
	default:
		err = f.Eval(c)
	}
	if err != nil {
		return "", err
	}
	return show(env, c.Result, c.Out, 1), nil
}

func addArgument(c *functions.Call, t types.Type, v types.Value) {
	arg := new(vector.Vector)
	arg.SetConst(t, v, c.N)
	c.Args, c.Types = append(c.Args, arg), append(c.Types, t)
}

func accepts(f *functions.Function, args []types.Type) bool {
	if len(args) < len(f.Args)-len(f.Defaults) || len(args) > len(f.Args) && !f.Variadic {
		return false
	}
	for i, arg := range args {
		declared := f.Args[min(i, len(f.Args)-1)]
		if declared.Kind != types.Any && (declared.Array != arg.Array || declared.Kind < types.Any && declared.Kind != arg.Kind) {
			return false
		}
	}
	return true
}

func aggregate(f *functions.Function, c *functions.Call) error {
	state := f.Aggregate(&c.Site)
	state.Grow(2)
	if err := state.Update([]uint32{1, 1}, c.Args); err != nil {
		return err
	}
	return state.Result(c.Out, 0, 2)
}

// expand asks for two rows at a time, so that generators must resume.
func expand(f *functions.Function, c *functions.Call) (string, error) {
	columns := f.Columns
	if columns == nil {
		columns = []functions.Field{{Type: c.Result}}
	}
	out := make([]*vector.Vector, len(columns))
	for i := range out {
		out[i] = new(vector.Vector)
	}
	var b strings.Builder
	rows, err := f.Expand(c, 0)
	for n := 1; err == nil && n > 0; {
		n, err = rows.Next(out, 2)
		for i := range n * len(columns) {
			column := i % len(columns)
			b.WriteString(show(c.Env, columns[column].Type, out[column], i/len(columns)) + ";")
		}
	}
	return b.String(), err
}
