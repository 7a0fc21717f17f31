package answer

import (
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	all := []Row{{"a", "1.50", "0.1"}, {"b", "1.50", Null}, {"c", "2", "3"}, {"d", "2", "4"}, {"e", "3", "5"}}
	a, b, c, d, e := all[0], all[1], all[2], all[3], all[4]
	reference := func(sql string) (Reference, error) {
		r := Reference{Names: []string{"name", "price", "ratio"}, Kinds: []Kind{Text, Exact, Float}, Rows: all}
		if strings.Contains(sql, "LIMIT") {
			r.Rows = all[:3]
		}
		return r, nil
	}
	const top = "SELECT * FROM t ORDER BY price ASC LIMIT 3;\n"
	for _, test := range []struct {
		name, sql string
		got       []Row
		right     bool
	}{
		{"the same", top, []Row{a, b, c}, true},
		{"ties swapped", top, []Row{b, a, c}, true},
		{"another tie at the edge", top, []Row{a, b, d}, true},
		{"another scale", top, []Row{{"a", "1.5000", "0.1"}, b, {"c", "2.0", "3"}}, true},
		{"float rounding", top, []Row{b, {"a", "1.5", "0.10000000000001"}, c}, true},
		{"a half rounded up", top, []Row{{"a", "1.5", "0.11"}, b, c}, true},
		{"a value rounded down", top, []Row{{"a", "1.5", "0.09"}, b, c}, false},
		{"no order asked", "SELECT * FROM t", []Row{e, d, c, b, a}, true},
		{"out of order", top, []Row{a, c, b}, false},
		{"past the edge", top, []Row{a, b, e}, false},
		{"a row twice", top, []Row{a, a, c}, false},
		{"an invented tie", top, []Row{a, b, {"z", "2", "3"}}, false},
		{"an inexact decimal", top, []Row{{"a", "1.5000000000000001", "0.1"}, b, c}, false},
		{"a wrong float", top, []Row{{"a", "1.5", "0.100002"}, b, c}, false},
		{"zero for NULL", top, []Row{a, {"b", "1.5", "0"}, c}, false},
		{"too few", top, []Row{a, b}, false},
		{"an order that is not a column", "SELECT * FROM t ORDER BY abs(x) LIMIT 3", []Row{b, a, c}, false},
	} {
		if err := Check(test.sql, test.got, reference); (err == nil) != test.right {
			t.Errorf("%s: got %v", test.name, err)
		}
	}
}
