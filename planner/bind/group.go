package bind

import (
	"fmt"
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const (
	maxGroupingSets = 4096
	maxCubeElements = 12
	maxGroupingArgs = 31
)

// grouping is the GROUP BY and the aggregates of one level.
type grouping struct {
	// present is set once the query is known to be grouped.
	present bool
	keys    []plan.Assignment
	// columnKeys indexes the keys that are plain columns, and computedKeys lists the others.
	columnKeys   map[*plan.Column]int
	computedKeys []int
	// written holds the keys that have subqueries, which only their spelling can identify.
	written []operand
	// repeats holds the keys of targets that repeat an earlier one. A grouping set may have one without the other.
	repeats []int
	// sets is nil unless there are several.
	sets     [][]int
	setIndex *plan.Column
	// expands are the set-returning functions in the keys.
	expands [][]plan.SetCall

	calls []plan.AggregateCall
	// inputs are computed for the aggregates that need columns.
	inputs      inputs
	inAggregate bool
	// direct are the direct arguments of ordered-set aggregates.
	direct []plan.Expr
	// positions tells where a column was last named, and ungrouped is the first that a subquery must not name.
	positions map[*plan.Column]int
	ungrouped *sqlerr.Error
}

func (s *scope) groupBy(sel *ast.Select, list *targetList) {
	if len(sel.GroupBy) == 0 {
		return
	}
	defer s.enter("GROUP BY", allowSets|allowSubqueries)()
	g := &s.grouping
	g.present, g.columnKeys = true, map[*plan.Column]int{}
	sets := [][]int{nil}
	for _, item := range sel.GroupBy {
		sets = crossSets(sets, s.groupItem(item, list), item.Position())
	}
	for _, i := range g.repeats {
		if _, ok := g.find(g.keys[i].Expr); !ok {
			g.index(i)
		}
	}
	for i, set := range sets {
		slices.Sort(set)
		sets[i] = slices.Compact(set)
	}
	if sel.GroupDistinct {
		slices.SortFunc(sets, slices.Compare)
		sets = slices.CompactFunc(sets, slices.Equal)
	}
	if len(sets) > 1 {
		g.sets, g.setIndex = sets, s.ownColumn("grouping set", types.Of(types.Int4))
	}
	g.expands = s.takeBeforeGrouping()
}

// ownColumn defines a column that exists after grouping.
func (s *scope) ownColumn(name string, t types.Type) *plan.Column {
	col := s.newColumn(name, t)
	s.origins[col] = origin{scope: s}
	return col
}

func checkSetCount(n, position int) {
	if n > maxGroupingSets {
		panic(errorAt(position, sqlerr.StatementTooComplex, "too many grouping sets present (maximum %d)", maxGroupingSets))
	}
}

// crossSets returns the union of each set of a with each of b.
func crossSets(a, b [][]int, position int) [][]int {
	if len(b) == 1 {
		for i := range a {
			a[i] = append(a[i], b[0]...)
		}
		return a
	}
	checkSetCount(len(a)*len(b), position)
	var sets [][]int
	for _, x := range a {
		for _, y := range b {
			sets = append(sets, slices.Concat(x, y))
		}
	}
	return sets
}

// groupItem returns the grouping sets that an item stands for.
func (s *scope) groupItem(item ast.GroupItem, list *targetList) [][]int {
	sets := [][]int{nil}
	switch item.Kind {
	case ast.GroupExprs:
		for _, e := range item.Exprs {
			sets[0] = append(sets[0], s.groupKey(e, list))
		}
	case ast.GroupRollup:
		checkSetCount(len(item.Items)+1, item.Position())
		for _, part := range item.Items {
			sets = append(sets, slices.Concat(sets[len(sets)-1], s.groupItem(part, list)[0]))
		}
		slices.Reverse(sets)
	case ast.GroupCube:
		if len(item.Items) > maxCubeElements {
			panic(errorAt(item.Position(), sqlerr.TooManyColumns, "CUBE is limited to %d elements", maxCubeElements))
		}
		for _, part := range item.Items {
			sets = crossSets(sets, append(s.groupItem(part, list), nil), item.Position())
		}
	case ast.GroupSets:
		sets = nil
		for _, part := range item.Items {
			sets = append(sets, s.groupItem(part, list)...)
			checkSetCount(len(sets), item.Position())
		}
	}
	return sets
}

// groupKey returns the index of the key that e stands for. A column of FROM wins over a target's name.
func (s *scope) groupKey(e ast.Expr, list *targetList) int {
	var t *target
	if !s.namesColumn(e) {
		t = s.namedTarget(e, list, "GROUP BY")
	}
	repeat := t != nil && list.repeats(t)
	if t == nil {
		t = &target{name: s.columnName(e), src: e}
		s.bindTarget(t)
	}
	t.expr = s.typed(t.operand())
	checkEquality(t.expr.Type(), e)
	g := &s.grouping
	if t.key != nil {
		return slices.IndexFunc(g.keys, func(key plan.Assignment) bool { return key.Column == t.key })
	}
	i, ok := g.find(t.expr)
	if !ok || repeat {
		if i = s.addKey(s.targetName(t), t.expr); repeat {
			g.repeats = append(g.repeats, i)
		} else {
			g.index(i)
		}
		checkTargetCount(len(g.keys))
		if hasSubquery(t.expr) {
			g.written = append(g.written, t.operand())
		}
	}
	t.key = g.keys[i].Column
	return i
}

func (s *scope) namesColumn(e ast.Expr) bool {
	ref, ok := e.(*ast.ColumnRef)
	if !ok || len(ref.Parts) > 1 {
		return false
	}
	_, found := s.findColumn(ref.Parts[0], ref.Position())
	return found != nil
}

func (g *grouping) find(e plan.Expr) (int, bool) {
	if col, ok := e.(*plan.Column); ok {
		i, ok := g.columnKeys[col]
		return i, ok
	}
	for _, i := range g.computedKeys {
		if plan.Equal(g.keys[i].Expr, e) {
			return i, true
		}
	}
	return 0, false
}

// writtenKey returns the expression of a key with a subquery that is spelled like e, or nil.
func (g *grouping) writtenKey(e ast.Expr) plan.Expr {
	for _, key := range g.written {
		if sameSyntax(key.src, e) {
			return key.expr
		}
	}
	return nil
}

func (s *scope) addKey(name string, e plan.Expr) int {
	g := &s.grouping
	i := len(g.keys)
	key := s.define(&g.keys, name, e)
	s.origins[key] = origin{scope: s}
	return i
}

// index lets a key be found by its expression.
func (g *grouping) index(i int) {
	if col, ok := g.keys[i].Expr.(*plan.Column); ok {
		g.columnKeys[col] = i
	} else {
		g.computedKeys = append(g.computedKeys, i)
	}
}

// keyFor returns the key that holds a column of FROM, or nil. A column that a grouped primary key determines
// becomes a key itself.
func (s *scope) keyFor(col *plan.Column) *plan.Column {
	g := &s.grouping
	i, ok := g.columnKeys[col]
	if !ok {
		if !s.primaryKeyGrouped(s.origins[col].item) {
			return nil
		}
		i = s.addKey(col.Name, col)
		g.index(i)
		for n := range g.sets {
			g.sets[n] = append(g.sets[n], i)
		}
	}
	return g.keys[i].Column
}

func (s *scope) primaryKeyGrouped(it *item) bool {
	if it.table == nil || it.table.PrimaryKey() == nil {
		return false
	}
	g, missing := &s.grouping, len(it.table.PrimaryKey().Columns)
	for col, i := range g.columnKeys {
		o := s.origins[col]
		if o.item == it && slices.Contains(it.table.PrimaryKey().Columns, o.ordinal) &&
			!slices.ContainsFunc(g.sets, func(set []int) bool { return !slices.Contains(set, i) }) {
			missing--
		}
	}
	return missing == 0
}

// isInput reports whether e is a column of this level's FROM.
func (s *scope) isInput(e plan.Expr) (*plan.Column, bool) {
	col, ok := e.(*plan.Column)
	if !ok {
		return nil, false
	}
	o := s.origins[col]
	return col, o.scope == s && o.item != nil
}

// useAfterGrouping notes a reference to FROM in a clause that follows grouping. That of a subquery is turned
// to the keys at once, as regroup does not enter subqueries.
func (s *scope) useAfterGrouping(e plan.Expr, position int, fromSubquery bool) plan.Expr {
	g := &s.grouping
	col, ok := s.isInput(e)
	switch {
	case !ok:
		return plan.MapOperands(e, func(x plan.Expr) plan.Expr { return s.useAfterGrouping(x, position, fromSubquery) })
	case !fromSubquery:
		if g.positions == nil {
			g.positions = map[*plan.Column]int{}
		}
		if g.positions[col] == 0 {
			g.positions[col] = position
		}
		return col
	}
	if key := s.keyFor(col); key != nil {
		return key
	}
	if g.ungrouped == nil {
		g.ungrouped = errorAt(position, sqlerr.GroupingError, `subquery uses ungrouped column "%s" from outer query`,
			s.qualifiedName(col))
	}
	return col
}

func (s *scope) qualifiedName(col *plan.Column) string {
	return fmt.Sprintf("%s.%s", s.origins[col].item.name, s.origins[col].name)
}

// regroup turns an expression over the columns of FROM into one over the keys, if the query is grouped.
func (s *scope) regroup(e plan.Expr) plan.Expr {
	g := &s.grouping
	if _, constant := e.(*plan.Const); constant || !g.present {
		return e
	}
	if i, ok := g.find(e); ok {
		return g.keys[i].Column
	}
	if col, ok := s.isInput(e); ok {
		if key := s.keyFor(col); key != nil {
			return key
		}
		panic(errorAt(g.positions[col], sqlerr.GroupingError,
			`column "%s" must appear in the GROUP BY clause or be used in an aggregate function`, s.qualifiedName(col)))
	}
	if sub, ok := e.(*plan.Subquery); ok && sub.Kind == plan.Any {
		return &plan.Subquery{Kind: sub.Kind, Root: sub.Root, Value: s.regroup(sub.Value)}
	}
	return plan.MapOperands(e, s.regroupOperand)
}

// regroupOperand is regroup for an operand. One that is a varchar may be standing for text, and so for a key v::text.
func (s *scope) regroupOperand(e plan.Expr) plan.Expr {
	g := &s.grouping
	if _, grouped := g.find(e); !grouped && e.Type().Is(types.Varchar) {
		for _, i := range g.computedKeys {
			if varchar := relabeled(g.keys[i].Expr); varchar != nil && plan.Equal(varchar, e) {
				return g.keys[i].Column
			}
		}
	}
	return s.regroup(e)
}

// aggregateNode groups input, if the query is grouped. It first settles the keys, to which regroup may add.
func (s *scope) aggregateNode(input plan.Node, later []plan.Expr) plan.Node {
	g := &s.grouping
	if !g.present {
		return input
	}
	for _, e := range slices.Concat(later, g.direct) {
		s.regroupOperand(e)
	}
	if g.ungrouped != nil {
		panic(g.ungrouped)
	}
	for _, calls := range g.expands {
		input = &plan.Expand{Input: input, Calls: calls}
	}
	return &plan.Aggregate{Input: g.inputs.over(input), Keys: g.keys, Calls: g.calls, Sets: g.sets, SetIndex: g.setIndex}
}
