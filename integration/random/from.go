package random

import (
	"fmt"
	"slices"
)

// relation is a query, or an item of FROM.
type relation struct {
	text    *Text
	columns []value
	// rows is about how many there are at most.
	rows int
	// identity is set for an item of FROM. Rows that sort as equal by it are identical.
	identity []*Text
	// conditions, which join the items of a list, have to go into WHERE.
	conditions []*Text
}

// as returns the table under an alias.
func (t table) as(alias string) relation {
	r := relation{text: sql(t.name, " ", alias), rows: t.rows}
	for i, c := range t.columns {
		c.text, c.computed = sql(alias, ".", t.names[i]), false
		r.columns = append(r.columns, c)
		if i == 0 || !t.stored {
			r.identity = append(r.identity, c.text)
		}
		if !t.stored && !c.isUniform() {
			r.identity = append(r.identity, sql("concat(", c, ")"))
		}
	}
	return r
}

func columnName(i int) string { return fmt.Sprint("c", i+1) }

// named returns the table of a query's rows.
func (r relation) named(name string) table {
	t := table{name: name, columns: r.columns, rows: r.rows}
	for i := range r.columns {
		t.names = append(t.names, columnName(i))
	}
	return t
}

// derived makes a query an item of FROM.
func (g *generator) derived(query relation) relation {
	alias := g.newName("s")
	r := query.named("").as(alias)
	r.text = sql("(", query.text, ") ", alias)
	return r
}

func (g *generator) fromItem(s scope) relation {
	if s.nesting > 0 && g.chance(30) {
		s.nesting--
		return g.derived(g.query(s, nil))
	}
	affordable := slices.DeleteFunc(slices.Clone(s.tables), func(t table) bool { return t.rows > max(s.budget, 7) })
	switch n := g.IntN(100); {
	case n < 4:
		return g.values(s)
	case n < 7:
		return g.function(s)
	case n < 45:
		return affordable[len(affordable)-1].as(g.newName("r"))
	}
	return affordable[max(g.IntN(len(affordable)), g.IntN(2))].as(g.newName("r"))
}

func (g *generator) values(s scope) relation {
	s.nesting = 0
	query := relation{columns: []value{{kind: int4}, {kind: g.anyKind()}}, rows: 1 + g.IntN(3)}
	rows := make([]*Text, query.rows)
	for i := range rows {
		rows[i] = optional("(", g.leaf(s, int4), ", ", g.leaf(s, query.columns[1].kind), ")")
	}
	query.text = sql("VALUES ", list(", ", rows))
	r := g.derived(query)
	r.text = sql(r.text, " (c1, c2)")
	return r
}

func (g *generator) function(s scope) relation {
	s.nesting = 0
	alias := g.newName("f")
	r := relation{columns: []value{{kind: int4}, {kind: int8}}, rows: 4}.named("").as(alias)
	call := g.fill(s, "", pick(g, "unnest({int4[]})", "generate_series({0|1}, {int4} % 4)"), 0)
	r.text = sql(call, " WITH ORDINALITY ", alias, " (c1, c2)")
	return r
}

func (g *generator) from(s scope) relation {
	r := g.fromItem(s)
	for range pick(g, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 3) {
		if r.rows > s.budget || len(r.conditions) > 0 && g.chance(50) {
			break
		}
		r = g.join(s, r)
	}
	return r
}

// joinKey returns an equality between two sets of columns that leaves at most budget of so many pairs of rows.
func (g *generator) joinKey(left, right []value, pairs, budget int) (test *Text, rows int) {
	for range 12 {
		l := pick(g, left...)
		if integers := ofKind(left, int4, int8); len(integers) > 0 && g.chance(40) {
			l = pick(g, integers...)
		}
		candidates := ofKind(right, g.relative(l.kind))
		if l.distinct > 0 && g.chance(70) { // Columns of one sort have the most values in common.
			candidates = slices.DeleteFunc(candidates, func(v value) bool { return v.distinct == 0 })
		}
		if len(candidates) == 0 {
			continue
		}
		r := pick(g, candidates...)
		if rows = pairs / max(l.distinct, r.distinct, 1); rows <= budget {
			return sql(l, " = ", r), rows
		}
	}
	return nil, pairs
}

// joinSide returns what to join with left, and mostly a key to do it by.
func (g *generator) joinSide(s scope, left relation) (right relation, key *Text, rows int) {
	if g.chance(80) {
		if right = g.fromItem(s); g.chance(12) && right.rows <= s.budget {
			if nested := g.join(s, right); len(nested.conditions) == 0 {
				right = nested
				right.text = sql("(", right.text, ")")
			}
		}
		if key, rows = g.joinKey(left.columns, right.columns, left.rows*right.rows, s.budget); key != nil {
			return right, key, rows
		}
	}
	s.budget /= max(left.rows, 1)
	right = g.fromItem(s)
	return right, nil, left.rows * right.rows
}

