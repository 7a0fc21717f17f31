// Package expand runs set-returning functions. It knows nothing of plans.
package expand

import (
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// Call is a call of a set-returning function.
type Call struct {
	Func    *functions.Function
	Args    []expr.Node
	Columns []types.Type
}

func (c Call) open(env *functions.Env) *functions.Call {
	site := functions.Site{Env: env, Types: expr.TypesOf(c.Args), Result: c.Columns[0]}
	return &functions.Call{Site: site, Args: make([]*vector.Vector, len(c.Args))}
}

// evaluate puts the arguments for a batch into call.
func evaluate(call *functions.Call, args *expr.Program, b *vector.Batch) (err error) {
	call.N = b.N
	args.Next()
	for i := range call.Args {
		if call.Args[i], err = args.Eval(i, b); err != nil {
			return err
		}
	}
	return nil
}

// start returns the generator for one row, or nil if a NULL argument leaves it without rows.
func (c Call) start(call *functions.Call, row int) (functions.Generator, error) {
	if !c.Func.AcceptsNull && slices.ContainsFunc(call.Args, func(v *vector.Vector) bool { return v.IsNull(row) }) {
		return nil, nil
	}
	return c.Func.Expand(call, row)
}

// Expand is the operator that joins each row with the rows of its calls, which advance in step. Its batches have
// the input's Width columns, then the calls', then the ordinality.
type Expand struct {
	Width int
	Calls []Call
}

// running is a worker's state for a call.
type running struct {
	Call
	call      *functions.Call
	args      *expr.Program
	generator functions.Generator
	pieces    []*vector.Vector
	made      *vector.Buffer
}

type consumer struct {
	w     *operators.Worker
	next  operators.Consumer
	calls []*running

	// origins and ordinals have an element for each row made since the last batch.
	origins  []uint32
	ordinals []int64
	out      *vector.Batch
	rows     *vector.Rows
}

// Open implements operators.Operator.
func (e Expand) Open(w *operators.Worker, next operators.Consumer) operators.Consumer {
	c, width := &consumer{w: w, next: next, rows: w.NewRows()}, e.Width+1
	for _, call := range e.Calls {
		r := &running{Call: call, call: call.open(w.Env), args: expr.NewProgram(w, call.Args...)}
		r.made = vector.NewBuffer(w.Memory, len(call.Columns))
		for range call.Columns {
			r.pieces = append(r.pieces, new(vector.Vector))
		}
		c.calls, width = append(c.calls, r), width+len(call.Columns)
	}
	c.out = vector.NewBatch(width)
	return c
}

// Push implements operators.Consumer.
func (c *consumer) Push(b *vector.Batch) error {
	for _, r := range c.calls {
		if err := evaluate(r.call, r.args, b); err != nil {
			return err
		}
	}
	for row := range b.N {
		if err := c.expandRow(b, row); err != nil {
			return err
		}
	}
	return c.emit(b)
}

func (c *consumer) expandRow(b *vector.Batch, row int) (err error) {
	for _, r := range c.calls {
		if r.generator, err = r.start(r.call, row); err != nil {
			return err
		}
	}
	for ordinal := int64(0); ; {
		end := len(c.origins)
		for _, r := range c.calls {
			if err := r.fill(); err != nil {
				return err
			}
			end = max(end, r.made.N)
		}
		for _, r := range c.calls {
			r.pad(end)
		}
		for len(c.origins) < end {
			ordinal++
			c.origins, c.ordinals = append(c.origins, uint32(row)), append(c.ordinals, ordinal)
		}
		if end < vector.BatchRows {
			return nil
		}
		if err := c.emit(b); err != nil {
			return err
		}
	}
}

// fill takes rows from the generator until it ends or a batch is full.
func (r *running) fill() error {
	for r.generator != nil && r.made.N < vector.BatchRows {
		n, err := r.generator.Next(r.pieces, vector.BatchRows-r.made.N)
		if err != nil || n == 0 {
			r.generator = nil
			return err
		}
		r.keep(n)
	}
	return nil
}

func (r *running) pad(end int) {
	if n := end - r.made.N; n > 0 {
		for i, t := range r.Columns {
			r.pieces[i].SetConst(t, types.Null(), n)
		}
		r.keep(n)
	}
}

func (r *running) keep(n int) {
	for i, column := range r.made.Columns {
		column.Append(r.pieces[i])
	}
	r.made.N += n
}

func (c *consumer) emit(b *vector.Batch) error {
	if c.out.N = len(c.origins); c.out.N == 0 {
		return nil
	}
	c.rows.SetList(c.origins)
	at := b.Width()
	for i := range at {
		c.out.Pick(i, b, i, c.rows)
	}
	for _, r := range c.calls {
		for _, column := range r.made.Columns {
			c.out.Own(at).Share(&column.Vector)
			at++
		}
	}
	copy(c.out.Own(at).ResetInts(c.out.N), c.ordinals)
	if err := c.next.Push(c.out); err != nil {
		return err
	}
	c.origins, c.ordinals = c.origins[:0], c.ordinals[:0]
	for _, r := range c.calls {
		r.made.Clear()
	}
	return c.w.Check()
}
