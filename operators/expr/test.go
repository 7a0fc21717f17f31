package expr

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/vector"
)

// tester clears the bits of the rows for which a condition is not true.
type tester func(b *vector.Batch, live vector.Bitmap) error

// condition is a boolean node that tests rows faster when it need not tell false from NULL.
type condition interface {
	Node
	openTest(s *scope) tester
}

func openTest(n Node, s *scope) tester {
	if c, ok := n.(condition); ok {
		return c.openTest(s)
	}
	decide := openDecider(n, s)
	return func(b *vector.Batch, live vector.Bitmap) error {
		nulls, err := decide(b, live)
		live.AndNot(nulls)
		return err
	}
}

// Subset is a worker's view of some rows of a batch.
type Subset struct {
	batch *vector.Batch
	// Rows names them.
	Rows   *vector.Rows
	active vector.Bitmap
}

// NewSubset returns an empty view.
func NewSubset(w *operators.Worker) Subset { return Subset{Rows: w.NewRows()} }

// Of returns the n rows of b whose bit is set. The bits must stay as they are while the result is in use.
func (s *Subset) Of(b *vector.Batch, bits vector.Bitmap, n int) *vector.Batch {
	s.Rows.SetMask(0, b.N, bits, n)
	if n == b.N {
		return b
	}
	if s.batch == nil {
		s.batch = vector.NewBatch(b.Width())
	}
	s.batch.Select(b, s.Rows)
	return s.batch
}

// WithoutIdle returns the rows of b without its idle lanes.
func (s *Subset) WithoutIdle(b *vector.Batch) *vector.Batch {
	if len(b.Idle) == 0 {
		return b
	}
	s.active = vector.OnesExcept(s.active, b.N, b.Idle)
	return s.Of(b, s.active, b.N-len(b.Idle))
}

// Test is a worker's evaluation of a condition into bitmaps (VIP, section 3.1).
type Test struct {
	scope     scope
	test      tester
	selective bool
	subset    Subset
	passed    vector.Bitmap
}

// sparseShare is the share of live rows, as a divisor, below which even a cheap condition runs on them alone.
const sparseShare = 8

// NewTest opens a boolean node for one worker.
func NewTest(w *operators.Worker, n Node) *Test {
	t := &Test{scope: scope{w: w}, selective: n.traits().selective, subset: NewSubset(w)}
	switch n.(type) {
	case *andNode, *orNode:
		t.selective = false // each operand decides for itself
	}
	t.test = openTest(n, &t.scope)
	return t
}

// WantsDense reports whether, with live of total rows left, it is best to test them where they stand.
func (t *Test) WantsDense(live, total int) bool {
	return live == total || !t.selective && live*sparseShare >= total
}

// Apply clears the bits of the rows for which the condition is not true. Rows whose bit is clear raise no error.
func (t *Test) Apply(b *vector.Batch, live vector.Bitmap) error {
	n := t.scope.w.Kernels.Count(live)
	if n == 0 {
		return nil
	}
	t.scope.batch++
	if t.WantsDense(n, b.N) {
		return t.test(b, live)
	}
	t.passed = vector.Ones(t.passed, n)
	if err := t.test(t.subset.Of(b, live, n), t.passed); err != nil {
		return err
	}
	Deposit(live, t.subset.Rows.List(), t.passed, 0)
	return nil
}

// Deposit replaces bits, whose set positions are listed as offset+position, with those for which passed is set.
func Deposit(bits vector.Bitmap, positions []uint32, passed vector.Bitmap, offset int) {
	clear(bits)
	for i := range passed.All() {
		bits.Set(int(positions[i]) - offset)
	}
}
