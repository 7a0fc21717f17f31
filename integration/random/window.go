package random

// windows returns a source of window functions over the rows of from.
func (g *generator) windows(s scope, from relation) func(kind) (value, bool) {
	s.nesting = 0
	// Functions that tell peers apart all share one order. Two orders could pair up identical rows in either way.
	total := sql(g.partition(s), "ORDER BY ", list(", ", append([]*Text{sql(g.sortKey(s), g.direction())}, from.identity...)))
	// PostgreSQL may compute each row's frame anew.
	wide := from.rows <= 300
	return func(k kind) (value, bool) {
		switch n := g.IntN(100); {
		case n < 30:
			return g.positional(s, k, total, wide), true
		case n < 50:
			return g.aggregate(s, k, sql(" OVER (", total, g.frame("ROWS", "1", "3", wide), ")"))
		case n < 65 && (k == int8 || k == float8):
			name := map[kind][]string{int8: {"rank", "dense_rank"}, float8: {"percent_rank", "cume_dist"}}[k]
			return value{text: sql(pick(g, name...), "() OVER (", g.partition(s), "ORDER BY ", g.sortKey(s), g.direction(), ")"), kind: k}, true
		}
		return g.aggregate(s, k, sql(" OVER (", g.partition(s), g.peerFrame(s, wide), ")"))
	}
}

func (g *generator) partition(s scope) *Text {
	switch g.IntN(5) {
	case 0, 1:
		return sql()
	case 2:
		return sql("PARTITION BY ", g.sortKey(s), ", ", g.sortKey(s), " ")
	}
	return sql("PARTITION BY ", g.sortKey(s), " ")
}

func (g *generator) positional(s scope, k kind, order *Text, wide bool) value {
	form, frame := pick(g, "{lag|lead}({T})", "{lag|lead}({T}, {0|2|-1}, {T})", "{first_value|last_value}({T})", "nth_value({T}, 2)"), g.frame("ROWS", "1", "2", wide)
	switch {
	case k == int8 && g.chance(60):
		form = "row_number()"
	case k == int4 && g.chance(20):
		form = "ntile({1|3|7})"
	}
	return value{text: sql(g.fill(s, k, form, 0), " OVER (", order, frame, ")").or(sql("NULL::", k)), kind: k}
}

// peerFrame is an order and a frame that treat peers alike.
func (g *generator) peerFrame(s scope, wide bool) *Text {
	if g.chance(30) {
		return sql()
	}
	key := g.sortKey(s)
	order := sql("ORDER BY ", key, g.direction())
	switch family := key.kind.family()[0]; {
	case !wide:
		return order
	case family == int2 && g.chance(60):
		return sql(order, g.frame("RANGE", "1", "5", wide))
	case family == date && g.chance(60):
		return sql(order, g.frame("RANGE", "interval '1 day'", "interval '1 month'", wide))
	}
	return sql(order, g.frame("GROUPS", "1", "2", wide))
}

func (g *generator) frame(unit, near, far string, wide bool) *Text {
	if g.chance(25) {
		return sql()
	}
	bounds := []string{"UNBOUNDED PRECEDING", far + " PRECEDING", near + " PRECEDING", "CURRENT ROW", near + " FOLLOWING", far + " FOLLOWING", "UNBOUNDED FOLLOWING"}
	first, last := 0, len(bounds)-1
	if !wide {
		first, last = 1, last-1
	}
	start := first + g.IntN(last-first)
	end := max(1, start+g.IntN(last-start+1))
	exclude := pick(g, "", "", "", " EXCLUDE CURRENT ROW", " EXCLUDE GROUP", " EXCLUDE TIES")
	return optional(" ", unit, " BETWEEN ", bounds[start], " AND ", bounds[end], optional(exclude))
}
