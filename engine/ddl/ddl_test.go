package ddl

import (
	"slices"
	"strings"
	"testing"
)

func TestChooseName(t *testing.T) {
	taken := func(name string) bool { return slices.Contains([]string{"t_a_key", "t_a_key1"}, name) }
	for _, test := range []struct {
		table   string
		columns []string
		want    string
	}{
		{"t", nil, "t_key"},
		{"t", []string{"a", "b"}, "t_a_b_key"},
		{"t", []string{"a"}, "t_a_key2"},
		{strings.Repeat("t", 63), []string{"a"}, strings.Repeat("t", 57) + "_a_key"},
		{strings.Repeat("t", 63), []string{strings.Repeat("a", 63)}, strings.Repeat("t", 29) + "_" + strings.Repeat("a", 29) + "_key"},
		{strings.Repeat("é", 31), nil, strings.Repeat("é", 29) + "_key"},
	} {
		if got := chooseName(test.table, test.columns, "key", taken); got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestRenameInExpr(t *testing.T) {
	for sql, want := range map[string]string{
		`a>0 AND 'a' <> b`:                  `"Z z">0 AND 'a' <> b`,
		`t.a BETWEEN "t"."a" AND a(t.b)::a`: `"Z z" BETWEEN "Z z" AND a(b)::a`,
		`'é' || a || "A" || a[1]`:           `'é' || "Z z" || "A" || "Z z"[1]`,
		`CASE a WHEN 1 THEN aa END`:         `CASE "Z z" WHEN 1 THEN aa END`,
	} {
		if got, err := renameInExpr(sql, "a", "Z z"); got != want || err != nil {
			t.Errorf("%s: got %s, %v", sql, got, err)
		}
	}
}
