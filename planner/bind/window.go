package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

// windows are the window functions of one level.
type windows struct {
	// named holds the WINDOW clause in order, each with the window that it extends merged in.
	named []*ast.Window
	// nodes have no inputs yet.
	nodes  []*plan.Window
	inputs inputs
	inCall bool
}

func (s *scope) nameWindows(defs []*ast.Window) {
	w := &s.windows
	for _, def := range defs {
		if w.lookup(def.Name) != nil {
			panic(errorAt(def.Position(), sqlerr.WindowingError, `window "%s" is already defined`, def.Name))
		}
		checkTargetCount(len(w.named))
		w.named = append(w.named, w.merged(def))
	}
}

func (w *windows) lookup(name string) *ast.Window {
	if i := slices.IndexFunc(w.named, func(def *ast.Window) bool { return def.Name == name }); i >= 0 {
		return w.named[i]
	}
	return nil
}

func (w *windows) find(name string, position int) *ast.Window {
	def := w.lookup(name)
	if def == nil {
		panic(errorAt(position, sqlerr.UndefinedObject, `window "%s" does not exist`, name))
	}
	return def
}

// merged returns a window with the clauses of the one that it extends.
func (w *windows) merged(def *ast.Window) *ast.Window {
	if def.Base == "" {
		return def
	}
	base, position := w.find(def.Base, def.Position()), def.Position()
	switch {
	case len(def.PartitionBy) > 0:
		panic(errorAt(position, sqlerr.WindowingError, `cannot override PARTITION BY clause of window "%s"`, def.Base))
	case len(def.OrderBy) > 0 && len(base.OrderBy) > 0:
		panic(errorAt(position, sqlerr.WindowingError, `cannot override ORDER BY clause of window "%s"`, def.Base))
	case base.Frame != nil:
		panic(errorAt(position, sqlerr.WindowingError, `cannot copy window "%s" because it has a frame clause`, def.Base))
	}
	whole := *def
	whole.PartitionBy, whole.OrderBy = base.PartitionBy, slices.Concat(base.OrderBy, def.OrderBy)
	return &whole
}

// checkNamedWindows finds the mistakes in the windows that no call uses.
func (s *scope) checkNamedWindows() {
	for _, def := range s.windows.named {
		s.windowKeys(def)
	}
}

func (s *scope) windowCall(call *ast.Call) plan.Expr {
	w := &s.windows
	s.checkWindowAllowed(call.Position())
	w.inCall = true
	r := s.resolveCall(call, s.arguments(call))
	checkWindowCall(call, r)
	wc := plan.WindowCall{Func: r.fn}
	if call.Filter != nil {
		wc.Filter = s.windowInput(&w.inputs.filters, s.condition(call.Filter, "FILTER", "FILTER"))
	}
	w.inCall = false
	for _, arg := range r.args {
		wc.Args = append(wc.Args, s.windowInput(&w.inputs.values, guarded(arg, wc.Filter)))
	}
	def := w.merged(call.Over)
	if def.Name != "" {
		def = w.find(def.Name, def.Position())
	}
	node := again(s.binder, func() *plan.Window { return s.windowKeys(def) })
	wc.Frame = s.frame(def, node.OrderBy)
	return s.addWindowCall(node, wc, r.result)
}

// windowInput returns a column for an expression. Even a column of FROM is copied, so that regroup finds all
// that the windows read in one place.
func (s *scope) windowInput(list *[]plan.Assignment, e plan.Expr) *plan.Column {
	if col, ok := s.isInput(e); ok {
		return s.share(list, col.Name, col)
	}
	return s.asColumn(list, e)
}

func (s *scope) checkWindowAllowed(position int) {
	switch {
	case s.grouping.inAggregate && s.clause.allows&allowWindows != 0:
		panic(errorAt(position, sqlerr.GroupingError, "aggregate function calls cannot contain window function calls"))
	case s.windows.inCall:
		panic(errorAt(position, sqlerr.WindowingError, "window function calls cannot be nested"))
	case s.clause.allows&allowWindows == 0:
		panic(errorAt(position, sqlerr.WindowingError, "window functions are not allowed in %s", s.clause.name))
	}
}

func checkWindowCall(call *ast.Call, r resolved) {
	name, position := call.Func.Name, call.Position()
	switch {
	case !isAggregate(r.fn) && r.fn.Window == 0:
		panic(errorAt(position, sqlerr.WrongObjectType,
			"OVER specified, but %s is not a window function nor an aggregate function", name))
	case r.fn.OrderedSet || call.WithinGroup:
		panic(errorAt(position, sqlerr.FeatureNotSupported, "OVER is not supported for ordered-set aggregate %s", name))
	case call.Distinct:
		panic(errorAt(position, sqlerr.FeatureNotSupported, "DISTINCT is not implemented for window functions"))
	case len(call.OrderBy) > 0:
		panic(errorAt(position, sqlerr.FeatureNotSupported, "aggregate ORDER BY is not implemented for window functions"))
	case isAggregate(r.fn):
		checkAggregateCall(call, r.fn, len(r.args))
	case call.Filter != nil:
		panic(errorAt(position, sqlerr.FeatureNotSupported, "FILTER is not implemented for non-aggregate window functions"))
	}
}

