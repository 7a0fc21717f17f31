package expr

import (
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// connective is AND or OR. A row leaves it at the first operand that decides it.
type connective struct {
	nodeTraits
	args []Node
	// decisive is the value that decides a row: 0 for AND, 1 for OR.
	decisive int64
}

type (
	andNode struct{ connective }
	orNode  struct{ connective }
)

// And is a conjunction.
func And(args []Node) Node {
	return &andNode{connective{traitsOf(types.Of(types.Bool), args...), args, 0}}
}

// Or is a disjunction.
func Or(args []Node) Node {
	return &orNode{connective{traitsOf(types.Of(types.Bool), args...), args, 1}}
}

func openTests(s *scope, conditions []Node) []*Test {
	tests := make([]*Test, len(conditions))
	for i, c := range conditions {
		tests[i] = NewTest(s.w, c)
	}
	return tests
}

func (n *andNode) openTest(s *scope) tester {
	tests := openTests(s, n.args)
	return func(b *vector.Batch, live vector.Bitmap) error {
		for _, t := range tests {
			if err := t.Apply(b, live); err != nil {
				return err
			}
		}
		return nil
	}
}

func (n *orNode) openTest(s *scope) tester {
	tests := openTests(s, n.args)
	var open, passed vector.Bitmap
	return func(b *vector.Batch, live vector.Bitmap) error {
		open = append(open[:0], live...)
		for _, t := range tests {
			passed = append(passed[:0], open...)
			if err := t.Apply(b, passed); err != nil {
				return err
			}
			open.AndNot(passed)
		}
		live.AndNot(open)
		return nil
	}
}

func (n *connective) open(s *scope) evaluator {
	args := openBranches(s, n.args)
	out := new(vector.Vector)
	var open, nulls vector.Bitmap
	return func(b *vector.Batch) (*vector.Vector, error) {
		open, nulls = vector.Ones(open, b.N), vector.Zeros(nulls, b.N)
		values := out.ResetInts(b.N)
		out.Min, out.Max = 0, 1
		vector.Fill(values, 1-n.decisive)
		for a := 0; a < len(args) && open.Any(); a++ {
			p, err := args[a].eval(b, open)
			if err != nil {
				return nil, err
			}
			for i, x := range vector.Values[int64](p.Values) {
				if row := int(p.Positions[i]); p.Values.IsNull(i) {
					nulls.Set(row)
				} else if x == n.decisive {
					values[row] = x
					open.Clear(row)
				}
			}
		}
		if nulls.And(open); nulls.Any() {
			out.Nulls = nulls
		}
		return out, nil
	}
}
