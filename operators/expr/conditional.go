package expr

import (
	"github.com/simdsrv/simdsrv/operators"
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

// eval evaluates the rows whose bit is set. There is at least one.
func (br *branch) eval(b *vector.Batch, bits vector.Bitmap) (Piece, error) {
	br.scope.batch++
	v, err := br.inner(br.subset.Of(b, bits, br.scope.w.Kernels.Count(bits)))
	return Piece{v, br.subset.Rows.List()}, err
}

func (br *branch) yield(b *vector.Batch, bits vector.Bitmap, yield func(Piece) error) (Piece, error) {
	p, err := br.eval(b, bits)
	if err != nil {
		return p, err
	}
	return p, yield(p)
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

// Piece is the values of an expression for some rows of a batch, which stand at Positions.
type Piece struct {
	Values    *vector.Vector
	Positions []uint32
}

// Pieces evaluates an expression a branch at a time. Each row is in one piece, apart from its NULL in earlier ones.
type Pieces func(b *vector.Batch, yield func(Piece) error) error

// choiceNode is an expression whose rows get their values from different branches.
type choiceNode struct {
	nodeTraits
	openPieces func(s *scope) Pieces
}

// OpenPieces is for a caller that needs the values in no order, and skips NULLs. It returns nil unless n chooses
// among branches. Leaving them apart saves a copy, and keeps numerics of different scales as integers.
func OpenPieces(w *operators.Worker, n Node) Pieces {
	if shared, ok := n.(*sharedNode); ok {
		n = shared.inner
	}
	if choice, ok := n.(*choiceNode); ok {
		return choice.openPieces(&scope{w: w})
	}
	return nil
}

func (n *choiceNode) open(s *scope) evaluator {
	pieces, merged := n.openPieces(s), newMerger(s)
	var whole *vector.Vector
	collect := func(p Piece) error { //nolint:unparam // Other takers of pieces can fail.
		if len(p.Positions) == len(merged.source) && p.Values.Nulls == nil {
			whole = p.Values
		} else {
			merged.add(p.Values, p.Positions)
		}
		return nil
	}
	return func(b *vector.Batch) (*vector.Vector, error) {
		whole = nil
		merged.reset(b.N)
		if err := pieces(b, collect); err != nil || whole != nil {
			return whole, err
		}
		return merged.result(), nil
	}
}

// Case gives each row the result of its first true condition. The last result, which has none, is the ELSE.
func Case(t types.Type, conditions, results []Node) Node {
	return &choiceNode{nodeTraits{t: t, selective: true}, func(s *scope) Pieces {
		tests, branches := openTests(s, conditions), openBranches(s, results)
		var open, taken vector.Bitmap
		return func(b *vector.Batch, yield func(Piece) error) (err error) {
			open = vector.Ones(open, b.N)
			for i := 0; err == nil && open.Any(); i++ {
				if taken = append(taken[:0], open...); i < len(tests) {
					err = tests[i].Apply(b, taken)
				}
				if open.AndNot(taken); err == nil && taken.Any() {
					_, err = branches[i].yield(b, taken, yield)
				}
			}
			return err
		}
	}}
}

// Coalesce gives each row its first argument that is not NULL.
func Coalesce(t types.Type, args []Node) Node {
	return &choiceNode{nodeTraits{t: t, selective: true}, func(s *scope) Pieces {
		branches := openBranches(s, args)
		var open vector.Bitmap
		return func(b *vector.Batch, yield func(Piece) error) error {
			open = vector.Ones(open, b.N)
			for i := 0; i < len(branches) && open.Any(); i++ {
				p, err := branches[i].yield(b, open, yield)
				if err != nil {
					return err
				}
				Deposit(open, p.Positions, p.Values.Nulls, 0)
			}
			return nil
		}
	}}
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
