package bind

import (
	_ "embed" // for the list of PostgreSQL's functions
	"fmt"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/planner/bind/typing"
	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const maxArguments = 100

// postgresFunctions has the names of the functions that PostgreSQL offers its users, one a line.
//
//go:embed postgres_functions.txt
var postgresFunctions string

func postgresHas(name ast.Name) bool {
	return inSystemSchema(name.Schema) && slices.Contains(strings.Fields(postgresFunctions), name.Name)
}

// resolved is a call whose overload is chosen and whose arguments are converted.
type resolved struct {
	fn       *functions.Function
	args     []plan.Expr
	result   types.Type
	instance typing.Instance
}

func (r resolved) call() plan.Expr { return &plan.Call{Func: r.fn, Args: r.args, T: r.result} }

// builtin returns a function that the binder calls on its own account.
func (b *binder) builtin(name string) *functions.Function {
	overloads := b.Functions.Overloads(name)
	if len(overloads) == 0 {
		panic(sqlerr.New(sqlerr.InternalError, "the function table lacks %s", name))
	}
	return overloads[0]
}

func (b *binder) callBuiltin(name string, result types.Type, args ...plan.Expr) plan.Expr {
	return &plan.Call{Func: b.builtin(name), Args: args, T: result}
}

// overloads returns the functions that a name may stand for. Those whose names start with $ are the binder's.
// One outside pg_catalog is listed under its qualified name.
func (b *binder) overloads(name ast.Name) []*functions.Function {
	switch {
	case strings.HasPrefix(name.Name, "$"):
		return nil
	case inSystemSchema(name.Schema):
		return b.Functions.Overloads(name.Name)
	}
	return b.Functions.Overloads(name.Schema + "." + name.Name)
}

func (s *scope) call(call *ast.Call) plan.Expr {
	if literal := looseLiteral(call); literal != nil {
		return s.literal(literal)
	}
	overloads := s.overloads(call.Func)
	switch {
	case call.WithinGroup && slices.ContainsFunc(overloads, func(f *functions.Function) bool { return f.Window != 0 }):
		return s.hypothetical(call)
	case slices.ContainsFunc(overloads, hasOpenColumns):
		panic(sqlerr.Unsupported("%s outside FROM", call.Func.Name).At(call.Position()))
	case call.Over != nil:
		return s.windowCall(call)
	case slices.ContainsFunc(overloads, isAggregate):
		return s.aggregate(call)
	}
	args := s.arguments(call)
	if cast := s.castByName(call, args, overloads); cast != nil {
		return cast
	}
	r := s.resolveCall(call, args)
	if r.fn.Window != 0 {
		panic(errorAt(call.Position(), sqlerr.WrongObjectType, "window function %s requires an OVER clause", call.Func))
	}
	checkPlainCall(call)
	if returnsSet(r.fn) {
		return s.setCall(r, call.Position())
	}
	return r.call()
}

// castByName binds a call such as date(x) or int4(x) as a cast, if it is one.
func (s *scope) castByName(call *ast.Call, args []operand, overloads []*functions.Function) plan.Expr {
	if len(args) != 1 || call.ArgNames != nil || !inSystemSchema(call.Func.Schema) {
		return nil
	}
	from := args[0].typ().Base()
	t, err := types.Lookup(call.Func.Name, nil)
	if err != nil || t.Category() == 'P' || t.Is(types.Unknown) ||
		slices.ContainsFunc(overloads, func(f *functions.Function) bool { return slices.Equal(f.Args, []types.Type{from}) }) {
		return nil
	}
	checkPlainCall(call)
	return s.convert(args[0], t, functions.Explicit)
}

// checkPlainCall refuses the parts of a call that only an aggregate may have.
func checkPlainCall(call *ast.Call) {
	var part string
	switch {
	case call.Star:
		part = call.Func.String() + "(*)"
	case call.Distinct:
		part = "DISTINCT"
	case call.WithinGroup:
		part = "WITHIN GROUP"
	case len(call.OrderBy) > 0:
		part = "ORDER BY"
	case call.Filter != nil:
		part = "FILTER"
	default:
		return
	}
	panic(errorAt(call.Position(), sqlerr.WrongObjectType, "%s specified, but %s is not an aggregate function", part, call.Func))
}

func (s *scope) arguments(call *ast.Call) []operand {
	if len(call.Args) > maxArguments {
		panic(errorAt(call.Position(), sqlerr.TooManyArguments, "cannot pass more than %d arguments to a function", maxArguments))
	}
	args := s.operands(call.Args)
	if !call.Variadic {
		return args
	}
	last := args[len(args)-1]
	if last.typ().Is(types.Unknown) {
		last.expr = s.settle(last, types.ArrayOf(types.Of(types.Text)))
	}
	elements, ok := s.elements(last)
	if !ok {
		panic(sqlerr.Unsupported("VARIADIC with an array that is not written out").At(start(last.src)))
	}
	return append(args[:len(args)-1], elements...)
}

// candidate is an overload as a call would use it.
type candidate struct {
	fn *functions.Function
	// slots[i] is the position of the call's argument i among the function's.
	slots []int
}

// fit places a call's arguments among a function's.
func fit(fn *functions.Function, n int, names []string) (candidate, bool) {
	c := candidate{fn, make([]int, n)}
	if n > len(fn.Args) && (!fn.Variadic || names != nil) {
		return c, false
	}
	for i := range n {
		slot := i
		if i < len(names) && names[i] != "" {
			if slot = slices.Index(fn.ArgNames, names[i]); slot < 0 || slices.Contains(c.slots[:i], slot) {
				return c, false
			}
		}
		c.slots[i] = slot
	}
	for required := range len(fn.Args) - len(fn.Defaults) {
		if !slices.Contains(c.slots, required) {
			return c, false
		}
	}
	return c, true
}

func (c candidate) params() []types.Type {
	params := make([]types.Type, len(c.slots))
	for i, slot := range c.slots {
		params[i] = c.fn.Args[min(slot, len(c.fn.Args)-1)]
	}
	return params
}

func candidates(overloads []*functions.Function, n int, names []string) (list []candidate, signatures [][]types.Type) {
	for _, fn := range overloads {
		c, ok := fit(fn, n, names)
		if !ok {
			continue
		}
		// Of two that look the same to this call, the one that is not variadic wins.
		params := c.params()
		if i := typing.Exact(signatures, params); i == typing.NoMatch {
			list, signatures = append(list, c), append(signatures, params)
		} else if list[i].fn.Variadic {
			list[i] = c
		}
	}
	return list, signatures
}

const castHint = " You might need to add explicit type casts."

func (s *scope) resolveCall(call *ast.Call, args []operand) resolved {
	overloads := s.overloads(call.Func)
	list, signatures := candidates(overloads, len(args), call.ArgNames)
	i := s.rules.Choose(signatures, typesOf(args))
	switch {
	case i >= 0:
		return s.apply(list[i], args)
	case i == typing.Ambiguous:
		panic(errorAt(call.Position(), sqlerr.AmbiguousFunction, "function %s is not unique", signature(call, args)).
			WithHint("Could not choose a best candidate function." + castHint))
	case len(overloads) > 0 && call.Func.Schema == "mysql":
		panic(sqlerr.Unsupported("in MySQL's dialect, the conversion or call %s", signature(call, args)).At(call.Position()))
	case len(overloads) == 0 && postgresHas(call.Func):
		panic(sqlerr.Unsupported("function %s", call.Func.Name).At(call.Position()))
	}
	panic(errorAt(call.Position(), sqlerr.UndefinedFunction, "function %s does not exist", signature(call, args)).
		WithHint("No function matches the given name and argument types." + castHint))
}

func signature(call *ast.Call, args []operand) string {
	parts := make([]string, len(args))
	for i, arg := range args {
		parts[i] = arg.typ().Base().String()
		if i < len(call.ArgNames) && call.ArgNames[i] != "" {
			parts[i] = call.ArgNames[i] + " => " + parts[i]
		}
	}
	return fmt.Sprintf("%s(%s)", call.Func, strings.Join(parts, ", "))
}

// apply converts the arguments for the overload that was chosen, and fills in its defaults.
func (b *binder) apply(c candidate, args []operand) resolved {
	params := c.params()
	r := resolved{fn: c.fn, args: make([]plan.Expr, max(len(args), len(c.fn.Args)))}
	r.instance, _ = b.rules.Instantiate(params, typesOf(args))
	for i, arg := range args {
		r.args[c.slots[i]] = b.pass(arg, actual(r.instance, params[i]))
	}
	first := len(c.fn.Args) - len(c.fn.Defaults)
	for i, v := range c.fn.Defaults {
		if r.args[first+i] == nil {
			r.args[first+i] = &plan.Const{Value: v, T: actual(r.instance, c.fn.Args[first+i])}
		}
	}
	if len(c.fn.Columns) == 0 {
		r.result = actual(r.instance, c.fn.Result)
	}
	return r
}

// actual returns the type that a declared one stands for in a call.
func actual(in typing.Instance, declared types.Type) types.Type {
	t, ok := in.Apply(declared)
	switch {
	case !ok:
		panic(errMultidimensional())
	case t.Kind == types.Unknown && declared.Kind != types.Unknown:
		panic(sqlerr.New(sqlerr.DatatypeMismatch, "could not determine polymorphic type because input has type unknown"))
	}
	return t
}

func (s *scope) operator(e *ast.Operator) plan.Expr {
	checkOperatorSchema(e.Schema, e.Op, e.Position())
	if e.Left == nil {
		return s.resolveOperator(e.Op, []operand{s.operand(e.Right)}, e.Position()).call()
	}
	if op, ok := comparisonOp(e.Op); ok {
		return s.compareSyntax(op, e.Left, e.Right, e.Position())
	}
	return s.binary(e.Op, s.operand(e.Left), s.operand(e.Right), e.Position())
}

func checkOperatorSchema(schema, op string, position int) {
	if !inSystemSchema(schema) {
		panic(errorAt(position, sqlerr.UndefinedFunction, "operator does not exist: %s.%s", schema, op))
	}
}

// binary applies an infix operator, which may be a comparison.
func (b *binder) binary(name string, left, right operand, position int) plan.Expr {
	if op, ok := comparisonOp(name); ok {
		return b.compareValues(op, left, right, position)
	}
	return b.resolveOperator(name, []operand{left, right}, position).call()
}

func (b *binder) resolveOperator(name string, args []operand, position int) resolved {
	var list []*functions.Function
	var signatures [][]types.Type
	for _, fn := range b.Functions.Overloads(name) {
		if len(fn.Args) == len(args) {
			list, signatures = append(list, fn), append(signatures, fn.Args)
		}
	}
	i := b.rules.ChooseOperator(signatures, typesOf(args))
	if i == typing.Ambiguous {
		panic(errorAt(position, sqlerr.AmbiguousFunction, "operator is not unique: %s", operatorSignature(name, args)).
			WithHint("Could not choose a best candidate operator." + castHint))
	}
	if i == typing.NoMatch {
		panic(errNoOperator(name, args, position))
	}
	return b.apply(candidate{list[i], []int{0, 1}[:len(args)]}, args)
}

func operatorSignature(name string, args []operand) string {
	if len(args) == 1 {
		return fmt.Sprintf("%s %s", name, args[0].typ().Base())
	}
	return fmt.Sprintf("%s %s %s", args[0].typ().Base(), name, args[1].typ().Base())
}

func errNoOperator(name string, args []operand, position int) *sqlerr.Error {
	err := errorAt(position, sqlerr.UndefinedFunction, "operator does not exist: %s", operatorSignature(name, args))
	if len(args) == 1 {
		return err.WithHint("No operator matches the given name and argument type. You might need to add an explicit type cast.")
	}
	return err.WithHint("No operator matches the given name and argument types." + castHint)
}
