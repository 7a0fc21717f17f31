package expr

import (
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// branch is a worker's state for an operand that only some rows reach.
type branch struct {
	scope  scope
	inner  evaluator
	subset Subset
}

func openBranches(s *scope, nodes []Node) []*branch {
	branches := make([]*branch, len(nodes))
	for i, n := range nodes {
		branches[i] = &branch{scope: scope{w: s.w}, subset: NewSubset(s.w)}
		branches[i].inner = n.open(&branches[i].scope)
	}
	return branches
}

// eval returns the values of the rows whose bit is set, and where those rows stand in b; nil if there are none.
func (br *branch) eval(b *vector.Batch, bits vector.Bitmap) (*vector.Vector, []uint32, error) {
	n := br.scope.w.Kernels.Count(bits)
	if n == 0 {
		return nil, nil, nil
	}
	br.scope.batch++
	v, err := br.inner(br.subset.Of(b, bits, n))
	return v, br.subset.Rows.List(), err
}

// merger puts the values of several branches back in the order of the rows.
type merger struct {
	values *vector.Builder
	// source has, for each row, its place in values.
	source []uint32
	rows   *vector.Rows
	one    vector.Vector
	out    vector.Vector
}

func newMerger(s *scope) *merger { return &merger{values: vector.NewBuilder(nil), rows: s.w.NewRows()} }

func (m *merger) reset(n int) {
	m.values.Clear()
	m.source = vector.Resize(m.source, n)
}

func (m *merger) add(v *vector.Vector, positions []uint32) {
	at, step := uint32(m.values.N), uint32(1)
	if v.Const {
		m.one.Share(v)
		m.one.Repeat(1)
		v, step = &m.one, 0
	}
	m.values.Append(v)
	for _, row := range positions {
		m.source[row] = at
		at += step
	}
}

func (m *merger) result() *vector.Vector {
	m.rows.SetList(m.source)
	m.values.Read(&m.out, m.rows)
	return &m.out
}

type caseNode struct {
	nodeTraits
	conditions, results []Node
}

// Case gives each row the result of its first true condition. The last result, which has none, is the ELSE.
func Case(t types.Type, conditions, results []Node) Node {
	return &caseNode{nodeTraits{t: t, selective: true}, conditions, results}
}

func (n *caseNode) open(s *scope) evaluator {
	tests := make([]*Test, len(n.conditions))
	for i, c := range n.conditions {
		tests[i] = NewTest(s.w, c)
	}
	results, merged := openBranches(s, n.results), newMerger(s)
	var open, taken vector.Bitmap
	return func(b *vector.Batch) (*vector.Vector, error) {
		merged.reset(b.N)
		open = vector.Ones(open, b.N)
		for i := 0; open.Any(); i++ {
			taken = append(taken[:0], open...)
			if i < len(tests) {
				if err := tests[i].Apply(b, taken); err != nil {
					return nil, err
				}
			}
			v, positions, err := results[i].eval(b, taken)
			if err != nil || len(positions) == b.N {
				return v, err
			}
			if v != nil {
				merged.add(v, positions)
				open.AndNot(taken)
			}
		}
		return merged.result(), nil
	}
}

type coalesceNode struct {
	nodeTraits
	args []Node
}

// Coalesce gives each row its first argument that is not NULL.
func Coalesce(t types.Type, args []Node) Node {
	return &coalesceNode{nodeTraits{t: t, selective: true}, args}
}

func (n *coalesceNode) open(s *scope) evaluator {
	args, merged := openBranches(s, n.args), newMerger(s)
	var open vector.Bitmap
	return func(b *vector.Batch) (*vector.Vector, error) {
		merged.reset(b.N)
		open = vector.Ones(open, b.N)
		for _, arg := range args {
			v, positions, err := arg.eval(b, open)
			if err != nil || len(positions) == b.N && v.Nulls == nil {
				return v, err
			}
			if v == nil {
				break
			}
			merged.add(v, positions)
			Deposit(open, positions, v.Nulls, 0)
		}
		return merged.result(), nil
	}
}

type letNode struct {
	nodeTraits
	width       int
	value, body Node
}

// Let evaluates value once, and then body, which sees it as a column after the batch's first width.
func Let(width int, value, body Node) Node {
	return &letNode{nodeTraits{t: TypeOf(body), selective: true}, width, value, body}
}

func (n *letNode) open(s *scope) evaluator {
	inner := &scope{w: s.w}
	value, body, extended := n.value.open(s), n.body.open(inner), vector.NewBatch(n.width+1)
	return func(b *vector.Batch) (*vector.Vector, error) {
		v, err := value(b)
		if err != nil {
			return nil, err
		}
		extended.N = b.N
		for i := range n.width {
			extended.Alias(i, b, i)
		}
		extended.Own(n.width).Share(v)
		inner.batch++
		return body(extended)
	}
}
