package postgres

import "testing"

func TestNormalize(t *testing.T) {
	for sql, want := range map[string]string{
		"select  1,\n\t'a''b' /* why */, 2.5e3 -- end": "select $1, $2 , $3",
		"select $2 + 7, E'\\'', $x$ ; $x$, x'ff'":      "select $2 + $3, $4, $5, $6",
		`select "a 1", U&'d\0061t', t1.c2`:             `select "a 1", $1, t1.c2`,
		"select 'é', 'cut sho":                         "select $1,",
		"select 1 /* cut sho":                          "select $1",
		"values (1), (2), (3), (4), (5)":               "values ($1), ($2), ($3)",
		"'":                                            "",
	} {
		if got := Normalize(sql, 12); got != want {
			t.Errorf("%s: got %q, want %q", sql, got, want)
		}
	}
}
