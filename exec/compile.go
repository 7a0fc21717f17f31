package exec

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/operators"
	"github.com/simdsrv/simdsrv/operators/expr"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// compiler turns expressions over the batches of one stream into nodes. Those that are written alike share a node.
type compiler struct {
	x    *executor
	cols []*plan.Column
	// expected is the stream's.
	expected float64
	// perEntry is set inside an expression that runs once for each entry of a dictionary.
	perEntry bool

	inputs map[plan.Expr]inputs
	nodes  map[any]expr.Node
	ids    map[expr.Node]uint32
}

func (x *executor) newCompiler(cols []*plan.Column) *compiler { return &compiler{x: x, cols: cols} }

func (x *executor) compilerOf(s *stream) *compiler {
	return &compiler{x: x, cols: s.cols, expected: s.expected}
}

// compile returns the node for e, or nil for nil. It first runs the subqueries in e.
func (c *compiler) compile(e plan.Expr) expr.Node {
	if e == nil {
		return nil
	}
	return c.node(c.x.resolve(e))
}

func (c *compiler) compileAll(list []plan.Expr) []expr.Node { return mapSlice(list, c.compile) }

func mapSlice[T, U any](list []T, f func(T) U) []U {
	out := make([]U, len(list))
	for i, x := range list {
		out[i] = f(x)
	}
	return out
}

// inputs says what an expression depends on.
type inputs struct {
	// column is the only one that it reads, if any.
	column            *plan.Column
	several, volatile bool
}

func (c *compiler) inputsOf(e plan.Expr) inputs {
	switch e := e.(type) {
	case *plan.Column:
		return inputs{column: e}
	case *plan.Const:
		return inputs{}
	}
	in, known := c.inputs[e]
	if known {
		return in
	}
	if call, ok := e.(*plan.Call); ok {
		in.volatile = call.Func.Volatility == functions.Volatile
	}
	plan.MapOperands(e, func(operand plan.Expr) plan.Expr {
		of := c.inputsOf(operand)
		in.several = in.several || of.several || in.column != nil && of.column != nil && in.column != of.column
		in.volatile = in.volatile || of.volatile
		if of.column != nil {
			in.column = of.column
		}
		return operand
	})
	if c.inputs == nil {
		c.inputs = map[plan.Expr]inputs{}
	}
	c.inputs[e] = in
	return in
}

// textColumn returns the string column that e is a function of, or nil.
func (c *compiler) textColumn(e plan.Expr) *plan.Column {
	in := c.inputsOf(e)
	if c.perEntry || in.column == nil || in.several || in.volatile || in.column.T.Rep() != types.RepString {
		return nil
	}
	return in.column
}

func (c *compiler) entries(e plan.Expr, column *plan.Column) *expr.PerEntry {
	inner := &compiler{x: c.x, cols: []*plan.Column{column}, perEntry: true, inputs: c.inputs}
	return expr.NewPerEntry(c.x.Run.Memory, indexOf(c.cols, column), inner.node(e), int(min(c.expected, vector.MaxRows)))
}

func (c *compiler) node(e plan.Expr) expr.Node {
	switch e := e.(type) {
	case *plan.Column:
		return expr.Column(indexOf(c.cols, e), e.T)
	case *plan.Const:
		return expr.Const(e.T, e.Value)
	case *plan.IsNull:
		return expr.IsNull(c.node(e.Arg))
	}
	if column := c.textColumn(e); column != nil {
		return c.entries(e, column)
	}
	switch e := e.(type) {
	case *plan.Call:
		return c.call(byCoordinates(e))
	case *plan.Compare:
		return compare(e.Op, c.node(e.Left), c.node(e.Right))
	case *plan.And:
		return expr.And(mapSlice(e.Args, c.node))
	case *plan.Or:
		return expr.Or(mapSlice(e.Args, c.node))
	case *plan.Not:
		return expr.Not(c.node(e.Arg))
	case *plan.In:
		return expr.In(c.node(e.Arg), mapSlice(e.List, c.node))
	case *plan.Coalesce:
		return c.share(e, e, func() expr.Node { return expr.Coalesce(e.T, mapSlice(e.Args, c.node)) })
	case *plan.Case:
		return c.share(e, e, func() expr.Node { return c.choice(e) })
	default:
		panic(fmt.Sprintf("exec: cannot evaluate a %T", e))
	}
}

