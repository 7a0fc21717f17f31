package types

import (
	"bytes"
	"cmp"
	"reflect"
	"strings"
	"testing"
)

func TestOrder(t *testing.T) {
	// Each list ascends; "=" joins equal values.
	for spec, list := range map[string]string{
		"int8":     "-9223372036854775808|-1|0|1",
		"float8":   "-inf|-1|-1e-300|-0=0|1e-300|inf|NaN=-nan",
		"numeric":  "-inf|-1e50|-10|-1.01|-1=-1.00|0=0.0|0.001|1|1.001|10|1e50|inf|NaN",
		"bpchar":   "= |a=a  |a\x01|a b|b",
		"interval": "-1 mon|-1 us|0|1 day=24 hours|1 mon=30 days|2147483647 days|178956970 years",
		"_text":    `{}|{""}|{a}|{a,""}|{a,NULL}|{ab}|{NULL}`,
		"_bytea":   `{"\\x"}|{"\\x","\\xff"}|{"\\x00"}|{"\\x0000"}|{"\\x01"}`,
		"_numeric": "{1.0}={1}|{1,0}|{1.1}",
		"jsonb":    `[]|null|""|"a"|-1|1=1.0|false|true|[null]|[2]|[[]]|[1,1]|{}|{"a":2}|{"b":1}|{"a":1,"b":1}`,
	} {
		typ := lookup(t, spec)
		var values []Value
		var ranks []int
		for rank, equals := range strings.Split(list, "|") {
			for text := range strings.SplitSeq(equals, "=") {
				v, err := Parse(typ, text, DefaultStyle())
				if err != nil {
					t.Fatal(err)
				}
				values, ranks = append(values, v), append(ranks, rank)
			}
		}
		for i, a := range values {
			for j, b := range values {
				byKey := bytes.Compare(AppendKey(nil, typ, a), AppendKey(nil, typ, b))
				if want := cmp.Compare(ranks[i], ranks[j]); Compare(typ, a, b) != want || byKey != want {
					t.Errorf("%s: values %d and %d compare as %d, by key as %d", spec, i, j, Compare(typ, a, b), byKey)
				}
			}
		}
	}
}

func TestRecord(t *testing.T) {
	fields := []Field{
		{"n", Of(Int4), Value{Int: -1}},
		{"none", Of(Date), Null()},
		{"", Of(Text), Value{}},
		{"s", Of(Text), Value{Str: `a "b" \`}},
		{"list", ArrayOf(Of(Int4)), Value{Str: PackArray(Of(Int4), []Value{{Int: 1}, Null()})}},
	}
	record := Value{Str: PackRecord(fields)}
	if got := UnpackRecord(record.Str); !reflect.DeepEqual(got, fields) {
		t.Errorf("unpacked %v", got)
	}
	if got, want := string(AppendText(nil, Of(Record), record, DefaultStyle())), `(-1,,"","a ""b"" \\","{1,NULL}")`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if fields[0].Name = "other"; Compare(Of(Record), record, Value{Str: PackRecord(fields)}) != 0 {
		t.Error("a field's name takes part in the order")
	}
}
