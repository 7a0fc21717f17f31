// Package array holds the functions and operators on arrays, which have one dimension, and the
// constructor and field selection of records. Names that begin with $ stand for syntax, such as ARRAY[...] and
// subscripts. It knows nothing of plans.
package array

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
	return slices.Concat(buildFunctions(), readFunctions(), searchFunctions(), rowFunctions())
}

// signatureTypes are the types that the family's signatures use.
type signatureTypes struct {
	any, array, element, compatibleArray, compatible types.Type
	integer, integers, boolean, text                 types.Type
}

func signatures() signatureTypes {
	element, compatible, integer := types.Of(types.AnyElement), types.Of(types.AnyCompatible), types.Of(types.Int4)
	return signatureTypes{
		any: types.Of(types.Any), array: types.ArrayOf(element), element: element,
		compatibleArray: types.ArrayOf(compatible), compatible: compatible,
		integer: integer, integers: types.ArrayOf(integer), boolean: types.Of(types.Bool), text: types.Of(types.Text),
	}
}

func define(name string, eval scalar.Eval, result types.Type, args ...types.Type) *functions.Function {
	return &functions.Function{Name: name, Eval: eval, Result: result, Args: args}
}

func acceptingNull(f *functions.Function) *functions.Function {
	f.AcceptsNull = true
	return f
}

func arrays(c *functions.Call, arg int) []string { return vector.Values[string](c.Args[arg]) }

func ints(c *functions.Call, arg int) []int64 { return vector.Values[int64](c.Args[arg]) }

// skip returns an array without its first n elements.
func skip(array string, n int64) string {
	for ; n > 0 && array != ""; n-- {
		_, array = types.NextElement(types.Of(types.Bytea), array) // as bytes, any element is passed over undecoded
	}
	return array
}

// first returns the array of the first n elements.
func first(array string, n int64) string { return array[:len(array)-len(skip(array, n))] }

func errDimensions() error { return sqlerr.Unsupported("an array of more than one dimension") }
