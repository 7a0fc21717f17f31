package postgres

import (
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// shape is a text that grows by repeating open before its middle and close after it.
type shape struct{ start, open, middle, close string }

func (s shape) text(n int) string {
	return s.start + strings.Repeat(s.open, n) + s.middle + strings.Repeat(s.close, n)
}

var deepShapes = []shape{
	{"select ", "", "1", "+1"},
	{"select ", "", "1", "::int"},
	{"select ", "", "1", " isnull"},
	{"select ", "not ", "true", ""},
	{"select ", "(", "1", ")"},
	{"select ", "f(", "1", ")"},
	{"select array", "[", "1", "]"},
	{"select ", "(select ", "1", ")"},
	{"select ", "case when a then ", "1", " end"},
	{"select ", "(", "a", " and b or c)"},
	{"select ", "a[", "1", "]"},
	{"", "select from (", "select", ") t"},
	{"", "with w as (", "select", ") select"},
	{"select from t", "", "", " join t on a and b"},
	{"select 1, 2", "", "", " union all select 1, 2"},
	// Separators in disguise.
	{"select 1", "", "", " between 1 and 2 is true"},
	{"select 1", "", "", " + t.or"},
	{"select 1", "", "", " + t./**/and"},
	{"select 1", "", "", " + join(1)"},
	{"select 1", "", "", " + case when a or b then 1 end"},
	{"select 1", "", "", ", 1 case union select 1 end"},
}

func TestDeepTextsAreRefused(t *testing.T) {
	for _, s := range deepShapes {
		_, err := Parse(s.text(4 * MaxDepth))
		if err == nil || sqlerr.From(err).Code != sqlerr.StatementTooComplex {
			t.Errorf("%s: got %v, want 54001", s.text(2), err)
		}
	}
}

// The grammar must survive the deepest text of each shape that the guard lets through.
func TestDeepestAllowedTexts(t *testing.T) {
	for _, s := range deepShapes {
		n := MaxDepth
		for checkSize(s.text(n)) != nil {
			n -= n/10 + 1
		}
		if _, err := parseOne(s.text(n)); err != nil && sqlerr.From(err).Code != sqlerr.StatementTooComplex {
			t.Errorf("%s, %d deep: %v", s.text(2), n, err)
		}
		if _, err := parseOne(s.text(MaxDepth / 10)); err != nil {
			t.Errorf("%s, a tenth as deep: %v", s.text(2), err)
		}
	}
}

func TestFlatListsMayBeLong(t *testing.T) {
	for _, s := range []shape{
		{"select a in (", "-1, ", "1)", ""},
		{"insert into t values ", "(1, 'a'::text, null), ", "(1, 'a', null)", ""},
		{"select a", "", "", " or a between 1 and 2 and not b"},
		{"select case", " when a = 1 then -1", " end", ""},
		{"", "", "", "select 1 + 1 union select 2;"},
		{"select '", "(+", "'", ""},
	} {
		if _, err := parseOne(s.text(2 * MaxDepth)); err != nil {
			t.Errorf("%s: %v", s.text(2), err)
		}
	}
}