func kernelOp(op plan.CompareOp) kernels.Op {
	return [...]kernels.Op{
		plan.Eq: kernels.Eq, plan.Ne: kernels.Ne, plan.Lt: kernels.Lt, plan.Le: kernels.Le, plan.Gt: kernels.Gt, plan.Ge: kernels.Ge,
	}[op]
}

func compare(op plan.CompareOp, left, right expr.Node) expr.Node {
	switch op {
	case plan.NotDistinct:
		return expr.Same(left, right)
	case plan.Distinct:
		return expr.Not(expr.Same(left, right))
	default:
		return expr.Compare(kernelOp(op), left, right)
	}
}

func (c *compiler) choice(e *plan.Case) expr.Node {
	inner := c
	var operand *plan.Column
	if e.Operand != nil {
		operand = &plan.Column{T: e.Operand.Type()}
		inner = &compiler{x: c.x, cols: append(slices.Clip(c.cols), operand), perEntry: c.perEntry, inputs: c.inputs}
	}
	var conditions, results []expr.Node
	for _, when := range e.Whens {
		if operand != nil {
			when.If = &plan.Compare{Op: plan.Eq, Left: operand, Right: when.If}
		}
		conditions, results = append(conditions, inner.node(when.If)), append(results, inner.node(when.Then))
	}
	node := expr.Case(e.T, conditions, append(results, inner.node(e.Else)))
	if operand != nil {
		return expr.Let(len(c.cols), c.node(e.Operand), node)
	}
	return node
}

// The keys under which nodes are shared.
type (
	constKey struct {
		t     types.Type
		value types.Value
		float uint64
	}
	callKey struct {
		fn   *functions.Function
		t    types.Type
		args string
	}
)

func (c *compiler) call(e *plan.Call) expr.Node {
	args := make([]expr.Node, len(e.Args))
	var ids []byte
	for i, arg := range e.Args {
		switch arg := arg.(type) {
		case *plan.Column:
			args[i] = c.intern(arg, func() expr.Node { return c.node(arg) })
		case *plan.Const:
			args[i] = c.intern(constKey{arg.T, arg.Value, math.Float64bits(arg.Value.Float)}, func() expr.Node { return c.node(arg) })
		default:
			args[i] = c.node(arg)
		}
		ids = binary.LittleEndian.AppendUint32(ids, c.idOf(args[i]))
	}
	return c.share(e, callKey{e.Func, e.T, string(ids)}, func() expr.Node { return expr.Call(e.Func, e.T, args) })
}

// share returns the one node for a key, unless each evaluation of e may differ.
func (c *compiler) share(e plan.Expr, key any, create func() expr.Node) expr.Node {
	if c.inputsOf(e).volatile {
		return create()
	}
	return c.intern(key, func() expr.Node { return expr.Shared(create()) })
}

func (c *compiler) intern(key any, create func() expr.Node) expr.Node {
	n, ok := c.nodes[key]
	if !ok {
		if n = create(); c.nodes == nil {
			c.nodes = map[any]expr.Node{}
		}
		c.nodes[key] = n
	}
	return n
}

func (c *compiler) idOf(n expr.Node) uint32 {
	id, ok := c.ids[n]
	if !ok {
		if c.ids == nil {
			c.ids = map[expr.Node]uint32{}
		}
		id = uint32(len(c.ids))
		c.ids[n] = id
	}
	return id
}

// NewProjector returns a function that evaluates expressions, without parameters, over batches with the given
// columns. It serves one goroutine, and its result holds until the next call.
func NewProjector(run *operators.Run, inputs []*plan.Column, exprs []plan.Expr) func(*vector.Batch) (*vector.Batch, error) {
	var out *vector.Batch
	project := expr.Project{Columns: newExecutor(Options{Run: run}).newCompiler(inputs).compileAll(exprs)}.
		Open(run.Caller(), operators.PushFunc(func(b *vector.Batch) error {
			out = b
			return nil
		}))
	return func(in *vector.Batch) (*vector.Batch, error) {
		err := project.Push(in)
		return out, err
	}
}
