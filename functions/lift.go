package functions

import "github.com/simdsrv/simdsrv/vector"

// Map1 makes the Eval of a strict function from its definition for one value. Hot functions write their own
// loop instead, to save the call for each row.
func Map1[A, R vector.Scalar](f func(*Call, A) (R, error)) func(*Call) error {
	return func(c *Call) error {
		a := vector.Values[A](c.Args[0])
		return Each(c, func(i int) (R, error) { return f(c, a[i]) })
	}
}

// Map2 is Map1 for two arguments.
func Map2[A, B, R vector.Scalar](f func(*Call, A, B) (R, error)) func(*Call) error {
	return func(c *Call) error {
		a, b := vector.Values[A](c.Args[0]), vector.Values[B](c.Args[1])
		return Each(c, func(i int) (R, error) { return f(c, a[i], b[i]) })
	}
}

// Map3 is Map1 for three arguments.
func Map3[A, B, C, R vector.Scalar](f func(*Call, A, B, C) (R, error)) func(*Call) error {
	return func(c *Call) error {
		x, y, z := vector.Values[A](c.Args[0]), vector.Values[B](c.Args[1]), vector.Values[C](c.Args[2])
		return Each(c, func(i int) (R, error) { return f(c, x[i], y[i], z[i]) })
	}
}

// Each resets c.Out and fills it with f of each row that has no NULL argument. f may call c.Out.SetNull.
func Each[R vector.Scalar](c *Call, f func(row int) (R, error)) error {
	out := vector.Reset[R](c.Out, c.N)
	var zero R
	for i := range out {
		err := c.Interrupted(i)
		if err != nil {
			return err
		}
		if c.Nulls.Has(i) {
			out[i] = zero
			continue
		}
		if out[i], err = f(i); err != nil {
			return err
		}
	}
	c.Out.AddNulls(c.Nulls)
	c.Out.Narrow()
	return nil
}

// rowsPerCheck keeps a batch of huge values from delaying a cancellation for long.
const rowsPerCheck = 32

// Interrupted returns, for one row in so many, the reason why the statement was cancelled.
func (c *Call) Interrupted(row int) error {
	if row%rowsPerCheck != rowsPerCheck-1 {
		return nil
	}
	return c.Env.Err()
}
