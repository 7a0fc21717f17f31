package scan

import (
	"github.com/simdsrv/simdsrv/catalog/segment"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Except passes the integers and numerics that fail a Between or an Among. NULL passes neither.
type Except struct{ Stored }

func (Except) excludes(*segment.Column) bool { return false }

func (e Except) apply(r *reader, s *step, live int) (done bool, err error) {
	c := r.stored(s)
	if c.Rep != types.RepInt {
		return false, nil
	}
	r.complement(func() { done, err = e.Stored.apply(r, s, live) })
	r.live.AndNot(r.window(c.Nulls))
	return done, err
}

// Null passes the rows that are NULL or, if it is false, those that are not.
type Null bool

func (n Null) excludes(c *segment.Column) bool { return bool(n) && c.Nulls == nil }

func (n Null) apply(r *reader, s *step, _ int) (bool, error) {
	if nulls := r.window(r.stored(s).Nulls); n {
		r.live.And(nulls)
	} else {
		r.live.AndNot(nulls)
	}
	return true, nil
}
