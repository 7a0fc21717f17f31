package json

import (
	"testing"

	"github.com/simdsrv/simdsrv/functions/functest"
)

func TestFunctions(t *testing.T) {
	const (
		spaced = ` { "a" : 1 , "\u0062" : [ "]\"" , null ] , "a" : { "c" : null } } ::json`
		object = `{"a": {"b": [1, 2.0]}, "c": "x"}::jsonb`
		array  = `["a", 2, [3]]::jsonb`
	)
	functest.Run(t, Functions(), []functest.Case{
		{"->", spaced, "a", `{ "c" : null }`},
		{"#>>", spaced, "{b,-2}::text[]", `]"`},
		{"#>>", spaced, "{b,1}::text[]", "NULL"},
		{"->", array, "-4::int4", "NULL"},
		{"->", "1::jsonb", "0::int4", "1"},
		{"->>", `{"a": "\u0000"}::json`, "a", "error 22P05"},
		{"jsonb_extract_path", object, "a", "b", "1", "2.0"},
		{"json_typeof", spaced, "object"},
		{"jsonb_array_length", object, "error 22023"},
		{"json_each", spaced, `a;1;b;[ "]\"" , null ];a;{ "c" : null };`},
		{"jsonb_array_elements_text", array, "a;2;[3];"},
		{"jsonb_object_keys", array, "error 22023"},
		{"@>", object, `{"a": {"b": [2]}}::jsonb`, "t"},
		{"@>", object, `{"a": {"b": 2}}::jsonb`, "f"},
		{"<@", "2::jsonb", array, "t"},
		{"@?", object, "$.keyvalue()", "error 0A000"},
		{"?", array, "2", "f"},
		{"?&", object, "{a,c,NULL}::text[]", "t"},
		{"||", object, `{"b": 1, "a": 0}::jsonb`, `{"a": 0, "b": 1, "c": "x"}`},
		{"||", "{}::jsonb", array, `[{}, "a", 2, [3]]`},
		{"-", array, "a", "[2, [3]]"},
		{"-", array, "-1::int4", `["a", 2]`},
		{"#-", object, "{a,b,0}::text[]", `{"a": {"b": [2.0]}, "c": "x"}`},
		{"jsonb_set", array, "{2,-9}::text[]", "0::jsonb", `["a", 2, [0, 3]]`},
		{"jsonb_set", array, "{x}::text[]", "0::jsonb", "error 22P02"},
		{"jsonb_set_lax", "{}::jsonb", "{x}::text[]", "NULL::jsonb", `{"x": null}`},
		{"jsonb_insert", array, "{0}::text[]", "0::jsonb", "t::bool", `["a", 0, 2, [3]]`},
		{"jsonb_insert", object, "{c}::text[]", "0::jsonb", "error 22023"},
		{"json_strip_nulls", spaced, `{"a":1,"b":["]\"",null],"a":{}}`},
		{"jsonb_pretty", `{"a": [1, {}]}::jsonb`, "{\n    \"a\": [\n        1,\n        {\n        }\n    ]\n}"},
		{"to_json", "2024-01-02 03:04:05+00::timestamptz", `"2024-01-02T03:04:05+00:00"`},
		{"to_jsonb", "NaN::float8", `"NaN"`},
		{"json_build_object", "1::int4", "{a,NULL}::text[]", `{"1" : ["a",null]}`},
		{"jsonb_build_array", "t::bool", "NULL", "1e2::json", "[true, null, 100]"},
		{"json_object", "{a,1,b,NULL}::text[]", `{"a" : "1", "b" : null}`},
		{"json_agg", "1.50::numeric", "[1.50, 1.50]"},
		{"json_object_agg", "k", "NULL", `{ "k" : null, "k" : null }`},
		{"jsonb_object_agg", "k", "1::int4", `{"k": 1}`},
	})
}
