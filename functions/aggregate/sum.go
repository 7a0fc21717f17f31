package aggregate

import (
	"math"
	"math/bits"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// exactSum sums integers and numerics. A group's sum is its narrow part plus its wide part.
type exactSum struct {
	site *functions.Site

	// narrow takes the values that have the scale of the first, as long as they fit.
	narrow     []int64
	narrowSeen seen
	scale      int
	hasScale   bool
	// bound is at least the magnitude of every narrow sum. While it stays in range, adding needs no check.
	bound uint64

	// wide takes the rest. It is nil until there is any.
	wide     []types.Decimal
	wideSeen seen
}

// fewGroups is how many narrow sums are worth moving to the wide ones, to go on adding without checks.
const fewGroups = 64

func newExactSum(site *functions.Site) functions.Accumulator { return &exactSum{site: site} }

func (s *exactSum) Grow(n int) {
	s.narrow = vector.Grow(s.site.Env.Memory, s.narrow, n)
	s.narrowSeen.grow(s.site.Env.Memory, n)
	if s.wide != nil {
		s.growWide()
	}
}

func (s *exactSum) growWide() {
	s.wide = vector.Grow(s.site.Env.Memory, s.wide, len(s.narrow))
	s.wideSeen.grow(s.site.Env.Memory, len(s.narrow))
}

// takes reports whether the narrow sums have the scale, which the first caller decides.
func (s *exactSum) takes(scale int) bool {
	if !s.hasScale {
		s.scale, s.hasScale = scale, true
	}
	return s.scale == scale
}

func (s *exactSum) Update(groups []uint32, args []*vector.Vector) error {
	v := args[0]
	if v.Rep != types.RepInt || !s.takes(v.Scale) {
		for i, d := range vector.Values[types.Decimal](v) {
			if err := s.addDecimal(groups[i], d); err != nil {
				return err
			}
		}
		return nil
	}
	values, k := vector.Values[int64](v), s.site.Env.Kernels
	s.narrowSeen.addAll(groups)
	fits, err := s.makeRoom(v, values)
	switch {
	case err != nil:
		return err
	case !fits:
		for i, x := range values {
			if err := s.addNarrow(groups[i], x); err != nil {
				return err
			}
		}
	case len(s.narrow) == 1:
		s.narrow[0] += k.SumInts(values)
	default:
		k.SumByGroup(s.narrow, groups, values)
	}
	return nil
}

// makeRoom reports whether a batch can be added without checks, and if so counts it into the bound.
func (s *exactSum) makeRoom(v *vector.Vector, values []int64) (bool, error) {
	const loose = 1 << 40
	magnitude := v.Magnitude()
	if magnitude > loose {
		var tight vector.Vector
		tight.Min, tight.Max = s.site.Env.Kernels.MinMax(values)
		magnitude = tight.Magnitude()
	}
	high, total := bits.Mul64(magnitude, uint64(len(values)))
	if high != 0 || total > math.MaxInt64 {
		return false, nil
	}
	if s.bound+total > math.MaxInt64 {
		if len(s.narrow) > fewGroups {
			return false, nil
		}
		for g := range s.narrow {
			if err := s.spill(uint32(g)); err != nil {
				return false, err
			}
		}
		s.bound = 0
	}
	s.bound += total
	return true, nil
}

func (s *exactSum) addNarrow(group uint32, x int64) error {
	s.bound = math.MaxInt64
	if sum := s.narrow[group] + x; (sum > s.narrow[group]) == (x > 0) {
		s.narrow[group] = sum
		return nil
	}
	err := s.spill(group)
	s.narrow[group] = x
	return err
}

// spill moves a group's narrow part into its wide part.
func (s *exactSum) spill(group uint32) error {
	x := s.narrow[group]
	if s.narrow[group] = 0; x == 0 {
		return nil
	}
	return s.addWide(group, types.NewDecimal(x, s.scale))
}

func (s *exactSum) addDecimal(group uint32, d types.Decimal) error {
	if coef, scale, ok := d.Scaled(); ok && s.takes(scale) {
		s.narrowSeen.add(group)
		return s.addNarrow(group, coef)
	}
	return s.addWide(group, d)
}

func (s *exactSum) addWide(group uint32, d types.Decimal) (err error) {
	if s.wide == nil {
		s.growWide()
	}
	s.wideSeen.add(group)
	s.wide[group], err = s.wide[group].Add(d)
	return err
}

func (s *exactSum) Merge(groups []uint32, other functions.Accumulator, from []uint32) error {
	o := other.(*exactSum)
	alike := !o.hasScale || s.takes(o.scale)
	for i, g := range groups {
		var err error
		switch f := from[i]; {
		case !alike || o.wide != nil:
			var d types.Decimal
			var ok bool
			if d, ok, err = o.total(f); ok && err == nil {
				err = s.addDecimal(g, d)
			}
		case o.narrowSeen.has(f):
			s.narrowSeen.add(g)
			err = s.addNarrow(g, o.narrow[f])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// total returns a group's sum, and whether it has had a row.
func (s *exactSum) total(group uint32) (types.Decimal, bool, error) {
	var sum types.Decimal
	ok := s.narrowSeen.has(group)
	if ok {
		sum = types.NewDecimal(s.narrow[group], s.scale)
	}
	if s.wide == nil || !s.wideSeen.has(group) {
		return sum, ok, nil
	}
	sum, err := sum.Add(s.wide[group])
	return sum, true, err
}

func (s *exactSum) Result(out *vector.Vector, from, n int) error {
	if s.wide == nil {
		setInts(s.site, out, s.narrow[from:from+n])
		out.Scale = s.scale
		s.narrowSeen.nullify(out, from)
		return nil
	}
	err := s.eachTotal(out, from, n, func(_ uint32, sum types.Decimal) (types.Decimal, error) { return sum, nil })
	if err == nil && out.Rep != types.RepInt && s.site.Result.Is(types.Int8) {
		return types.ErrIntRange(types.Int8)
	}
	return err
}

// eachTotal fills out with f of the sums of the groups that have had a row.
func (s *exactSum) eachTotal(
	out *vector.Vector, from, n int, f func(group uint32, sum types.Decimal) (types.Decimal, error),
) error {
	results := out.ResetDecimals(n)
	for i := range results {
		sum, ok, err := s.total(uint32(from + i))
		if !ok {
			out.SetNull(i)
		} else if err == nil {
			sum, err = f(uint32(from+i), sum)
		}
		if results[i] = sum; err != nil {
			return err
		}
	}
	out.Narrow()
	return nil
}
