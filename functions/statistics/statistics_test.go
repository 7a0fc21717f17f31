package statistics

import (
	"strings"
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/functest"
	"github.com/simdsrv/simdsrv/vector"
)

// aggregate gives the rows from split on to a second accumulator, and merges it in.
func aggregate(t *testing.T, f *functions.Function, columns []string, split int) string {
	site := &functions.Site{Env: functest.Env(t, "UTC"), Types: f.Args, Result: f.Result}
	parts, out := [2]functions.Accumulator{f.Aggregate(site), f.Aggregate(site)}, new(vector.Vector)
	for i, part := range parts {
		var args []*vector.Vector
		for j, column := range columns {
			values := strings.Split(column, ",")
			args = append(args, functest.Column(t, site.Env, f.Args[j], [...][]string{values[:split], values[split:]}[i]...))
		}
		part.Grow(1)
		if err := part.Update(make([]uint32, args[0].N), args); err != nil {
			return functest.Text(t, site, out, 0, err)
		}
	}
	if !f.OrderSensitive {
		if err := parts[0].Merge([]uint32{0}, parts[1], []uint32{0}); err != nil {
			return functest.Text(t, site, out, 0, err)
		}
	}
	return functest.Text(t, site, out, 0, parts[0].Result(out, 0, 1))
}

// A row is a signature, a column for each argument, and PostgreSQL's result.
func TestAggregates(t *testing.T) {
	for _, c := range [][]string{
		{"var_samp int4", "1,6,7,12", "20.3333333333333333"},
		{"stddev_pop numeric", "1.5,2.25,-100,1e25", "4330127018922193233818629.7463"},
		{"stddev_samp numeric", "5", "NULL"},
		{"variance numeric", "2.0,2.00", "0"},
		{"var_pop float8", "0.5,2,8,9.5", "14.625"},
		{"var_pop float8", "1,Infinity", "NaN"},
		{"var_pop float8", "1e200,-1e200", "22003"},
		{"corr float8 float8", "1,2,4,9", "2,4,6,8", "0.9431191251430152"},
		{"regr_intercept float8 float8", "1,2,4,9", "2,4,6,8", "-2.5"},
		{"regr_slope float8 float8", "1,2", "3,3", "NULL"},
		{"bool_and bool", "t,f,t", "f"},
		{"bit_xor int8", "1,6,-1", "-8"},
		{"avg interval", "1 mon,1 day,1 hour", "10 days 08:20:00"},
		{"percentile_cont float8 float8", "0.3,0.3,0.3", "1,2,10", "1.6"},
		{"percentile_cont float8 interval", "0.5,0.5", "1 day,1 mon", "16 days -12:00:00"},
		{"percentile_cont float8 float8", "2", "1", "22003"},
	} {
		f, n := functest.Find(t, Functions(), c[0]), strings.Count(c[1], ",")+1
		splits := []int{n, n / 2, 0}
		if f.OrderSensitive {
			splits = splits[:1]
		}
		for _, split := range splits {
			if got := aggregate(t, f, c[1:len(c)-1], split); got != c[len(c)-1] {
				t.Errorf("%q split at %d: got %s", c, split, got)
			}
		}
	}
}
