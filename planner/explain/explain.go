// Package explain writes plans as text or JSON, in the manner of PostgreSQL's EXPLAIN.
// It knows nothing of how they were chosen or how they run.
package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/simdsrv/simdsrv/planner/plan"
)

// Actual is what a node did when its plan ran.
type Actual struct {
	Ran          bool
	Rows         int64
	Milliseconds float64
	// Notes names the strategies that it chose.
	Notes string
}

// Step is a node of a plan, in words.
type Step struct {
	title, relation, alias string
	details                []detail
	estimate               *estimate
	actual                 *Actual
	// subplan names a step that is the root of a subquery.
	subplan  string
	children []*Step
}

// Describe puts a query's plan into words, with the plans of its subqueries, and with costs if it has estimates.
// actual is nil unless the plan has run.
func Describe(q *plan.Query, actual func(plan.Node) Actual) *Step {
	w := &writer{printer: newPrinter(), estimates: q.Estimates, actual: actual}
	w.nameColumns(q.Root)
	return w.step(q.Root)
}

type writer struct {
	*printer
	estimates map[plan.Node]float64
	actual    func(plan.Node) Actual
}

func (w *writer) step(n plan.Node) *Step {
	s, known := &Step{}, len(w.subqueries)
	s.title, s.details = w.describe(n)
	s.details = slices.DeleteFunc(s.details, func(d detail) bool { return d.text == "" })
	if scan, ok := n.(*plan.Scan); ok {
		s.relation, s.alias = scan.Table.Name, cmp.Or(scan.Alias, scan.Table.Name)
	}
	for i, q := range slices.Clone(w.subqueries[known:]) {
		child := w.step(q.Root)
		child.subplan = fmt.Sprintf("SubPlan %d", known+i+1)
		s.children = append(s.children, child)
	}
	subplans := len(s.children)
	for _, input := range plan.Inputs(n) {
		s.children = append(s.children, w.step(input))
	}
	if w.estimates != nil {
		s.estimate = estimateOf(n, w.estimates[n], s.children[:subplans], s.children[subplans:])
	}
	if w.actual != nil {
		s.actual = new(w.actual(n))
	}
	return s
}

// detail is a line below a node's title. One without text is left out.
type detail struct{ label, text string }

func (w *writer) describe(n plan.Node) (string, []detail) {
	switch n := n.(type) {
	case *plan.Scan:
		title := "Scan on " + n.Table.Name
		if n.Alias != "" && n.Alias != n.Table.Name {
			title += " " + n.Alias
		}
		return title, []detail{{"Columns", list(n.Cols, func(c *plan.Column) string { return c.Name })}}
	case *plan.External:
		return "File Scan on " + n.Name, nil
	case *plan.Values:
		if len(n.Rows) == 0 {
			return "No Rows", nil
		}
		for _, row := range n.Rows {
			w.noteSubqueries(row)
		}
		return "Values", []detail{{"Columns", list(n.Cols, w.column)}}
	case *plan.Filter:
		return "Filter", []detail{{"Condition", w.expr(n.Condition)}}
	case *plan.Project:
		computed := slices.DeleteFunc(slices.Clone(n.Exprs), func(a plan.Assignment) bool { return a.Expr == a.Column })
		return "Project", []detail{{"Compute", list(computed, w.assignment)}}
	case *plan.Expand:
		return "Expand", []detail{{"Functions", list(n.Calls, w.setCall)}}
	case *plan.Join:
		return w.join(n)
	case *plan.Aggregate:
		return "Aggregate", []detail{
			{"Group Key", list(n.Keys, w.assignment)},
			{"Grouping Sets", list(n.Sets, func(set []int) string { return fmt.Sprint(set) })},
			{"Aggregates", list(n.Calls, w.aggregateCall)},
		}
	case *plan.Window:
		return "Window", []detail{
			{"Partition Key", list(n.PartitionBy, w.column)}, {"Sort Key", list(n.OrderBy, w.sortKey)}, {"Functions", list(n.Calls, w.windowCall)},
		}
	case *plan.Sort:
		return "Sort", []detail{{"Sort Key", list(n.Keys, w.sortKey)}}
	case *plan.Limit:
		return "Limit" + when(n.WithTies, " With Ties"), []detail{{"Count", w.expr(n.Count)}, {"Offset", w.expr(n.Offset)}}
	case *plan.SetOp:
		return [...]string{"Union", "Intersect", "Except"}[n.Kind] + when(n.All, " All"), []detail{{"Columns", list(n.Cols, w.column)}}
	case *plan.With:
		return "With " + n.Shared.Name, nil
	case *plan.Recursive:
		return "Recursive Union" + when(!n.Distinct, " All") + " " + n.Shared.Name, []detail{{"Columns", list(n.Cols, w.column)}}
	case *plan.SharedScan:
		return "CTE Scan on " + n.Shared.Name, []detail{{"Columns", list(n.Cols, w.column)}}
	default:
		return fmt.Sprintf("%T", n), nil
	}
}

