package aggregate

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// UpdateExcept implements functions.IdleAccumulator.
func (c *count) UpdateExcept(groups []uint32, args []*vector.Vector, idle []uint32) (bool, error) {
	for _, lane := range idle {
		c.counts[groups[lane]]--
	}
	return true, c.Update(groups, args)
}

// UpdateExcept implements functions.IdleAccumulator, for sums that are known not to overflow.
func (s *exactSum) UpdateExcept(groups []uint32, args []*vector.Vector, idle []uint32) (bool, error) {
	v := args[0]
	if v.Rep != types.RepInt || v.Scale != s.shown.top {
		return false, nil
	}
	if fits, err := s.makeRoom(s.magnitudeOf(v), len(groups)); !fits || err != nil {
		return false, err
	}
	values := vector.Values[int64](v)
	s.shown.addAll(groups, v.Scale)
	s.addUnchecked(groups, values)
	for _, lane := range idle {
		s.narrow[groups[lane]] -= values[lane]
	}
	return true, nil
}

// UpdateExcept implements functions.IdleAccumulator.
func (a *average) UpdateExcept(groups []uint32, args []*vector.Vector, idle []uint32) (bool, error) {
	sum, ok := a.sum.(functions.IdleAccumulator)
	if !ok {
		return false, nil
	}
	if done, err := sum.UpdateExcept(groups, args, idle); !done || err != nil {
		return done, err
	}
	return a.count.UpdateExcept(groups, args, idle)
}

// UpdateExcept implements functions.IdleAccumulator. A repeated row changes no extreme.
func (e *intExtreme) UpdateExcept(groups []uint32, args []*vector.Vector, _ []uint32) (bool, error) {
	return true, e.Update(groups, args)
}
