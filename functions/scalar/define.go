// Package scalar holds what the families of numbers, casts and dates build their functions from: short
// declarations, and arithmetic on the bounds of integer vectors. It defines no function itself.
package scalar

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Eval computes a function over a batch.
type Eval = func(*functions.Call) error

// Define declares a strict, immutable function of scalar types.
func Define(name string, eval Eval, result types.Kind, args ...types.Kind) *functions.Function {
	return &functions.Function{Name: name, Eval: eval, Result: types.Of(result), Args: functions.Args(args...)}
}

// Infallible marks f as one that no arguments make fail.
func Infallible(f *functions.Function) *functions.Function {
	f.Infallible = true
	return f
}

// Stable marks f as one that depends on the session's settings or on the time.
func Stable(f *functions.Function) *functions.Function {
	f.Volatility = functions.Stable
	return f
}

// Unary is functions.Map1 for a definition that needs nothing but its argument.
func Unary[A, R vector.Scalar](f func(A) (R, error)) Eval {
	return func(c *functions.Call) error {
		a := vector.Values[A](c.Args[0])
		return functions.Each(c, func(i int) (R, error) { return f(a[i]) })
	}
}

// Binary is Unary for two arguments.
func Binary[A, B, R vector.Scalar](f func(A, B) (R, error)) Eval {
	return func(c *functions.Call) error {
		a, b := vector.Values[A](c.Args[0]), vector.Values[B](c.Args[1])
		return functions.Each(c, func(i int) (R, error) { return f(a[i], b[i]) })
	}
}

// Total is Unary for a definition that cannot fail. It also runs on the lanes of NULLs.
func Total[A, R vector.Scalar](f func(A) R) Eval {
	return func(c *functions.Call) error {
		out := vector.Reset[R](c.Out, c.N)
		for i, a := range vector.Values[A](c.Args[0]) {
			out[i] = f(a)
		}
		c.Out.Narrow()
		return nil
	}
}

// Identity shows the first argument as the result, without a copy.
func Identity(c *functions.Call) error {
	c.Out.Share(c.Args[0])
	return nil
}

// Swapped evaluates a function of two arguments with them exchanged.
func Swapped(eval Eval) Eval {
	return func(c *functions.Call) error {
		args := c.Args
		defer func() { args[0], args[1] = args[1], args[0] }()
		args[0], args[1] = args[1], args[0]
		return eval(c)
	}
}

// Memo keeps what a row's text argument was last resolved to, as it seldom changes from row to row.
type Memo[T any] struct {
	key   string
	value T
	valid bool
}

// Get returns resolve(key).
func (m *Memo[T]) Get(key string, resolve func(string) (T, error)) (_ T, err error) {
	if !m.valid || key != m.key {
		m.value, err = resolve(key)
		m.key, m.valid = key, err == nil
	}
	return m.value, err
}
