package estimate

import (
	"cmp"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

const (
	// trustedHits is how many rows of a sample must pass for their share to be taken as it is.
	trustedHits = 8
	// maxSampledTests bounds the comparisons and calls that one filter is sampled with.
	maxSampledTests = 32
)

// filterShare evaluates a filter on a table's sample as far as it can, which sees skew and correlation.
func (e *Estimator) filterShare(n *plan.Filter) float64 {
	conjuncts := plan.Conjuncts(n.Condition)
	scan, ok := n.Input.(*plan.Scan)
	if !ok || !e.Sampling || scan.Table.Rows() == 0 || len(scan.Table.Columns) == 0 {
		return e.Share(conjuncts, n.Input)
	}
	if share, ok := e.samples[n.Condition]; ok {
		return share
	}
	s := &sampler{env: e.ctx.Env, scan: scan}
	var passed vector.Bitmap
	var sampled, rest []plan.Expr
	for _, x := range conjuncts {
		bits, ok := s.test(x)
		if !ok {
			rest = append(rest, x)
			continue
		}
		if sampled = append(sampled, x); passed != nil {
			bits.And(passed)
		}
		passed = bits
	}
	share := e.Share(rest, scan)
	if len(sampled) > 0 {
		hits, size := float64(e.ctx.Env.Kernels.Count(passed)), float64(s.rows)
		if hits >= trustedHits || int64(s.rows) == scan.Table.Rows() {
			share *= hits / size
		} else {
			share *= max(hits/2/size, min(e.Share(sampled, scan), (2*hits+1)/size))
		}
	}
	if e.samples == nil {
		e.samples = map[plan.Expr]float64{}
	}
	e.samples[n.Condition] = share
	return share
}

// sampler evaluates simple conditions on the sample of a table.
type sampler struct {
	env   *functions.Env
	scan  *plan.Scan
	rows  int
	tests int
}

// test returns the rows for which x is true, and whether it can tell. Under a NOT, NULL passes for false.
func (s *sampler) test(x plan.Expr) (vector.Bitmap, bool) {
	if s.tests++; s.tests > maxSampledTests {
		return nil, false
	}
	switch x := x.(type) {
	case *plan.And:
		return s.combine(x.Args, vector.Bitmap.And)
	case *plan.Or:
		return s.combine(x.Args, vector.Bitmap.Or)
	case *plan.Not:
		bits, ok := s.test(x.Arg)
		all := vector.Ones(nil, s.rows)
		all.AndNot(bits)
		return all, ok
	case *plan.In:
		equalities := make([]plan.Expr, min(len(x.List), maxSampledTests))
		for i := range equalities {
			equalities[i] = &plan.Compare{Op: plan.Eq, Left: x.Arg, Right: x.List[i]}
		}
		return s.combine(equalities, vector.Bitmap.Or)
	case *plan.Compare:
		return s.compare(x.Op, x.Left, x.Right)
	default:
		return s.compare(plan.Eq, x, plan.Bool(true))
	}
}

func (s *sampler) combine(args []plan.Expr, merge func(a, b vector.Bitmap)) (vector.Bitmap, bool) {
	bits, ok := s.test(args[0])
	for _, arg := range args[1:] {
		other, known := s.test(arg)
		if !ok || !known {
			return nil, false
		}
		merge(bits, other)
	}
	return bits, ok
}

func (s *sampler) compare(op plan.CompareOp, left, right plan.Expr) (vector.Bitmap, bool) {
	t := left.Type()
	if op > plan.Ge || t.Rep() != types.RepInt && !t.Bytewise() && !t.Is(types.Char) {
		return nil, false
	}
	a := s.values(left)
	if a == nil || a.Const {
		return nil, false
	}
	b := s.values(right)
	if b == nil {
		return nil, false
	}
	var bits vector.Bitmap
	switch {
	case t.Rep() == types.RepInt:
		bits = ordered(op, vector.Values[int64](a), vector.Values[int64](b), cmp.Compare)
	case t.Bytewise():
		bits = ordered(op, vector.Values[string](a), vector.Values[string](b), cmp.Compare)
	default:
		bits = ordered(op, vector.Values[string](a), vector.Values[string](b), func(x, y string) int {
			return types.Compare(t, types.Value{Str: x}, types.Value{Str: y})
		})
	}
	bits.AndNot(a.Nulls)
	bits.AndNot(b.Nulls)
	return bits, true
}

func ordered[T any](op plan.CompareOp, a, b []T, compare func(x, y T) int) vector.Bitmap {
	// passes holds, for less, equal and greater, whether op is true.
	passes := [...][3]uint64{plan.Eq: {0, 1, 0}, plan.Ne: {1, 0, 1}, plan.Lt: {1, 0, 0}, plan.Le: {1, 1, 0}, plan.Gt: {0, 0, 1}, plan.Ge: {0, 1, 1}}[op]
	bits := vector.Zeros(nil, len(a))
	for i := range a {
		bits[i/64] |= passes[compare(a[i], b[i])+1] << (i % 64)
	}
	return bits
}

// values returns the values of x for the sample, or nil.
func (s *sampler) values(x plan.Expr) *vector.Vector {
	v := new(vector.Vector)
	switch x := x.(type) {
	case *plan.Column:
		ordinal := s.scan.Ordinals[slices.Index(s.scan.Cols, x)]
		if ordinal == plan.RowID {
			return nil
		}
		v.Share(s.scan.Table.Sample(ordinal))
		s.rows = v.N
		return v
	case *plan.Const:
		if x.Value.Null || s.rows == 0 {
			return nil
		}
		v.SetConst(x.T, x.Value, s.rows)
		return v
	case *plan.Call:
		return s.call(x, v)
	default:
		return nil
	}
}

// call evaluates only what is known to be cheap: a pattern match, or a function of integers.
func (s *sampler) call(x *plan.Call, out *vector.Vector) *vector.Vector {
	if x.Func.Volatility != functions.Immutable || x.Func.AcceptsNull || x.T.Rep() != types.RepInt {
		return nil
	}
	call := functions.Call{Site: functions.Site{Env: s.env, Result: x.T}, Out: out}
	for _, arg := range x.Args {
		v := s.values(arg)
		if v == nil || x.Func.Needle == nil && arg.Type().Rep() != types.RepInt {
			return nil
		}
		if v.Nulls != nil {
			if call.Nulls == nil {
				call.Nulls = vector.Zeros(nil, s.rows)
			}
			call.Nulls.Or(v.Nulls)
		}
		call.Types, call.Args = append(call.Types, arg.Type()), append(call.Args, v)
	}
	if call.N = s.rows; x.Func.Eval(&call) != nil {
		return nil
	}
	out.AddNulls(call.Nulls)
	return out
}
