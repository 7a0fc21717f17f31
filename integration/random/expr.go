package random

import (
	"fmt"
	"slices"
	"strings"
)

// scope is what an expression or a query may use.
type scope struct {
	tables []table
	// columns are those of this query, and outer those of the queries around it.
	columns, outer []value
	// computed makes an aggregate or a window function, where one is allowed. It can fail to find one of a kind.
	computed func(k kind) (value, bool)
	// budget is about how many rows a query may handle each time that it runs.
	budget int
	// nesting is how many more levels of queries may follow.
	nesting int
}

// inner returns the scope of a subquery.
func (s scope) inner() scope {
	visible := slices.DeleteFunc(slices.Clone(s.columns), func(v value) bool { return v.computed })
	return scope{tables: s.tables, outer: slices.Concat(s.outer, visible), budget: s.budget, nesting: s.nesting - 1}
}

func ofKind(columns []value, kinds ...kind) []value {
	return slices.DeleteFunc(slices.Clone(columns), func(v value) bool { return !slices.Contains(kinds, v.kind) })
}

// likelyKind favours the kinds of the columns at hand.
func (g *generator) likelyKind(s scope) kind {
	if len(s.columns) > 0 && g.chance(85) {
		return pick(g, s.columns...).kind
	}
	return g.anyKind()
}

func (g *generator) expr(s scope, k kind, depth int) value {
	if s.computed != nil && g.chance(60-20*depth) {
		if v, ok := s.computed(k); ok {
			return v
		}
	}
	var v value
	switch {
	case s.nesting > 0 && k == boolean && g.chance(22):
		v = g.subqueryTest(s)
	case s.nesting > 0 && g.chance(5):
		v = g.scalarSubquery(s, k)
	case k == boolean && len(s.columns) > 0 && (depth <= 0 || g.chance(35)):
		v = g.columnTest(s)
	case depth <= 0 || g.chance(25):
		return g.leaf(s, k)
	case g.chance(20):
		v = g.fill(s, k, pick(g, conditionals()...), depth-1)
	default:
		v = g.fill(s, k, pick(g, forms(k)...), depth-1)
	}
	if k == boolean {
		v.text.or(sql("true::bool"))
	}
	v.text.or(sql("NULL::", k))
	return v
}

// condition is a boolean that is true more often than most, so that results have rows.
func (g *generator) condition(s scope, depth int) *Text {
	test := g.expr(s, boolean, depth).text
	if g.chance(35) {
		other := g.expr(s, boolean, 0).text
		return sql("(", test, " OR ", other, ")").or(test, other)
	}
	return test
}

func (g *generator) leaf(s scope, k kind) value {
	own, outer := ofKind(s.columns, k), ofKind(s.outer, k)
	switch {
	case len(outer) > 0 && g.chance(25):
		return pick(g, outer...)
	case len(own) > 0 && g.chance(85):
		return pick(g, own...)
	case g.chance(7):
		return value{text: sql("NULL::", k), kind: k}
	}
	return value{text: sql(quote(g.sample(k, g.extremes)), "::", k), kind: k}
}

// fill replaces the placeholders of a form with operands.
func (g *generator) fill(s scope, k kind, form string, depth int) value {
	u := g.likelyKind(s)
	var parts []any
	var simpler []*Text
	for {
		before, rest, found := strings.Cut(form, "{")
		if parts = append(parts, before); !found {
			return value{text: sql(parts...).or(simpler...), kind: k}
		}
		var name string
		if name, form, _ = strings.Cut(rest, "}"); strings.Contains(name, "|") {
			parts = append(parts, pick(g, strings.Split(name, "|")...))
			continue
		}
		operand := g.expr(s, g.operandKind(name, k, u), depth)
		if parts = append(parts, operand); operand.kind == k {
			simpler = append(simpler, operand.text)
		}
	}
}

func (g *generator) operandKind(placeholder string, t, u kind) kind {
	switch placeholder {
	case "T":
		return t
	case "U":
		return u
	case "V":
		return g.relative(u)
	case "int":
		return pick(g, int2, int4, int4, int8)
	case "num":
		return pick(g, int4, int8, numeric, numeric, float4, float8)
	}
	return kind(placeholder)
}

