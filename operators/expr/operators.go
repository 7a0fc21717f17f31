package expr

import (
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/vector"
)

// Filter is the operator that keeps the rows for which a condition is true.
type Filter struct{ Condition Node }

// Open implements operators.Operator.
func (f Filter) Open(w *operators.Worker, next operators.Consumer) operators.Consumer {
	test, subset := NewTest(w, f.Condition), NewSubset(w)
	var live vector.Bitmap
	return operators.PushFunc(func(b *vector.Batch) error {
		live = vector.Ones(live, b.N)
		if err := test.Apply(b, live); err != nil {
			return err
		}
		if n := w.Kernels.Count(live); n > 0 {
			return next.Push(subset.Of(b, live, n))
		}
		return nil
	})
}

// Project is the operator whose columns are expressions. A column that is only passed on stays unread.
type Project struct{ Columns []Node }

// Open implements operators.Operator.
func (p Project) Open(w *operators.Worker, next operators.Consumer) operators.Consumer {
	program, out := NewProgram(w, p.Columns...), vector.NewBatch(len(p.Columns))
	return operators.PushFunc(func(b *vector.Batch) error {
		out.N, out.Idle = b.N, b.Idle
		program.Next()
		for i, n := range p.Columns {
			if column, ok := n.(*columnNode); ok {
				out.Alias(i, b, column.index)
				continue
			}
			v, err := program.Eval(i, b)
			if err != nil {
				return err
			}
			out.Own(i).Share(v)
		}
		return next.Push(out)
	})
}