// windowKeys returns a node that has only the partitioning and the order of a window.
func (s *scope) windowKeys(def *ast.Window) *plan.Window {
	defer s.enter("window definitions", allowAggregates|allowSubqueries)()
	node := &plan.Window{}
	for _, e := range def.PartitionBy {
		key := s.typed(s.operand(e))
		checkEquality(key.Type(), e)
		node.PartitionBy = append(node.PartitionBy, s.windowInput(&s.windows.inputs.values, key))
	}
	for _, o := range def.OrderBy {
		key := s.typed(s.operand(o.Expr))
		checkOrdering(key.Type(), o.Expr)
		node.OrderBy = append(node.OrderBy, directionOf(o).key(s.windowInput(&s.windows.inputs.values, key)))
	}
	return node
}

// addWindowCall returns the column of a call, which equal calls share, as those of equal windows share a node.
func (s *scope) addWindowCall(keys *plan.Window, call plan.WindowCall, result types.Type) plan.Expr {
	w := &s.windows
	i := slices.IndexFunc(w.nodes, func(n *plan.Window) bool {
		return slices.Equal(n.PartitionBy, keys.PartitionBy) && slices.Equal(n.OrderBy, keys.OrderBy)
	})
	if i < 0 {
		i, w.nodes = len(w.nodes), append(w.nodes, keys)
		checkTargetCount(len(w.nodes))
	}
	node := w.nodes[i]
	for _, c := range node.Calls[:min(len(node.Calls), maxShared)] {
		if c.Func == call.Func && c.Filter == call.Filter && slices.Equal(c.Args, call.Args) && sameFrame(c.Frame, call.Frame) {
			return c.Column
		}
	}
	call.Column = s.newColumn(call.Func.Name, result)
	node.Calls = append(node.Calls, call)
	return call.Column
}

func sameFrame(a, b plan.Frame) bool {
	return a.Mode == b.Mode && a.Exclude == b.Exclude && a.Start.Kind == b.Start.Kind && a.End.Kind == b.End.Kind &&
		plan.Equal(a.Start.Offset, b.Start.Offset) && plan.Equal(a.End.Offset, b.End.Offset)
}

func (s *scope) windowNodes(input plan.Node) plan.Node {
	w := &s.windows
	if len(w.nodes) == 0 {
		return input
	}
	for _, list := range [][]plan.Assignment{w.inputs.filters, w.inputs.values} {
		for i := range list {
			list[i].Expr = s.relabel(s.regroupOperand(list[i].Expr), list[i].Column.T)
		}
	}
	input = w.inputs.over(input)
	for _, node := range w.nodes {
		node.Input, input = input, node
	}
	return input
}

// numberRows adds a column that counts the rows of each partition from 1.
func (b *binder) numberRows(input plan.Node, partition []*plan.Column, order []plan.SortKey) (plan.Node, *plan.Column) {
	fn := b.builtin("row_number")
	call := plan.WindowCall{Column: b.newColumn(fn.Name, fn.Result), Func: fn, Frame: defaultFrame()}
	return &plan.Window{Input: input, PartitionBy: partition, OrderBy: order, Calls: []plan.WindowCall{call}}, call.Column
}

func defaultFrame() plan.Frame {
	return plan.Frame{Start: plan.Bound{Kind: plan.UnboundedPreceding}, End: plan.Bound{Kind: plan.CurrentRow}}
}

// frame binds a window's frame. The enumerations of ast and plan list the same things in the same order.
func (s *scope) frame(def *ast.Window, order []plan.SortKey) plan.Frame {
	f := def.Frame
	if f == nil {
		return defaultFrame()
	}
	if f.Mode == ast.FrameGroups && len(order) == 0 {
		panic(errorAt(def.Position(), sqlerr.WindowingError, "GROUPS mode requires an ORDER BY clause"))
	}
	bound := func(b ast.Bound) plan.Bound {
		return plan.Bound{Kind: plan.BoundKind(b.Kind), Offset: s.frameOffset(b.Offset, def, order)}
	}
	return plan.Frame{Mode: plan.FrameMode(f.Mode), Start: bound(f.Start), End: bound(f.End), Exclude: plan.Exclusion(f.Exclude)}
}

func (s *scope) frameOffset(e ast.Expr, def *ast.Window, order []plan.SortKey) plan.Expr {
	switch {
	case e == nil:
		return nil
	case def.Frame.Mode == ast.FrameRows:
		return s.fixedValue(e, "window ROWS", "ROWS", types.Of(types.Int8))
	case def.Frame.Mode == ast.FrameGroups:
		return s.fixedValue(e, "window GROUPS", "GROUPS", types.Of(types.Int8))
	case len(order) != 1:
		panic(errorAt(def.Position(), sqlerr.WindowingError,
			"RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column"))
	}
	const refusal = "RANGE with offset PRECEDING/FOLLOWING is not supported for column type %s"
	offset, key := s.fixedOperand(e, "window RANGE", "RANGE"), order[0].Column.T.Base()
	t, ok := rangeOffsetType(key)
	if !ok {
		panic(errorAt(start(e), sqlerr.FeatureNotSupported, refusal, key))
	}
	if !s.rules.Coercible(offset.typ(), t) {
		panic(errorAt(start(e), sqlerr.FeatureNotSupported, refusal+" and offset type %s", key, offset.typ().Base()).
			WithHint("Cast the offset value to an appropriate type."))
	}
	return s.implicit(offset, t)
}

func rangeOffsetType(key types.Type) (types.Type, bool) {
	switch key.Kind {
	case types.Int2, types.Int4, types.Int8:
		return types.Of(types.Int8), !key.Array
	case types.Float4, types.Float8:
		return types.Of(types.Float8), !key.Array
	case types.Date, types.Time, types.Timestamp, types.TimestampTZ, types.Interval:
		return types.Of(types.Interval), !key.Array
	}
	return key, key.Is(types.Numeric)
}