func (g *generator) comparison() string {
	return pick(g, " = ", " <> ", " < ", " <= ", " > ", " >= ", " >= ")
}

// constant returns a constant to compare v with, written as people do: bare, or quoted without a type.
func (g *generator) constant(v value) string {
	isNumber := v.kind.family()[0] == int2
	switch {
	case g.chance(1):
		return "NULL"
	case isNumber && v.distinct > 0 && g.chance(60):
		return fmt.Sprint(g.IntN(v.distinct+2)*g.stride, pick(g, "", "", "", ".5", ".00"))
	case g.chance(20):
		k := g.relative(v.kind)
		return quote(g.sample(k, 40)) + "::" + string(k)
	}
	sample := g.sample(v.kind, g.extremes)
	if isNumber && !strings.ContainsAny(sample, "NI") {
		return sample
	}
	return quote(sample)
}

// columnTest is a condition of the sort that a scan answers from stored data.
func (g *generator) columnTest(s scope) value {
	c := pick(g, s.columns...)
	others := slices.DeleteFunc(ofKind(slices.Concat(s.columns, s.outer), g.relative(c.kind)), func(v value) bool { return v.text == c.text })
	not := pick(g, "", " NOT")
	var test *Text
	switch n := g.IntN(100); {
	case n < 10:
		test = sql(" IS", pick(g, "", " NOT", " NOT"), " NULL")
	case n < 20:
		test = sql(not, " BETWEEN ", g.constant(c), " AND ", g.constant(c))
	case n < 34:
		items := make([]*Text, pick(g, 1, 2, 3, 5, 20))
		for i := range items {
			items[i] = optional(g.constant(c))
		}
		test = sql(not, " IN (", list(", ", items), ")")
	case n < 60 && c.kind.family()[0] == text:
		test = sql(not, pick(g, " LIKE ", " LIKE ", " ILIKE "), quote(pick(g, "a%", "%b", "%a%", "%1%", "_", "a_%", "%a%1%", "ab", "%", "% oak", "%é%", "a ", "%b1_")))
		if g.chance(20) {
			test = sql(pick(g, " ~ ", " !~ ", " ~* "), quote(pick(g, "^a", "b$", "ab1", "a.*1", "[0-9]{2}", "oak|b", "ab?")))
		}
	case n >= 80 && len(others) > 0:
		test = sql(g.comparison(), pick(g, others...))
	default:
		test = sql(g.comparison(), g.constant(c))
	}
	return value{text: sql("(", c, test, ")"), kind: boolean}
}

func (g *generator) subqueryTest(s scope) value {
	if g.chance(35) {
		return value{text: sql("(", pick(g, "", "NOT "), "EXISTS (", g.query(s.inner(), nil).text, "))"), kind: boolean}
	}
	operands, kinds := make([]*Text, pick(g, 1, 1, 1, 1, 2)), []kind{}
	for i := range operands {
		k := g.likelyKind(s)
		operands[i], kinds = g.expr(s, k, pick(g, 0, 0, 1)).text, append(kinds, g.relative(k))
	}
	operator := pick(g, " IN", " NOT IN", g.comparison()+"ANY", g.comparison()+"ALL")
	return value{text: sql("((", list(", ", operands), ")", operator, " (", g.query(s.inner(), kinds).text, "))"), kind: boolean}
}

func (g *generator) scalarSubquery(s scope, k kind) value {
	inner := s.inner()
	switch n := g.IntN(100); {
	case n < 3:
		return value{text: sql("(", g.query(inner, []kind{k}).text, ")"), kind: k}
	case k == array && n < 60:
		return value{text: sql("ARRAY(SELECT * FROM (", g.query(inner, []kind{int4}).text, ") ", g.newName("s"), " ORDER BY 1)"), kind: k}
	}
	return value{text: sql("(", g.selection(inner, []kind{k}, true).text, ")"), kind: k}
}
