package change

import (
	"errors"
	"fmt"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

func TestCopyColumns(t *testing.T) {
	table := &catalog.Table{Columns: []catalog.Column{{Name: "a"}, {Name: "b"}}}
	for _, test := range []struct {
		list []string
		want string
	}{{nil, "[0 1]"}, {[]string{"b", "a"}, "[1 0]"}, {[]string{"c"}, "42703"}, {[]string{"a", "a"}, "42701"}} {
		ordinals, err := CopyColumns(table, test.list)
		got := fmt.Sprint(ordinals)
		if err != nil {
			got = string(sqlerr.From(err).Code)
		}
		if got != test.want {
			t.Errorf("%v: got %s, want %s", test.list, got, test.want)
		}
	}
}

func TestVerifyBlamesTheFirstRowThenTheFirstName(t *testing.T) {
	table := &catalog.Table{Checks: []catalog.Check{{Name: "z"}, {Name: "a"}}}
	// Each check's outcomes are spelt t, f, or n for NULL.
	for _, test := range []struct{ z, a, want string }{
		{"ttn", "ntt", ""}, {"tft", "ttf", "z in row 1"}, {"nft", "tff", "a in row 1"},
	} {
		rows, passed := vector.NewBatch(0), vector.NewBatch(2)
		rows.N, passed.N = 3, 3
		for i, outcomes := range []string{test.z, test.a} {
			v := passed.Own(i)
			v.ResetFor(types.Of(types.Bool), 3)
			for row, outcome := range outcomes {
				v.Set(row, types.Value{Null: outcome == 'n', Int: types.BoolValue(outcome == 't').Int})
			}
		}
		var got string
		if failed, ok := errors.AsType[*catalog.RowError](verify(table, rows, passed, types.DefaultStyle())); ok {
			got = fmt.Sprint(sqlerr.From(failed).Constraint, " in row ", failed.Row)
		}
		if got != test.want {
			t.Errorf("%s and %s: got %q, want %q", test.z, test.a, got, test.want)
		}
	}
}
