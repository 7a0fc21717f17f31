// Package rewrite holds what the optimizer's passes share: the state of one optimization, traversals, and
// constructors of nodes. It knows nothing of the passes or of costs.
//
// The passes keep two invariants: a column is defined in one place, and no node appears twice in a plan. A pass
// may give a node more columns than it had. It reports a query's error by a panic with a *sqlerr.Error.
package rewrite

import (
	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// Context is the state of one optimization.
type Context struct {
	// Query is the query being made. It hands out new columns.
	Query     *plan.Query
	Functions *functions.Table
	Env       *functions.Env

	definitions map[*plan.Shared]plan.Branch
	outputs     map[plan.Node]plan.ColumnSet
	cloned      int
	steps       int
}

// stepsPerCheck is how much work is done between two looks at whether the statement was cancelled.
const stepsPerCheck = 1024

// Step counts a small piece of work, and now and then ends the optimization if the statement was cancelled.
func (c *Context) Step() {
	if c.steps++; c.steps%stepsPerCheck == 0 {
		if err := c.Env.Err(); err != nil {
			panic(sqlerr.From(err))
		}
	}
}

// Define records what the scans of shared read: the definition of a With, or the anchor of a Recursive.
func (c *Context) Define(shared *plan.Shared, definition plan.Branch) {
	if c.definitions == nil {
		c.definitions = map[*plan.Shared]plan.Branch{}
	}
	c.definitions[shared] = definition
}

// Definition returns what Define recorded. It may be an earlier plan for the same rows.
func (c *Context) Definition(shared *plan.Shared) (plan.Branch, bool) {
	definition, ok := c.definitions[shared]
	return definition, ok
}

// Outputs returns the columns of n's rows. The caller does not change the set.
func (c *Context) Outputs(n plan.Node) plan.ColumnSet {
	switch n := n.(type) {
	case *plan.Filter:
		return c.Outputs(n.Input)
	case *plan.Sort:
		return c.Outputs(n.Input)
	case *plan.Limit:
		return c.Outputs(n.Input)
	case *plan.With:
		return c.Outputs(n.Input)
	}
	c.Step()
	set, ok := c.outputs[n]
	if ok {
		return set
	}
	if join, ok := n.(*plan.Join); ok {
		set = c.joinOutputs(join)
	} else {
		set = plan.SetOf(n.Columns()...)
	}
	if c.outputs == nil {
		c.outputs = map[plan.Node]plan.ColumnSet{}
	}
	c.outputs[n] = set
	return set
}

func (c *Context) joinOutputs(n *plan.Join) plan.ColumnSet {
	switch n.Kind {
	case plan.Semi, plan.Anti:
		return c.Outputs(n.Left)
	case plan.Mark:
		return c.Outputs(n.Left).Union(plan.SetOf(n.Marker))
	default:
		return c.Outputs(n.Left).Union(c.Outputs(n.Right))
	}
}

// Assign defines a new column as e.
func (c *Context) Assign(name string, e plan.Expr) plan.Assignment {
	if col, ok := e.(*plan.Column); ok {
		name = col.Name
	}
	return plan.Assignment{Column: c.Query.NewColumn(name, e.Type()), Expr: e}
}

// Fresh returns new columns with the names and types of cols.
func (c *Context) Fresh(cols []*plan.Column) []*plan.Column {
	fresh := make([]*plan.Column, len(cols))
	for i, col := range cols {
		fresh[i] = c.Query.NewColumn(col.Name, col.T)
	}
	return fresh
}

// Function returns the overload of a built-in function that takes the given types as they are, or nil.
func (c *Context) Function(name string, args ...types.Type) *functions.Function {
	var generic *functions.Function
	for _, f := range c.Functions.Overloads(name) {
		if len(f.Args) != len(args) {
			continue
		}
		exact, fits := true, true
		for i, want := range f.Args {
			same := want.Base() == args[i].Base()
			exact = exact && same
			fits = fits && (same || want.Is(types.Any) || want.Is(types.AnyElement) || want.Is(types.Text) && args[i].Is(types.Varchar))
		}
		if exact {
			return f
		}
		if fits && generic == nil {
			generic = f
		}
	}
	return generic
}

// Aggregate returns a call of a built-in aggregate, whose result is a new column. It reports whether there is one.
func (c *Context) Aggregate(name string, args ...plan.Expr) (plan.AggregateCall, bool) {
	f := c.Function(name, TypesOf(args)...)
	if f == nil {
		return plan.AggregateCall{}, false
	}
	result := f.Result
	if result.Kind >= types.Any {
		result = args[0].Type()
	}
	return plan.AggregateCall{Column: c.Query.NewColumn(name, result), Func: f, Args: args}, true
}

// MustAggregate is Aggregate for one that the optimizer cannot do without.
func (c *Context) MustAggregate(name string, args ...plan.Expr) plan.AggregateCall {
	call, ok := c.Aggregate(name, args...)
	if !ok {
		panic(errMissing(name))
	}
	return call
}

// Cast returns e as a value of type to, whose modifier is not applied.
func (c *Context) Cast(e plan.Expr, to types.Type) plan.Expr {
	if e.Type().Base() == to.Base() {
		return e
	}
	f := c.Functions.Cast(e.Type(), to.Base(), functions.Explicit)
	if f == nil {
		panic(errMissing("cast to " + to.String()))
	}
	return &plan.Call{Func: f, Args: []plan.Expr{e}, T: to.Base()}
}

// Operator returns a call of a built-in binary operator on two operands whose types it takes as they are.
func (c *Context) Operator(name string, left, right plan.Expr) plan.Expr {
	f := c.Function(name, left.Type(), right.Type())
	if f == nil {
		panic(errMissing(name))
	}
	return &plan.Call{Func: f, Args: []plan.Expr{left, right}, T: f.Result}
}

// TypesOf returns the types of expressions.
func TypesOf(exprs []plan.Expr) []types.Type {
	all := make([]types.Type, len(exprs))
	for i, e := range exprs {
		all[i] = e.Type()
	}
	return all
}

func errMissing(name string) error {
	return sqlerr.New(sqlerr.InternalError, "the function table lacks %s, which the optimizer needs", name)
}
