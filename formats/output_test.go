package formats

import (
	"cmp"
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/catalog"
	"github.com/simdsrv/simdsrv/catalog/catalogtest"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

func copyTo(t testing.TB, table *catalog.Table, options string) string {
	f, err := NewFormat(optionsOf(options), false, namesOf(table))
	if err != nil {
		t.Fatal(err)
	}
	var data strings.Builder
	emit := func(row []byte) error {
		_, err := data.Write(row)
		return err
	}
	st := catalogtest.Storage(t, 0)
	out := NewOutput(f, namesOf(table), table.Types(), st.Style)
	ordinals := make([]int, len(table.Columns))
	for i := range ordinals {
		ordinals[i] = i
	}
	err = out.Begin(emit)
	for _, s := range table.Segments {
		for batch := range s.Batches(st.Kernels, ordinals) {
			err = cmp.Or(err, out.Write(batch, emit))
		}
	}
	if err = cmp.Or(err, out.End(emit)); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestOutput(t *testing.T) {
	table := catalogtest.Table(t, "t", tableOf(types.Of(types.Text)).Columns, [][]types.Value{
		{types.Null()}, {{}}, {{Str: `\.`}}, {{Str: "a,\"b\"\t\n|"}}, {{Str: "NA"}},
	})
	for options, want := range map[string]string{
		"":                                  "\\N\n\n\\\\.\na,\"b\"\\t\\n|\nNA\n",
		"delimiter=| header":                "a\n\\N\n\n\\\\.\na,\"b\"\\t\\n\\|\nNA\n",
		"format=csv":                        "\n\"\"\n\"\\.\"\n\"a,\"\"b\"\"\t\n|\"\nNA\n",
		`format=csv null=NA escape=\`:       "NA\n\n\"\\\\.\"\n\"a,\\\"b\\\"\t\n|\"\n\"NA\"\n",
		"format=csv header force_quote=(a)": "a\n\n\"\"\n\"\\.\"\n\"a,\"\"b\"\"\t\n|\"\n\"NA\"\n",
	} {
		if got := copyTo(t, table, options); got != want {
			t.Errorf("%s: got %q, want %q", options, got, want)
		}
	}
}

func TestEveryRepresentationSurvivesARoundTrip(t *testing.T) {
	empty := tableOf(types.Of(types.Int8), types.NumericOf(9, 2), types.Of(types.Numeric), types.Of(types.Float8),
		types.Of(types.Date), types.Of(types.Bool), types.Of(types.Interval), types.ArrayOf(types.Of(types.Text)))
	const data = "-5\t0.50\t1.5\t1e+100\t2024-02-29\tt\t1 day\t{a,NULL}\n\\N\t\\N\tNaN\t\\N\t\\N\t\\N\t\\N\t\\N\n"
	table, err := copyFrom(t, empty, "", strings.NewReader(data), true, 0)
	for _, options := range []string{"format=csv", "format=binary"} {
		if err == nil {
			table, err = copyFrom(t, empty, options, strings.NewReader(copyTo(t, table, options)), true, 0)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	if got := copyTo(t, table, ""); got != data {
		t.Errorf("got %q, want %q", got, data)
	}
}

func TestBadOptions(t *testing.T) {
	for code, cases := range map[sqlerr.Code][]string{
		sqlerr.SyntaxError: {"header header", "unknown", "delimiter", "header=maybe", "freeze=2", "format=binary null=x"},
		sqlerr.FeatureNotSupported: {
			"delimiter=ab", "quote='", "format=binary header", "format=csv escape=", "null=a,b delimiter=,",
			"force_null=(a)", "format=csv force_quote=*", "encoding=EUC_JP",
		},
		sqlerr.InvalidParameterValue:  {"format=xml", "delimiter=a", `format=csv delimiter="`, "format=csv force_null=*"},
		sqlerr.InvalidColumnReference: {"format=csv force_null=(b)"},
		sqlerr.UndefinedColumn:        {"format=csv force_null=(c)"},
		sqlerr.DuplicateColumn:        {"format=csv force_null=(a,a)"},
	} {
		for _, options := range cases {
			if _, err := NewFormat(optionsOf(options), true, []string{"a"}, "b"); err == nil || sqlerr.From(err).Code != code {
				t.Errorf("%s: got %v, want %s", options, err, code)
			}
		}
	}
}
