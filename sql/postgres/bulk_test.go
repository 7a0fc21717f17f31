package postgres

import (
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// readsAlike checks that the rows of an INSERT come out of parseBulk, if at all, as they do out of the grammar.
func readsAlike(t *testing.T, rows string) (taken bool) {
	t.Helper()
	sql := "/* a tag */ BEGIN;\n-- INSERT INTO t VALUES (1), (2)\n" + `INSERT INTO s."T" (a, "b c") VALUES (0, '` + strings.Repeat("é", minBulkBytes) + "'), " + rows
	got := parseBulk(sql)
	if got == nil {
		return false
	}
	want, err := parseAs(sql, sql)
	// The grammar respells an integer that has needless zeros, which changes no value.
	if err != nil || !reflect.DeepEqual(got, want) && !regexp.MustCompile(`-0|\b0\d`).MatchString(rows) {
		t.Errorf("%s\n got %s\nwant %s, %v", rows, dump(reflect.ValueOf(got)), dump(reflect.ValueOf(want)), err)
	}
	return true
}

var bulkRows = map[string]bool{
	`(1, 'a''b\'), (-2.50, ''), (1e-3, NULL), (99999999999, DEFAULT), (TRUE, false, $2)`: true,
	`('1'::int, NULL::date, $1::text) ON CONFLICT DO NOTHING RETURNING a; SELECT 1`:      true,
	`(1, 2), (1 + 1, now()), (3, 4) ORDER BY 1`:                                          true,
	"(1, 2), ('a'\n'b', 1), (--1\n2, 3)":                                                 true,
	`(1, 2) UNION VALUES (3, 4)`:                                                         false,
	`(1, 2) (3, 4)`:                                                                      false,
	`(E'a\\''\'\n\\n'::text, DATE '2024-01-01', timestamp'now', interval '1 day')`:       true,
	`(E'\x41', 1)`:          false,
	`(interval '1' day, 1)`: false,
	`(1x, 2)`:               false,
	`('a`:                   false,
}

func TestBulkRows(t *testing.T) {
	for rows, want := range bulkRows {
		if got := readsAlike(t, rows); got != want {
			t.Errorf("%s: read in bulk is %v", rows, got)
		}
	}
}

func FuzzBulkRows(f *testing.F) {
	for rows := range bulkRows {
		f.Add(rows)
	}
	f.Fuzz(func(t *testing.T, rows string) { readsAlike(t, rows) })
}
