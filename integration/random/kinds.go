package random

import (
	"slices"
	"strings"
)

// kind is a type without its modifier, as SQL spells it.
type kind string

const (
	boolean     kind = "bool"
	int2        kind = "int2"
	int4        kind = "int4"
	int8        kind = "int8"
	numeric     kind = "numeric"
	float4      kind = "float4"
	float8      kind = "float8"
	text        kind = "text"
	char        kind = "bpchar"
	date        kind = "date"
	timestamp   kind = "timestamp"
	timestamptz kind = "timestamptz"
	clock       kind = "time"
	interval    kind = "interval"
	uuid        kind = "uuid"
	bytea       kind = "bytea"
	array       kind = "int4[]"
	jsonb       kind = "jsonb"
)

func (g *generator) anyKind() kind {
	if g.chance(80) {
		return pick(g, boolean, int2, int4, int4, int4, int8, int8, numeric, numeric, float8, text, text, text, char, date)
	}
	return pick(g, float4, timestamp, timestamptz, clock, interval, uuid, bytea, array, jsonb)
}

// family lists the kinds that k can be compared with.
func (k kind) family() []kind {
	for _, family := range [][]kind{{int2, int4, int8, numeric, float4, float8}, {text, char}, {date, timestamp, timestamptz}} {
		if slices.Contains(family, k) {
			return family
		}
	}
	return []kind{k}
}

// relative returns k, or now and then a kind that it can be compared with.
func (g *generator) relative(k kind) kind {
	if g.chance(75) {
		return k
	}
	return pick(g, k.family()...)
}

// normalForm is, for a kind whose equal values can look different, an expression that makes them look the same.
func (k kind) normalForm() (before, after string) {
	switch k {
	case numeric:
		return "trim_scale(", ")"
	case float4, float8:
		return "(", " + 0::" + string(k) + ")"
	case interval:
		return "justify_interval(", ")"
	case char:
		return "(", ")::text::bpchar"
	}
	return "", ""
}

// samples returns values of k in their input form: everyday ones, and those at the edges.
func (k kind) samples() (usual, extreme []string) {
	split := func(a, b string) (_, _ []string) { return strings.Split(a, "|"), strings.Split(b, "|") }
	const small = "0|1|2|3|4|5|7|10|-1|-2|1|2"
	switch k {
	case boolean:
		return split("t|f", "t|f")
	case int2:
		return split(small, "32767|-32768|255|256|-129|127")
	case int4:
		return split(small+"|100", "2147483647|-2147483648|65535|65536|255|256|16777217|-32769")
	case int8:
		return split(small+"|1000", "9223372036854775807|-9223372036854775808|9223372036854775806|4294967295|4294967296|9007199254740993|-2147483649")
	case numeric:
		return split("0|1|1.0|1.00|2|2.5|2.50|-1|-0.5|0.1|3.14|10|0.005|7.000|0.00",
			"NaN|Infinity|-Infinity|9223372036854775807|-9223372036854775808|9223372036854775808|92233720368547758.07|"+
				"0.00000000000000000001|99999999999999999999999999999999999999|1e40|-999999999999999999|0.999999999999999999")
	case float4:
		return split("0|1|2|2.5|-1|0.1|-0.5|10", "NaN|Infinity|-Infinity|-0|3e38|1e-40|16777216")
	case float8:
		return split("0|1|2|3|2.5|-1|0.1|-0.5|10|-0", "NaN|Infinity|-Infinity|-0|1e308|5e-324|9007199254740992|9223372036854775808")
	case text:
		return split("a|b|ab|abc|B|ba||a |1|10|oak tree|é|abcdefgh|abcdefghi",
			"日本語|a%|a_c|it's| a|a\tb|ÿ|abcdefghijklmnopqrstuvwxyz0123456789|abcdefghijklmnopqrstuvwxyz0123456780|😀")
	case char:
		return split("a|b|ab|abc|B||a |1|é", " a|a\t|日本語|ab  ")
	case date:
		return split("2024-01-01|2024-01-02|2024-01-31|2024-02-29|2024-03-10|2023-12-31|2000-01-01", "infinity|-infinity|0001-01-01|0044-03-15 BC|9999-12-31|1969-12-31")
	case timestamp, timestamptz:
		return split("2024-01-01|2024-01-02|2024-01-01 12:00|2024-02-29 23:59:59.999999|2024-03-10 02:30|2023-11-05 01:30|2000-01-01",
			"infinity|-infinity|0001-01-01|9999-12-31 23:59:59|1969-12-31 23:59:59.5")
	case clock:
		return split("00:00|12:00|01:30|23:59:59", "24:00|00:00:00.000001")
	case interval:
		return split("0|1 day|24 hours|1 mon|30 days|-1 day|90 min|1 year", "1 mon -30 days|-1 mon 1 sec|0.000001 sec|100 years")
	case uuid:
		const tail = "-0000-0000-0000-00000000000"
		return split("00000000"+tail+"0|00000000"+tail+"1|80000000"+tail+"0", "ffffffff-ffff-ffff-ffff-ffffffffffff")
	case bytea:
		return split(`|a|ab|\x00|\x6100`, `\xff|\x0000|\x000000000000000000`)
	case array:
		return split("{}|{1}|{1,2}|{2,1}|{1,2,3}|{0}", "{NULL}|{1,NULL}|{-2147483648}")
	default:
		return split(`1|"a"|null|true|[1, 2]|{"a": 1}|{"a": "b", "b": [1]}`, `{}|[[]]|{"a": null}|-1.5`)
	}
}

// sample returns a value of k, which is extreme with the given chance.
func (g *generator) sample(k kind, percent int) string {
	usual, extreme := k.samples()
	if g.chance(percent) {
		return pick(g, extreme...)
	}
	return usual[min(g.IntN(len(usual)), g.IntN(len(usual)))] // so that columns have values in common
}

// value is an expression of a known kind.
type value struct {
	text *Text
	kind kind
	// uniform says that equal values are identical, even if the kind does not promise it.
	uniform bool
	// distinct is about how many different values there are at least; 0 if that is unknown.
	distinct int
	// computed marks a grouping key that is no column, which a subquery therefore cannot use.
	computed bool
}

func (v value) isUniform() bool {
	before, _ := v.kind.normalForm()
	return v.uniform || before == ""
}

// normal hides which of several equal values v is. Whatever picks one of them, as min or DISTINCT do, needs it.
func (v value) normal() value {
	if !v.isUniform() {
		before, after := v.kind.normalForm()
		v.text, v.uniform = sql(before, v, after), true
	}
	return v
}
