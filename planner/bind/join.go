package bind

import (
	"slices"

	"github.com/simdsrv/simdsrv/planner/plan"
	"github.com/simdsrv/simdsrv/sql/ast"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// padding is the side of an outer join that may be padded with NULLs.
type padding struct {
	side *plan.Node
	// present, made on first use, is a column that is NULL only in a padded row.
	present *plan.Column
}

func (s *scope) join(j *ast.Join, preceding []*item) source {
	leftPadded := j.Kind == ast.RightJoin || j.Kind == ast.FullJoin
	rightPadded := j.Kind == ast.LeftJoin || j.Kind == ast.FullJoin
	left := s.joinInput(j.Left, preceding, leftPadded)
	mark := s.references
	setBarred(left.items, leftPadded)
	right := s.joinInput(j.Right, slices.Concat(preceding, left.items), rightPadded)
	setBarred(left.items, false)
	checkNamesDiffer(left.items, right.items)

	node := &plan.Join{Left: left.node, Right: right.node, Lateral: usedSince(left.items, mark)}
	inputs := slices.Concat(left.items, right.items)
	joined := &item{}
	var merged int
	if j.On != nil {
		s.items = inputs
		node.Condition = s.condition(j.On, "JOIN conditions", "JOIN/ON")
		joined.fields = slices.Concat(left.top().fields, right.top().fields)
	} else {
		names := usingNames(j, left.top(), right.top())
		joined.fields, node.Condition = s.using(j.Kind, names, left.top(), right.top())
		merged = len(names)
	}
	orient(node, j.Kind, left.items, right.items)

	for _, it := range inputs {
		it.qualifiedOnly = true
	}
	inputs = slices.DeleteFunc(inputs, func(it *item) bool { return it.name == "" })
	if j.UsingAlias != "" {
		using := &item{name: j.UsingAlias, fields: slices.Clone(joined.fields[:merged]), qualifiedOnly: true}
		checkNamesDiffer(inputs, []*item{using})
		inputs = append(inputs, using)
	}
	if j.Alias.Name != "" {
		s.aliasJoin(joined, j.Alias)
		inputs = nil
	}
	return source{node, append(inputs, joined)}
}

func (s *scope) joinInput(te ast.TableExpr, preceding []*item, padded bool) source {
	if padded {
		defer func(before string) { s.barrier = before }(s.barrier)
		s.barrier = "an outer join"
	}
	return s.tableExpr(te, preceding)
}

func setBarred(items []*item, barred bool) {
	for _, it := range items {
		it.barred = barred
	}
}

// orient sets the kind of a join, whose padded side is always the right one.
func orient(node *plan.Join, kind ast.JoinKind, left, right []*item) {
	switch kind {
	case ast.LeftJoin:
		node.Kind = plan.Left
		pad(right, &node.Right)
	case ast.RightJoin:
		node.Kind, node.Left, node.Right = plan.Left, node.Right, node.Left
		pad(left, &node.Right)
	case ast.FullJoin:
		node.Kind = plan.Full
		pad(left, &node.Left)
		pad(right, &node.Right)
	}
}

func pad(items []*item, side *plan.Node) {
	for _, it := range items {
		if it.padded == nil {
			it.padded = &padding{side: side}
		}
	}
}

// presence returns the column that is true unless an outer join has padded an item of this level.
func (s *scope) presence(it *item) *plan.Column {
	p := it.padded
	if p.present == nil {
		for _, other := range s.entries { // the new node fixes the columns that come from below
			if other.scan != nil {
				s.ctid(other)
			}
		}
		var added []plan.Assignment
		p.present = s.define(&added, "present", plan.Bool(true))
		s.origins[p.present] = origin{scope: s, item: it, name: "*", ordinal: -1}
		*p.side = extend(*p.side, added)
	}
	return p.present
}

func (s *scope) aliasJoin(joined *item, alias ast.Alias) {
	if len(alias.Columns) > len(joined.fields) {
		panic(sqlerr.New(sqlerr.InvalidColumnReference,
			`join expression "%s" has %d columns available but %d columns specified`,
			alias.Name, len(joined.fields), len(alias.Columns)))
	}
	joined.name, joined.aliased = alias.Name, true
	for i, name := range alias.Columns {
		joined.fields[i].name = name
	}
	if len(alias.Columns) > 0 {
		// The names go by position, so a view must keep seeing every column.
		for _, f := range joined.fields {
			s.markUsed(f.expr)
		}
	}
	s.entries = append(s.entries, joined)
}

func usingNames(j *ast.Join, left, right *item) []string {
	if !j.Natural {
		return j.Using
	}
	var names []string
	for _, f := range left.fields {
		if _, ok := right.lookup(f.name); ok {
			names = append(names, f.name)
		}
	}
	return names
}

// using returns the columns of a join on equal names, and its condition.
func (s *scope) using(kind ast.JoinKind, names []string, left, right *item) ([]field, plan.Expr) {
	var fields []field
	var conditions []plan.Expr
	seen := map[string]bool{}
	for _, name := range names {
		if seen[name] {
			panic(sqlerr.New(sqlerr.DuplicateColumn, `column name "%s" appears more than once in USING clause`, name))
		}
		seen[name] = true
		l, r := s.usingColumn(left, name, "left"), s.usingColumn(right, name, "right")
		both, t := s.unify([]operand{l, r}, "JOIN/USING")
		conditions = append(conditions, s.compare(plan.Eq, l, r, 0))
		var e plan.Expr
		switch {
		case kind == ast.FullJoin:
			e = &plan.Coalesce{Args: both, T: t}
		case kind == ast.RightJoin, kind == ast.InnerJoin && l.typ() != t && r.typ() == t:
			e = s.relabel(both[1], t)
		default:
			e = s.relabel(both[0], t)
		}
		fields = append(fields, field{name, e})
	}
	for _, f := range slices.Concat(left.fields, right.fields) {
		if !seen[f.name] {
			fields = append(fields, f)
		}
	}
	return fields, plan.Conjoin(conditions)
}

func (s *scope) usingColumn(it *item, name, side string) operand {
	i, ok := it.lookup(name)
	switch {
	case !ok:
		panic(sqlerr.New(sqlerr.UndefinedColumn,
			`column "%s" specified in USING clause does not exist in %s table`, name, side))
	case i == ambiguousField:
		panic(sqlerr.New(sqlerr.AmbiguousColumn, `common column name "%s" appears more than once in %s table`, name, side))
	}
	s.markUsed(it.fields[i].expr)
	return operand{expr: it.fields[i].expr}
}
