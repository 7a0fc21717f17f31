package aggregate

import (
	"cmp"
	"math"
	"strings"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func newExtreme(greatest bool) func(*functions.Site) functions.Accumulator {
	return func(site *functions.Site) functions.Accumulator {
		switch t := site.Types[0]; {
		case t.Rep() == types.RepInt:
			return newIntExtreme(site, greatest)
		case t.Rep() == types.RepFloat:
			return newOrdered(site, greatest, types.CompareFloats)
		case t.Rep() == types.RepDecimal:
			return &numericExtreme{narrow: newIntExtreme(site, greatest)}
		case t.Bytewise():
			return newOrdered(site, greatest, strings.Compare)
		default:
			return newOrdered(site, greatest, func(a, b string) int {
				return types.Compare(t, types.Value{Str: a}, types.Value{Str: b})
			})
		}
	}
}

// ordered is min or max for any representation. Of equal values it keeps the last, as PostgreSQL does.
type ordered[T vector.Scalar] struct {
	site     *functions.Site
	greatest bool
	compare  func(a, b T) int
	values   []T
	seen     seen
}

func newOrdered[T vector.Scalar](site *functions.Site, greatest bool, compare func(a, b T) int) *ordered[T] {
	return &ordered[T]{site: site, greatest: greatest, compare: compare}
}

func (e *ordered[T]) Grow(n int) {
	e.values = vector.Grow(e.site.Env.Memory, e.values, n)
	e.seen.grow(e.site.Env.Memory, n)
}

func (e *ordered[T]) offer(group uint32, x T) {
	if !e.seen.has(group) {
		e.seen.add(group)
		e.values[group] = x
	} else if order := e.compare(x, e.values[group]); order == 0 || (order > 0) == e.greatest {
		e.values[group] = x
	}
}

func (e *ordered[T]) Update(groups []uint32, args []*vector.Vector) error {
	for i, x := range vector.Values[T](args[0]) {
		e.offer(groups[i], x)
	}
	return nil
}

func (e *ordered[T]) Merge(groups []uint32, other functions.Accumulator, from []uint32) error {
	o := other.(*ordered[T])
	for i, f := range from {
		if o.seen.has(f) {
			e.offer(groups[i], o.values[f])
		}
	}
	return nil
}

func (e *ordered[T]) Result(out *vector.Vector, from, n int) error {
	copy(vector.Reset[T](out, n), e.values[from:])
	e.seen.nullify(out, from)
	out.Narrow()
	return nil
}

// intExtreme is min or max of integers, without a branch or a call for each row.
type intExtreme struct{ ordered[int64] }

func newIntExtreme(site *functions.Site, greatest bool) *intExtreme {
	return &intExtreme{*newOrdered(site, greatest, cmp.Compare[int64])}
}

func (e *intExtreme) Grow(n int) {
	had, start := len(e.values), int64(math.MaxInt64)
	if e.greatest {
		start = math.MinInt64
	}
	e.ordered.Grow(n)
	vector.Fill(e.values[had:], start)
}

func (e *intExtreme) Update(groups []uint32, args []*vector.Vector) error {
	rows, values := vector.Values[int64](args[0]), e.values
	e.seen.addAll(groups)
	switch {
	case len(values) == 1 && len(rows) > 0:
		lo, hi := e.site.Env.Kernels.MinMax(rows)
		e.offer(0, lo)
		e.offer(0, hi)
	case e.greatest:
		for i, g := range groups {
			values[g] = max(values[g], rows[i])
		}
	default:
		for i, g := range groups {
			values[g] = min(values[g], rows[i])
		}
	}
	return nil
}

func (e *intExtreme) Merge(groups []uint32, other functions.Accumulator, from []uint32) error {
	o, values := other.(*intExtreme), e.values
	e.seen.merge(groups, &o.seen, from)
	for i, g := range groups {
		if x := o.values[from[i]]; e.greatest {
			values[g] = max(values[g], x)
		} else {
			values[g] = min(values[g], x)
		}
	}
	return nil
}

func (e *intExtreme) Result(out *vector.Vector, from, n int) error {
	setInts(e.site, out, e.values[from:from+n])
	if e.seen.nullify(out, from); out.Nulls != nil {
		for i := range out.Nulls.All() {
			out.Ints[i] = 0
		}
		out.Min, out.Max = e.site.Env.Kernels.MinMax(out.Ints)
	}
	return nil
}

// numericExtreme works on scaled integers until a value of another scale or size comes, and then on Decimals.
type numericExtreme struct {
	narrow   *intExtreme
	scale    int
	hasScale bool
	wide     *ordered[types.Decimal]
}

// takes reports whether integers of the scale can be added as they are. Otherwise it sees to e.wide.
func (e *numericExtreme) takes(integers bool, scale int) bool {
	if e.wide == nil && integers && (!e.hasScale || e.scale == scale) {
		e.scale, e.hasScale = scale, true
		return true
	}
	if e.wide == nil {
		wide := newOrdered(e.narrow.site, e.narrow.greatest, types.Decimal.Cmp)
		wide.Grow(len(e.narrow.values))
		for g := range uint32(len(wide.values)) {
			if d, ok := e.at(g); ok {
				wide.offer(g, d)
			}
		}
		e.wide = wide
	}
	return false
}

func (e *numericExtreme) at(group uint32) (types.Decimal, bool) {
	if e.wide != nil {
		return e.wide.values[group], e.wide.seen.has(group)
	}
	return types.NewDecimal(e.narrow.values[group], e.scale), e.narrow.seen.has(group)
}

func (e *numericExtreme) current() functions.Accumulator {
	if e.wide != nil {
		return e.wide
	}
	return e.narrow
}

func (e *numericExtreme) Grow(n int) { e.current().Grow(n) }

func (e *numericExtreme) Update(groups []uint32, args []*vector.Vector) error {
	e.takes(args[0].Rep == types.RepInt, args[0].Scale)
	return e.current().Update(groups, args)
}

func (e *numericExtreme) Merge(groups []uint32, other functions.Accumulator, from []uint32) error {
	o := other.(*numericExtreme)
	if o.wide == nil && !o.hasScale {
		return nil
	}
	if e.takes(o.wide == nil, o.scale) {
		return e.narrow.Merge(groups, o.narrow, from)
	}
	for i, f := range from {
		if d, ok := o.at(f); ok {
			e.wide.offer(groups[i], d)
		}
	}
	return nil
}

func (e *numericExtreme) Result(out *vector.Vector, from, n int) error {
	err := e.current().Result(out, from, n)
	if e.wide == nil {
		out.Scale = e.scale
	}
	return err
}
