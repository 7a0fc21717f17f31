// Package expr evaluates scalar expressions over batches, and holds the two operators that only do that:
// Filter and Project. A Node is immutable; each worker opens it into state of its own.
//
// A part of an expression that only some rows reach, such as a branch of a CASE, runs on a batch of just those
// rows. So functions are dense loops, and a row that does not reach one cannot make it fail.
package expr

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Node is an expression over the columns of a batch.
type Node interface {
	traits() nodeTraits
	open(s *scope) evaluator
}

type nodeTraits struct {
	t types.Type
	// selective is set if the node must not, or should not, run on rows that do not need it: it can fail, has an
	// effect, or costs more than dropping those rows does.
	selective bool
}

func (t nodeTraits) traits() nodeTraits { return t }

// traitsOf returns the traits of a node that adds little to the cost of its operands.
func traitsOf(t types.Type, operands ...Node) nodeTraits {
	traits := nodeTraits{t: t}
	for _, o := range operands {
		of := o.traits()
		traits.selective = traits.selective || of.selective || of.t.Rep() == types.RepString
	}
	return traits
}

// TypeOf returns the type of n's values.
func TypeOf(n Node) types.Type { return n.traits().t }

// evaluator is a worker's state for a node. The vector holds until the next call.
type evaluator func(b *vector.Batch) (*vector.Vector, error)

// scope is a set of evaluators that all see the same batch, and so may share results.
type scope struct {
	w      *operators.Worker
	shared map[*sharedNode]evaluator
	// batch counts the batches seen.
	batch uint64
}

// Program is a worker's evaluation of several expressions over the same batches.
type Program struct {
	scope scope
	evals []evaluator
}

// NewProgram opens nodes for one worker.
func NewProgram(w *operators.Worker, nodes ...Node) *Program {
	p := &Program{scope: scope{w: w}}
	p.evals = p.scope.openAll(nodes)
	return p
}

func (s *scope) openAll(nodes []Node) []evaluator {
	evals := make([]evaluator, len(nodes))
	for i, n := range nodes {
		evals[i] = n.open(s)
	}
	return evals
}

// Next forgets the shared results of the last batch. It is called before the first Eval of each batch.
func (p *Program) Next() { p.scope.batch++ }

// Eval evaluates the i-th expression. The vector holds until the next batch.
func (p *Program) Eval(i int, b *vector.Batch) (*vector.Vector, error) { return p.evals[i](b) }

// Once evaluates an expression that reads no column.
func Once(w *operators.Worker, n Node) (types.Value, error) {
	if c, ok := n.(*constNode); ok {
		return c.value, nil
	}
	v, err := n.open(&scope{w: w, batch: 1})(&vector.Batch{N: 1})
	if err != nil {
		return types.Value{}, err
	}
	return v.Value(TypeOf(n), 0), nil
}

type columnNode struct {
	nodeTraits
	index int
}

// Column is a column of the batch.
func Column(index int, t types.Type) Node { return &columnNode{nodeTraits{t: t}, index} }

func (n *columnNode) open(*scope) evaluator {
	return func(b *vector.Batch) (*vector.Vector, error) { return b.Col(n.index), nil }
}

type constNode struct {
	nodeTraits
	value types.Value
}

// Const is a constant.
func Const(t types.Type, value types.Value) Node { return &constNode{nodeTraits{t: t}, value} }

func (n *constNode) open(*scope) evaluator {
	v := new(vector.Vector)
	return func(b *vector.Batch) (*vector.Vector, error) {
		v.SetConst(n.t, n.value, b.N)
		return v, nil
	}
}

type sharedNode struct {
	nodeTraits
	inner Node
}

// Shared wraps a node that stands in several places, so that it runs once for each batch that they all see.
func Shared(n Node) Node { return &sharedNode{n.traits(), n} }

func (n *sharedNode) open(s *scope) evaluator {
	if eval, ok := s.shared[n]; ok {
		return eval
	}
	inner := n.inner.open(s)
	var result *vector.Vector
	var batch uint64
	eval := func(b *vector.Batch) (_ *vector.Vector, err error) {
		if batch != s.batch {
			if result, err = inner(b); err != nil {
				return nil, err
			}
			batch = s.batch
		}
		return result, nil
	}
	if s.shared == nil {
		s.shared = map[*sharedNode]evaluator{}
	}
	s.shared[n] = eval
	return eval
}
