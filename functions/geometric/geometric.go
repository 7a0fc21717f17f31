// Package geometric defines the functions and operators of points, boxes and polygons. It knows nothing of plans.
package geometric

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/functions/varlen"
	"github.com/simdsrv/simdsrv/sql/geometry"
	"github.com/simdsrv/simdsrv/sql/types"
)

type (
	point   = geometry.Point
	box     = geometry.Box
	polygon = geometry.Polygon
)

// Functions returns them all.
func Functions() []*functions.Function {
	return slices.Concat(
		Conversions(), constructors(), measures(), transformations(), distances(),
		containments(), pointRelations(), boxRelations(), polygonRelations())
}

// shape is the Go type of an argument.
type shape interface{ point | box | polygon }

func kindOf[T any]() types.Kind {
	switch any(*new(T)).(type) {
	case point:
		return types.Point
	case box:
		return types.Box
	case polygon:
		return types.Polygon
	case bool:
		return types.Bool
	case int:
		return types.Int4
	}
	return types.Float8
}

func argument[T shape](c *functions.Call, i, row int) (value T) {
	s := varlen.Arg(c, i, row).Str
	switch p := any(&value).(type) {
	case *point:
		*p = geometry.UnpackPoint(s)
	case *box:
		*p = geometry.UnpackBox(s)
	case *polygon:
		*p = geometry.UnpackPolygon(s)
	}
	return value
}

func valueOf[T any](result T) types.Value {
	switch r := any(result).(type) {
	case point:
		return types.Value{Str: r.Pack()}
	case box:
		return types.Value{Str: r.Pack()}
	case polygon:
		return types.Value{Str: geometry.PackPolygon(r.Vertices)}
	case bool:
		return types.BoolValue(r)
	case int:
		return types.Value{Int: int64(r)}
	case float64:
		return types.Value{Float: r}
	}
	return types.Null()
}

// define declares a function from its value for one row. It fails by panicking with a *sqlerr.Error.
func define(name string, value func(c *functions.Call, row int) types.Value, result types.Kind, args ...types.Kind) *functions.Function {
	return scalar.Define(name, func(c *functions.Call) error {
		return varlen.EachValue(c, func(row int) (types.Value, error) { return value(c, row), nil })
	}, result, args...)
}

func unary[A shape, R any](name string, f func(A) R) *functions.Function {
	return define(name, func(c *functions.Call, row int) types.Value {
		return valueOf(f(argument[A](c, 0, row)))
	}, kindOf[R](), kindOf[A]())
}

func binary[A, B shape, R any](name string, f func(A, B) R) *functions.Function {
	return define(name, func(c *functions.Call, row int) types.Value {
		return valueOf(f(argument[A](c, 0, row), argument[B](c, 1, row)))
	}, kindOf[R](), kindOf[A](), kindOf[B]())
}

// test is binary for a predicate that cannot fail.
func test[A shape](name string, f func(a, b A) bool) *functions.Function {
	return scalar.Infallible(binary(name, f))
}

// commuted returns the function with its two arguments exchanged.
func commuted(name string, f *functions.Function) *functions.Function {
	other := *f
	other.Name, other.Args, other.Eval = name, []types.Type{f.Args[1], f.Args[0]}, scalar.Swapped(f.Eval)
	return &other
}