func (g *generator) join(s scope, left relation) relation {
	how := pick(g, " JOIN ", " JOIN ", " LEFT JOIN ", " LEFT JOIN ", " RIGHT JOIN ", " FULL JOIN ", ", ")
	if len(left.conditions) > 0 {
		how = ", " // a JOIN would bind to the list's last item alone
	}
	var right relation
	var key *Text
	var rows int
	if s.nesting > 0 && how != " RIGHT JOIN " && how != " FULL JOIN " && g.chance(25) {
		right = g.lateral(s, left)
		rows = left.rows * right.rows
	} else {
		right, key, rows = g.joinSide(s, left)
	}
	r := relation{
		columns: slices.Concat(left.columns, right.columns), identity: slices.Concat(left.identity, right.identity),
		rows: max(rows, left.rows, right.rows),
	}
	s.columns, s.budget = r.columns, s.budget/max(r.rows, 1)
	condition := g.joinCondition(s, left, right, key, how == " FULL JOIN ")
	if how == ", " {
		r.text, r.conditions = sql(left.text, how, right.text), append(left.conditions, condition)
	} else {
		r.text = sql(left.text, how, right.text, " ON ", condition)
	}
	r.text.or(left.text, right.text)
	return r
}

func (g *generator) lateral(s scope, left relation) relation {
	s.columns, s.budget = left.columns, s.budget/max(left.rows, 1)
	if g.chance(15) {
		return g.function(s.inner())
	}
	r := g.derived(g.query(s.inner(), nil))
	r.text = sql("LATERAL ", r.text)
	return r
}

// joinCondition adds to a join's key. PostgreSQL needs a key for a full join.
func (g *generator) joinCondition(s scope, left, right relation, key *Text, full bool) *Text {
	if key == nil {
		if full || g.chance(30) {
			return sql("true")
		}
		return g.condition(s, 1)
	}
	condition := sql(key).or(sql("true"))
	if second, _ := g.joinKey(left.columns, right.columns, 0, 0); second != nil && g.chance(12) {
		condition = sql(condition, optional(" AND ", second))
	}
	if g.chance(30) {
		condition = sql(condition, optional(" AND ", g.condition(s, 1)))
	}
	return condition
}

// semiJoin is a subquery in the form that every planner joins by key, so it may be as large as its outer query.
func (g *generator) semiJoin(s scope, from relation) *Text {
	inner := s.inner()
	right := g.fromItem(scope{tables: s.tables, budget: s.budget, nesting: inner.nesting})
	key, _ := g.joinKey(from.columns, right.columns, from.rows*right.rows, s.budget)
	if key == nil {
		return sql()
	}
	inner.columns, inner.nesting = right.columns, 0
	if g.chance(50) {
		also, _ := g.joinKey(from.columns, right.columns, 0, 0)
		if also != nil && g.chance(50) {
			also.parts[1].word = g.comparison()
		} else {
			also = g.condition(inner, 0)
		}
		return sql(pick(g, "", "NOT "), "EXISTS (SELECT FROM ", right.text, " WHERE ", key, optional(" AND ", also), ")")
	}
	inner.outer = nil
	operand, item := key.parts[0], key.parts[2]
	return sql(operand, pick(g, " IN", " IN", " NOT IN"), " (SELECT ", item, " FROM ", right.text, optional(" WHERE ", g.expr(inner, boolean, 0)), ")")
}

// where returns the clause for the rows of from. s has their columns, and the budget of the whole query.
func (g *generator) where(s scope, from relation) *Text {
	var tests []*Text
	if len(s.outer) > 0 && g.chance(65) {
		if key, _ := g.joinKey(from.columns, s.outer, 0, 0); key != nil {
			key.parts[1].word = pick(g, " = ", " = ", " = ", g.comparison(), " IS NOT DISTINCT FROM ")
			tests = append(tests, sql("(", key, ")"))
		}
	}
	if s.nesting > 0 && g.chance(15) {
		tests = append(tests, g.semiJoin(s, from))
	}
	s.budget /= max(from.rows, 1)
	for range pick(g, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2) {
		tests = append(tests, g.condition(s, pick(g, 0, 0, 1, 1, 2)))
	}
	tests = slices.DeleteFunc(append(tests, from.conditions...), func(t *Text) bool { return len(t.parts) == 0 })
	if len(tests) == 0 {
		return sql()
	}
	for i, test := range tests {
		tests[i] = optional(test)
	}
	return optional(" WHERE ", list(" AND ", tests))
}
