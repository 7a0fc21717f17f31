package random

import "slices"

// query returns a query whose columns, named c1 and so on, have the given kinds, or any if kinds is nil.
func (g *generator) query(s scope, kinds []kind) relation {
	switch n := g.IntN(100); {
	case s.nesting > 0 && n < 12:
		return g.setOperation(s, kinds)
	case s.nesting > 0 && n < 20:
		return g.with(s, kinds)
	case s.nesting > 0 && n < 22:
		return g.usingJoin(s, kinds)
	}
	return g.selection(s, kinds, false)
}

func (g *generator) setOperation(s scope, kinds []kind) relation {
	s.nesting--
	left := g.query(s, kinds)
	r := relation{}
	kinds = nil
	for _, c := range left.columns {
		r.columns = append(r.columns, value{kind: c.kind})
		if (c.kind == int8 || c.kind == numeric || c.kind == float8) && g.chance(20) {
			c.kind = int4
		}
		kinds = append(kinds, c.kind)
	}
	right := g.query(s, kinds)
	operator := pick(g, "UNION ALL", "UNION ALL", "UNION", "EXCEPT", "EXCEPT ALL")
	if len(kinds) <= 2 && g.chance(40) {
		operator = pick(g, "INTERSECT", "INTERSECT ALL")
	}
	r.text, r.rows = sql("(", left.text, ") ", operator, " (", right.text, ")").or(left.text, right.text), left.rows+right.rows
	if operator == "UNION ALL" {
		return r
	}
	return g.normalized(r)
}

// normalized hides which of several equal rows a query has kept.
func (g *generator) normalized(query relation) relation {
	if !slices.ContainsFunc(query.columns, func(v value) bool { return !v.isUniform() }) {
		return query
	}
	r := g.derived(query)
	for i, c := range r.columns {
		r.columns[i] = c.normal()
	}
	r.text = sql("SELECT ", selectList(r.columns), " FROM ", r.text)
	return r
}

func (g *generator) with(s scope, kinds []kind) relation {
	name, inner := g.newName("w"), s
	inner.nesting--
	var body relation
	var head *Text
	if g.chance(25) {
		body, head = g.recursion(inner, name), sql("WITH RECURSIVE ", name, " AS (")
	} else {
		body, head = g.query(inner, nil), sql("WITH ", name, " AS ", pick(g, "", "", "MATERIALIZED ", "NOT MATERIALIZED "), "(")
	}
	s.tables = append(slices.Clone(s.tables), body.named(name))
	r := g.selection(s, kinds, false)
	r.text = sql(optional(head, body.text, ") "), r.text)
	return r
}

// recursion is a recursive query that ends because its first column counts the steps.
func (g *generator) recursion(s scope, name string) relation {
	k := pick(g, int4, int8, text, date)
	s.budget, s.nesting = s.budget/16, 0
	start := g.derived(g.selection(s, []kind{k}, false))
	r := relation{columns: []value{{kind: int4}, {kind: k}}, rows: 16 * start.rows}
	step := r.named(name).as(g.newName("r"))
	condition := sql(step.columns[0], " < 3")
	if g.chance(50) {
		edges := g.tables[0].as(g.newName("r"))
		s.columns = slices.Concat(step.columns, edges.columns)
		step.text, step.columns = sql(step.text, pick(g, " JOIN ", " LEFT JOIN "), edges.text, " ON ", g.expr(s, boolean, 0)), s.columns
	}
	s.columns = step.columns
	r.text = sql("SELECT 1 AS c1, c1::", k, " AS c2 FROM ", start.text, pick(g, " UNION", " UNION ALL"),
		" SELECT ", step.columns[0], " + 1, ", g.expr(s, k, 1), "::", k, " FROM ", step.text, " WHERE ", condition)
	return r
}

// usingJoin joins two queries by the names of their columns.
func (g *generator) usingJoin(s scope, kinds []kind) relation {
	s.nesting, s.budget = s.nesting-1, min(s.budget, 25)
	left := g.derived(g.query(s, kinds))
	r := relation{}
	kinds = nil
	for _, c := range left.columns {
		kinds, r.columns = append(kinds, c.kind), append(r.columns, value{kind: c.kind})
	}
	right := g.derived(g.query(s, kinds))
	r.text = sql("SELECT * FROM ", left.text, " NATURAL ", pick(g, "", "LEFT ", "RIGHT ", "FULL "), "JOIN ", right.text)
	r.rows = max(left.rows, 1) * max(right.rows, 1)
	return r
}

func selectList(items []value) *Text {
	parts := make([]*Text, len(items))
	for i, item := range items {
		parts[i] = sql(item, " AS ", columnName(i))
		if i > 0 {
			parts[i].or(sql())
		}
	}
	return list(", ", parts)
}

