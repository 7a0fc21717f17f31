package statistics

import (
	"math"
	"math/bits"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// spread is one of the four measures of a variance.
type spread struct {
	// lost is the degrees of freedom that the mean takes: 1 for a sample, 0 for a population.
	lost int64
	root bool
}

func varianceFunctions() (fns []*functions.Function) {
	for name, s := range map[string]spread{
		"var_pop": {0, false}, "var_samp": {1, false}, "variance": {1, false},
		"stddev_pop": {0, true}, "stddev_samp": {1, true}, "stddev": {1, true},
	} {
		for _, k := range []types.Kind{types.Int2, types.Int4, types.Int8, types.Numeric} {
			fns = append(fns, fold[sums]{updateSums, (*sums).merge, s.ofSums}.define(name, types.Numeric, k))
		}
		for _, k := range []types.Kind{types.Float4, types.Float8} {
			fns = append(fns, fold[moments]{eachValue((*moments).add), (*moments).merge, s.ofMoments}.define(name, types.Float8, k))
		}
	}
	return fns
}

// moments holds a count, a sum, and the sum of squared deviations from the mean
// (Youngs and Cramer, "Some results relevant to choice of sum and sum-of-product algorithms", 1971).
type moments struct{ n, sum, squares float64 }

// deviation returns n × (x - mean), for the x that was added last.
func (m *moments) deviation(x float64) float64 { return float64(x*m.n) - m.sum }

// count adds x to all but the squares, and returns the sum before.
func (m *moments) count(x float64) (before float64) {
	before = m.sum
	m.n, m.sum = m.n+1, m.sum+x
	if m.n == 1 {
		m.squares = x - x // NaN unless x is finite
	}
	return before
}

// check tells an overflow from infinite input, which makes the squares NaN.
func (m *moments) check(before, x float64) error {
	if scalar.Infinite(m.sum) || scalar.Infinite(m.squares) {
		if !scalar.Infinite(before) && !scalar.Infinite(x) {
			return scalar.ErrOverflow()
		}
		m.squares = math.NaN()
	}
	return nil
}

func (m *moments) add(x float64) error {
	before := m.count(x)
	if m.n > 1 {
		d := m.deviation(x)
		m.squares += d * d / (m.n * (m.n - 1))
	}
	return m.check(before, x)
}

func (m *moments) mean() float64 { return m.sum / m.n }

func (m *moments) merge(other *moments) error {
	if m.n == 0 {
		*m = *other
	} else if other.n > 0 {
		before, gap, n := m.sum, m.mean()-other.mean(), m.n+other.n
		*m = moments{n, m.sum + other.sum, m.squares + other.squares + m.n*other.n*gap*gap/n}
		return m.check(before, other.sum)
	}
	return nil
}

func (s spread) ofMoments(_ *functions.Site, m *moments) (types.Value, error) {
	freedom := m.n - float64(s.lost)
	v := types.Value{Null: freedom <= 0, Float: m.squares / freedom}
	if s.root {
		v.Float = math.Sqrt(v.Float)
	}
	return v, nil
}

// sums holds the exact sums of values and of their squares. Those of the latest narrow values,
// which share a scale, wait in plain integers.
type sums struct {
	n            int64
	sum, squares types.Decimal

	narrowSum            int64
	squaresHi, squaresLo uint64
	scale                int
}

// narrowLimit bounds narrow values, and its square their sum, so that neither overflows.
const narrowLimit = 1 << 31

func updateSums(_ *functions.Site, states []sums, groups []uint32, args []*vector.Vector) error {
	v := args[0]
	if v.Rep != types.RepInt || 2*v.Scale > types.MaxNumericScale {
		return eachValue((*sums).add)(nil, states, groups, args)
	}
	for i, x := range vector.Values[int64](v)[:len(groups)] {
		s := &states[groups[i]]
		if s.scale != v.Scale || max(s.narrowSum, -s.narrowSum) > narrowLimit*narrowLimit {
			sum, squares, err := s.totals()
			if *s = (sums{n: s.n, sum: sum, squares: squares, scale: v.Scale}); err != nil {
				return err
			}
		}
		if x <= -narrowLimit || x >= narrowLimit {
			if err := s.add(types.NewDecimal(x, v.Scale)); err != nil {
				return err
			}
			continue
		}
		var carry uint64
		s.squaresLo, carry = bits.Add64(s.squaresLo, uint64(x*x), 0)
		s.n, s.narrowSum, s.squaresHi = s.n+1, s.narrowSum+x, s.squaresHi+carry
	}
	return nil
}

func (s *sums) totals() (sum, squares types.Decimal, err error) {
	sum, squares = types.NewDecimal(s.narrowSum, s.scale), types.NewDecimal128(int64(s.squaresHi), s.squaresLo, 2*s.scale)
	if s.squares == (types.Decimal{}) {
		return sum, squares, nil
	}
	if sum, err = s.sum.Add(sum); err == nil {
		squares, err = s.squares.Add(squares)
	}
	return sum, squares, err
}

func (s *sums) add(x types.Decimal) error {
	square, err := x.Mul(x)
	if err != nil {
		return err
	}
	return s.merge(&sums{n: 1, sum: x, squares: square})
}

func (s *sums) merge(other *sums) error {
	if s.n == 0 {
		*s = *other
		return nil
	}
	s.n += other.n
	sum, squares, err := other.totals()
	if err == nil {
		s.sum, err = s.sum.Add(sum)
	}
	if err == nil {
		s.squares, err = s.squares.Add(squares)
	}
	return err
}

// ofSums computes (n Σx² - (Σx)²) ÷ (n (n - lost)).
func (s spread) ofSums(_ *functions.Site, state *sums) (types.Value, error) {
	if state.n <= s.lost {
		return types.Null(), nil
	}
	n := types.NewDecimal(state.n, 0)
	sum, scaled, err := state.totals()
	if err == nil {
		scaled, err = scaled.Mul(n)
	}
	if err != nil {
		return types.Value{}, err
	}
	// None of these three can overflow: (Σx)² is at most n Σx².
	squared, _ := sum.Mul(sum)
	excess, _ := scaled.Sub(squared)
	divisor, _ := n.Mul(types.NewDecimal(state.n-s.lost, 0))
	if excess.Sign() <= 0 {
		return types.Value{}, nil
	}
	variance, err := excess.Div(divisor)
	if s.root {
		variance = variance.Sqrt(variance.Scale())
	}
	return types.Value{Dec: variance}, err
}
