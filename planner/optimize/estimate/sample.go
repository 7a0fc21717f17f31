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
	maxSampledTests = 64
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
	var tests []test
	var sampled, rest []plan.Expr
	for _, x := range conjuncts {
		if t := s.test(x); t != nil {
			tests, sampled = append(tests, t), append(sampled, x)
		} else {
			rest = append(rest, x)
		}
	}
	share := e.Share(rest, scan)
	if len(sampled) > 0 {
		hits, size := float64(s.count(junction(tests, false))), float64(s.rows)
		if hits >= trustedHits || int64(s.rows) == scan.Table.Rows() {
			share *= hits / size
		} else {
			share *= max(hits/2/size, min(e.Share(sampled, scan), (2*hits+1)/size))
		}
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

// test tells whether a row of the sample passes a condition. Under a NOT, NULL passes for false.
type test func(row int) bool

func (s *sampler) count(t test) int {
	hits := 0
	for row := range s.rows {
		if t(row) {
			hits++
		}
	}
	return hits
}

// test returns the test of x, or nil if x is not simple enough.
func (s *sampler) test(x plan.Expr) test {
	if s.tests++; s.tests > maxSampledTests {
		return nil
	}
	switch x := x.(type) {
	case *plan.And:
		return s.combine(x.Args, false)
	case *plan.Or:
		return s.combine(x.Args, true)
	case *plan.Not:
		if t := s.test(x.Arg); t != nil {
			return func(row int) bool { return !t(row) }
		}
		return nil
	case *plan.IsNull:
		if v := s.values(x.Arg); v != nil {
			return v.Nulls.Has
		}
		return nil
	case *plan.In:
		return s.in(x)
	case *plan.Compare:
		return s.compare(x.Op, x.Left, x.Right)
	default:
		return s.compare(plan.Eq, x, plan.Bool(true))
	}
}

func (s *sampler) combine(args []plan.Expr, deciding bool) test {
	tests := make([]test, len(args))
	for i, arg := range args {
		if tests[i] = s.test(arg); tests[i] == nil {
			return nil
		}
	}
	return junction(tests, deciding)
}

// junction is the AND of tests if the deciding value is false, and their OR if it is true.
func junction(tests []test, deciding bool) test {
	return func(row int) bool {
		for _, t := range tests {
			if t(row) == deciding {
				return deciding
			}
		}
		return !deciding
	}
}

// integers returns the values of x for the sample if they are integers or dictionary codes, and else nil.
func (s *sampler) integers(x plan.Expr) *vector.Vector {
	v := s.values(x)
	if v == nil || v.Const || x.Type().Rep() != types.RepInt && v.Dict == nil {
		return nil
	}
	return v
}

// place returns the least integer of v that is not below the constant x, and whether it equals x.
func place(v *vector.Vector, x plan.Expr) (at int64, exact, ok bool) {
	c, ok := x.(*plan.Const)
	if !ok || c.Value.Null {
		return 0, false, false
	}
	if v.Dict == nil {
		return c.Value.Int, true, true
	}
	code, exact := slices.BinarySearchFunc(v.Dict.Values, c.Value, func(entry string, target types.Value) int {
		return types.Compare(c.T, types.Value{Str: entry}, target)
	})
	return int64(code), exact, true
}

func (s *sampler) in(x *plan.In) test {
	v := s.integers(x.Arg)
	if v == nil || len(x.List) > maxSampledTests {
		return nil
	}
	var wanted []int64
	for _, item := range x.List {
		if at, exact, ok := place(v, item); !ok {
			return nil
		} else if exact {
			wanted = append(wanted, at)
		}
	}
	return func(row int) bool { return slices.Contains(wanted, v.Ints[row]) && !v.Nulls.Has(row) }
}

func (s *sampler) compare(op plan.CompareOp, left, right plan.Expr) test {
	a := s.integers(left)
	if a == nil || op > plan.Ge {
		return nil
	}
	// passes holds, for less, equal and greater, whether op is true.
	passes := [...][3]bool{
		plan.Eq: {1: true}, plan.Ne: {0: true, 2: true}, plan.Lt: {0: true}, plan.Le: {0: true, 1: true}, plan.Gt: {2: true}, plan.Ge: {1: true, 2: true},
	}[op]
	if at, exact, ok := place(a, right); ok {
		if !exact {
			passes[1] = passes[2]
		}
		return func(row int) bool { return passes[cmp.Compare(a.Ints[row], at)+1] && !a.Nulls.Has(row) }
	}
	b := s.integers(right)
	if b == nil || a.Dict != b.Dict {
		return nil
	}
	return func(row int) bool {
		return passes[cmp.Compare(a.Ints[row], b.Ints[row])+1] && !a.Nulls.Has(row) && !b.Nulls.Has(row)
	}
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
