package expr

import (
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators/keys"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// decider clears the bits of the rows for which a predicate is false, and returns those for which it is NULL.
type decider func(b *vector.Batch, bits vector.Bitmap) (nulls vector.Bitmap, err error)

// predicateNode is a boolean node that is computed into a bitmap.
type predicateNode struct {
	nodeTraits
	openDecider func(s *scope) decider
}

func predicate(operands []Node, open func(s *scope) decider) *predicateNode {
	return &predicateNode{traitsOf(types.Of(types.Bool), operands...), open}
}

func (n *predicateNode) open(s *scope) evaluator {
	decide, out := n.openDecider(s), new(vector.Vector)
	var bits vector.Bitmap
	return func(b *vector.Batch) (*vector.Vector, error) {
		bits = vector.Ones(bits, b.N)
		nulls, err := decide(b, bits)
		if err != nil {
			return nil, err
		}
		SetBools(s.w.Kernels, out, bits, b.N)
		out.AddNulls(nulls)
		return out, nil
	}
}

// SetBools makes out a vector of n booleans, which are true where a bit is set.
func SetBools(k *kernels.Set, out *vector.Vector, bits vector.Bitmap, n int) {
	k.ExpandBits(out.ResetInts(n), bits)
	out.Min, out.Max = 0, 1
}

// binary is a predicate of two operands of one type.
func binary(left, right Node, decide func(c *keys.Comparer, bits vector.Bitmap, x, y *vector.Vector) (strict bool)) Node {
	return predicate([]Node{left, right}, func(s *scope) decider {
		evalLeft, evalRight := left.open(s), right.open(s)
		comparer := keys.NewComparer(s.w.Kernels, TypeOf(left))
		var nulls nullUnion
		return func(b *vector.Batch, bits vector.Bitmap) (vector.Bitmap, error) {
			x, err := evalLeft(b)
			if err != nil {
				return nil, err
			}
			y, err := evalRight(b)
			if err != nil || !decide(comparer, bits, x, y) {
				return nil, err
			}
			return nulls.of(x, y), nil
		}
	})
}

// Compare is a comparison.
func Compare(op kernels.Op, left, right Node) Node {
	return binary(left, right, func(c *keys.Comparer, bits vector.Bitmap, x, y *vector.Vector) bool {
		c.Apply(bits, op, x, y)
		return true
	})
}

// Same is IS NOT DISTINCT FROM.
func Same(left, right Node) Node {
	return binary(left, right, func(c *keys.Comparer, bits vector.Bitmap, x, y *vector.Vector) bool {
		c.Same(bits, x, y)
		return false
	})
}

// IsNull is IS NULL.
func IsNull(arg Node) Node {
	return predicate([]Node{arg}, func(s *scope) decider {
		eval := arg.open(s)
		return func(b *vector.Batch, bits vector.Bitmap) (vector.Bitmap, error) {
			v, err := eval(b)
			if err == nil {
				bits.And(v.Nulls)
			}
			return nil, err
		}
	})
}

// Not is negation.
func Not(arg Node) Node {
	return predicate([]Node{arg}, func(s *scope) decider {
		decide := openDecider(arg, s)
		var holds vector.Bitmap
		return func(b *vector.Batch, bits vector.Bitmap) (vector.Bitmap, error) {
			holds = append(holds[:0], bits...)
			nulls, err := decide(b, holds)
			bits.AndNot(holds)
			return nulls, err
		}
	})
}

func openDecider(n Node, s *scope) decider {
	if p, ok := n.(*predicateNode); ok {
		return p.openDecider(s)
	}
	eval := n.open(s)
	return func(b *vector.Batch, bits vector.Bitmap) (vector.Bitmap, error) {
		v, err := eval(b)
		if err != nil {
			return nil, err
		}
		s.w.Kernels.RangeInts(bits, vector.Values[int64](v), 1, 1)
		return v.Nulls, nil
	}
}
