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

	// narrow takes the values that fit, at the largest scale of any. A sum is shown at its own values' largest.
	narrow []int64
	shown  shownScales
	// bound is at least the magnitude of every narrow sum. While it stays in range, adding needs no check.
	bound    uint64
	rescaled []int64

	// wide takes the rest. It is nil until there is any.
	wide     []types.Decimal
	wideSeen seen
}

const (
	// fewGroups is how many narrow sums are worth moving to the wide ones, to go on adding without checks.
	fewGroups = 64
	// maxNarrowScale is the highest power of ten in an int64.
	maxNarrowScale = 18
)

func newExactSum(site *functions.Site) functions.Accumulator { return &exactSum{site: site} }

func (s *exactSum) Grow(n int) {
	s.narrow = vector.Grow(s.site.Env.Memory, s.narrow, n)
	s.shown.grow(s.site.Env.Memory, n)
	if s.wide != nil {
		s.growWide()
	}
}

func (s *exactSum) growWide() {
	s.wide = vector.Grow(s.site.Env.Memory, s.wide, len(s.narrow))
	s.wideSeen.grow(s.site.Env.Memory, len(s.narrow))
}

// product returns a*b, and whether an int64 holds it.
func product(a, b uint64) (uint64, bool) {
	high, low := bits.Mul64(a, b)
	return low, high == 0 && low <= math.MaxInt64
}

// factor returns what brings a coefficient to the narrow sums' scale, which it raises if it must.
func (s *exactSum) factor(scale int) (int64, error) {
	if scale <= s.shown.top {
		return types.Pow10(s.shown.top - scale), nil
	}
	factor := types.Pow10(scale - s.shown.top)
	bound, fits := product(s.bound, uint64(factor))
	if !fits {
		if err := s.spillAll(); err != nil {
			return 0, err
		}
		bound = 0
	}
	s.site.Env.Kernels.Affine(s.narrow, s.narrow, factor, 0)
	s.bound = bound
	s.shown.raiseTop(scale)
	return 1, nil
}

func (s *exactSum) Update(groups []uint32, args []*vector.Vector) error {
	v := args[0]
	if v.Rep == types.RepInt && v.Scale <= maxNarrowScale {
		if done, err := s.addScaled(groups, v); done || err != nil {
			return err
		}
	}
	for i, d := range vector.Values[types.Decimal](v) {
		if err := s.addDecimal(groups[i], d); err != nil {
			return err
		}
	}
	return nil
}

// addScaled adds a vector of scaled integers, unless they overflow at the narrow sums' scale.
func (s *exactSum) addScaled(groups []uint32, v *vector.Vector) (bool, error) {
	factor, err := s.factor(v.Scale)
	magnitude, fits := product(s.magnitudeOf(v), uint64(factor))
	if err != nil || !fits {
		return false, err
	}
	if s.shown.addAll(groups, v.Scale); magnitude == 0 {
		return true, nil
	}
	values, k := vector.Values[int64](v), s.site.Env.Kernels
	if factor > 1 {
		s.rescaled = vector.Resize(s.rescaled, len(values))
		k.Affine(s.rescaled, values, factor, 0)
		values = s.rescaled
	}
	return true, s.addNarrow(groups, values, magnitude)
}

// addNarrow adds values of at most some magnitude that are at the narrow sums' scale.
func (s *exactSum) addNarrow(groups []uint32, values []int64, magnitude uint64) error {
	fits, err := s.makeRoom(magnitude, len(values))
	if fits {
		s.addUnchecked(groups, values)
		return nil
	}
	for i := 0; i < len(values) && err == nil; i++ {
		err = s.addChecked(groups[i], values[i])
	}
	return err
}

func (s *exactSum) addUnchecked(groups []uint32, values []int64) {
	if k := s.site.Env.Kernels; len(s.narrow) == 1 {
		s.narrow[0] += k.SumInts(values)
	} else {
		k.SumByGroup(s.narrow, groups, values)
	}
}

// magnitudeOf measures a vector whose own bounds are too loose to be of use.
func (s *exactSum) magnitudeOf(v *vector.Vector) uint64 {
	const loose = 1 << 40
	if v.Magnitude() <= loose {
		return v.Magnitude()
	}
	var tight vector.Vector
	tight.Min, tight.Max = s.site.Env.Kernels.MinMax(v.Ints)
	return tight.Magnitude()
}

