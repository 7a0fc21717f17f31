package number

import (
	"math"
	"slices"
	"sort"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/scalar"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// axis is what width_bucket needs to know of a type.
type axis[T vector.Scalar] struct {
	compare      func(a, b T) int
	isNaN, isInf func(T) bool
	// position returns the whole part of count × (x - from) ÷ (to - from).
	position func(x, from, to T, count int64) (int64, error)
}

func bucketFunctions() []*functions.Function {
	const f8, num, int4 = types.Float8, types.Numeric, types.Int4
	floats := axis[float64]{types.CompareFloats, math.IsNaN, scalar.Infinite, floatPosition}
	numerics := axis[decimal]{decimal.Cmp, decimal.IsNaN, decimal.IsInf, numericPosition}
	byThresholds := scalar.Define("width_bucket", scalar.Tight(thresholdBucket), int4, types.AnyCompatible, types.AnyCompatible)
	byThresholds.Args[1].Array = true
	return []*functions.Function{
		byThresholds,
		scalar.Define("width_bucket", scalar.Tight(floats.eval), int4, f8, f8, f8, int4),
		scalar.Define("width_bucket", scalar.Tight(numerics.eval), int4, num, num, num, int4),
	}
}

// thresholdBucket counts the thresholds, which ascend, that a value has reached.
func thresholdBucket(c *functions.Call) error {
	t, arrays := c.Types[0], vector.Values[string](c.Args[1])
	unpack := func(array string) ([]types.Value, error) {
		thresholds := types.UnpackArray(t, array)
		if slices.ContainsFunc(thresholds, func(v types.Value) bool { return v.Null }) {
			return nil, sqlerr.New(sqlerr.NullValueNotAllowed, "thresholds array must not contain NULLs")
		}
		if !t.Comparable() {
			return nil, sqlerr.New(sqlerr.UndefinedFunction, "could not identify a comparison function for type %s", t)
		}
		return thresholds, nil
	}
	return functions.Each(c, func(row int) (int64, error) {
		thresholds, err := functions.StateOf[scalar.Memo[[]types.Value]](c).Get(arrays[row], unpack)
		x := c.Args[0].Value(t, row)
		return int64(sort.Search(len(thresholds), func(i int) bool { return types.Compare(t, x, thresholds[i]) < 0 })), err
	})
}

func (a axis[T]) eval(c *functions.Call) error {
	x, from, to := vector.Values[T](c.Args[0]), vector.Values[T](c.Args[1]), vector.Values[T](c.Args[2])
	count := vector.Values[int64](c.Args[3])
	return functions.Each(c, func(i int) (int64, error) { return a.bucket(x[i], from[i], to[i], count[i]) })
}

func (a axis[T]) bucket(x, from, to T, count int64) (int64, error) {
	var problem string
	switch direction := a.compare(to, from); {
	case count <= 0:
		problem = "count must be greater than zero"
	case a.isNaN(x) || a.isNaN(from) || a.isNaN(to):
		problem = "operand, lower bound, and upper bound cannot be NaN"
	case a.isInf(from) || a.isInf(to):
		problem = "lower and upper bounds must be finite"
	case direction == 0:
		problem = "lower bound cannot equal upper bound"
	case a.compare(from, x) == direction:
		return 0, nil
	case a.compare(to, x) == direction:
		position, err := a.position(x, from, to, count)
		return position + 1, err
	case count == math.MaxInt32:
		return 0, types.ErrIntRange(types.Int4)
	default:
		return count + 1, nil
	}
	return 0, sqlerr.New(sqlerr.InvalidArgumentForWidthBucket, "%s", problem)
}

func floatPosition(x, from, to float64, count int64) (int64, error) {
	position := float64(count) * (x - from) / (to - from)
	if scalar.Infinite(to-from) || scalar.Infinite(position) {
		position = float64(count) * ((x/2 - from/2) / (to/2 - from/2))
	}
	return min(int64(position), count), nil
}

func numericPosition(x, from, to decimal, count int64) (int64, error) {
	width, err := to.Sub(from)
	if err != nil {
		return 0, err
	}
	offset, _ := x.Sub(from) // less than the width
	if offset, err = offset.Mul(types.NewDecimal(count, 0)); err != nil {
		return 0, err
	}
	quotient, err := offset.DivTrunc(width)
	position, _, _ := quotient.Scaled()
	return position, err
}
