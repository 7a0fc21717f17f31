// Package json holds the functions and operators on json and jsonb. Values of both types are valid JSON text,
// canonical in the case of jsonb, and are read in place, without building a tree. It knows nothing of plans.
package json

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
	fns := slices.Concat(containmentFunctions(), editFunctions(), jsonOnlyBuilders(), queryFunctions())
	for _, k := range []types.Kind{types.JSON, jsonb} {
		fns = slices.Concat(fns, extractFunctions(k), rowFunctions(k), recordFunctions(k), buildFunctions(k), layoutFunctions(k))
	}
	return fns
}

// Short names for signatures.
const (
	jsonb   = types.JSONB
	text    = types.Text
	integer = types.Int4
	boolean = types.Bool
)

// prefixed returns the name of the function for one of the two types: json_each or jsonb_each.
func prefixed(k types.Kind, name string) string { return types.Of(k).Name() + "_" + name }

// withArray declares a function whose argument at an index is an array of the kind listed there.
func withArray(index int, name string, eval scalar.Eval, result types.Kind, args ...types.Kind) *functions.Function {
	f := scalar.Define(name, eval, result, args...)
	f.Args[index] = types.ArrayOf(f.Args[index])
	return f
}

func strs(c *functions.Call, arg int) []string { return vector.Values[string](c.Args[arg]) }

func invalidParameter(format string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
}
