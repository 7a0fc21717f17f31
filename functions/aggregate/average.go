package aggregate

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// average is a sum and a count, with the division that suits the sum.
type average struct {
	sum    functions.Accumulator
	count  count
	divide func(out *vector.Vector, from int, counts []int64) error
}

func newExactAverage(site *functions.Site) functions.Accumulator {
	sum := &exactSum{site: site}
	return &average{sum, count{site: site}, func(out *vector.Vector, from int, counts []int64) error {
		return sum.eachTotal(out, from, len(counts), func(group uint32, total types.Decimal) (types.Decimal, error) {
			return total.Div(types.NewDecimal(counts[int(group)-from], 0))
		})
	}}
}

func newFloatAverage(site *functions.Site) functions.Accumulator {
	sum := &floatSum{site: site}
	return &average{sum, count{site: site}, func(out *vector.Vector, from int, counts []int64) error {
		err := sum.Result(out, from, len(counts))
		for i, n := range counts {
			out.Floats[i] /= float64(max(n, 1))
		}
		return err
	}}
}

func (a *average) Grow(n int) {
	a.sum.Grow(n)
	a.count.Grow(n)
}

func (a *average) Update(groups []uint32, args []*vector.Vector) error {
	if err := a.sum.Update(groups, args); err != nil {
		return err
	}
	return a.count.Update(groups, args)
}

func (a *average) Merge(groups []uint32, other functions.Accumulator, from []uint32) error {
	o := other.(*average)
	if err := a.sum.Merge(groups, o.sum, from); err != nil {
		return err
	}
	return a.count.Merge(groups, &o.count, from)
}

func (a *average) Result(out *vector.Vector, from, n int) error {
	return a.divide(out, from, a.count.counts[from:from+n])
}
