// Package statistics defines the aggregates beyond count, sum, avg, min and max: variances, regressions,
// percentiles, logic on booleans and bits, and the sum and mean of intervals. It knows nothing of plans.
package statistics

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Functions returns the family.
func Functions() []*functions.Function {
	return slices.Concat(varianceFunctions(), regressionFunctions(), logicFunctions(), intervalFunctions(), orderedFunctions())
}

// fold defines an aggregate by its state for one group, whose zero value is the empty group.
type fold[S any] struct {
	update func(site *functions.Site, states []S, groups []uint32, args []*vector.Vector) error
	// merge is nil if the aggregate depends on the order of its rows.
	merge  func(into, from *S) error
	result func(site *functions.Site, state *S) (types.Value, error)
}

func (f fold[S]) define(name string, result types.Kind, args ...types.Kind) *functions.Function {
	return &functions.Function{
		Name: name, Args: functions.Args(args...), Result: types.Of(result), OrderSensitive: f.merge == nil,
		Aggregate: func(site *functions.Site) functions.Accumulator { return &accumulator[S]{fold: f, site: site} },
	}
}

type accumulator[S any] struct {
	fold[S]
	site   *functions.Site
	states []S
}

func (a *accumulator[S]) Grow(n int) { a.states = vector.Grow(a.site.Env.Memory, a.states, n) }

func (a *accumulator[S]) Update(groups []uint32, args []*vector.Vector) error {
	return a.update(a.site, a.states, groups, args)
}

func (a *accumulator[S]) Merge(groups []uint32, other functions.Accumulator, from []uint32) error {
	states := other.(*accumulator[S]).states
	for i, g := range groups {
		if err := a.merge(&a.states[g], &states[from[i]]); err != nil {
			return err
		}
	}
	return nil
}

func (a *accumulator[S]) Result(out *vector.Vector, from, n int) error {
	out.ResetFor(a.site.Result, n)
	for i := range n {
		v, err := a.result(a.site, &a.states[from+i])
		if err != nil {
			return err
		}
		out.Set(i, v)
	}
	out.Narrow()
	return nil
}

// eachValue makes the update of an aggregate of one argument.
func eachValue[S any, T vector.Scalar](add func(*S, T) error) func(*functions.Site, []S, []uint32, []*vector.Vector) error {
	return func(_ *functions.Site, states []S, groups []uint32, args []*vector.Vector) error {
		values := vector.Values[T](args[0])
		for i, g := range groups {
			if err := add(&states[g], values[i]); err != nil {
				return err
			}
		}
		return nil
	}
}
