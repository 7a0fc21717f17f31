package varlen

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Collector defines an order-sensitive aggregate whose result grows with each row. It is NULL for no rows.
type Collector struct {
	// Piece appends what a row adds to its group, or returns false to skip the row.
	Piece func(dst []byte, site *functions.Site, row []types.Value, first bool) (out []byte, keep bool, err error)
	// Finish, if set, makes the result from the pieces.
	Finish func(pieces string) (string, error)
}

// Aggregate returns the aggregate with the given signature.
func (c Collector) Aggregate(name string, result types.Type, args ...types.Type) *functions.Function {
	return &functions.Function{
		Name: name, Args: args, Result: result, AcceptsNull: true, OrderSensitive: true, Volatility: functions.Stable,
		Aggregate: func(site *functions.Site) functions.Accumulator {
			return &collection{Collector: c, site: site, row: make([]types.Value, len(site.Types))}
		},
	}
}

type collection struct {
	Collector
	site *functions.Site
	// groups holds nil for a group without rows. Bytes are only ever added, so results can share them.
	groups [][]byte
	row    []types.Value
	piece  []byte
}

func (c *collection) Grow(n int) { c.groups = vector.Grow(c.site.Env.Memory, c.groups, n) }

func (c *collection) Update(groups []uint32, args []*vector.Vector) error {
	for i, group := range groups {
		for j, arg := range args {
			c.row[j] = arg.Value(c.site.Types[j], i)
		}
		piece, keep, err := c.Piece(c.piece[:0], c.site, c.row, c.groups[group] == nil)
		if err != nil {
			return err
		}
		if keep {
			c.piece, c.groups[group] = piece, c.extend(c.groups[group], piece)
		}
	}
	return nil
}

func (c *collection) extend(b, piece []byte) []byte {
	if b == nil || len(piece) > cap(b)-len(b) {
		size := grownSize(b, len(piece))
		c.site.Env.Memory.Charge(int64(size))
		c.site.Env.Memory.Release(int64(cap(b)))
		b = append(make([]byte, 0, size), b...)
	}
	return append(b, piece...)
}

func (c *collection) Merge([]uint32, functions.Accumulator, []uint32) error {
	return sqlerr.New(sqlerr.InternalError, "an order-sensitive aggregate cannot be merged")
}

func (c *collection) Result(out *vector.Vector, from, n int) (err error) {
	results := out.ResetStrings(n)
	for i, b := range c.groups[from : from+n] {
		if results[i] = View(b); b == nil {
			out.SetNull(i)
		} else if c.Finish != nil {
			borrowed := Borrow(c.site.Env.Memory, c.site.Result, results[i])
			results[i], err = c.Finish(results[i])
			if c.site.Env.Memory.Release(borrowed); err != nil {
				return err
			}
		}
	}
	return nil
}
