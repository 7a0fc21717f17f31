package random

import (
	"slices"
	"strings"
)

// grouping returns the scope and the rows of a grouped query, and its GROUP BY and HAVING.
func (g *generator) grouping(s scope, from relation, single bool) (scope, relation, *Text) {
	count, sets := pick(g, 0, 1, 1, 1, 2, 2, 3), g.chance(18)
	if single && g.chance(80) {
		count = 0
	}
	grouped, groups := s, relation{rows: 1}
	grouped.columns = nil
	var keys []*Text
	for range count {
		key := pick(g, s.columns...)
		// PostgreSQL 15 confuses the expressions of grouping sets with their equals elsewhere in the query.
		if !sets && g.chance(25) {
			key = g.expr(scope{columns: s.columns}, g.likelyKind(s), 1)
			key.computed = true
		}
		keys, grouped.columns, groups.rows = append(keys, key.text), append(grouped.columns, key.normal()), from.rows
	}
	groups.identity = slices.Clone(keys)
	grouped.computed = func(k kind) (value, bool) { return g.aggregate(s, k, nil) }
	var clauses *Text
	switch {
	case count > 0 && sets:
		which := value{text: sql("grouping(", list(", ", keys), ")"), kind: int4, computed: true}
		grouped.columns, groups.identity = append(grouped.columns, which), append(groups.identity, which.text)
		clauses, groups.rows = sql(" GROUP BY ", g.groupingSets(keys).or(list(", ", keys))), (groups.rows+1)<<count
	case count > 0:
		clauses = sql(" GROUP BY ", list(", ", keys))
	default:
		clauses = sql(" GROUP BY ()") // makes it a grouped query, whatever its select list is
	}
	if g.chance(18) {
		clauses = sql(clauses, optional(" HAVING ", g.condition(grouped, 1)))
	}
	return grouped, groups, clauses
}

func (g *generator) groupingSets(keys []*Text) *Text {
	all := list(", ", keys)
	switch g.IntN(4) {
	case 0:
		return sql("CUBE (", all, ")")
	case 1:
		return sql("GROUPING SETS ((", all, "), (", pick(g, keys...), "), (", pick(g, sql(), keys[0]), "))")
	case 2:
		return sql(pick(g, "", "DISTINCT "), pick(g, keys...), ", ROLLUP (", all, ")")
	}
	return sql("ROLLUP (", all, ")")
}

// aggregateForms lists a kind's aggregates as "name operand". None depends on the order of its input.
func aggregateForms(k kind) []string {
	extremes := []string{"min T", "max T"}
	switch k {
	case boolean:
		return []string{"bool_and T", "bool_or T"}
	case int2, int4:
		return append(extremes, "min T", "max T", "bit_or T")
	case int8:
		return append(extremes, "count *", "count *", "count U", "count U", "sum int4", "sum int4", "sum int2")
	case numeric:
		return append(extremes, "sum T", "sum T", "sum int8", "avg T", "avg int", "var_pop int", "stddev_samp T")
	case float8:
		return append(extremes, "sum exact", "avg exact")
	case interval:
		return append(extremes, "sum T")
	case text:
		return append(extremes, "string_agg T")
	case array:
		return append(extremes, "array_agg int4")
	case uuid, bytea, jsonb:
		return nil
	}
	return extremes
}

// aggregate returns an aggregate of the rows of s, over a window if there is one.
func (g *generator) aggregate(s scope, k kind, over *Text) (value, bool) {
	candidates := aggregateForms(k)
	if len(candidates) == 0 {
		return value{}, false
	}
	name, operand, _ := strings.Cut(pick(g, candidates...), " ")
	if over == nil && g.chance(4) {
		return g.orderedSet(s, k), true
	}
	collects := strings.HasSuffix(name, "_agg")
	if collects && over != nil {
		return value{}, false
	}
	args, picksOne, uniform := sql("*"), name == "min" || name == "max", false
	if operand != "*" {
		arg := g.aggregated(s, k, operand)
		args, uniform = arg.text, arg.isUniform()
		if over == nil && g.chance(20) {
			if name != "count" && !picksOne {
				arg = arg.normal()
			}
			args = sql(optional("DISTINCT "), arg)
		}
		if name == "string_agg" {
			args = sql(args, ", ','")
		}
		if collects {
			args = sql(args, " ORDER BY ", arg, g.direction())
		}
	}
	call := sql(name, "(", args, ")")
	if g.chance(25) {
		call = sql(call, optional(" FILTER (WHERE ", g.expr(scope{columns: s.columns}, boolean, 0), ")"))
	}
	if over != nil {
		call = sql(call, over)
	}
	v := value{text: call.or(sql("NULL::", k)), kind: k}
	if picksOne {
		v.uniform = uniform
		return v.normal(), true
	}
	return v, true
}

func (g *generator) orderedSet(s scope, k kind) value {
	arg := g.aggregated(s, k, "T")
	call := sql(pick(g, "mode()", "percentile_disc(0.5)", "percentile_disc(0.9)"), " WITHIN GROUP (ORDER BY ", arg, pick(g, "", " DESC"), ")")
	return value{text: call, kind: k, uniform: arg.uniform}.normal()
}

// aggregated returns an aggregate's operand. One of outer columns alone would move the aggregate to their query.
func (g *generator) aggregated(s scope, k kind, operand string) value {
	outer := s.outer
	if len(s.columns) == 0 || g.chance(90) {
		s.outer, s.nesting, outer = nil, 0, nil
	}
	var v value
	switch {
	case operand == "exact": // floats that add up without rounding
		v = value{text: sql("(", g.expr(s, int4, 0), " * 0.25::float8)"), kind: float8, uniform: true}
	case g.chance(25): // branches, which an aggregate takes one at a time
		v = g.fill(s, g.operandKind(operand, k, g.likelyKind(s)), pick(g, conditionals()...), 0)
	default:
		v = g.expr(s, g.operandKind(operand, k, g.likelyKind(s)), pick(g, 0, 0, 1))
	}
	if len(outer) > 0 {
		v = value{text: sql("CASE WHEN ", pick(g, s.columns...), " IS NOT NULL THEN ", v, " END"), kind: v.kind}
	}
	return v
}