// makeRoom reports whether n values can be added without checks, and if so counts them into the bound.
func (s *exactSum) makeRoom(magnitude uint64, n int) (bool, error) {
	total, fits := product(magnitude, uint64(n))
	if !fits {
		return false, nil
	}
	if s.bound+total > math.MaxInt64 {
		if len(s.narrow) > fewGroups {
			return false, nil
		}
		if err := s.spillAll(); err != nil {
			return false, err
		}
	}
	s.bound += total
	return true, nil
}

func (s *exactSum) addChecked(group uint32, x int64) (err error) {
	sum := s.narrow[group] + x
	if (sum > s.narrow[group]) != (x > 0) {
		sum, err = x, s.spill(group)
	}
	s.narrow[group], s.bound = sum, max(s.bound, magnitude(sum))
	return err
}

func magnitude(x int64) uint64 { return uint64(max(x, -x)) }

func (s *exactSum) spillAll() error {
	for g := range s.narrow {
		if err := s.spill(uint32(g)); err != nil {
			return err
		}
	}
	s.bound = 0
	return nil
}

// spill moves a group's narrow part into its wide part.
func (s *exactSum) spill(group uint32) error {
	if s.narrow[group] == 0 {
		return nil
	}
	part, _ := s.narrowPart(group)
	s.narrow[group] = 0
	return s.addWide(group, part)
}

func (s *exactSum) addDecimal(group uint32, d types.Decimal) error {
	// A quotient has at least 16 digits, and a few of those overflow.
	const large = 1e15
	if coef, scale, ok := d.Scaled(); ok && scale <= maxNarrowScale && magnitude(coef) < large {
		factor, err := s.factor(scale)
		if err != nil {
			return err
		}
		if _, fits := product(magnitude(coef), uint64(factor)); fits {
			s.shown.add(group, scale)
			return s.addChecked(group, coef*factor)
		}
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
	factor, err := s.factor(o.shown.top)
	if err == nil && factor == 1 && o.wide == nil && len(groups) > 0 {
		return s.mergeNarrow(groups, o, from)
	}
	for i := 0; i < len(groups) && err == nil; i++ {
		err = s.addTotal(groups[i], o, from[i])
	}
	return err
}

// mergeNarrow is Merge for narrow sums of one scale. Its loops have no branches, so their cache misses overlap.
func (s *exactSum) mergeNarrow(groups []uint32, o *exactSum, from []uint32) error {
	s.rescaled = vector.Resize(s.rescaled, len(from))
	parts := vector.Vector{Ints: s.rescaled}
	s.site.Env.Kernels.GatherInts(parts.Ints, o.narrow, from)
	parts.Min, parts.Max = s.site.Env.Kernels.MinMax(parts.Ints)
	s.shown.merge(groups, &o.shown, from)
	return s.addNarrow(groups, parts.Ints, parts.Magnitude())
}

func (s *exactSum) addTotal(group uint32, other *exactSum, from uint32) error {
	d, ok, err := other.total(from)
	if !ok || err != nil {
		return err
	}
	return s.addDecimal(group, d)
}

// narrowPart also reports whether the group has one.
func (s *exactSum) narrowPart(group uint32) (types.Decimal, bool) {
	scale, ok := s.shown.of(group)
	return types.NewDecimal(s.narrow[group]/types.Pow10(s.shown.top-scale), scale), ok
}

// total returns a group's sum, and whether it has had a row.
func (s *exactSum) total(group uint32) (types.Decimal, bool, error) {
	sum, ok := s.narrowPart(group)
	if s.wide == nil || !s.wideSeen.has(group) {
		return sum, ok, nil
	}
	sum, err := sum.Add(s.wide[group])
	return sum, true, err
}

func (s *exactSum) Result(out *vector.Vector, from, n int) error {
	if s.wide == nil && s.shown.uniform(from, n) {
		setInts(s.site, out, s.narrow[from:from+n])
		out.Scale = s.shown.top
		s.shown.nullify(out, from)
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
