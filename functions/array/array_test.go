package array

import (
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions/functest"
)

func TestFunctions(t *testing.T) {
	const some, empty, null = "{3,1,NULL,3}::int4[]", "{}::int4[]", "NULL::int4[]"
	long := "{" + strings.Repeat("1,", 99) + "2}::int4[]"
	functest.Run(t, Functions(), []functest.Case{
		{"$array", "a b", "NULL", `{"a b",NULL}`},
		{"$array", some, "error 0A000"},
		{"$row", "x", "1::int4", "y", some, `(1,"{3,1,NULL,3}")`},
		{"$element", some, "2::int4", "1"},
		{"$element", some, "0::int4", "NULL"},
		{"$element", long, "100::int4", "2"},
		{"$element", long, "2147483647::int4", "NULL"},
		{"$element", "ab::name", "1::int4", "b"},
		{"$slice", some, "-2147483648::int4", "2::int4", "{3,1}"},
		{"$slice", some, "3::int4", "2::int4", "{}"},
		{"$any=", "1::int4", some, "t"},
		{"$any>", "1::int4", some, "NULL"},
		{"$any<=", "NULL::int4", empty, "f"},
		{"$any<>", "1::int4", null, "NULL"},
		{"||", null, "NULL::int4", "{NULL}"},
		{"||", "0::int4", some, "{0,3,1,NULL,3}"},
		{"array_cat", null, null, "NULL"},
		{"array_length", empty, "1::int4", "NULL"},
		{"array_upper", some, "1::int4", "4"},
		{"array_dims", some, "[1:4]"},
		{"cardinality", empty, "0"},
		{"array_position", some, "3::int4", "2::int4", "4"},
		{"array_positions", some, "NULL::int4", "{3}"},
		{"array_remove", "{1.0,2}::numeric[]", "1::numeric", "{2}"},
		{"array_replace", some, "NULL::int4", "0::int4", "{3,1,0,3}"},
		{"array_remove", "{1}::json[]", "1::json", "error 42883"},
		{"@>", some, some, "f"},
		{"@>", long, long, "t"},
		{"<@", empty, some, "t"},
		{"&&", some, long, "t"},
		{"array_to_string", some, "-", "3-1-3"},
		{"array_to_string", some, "-", "?", "3-1-?-3"},
		{"array_fill", "x", "{2}::int4[]", "{x,x}"},
		{"array_fill", "x", "{2,2}::int4[]", "error 0A000"},
		{"trim_array", some, "5::int4", "error 2202E"},
		{"unnest", some, "3;1;NULL;3;"},
		{"generate_subscripts", some, "1::int4", "t::bool", "4;3;2;1;"},
		{"array_agg", "NULL::int4", "{NULL,NULL}"},
	})
}
