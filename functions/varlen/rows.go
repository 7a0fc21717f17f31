package varlen

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Rows returns a generator of rows with the given columns. next appends the values of one row, or returns
// false when there are no more; it is not called again after that.
func Rows(next func(dst []types.Value) ([]types.Value, bool), columns ...types.Type) functions.Generator {
	return &rows{next: next, columns: columns}
}

// Column is Rows for one column.
func Column(t types.Type, next func() (types.Value, bool)) functions.Generator {
	return Rows(func(dst []types.Value) ([]types.Value, bool) {
		v, ok := next()
		return append(dst, v), ok
	}, t)
}

type rows struct {
	next    func([]types.Value) ([]types.Value, bool)
	columns []types.Type
	values  []types.Value
	done    bool
}

func (r *rows) Next(out []*vector.Vector, limit int) (int, error) {
	n := 0
	for r.values = r.values[:0]; n < limit && !r.done; {
		values, ok := r.next(r.values)
		if r.done = !ok; ok {
			r.values, n = values, n+1
		}
	}
	for j, t := range r.columns {
		out[j].ResetFor(t, n)
		for i := range n {
			out[j].Set(i, r.values[i*len(r.columns)+j])
		}
		out[j].Narrow()
	}
	return n, nil
}

// Arg returns one row of one argument.
func Arg(c *functions.Call, arg, row int) types.Value { return c.Args[arg].Value(c.Types[arg], row) }

// EachValue fills c.Out, whatever its type, with f of each row that has no NULL argument.
func EachValue(c *functions.Call, f func(row int) (types.Value, error)) (err error) {
	defer sqlerr.Recover(&err)
	c.Out.ResetFor(c.Result, c.N)
	for i := range c.N {
		if err := c.Interrupted(i); err != nil {
			return err
		}
		if c.Nulls.Has(i) {
			continue
		}
		v, err := f(i)
		if err != nil {
			return err
		}
		c.Out.Set(i, v)
	}
	c.Out.Narrow()
	return nil
}
