package random

// forms returns the expressions that yield a kind. In them, {int4} stands for an operand of that kind, {T} for one
// of the result's, {int} and {num} for any integer and any number, {U} for any kind, the same throughout, {V} for
// a kind that compares with U, and {a|b} for one of those words.
func forms(k kind) []string {
	switch k {
	case boolean:
		return []string{
			"({T} AND {T})", "({T} OR {T})", "({T} AND {T})", "({T} OR {T})", "(NOT {T})", "({T} AND {T} OR {T} AND {T})",
			"({U} {=|<>|<|<=|>|>=} {V})", "({U} {=|<>|<|<=|>|>=} {V})", "({U} IS {|NOT }NULL)", "({U} IS {|NOT }DISTINCT FROM {V})",
			"({T} IS {|NOT }{TRUE|FALSE|UNKNOWN})", "({U} {|NOT }BETWEEN {|SYMMETRIC }{V} AND {U})", "({U} {|NOT }IN ({U}, {U}))",
			"(({U}, {int}) {=|<>|<|>=|IS DISTINCT FROM} ({U}, {int}))", "(({U}, {text}) IS {|NOT }NULL)",
			"({int} {=|<>|<} {ANY|ALL} ({int4[]}))", "({text} {LIKE|NOT LIKE|ILIKE} {text})", "({int4[]} {@>|&&} {int4[]})",
		}
	case int2:
		return []string{"({T} {+|-|*} {T})", "({int} % 100)::int2", "(- {T})", "({T} {&|#} {T})"}
	case int4:
		return []string{
			"({T} {+|-|*} {T})", "({T} {+|-} {1|2|100})", "({T} {/|%} nullif({T}, 0))", "({T} {/|%} {2|3|-2|10})", "({int2} {+|*} {T})", "abs({T})", "(- {T})",
			"{bool}::int4", "{length|octet_length|ascii}({text})", "{length|octet_length}({bpchar})", "strpos({text}, {text})", "({int8} % 1000)::int4",
			"{num}::int4", "({date} - {date})", "({int4[]})[{1|2}]", "cardinality({int4[]})", "({T} {&|#} {T})", "num_nulls({U}, {U})",
			"CASE WHEN {int4} > 0 THEN {T} ELSE {T} / {2|3} END",
		}
	case int8:
		return []string{"({T} {+|-|*} {int})", "({int4}::int8 {+|-|*} {int4})", "({T} {/|%} nullif({int}, 0))", "({T} {/|%} {2|7|-1|4294967296})", "{int}::int8", "{num}::int8", "({T} >> {1|33})"}
	case numeric:
		return []string{
			"({T} {+|-|*} {T})", "({T} {+|-|*} {T})", "({T} {+|-|*} {int})", "({T} {/|%} nullif({T}, 0))", "({T} {*|/} {2|0.5|3.0|100})", "({T} * (1 - {T}))",
			"{round|trunc}({T}, {0|1|3|-1})", "{abs|ceil|floor|sign|round|-}({T})", "{int}::numeric", "{num}::numeric", "{T}::numeric({12,1|40,3|20,0})",
			"extract({year|month|dow|epoch} FROM {date})", "extract({year|hour|second|epoch} FROM {timestamptz})", "extract(epoch FROM {interval})",
		}
	case float4:
		return []string{"({T} {+|-|*} {T})", "{int}::float4", "(- {T})"}
	case float8:
		return []string{"({T} {+|-|*} {num})", "({T} / nullif({T}, 0))", "{num}::float8", "{abs|floor|round|sign|-}({T})", "sqrt(abs({T}))"}
	case text:
		return []string{
			"({T} || {T})", "({T} || {'x'|''})", "{upper|lower|reverse|btrim|initcap|md5}({T})", "{left|right}({T}, {1|2|-1|9})", "substr({T}, {0|1|2}, {0|1|3})",
			"replace({T}, {T}, {T})", "{U}::text", "{U}::text", "{bpchar}::text", "concat({U}, {T})", "concat_ws(',', {T}, {U})", "{T}::varchar({1|3})::text",
			"split_part({T}, {' '|'b'}, {1|2})", "lpad({T}, 4, '*')", "({jsonb} ->> {'a'|0})", "to_char({date}, 'YYYY-MM')", "substring({T} FROM '[a-c]+')",
		}
	case char:
		return []string{"{text}::char({1|3|6})", "{text}::bpchar", "{T}::char({2|5})"}
	case date:
		return []string{"({T} {+|-} {1|30|366})", "({T} + {int2})", "{timestamp}::date", "{timestamptz}::date"}
	case timestamp:
		return []string{"({T} {+|-} {interval})", "({date} + {interval})", "date_trunc({'day'|'month'|'year'}, {T})", "{date}::timestamp", "{timestamptz}::timestamp"}
	case timestamptz:
		return []string{"({T} {+|-} {interval})", "date_trunc({'hour'|'week'}, {T})", "{date}::timestamptz", "{timestamp}::timestamptz", "({timestamp} AT TIME ZONE 'Asia/Kolkata')"}
	case clock:
		return []string{"({T} + {interval})", "{timestamp}::time"}
	case interval:
		return []string{"({T} {+|-} {T})", "({T} {*|/} {2|3})", "({timestamp} - {timestamp})", "({time} - {time})"}
	case uuid:
		return []string{"md5({text})::uuid"}
	case bytea:
		return []string{"({T} || {T})", "convert_to({text}, 'UTF8')"}
	case array:
		return []string{"ARRAY[{int4}, {int4}]", "({T} || {T})", "array_append({T}, {int4})"}
	default:
		return []string{"to_jsonb({int})", "to_jsonb({text})", "({T} -> {'a'|0})", "jsonb_build_object('a', {int})"}
	}
}

// conditionals are the forms that yield any kind.
func conditionals() []string {
	return []string{
		"CASE WHEN {bool} THEN {T} ELSE {T} END", "CASE WHEN {bool} THEN {T} END", "CASE WHEN {bool} THEN {T} WHEN {bool} THEN {T} ELSE {T} END",
		"CASE {U} WHEN {U} THEN {T} WHEN {U} THEN {T} END", "coalesce({T}, {T})", "coalesce({T}, {T}, {T})", "nullif({T}, {T})", "{least|greatest}({T}, {T})",
	}
}
