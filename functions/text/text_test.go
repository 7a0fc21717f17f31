package text

import (
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions/functest"
	"github.com/simdsrv/simdsrv/sql/types"
)

func TestStrings(t *testing.T) {
	functest.Run(t, Functions(), []functest.Case{
		{"length", "héllo wörld 日本語🙂", "16"},
		{"length", "ab  ::bpchar", "2"},
		{"octet_length", "ab  ::bpchar", "4"},
		{"substr", "héllo", "-1::int4", "4::int4", "hé"},
		{"substr", "héllo", "2147483647::int4", "2147483647::int4", ""},
		{"substr", "héllo", "1::int4", "-1::int4", "error 22011"},
		{"substring", "é::bytea", "2::int4", `\xa9`},
		{"left", "héllo", "-3::int4", "hé"},
		{"right", "héllo", "4::int4", "éllo"},
		{"overlay", "héllo", "XY", "2::int4", "hXYlo"},
		{"strpos", "héllo", "l", "3"},
		{"btrim", "éaé ", " é", "a"},
		{"btrim", "éaü", strings.Repeat("ü", 200) + "é", "a"},
		{"rtrim", `\xc3a9::bytea`, `\xa9::bytea`, `\xc3`},
		{"lpad", "é", "4::int4", "日本", "日本日é"},
		{"rpad", "héllo", "2::int4", "hé"},
		{"repeat", "ab", "3::int4", "ababab"},
		{"repeat", "ab", "1000000000::int4", "error 54000"},
		{"repeat", "ab", "100000000::int4", "error 53200"},
		{"replace", "aXXXb", "XX", "-", "a-Xb"},
		{"translate", "héllo", "élh", "eL", "eLLo"},
		{"reverse", "aé🙂", "🙂éa"},
		{"upper", "straße é{`", "STRAßE É{`"},
		{"initcap", "élan o'NEIL 2ND", "Élan O'Neil 2nd"},
		{"chr", "55296::int4", "error 54000"},
		{"unistr", `\0061\D83D\DE42\\`, `a🙂\`},
		{"normalize", "e\u0301", "é"},
		{"||", "a", "t::bool", "atrue"},
		{"concat_ws", ",", "t::bool", "NULL", "1.50::numeric", "t,1.50"},
		{"string_agg", "a", ", ", "a, a"},
		{"string_agg", "NULL", ", ", "NULL"},
		{"split_part", "a,b,c", ",", "-3::int4", "a"},
		{"string_to_array", "a,,b", ",", "", "{a,NULL,b}"},
		{"string_to_table", "aéb", "NULL", "a;é;b;"},
		{"quote_ident", "user", `"user"`},
		{"quote_ident", "name_1", "name_1"},
		{"quote_literal", `it's \`, `E'it''s \\'`},
		{"parse_ident", `A . "b""C"`, `{a,"b\"C"}`},
		{"format", "%2$-3s|%1$L|%I|%%", "NULL", "é", `é  |NULL|"é"|%`},
		{"format", "%s", "error 22023"},
		{"md5", "", "d41d8cd98f00b204e9800998ecf8427e"},
		{"to_hex", "-1::int4", "ffffffff"},
		{"set_bit", `\x0102::bytea`, "15::int8", "1::int4", `\x0182`},
		{"get_byte", `\x01::bytea`, "1::int4", "error 2202E"},
		{"encode", strings.Repeat("x", 58) + "::bytea", "base64", strings.Repeat("eHh4", 19) + "\neA=="},
		{"decode", `a\000`, "escape", `\x6100`},
		{"convert_to", "€", "win1252::name", `\x80`},
	})
}

func TestPatterns(t *testing.T) {
	functest.Run(t, Functions(), []functest.Case{
		{"~~", "café", "c%f_", "t"},
		{"!~~", "ab ::bpchar", "ab", "t"},
		{"~~*", "CAFÉ", "%fé", "t"},
		{"~~", "é::bytea", "__::bytea", "t"},
		{"~~", "ab", `a\`, "error 22025"},
		{"like_escape", `a#%\##`, "#", `a\%\\\#`},
		{"similar_to_escape", `(a|[%_])%.`, `^(?:(?:a|[%_]).*\.)$`},
		{"substring", "foobar", `%#"o_b#"%`, "#", "oob"},
		{"substring", "foobar", "f(x)?", "NULL"},
		{"!~*", "É", "^é$", "f"},
		{"regexp_replace", "abc", "b*", "X", "g", "XaXXcX"},
		{"regexp_replace", "banana", "a(n)?", `<\1\&>`, "3::int4", "1::int4", "ban<nan>a"},
		{"regexp_match", "ab", "(a)(x)?", "{a,NULL}"},
		{"regexp_match", "ab", "a", "g", "error 22023"},
		{"regexp_matches", "a1b22c3", `\d+`, "g", "{1};{22};{3};"},
		{"regexp_split_to_table", "a  bé", `\s*`, "a;b;é;"},
		{"regexp_split_to_array", ",a,", ",", `{"",a,""}`},
		{"regexp_count", "aéaéa", "a", "2::int4", "2"},
		{"regexp_instr", "éaéa", "a", "1::int4", "2::int4", "4"},
		{"regexp_substr", "a1b22", `\d+`, "3::int4", "22"},
	})
}

func TestNeedles(t *testing.T) {
	for _, c := range []struct {
		op, pattern, needle string
		absent              bool
	}{
		{"~~", "%special%requests%", "requests", false},
		{"!~~", `a%b_c\%d%e`, "c%d", true},
		{"~~", "prefix%", "", false},
		{"~~*", "%a%", "", false},
		{"!~", "abc+d", "abc", true},
		{"~", "abc|d", "", false},
		{"~*", "abc", "", false},
	} {
		for _, f := range Functions() {
			if f.Name != c.op || !f.Args[0].Is(text) {
				continue
			}
			if needle, absent := f.Needle([]types.Value{{Str: c.pattern}}); needle != c.needle || absent != c.absent {
				t.Errorf("%s %q: needle %q, %v", c.op, c.pattern, needle, absent)
			}
		}
	}
}
