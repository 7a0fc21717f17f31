package scan

import (
	"cmp"
	"slices"
	"time"

	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/vector"
)

// Filter is one condition on a scan's rows.
type Filter struct {
	// Condition decides the rows wherever Stored cannot. An Optional filter has none.
	Condition expr.Node
	// Stored, if set, tests the batch's column Column in its stored form.
	Stored Stored
	Column int
	// Pinned filters can fail or have an effect, so they run last, in the order given.
	Pinned bool
	// Optional filters only drop rows that a join would drop later, so they are skipped where they do not pay.
	Optional bool

	// operands, if set, are run in place of Condition. A row passes all of them, or any if disjunctive is set.
	operands    []Filter
	disjunctive bool
}

// step is a worker's state for a filter.
type step struct {
	*Filter
	test     *expr.Test
	children []*step
	// isArm says that the step decides the rows that it passes, not those that it drops.
	isArm bool
	// The filter's recent record. Older morsels count less.
	in, out, nanos float64
	// rest is the number of morsels for which an optional filter is still skipped.
	rest int
}

const (
	// An optional filter that passes more than uselessShare of its rows rests for restMorsels.
	uselessShare = 0.8
	restMorsels  = 15
	// decay is the weight of a filter's record against each new morsel.
	decay = 0.75
)

func openSteps(w *operators.Worker, filters []Filter, arms bool) []*step {
	steps := make([]*step, len(filters))
	for i := range filters {
		s := &step{Filter: &filters[i], isArm: arms}
		if steps[i] = s; s.operands != nil {
			s.children = openSteps(w, s.operands, s.disjunctive)
		} else if s.Condition != nil {
			s.test = expr.NewTest(w, s.Condition)
		}
	}
	return steps
}

// rank is the cost of each row that the step decides. Cheap and selective steps go first.
func (s *step) rank() float64 {
	switch {
	case s.in > 0 && s.isArm:
		return s.nanos / (s.out + 1)
	case s.in > 0:
		return s.nanos / (s.in - s.out + 1)
	case s.onStoredData():
		return 0
	default:
		return 1
	}
}

func byRank(a, b *step) int {
	switch {
	case a.Pinned && b.Pinned:
		return 0
	case a.Pinned:
		return 1
	case b.Pinned:
		return -1
	default:
		return cmp.Compare(a.rank(), b.rank())
	}
}

// keepAll keeps the rows that pass all the steps, which it runs in the order that has served best so far.
func (r *reader) keepAll(steps []*step) (err error) {
	if len(steps) == 0 {
		return nil
	}
	slices.SortStableFunc(steps, byRank)
	live := r.w.Kernels.Count(r.live)
	for _, s := range steps {
		if live == 0 {
			break
		}
		if s.rest > 0 {
			s.rest--
			continue
		}
		if live, err = r.run(s, live); err != nil {
			return err
		}
		if s.Optional && s.out > uselessShare*s.in {
			s.rest = restMorsels
		}
	}
	return nil
}

// run applies a step to the live rows, adds that to its record, and returns how many are left.
func (r *reader) run(s *step, live int) (int, error) {
	began := time.Now()
	if err := r.apply(s, live); err != nil {
		return 0, err
	}
	left := r.w.Kernels.Count(r.live)
	s.in, s.out = s.in*decay+float64(live), s.out*decay+float64(left)
	s.nanos = s.nanos*decay + float64(time.Since(began))
	return left, r.w.Check()
}

func (r *reader) apply(s *step, live int) error {
	switch {
	case s.children != nil && s.disjunctive:
		return r.keepAny(s.children, live)
	case s.children != nil:
		return r.keepAll(s.children)
	case s.Stored != nil:
		done, err := s.Stored.apply(r, s, live)
		if done || err != nil {
			return err
		}
	}
	if s.test == nil {
		return nil
	}
	if s.test.WantsDense(live, r.morsel.rows) {
		return r.testInPlace(s.test)
	}
	return r.refine(func(passed vector.Bitmap) error { return s.test.Apply(r.batch, passed) })
}

// testInPlace runs a test on whole runs of rows, which decode faster than scattered ones.
func (r *reader) testInPlace(test *expr.Test) error {
	for from := 0; from < r.morsel.rows; from += vector.BatchRows {
		n := min(vector.BatchRows, r.morsel.rows-from)
		r.rows.SetRange(r.from+from, n)
		r.view()
		if err := test.Apply(r.batch, r.live[from>>6:][:vector.Words(n)]); err != nil {
			return err
		}
		if err := r.w.Check(); err != nil {
			return err
		}
	}
	return nil
}

// refine runs a test on batches of just the live rows, and keeps those that pass.
func (r *reader) refine(test func(passed vector.Bitmap) error) error {
	return r.eachBatch(0, len(r.live), func(words vector.Bitmap) error {
		r.passed = vector.Ones(r.passed, r.batch.N)
		if err := test(r.passed); err != nil {
			return err
		}
		if from, ok := r.rows.Range(); ok {
			copy(words, r.passed)
		} else {
			expr.Deposit(words, r.rows.List(), r.passed, from)
		}
		return nil
	})
}

// scratch is space that the steps share.
type scratch struct {
	passed, saved vector.Bitmap
	hashes        []uint64
	codes         []int64
	// The first depth bitmaps of stack are in use.
	stack []vector.Bitmap
	depth int
}