// report sums up one side of a join with many matches. Planners have rewrites for that, which pay only on many rows.
func (g *generator) report(s scope) *Text {
	s.budget, s.nesting = max(s.budget, 15000), 0
	fact := pick(g, s.tables[2], s.tables[3], s.tables[3]).as(g.newName("r"))
	from := g.join(s, fact)
	if len(from.conditions) == 0 && g.chance(30) {
		from = g.join(s, from)
	}
	s.columns = from.columns
	body := sql(" FROM ", from.text, g.where(s, from))
	if g.chance(25) {
		s.nesting = 1
		body = sql(" FROM ", fact.text, " WHERE ", list(" AND ", []*Text{sql("true"), g.semiJoin(s, fact)}))
		s.columns, s.nesting = fact.columns, 0
	}
	grouped, _, clauses := g.grouping(s, from, false)
	s.columns = pick(g, fact.columns, s.columns[len(s.columns)-5:])
	items := slices.Clone(grouped.columns)
	for range 1 + g.IntN(3) {
		if item, ok := g.aggregate(s, pick(g, int8, int8, numeric, g.likelyKind(s)), nil); ok {
			items = append(items, item)
		}
	}
	return sql("SELECT ", selectList(items), body, clauses)
}

// selection is one SELECT. If single is set, it has at most one row.
func (g *generator) selection(s scope, kinds []kind, single bool) relation {
	from := g.from(s)
	s.columns = from.columns
	body := sql(" FROM ", from.text, g.where(s, from))
	s.budget /= max(from.rows, 1)
	input := s
	if g.chance(35) || single && g.chance(50) || from.rows > 500 && g.chance(50) {
		var clauses *Text
		s, from, clauses = g.grouping(s, from, single)
		body = sql(body, clauses)
		single = single && len(from.identity) > 0
	}
	windowed := g.chance(14)
	if windowed {
		s.computed = g.windows(s, from)
	}
	r := relation{columns: g.items(s, input, kinds), rows: from.rows}
	limited := single || g.chance(12)
	switch n := g.IntN(100); {
	case !limited && n < 10:
		r.text = sql("SELECT ", optional("DISTINCT "), selectList(r.columns), body)
		return g.normalized(r)
	case len(from.identity) == 0 && !limited || !limited && n < 85:
		r.text = sql("SELECT ", selectList(r.columns), body)
	case windowed || len(from.identity) == 0 || g.chance(40):
		r.text = g.orderedByOutput(r.columns, body, g.limit(limited, single))
	default:
		r.text = g.orderedByInput(s, from, r.columns, body, g.limit(limited, single))
	}
	return r
}

func (g *generator) items(s, input scope, kinds []kind) []value {
	if kinds == nil {
		for range pick(g, 1, 1, 2, 2, 3, 4) {
			kinds = append(kinds, g.likelyKind(pick(g, s, input)))
		}
	}
	items := make([]value, len(kinds))
	for i, k := range kinds {
		items[i] = g.expr(s, k, pick(g, 0, 0, 0, 1, 1, 2))
	}
	return items
}

func (g *generator) direction() string {
	return pick(g, "", "", " DESC", " NULLS FIRST", " DESC NULLS LAST")
}

func (g *generator) limit(limited, single bool) *Text {
	offset := pick(g, "", "", "", "", " OFFSET 1", " OFFSET 2")
	switch {
	case single:
		return sql(offset, " LIMIT 1")
	case !limited:
		return sql()
	case g.chance(20):
		return optional(offset, " FETCH FIRST ", 1+g.IntN(4), " ROWS WITH TIES")
	}
	return optional(offset, " LIMIT ", pick(g, 0, 1, 1, 1, 2, 2, 3, 3, 5, 10, 10, 100, 1030))
}

func (g *generator) orderedByOutput(items []value, body, limit *Text) *Text {
	keys := make([]*Text, len(items))
	for i, place := range g.Perm(len(items)) {
		items[i] = items[i].normal()
		keys[place] = sql(columnName(i), g.direction())
	}
	return sql("SELECT ", optional(pick(g, "", "", "", "DISTINCT ")), selectList(items), body, optional(" ORDER BY ", list(", ", keys), limit))
}

func (g *generator) orderedByInput(s scope, from relation, items []value, body, limit *Text) *Text {
	key := g.sortKey(s)
	order := sql(" ORDER BY ", key, g.direction(), ", ", list(", ", from.identity), limit)
	if g.chance(25) {
		return sql("SELECT ", optional("DISTINCT ON (", key, ") "), selectList(items), body, order)
	}
	return sql("SELECT ", selectList(items), body, optional(order))
}

// sortKey is mostly a column.
func (g *generator) sortKey(s scope) value {
	s.nesting = 0
	if len(s.columns) > 0 && g.chance(70) {
		return pick(g, s.columns...)
	}
	return g.expr(s, g.likelyKind(s), 1)
}