func (w *writer) join(n *plan.Join) (string, []detail) {
	method := "Hash"
	if len(n.Keys) == 0 {
		method = "Nested Loop"
	}
	if n.Cells {
		method = "Cell Tree"
	}
	kind := [...]string{"", " Left", " Full", " Single", " Semi", " Anti", " Mark"}[n.Kind]
	keys := make([]string, len(n.Keys))
	for i, key := range n.Keys {
		op := plan.Eq
		if key.NullsMatch {
			op = plan.NotDistinct
		}
		keys[i] = w.expr(&plan.Compare{Op: op, Left: key.Left, Right: key.Right})
	}
	details := []detail{{"Hash Cond", strings.Join(keys, " AND ")}, {"Join Filter", w.expr(n.Condition)}, {"Build", when(n.BuildLeft, "first input")}}
	if n.Marker != nil {
		details = append(details, detail{"Marker", w.column(n.Marker)})
	}
	return method + when(n.Lateral, " Lateral") + kind + " Join", details
}

func (w *writer) assignment(a plan.Assignment) string { return w.named(a.Column, w.expr(a.Expr)) }

// named shows a definition with the name under which its column appears further up.
func (w *writer) named(col *plan.Column, definition string) string {
	if name := w.column(col); name != definition {
		return definition + " AS " + name
	}
	return definition
}

func (w *writer) setCall(c plan.SetCall) string {
	return c.Func.Name + "(" + list(c.Args, w.expr) + ") AS " + list(c.Cols, w.column)
}

func (w *writer) aggregateCall(c plan.AggregateCall) string {
	args := when(c.Distinct, "DISTINCT ") + list(c.Args, w.expr) + when(len(c.Args) == 0, "*")
	if len(c.OrderBy) > 0 {
		args += " ORDER BY " + list(c.OrderBy, w.sortKey)
	}
	return w.named(c.Column, c.Func.Name+"("+args+")"+when(c.Filter != nil, " FILTER (WHERE "+w.expr(c.Filter)+")"))
}

func (w *writer) windowCall(c plan.WindowCall) string {
	text := c.Func.Name + "(" + list(c.Args, w.column) + ")"
	if c.Filter != nil {
		text += " FILTER (WHERE " + w.column(c.Filter) + ")"
	}
	if f := c.Frame; f != (plan.Frame{End: plan.Bound{Kind: plan.CurrentRow}}) {
		text += fmt.Sprintf(" OVER (%s BETWEEN %s AND %s%s)", [...]string{"RANGE", "ROWS", "GROUPS"}[f.Mode], w.bound(f.Start), w.bound(f.End),
			[...]string{"", " EXCLUDE CURRENT ROW", " EXCLUDE GROUP", " EXCLUDE TIES"}[f.Exclude])
	}
	return w.named(c.Column, text)
}

func (w *writer) bound(b plan.Bound) string {
	return w.expr(b.Offset) + [...]string{"UNBOUNDED PRECEDING", " PRECEDING", "CURRENT ROW", " FOLLOWING", "UNBOUNDED FOLLOWING"}[b.Kind]
}

func (w *writer) sortKey(k plan.SortKey) string {
	return w.column(k.Column) + when(k.Descending, " DESC") +
		when(k.NullsFirst && !k.Descending, " NULLS FIRST") + when(!k.NullsFirst && k.Descending, " NULLS LAST")
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func list[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, ", ")
}
