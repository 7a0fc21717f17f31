package expr

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

type callNode struct {
	nodeTraits
	fn   *functions.Function
	args []Node
}

// Call is a scalar function whose result has type t.
func Call(fn *functions.Function, t types.Type, args []Node) Node {
	return &callNode{nodeTraits{t: t, selective: true}, fn, args}
}

// TypesOf returns the types of the nodes' values.
func TypesOf(nodes []Node) []types.Type {
	all := make([]types.Type, len(nodes))
	for i, n := range nodes {
		all[i] = TypeOf(n)
	}
	return all
}

func (n *callNode) open(s *scope) evaluator {
	args := s.openAll(n.args)
	call := &functions.Call{
		Site: functions.Site{Env: s.w.Env, Types: TypesOf(n.args), Result: n.t},
		Args: make([]*vector.Vector, len(args)),
		Out:  new(vector.Vector),
	}
	var nulls nullUnion
	return func(b *vector.Batch) (_ *vector.Vector, err error) {
		for i, arg := range args {
			if call.Args[i], err = arg(b); err != nil {
				return nil, err
			}
		}
		call.N, call.Nulls = b.N, nil
		if !n.fn.AcceptsNull {
			if call.Nulls = nulls.of(call.Args...); call.Nulls != nil && s.w.Kernels.Count(call.Nulls) == b.N {
				call.Out.SetConst(n.t, types.Null(), b.N)
				return call.Out, nil
			}
		}
		if err := n.fn.Eval(call); err != nil {
			return nil, err
		}
		call.Out.AddNulls(call.Nulls)
		return call.Out, nil
	}
}

// nullUnion is scratch space for the rows where any of several vectors is NULL.
type nullUnion struct{ bits vector.Bitmap }

// of returns those rows, or nil if there are none.
func (u *nullUnion) of(vectors ...*vector.Vector) vector.Bitmap {
	var all vector.Bitmap
	for _, v := range vectors {
		switch {
		case v.Nulls == nil:
		case all == nil:
			all = v.Nulls
		default:
			u.bits = append(u.bits[:0], all...)
			u.bits.Or(v.Nulls)
			all = u.bits
		}
	}
	return all
}
