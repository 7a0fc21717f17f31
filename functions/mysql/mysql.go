// Package mysql has the functions of schema mysql, which MySQL's dialect is lowered to wherever its values differ
// from PostgreSQL's. They can be called from either dialect, so a view works in both. It knows nothing of syntax.
package mysql

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	boolean   = types.Bool
	integer   = types.Int4
	bigint    = types.Int8
	numeric   = types.Numeric
	double    = types.Float8
	text      = types.Text
	date      = types.Date
	timestamp = types.Timestamp
)

// Functions returns the family.
func Functions() []*functions.Function {
	return slices.Concat(conversions(), arithmetic(), mathematics(), stringFunctions(), dateFunctions())
}

func define(name string, eval scalar.Eval, result types.Kind, args ...types.Kind) *functions.Function {
	return scalar.Define("mysql."+name, eval, result, args...)
}

// orElse gives the last argument of f, an integer, a default.
func orElse(n int64, f *functions.Function) *functions.Function {
	f.Defaults = []types.Value{{Int: n}}
	return f
}

// partial1 makes the Eval of a function that is NULL where its definition reports false.
func partial1[A, R vector.Scalar](f func(A) (R, bool)) scalar.Eval {
	return func(c *functions.Call) error {
		a := vector.Values[A](c.Args[0])
		return eachDefined(c, func(i int) (R, bool, error) {
			r, ok := f(a[i])
			return r, ok, nil
		})
	}
}

// partial2 is partial1 for two arguments, and a definition that may also fail.
func partial2[A, B, R vector.Scalar](f func(A, B) (R, bool, error)) scalar.Eval {
	return func(c *functions.Call) error {
		a, b := vector.Values[A](c.Args[0]), vector.Values[B](c.Args[1])
		return eachDefined(c, func(i int) (R, bool, error) { return f(a[i], b[i]) })
	}
}

func eachDefined[R vector.Scalar](c *functions.Call, f func(row int) (R, bool, error)) error {
	return functions.Each(c, func(i int) (R, error) {
		r, ok, err := f(i)
		if !ok {
			c.Out.SetNull(i)
			var zero R
			return zero, err
		}
		return r, err
	})
}

func total2[A, B, R vector.Scalar](f func(A, B) R) scalar.Eval {
	return scalar.Binary(func(a A, b B) (R, error) { return f(a, b), nil })
}

func total3[A, B, C, R vector.Scalar](f func(A, B, C) R) scalar.Eval {
	return functions.Map3(func(_ *functions.Call, a A, b B, c C) (R, error) { return f(a, b, c), nil })
}

func truthValue(b bool) int64 { return types.BoolValue(b).Int }
