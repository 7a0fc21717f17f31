package number

import (
	"testing"

	"github.com/simdsrv/simdsrv/functions"
	"github.com/simdsrv/simdsrv/functions/functest"
	"github.com/simdsrv/simdsrv/vector"
)

// The results are PostgreSQL's.
func TestFunctions(t *testing.T) {
	functest.Check(t, functest.Env(t, "UTC"), Functions(), [][]string{
		{"+ int2 int2", "32767", "1", "22003"},
		{"+ int2 int4", "32767", "1", "32768"},
		{"- int8 int8", "-9223372036854775807", "1", "-9223372036854775808"},
		{"- int8 int8", "0", "-9223372036854775808", "22003"},
		{"* int4 int4", "46341", "46341", "22003"},
		{"* int8 int4", "-3037000500", "2147483647", "-6521908909680823500"},
		{"/ int4 int4", "-7", "2", "-3"},
		{"/ int4 int4", "-2147483648", "-1", "22003"},
		{"/ int8 int8", "1", "0", "22012"},
		{"% int4 int4", "-7", "2", "-1"},
		{"% int8 int8", "-9223372036854775808", "-1", "0"},
		{"- int2", "-32768", "22003"},
		{"abs int8", "-5", "5"},
		{"<< int2 int4", "1", "15", "-32768"},
		{"lcm int4 int4", "-4", "6", "12"},
		{"+ float4 float4", "0.1", "0.2", "0.3"},
		{"* float8 float8", "1e308", "10", "22003"},
		{"* float8 float8", "1e-308", "1e-100", "22003"},
		{"/ float8 float8", "1", "0", "22012"},
		{"/ float8 float4", "1", "3", "0.3333333333333333"},
		{"^ float8 float8", "1.1", "17.5", "5.301173157713708"},
		{"log float8", "1000", "3"},
		{"+ numeric numeric", "1.5", "-0.125", "1.375"},
		{"+ numeric numeric", "9223372036854775807", "0.1", "9223372036854775807.1"},
		{"- numeric numeric", "1", "0.00000000000000000001", "0.99999999999999999999"},
		{"* numeric numeric", "1.10", "-2.5", "-2.750"},
		{"* numeric numeric", "9999999999.99", "9999999999.99", "99999999999800000000.0001"},
		{"/ numeric numeric", "1", "3.0", "0.33333333333333333333"},
		{"- numeric", "-9223372036854775808", "9223372036854775808"},
		{"abs numeric", "-4.20", "4.20"},
		{"floor numeric", "-2.01", "-3"},
		{"ceil numeric", "-0.5", "0"},
		{"round numeric", "2.5", "3"},
		{"round numeric int4", "-1.005", "2", "-1.01"},
		{"round numeric int4", "1250", "-2", "1300"},
		{"trunc numeric int4", "1.9", "20", "1.90000000000000000000"},
		{"scale numeric", "NaN", "NULL"},
		{"sqrt numeric", "2", "1.414213562373095"},
		{"exp numeric", "-3.5", "0.03019738342231850"},
		{"ln numeric", "1.000001", "0.0000009999995000003333"},
		{"log numeric numeric", "2", "1024", "10.0000000000000000"},
		{"power numeric numeric", "1.5", "2.5", "2.7556759606310754"},
		{"power numeric numeric", "-1.0001", "-10001", "-0.3678610482722965"},
		{"power numeric numeric", "0", "-1", "2201F"},
		{"width_bucket numeric numeric numeric int4", "5.35", "0", "10", "4", "3"},
		{"width_bucket float8 float8 float8 int4", "0", "10", "0", "4", "5"},
	})
}

func TestScaledArithmeticDoesNotAllocate(t *testing.T) {
	env := functest.Env(t, "UTC")
	for _, name := range []string{"+", "-", "*", "/"} {
		f := functest.Find(t, Functions(), name+" numeric numeric")
		c := &functions.Call{Site: functions.Site{Env: env, Types: f.Args, Result: f.Result}, N: 2, Out: new(vector.Vector)}
		c.Args = append(c.Args, functest.Column(t, env, f.Result, "901.50", "-3.25"), functest.Column(t, env, f.Result, "0.1", "2.0"))
		allocations := testing.AllocsPerRun(5, func() {
			if err := f.Eval(c); err != nil {
				t.Fatal(err)
			}
		})
		if allocations != 0 || name != "/" && c.Out.Ints == nil {
			t.Errorf("%s: %v allocations, representation %d", name, allocations, c.Out.Rep)
		}
	}
}
