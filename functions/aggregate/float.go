package aggregate

import (
	"math"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

type floatSum struct {
	site *functions.Site
	sums []float64
	seen seen
	// single rounds each step to a real, and start is what a sum starts from.
	single bool
	start  float64
}

// newFloatSum starts from negative zero, the one value that adding to changes nothing.
func newFloatSum(site *functions.Site) functions.Accumulator {
	return &floatSum{site: site, single: site.Result.Is(types.Float4), start: math.Copysign(0, -1)}
}

func (s *floatSum) Grow(n int) {
	had := len(s.sums)
	s.sums = vector.Grow(s.site.Env.Memory, s.sums, n)
	vector.Fill(s.sums[had:], s.start)
	s.seen.grow(s.site.Env.Memory, n)
}

func (s *floatSum) Update(groups []uint32, args []*vector.Vector) error {
	s.seen.addAll(groups)
	return s.add(groups, vector.Values[float64](args[0]))
}

func (s *floatSum) add(groups []uint32, values []float64) error {
	sums, single := s.sums, s.single
	for i, x := range values {
		before := sums[groups[i]]
		sum := before + x
		if single {
			sum = float64(float32(sum))
		}
		if math.Abs(sum) > math.MaxFloat64 && !math.IsInf(x, 0) && !math.IsInf(before, 0) {
			return sqlerr.New(sqlerr.NumericValueOutOfRange, "value out of range: overflow")
		}
		sums[groups[i]] = sum
	}
	return nil
}

func (s *floatSum) Merge(groups []uint32, other functions.Accumulator, from []uint32) error {
	o := other.(*floatSum)
	for i, f := range from {
		if !o.seen.has(f) {
			continue
		}
		s.seen.add(groups[i])
		if err := s.add(groups[i:i+1], o.sums[f:f+1]); err != nil {
			return err
		}
	}
	return nil
}

func (s *floatSum) Result(out *vector.Vector, from, n int) error {
	copy(out.ResetFloats(n), s.sums[from:])
	s.seen.nullify(out, from)
	return nil
}
