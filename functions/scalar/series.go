package scalar

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// ErrZeroStep is the error for a series that would never end.
func ErrZeroStep() error {
	return sqlerr.New(sqlerr.InvalidParameterValue, "step size cannot equal zero")
}

// Series declares a generate_series. Start gets the arguments of a call, none of them NULL.
func Series(start func(*functions.Call, []types.Value) (functions.Generator, error), args ...types.Kind) *functions.Function {
	f := Define("generate_series", nil, args[0], args...)
	f.Expand = func(c *functions.Call, row int) (functions.Generator, error) {
		values := make([]types.Value, len(args))
		for i, arg := range c.Args {
			if values[i] = arg.Value(f.Args[i], row); values[i].Null {
				return &progression{}, nil
			}
		}
		return start(c, values)
	}
	return f
}

// progression yields evenly spaced integers.
type progression struct {
	next, step, left int64
}

// Progression returns a generator of start, start + step and so on up to stop. Workers can split it.
func Progression(start, stop, step int64) (functions.Generator, error) {
	if step == 0 {
		return nil, ErrZeroStep()
	}
	return &progression{start, step, ProgressionLen(start, stop, step)}, nil
}

// ProgressionLen returns the number of rows of a Progression. It stops counting at 2⁶², which no query reaches.
func ProgressionLen(start, stop, step int64) int64 {
	stride := uint64(step)
	if step < 0 {
		start, stop, stride = stop, start, -stride
	}
	if step == 0 || stop < start {
		return 0
	}
	return int64(min(uint64(stop-start)/stride, 1<<62)) + 1
}

func (p *progression) Len() int64 { return p.left }

func (p *progression) Slice(from, n int64) functions.Generator {
	return &progression{p.next + from*p.step, p.step, n}
}

func (p *progression) Next(out []*vector.Vector, limit int) (int, error) {
	n := int(min(int64(limit), p.left))
	values, next, step := out[0].ResetInts(n), p.next, p.step
	for i := range values {
		values[i] = next
		next += step
	}
	Range{min(p.next, next-step), max(p.next, next-step)}.Bound(out[0])
	p.next, p.left = next, p.left-int64(n)
	return n, nil
}

// Steps is a generator for a series in which each value follows from the one before.
// It returns the next value, or false at the end.
type Steps[T vector.Scalar] func() (value T, ok bool, err error)

// Next implements functions.Generator.
func (next Steps[T]) Next(out []*vector.Vector, limit int) (int, error) {
	values := make([]T, 0, min(limit, 64))
	for len(values) < limit {
		v, ok, err := next()
		if err != nil {
			return 0, err
		}
		if !ok {
			break
		}
		values = append(values, v)
	}
	copy(vector.Reset[T](out[0], len(values)), values)
	out[0].Narrow()
	return len(values), nil
}
