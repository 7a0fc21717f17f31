// Package text holds the functions and operators on character strings, bytea and uuid, pattern matching
// included. Characters are classified and mapped as in the locale C.UTF-8. It knows nothing of plans.
package text

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Functions returns the family.
func Functions() []*functions.Function {
	return slices.Concat(
		lengthFunctions(), substringFunctions(), searchFunctions(), editFunctions(), caseFunctions(), concatFunctions(),
		splitFunctions(), quoteFunctions(), formatFunctions(), likeFunctions(), regexFunctions(), unicodeFunctions(),
		byteFunctions(), encodingFunctions(),
	)
}

// Short names for signatures.
const (
	text    = types.Text
	char    = types.Char
	bytea   = types.Bytea
	integer = types.Int4
	boolean = types.Bool
)

// withDefaults makes the last arguments optional. Each default is a string or an int.
func withDefaults(f *functions.Function, defaults ...any) *functions.Function {
	for _, d := range defaults {
		s, _ := d.(string)
		n, _ := d.(int)
		f.Defaults = append(f.Defaults, types.Value{Str: s, Int: int64(n)})
	}
	return f
}

// returningArray makes f return an array of its result type.
func returningArray(f *functions.Function) *functions.Function {
	f.Result = types.ArrayOf(f.Result)
	return f
}

func strs(c *functions.Call, arg int) []string { return vector.Values[string](c.Args[arg]) }

func ints(c *functions.Call, arg int) []int64 { return vector.Values[int64](c.Args[arg]) }

// total2 is scalar.Total with a second argument.
func total2[B, R vector.Scalar](f func(string, B) R) scalar.Eval {
	return func(c *functions.Call) error {
		out, b := vector.Reset[R](c.Out, c.N), vector.Values[B](c.Args[1])
		for i, s := range strs(c, 0) {
			out[i] = f(s, b[i])
		}
		return nil
	}
}

func truth(b bool) int64 { return types.BoolValue(b).Int }

func invalidParameter(format string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
}
