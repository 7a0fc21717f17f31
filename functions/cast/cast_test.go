package cast

import (
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/functest"
	"github.com/simdsrv/simdsrv/sql/types"
	"github.com/simdsrv/simdsrv/vector"
)

// The results are PostgreSQL's.
func TestValues(t *testing.T) {
	find, env := NewFinder(), functest.Env(t, "America/New_York")
	for _, c := range [][4]string{
		{"int8", "int4", "2147483648", "22003"},
		{"int8", "int2", "-5", "-5"},
		{"int4", "numeric,5,2", "999", "999.00"},
		{"int4", "numeric,5,2", "1000", "22003"},
		{"int4", "oid", "-1", "4294967295"},
		{"numeric", "int4", "-2.5", "-3"},
		{"numeric", "int8", "NaN", "0A000"},
		{"numeric", "numeric,4,2", "99.994", "99.99"},
		{"numeric", "numeric,4,2", "99.995", "22003"},
		{"numeric", "float8", "0.1", "0.1"},
		{"numeric", "float4", "1e40", "22003"},
		{"float8", "int4", "2.5", "2"},
		{"float8", "numeric", "0.30000000000000004", "0.3"},
		{"float4", "numeric", "0.1", "0.1"},
		{"float8", "float4", "1e-50", "22003"},
		{"text", "bpchar,3", "ä", "ä  "},
		{"text", "varchar,2", "abc", "ab"},
		{"bpchar", "text", "a  ", "a"},
		{"bool", "text", "t", "true"},
		{"text", "numeric,3,1", "1.25", "1.3"},
		{"text", "int4", "x", "22P02"},
		{"date", "timestamp", "infinity", "infinity"},
		{"date", "timestamptz", "2024-07-01", "2024-07-01 00:00:00-04"},
		{"timestamp", "date", "1969-12-31 23:00", "1969-12-31"},
		{"timestamp", "time", "infinity", "NULL"},
		{"timestamptz", "date", "2024-01-01 03:00Z", "2023-12-31"},
		{"interval", "time", "-01:30", "22:30:00"},
		{"_numeric", "_int4", "{1.5,NULL}", "{2,NULL}"},
		{"_text", "_varchar,1", "{ab,NULL}", "{a,NULL}"},
		{"jsonb", "int4", "1.5", "2"},
		{"jsonb", "bool", "1", "22023"},
	} {
		from, to := functest.Type(t, c[0]), functest.Type(t, c[1])
		site := functions.Site{Env: env, Types: []types.Type{from}, Result: to}
		functest.CheckCall(t, find(from, to, functions.Explicit), site, c[2:3], c[3])
	}
}

func TestContexts(t *testing.T) {
	const never = functions.Explicit + 1
	find := NewFinder()
	for first, pairs := range map[functions.CastContext][][2]string{
		functions.Implicit:   {{"int2", "int8"}, {"numeric", "float4"}, {"bpchar", "text"}, {"date", "timestamptz"}, {"_int4", "_numeric"}},
		functions.Assignment: {{"int8", "int4"}, {"float8", "numeric"}, {"uuid", "text"}, {"_int4", "varchar"}, {"json", "jsonb"}},
		functions.Explicit:   {{"text", "int4"}, {"int4", "bool"}, {"text", "_int4"}, {"_text", "_date"}},
		never:                {{"int8", "bool"}, {"date", "int4"}, {"int4", "_int4"}, {"time", "timestamp"}},
	} {
		for _, pair := range pairs {
			for context := range never {
				if found := find(functest.Type(t, pair[0]), functest.Type(t, pair[1]), context) != nil; found != (context >= first) {
					t.Errorf("%v in context %d: found is %v", pair, context, found)
				}
			}
		}
	}
}

func TestAssignmentDoesNotCutText(t *testing.T) {
	from, to := types.Of(types.Text), functest.Type(t, "varchar,2")
	f := NewFinder()(from, to, functions.Assignment)
	site := functions.Site{Env: functest.Env(t, "UTC"), Types: []types.Type{from}, Result: to}
	functest.CheckCall(t, f, site, []string{"ab  "}, "ab")
	functest.CheckCall(t, f, site, []string{"abc"}, "22001")
}

func TestPaddingCountsAgainstTheBudget(t *testing.T) {
	for from, input := range map[string]string{"text": "a", "_text": "{a,b,c}"} {
		site := functions.Site{Env: functest.Env(t, "UTC"), Types: []types.Type{functest.Type(t, from)}}
		site.Result = functest.Type(t, "bpchar,10000000")
		site.Result.Array = site.Types[0].Array
		site.Env.Memory = vector.NewPool(4 << 20).NewAccount()
		functest.CheckCall(t, NewFinder()(site.Types[0], site.Result, functions.Explicit), site, []string{input}, "53200")
	}
}
